"""How far net assets fall inside a month, of which the plan knows only the total claims.

At its deepest a month with claims S and income P stands at S − θP, for some θ from 0 to 1: near 1 if the worst comes
at its end, and S/P if net assets never fall. Months are followed claim by claim for their pairs of S and θ, and each
month of the plan takes the θ of the one whose S is nearest. Each chunk follows months of its own.
"""

import numpy as np

from core.base.arrays import Floats
from core.company.book import Book
from core.engines.generator.course import Course

_MONTHS_FOR_ONE, _FEWEST = 4, 1000
_STREAM = 7


class Dips:
    def __init__(self, book: Book, income: float) -> None:
        """`income` is a year's, after expenses and reinsurance."""
        self._course, self._income = Course(book, income, 1 / 12), income / 12

    @property
    def seconds(self) -> float:
        """For one month of one scenario."""
        return self._course.seconds_a_path / _MONTHS_FOR_ONE

    def earned_shares(self, claims: Floats, seed: int, chunk: int) -> Floats:
        """θ for each of these monthly totals."""
        if self._income <= 0:
            return np.ones_like(claims)
        followed = min(max(claims.size // _MONTHS_FOR_ONE, _FEWEST), claims.size)
        deepest, last = self._course.falls(followed, seed, chunk, _STREAM)
        # Rounding must not tell apart months without claims.
        totals = np.round(last / self._income + 1, 9) * self._income
        order = np.argsort(totals)
        totals, shares = totals[order], np.clip((totals - deepest)[order] / self._income, 0.0, 1.0)
        middles = (totals[1:] + totals[:-1]) / 2
        # Where many months have the same total, any of them is as near.
        first, final = (np.searchsorted(middles, claims * (1 + side * 1e-9)) for side in (-1, 1))
        return shares[first + np.arange(claims.size).reshape(claims.shape) % (final - first + 1)]
