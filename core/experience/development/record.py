"""Actual against expected: the chain ladder as it stood at earlier year ends, and what the next year then brought."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.experience.development.errors import errors_over
from core.experience.development.ladder import Ladder, fit
from core.experience.development.runoff import Projection
from core.experience.triangle import Rows, Triangle

_MOST_YEARS = 5
# With fewer origins or columns the earlier triangle has no error worth comparing with.
_SMALLEST = 4


@dataclass(frozen=True)
class PastYear:
    """Of the origins and the columns that the triangle had when the year began."""

    diagonal: int
    """The year's last."""
    expected: float
    actual: float
    """What came into the triangle during the year, like `expected`."""
    run_off_loss: float
    """The rise of the estimated ultimates during the year."""
    one_year_error: float
    """As it was estimated when the year began."""


def past_years(projection: Projection) -> list[PastYear]:
    """Oldest first. Typed factors, a tail and links left out were chosen with hindsight, so none of them counts."""
    triangle, known = projection.triangle, projection.ladder.known
    year, last = round(projection.steps_a_year), triangle.rows.shape.last - (triangle.last_share < 1)
    found: list[PastYear] = []
    after = _as_at(triangle, known, last)
    for end in range(last, last - _MOST_YEARS * year, -year):
        before = _as_at(triangle, known, end - year)
        if before is None or after is None:
            break
        rows, columns = np.arange(len(before.known)), before.known.shape[1]
        reached, opening = np.minimum(after.last_column[rows], columns - 1), before.latest.sum()
        found.append(
            PastYear(
                end,
                expected=float(before.completed[rows, reached].sum() - opening),
                actual=float(after.known[rows, reached].sum() - opening),
                run_off_loss=float((after.completed[rows, columns - 1] - before.ultimates).sum()),
                one_year_error=errors_over(before, year, triangle.diagonals).total,
            )
        )
        after = before
    return found[::-1]


def _as_at(triangle: Triangle, known: Floats, last: int) -> Ladder | None:
    shape = triangle.rows.shape
    origins = min(last // shape.steps + 1, len(known))
    if min(origins, last + 1 - shape.first) < _SMALLEST:
        return None
    rows = Rows(np.where(shape.diagonals(*known.shape) <= last, known, np.nan)[:origins])
    try:
        return fit(Triangle(rows=rows, diagonals=triangle.diagonals)) if rows.shape.steps == shape.steps else None
    except (UserError, ValueError):
        return None
