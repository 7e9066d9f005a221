"""What the old business may still lose, settled at once so that ruin can count it.

The loss is X = R·(G − 1): R is the total reserve and G a gamma variable of mean 1. Its variance is the sum over the
years of each year's, on what is then unpaid, with the lines linked by the common variation. Survival from a capital u
is then φ(u) = E φ₀(u − X), where φ₀ knows new business alone and is 0 below zero.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.base.arrays import Floats
from core.company.book import reserve_clock
from core.project.company import Company


@dataclass(frozen=True)
class RunOff:
    """The law of X. Its mean is 0, and it is false where X is always 0."""

    reserve: float = 0.0
    variance: float = 0.0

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
        return cls(sum(each.amount for each in reserves), float(variance)) if variance else cls()

    def __bool__(self) -> bool:
        return self.variance > 0

    @property
    def deviation(self) -> float:
        return math.sqrt(self.variance)

    def sf(self, amounts: Floats) -> Floats:
        """P(X > amount)."""
        from scipy.special import gammaincc

        return gammaincc(self._shape, np.maximum(amounts + self.reserve, 0.0) / self._scale)

    def cdf(self, amounts: Floats) -> Floats:
        """P(X ≤ amount)."""
        from scipy.special import gammainc

        return gammainc(self._shape, np.maximum(amounts + self.reserve, 0.0) / self._scale)

    def isf(self, chances: Floats) -> Floats:
        """The amount that X exceeds with each chance."""
        from scipy.special import gammainccinv

        return self._scale * gammainccinv(self._shape, chances) - self.reserve

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.gamma(self._shape, self._scale, count) - self.reserve if self else np.zeros(count)

    @property
    def _shape(self) -> float:
        return self.reserve**2 / self.variance

    @property
    def _scale(self) -> float:
        return self.variance / self.reserve
