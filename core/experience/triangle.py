"""A line's run-off triangle, with the analyst's choices of how to project it."""

import datetime
import math
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ValidationError

from core.base.columns import Numbers
from core.base.i18n import N_, _
from core.data.triangles.shape import (
    BASES,
    MONTHS_IN,
    MOST_PERIODS,
    PERIODS,
    SHARES,
    Shape,
    month_of,
    period_name,
    shape_of,
)
from core.parameters.declaration import LARGEST_NUMBER, Parameter, Section, Unit
from core.parameters.refusals import explain

if TYPE_CHECKING:
    from core.data.triangles.meaning import TriangleReading

METHODS = {"chain_ladder": N_("Chain ladder"), "bornhuetter_ferguson": N_("Bornhuetter–Ferguson")}
_LAST_YEAR = 9000


def _trimmed(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    return matrix[:, : np.nonzero(~np.isnan(matrix))[1].max(initial=-1) + 1]


class Rows(Numbers):
    """A matrix with NaN for what is unknown; in the file, lists that end at their last known cell."""

    @staticmethod
    def _convert(values: Any) -> NDArray[Any]:
        if isinstance(values, np.ndarray):
            return _trimmed(values.astype(np.float64))
        if not (isinstance(values, list | tuple) and all(isinstance(row, list | tuple) for row in values)):
            raise ValueError(_("must be a list of rows, each a list of numbers"))
        width = max(map(len, values), default=0)
        if max(len(values), width) > MOST_PERIODS:
            raise ValueError(_("a triangle can have at most {limit} rows and columns").format(limit=MOST_PERIODS))
        matrix = np.full((len(values), width), np.nan)
        for place, row in enumerate(values):
            for column, cell in enumerate(row):
                if cell is not None and not (type(cell) in (int, float) and abs(cell) <= LARGEST_NUMBER):
                    message = _("row {row}, column {column} holds “{text}”, which is not a number")
                    raise ValueError(message.format(row=place + 1, column=column + 1, text=str(cell)[:40]))
            matrix[place, : len(row)] = row
        return _trimmed(matrix)

    def as_list(self, part: slice) -> list[Any]:
        rows = [[None if math.isnan(cell) else cell for cell in row] for row in self.array[part].tolist()]
        for row in rows:
            while row and row[-1] is None:
                row.pop()
        return rows

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Rows) and np.array_equal(self.array, other.array, equal_nan=True))

    def __hash__(self) -> int:
        return self._digest

    @cached_property
    def _digest(self) -> int:
        return hash(np.nan_to_num(self.array + 0.0).tobytes())

    @cached_property
    def shape(self) -> Shape:
        return shape_of(~np.isnan(self.array))


