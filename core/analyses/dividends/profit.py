"""A period's underwriting profit as a noise. As on the Survival page, yearly terms pay what they pay on average."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from core.analyses.dividends.noise import Noise
from core.base.arrays import Floats
from core.company.book import Book
from core.engines.aggregate.choice import distribution_of
from core.engines.aggregate.distribution import Distribution
from core.engines.aggregate.loss import AggregateLoss
from core.engines.pricing.prices import prices_of
from core.project.company import Company

_ACCURACY = 5e-3
_EVEN_KNOTS = 600


@dataclass(frozen=True)
class Profit:
    mean: float
    claims: AggregateLoss

    @classmethod
    def of(cls, company: Company, years: float) -> Self:
        prices = prices_of(company)
        paid = [[layer.paid_share for layer in line.layers] for line in prices]
        claims = AggregateLoss.of(Book.of(company).without_reserves(), years, paid)
        return cls(years * sum(line.profit for line in prices), claims)

    @property
    def sd(self) -> float:
        return math.sqrt(self.claims.variance)

    @property
    def skewness(self) -> float:
        parts = self.claims.parts
        if any(math.isinf(part.law.moment(3)) for part in parts):
            return -math.inf
        lines = [_clocked([part.rate * part.law.moment(k) for k in (1, 2, 3)], part.variation) for part in parts]
        return -self.claims.years * _clocked(np.sum(lines, axis=0), self.claims.common_variation)[2] / self.sd**3

    def noise(self) -> tuple[Noise, float]:
        """The law of (profit − its mean) / spread, and that spread: the deviation, less what the rarest claims add."""
        law = distribution_of(self.claims)
        totals, tails = _thinned(law)
        usual = self.claims.rough_amount(0.01 * self.claims.chance_of_any)[1]
        deviations = np.minimum((totals[1:] + totals[:-1]) / 2 - law.mean, 30 * usual)
        spread = math.sqrt(-np.diff(tails) @ deviations**2)
        light = all(part.law.light_tailed for part in self.claims.parts)
        return Noise((law.mean - totals[::-1]) / spread, tails[::-1].copy(), False, light, _ACCURACY), spread


def _clocked(cumulants: list[float] | Floats, variation: float) -> tuple[float, float, float]:
    """The first three, on a gamma clock."""
    first, second, third = cumulants
    drift = variation**2 * first
    return first, second + drift * first, third + 3 * drift * second + 2 * drift**2 * first


def _thinned(law: Distribution) -> tuple[Floats, Floats]:
    """Knots at even steps of the normal score keep the relative accuracy of the tail; evenly spaced ones, its gaps."""
    amounts, tails = np.append(law.amounts[0], law.amounts), np.append(1.0, law.tails)
    scored = np.minimum(np.searchsorted(-tails, -ndtr(np.arange(6, -6.7, -0.02))), len(tails) - 1)
    even = np.linspace(scored[0], scored[-1], _EVEN_KNOTS).astype(np.intp)
    kept = np.unique(np.concatenate([scored, np.maximum(scored - 1, 0), even]))
    amounts, tails = amounts[kept], tails[kept]
    tails[0], tails[-1] = 1.0, 0.0
    return amounts, tails
