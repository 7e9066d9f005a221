"""What reading one column of values, with its dates, gives."""

import datetime
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import Days, Floats
from core.base.i18n import N_
from core.data.choices import Choices

Kind = Literal["claims", "premiums", "prices", "economy", "index", "exposure"]
Precision = Literal["day", "month", "year"]
Shape = Literal["claims", "payments", "totals"]
Labels = NDArray[np.object_]

REGISTERS = ("claims", "premiums")
BY_ENTRY = (
    "values",
    "dates",
    "counts",
    "lower",
    "upper",
    "exposure",
    "limits",
    "year_numbers",
    "labels",
    "rows_in",
    "repeats",
)
"""The fields of a `Reading` that hold one item for each entry."""

# Project files store these keys, so a key is never renamed or removed.
SKIP_REASONS = {
    "title": N_("Title or note, not data"),
    "blank": N_("Blank row"),
    "header": N_("Repeated header"),
    "total": N_("Total row"),
    "other_table": N_("Row of another table"),
    "no_value": N_("No value"),
    "error": N_("Error cell"),
    "formula": N_("Formula that was never calculated"),
    "merged": N_("Merged with the row above"),
    "superseded": N_("A later row restates the claim"),
    "restated": N_("A later row restates the premium"),
    "no_count": N_("No number of claims"),
    "bad_value": N_("The value is not a number"),
    "no_date": N_("No date"),
    "bad_date": N_("The date cannot be read"),
    "extra_cells": N_("More cells than the header has"),
    "duplicate": N_("Repeats an earlier row"),
    "filtered": N_("Left out by the filter"),
}


@dataclass(frozen=True, slots=True)
class SkippedRow:
    row: int
    """Counted from 1, as a spreadsheet shows it."""
    reason: str
    """A key of `SKIP_REASONS`."""
    text: str


@dataclass(frozen=True)
class LineColumn:
    """A column of a few distinct texts, by which the file could be split into lines of business."""

    name: str
    labels: tuple[str, ...]
    """The commonest first."""
    likely: bool
    """Its header or its texts speak of lines of business. A column of regions or statuses is only possible."""


@dataclass(frozen=True)
class Reading:
    """The usable entries, oldest first, with zeros, negatives and duplicates kept.

    An entry is a row of the file, or the sum of the rows of one claim, event or day.
    """

    source: str
    """The file's name, without its folder."""
    values: Floats
    dates: Days | None
    """`datetime64[D]`. A month or a year stands as its first day, unless the file wrote its last."""
    precision: Precision
    value_column: str
    date_column: str | None = None
    sheet: str | None = None
    filter: str = ""
    """The filter in words, such as "line = KASKO"."""
    scale: float = 1.0
    """The factor by which `values` were already multiplied."""
    skipped: tuple[SkippedRow, ...] = ()
    skipped_counts: dict[str, int] = field(default_factory=dict)
    """By reason. It also counts rows that `skipped` does not list, such as the filtered ones."""
    duplicates: int = 0
    """Rows that repeat an earlier row in every column."""
    notes: tuple[str, ...] = ()
    """What the reader decided on less than proof, in sentences."""
    warnings: tuple[str, ...] = ()
    """What the user should check before she relies on the values."""
    shape: Shape = "claims"
    """What a row of the file is. Payments are already summed, so that each entry is one claim."""
    meaning: str = ""
    """For claims, what a row is and what was done with it, in sentences."""
    counts: Floats | None = None
    """For totals, the claims in each entry; its value is their total, even where the file gave their mean."""
    lower: Floats | None = None
    upper: Floats | None = None
    """For size bands, the bounds of one claim. The last band may reach infinity."""
    amounts_known: bool = True
    """False for size bands that give only counts: their values are then made from the middles of the bands."""
    exposure: Floats | None = None
    """Policy years or the like behind each entry of totals, those without claims included. Zero where blank."""
    limits: Floats | None = None
    """The policy limit of each claim, in the unit of `values`; infinity where there is none."""
    year_numbers: Floats | None = None
    years: int | None = None
    """For a table of simulated years, which has no dates: each entry's year from 1, and how many years there are."""
    labels: Labels | None = None
    """Each entry's text in the line column."""
    repeats: Floats | None = None
    """With labels, how many of the duplicates went into each entry, so that each line counts its own."""
    line_columns: tuple[LineColumn, ...] = ()
    """The likeliest first."""
    rows_in: Floats | None = None
    """Where rows were summed, how many went into each entry."""
    columns: dict[str, str] = field(default_factory=dict)
    """The further columns that were used, by the field of `Choices` that chooses each, such as "limit_column"."""
    added_columns: tuple[str, ...] = ()
    subtracted_columns: tuple[str, ...] = ()
    """Those that were added to `value_column`, and those that were taken from it."""
    gaps: tuple[tuple[datetime.date, datetime.date], ...] = ()
    """The first and last day of each stretch that is too long to be without rows by chance."""
    choices: Choices = field(default_factory=Choices)
    """What reads the next file of the same form in the same way."""

    @property
    def rows(self) -> int:
        """Of the file, before any were summed."""
        return len(self.values) if self.rows_in is None else int(self.rows_in.sum())

    @property
    def claims(self) -> float:
        """How many a project would get: those that cost something."""
        positive = self.values > 0
        return float(positive.sum() if self.counts is None else self.counts[positive].sum())
