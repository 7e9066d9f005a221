"""Which cells of a triangle lie in the past, and what its periods are called. Rows are origins, oldest first."""

import datetime
from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.arrays import Integers
from core.base.i18n import N_, _
from core.data.table import Mask

PERIODS = {"year": N_("Year"), "half_year": N_("Half-year"), "quarter": N_("Quarter"), "month": N_("Month")}
MONTHS_IN = {"year": 12, "half_year": 6, "quarter": 3, "month": 1}
BASES = {"paid": N_("Paid"), "incurred": N_("Incurred")}
SHARES = {"gross": N_("Gross"), "net": N_("Net")}
MOST_PERIODS = 600
STEPS_PER_ORIGIN = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Shape:
    """The cell (i, j) lies on the diagonal `steps`·i + j."""

    steps: int
    """Development periods in one origin period: 4 for yearly origins that develop by quarter."""
    first: int
    last: int
    """The oldest and the latest diagonal that are known."""

    def diagonals(self, rows: int, columns: int) -> Integers:
        return self.steps * np.arange(rows)[:, None] + np.arange(columns)

    def inside(self, rows: int, columns: int) -> Mask:
        diagonals = self.diagonals(rows, columns)
        return (self.first <= diagonals) & (diagonals <= self.last)


def shape_of(known: Mask, steps: int | None = None) -> Shape:
    """The one that disagrees with the fewest cells, so that a hole or a stray cell can be named."""
    rows, columns = known.shape
    best: tuple[int, Shape] | None = None
    for each in (steps,) if steps else STEPS_PER_ORIGIN:
        diagonals = Shape(each, 0, 0).diagonals(rows, columns)
        gains = np.cumsum(np.bincount(diagonals.ravel(), np.where(known, 1, -1).ravel()))
        newest = each * (rows - 1)
        last = len(gains) - 1 - int(np.argmax(gains[newest:][::-1]))
        shape = Shape(each, int(diagonals[known].min(initial=last)), last)
        misses = int((shape.inside(rows, columns) != known).sum())
        if best is None or misses < best[0]:
            best = misses, shape
    assert best
    return best[1]


def month_of(day: datetime.date) -> int:
    """Months since the start of year 0."""
    return 12 * day.year + day.month - 1


def first_day(month: int) -> datetime.date:
    """Of a month as `month_of` counts them."""
    return datetime.date(month // 12, month % 12 + 1, 1)


def last_day(month: int) -> datetime.date:
    """Of a month as `month_of` counts them."""
    return first_day(month + 1) - datetime.timedelta(1)


def period_name(month: int, months: int) -> str:
    """Of the period of so many months that begins with `month`."""
    year, place = divmod(month, 12)
    if months == 12:
        return f"{year}/{(year + 1) % 100:02}" if place else str(year)
    if months in (3, 6) and place % months == 0:
        pattern = _("{year} Q{number}") if months == 3 else _("{year} H{number}")
        return pattern.format(year=year, number=place // months + 1)
    return formatting.date(first_day(month), "month")
