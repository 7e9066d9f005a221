"""Loops over paths. `growth` is the portfolio's growth factor in each scenario.

Where ruin counts at any moment, a period is also checked at its deepest dip. By the share s of a period the portfolio
has earned s of its mean return and √s of the rest, which gives it the mean and the variance that it has by then.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import Floats, Integers
from core.kernels import inner_kernel, kernel


class Draws(NamedTuple):
    """By path and period."""

    flows: Floats
    dips: NDArray[np.float32]
    """The deepest dip and its moment, or nothing if ruin counts at the periods' ends alone."""
    rows: Integers
    """Of the scenarios."""

    def part(self, paths: Integers, periods: slice) -> "Draws":
        return Draws._make(np.ascontiguousarray(each[paths, periods]) for each in self)


@inner_kernel
def _period(
    held: float, factor: float, mean: float, draws: Draws, path: int, period: int
) -> tuple[float, float, float]:
    """The capital at the period's end, its lowest within it, and the share of the period by then."""
    last = min(max(held * factor + draws.flows[path, period], -1e200), 1e200)
    if draws.dips.shape[2]:
        share = np.float64(draws.dips[path, period, 1])
        dipped = held * (1 + share * (mean - 1) + math.sqrt(share) * (factor - mean)) - draws.dips[path, period, 0]
        if share and dipped < last:
            return last, dipped, share
    return last, last, 1.0


@kernel
def periods_survived(
    capitals: Floats, growth: Floats, means: Floats, stage_length: int, draws: Draws, trajectories: Floats
) -> Integers:
    """`growth` has a row per stage; its last row holds to the end. The first paths fill `trajectories` until ruin."""
    paths, periods = draws.flows.shape
    survived = np.full(paths, periods)
    stage_of = np.minimum(np.arange(periods) // stage_length, len(growth) - 1)
    for path in range(paths):
        held = capitals[path]
        if held < 0:
            survived[path] = 0
            continue
        for period in range(periods):
            stage = stage_of[period]
            held, low, _share = _period(
                held, growth[stage, draws.rows[path, period]], means[stage], draws, path, period
            )
            if path < len(trajectories):
                trajectories[path, period + 1] = low if low < 0 else held
            if low < 0:
                survived[path] = period
                break
    return survived


@kernel
def lowest_and_last(capitals: Floats, growth: Floats, draws: Draws) -> tuple[Floats, Floats]:
    """Each path's lowest capital, and its capital after the last period."""
    lowest, last, mean = np.full(len(capitals), np.inf), np.empty(len(capitals)), growth.mean()
    for path, held in enumerate(capitals):
        for period in range(draws.flows.shape[1]):
            held, low, _share = _period(held, growth[draws.rows[path, period]], mean, draws, path, period)
            lowest[path] = min(lowest[path], low)
        last[path] = held
    return lowest, last


@kernel
def sensitivities(capitals: Floats, growth: Floats, draws: Draws, importance: Floats) -> Floats:
    """The derivative of Σ importance·(lowest capital) with respect to each scenario's growth, by a backward pass."""
    rows, mean, through_mean = draws.rows, growth.mean(), 0.0
    derivatives, before = np.zeros(len(growth)), np.empty(rows.shape[1])
    for path, held in enumerate(capitals):
        if importance[path] < 1e-12:
            continue
        lowest, when, part = np.inf, 0, 1.0
        for period in range(rows.shape[1]):
            before[period] = held
            held, low, share = _period(held, growth[rows[path, period]], mean, draws, path, period)
            if low < lowest:
                lowest, when, part = low, period, share
        carried, root = importance[path], math.sqrt(part)
        derivatives[rows[path, when]] += carried * before[when] * root
        through_mean += carried * before[when] * (part - root)
        carried *= 1 + part * (mean - 1) + root * (growth[rows[path, when]] - mean)
        for period in range(when - 1, -1, -1):
            derivatives[rows[path, period]] += carried * before[period]
            carried *= growth[rows[path, period]]
    return derivatives + through_mean / len(growth)
