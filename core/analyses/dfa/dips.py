"""How far net assets fall inside a month, of which the plan knows only the totals.

Other months are followed claim by claim, and each month of the plan takes the deepest fall of the one whose claims
are nearest. What still parts their results counts by fall / (fall + recovery): in full if the worst came at the
month's end, and not at all if net assets never fell. Each chunk follows months of its own.
"""

import numpy as np

from core.base.arrays import Floats, Integers
from core.company.book import Book
from core.engines.paths.loss_process import LossProcess

_FOLLOWED = 6
"""For each scenario: so many that few scenarios share one."""
_STREAM = 7


class Dips:
    def __init__(self, book: Book, income: float) -> None:
        """`income` is a year's, after expenses and reinsurance."""
        self._process, self._income = LossProcess(book, income, 1 / 12), income / 12

    @property
    def seconds(self) -> float:
        """For one scenario."""
        return _FOLLOWED * self._process.seconds_a_path

    def depths(self, claims: Floats, losses: Floats, seed: int, chunk: int) -> Floats:
        """For months with these net claims and these losses in all, both at today's prices."""
        if self._income <= 0:
            return np.maximum(losses, 0.0)
        falls, ends = self._process.falls(_FOLLOWED * claims.shape[1], seed, chunk, _STREAM)
        # Rounding must not tell apart months without claims.
        nearest = _nearest(np.round(ends / self._income + 1, 9), claims / self._income)
        fall, end = falls[nearest], ends[nearest]
        return fall + (losses - end) * fall / np.maximum(2 * fall - end, 1e-300)


def _nearest(among: Floats, values: Floats) -> Integers:
    """The place of each value's nearest. Equally near ones take turns."""
    order = np.argsort(among, kind="stable")
    middles = (among[order][1:] + among[order][:-1]) / 2
    first, last = (np.searchsorted(middles, values + side * 1e-9) for side in (-1, 1))
    return order[first + np.arange(values.size).reshape(values.shape) % (last - first + 1)]
