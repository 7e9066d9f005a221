"""Amounts in whole steps, and the way from there to a transform and back.

A law on the lattice is held as its tails tⱼ = P(X > j·step), because with ζ on a circle

    E ζˣ − 1 = (ζ − 1)·Σ tⱼζʲ

loses no digits however many small claims there are. The circle lies inside the unit one, which damps what wraps round.
"""

import math
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats

USABLE = 0.6
"""Beyond this share of a lattice, undoing the damping magnifies rounding too much."""
BELOW = 32
"""Cells before the start, into which the stencil leaks."""

# What wraps round is at most e⁻¹⁶ of the tail that it lands on.
_DAMPING = 16.0
_LEFT = 2


def _stencil() -> Floats:
    """By power of f, what an amount at i + f adds to the tails i − 2 … i + 2 beyond what one at i would.

    Lagrange's weights on six points keep five moments. Sharing an amount between two points would keep the mean alone,
    and add more variance than a large book has.
    """
    weights = np.linalg.inv(np.vander(np.arange(-_LEFT, 4.0), increasing=True))
    return -np.cumsum(weights, axis=1)[1:, :-1]


_STENCIL = _stencil()


class Lattice(NamedTuple):
    step: float
    size: int
    start: int = 0
    """In steps. Next to nothing may lie below it."""

    @property
    def width(self) -> float:
        return self.step * self.size

    @property
    def cells(self) -> int:
        return int(USABLE * self.size)

    @property
    def amounts(self) -> Floats:
        """Where the tails that `invert` gives hold: half-way between two points."""
        return self.step * (self.start + 0.5 + np.arange(-BELOW, self.cells))

    def invert(self, rest: Any) -> Floats:
        """The sequence from `BELOW` before the start whose transform is rest/(1 − ζ)."""
        circle = _circle(self.size)
        damped = np.fft.irfft(rest / circle.gap, self.size)
        return np.concatenate([damped[-BELOW:], damped[: self.cells]]) * circle.undamping

    def from_start(self, exponent: Any) -> Any:
        """ln E ζˣ for X counted from the start."""
        return exponent - self.start * _circle(self.size).logarithm


def spanning(low: float, width: float, size: int) -> Lattice:
    """Its step is a power of two, so that small changes of a book find their transforms already made."""
    step = 2.0 ** math.ceil(math.log2(width / size))
    return Lattice(step, size, math.floor(low / step))


def reach(size: int) -> int:
    """A claim of more steps than this takes the total past the usable part, so it may be capped there."""
    return int(USABLE * size) + BELOW


def deposit(steps: Floats, weights: Floats, size: int) -> Floats:
    """The tails of amounts, ascending and in steps, with their probabilities."""
    steps = np.minimum(steps, reach(size))
    cells = steps.astype(np.intp)
    count, points = len(steps), int(cells[-1]) + 2 * _LEFT + 1
    # Each amount adds its stencil to the first half of the rows, and its whole weight to its cell in the second.
    shares, fractions = np.ones((len(_STENCIL) + 1, count)), steps - cells
    shares[:-1] = _STENCIL.T @ np.array(list(accumulate([fractions] * len(_STENCIL), np.multiply)))
    rows = cells + np.append(np.arange(len(_STENCIL)), points)[:, None]
    sums: Any = np.bincount(rows.ravel(), (shares * weights).ravel(), 2 * points)
    tails, masses = sums[:points], sums[points:]
    tails[_LEFT:-1] += np.cumsum(masses[-_LEFT - 1 : 0 : -1])[::-1]
    return tails


def with_far_tails(tails: Floats, first: int, far: Floats) -> Floats:
    """Adds the tails from point `first` on."""
    joined = np.zeros(max(len(tails), _LEFT + first + len(far)))
    joined[: len(tails)] = tails
    joined[_LEFT + first : _LEFT + first + len(far)] += far
    return joined


def drift_tails(steps: float) -> Floats:
    """Of a sure amount, as the limit of ever more and ever smaller claims."""
    return steps * _STENCIL[0]


def transform(tails: Floats, size: int) -> Any:
    """E ζˣ − 1, on half the circle."""
    circle = _circle(size)
    return np.fft.rfft(tails * circle.damping[: tails.shape[-1]], size) * circle.to_claim


def slope_transform(tails: Floats, size: int) -> Any:
    """E[X·ζˣ], with X in steps."""
    circle = _circle(size)
    masses = -np.diff(tails, prepend=0.0, append=0.0)
    places = np.arange(masses.shape[-1])
    weighted = np.fft.rfft(masses * ((places - _LEFT) * circle.damping[places]), size)
    return weighted * (circle.to_claim / -circle.gap)


class _Circle(NamedTuple):
    logarithm: Any
    """ln ζ."""
    gap: Any
    """1 − ζ."""
    to_claim: Any
    damping: Floats
    undamping: Floats


@lru_cache(maxsize=12)
def _circle(size: int) -> _Circle:
    logarithm = -(_DAMPING + 1j * math.tau * np.arange(size // 2 + 1)) / size
    gap, rate = -np.expm1(logarithm), _DAMPING / size
    undamping = np.exp(rate * np.arange(-BELOW, int(USABLE * size)))
    return _Circle(logarithm, gap, -gap * np.exp(-_LEFT * logarithm), np.exp(-rate * np.arange(size)), undamping)
