"""Maximum likelihood for claims that are seen only from a threshold t up: Σ log f(x) − n log P(X > t).

Amounts come in a unit near their mean, so no fit depends on the currency. Each two-parameter law is reduced to a search
in one variable, with the other at its best for each value of the first.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import optimize, special

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.i18n import N_

FEWEST_IN_TAIL = 10
_BINS = 1024
_GRID = 25


class NoFit(Exception):
    """The reason, as untranslated text, since fits are cached across a change of language."""


@dataclass(frozen=True)
class Tally:
    """Amounts, ascending, with the share of the sample that each stands for."""

    amounts: Floats
    shares: Floats
    size: int

    @classmethod
    def of(cls, ascending: Floats, bins: int = _BINS) -> Self:
        """In a large sample, two amounts with the same mean and variance stand for each narrow bin."""
        size = len(ascending)
        if size <= 2 * bins:
            return cls(ascending, np.full(size, 1 / size), size)
        first = ascending[min(int(np.searchsorted(ascending, 0, side="right")), size - 1)]
        by_amount = np.searchsorted(ascending, np.geomspace(first, ascending[-1], bins))
        starts = np.union1d(by_amount, np.arange(0, size, size // (bins // 8)))
        starts = starts[starts < size]
        counts = np.diff(np.append(starts, size))
        means = np.add.reduceat(ascending, starts) / counts
        spreads = np.sqrt(np.add.reduceat((ascending - np.repeat(means, counts)) ** 2, starts) / counts)
        return cls(np.column_stack([means - spreads, means + spreads]).ravel(), np.repeat(counts / size / 2, 2), size)

    def mean(self, values: Floats) -> float:
        return float(self.shares @ values)

    def resampled(self, generator: np.random.Generator) -> Self:
        """Each claim enters a Poisson(1) number of times. The amounts that none is left of keep a share of zero."""
        counts = generator.poisson(self.shares * self.size)
        size = int(counts.sum())
        return type(self)(self.amounts, counts / max(size, 1), size)


@dataclass(frozen=True)
class MaximumLikelihood:
    parameters: dict[str, Any]
    at_edge: bool = False
    """The likelihood still rises where a parameter's range ends."""


