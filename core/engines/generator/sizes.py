"""A line's claims, parted into the large ones that are drawn singly and the small ones that are drawn together.

The small ones give way to a few amounts, two for each band of size, which keep the band's probability and its first
three moments. The number of claims of each amount is Poisson, so their total keeps its mean, variance and skewness
exactly and the rest very nearly, and a treaty applies to them as to any claim.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.base.arrays import Floats
from core.kernels.sampling import Sampler, sampler_for
from core.laws.law import Law
from core.laws.slices import Sliced

_BANDS = 16
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Sizes:
    """A law of severity, split into large claims that are drawn singly and small ones that are drawn as a total."""

    large_share: float
    """The probability that a claim is a large one."""
    sampler: Sampler
    """Of a large claim, before the cap."""
    cap: float
    small: Floats
    """The small claims, ascending: a sample's own, or a fine quadrature of a smooth law."""
    probabilities: Floats
    """Of each of `small`. With `large_share` they add up to 1."""

    @cached_property
    def together(self) -> tuple[Floats, Floats]:
        """The few amounts that stand for the small claims, and their probabilities."""
        amounts, weights = self.small, self.probabilities
        if len(amounts) <= 2 * _BANDS:
            return amounts, weights
        # A band holds little of the count, of the mean and of the variance alike.
        scaled = amounts / (amounts[-1] or 1.0)
        shares = [weights * scaled**power for power in range(3)]
        reached = np.cumsum(np.mean([each / each.sum() for each in shares if each.any()], axis=0))
        edges = np.unique(np.searchsorted(reached, np.arange(1, _BANDS) / _BANDS))
        bands = zip(np.split(amounts, edges), np.split(weights, edges), strict=True)
        nodes, masses = np.array([pair for band in bands if band[1].any() for pair in _two_points(*band)]).T
        return nodes.copy(), masses.copy()

    def lost_above(self, levels: Floats) -> Floats:
        """What the few amounts miss of E[(X − level)₊; X is small], which a treaty's edge within a band causes."""
        return _excess(self.small, self.probabilities, levels) - _excess(*self.together, levels)


def _excess(amounts: Floats, weights: Floats, levels: Floats) -> Floats:
    places = np.searchsorted(amounts, levels, side="right")
    counts, sums = (np.append(np.cumsum(each[::-1])[::-1], 0.0)[places] for each in (weights, weights * amounts))
    return sums - np.minimum(levels, amounts[-1]) * counts


def _two_points(amounts: Floats, weights: Floats) -> list[tuple[float, float]]:
    """Gauss's rule for this measure."""
    mass = weights.sum()
    mean = weights @ amounts / mass
    deviations = amounts / (mean or 1.0) - 1
    spread = math.sqrt(weights @ deviations**2 / mass)
    if spread < 1e-9 or not mean:
        return [(mean, mass)]
    half_skew = weights @ (deviations / spread) ** 3 / mass / 2
    reach = math.hypot(1, half_skew)
    return [
        (max(mean * (1 + spread * (half_skew + side * reach)), 0.0), mass * (1 - side * half_skew / reach) / 2)
        for side in (-1, 1)
    ]


def share_for(expected: float, singly: float) -> float:
    """The power of 2 that leaves between half of `singly` and all of it, so that similar books share their tables."""
    return 1.0 if expected <= singly else 2.0 ** -min(math.ceil(math.log2(expected / singly)), 48)


@lru_cache(maxsize=128)
def sizes_of(gross: Law, large_share: float = 1.0) -> Sizes:
    """The law split so that a claim is a large one with about this probability."""
    law, cap = (gross.whole, gross.largest) if isinstance(gross, Sliced) else (gross, math.inf)
    if large_share >= 1:
        return Sizes(1.0, sampler_for(law), cap, np.empty(0), np.empty(0))
    amounts, weight = law.atoms
    size = round(1 / weight) if len(amounts) else 1
    smooth = (size - len(amounts)) / size
    if large_share < smooth:
        beyond, weights = _below(law, smooth, large_share / smooth)
        small, probabilities = np.append(amounts, beyond), np.append(np.full(len(amounts), weight), smooth * weights)
    else:
        count = min(size - math.floor(large_share * size), len(amounts))
        small, probabilities, large_share = amounts[:count], np.full(count, weight), 1 - count / size
    return Sizes(large_share, sampler_for(law, large_share), cap, np.minimum(small, cap), probabilities)


def _below(law: Law, smooth: float, large_share: float) -> tuple[Floats, Floats]:
    """Of the law's top `smooth` share: Gauss points in the probability of being exceeded, closer towards both ends."""
    octaves = 2.0 ** (-np.arange(32, 32 * 49) / 32)
    edges = np.unique(np.concatenate([[large_share, 1.0], octaves, 1 - octaves[octaves > 1e-9]]))
    edges = edges[edges >= large_share]
    halves = np.diff(edges)[:, None] / 2
    exceeded = (edges[:-1, None] + halves * (1 + _POINTS)).ravel()[::-1]
    return np.maximum.accumulate(law.isf(smooth * exceeded)), (halves * _WEIGHTS).ravel()[::-1].copy()
