"""A table of real values, with how to write them."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum

from core.presentation.change import Change
from core.presentation.styles import Style, titled, written

Cell = str | float | int | datetime.date | None


@dataclass(frozen=True)
class Column:
    """A table's column: its heading, and how its cells are written."""

    label: str
    style: Style = Style.TEXT
    unit: str = ""
    decimals: int | None = None
    """As shown (so of the percent, for a share). None picks what suits each value."""

    @property
    def title(self) -> str:
        return titled(self.label, self.unit)


class Mark(Enum):
    """How a marked cell is written. The window also colours it."""

    ESTIMATE = "{}"
    UNUSUAL = "*\u00a0{}"
    LEFT_OUT = "[{}]"


@dataclass(frozen=True)
class Quantity:
    """A cell with a style of its own, for a column whose rows differ in kind."""

    value: float
    style: Style
    decimals: int | None = None
    mark: Mark | None = None


@dataclass(frozen=True)
class Table:
    """A table as data, with numbers kept as numbers."""

    key: str
    """Stable and in ASCII: it keeps the user's tab across results and names exported files."""
    tab: str
    """One or two words."""
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell | Quantity]]
    note: str = ""
    changes: Sequence[Change | None] = ()
    """One per row, if any: the window gives the row a button."""
    highlighted: int | None = None
    in_report: bool = True
    """False leaves it out of the Word and PDF reports; the workbook has everything."""
    group: str = ""
    """Views of one group share a tab of this name, in which a switch offers each by its `tab`."""
    appendix: bool = False
    """A diagnostic, which a report puts in its appendix."""
    on_click: Callable[[int, int], Change | None] | None = None
    """The edit that a click on the cell in this row and column makes at once."""

    def mark(self, row: int, column: int) -> Mark | None:
        value = self.rows[row][column]
        return value.mark if isinstance(value, Quantity) else None

    def cell(self, row: int, column: int) -> tuple[Cell, Style, int | None]:
        value = self.rows[row][column]
        if isinstance(value, Quantity):
            return value.value, value.style, value.decimals
        return value, self.columns[column].style, self.columns[column].decimals

    def text(self, row: int, column: int) -> str:
        text, mark = written(*self.cell(row, column)), self.mark(row, column)
        return mark.value.format(text) if mark else text
