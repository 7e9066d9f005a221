"""A density as a series in Chebyshev polynomials.

The sample's range is mapped to z in [−1, 1], and f(z) = (1 + 2 Σ cₖ Tₖ(z)) / (π√(1 − z²)) with cₖ the sample mean of
Tₖ(z). In the angle arccos z this is a cosine series.

On real claims a truncated series dips below zero, and its ripples would pass for a heavy tail: one ripple among the
largest amounts can multiply the mean. So a series that dips is kept positive and rescaled, between knots π/degree
apart, to the share of claims that lie there. A last factor y^a, with a close to 0, gives it the sample's mean.
"""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.laws.law import Law

LARGEST_DEGREE = 60
_PIECES = 2048
_ANGLES = np.linspace(np.pi, 0, _PIECES + 1)
_MIDDLES = (_ANGLES[1:] + _ANGLES[:-1]) / 2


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
        means = _polynomial_means(self.values, self.logarithmic)[orders]
        series = (1 + 2 * np.cos(np.outer(_MIDDLES, orders)) @ means) / _PIECES
        if series.min() <= 0:
            series = _without_ripples(series, _shares(self.values, self.logarithmic), self.degree)
        return _tilted(series, (self.edges[1:] + self.edges[:-1]) / 2 / self.values.array.mean())

    @cached_property
    def _tails(self) -> Floats:
        return np.append(np.cumsum(self.masses[::-1])[::-1], 0.0)

    @property
    def kinks(self) -> tuple[float, ...]:
        return float(self.edges[0]), float(self.edges[-1])

    def _piece(self, y: Floats) -> np.ndarray:
        return np.clip(np.searchsorted(self.edges, y, side="right") - 1, 0, _PIECES - 1)

    def sf(self, y: Floats) -> Floats:
        return np.interp(y, self.edges, self._tails)

    def moment_above(self, power: int, y: Floats) -> Floats:
        def average(low: Floats, high: Floats) -> Floats:
            return np.mean([low**order * high ** (power - order) for order in range(power + 1)], axis=0)

        whole = self.masses * average(self.edges[:-1], self.edges[1:])
        later = np.append(np.cumsum(whole[::-1])[::-1], 0.0)
        y = np.clip(y, self.edges[0], self.edges[-1])
        following = self._piece(y) + 1
        return later[following] + (self.sf(y) - self._tails[following]) * average(y, self.edges[following])

    def isf(self, probability: Floats) -> Floats:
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


def _shares(values: Numbers, logarithmic: bool) -> Floats:
    return np.diff(np.searchsorted(values.ascending, _edges(values, logarithmic))) / len(values)


@lru_cache(maxsize=4)
def _polynomial_means(values: Numbers, logarithmic: bool) -> Floats:
    """The sample means of T₀ … T₂ₙ, with each claim at the middle of its piece."""
    return np.sum(_polynomials() * _shares(values, logarithmic), axis=1)


@cache
def _polynomials() -> Floats:
    return np.cos(np.outer(np.arange(2 * LARGEST_DEGREE + 1), _MIDDLES))


def _without_ripples(series: Floats, shares: Floats, degree: int) -> Floats:
    """Each knot has a hat function; the hats add up to 1, so the masses do too."""
    hats = np.maximum(1 - np.abs(_MIDDLES * degree / np.pi - np.arange(degree + 1)[:, None]), 0)
    held = hats @ shares
    masses = np.maximum(series, 0.1 * (held / hats.sum(axis=1)) @ hats)
    for _round in range(3):
        masses = masses * ((held / np.maximum(hats @ masses, 1e-300)) @ hats)
    return masses


def _tilted(masses: Floats, amounts: Floats) -> Floats:
    """The masses times the power of the amount that makes the mean amount 1."""
    with np.errstate(divide="ignore"):
        log_masses, log_amounts = np.log(masses), np.log(amounts)
    low, high = -1e4, 1e4
    for _halving in range(56):
        power = (low + high) / 2
        exponents = log_masses + power * log_amounts
        masses = np.exp(exponents - exponents.max())
        low, high = (low, power) if masses @ amounts > masses.sum() else (power, high)
    return masses / masses.sum()
