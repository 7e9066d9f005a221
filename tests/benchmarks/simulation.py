"""Simulated claims a second on all cores, beside vectorised NumPy on one."""

import math
from timeit import timeit

import numpy as np

from core.analyses import analysis
from core.project.model import Project
from tests.benchmarks.harness import Measurement, best_seconds, peak_megabytes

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
    seconds = np.min([[timeit(work, number=1) for work in works] for _ in range(5)], axis=0)
    ours, peer = np.array([PATHS, few]) * RATE * DAYS / seconds / 1e6
    yield Measurement(name, ours, "M claims/s", at_least=None if kind else 200)
    yield Measurement("  NumPy, one core", peer, "M claims/s")
    yield Measurement("  our speed over its", ours / peer, "times", at_least=goal)


def measure():
    yield from compared("Sampled claims, no investment", 15)
    yield from compared("Sampled claims, risky asset", 8, risky=True)
    yield from compared("Lognormal claims, no investment", 8, lognormal=True)
    for name, sizes in (("usual", {}), ("10× paths", {"paths": 10 * PATHS}), ("10× horizon", {"days": 10 * DAYS})):
        model = project(**sizes)
        seconds = best_seconds(lambda model=model: analysis.run(model, "simulation"), 1)
        code = f"from tests.benchmarks.simulation import *; analysis.run(project(**{sizes}), 'simulation')"
        yield Measurement(f"{PATHS:,} paths of {DAYS} days, {name}: time", seconds, "s")
        yield Measurement("  peak memory of the process", peak_megabytes(code), "MB")
