"""What the old business may still lose, settled at once so that ruin can count it.

The loss is X = R·(G − 1): R is the total reserve and G a gamma variable of mean 1. Its variance is the sum over the
years of each year's, on what is then unpaid, with the lines linked by the common variation. Survival from a capital u
is then φ(u) = E φ₀(u − X), where φ₀ knows new business alone and is 0 below zero.

With a balance sheet X also takes the assets' normal result of a year, less its mean.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np

from core.base.arrays import Floats
from core.company.book import reserve_clock
from core.engines.standard_formula.assessment import asset_result
from core.project.company import Company

_FARTHEST = 38.0
_HALF = np.arange(0.0, 12.01, 1 / 16)
"""The normal scores from 0 up at which a sum of two parts is tabulated."""


@dataclass(frozen=True)
class RunOff:
    """The law of X. Its mean is 0, and it is false where X is always 0."""

    reserve: float = 0.0
    variance: float = 0.0
    """Of the reserves alone."""
    asset_deviation: float = 0.0

    @classmethod
    def of(cls, company: Company) -> Self:
        """As the ruin pages count it: nothing while `ruin_counts_reserves` is off."""
        return cls.whole(company) if company.ruin_counts_reserves else cls()

    @classmethod
    def whole(cls, company: Company) -> Self:
        """Whatever `ruin_counts_reserves` says."""
        reserves = [each for line in company.lines if (each := line.held_reserve).amount]
        unpaid = np.zeros((len(reserves), max((len(each.payments) for each in reserves), default=0)))
        for row, each in zip(unpaid, reserves, strict=True):
            row[: len(each.payments)] = each.amount * np.cumsum(each.payments[::-1])[::-1]
        own = np.array([reserve_clock(each.variation, company.common_variation) for each in reserves])
        variance = np.sum((own[:, None] * unpaid) ** 2) + np.sum((company.common_variation * unpaid.sum(axis=0)) ** 2)
        assets = asset_result(company) if company.is_complete else None
        reserve = sum(each.amount for each in reserves) if variance else 0.0
        return cls(reserve, float(variance), assets.deviation if assets else 0.0)

    def __bool__(self) -> bool:
        return self.deviation > 0

    @property
    def deviation(self) -> float:
        return math.sqrt(self.variance + self.asset_deviation**2)

    def sf(self, amounts: Floats) -> Floats:
        """P(X > amount)."""
        from scipy.special import gammaincc, ndtr

        if self.asset_deviation:
            return ndtr(-self._scores[0](amounts))
        return gammaincc(self._shape, np.maximum(amounts + self.reserve, 0.0) / self._scale)

    def cdf(self, amounts: Floats) -> Floats:
        """P(X ≤ amount)."""
        from scipy.special import gammainc, ndtr

        if self.asset_deviation:
            return ndtr(self._scores[0](amounts))
        return gammainc(self._shape, np.maximum(amounts + self.reserve, 0.0) / self._scale)

    def isf(self, chances: Floats) -> Floats:
        """The amount that X exceeds with each chance."""
        from scipy.special import gammainccinv, ndtri

        if self.asset_deviation:
            return self._scores[1](np.clip(-ndtri(chances), -_FARTHEST, _FARTHEST))
        return self._scale * gammainccinv(self._shape, chances) - self.reserve

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        drawn = random.gamma(self._shape, self._scale, count) - self.reserve if self.variance else np.zeros(count)
        return drawn + random.normal(0.0, self.asset_deviation, count) if self.asset_deviation else drawn

    @property
    @lru_cache(maxsize=32)  # noqa: B019 - it is kept by value, since every way of investing makes an equal one
    def _scores(self) -> tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]:
        """From an amount to its normal score, and back. The sum is integrated over the narrower of its two parts."""
        from scipy.interpolate import CubicSpline
        from scipy.special import gammainccinv, gammaincinv, ndtr, ndtri

        spread, reserves = self.asset_deviation, RunOff(self.reserve, self.variance)
        if reserves.deviation < 1e-4 * spread:
            return lambda amounts: amounts / spread, lambda scores: scores * spread
        low, high = (each(self._shape, ndtr(-_HALF)) for each in (gammaincinv, gammainccinv))
        own, nodes = self._scale * np.append(low[:0:-1], high) - self.reserve, np.append(-_HALF[:0:-1], _HALF)
        amounts = (own + spread * nodes * spread / self.deviation)[::4, None]
        if spread > reserves.deviation / 3:
            above, below = ndtr((own - amounts) / spread), ndtr((amounts - own) / spread)
        else:
            nodes = nodes[::8]
            above, below = reserves.sf(amounts - spread * nodes), reserves.cdf(amounts - spread * nodes)
        weights = np.exp(-(nodes**2) / 2)
        above, below = above @ weights / weights.sum(), below @ weights / weights.sum()
        scores = np.where(above < 0.5, -ndtri(above), ndtri(below))
        amounts, scores = amounts[np.isfinite(scores), 0], scores[np.isfinite(scores)]
        # Straight beyond the table, where a spline would run wild.
        ends = [np.append(x[0] - 1e6 * (x[1] - x[0]), [*x, x[-1] + 1e6 * (x[-1] - x[-2])]) for x in (amounts, scores)]

        def between(given: int) -> Callable[[Floats], Floats]:
            x, y = ends[given], ends[1 - given]
            spline = CubicSpline(x[1:-1], y[1:-1])
            return lambda at: np.where(
                (at >= x[1]) & (at <= x[-2]), spline(np.clip(at, x[1], x[-2])), np.interp(at, x, y)
            )

        return between(0), between(1)

    @property
    def _shape(self) -> float:
        return self.reserve**2 / self.variance

    @property
    def _scale(self) -> float:
        return self.variance / self.reserve
