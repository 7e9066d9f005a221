"""How often the 99.5 % value at risk from a file of claims is exceeded under the law that the file came from.

Each file covers five years and is taken as its own law, as a new project takes it. It runs for several minutes.
"""

import os
from dataclasses import replace

import numpy as np

from core.building.from_data import new_project
from core.data.series.reader import read
from core.engines.year.capital import year_of
from core.project.model import Project
from tests.benchmarks.harness import ROOT, Measurement

FILES = int(os.environ.get("BACK_TEST_FILES", "60"))
YEARS = 5
LAWS = {
    "Gamma 0.8": {"law": "gamma", "shape": 0.8, "scale": 1},
    "Weibull 0.6": {"law": "weibull", "shape": 0.6, "scale": 1},
    "Lognormal 1": {"law": "lognormal", "mu": 0, "sigma": 1},
    "Lognormal 1.5": {"law": "lognormal", "mu": 0, "sigma": 1.5},
    "Pareto 2.5": {"law": "pareto", "shape": 2.5, "scale": 1},
}
REAL = ROOT.parent / "shared" / "data" / "clean"


def company(rate, size, **more):
    return Project.from_dict({"claims": {"rate": rate, "size": size}, "premium": {"loading": 0.1}, **more})


def trial(size, claims, files):
    """The shares of years that exceed the figure without and with the allowance, and its median over the true one."""
    truth = company(claims / YEARS, size)
    true = replace(year_of(truth), whole=True).loss
    generator, figures = np.random.default_rng(claims), []
    for _ in range(files):
        values = truth.claims.law.isf(1 - generator.random(generator.poisson(claims)))
        register = {"values": values, "years": YEARS}
        year = year_of(company(len(values) / YEARS, {"law": "empirical", "values": values}, data={"claims": register}))
        figures.append((year.fitted.loss.var(0.995), year.loss.var(0.995)))
    figures = np.array(figures)
    return (*100 * true.sf(figures).mean(axis=0), np.median(figures[:, 1]) / true.var(0.995))


def rows(name, claims, found, at_most=None):
    yield Measurement(f"{name}, {claims:,} claims: exceeded in", found[1], "%", at_most=at_most)
    yield Measurement("  without the allowance", found[0], "%")
    yield Measurement("  its median over the true value at risk", found[2], "")


def measure():
    for claims in (100, 1000, 10_000):
        found = {name: trial(size, claims, FILES) for name, size in LAWS.items()}
        for name in LAWS:
            yield from rows(name, claims, found[name], 2 if claims < 1000 else 1.25)
        average = np.mean([each[1] for each in found.values()])
        yield Measurement(f"All laws, {claims:,} claims", average, "%", at_most=2 if claims < 1000 else 0.8)
        if claims >= 1000:
            yield Measurement("  the same, against needless excess", average, "%", at_least=0.25)
    if not REAL.is_dir():
        yield Measurement("Real files", None, "no shared data")
    # A real file stands for the truth, and files of 1,000 claims are drawn from it.
    for path in [*sorted(REAL.glob("claims_*.csv")), *REAL.glob("danish_fire.csv")]:
        project = new_project(read(path, "claims"))
        year = year_of(project)
        yield from rows(path.stem, 1000, trial(project.claims.size, 1000, FILES // 2), 1.25)
        ratio = year.loss.var(0.995) / year.fitted.loss.var(0.995)
        yield Measurement("  the whole file's value at risk, with the allowance over without", ratio, "")
