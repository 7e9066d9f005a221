"""Data that the user loaded, embedded in the project together with where it came from."""

import datetime
from typing import Annotated, Any, Self

from core.base.columns import Dates, Numbers
from core.base.i18n import N_, _
from core.data.choices import Choices
from core.data.reading import SKIP_REASONS, Precision, Reading
from core.project.parameters import Parameter, Section

_SKIPPED_ROWS_KEPT = 500


class Skipped(Section):
    row: int
    reason: str
    text: str = ""


class Origin(Section):
    file: str = ""
    sheet: str | None = None
    value_column: str = ""
    date_column: str | None = None
    filter: str = ""
    scale: float = 1.0
    duplicates: int = 0
    skipped_counts: dict[str, int] = {}  # noqa: RUF012 - pydantic copies defaults
    skipped: tuple[Skipped, ...] = ()
    """The first few hundred; `skipped_counts` counts them all."""
    choices: dict[str, Any] = {}  # noqa: RUF012
    """`Choices.as_json`: what reads the next file of the same form in the same way."""

    def check(self) -> None:
        Choices.from_json(self.choices)
        for reason in {*self.skipped_counts, *(row.reason for row in self.skipped)} - set(SKIP_REASONS):
            raise ValueError(_("“{reason}” is not a known reason to skip a row").format(reason=reason))


class Series(Section):
    """One column of values with its dates. Reports list every series in the project, wherever it stands."""

    values: Numbers
    dates: Dates | None = None
    precision: Precision = "day"
    origin: Origin = Origin()

    def check(self) -> None:
        if len(self.values) == 0:
            raise ValueError(_("must hold at least one value"))
        if self.dates is not None and len(self.dates) != len(self.values):
            raise ValueError(_("must have one date for each value"))

    @classmethod
    def from_reading(cls, reading: Reading) -> Self:
        # Blank rows are counted, but listing them would crowd out the rows that someone should look at.
        listed = [row for row in reading.skipped if row.reason != "blank"][:_SKIPPED_ROWS_KEPT]
        origin = Origin(
            file=reading.source,
            sheet=reading.sheet,
            value_column=reading.value_column,
            date_column=reading.date_column,
            filter=reading.filter,
            scale=reading.scale,
            duplicates=reading.duplicates,
            choices=reading.choices.as_json(),
            skipped_counts=reading.skipped_counts,
            skipped=tuple(Skipped(row=row.row, reason=row.reason, text=row.text) for row in listed),
        )
        dates = None if reading.dates is None else Dates(reading.dates)
        return cls(values=Numbers(reading.values), dates=dates, precision=reading.precision, origin=origin)


class Register(Series):
    """Claims or premiums, with the period over which they were observed."""

    start: datetime.date | None = None
    end: datetime.date | None = None
    """Both days are inside the period. None means as the dates suggest."""
    years: Annotated[
        float,
        Parameter(
            N_("Observation period"),
            N_("The file has no dates, so say how long a time it covers."),
            unit_text=N_("years"),
            at_least=1e-3,
            at_most=1000,
        ),
    ] = 1.0
    """The period's length where there are no dates."""

    def check(self) -> None:
        super().check()
        if self.start and self.end and self.end < self.start:
            raise ValueError(_("the period must not end before it starts"))


class Data(Section):
    claims: Register | None = None
    premiums: Register | None = None
