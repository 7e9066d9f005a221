"""What is counted of paths that may be ruined.

With D the discount factor of the invested capital, the loss L = X + ∫ D·d(claims − income) ruins a capital u exactly
when its running maximum exceeds u, and the capital is (u − L)/D. X is the reserves' run-off. So only the moments at
which the maximum rises need to be tallied, and they serve every capital and horizon at once. Times are shares of the
horizon.
"""

import math
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats, Integers
from core.kernels import inner_kernel

TIME_BINS, CAPITAL_BINS = 120, 400
DEFICIT_BINS, DEFICIT_BINS_PER_OCTAVE, SMALLEST_DEFICIT_OCTAVE = 800, 16, -16
CHECKPOINTS = (1, 3, 6, *range(12, TIME_BINS + 1, 12))
"""After so many time bins each path's own maximum is kept."""

_SERIES = tuple(1 / math.factorial(power + 1) for power in range(9, -1, -1))


class Grid(NamedTuple):
    """The capitals and deficits by which ruins are counted."""

    capital: float
    """The company's own."""
    capital_step: float
    deficit_unit: float


class Tally(NamedTuple):
    """Counts of ruin over many paths, which add up across chunks."""

    crossings: Integers
    """[time bin, k]: the change in the number of paths that have ruined exactly the first k capitals of the grid."""
    ruins: Integers
    """From the company's own capital, by time bin."""
    deficits: Integers
    sums: Floats
    """Of the ruined paths' times and their squares, and of their deficits and their squares."""

    @classmethod
    def empty(cls) -> "Tally":
        crossings = np.zeros((TIME_BINS, CAPITAL_BINS + 2), np.int64)
        return cls(crossings, np.zeros(TIME_BINS, np.int64), np.zeros(DEFICIT_BINS, np.int64), np.zeros(4))


class PathRecords(NamedTuple):
    """All that is kept of a run of paths."""

    tally: Tally
    maxima: Floats
    """[checkpoint, path]."""
    fates: Floats
    """A row for each recorded path: its capital at the start and at the end of each time bin while it lives, and then
    the time of ruin and the deficit. NaN elsewhere."""


@inner_kernel
def time_bin(moment: float) -> int:
    return min(int(moment * (TIME_BINS * (1 - 1e-9))), TIME_BINS - 1)


@inner_kernel
def count_rise(grid: Grid, outcome: PathRecords, path: int, period: int, peak: float, loss: float) -> None:
    crossings, per_capital = outcome.tally.crossings, 1 / grid.capital_step
    crossings[period, math.ceil(min(peak * per_capital, CAPITAL_BINS + 1))] -= 1
    crossings[period, math.ceil(min(loss * per_capital, CAPITAL_BINS + 1))] += 1
    outcome.maxima[(period > 0) + (period > 2) + (period > 5) + period // 12, path] = loss


@inner_kernel
def count_ruin(grid: Grid, outcome: PathRecords, path: int, period: int, moment: float, deficit: float) -> None:
    _crossings, ruins, deficits, sums = outcome.tally
    octaves = math.log2(max(deficit / grid.deficit_unit, 1e-300)) - SMALLEST_DEFICIT_OCTAVE
    ruins[period] += 1
    deficits[int(min(max(octaves * DEFICIT_BINS_PER_OCTAVE, 0.0), DEFICIT_BINS - 1))] += 1
    for place, value in enumerate((moment, moment * moment, deficit, deficit * deficit)):
        sums[place] += value
    if len(outcome.fates):
        outcome.fates[path, TIME_BINS + 1], outcome.fates[path, TIME_BINS + 2] = moment, deficit


@inner_kernel
def count_start(grid: Grid, outcome: PathRecords, path: int, run_off: float) -> float:
    """A path begins with the loss of the reserves' run-off. Returns its first maximum."""
    if run_off > 0:
        count_rise(grid, outcome, path, 0, 0.0, run_off)
    if run_off > grid.capital:
        count_ruin(grid, outcome, path, 0, 0.0, run_off - grid.capital)
    return max(run_off, 0.0)


@inner_kernel
def discounting(log_drift: float, spread: float, shock: float, uniform: float) -> tuple[float, float]:
    """D's average over a step and its value at the end, both over its value at the start.

    If ln D changes by x, the average is (eˣ − 1)/x, corrected for the mean and the variance of the Brownian bridge
    between the step's ends. What is left is of the order of the spread's fourth power.
    """
    x, average = -log_drift - spread * shock, 0.0
    for coefficient in _SERIES:
        average = average * x + coefficient
    return average * (1 + spread * (spread / 12 + uniform - 0.5)), 1 + x * average
