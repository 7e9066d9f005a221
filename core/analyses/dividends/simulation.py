"""Monte Carlo: a check of the recursion that shares only the model with it."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import betaincinv

from core.analyses.analysis import INTERNAL
from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.rules import Rule
from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.task import Task
from core.kernels.streams import generator

_CHUNK = 10_000
_SHOWN_PATHS = 60


@dataclass(frozen=True)
class Simulated:
    """Intervals hold 95 %."""

    ruin: float
    ruin_low: float
    ruin_high: float
    dividends: float
    dividends_error: float
    """Half the interval."""
    trajectories: Floats = field(metadata=INTERNAL)
    """The first few paths, a row each; NaN after the period of ruin."""


def simulate(
    dynamics: Dynamics, rule: Rule, periods: int, capital: float, paths: int, seed: int, stream: int, task: Task
) -> Simulated:
    def chunk(index: int) -> tuple[int, float, float, Floats]:
        count, random = min(_CHUNK, paths - index * _CHUNK), generator(seed, stream, index)
        current, paid, alive = np.full(count, float(capital)), np.zeros(count), np.ones(count, dtype=bool)
        shown = [current[:_SHOWN_PATHS].copy()]
        for _period in range(periods):
            task.check()
            dividend = rule.pay(current)
            paid += alive * dividend
            shock = _shocks(dynamics, current, random)
            current = current + dynamics.gain(current) + shock - dividend + dynamics.slack
            shown.append(np.where(alive[:_SHOWN_PATHS], current[:_SHOWN_PATHS], np.nan))
            alive &= current >= 0
            current *= alive
        return count - int(alive.sum()), float(paid.sum()), float(np.square(paid).sum()), np.array(shown).T

    ruined, total, squares, trajectories = 0, 0.0, 0.0, np.empty(0)
    chunks = range(math.ceil(paths / _CHUNK))
    for index, (count, paid, paid_squares, shown) in enumerate(map_chunks(chunk, chunks, task)):
        ruined, total, squares = ruined + count, total + paid, squares + paid_squares
        trajectories = trajectories if index else shown
        task.progress((index + 1) / len(chunks))
    mean = total / paths
    error = 1.96 * math.sqrt(max(squares / paths - mean**2, 0.0) / (paths - 1))
    return Simulated(ruined / paths, *exact_interval(ruined, paths, 0.05), mean, error, trajectories)


def _shocks(dynamics: Dynamics, capitals: Floats, random: np.random.Generator) -> Floats:
    noise = dynamics.noise.draw(random, len(capitals))
    if not dynamics.returns:
        return dynamics.spread(capitals) * noise
    # Drawn from the law itself, so that the recursion's table of it is checked too.
    variance = math.log1p((dynamics.volatility / (1 + dynamics.rate)) ** 2)
    surprise = np.expm1(random.normal(-variance / 2, math.sqrt(variance), len(capitals)))
    return dynamics.sd * noise + (1 + dynamics.rate) * capitals * surprise


def exact_interval(ruined: int, paths: int, miss: float) -> tuple[float, float]:
    """Clopper and Pearson's, which holds also when few paths are ruined or none."""
    low = float(betaincinv(ruined, paths - ruined + 1, miss / 2)) if ruined else 0.0
    high = float(betaincinv(ruined + 1, paths - ruined, 1 - miss / 2)) if ruined < paths else 1.0
    return low, high