class Triangle(Section):
    """A line's development triangle, with the choices by which it is projected."""

    heading: ClassVar[str] = N_("Triangle")
    rows: Rows
    """Cumulative, oldest origin first."""
    start: datetime.date | None = None
    """The first day of the oldest origin period."""
    labels: tuple[str, ...] = ()
    """Of origins without dates."""
    first_months: int | None = None
    """The age of the first column, where it is not one development period."""
    opening_unknown: bool = False
    """A row that begins with unknown cells holds only what came after them."""
    paid_rows: Rows | None = None
    """Beside incurred rows. They give the timing of payments."""
    case_reserves: tuple[float, ...] = ()
    """By origin, on the latest diagonal."""
    source: str = ""
    """The file, sheet and column."""
    choices: dict[str, Any] = {}  # noqa: RUF012 - pydantic copies defaults
    """How to read the next such file: `TriangleChoices.as_json`."""
    left_out: tuple[tuple[int, int], ...] = ()
    """Link ratios, each by the row and the column that it starts from, counted from 0."""
    factors: tuple[float | None, ...] = ()
    """Typed in place of the estimated ones."""
    basis: Annotated[
        Literal["paid", "incurred"],
        Parameter(
            N_("Amounts are"),
            N_("Incurred amounts are payments plus the case reserves of open claims."),
            choices=BASES,
        ),
    ] = "paid"
    case_reserve: Annotated[
        float | None,
        Parameter(
            N_("Case reserves"),
            N_("What is set aside for open claims on the latest diagonal, in total. It is part of the reserve."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("not known"),
            shown=lambda triangle: triangle.basis == "incurred" and not triangle.case_reserves,
        ),
    ] = None
    share: Annotated[
        Literal["gross", "net"],
        Parameter(
            N_("Gross or net"),
            N_("Of reinsurance. The line's reserve is net, so the quota share is taken off a gross one."),
            choices=SHARES,
        ),
    ] = "gross"
    period: Annotated[
        Literal["year", "half_year", "quarter", "month"],
        Parameter(
            N_("A row covers"),
            N_("The length of an origin period. The one-year error and the payments by year depend on it."),
            choices=PERIODS,
            shown=lambda triangle: triangle.start is None,
        ),
    ] = "year"
    method: Annotated[
        Literal["chain_ladder", "bornhuetter_ferguson"],
        Parameter(
            N_("Method"),
            N_("Bornhuetter–Ferguson takes what is still to come from the premium, so a young origin sways it less."),
            choices=METHODS,
            shown=lambda triangle: bool(triangle.premiums),
        ),
    ] = "chain_ladder"
    loss_ratio: Annotated[
        float | None,
        Parameter(
            N_("Expected loss ratio"),
            N_("Ultimate claims over premium, for Bornhuetter–Ferguson. Left empty, it is the triangle's own."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=100,
            when_empty=N_("from the triangle"),
            shown=lambda triangle: bool(triangle.premiums),
        ),
    ] = None
    diagonals: Annotated[
        int | None,
        Parameter(
            N_("Latest diagonals"),
            N_("Estimate each factor from only so many of its latest link ratios."),
            unit=Unit.COUNT,
            at_least=1,
            at_most=MOST_PERIODS,
            when_empty=N_("all"),
        ),
    ] = None
    tail: Annotated[
        float,
        Parameter(
            N_("Tail factor"),
            N_("The development after the last column. 1.05 adds 5 % to every origin's ultimate claims."),
            at_least=0.5,
            at_most=100,
        ),
    ] = 1.0
    last_months: Annotated[
        float | None,
        Parameter(
            N_("Latest diagonal covers"),
            N_("Where the valuation date cuts the latest period short, the months of it that have passed."),
            unit_text=N_("months"),
            at_least=0.1,
            when_empty=N_("a whole period"),
            rare=True,
        ),
    ] = None
    premiums: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Premiums by origin"),
            N_("Earned premiums, oldest first, parted by semicolons. They allow Bornhuetter–Ferguson."),
            unit=Unit.MONEY,
            above=0,
            when_empty=N_("not known"),
            rare=True,
        ),
    ] = ()

    @classmethod
    def from_reading(cls, reading: "TriangleReading") -> Self:
        try:
            return cls(**vars(reading))
        except ValidationError as error:
            raise explain(error, {}) from error

    def __hash__(self) -> int:
        return hash(self.rows)

    def check(self) -> None:
        self._check_cells()
        origins, columns = self.rows.array.shape
        if {len(self.premiums), len(self.case_reserves), len(self.labels)} - {0, origins}:
            message = _("there must be one premium, case reserve or label for each of the {count} origins")
            raise ValueError(message.format(count=origins))
        if self.paid_rows and not np.array_equal(np.isnan(self.paid_rows.array), np.isnan(self.rows.array)):
            raise ValueError(_("the paid rows must have the same cells as the incurred ones"))
        if len(self.factors) >= columns or not all(each is None or 0 < each <= 1e6 for each in self.factors):
            raise ValueError(_("a typed factor must be above 0, and there is at most one between two columns"))
        if not all(0 <= row < origins and 0 <= column < columns - 1 for row, column in self.left_out):
            raise ValueError(_("a link ratio that is left out must lie in the triangle"))
        if self.first_months is not None and not 0 < self.first_months <= 12 * MOST_PERIODS:
            raise ValueError(_("the age of the first column must be a positive number of months"))
        if self.last_months is not None and self.last_months > self.step_months:
            message = _("a period cannot cover more months than a column does, which is {count}")
            raise ValueError(message.format(count=f"{self.step_months:g}"))
        if self.start and self.start.year > _LAST_YEAR:
            raise ValueError(_("must be a date such as 2024-12-31"))

    def _check_cells(self) -> None:
        known = ~np.isnan(self.rows.array)
        if len(known) < 2:
            raise ValueError(_("a single row shows no development: a triangle needs at least two origins"))
        if known.shape[1] < 2:
            raise ValueError(_("a single column shows no development: a triangle needs at least two"))
        for row, column in np.argwhere(self.rows.shape.inside(*known.shape) != known)[:1].tolist():
            message = (
                _("row {row}, column {column} lies beyond the latest diagonal")
                if known[row, column]
                else _("row {row}, column {column} is empty, which leaves a hole in the triangle")
            )
            raise ValueError(message.format(row=row + 1, column=column + 1))
        for row in np.flatnonzero(~known.any(axis=1))[:1].tolist():
            raise ValueError(_("row {row} is empty").format(row=row + 1))

    @property
    def latest_total(self) -> float:
        return float(sum(row[~np.isnan(row)][-1] for row in self.rows.array))

    @property
    def origin_months(self) -> int:
        return MONTHS_IN[self.period]

    @property
    def step_months(self) -> float:
        return self.origin_months / self.rows.shape.steps

    @property
    def last_share(self) -> float:
        """Of a development period, that the latest diagonal covers."""
        return (self.last_months or self.step_months) / self.step_months

    @property
    def origins(self) -> list[str]:
        months, places = self.origin_months, range(len(self.rows))
        if self.start is None:
            return list(self.labels) or [str(place + 1) for place in places]
        return [period_name(month_of(self.start) + months * place, months) for place in places]

    @property
    def ages(self) -> list[float]:
        """Of the columns, in months from the start of an origin period."""
        step = self.step_months
        return [(self.first_months or step) + step * column for column in range(self.rows.array.shape[1])]

    @property
    def months_covered(self) -> float:
        """From the start of the oldest origin to the valuation date."""
        return self.ages[0] + self.step_months * (self.rows.shape.last - 1 + self.last_share)
