"""What reading one column of values, with its dates, gives."""

from dataclasses import dataclass, field
from typing import Literal

from core.base.arrays import Days, Floats
from core.base.i18n import N_

Kind = Literal["claims", "premiums", "prices", "economy"]
Precision = Literal["day", "month", "year"]

# Project files store these keys, so a key is never renamed or removed.
SKIP_REASONS = {
    "title": N_("Title or note, not data"),
    "blank": N_("Blank row"),
    "header": N_("Repeated header"),
    "total": N_("Total row"),
    "no_value": N_("No value"),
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
class Reading:
    """The usable rows, oldest first, with zeros, negatives and duplicates kept."""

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
