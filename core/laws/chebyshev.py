"""A density as a series in Chebyshev polynomials.

The sample's range is mapped to z in [−1, 1], and f(z) = (1 + 2 Σ cₖ Tₖ(z)) / (π√(1 − z²)) with cₖ the sample mean of
Tₖ(z). In the angle arccos z this is a cosine series. A truncated series dips below zero, so it is lowered by the
constant that leaves unit mass in its positive part, which also removes the ripples that would pass for a heavy tail.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.arrays import Floats
from core.columns import Numbers
from core.laws.law import Law

LARGEST_DEGREE = 60
_PIECES = 2048
_ANGLES = np.linspace(np.pi, 0, _PIECES + 1)


@dataclass(frozen=True)
class ChebyshevLaw(Law):
    """Held as a histogram of many narrow pieces, for which every integral is exact."""

    values: Numbers
    logarithmic: bool
    chosen_degree: int | None

    @property
    def degree(self) -> int:
        """The chosen one, or else the one with the least estimated integrated square error (Hart's rule)."""
        if self.chosen_degree is not None:
            return self.chosen_degree
        size, means = len(self.values), _polynomial_means(self.values, self.logarithmic)
        orders = np.arange(1, LARGEST_DEGREE + 1)
        variances = ((1 + means[2 * orders]) / 2 - means[orders] ** 2) / max(size - 1, 1)
        return int(np.argmin(np.cumsum(2 * variances - means[orders] ** 2))) + 1

    @cached_property
    def edges(self) -> Floats:
        return _edges(self.values, self.logarithmic)

    @cached_property
    def masses(self) -> Floats:
        orders = np.arange(1, self.degree + 1)
        middles = (_ANGLES[1:] + _ANGLES[:-1]) / 2
        means = _polynomial_means(self.values, self.logarithmic)[orders]
        series = (1 + 2 * np.cos(np.outer(middles, orders)) @ means) / _PIECES
        descending = np.sort(series)[::-1]
        lowering = np.max((np.cumsum(descending) - 1) / np.arange(1, _PIECES + 1))
        return np.maximum(series - lowering, 0.0)

    @cached_property
    def _tails(self) -> Floats:
        return np.append(np.cumsum(self.masses[::-1])[::-1], 0.0)

    @property
    def kinks(self) -> tuple[float, ...]:
        return float(self.edges[0]), float(self.edges[-1])

    def _piece(self, y: Floats) -> np.ndarray:
        return np.clip(np.searchsorted(self.edges, y, side="right") - 1, 0, _PIECES - 1)

    def tail(self, y: Floats) -> Floats:
        return np.interp(y, self.edges, self._tails)

    def moment_above(self, power: int, y: Floats) -> Floats:
        def average(low: Floats, high: Floats) -> Floats:
            return np.mean([low**order * high ** (power - order) for order in range(power + 1)], axis=0)

        whole = self.masses * average(self.edges[:-1], self.edges[1:])
        later = np.append(np.cumsum(whole[::-1])[::-1], 0.0)
        y = np.clip(y, self.edges[0], self.edges[-1])
        following = self._piece(y) + 1
        return later[following] + (self.tail(y) - self._tails[following]) * average(y, self.edges[following])

    def exceeded_with(self, probability: Floats) -> Floats:
        return np.interp(probability, self._tails[::-1], self.edges[::-1])

    def log_density(self, y: Floats) -> Floats:
        density = (self.masses / np.diff(self.edges))[self._piece(y)]
        with np.errstate(divide="ignore"):
            return np.log(density * ((y >= self.edges[0]) & (y <= self.edges[-1])))


def _edges(values: Numbers, logarithmic: bool) -> Floats:
    # A margin keeps the extreme claims off the ends, where the weight 1/√(1 − z²) is infinite.
    low, high = 0.99 * values.ascending[0], 1.01 * values.ascending[-1]
    position = (1 + np.cos(_ANGLES)) / 2
    return low * (high / low) ** position if logarithmic else low + (high - low) * position


@lru_cache(maxsize=4)
def _polynomial_means(values: Numbers, logarithmic: bool) -> Floats:
    """The sample means of T₀ … T₂ₙ, with each claim at the middle of its piece."""
    counts = np.diff(np.searchsorted(values.ascending, _edges(values, logarithmic)))
    middles = (_ANGLES[1:] + _ANGLES[:-1]) / 2
    return np.cos(np.outer(np.arange(2 * LARGEST_DEGREE + 1), middles)) @ counts / len(values)
