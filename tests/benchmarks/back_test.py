"""How often the 99.5 % value at risk from a file of claims is exceeded under the law that the file came from.

Each file covers five years and is taken as its own law. BACK_TEST_SEED draws other files.
"""

import os
from dataclasses import replace

import numpy as np

from core.building.from_data import new_project
from core.data.series.reader import read
from core.engines.year.capital import year_as_stated, year_of
from core.project.model import Project
from tests.benchmarks.harness import QUICK, ROOT, Measurement

FILES = int(os.environ.get("BACK_TEST_FILES", "2" if QUICK else "200"))
SEED = int(os.environ.get("BACK_TEST_SEED", "1"))
YEARS = 5
LAWS = {
    "Gamma 0.8": {"law": "gamma", "shape": 0.8, "scale": 1},
    "Weibull 0.6": {"law": "weibull", "shape": 0.6, "scale": 1},
    "Lognormal 1": {"law": "lognormal", "mu": 0, "sigma": 1},
    "Lognormal 1.5": {"law": "lognormal", "mu": 0, "sigma": 1.5},
    "Pareto 2.5": {"law": "pareto", "shape": 2.5, "scale": 1},
}
REAL = ROOT.parent / "shared" / "data" / "clean"


def company(rate, size, largest=None, **more):
    claims = {"rate": rate, "size": size, "largest": largest}
    return Project.from_dict({"claims": claims, "premium": {"loading": 0.1}, **more})


def trial(size, claims, files, largest=None):
    """The shares of years that exceed the figure without and with the allowance, and its median over the true one."""
    truth = company(claims / YEARS, size)
    true = replace(year_of(truth), whole=True).loss
    generator, figures = np.random.default_rng([SEED, claims]), []
    for _ in range(files):
        values = truth.line.claims.law.isf(1 - generator.random(generator.poisson(claims)))
        data = {"claims": {"values": values, "years": YEARS}}
        project = company(len(values) / YEARS, {"law": "empirical", "values": values}, largest, data=data)
        figures.append([year(project).loss.var(0.995) for year in (year_as_stated, year_of)])
    figures = np.array(figures)
    return (*100 * true.sf(figures).mean(axis=0), np.median(figures[:, 1]) / true.var(0.995))


def rows(title, found, most_each, most_often, most_times):
    for name, (without, exceeded, times) in found.items():
        yield Measurement(f"{name}, {title}: exceeded in", exceeded, "%", at_most=most_each)
        yield Measurement("  without the allowance", without, "%")
        yield Measurement("  its median over the true value at risk", times, "")
    _without, exceeded, times = np.array(list(found.values())).T
    yield Measurement(f"All, {title}: exceeded in", exceeded.mean(), "%", at_most=most_often)
    yield Measurement("  over the true value at risk, geometric mean", np.exp(np.log(times).mean()), "", most_times)


def measure():
    for claims in (100, 1000, 10_000):
        found = {name: trial(size, claims, FILES) for name, size in LAWS.items()}
        few = claims < 1000
        yield from rows(f"{claims:,} claims", found, 2 if few else 1.25, 0.8, 1.7 if few else 1.35)
    if not REAL.is_dir():
        yield Measurement("Real files", None, "no shared data")
        return
    # A real file stands for the truth, and files of 1,000 claims are drawn from it.
    paths = [*sorted(REAL.glob("claims_*.csv")), *REAL.glob("danish_fire.csv")]
    sizes = {path.stem: new_project(read(path, "claims")).line.claims.size for path in paths}
    found = {name: trial(size, 1000, FILES // 2) for name, size in sizes.items()}
    yield from rows("limit assumed", found, 2.5, 1, 1.4)
    found = {name: trial(size, 1000, FILES // 2, size.values.ascending[-1]) for name, size in sizes.items()}
    yield from rows("limit stated", found, 2.5, 1, 1.15)
