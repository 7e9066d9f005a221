"""Loops over paths. `flows` and `rows` have a row per path and a column per period; `rows` index the scenarios."""

import numpy as np

from core.base.arrays import Floats, Integers
from core.kernels import kernel


@kernel
def retained_sums(counts: Integers, sizes: Floats, kept: float, retention: float) -> Floats:
    sums, start = np.zeros(len(counts)), 0
    for period, count in enumerate(counts):
        for claim in range(start, start + count):
            sums[period] += min(kept * sizes[claim], retention)
        start += count
    return sums


@kernel
def periods_survived(
    capital: float, growth: Floats, stage_length: int, flows: Floats, rows: Integers, trajectories: Floats
) -> Integers:
    """`growth` has a row per stage; its last row holds to the end. The first paths fill `trajectories` until ruin."""
    paths, periods = flows.shape
    survived = np.full(paths, periods)
    stage_of = np.minimum(np.arange(periods) // stage_length, len(growth) - 1)
    for path in range(paths):
        held = capital
        for period in range(periods):
            held = min(held * growth[stage_of[period], rows[path, period]] + flows[path, period], 1e200)
            if path < len(trajectories):
                trajectories[path, period + 1] = held
            if held < 0:
                survived[path] = period
                break
    return survived


@kernel
def lowest_and_last(capitals: Floats, growth: Floats, flows: Floats, rows: Integers) -> tuple[Floats, Floats]:
    """Each path's lowest capital at the end of a period, and its capital after the last."""
    lowest, last = np.empty(len(capitals)), np.empty(len(capitals))
    for path, held in enumerate(capitals):
        low = np.inf
        for period in range(flows.shape[1]):
            held = min(max(held * growth[rows[path, period]] + flows[path, period], -1e200), 1e200)
            low = min(low, held)
        lowest[path], last[path] = low, held
    return lowest, last


@kernel
def sensitivities(capitals: Floats, growth: Floats, flows: Floats, rows: Integers, importance: Floats) -> Floats:
    """The derivative of Σ importance·(lowest capital) with respect to each scenario's growth, by a backward pass."""
    derivatives, before = np.zeros(len(growth)), np.empty(flows.shape[1])
    for path, held in enumerate(capitals):
        if importance[path] < 1e-12:
            continue
        low, when = np.inf, 0
        for period in range(flows.shape[1]):
            before[period] = held
            held = min(max(held * growth[rows[path, period]] + flows[path, period], -1e200), 1e200)
            if held < low:
                low, when = held, period
        carried = importance[path]
        for period in range(when, -1, -1):
            derivatives[rows[path, period]] += carried * before[period]
            carried *= growth[rows[path, period]]
    return derivatives
