"""How a file is to be read, and the question that is raised where the file alone cannot say."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.base.errors import UserError
from core.base.i18n import N_

ALL_SHEETS = "*"
NO_DATES = "none"

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1251": N_("Cyrillic, Windows (1251)"),
    "cp866": N_("Cyrillic, DOS (866)"),
    "koi8-r": N_("Cyrillic, KOI8-R"),
    "cp1252": N_("Western European (1252)"),
}
SEPARATORS = {
    "tab": N_("Tab"),
    "semicolon": N_("Semicolon"),
    "bar": N_("Vertical bar"),
    "comma": N_("Comma"),
    "none": N_("None: one column"),
    "aligned": N_("Two or more spaces"),
    "space": N_("Space"),
}
DECIMAL_MARKS = {"point": N_("Point: 1,234.56"), "comma": N_("Comma: 1.234,56")}
DATE_ORDERS = {
    "dmy": N_("Day, month, year"),
    "mdy": N_("Month, day, year"),
    "ymd": N_("Year, month, day"),
    "my": N_("Month, year"),
    "ym": N_("Year, month"),
}


@dataclass(frozen=True)
class Filter:
    """Keeps the rows whose cell in `column` is one of `values`."""

    column: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Choices:
    """None leaves a choice to the reader. A column is given by its name or by its number, counted from 1."""

    sheet: str | None = None
    """`ALL_SHEETS` joins the sheets that hold data."""
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = None
    """Counted from 1; 0 means that there is no header."""
    value_column: str | None = None
    date_column: str | None = None
    """`NO_DATES` reads the values alone."""
    decimal: str | None = None
    date_order: str | None = None
    filters: tuple[Filter, ...] = ()
    scale: float = 1.0
    drop_duplicates: bool = False
    value_hint: str = ""
    """Words that the header of the wanted column is likely to hold."""


class OpenChoice(UserError):
    """The reading cannot go on until the user sets the field `choice` of `Choices`."""

    def __init__(self, message: str, choice: str, options: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice = choice
        self.options = dict(options)
        """Labels by value."""
