import numpy as np

from core.analyses import analysis
from core.company.book import Book
from core.engines.estimation.resamples import Resamples
from core.project.model import Project
from tests.benchmarks.harness import Measurement, peak_megabytes, timed, timed_steps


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
        fresh = iter([company(size, seed) for seed in range(4)])
        seconds = timed(lambda fresh=fresh: analysis.answer(next(fresh), "fit"), repeats=3)
        yield Measurement(f"Data page, all laws fitted to {size:,} claims", seconds, "s")
        project = company(size)

        def moved(step, project=project):
            analysis.answer(project.edited({"premium.loading": 0.21 + step / 100}), "fit")

        yield Measurement(f"Data page after a slider moves, {size:,} claims", 1000 * timed_steps(moved, 5), "ms")

        def resampled(seed, project=project):
            resamples = Resamples.of(project, seed)
            return [Book.of(resamples.company(index)) for index in range(60)]

        yield Measurement(f"60 resamples of {size:,} claims", 1000 * timed_steps(resampled, 5), "ms")
    banded = company(10_000).edited({"analyses.fit.bootstrap": True})
    yield Measurement("Bootstrap, 400 resamples of 10,000 claims", timed(lambda: analysis.run(banded, "fit"), 3), "s")
    code = (
        "from core.analyses import analysis; from tests.benchmarks.fit import company\n"
        "analysis.run(company(10**6).edited({'analyses.fit': {'bootstrap': True, 'resamples': 40}}), 'fit')"
    )
    yield Measurement("Peak memory of a bootstrap of 1,000,000 claims", peak_megabytes(code), "MB")
