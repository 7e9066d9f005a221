"""Data that the user loaded, embedded in the project together with where it came from."""

import datetime
from typing import Annotated, Any, Self

import numpy as np

from core.base.columns import Dates, Numbers
from core.base.i18n import N_, _
from core.data.choices import Choices
from core.data.series.reading import SKIP_REASONS, Precision, Reading, Shape
from core.experience.expected_files import ExpectedFile
from core.experience.history import History, Stretch
from core.parameters.declaration import Parameter, Section, Unit

_SKIPPED_ROWS_KEPT = 500
_FURTHER_COLUMNS = ("counts", "lower", "upper", "exposure", "limits", "year_numbers")

THRESHOLD = Parameter(
    N_("Reporting threshold"),
    N_("Claims below it never reach the file, as with a deductible. The laws are fitted on that condition."),
    unit=Unit.MONEY,
    at_least=0,
    when_empty=N_("none"),
)
TAIL_START = Parameter(
    N_("Pareto tail starts at"),
    N_("Choose an amount beyond which the mean excess chart is close to a straight line."),
    unit=Unit.MONEY,
    at_least=1e-30,
    when_empty=N_("from the data"),
    rare=True,
)


class Skipped(Section):
    row: int
    reason: str
    text: str = ""


class Origin(Section):
    """Where a register's rows came from, and how they were read."""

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
    shape: Shape = "claims"
    summed_rows: int | None = None
    """The file's rows, where those of one claim, event or day were summed."""
    added_columns: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash(self.file)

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
            shape=reading.shape,
            summed_rows=None if reading.rows_in is None else reading.rows,
            added_columns=reading.added_columns,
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
            at_most=1e7,
        ),
    ] = 1.0
    """The period's length where there are no dates."""
    counts: Numbers | None = None
    """Where the values are totals, the claims in each. Like the five below, it has an item for each value."""
    lower: Numbers | None = None
    upper: Numbers | None = None
    """The bounds of a size band; an upper one of zero is none."""
    exposure: Numbers | None = None
    limits: Numbers | None = None
    """Policy limits; zero is none."""
    year_numbers: Numbers | None = None
    """In a table of simulated years, from 1 to `years`."""
    amounts_known: bool = True
    """False for size bands that give only counts."""
    gaps: tuple[Stretch, ...] = ()
    """Those that were found without rows when the file was read."""
    history: History = History()
    index: Series | None = None
    """Of prices."""
    exposure_file: Series | None = None
    threshold: Annotated[float | None, THRESHOLD] = None
    tail_start: Annotated[float | None, TAIL_START] = None
    """Both take the place of the Data page's own settings, which cannot suit several lines."""

    @classmethod
    def from_reading(cls, reading: Reading) -> Self:
        content = dict(Series.from_reading(reading))
        for name in _FURTHER_COLUMNS:
            column = getattr(reading, name)
            content[name] = None if column is None else Numbers(np.nan_to_num(column, posinf=0.0))
        gaps = tuple(Stretch(start=start, end=end) for start, end in reading.gaps)
        return cls(**content, years=reading.years or 1.0, amounts_known=reading.amounts_known, gaps=gaps)

    @property
    def simulated(self) -> bool:
        return self.year_numbers is not None

    def as_read(self) -> Self:
        """Without any adjustment."""
        return self.model_copy(update={"history": History(), "index": None, "exposure_file": None})

    def check(self) -> None:
        super().check()
        if self.start and self.end and self.end < self.start:
            raise ValueError(_("the period must not end before it starts"))
        for name in _FURTHER_COLUMNS:
            if (column := getattr(self, name)) is not None and len(column) != len(self.values):
                raise ValueError(_("“{key}” must have one item for each value").format(key=name))
        if (self.lower is None) != (self.upper is None) or (self.lower is not None and self.counts is None):
            raise ValueError(_("size bands must have both bounds and a count"))
        if any(series and series.dates is None for series in (self.index, self.exposure_file)):
            raise ValueError(_("a price index and an exposure file must have dates"))
        if self.index and self.index.values.array.min() <= 0:
            raise ValueError(_("a price index must be positive: give its levels, not their changes"))


class Data(Section):
    """The files behind a line."""

    claims: Register | None = None
    premiums: Register | None = None
    company_premiums: Register | None = None
    """A file that names no lines, whose total was shared among them. The first line keeps it for all."""
    awaited: tuple[ExpectedFile, ...] = ()
    """The files that a template asks for."""
