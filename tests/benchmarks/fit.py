import itertools

import numpy as np

from core.analyses import analysis
from core.company.book import Book
from core.engines.estimation.resamples import Resamples
from core.project.model import Project
from tests.benchmarks.harness import Measurement, best_seconds, peak_megabytes


def company(size, seed=0):
    random = np.random.default_rng(seed)
    values, dates = random.lognormal(7, 1.3, size), np.datetime64("2020-01-01") + random.integers(0, 1827, size)
    return Project.from_dict(
        {
            "claims": {"rate": size / 5, "size": {"law": "empirical", "values": values}},
            "premium": {"loading": 0.2},
            "data": {"claims": {"values": values, "dates": np.sort(dates)}},
        }
    )


def measure():
    for size in (10_000, 1_000_000):
        fresh = iter([company(size, seed) for seed in range(3)])
        seconds = best_seconds(lambda fresh=fresh: analysis.answer(next(fresh), "fit"), repeats=2)
        yield Measurement(f"Data page, all laws fitted to {size:,} claims", seconds, "s")
        project, loadings = company(size), itertools.count(21)

        def moved(project=project, loadings=loadings):
            analysis.answer(project.edited({"premium.loading": next(loadings) / 100}), "fit")

        yield Measurement(f"Data page after a slider moves, {size:,} claims", 1000 * best_seconds(moved), "ms")
        seeds = itertools.count()

        def resampled(project=project, seeds=seeds):
            resamples = Resamples.of(project, next(seeds))
            return [Book.of(resamples.company(index)) for index in range(60)]

        yield Measurement(f"60 resamples of {size:,} claims", 1000 * best_seconds(resampled), "ms")
    banded = company(10_000).edited({"analyses.fit.bootstrap": True})
    yield Measurement(
        "Bootstrap, 400 resamples of 10,000 claims", best_seconds(lambda: analysis.run(banded, "fit"), 1), "s"
    )
    code = (
        "from core.analyses import analysis; from tests.benchmarks.fit import company\n"
        "analysis.run(company(10**6).edited({'analyses.fit': {'bootstrap': True, 'resamples': 40}}), 'fit')"
    )
    yield Measurement("Peak memory of a bootstrap of 1,000,000 claims", peak_megabytes(code), "MB")
