"""Monte Carlo: a check of the recursion that shares only the model with it.

Where ruin at any moment is counted, a path stands for a ruin of ψ(start), and each dividend that it lives to pay adds
ψ(x − c) − ψ(x). Their mean is the ruin ever. The run-off is drawn from its own law, once for each path.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaincinv

from core.analyses.dividends.dynamics import NOTHING, Dynamics, Rule
from core.analyses.dividends.transition import Mesh, Period
from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.run_off import RunOff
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
    without_dip = _share_without_dip(replace(dynamics, run_off=None), rule, periods, capital)

    def chunk(index: int) -> tuple[float, float, float, Floats]:
        count, random = min(_CHUNK, paths - index * _CHUNK), generator(seed, stream, index)
        current, paid, alive = np.full(count, float(capital)), np.zeros(count), np.ones(count, dtype=bool)
        run_off = (dynamics.run_off.law if dynamics.run_off else RunOff()).draw(random, count)
        shown = [current[:_SHOWN_PATHS].copy()]
        ruin = float(dynamics.ruin_if_kept(current - run_off).sum())
        for _period in range(periods):
            task.check()
            dividend = rule.pay(current)
            paid += alive * dividend
            working, before = dynamics.at_work(current, dividend), current - run_off
            current = current + dynamics.gain(working) + _shocks(dynamics, working, random) - dividend + dynamics.slack
            failed = (before < 0) | (current < 0)
            if dynamics.ruin_ever:
                paying = alive & (dividend > 0)
                left = working - run_off
                ruin += float(np.sum(dynamics.ruin_if_kept(left[paying]) - dynamics.ruin_if_kept(before[paying])))
                failed |= random.random(count) > np.interp(left, *without_dip, left=0.0)
            true = np.where(failed, np.minimum(current - run_off, -1e-9 * dynamics.grain), current - run_off)
            shown.append(np.where(alive[:_SHOWN_PATHS], true[:_SHOWN_PATHS], np.nan))
            alive &= true >= 0
            current *= alive
        ruined = ruin if dynamics.ruin_ever else count - int(alive.sum())
        return ruined, float(paid.sum()), float(np.square(paid).sum()), np.array(shown).T

    ruined, total, squares, trajectories = 0.0, 0.0, 0.0, np.empty(0)
    chunks = range(math.ceil(paths / _CHUNK))
    for index, (count, paid, paid_squares, shown) in enumerate(map_chunks(chunk, chunks, task)):
        ruined, total, squares = ruined + count, total + paid, squares + paid_squares
        trajectories = trajectories if index else shown
        task.progress((index + 1) / len(chunks))
    mean, ruined = total / paths, min(ruined, paths)
    error = 1.96 * math.sqrt(max(squares / paths - mean**2, 0.0) / (paths - 1))
    return Simulated(ruined / paths, *exact_interval(ruined, paths, 0.05), mean, error, trajectories)


def _share_without_dip(dynamics: Dynamics, rule: Rule, periods: int, capital: float) -> tuple[Floats, Floats]:
    """Capitals after the dividend, and the share for each."""
    if not dynamics.ruin_ever:
        return np.empty(0), np.empty(0)
    nodes = Mesh.for_horizon(dynamics, rule, capital, periods).halved().halved().nodes
    starts = np.union1d(nodes, np.append(np.geomspace(1e-4, 30, 300) * dynamics.grain, rule.starts_at))
    return starts, Period(dynamics, NOTHING, nodes).share_without_dip(starts)


def _shocks(dynamics: Dynamics, capitals: Floats, random: np.random.Generator) -> Floats:
    noise = dynamics.noise.draw(random, len(capitals))
    if not dynamics.returns:
        return dynamics.spread(capitals) * noise
    # Drawn from the law itself, so that the recursion's table of it is checked too.
    variance = math.log1p((dynamics.volatility / (1 + dynamics.rate)) ** 2)
    surprise = np.expm1(random.normal(-variance / 2, math.sqrt(variance), len(capitals)))
    return dynamics.sd * noise + (1 + dynamics.rate) * capitals * surprise


def exact_interval(ruined: float, paths: int, miss: float) -> tuple[float, float]:
    """Clopper and Pearson's, which holds also when few paths are ruined or none."""
    low = float(betaincinv(ruined, paths - ruined + 1, miss / 2)) if ruined > 1e-3 else 0.0
    high = float(betaincinv(ruined + 1, paths - ruined, 1 - miss / 2)) if ruined < paths else 1.0
    return low, high