def _peak(height: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    """The place and the height of a function's only maximum."""
    found = optimize.minimize_scalar(lambda x: -height(x), bounds=(low, high), options={"xatol": 1e-10})
    return float(found.x), -float(found.fun)


def _highest_peak(height: Callable[[float], float], low: float, high: float, grid: int = _GRID) -> float:
    places = np.linspace(low, high, grid)
    heights = np.array([height(place) for place in places])
    best = int(np.nanargmax(heights))
    place, top = _peak(height, places[max(best - 1, 0)], places[min(best + 1, grid - 1)])
    return place if top > heights[best] + 1e-12 else float(places[best])


def exponential(claims: Tally, floor: float) -> MaximumLikelihood:
    return MaximumLikelihood({"mean": claims.mean(claims.amounts) - floor})


def gamma(claims: Tally, floor: float) -> MaximumLikelihood:
    mean, log_mean = claims.mean(claims.amounts), claims.mean(np.log(claims.amounts))

    def height(shape: float, log_scale: float) -> float:
        z = floor * math.exp(-log_scale)
        kept = special.gammaincc(shape, z)
        # The logarithm of the upper incomplete gamma function, by its asymptote where it underflows.
        upper = (
            math.log(kept) + math.lgamma(shape) if kept > 1e-290 else shape * math.log(z) - z - math.log(z - shape + 1)
        )
        return (shape - 1) * log_mean - mean * math.exp(-log_scale) - shape * log_scale - upper

    def best_scale(log_shape: float) -> tuple[float, float]:
        shape, whole = math.exp(log_shape), math.log(mean) - log_shape
        if not floor:
            return whole, height(shape, whole)
        return _peak(lambda log_scale: height(shape, log_scale), math.log((mean - floor) / (1 + shape)) - 1, whole + 1)

    ends = math.log(1e-3), math.log(9e5)
    log_shape = _highest_peak(lambda place: best_scale(place)[1], *ends, grid=8)
    return MaximumLikelihood(
        {"shape": math.exp(log_shape), "scale": math.exp(best_scale(log_shape)[0])}, log_shape in ends
    )


def lognormal(claims: Tally, floor: float) -> MaximumLikelihood:
    logarithms = np.log(claims.amounts)
    mean = claims.mean(logarithms)
    variance = claims.mean((logarithms - mean) ** 2)
    if not floor:
        return MaximumLikelihood({"mu": mean, "sigma": math.sqrt(variance)})

    def height(mu: float, sigma: float) -> float:
        kept = special.log_ndtr((mu - math.log(floor)) / sigma)
        return -math.log(sigma) - (variance + (mean - mu) ** 2) / (2 * sigma**2) - kept

    def best_sigma(mu: float) -> tuple[float, float]:
        return _peak(lambda log_sigma: height(mu, math.exp(log_sigma)), math.log(variance) / 2 - 1, 3)

    # Claims that follow a power law draw μ towards −∞.
    lowest = mean - 20 * math.sqrt(variance)
    mu = _highest_peak(lambda place: best_sigma(place)[1], lowest, mean, grid=8)
    return MaximumLikelihood({"mu": mu, "sigma": math.exp(best_sigma(mu)[0])}, mu == lowest)


def weibull(claims: Tally, floor: float) -> MaximumLikelihood:
    largest = float(claims.amounts.max())
    logarithms = np.log(claims.amounts / largest)
    log_mean = claims.mean(logarithms)

    def scale_power(shape: float) -> float:
        """(scale/largest)^shape at its best."""
        return claims.mean(np.exp(shape * logarithms)) - (floor / largest) ** shape

    def height(log_shape: float) -> float:
        return log_shape + math.exp(log_shape) * log_mean - math.log(scale_power(math.exp(log_shape)))

    ends = math.log(0.1 if floor else 0.051), math.log(999)
    log_shape = _highest_peak(height, *ends)
    shape = math.exp(log_shape)
    return MaximumLikelihood({"shape": shape, "scale": largest * scale_power(shape) ** (1 / shape)}, log_shape in ends)


def pareto_search(excesses: Tally, least_ratio: float, most_ratio: float) -> tuple[float, float, int]:
    """The generalised Pareto ξ and σ with ξ/σ in a range, and −1 or 1 if that end of the range is best.

    Given the ratio, the best ξ is the mean of log(1 + x·ξ/σ).
    """
    largest = float(excesses.amounts.max())

    def best(place: float) -> tuple[float, float]:
        ratio = math.expm1(place) / largest
        shape = excesses.mean(np.log1p(ratio * excesses.amounts))
        return shape, shape / ratio if ratio else excesses.mean(excesses.amounts)

    def height(place: float) -> float:
        shape, scale = best(place)
        return -math.log(scale) - shape

    low, high = math.log1p(least_ratio * largest), math.log1p(most_ratio * largest)
    # Below ξ = −½ maximum likelihood loses its footing, and below −1 the likelihood has no maximum.
    if best(low)[0] < -0.5:
        low = optimize.brentq(lambda place: best(place)[0] + 0.5, low, 0)
    place = _highest_peak(height, low, high, grid=2 * _GRID)
    return *best(place), (place == high) - (place == low)


INFINITE_MEAN = N_("The tail is so heavy that the mean claim would be infinite.")


def unbounded_tail(excesses: Tally) -> tuple[float, float]:
    """The generalised Pareto ξ and σ, also where ξ is 1 or more."""
    return pareto_search(excesses, -(1 - 1e-6) / excesses.amounts.max(), 1e12)[:2]


def pareto(excesses: Tally, floor: float) -> MaximumLikelihood:
    """The excess over t follows the same law with scale + t."""
    index, spread, edge = pareto_search(excesses, 0.0, 1 / (floor * (1 + 1e-6)) if floor else 1e12)
    if index < 1e-4:
        raise NoFit(N_("The claims have no heavier a tail than the exponential law."))
    if index >= 1:
        raise NoFit(INFINITE_MEAN)
    return MaximumLikelihood({"shape": 1 / index, "scale": spread / index - floor}, bool(edge))


def tail_start(sample: Numbers) -> float:
    """Leaves a tenth of the claims above it; in a large sample, n^⅔ of them."""
    size = len(sample)
    in_tail = max(min(size // 10, round(size ** (2 / 3))), FEWEST_IN_TAIL)
    ascending = sample.ascending
    return float(ascending[max(np.searchsorted(ascending, ascending[-min(in_tail, size)]) - 1, 0)])


def sample_with_tail(sample: Numbers, start: float | None = None) -> MaximumLikelihood:
    """The generalised Pareto tail of a sample above `start`, in the sample's own currency."""
    ascending, start = sample.ascending, start or tail_start(sample)
    excesses, unit = ascending[np.searchsorted(ascending, start, side="right") :] - start, float(ascending.mean())
    if len(excesses) < FEWEST_IN_TAIL:
        raise NoFit(N_("It needs at least 10 claims above the start of the tail."))
    tally = Tally.of(excesses / unit)
    shape, scale, edge = pareto_search(tally, -(1 - 1e-6) / tally.amounts.max(), 1e12)
    if shape >= 1:
        raise NoFit(INFINITE_MEAN)
    found = {"values": sample, "threshold": start, "shape": float(shape), "scale": float(scale * unit)}
    return MaximumLikelihood(found, bool(edge))
