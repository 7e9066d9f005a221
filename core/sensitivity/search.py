"""Where a function of one parameter is at most zero.

The function is ln ψ − ln ψ*, which has flat stretches, jumps and several dips. So it is scanned on a grid, each dip or
bump that might cross zero between grid points is followed to its extreme, and each change of sign is closed in on by
Brent's method. An edge is always a value at which the target is met.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from scipy.optimize import brentq, minimize_scalar

Shortfall = Callable[[float], float]

EDGE_TOLERANCE = 1e-8
"""As a share of the grid's step."""

# A smooth dip goes below its lowest grid point by less than its neighbours rise above it. This leaves room to spare.
_DIP_REACH = 4.0


class Interval(NamedTuple):
    """The two ends of a range of values."""

    low: float
    high: float


def intervals_met(shortfall: Shortfall, grid: Sequence[float], *, monotone: bool = False) -> tuple[Interval, ...]:
    """In ascending order, like the grid. An interval that runs to the grid's end has exactly that end."""
    shortfall = cache(shortfall)
    places = _around_change(shortfall, grid) if monotone else sorted({*grid, *_hidden_extremes(shortfall, grid)})
    found, low = [], places[0]
    for left, right in pairwise(places):
        if shortfall(left) > 0 >= shortfall(right):
            low = edge(shortfall, right, left)
        elif shortfall(left) <= 0 < shortfall(right):
            found.append(Interval(low, edge(shortfall, left, right)))
    if shortfall(places[-1]) <= 0:
        found.append(Interval(low, places[-1]))
    return tuple(found)


def edge(shortfall: Shortfall, met: float, unmet: float, tolerance: float = EDGE_TOLERANCE) -> float:
    """The last value on the way from `met` to `unmet` that still meets the target."""
    passed = [met]

    def recorded(value: float) -> float:
        gap = shortfall(value)
        if gap <= 0:
            passed.append(value)
        return gap

    root = brentq(recorded, met, unmet, xtol=tolerance * abs(unmet - met), maxiter=200)
    return float(min(passed, key=lambda value: abs(value - root)))


def lowest(shortfall: Shortfall, grid: Sequence[float]) -> float:
    """The value that comes closest to the target."""
    best = min(range(len(grid)), key=lambda index: shortfall(grid[index]))
    if len(grid) == 1:
        return grid[0]
    refined = _extreme(shortfall, grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)], 1)
    return min(grid[best], refined, key=shortfall)


def _around_change(shortfall: Shortfall, grid: Sequence[float]) -> list[float]:
    low, high = 0, len(grid) - 1
    first_met = shortfall(grid[low]) <= 0
    while high - low > 1 and first_met != (shortfall(grid[high]) <= 0):
        middle = (low + high) // 2
        low, high = (middle, high) if (shortfall(grid[middle]) <= 0) == first_met else (low, middle)
    return sorted({grid[0], grid[low], grid[high], grid[-1]})


def _hidden_extremes(shortfall: Shortfall, grid: Sequence[float]) -> list[float]:
    found = []
    for left, middle, right in zip(grid, grid[1:], grid[2:], strict=False):
        sign = 1 if shortfall(middle) > 0 else -1
        rises = [sign * (shortfall(side) - shortfall(middle)) for side in (left, right)]
        if min(rises) >= 0 and abs(shortfall(middle)) < _DIP_REACH * max(rises):
            found.append(_extreme(shortfall, left, right, sign))
    return found


def _extreme(shortfall: Shortfall, low: float, high: float, sign: int) -> float:
    options = {"xatol": 1e-3 * (high - low)}
    return float(
        minimize_scalar(lambda x: sign * shortfall(x), bounds=(low, high), method="bounded", options=options).x
    )
