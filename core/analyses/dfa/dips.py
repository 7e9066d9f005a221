"""How far net assets fall inside a month, of which the plan knows only the total claims.

At its deepest a month with claims S and income P stands at S − θP, for some θ from 0 to 1: near 1 if the worst comes
at its end, and S/P if net assets never fall. Months are followed claim by claim for their pairs of S and θ, and each
month of the plan takes the θ of the one whose S is nearest. Each chunk follows months of its own.
"""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.company.book import Book
from core.engines.generator.periods import Scenarios, seconds_for

_FOLLOWED = 1000
_STREAM = 7


@dataclass(frozen=True)
class Dips:
    book: Book
    income: float
    """A year's, after expenses and reinsurance."""

    @property
    def seconds(self) -> float:
        return seconds_for(self.book, 1 / 12) * 3

    def earned_shares(self, claims: Floats, seed: int, chunk: int) -> Floats:
        """θ for each of these monthly totals."""
        if self.income <= 0:
            return np.ones_like(claims)
        deepest, totals = self._followed(seed, chunk)
        order = np.argsort(totals)
        totals, shares = totals[order], np.clip((totals - deepest)[order] * 12 / self.income, 0.0, 1.0)
        middles = (totals[1:] + totals[:-1]) / 2
        # Where many months have the same total, any of them is as near.
        first, last = (np.searchsorted(middles, claims * (1 + side * 1e-9)) for side in (-1, 1))
        return shares[first + np.arange(claims.size).reshape(claims.shape) % (last - first + 1)]

    def _followed(self, seed: int, chunk: int) -> tuple[Floats, Floats]:
        scenarios = Scenarios(self.book, _FOLLOWED, seed, chunk, _STREAM)
        totals = np.cumsum([scenarios.advance(1 / 12 / 32).net.sum(axis=0) for _ in range(32)], axis=0)
        falls = totals - self.income / 12 / 32 * (np.arange(32)[:, None] + 0.5)
        return np.maximum(falls.max(axis=0), 0), totals[-1]
