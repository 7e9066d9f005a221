"""Large books, and a small book's simulated claims a second on all cores beside vectorised NumPy on one."""

import math

import numpy as np

from core.analyses import analysis
from core.base.intervals import Z_95
from core.base.pool import map_chunks
from core.base.task import Task
from core.company.book import Book, LineRisk
from core.company.treaties import Cover
from core.engines.generator.periods import Scenarios
from core.laws.parametric import LognormalLaw
from core.project.model import Project
from tests.benchmarks.harness import Measurement, peak_megabytes, runs, seconds_of, timed
from tests.generator.exact import exponential_ruin

RATE, DAYS, CAPITAL, PATHS = 3.82, 365, 350, 400_000
MU, SIGMA = 2.8, 1.15
SAMPLE = np.random.default_rng(1).lognormal(MU, SIGMA, 2000)
DRIFT, VOLATILITY = 0.4 / 365.25, 0.25 / 365.25**0.5


def project(*, lognormal=False, risky=False, paths=PATHS, days=DAYS):
    size = {"law": "lognormal", "mu": MU, "sigma": SIGMA} if lognormal else {"law": "empirical", "values": SAMPLE}
    return Project.from_dict(
        {
            "time_unit": "day",
            "capital": CAPITAL,
            "claims": {"rate": RATE, "size": size},
            "premium": {"loading": 0.6},
            "market": {"per": "day", "risky_return": DRIFT, "risky_volatility": VOLATILITY},
            "investment": {"risky_share": float(risky)},
            "analyses": {"simulation": {"horizon": days, "paths": paths}},
        }
    )


def numpy_ruin(paths, *, lognormal=False, risky=False):
    """In blocks that stay in the processor's cache, which is NumPy's fastest."""
    random, ruined = np.random.default_rng(1), 0
    premium = 1.6 * RATE * (math.exp(MU + SIGMA**2 / 2) if lognormal else SAMPLE.mean())
    shape = 20, round(RATE * DAYS + 4 * (RATE * DAYS) ** 0.5)
    for _ in range(paths // shape[0]):
        gaps = random.exponential(1 / RATE, shape)
        claims = random.lognormal(MU, SIGMA, shape) if lognormal else SAMPLE[random.integers(len(SAMPLE), size=shape)]
        if risky:
            change = (DRIFT - VOLATILITY**2 / 2) * gaps + VOLATILITY * np.sqrt(gaps) * random.standard_normal(shape)
            losses = np.exp(-np.cumsum(change, axis=1)) * (claims - premium * gaps * (1 + change / 2))
        else:
            losses = claims - premium * gaps
        ruined += ((np.cumsum(losses, axis=1) > CAPITAL) & (np.cumsum(gaps, axis=1) <= DAYS)).any(axis=1).sum()
    return ruined / paths


def compared(name, goal, **kind):
    model, few = project(**kind), 10_000
    ruin = analysis.run(model, "simulation").ruin
    assert abs(numpy_ruin(few, **kind) - ruin) < 4 * (ruin / few) ** 0.5
    # In turns, so that a slow spell of the machine falls on both.
    works = lambda: analysis.run(model, "simulation"), lambda: numpy_ruin(few, **kind)
    seconds = np.median([[seconds_of(work) for work in works] for _ in range(runs(5))], axis=0)
    ours, peer = np.array([PATHS, few]) * RATE * DAYS / seconds / 1e6
    yield Measurement(name, ours, "M claims/s", at_least=None if kind else 200)
    yield Measurement("  NumPy, one core", peer, "M claims/s")
    yield Measurement("  our speed over its", ours / peer, "times", at_least=goal)


def large_book(claims, *, varies=False, invested=False, paths=100_000):
    return Project.from_dict(
        {
            "capital": 1000,
            "common_variation": 0.08 * varies,
            "claims": {"rate": claims, "variation": 0.1 * varies, "size": {"law": "lognormal", "mu": 0, "sigma": 1.2}},
            "premium": {"loading": 0.05},
            "market": {"riskless_rate": 0.03, "risky_return": 0.08, "risky_volatility": 0.2},
            "investment": {"riskless_share": 0.7 * invested, "risky_share": 0.3 * invested},
            "analyses": {"simulation": {"horizon": 1, "paths": paths}},
        }
    )


def large_books():
    for name, kind in (
        ("plain", {}),
        ("with variation", {"varies": True}),
        ("invested", {"invested": True}),
        ("with both", {"varies": True, "invested": True}),
    ):
        models = large_book(500_000, **kind), large_book(5000, **kind)
        large, small = (timed(lambda model=model: analysis.run(model, "simulation"), 3) for model in models)
        yield Measurement(f"100,000 paths of a 500,000-claim year, {name}", large, "s", at_most=2)
        yield Measurement("  over those of a 5,000-claim year", large / small, "times", at_most=3)


def bias():
    """Against the exact law for exponential claims, in units of the 95 % error of the usual 200,000 paths."""
    for claims, loading in ((10_000, 0.02), (500_000, 0.002)):
        model = large_book(claims, paths=3_000_000).edited(
            {"claims.size": {"law": "exponential", "mean": 1}, "premium.loading": loading}
        )
        needed = analysis.run(model, "simulation").required_capital.value
        missed = abs(exponential_ruin(needed, claims, loading) - 0.05) / (Z_95 * (0.05 * 0.95 / 200_000) ** 0.5)
        yield Measurement(
            f"Bias at {claims:,} claims a year, over the usual sampling error", missed, "times", at_most=0.5
        )


def whole_years():
    law = LognormalLaw(0, 1.5)
    for claims in (120, 500_000):
        book = Book((LineRisk(claims, law, 0.1, layers=(Cover(20, 20, 0, 2, 1),)),), 0.08)

        def draw(chunk, book=book):
            return Scenarios(book, 20_000, 1, chunk).advance().net.mean()

        seconds = timed(lambda draw=draw: list(map_chunks(draw, range(200), Task())), 3)
        yield Measurement(f"4 million years of {claims:,} claims, with a layer's yearly terms", seconds, "s", at_most=5)


def measure():
    yield from large_books()
    yield from bias()
    yield from whole_years()
    yield from compared("Sampled claims, no investment", 15)
    yield from compared("Sampled claims, risky asset", 8, risky=True)
    yield from compared("Lognormal claims, no investment", 8, lognormal=True)
    for name, sizes in (("usual", {}), ("10× paths", {"paths": 10 * PATHS}), ("10× horizon", {"days": 10 * DAYS})):
        model = project(**sizes)
        seconds = timed(lambda model=model: analysis.run(model, "simulation"), 3)
        code = f"from tests.benchmarks.simulation import *; analysis.run(project(**{sizes}), 'simulation')"
        yield Measurement(f"{PATHS:,} paths of {DAYS} days, {name}: time", seconds, "s")
        yield Measurement("  peak memory of the process", peak_megabytes(code), "MB")
