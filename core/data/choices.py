"""How a file is to be read, and the question that is raised where the file alone cannot say."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from core.base.errors import UserError
from core.base.i18n import N_, _

ALL_SHEETS = ALL_TABLES = "*"
NO_COLUMN = NO_DATES = "none"
BY_DAY = "day"
MOST_FILTER_VALUES = 1000

SHAPES = {
    "claims": N_("One claim"),
    "payments": N_("A payment on a claim"),
    "totals": N_("A total of several claims"),
    "valuations": N_("A claim as it stood on some date"),
}
FOR_CLAIMS = (
    *("shape", "group_by", "type_column", "count_column", "amounts", "band_column", "exposure_column"),
    *("limit_column", "year_column", "simulated_years"),
)
COLUMN_CHOICES = ("group_by", *(name for name in FOR_CLAIMS if name.endswith("_column")), "line_column")
AMOUNTS = {"total": N_("The row's total"), "mean": N_("The mean claim")}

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
    range: str | None = None
    """The cells to read, such as B13:G18. One cell stands for the table around it."""
    range_follows: bool = False
    """The range held one whole table, and follows it where the next file's has grown or moved."""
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
    shape: str | None = None
    """What a row of a claims file is: a key of `SHAPES`."""
    add_columns: tuple[str, ...] | None = None
    """Those that are added to the value column. None adds what is outstanding to what was paid."""
    subtract_columns: tuple[str, ...] | None = None
    """None subtracts recoveries. Neither is done by itself once `value_column` is given."""
    type_column: str | None = None
    """The column that marks some payments as recoveries."""
    group_by: str | None = None
    """The column whose rows are summed into one claim, `BY_DAY` or `NO_COLUMN`."""
    count_column: str | None = None
    amounts: str | None = None
    """What the value of a row of totals is: a key of `AMOUNTS`."""
    band_column: str | None = None
    exposure_column: str | None = None
    limit_column: str | None = None
    year_column: str | None = None
    """Of the numbers of simulated years. Like the three above, it may be `NO_COLUMN`."""
    simulated_years: int | None = None
    line_column: str | None = None
    """None leaves the rows without labels."""

    def check(self) -> None:
        if not math.isfinite(self.scale) or not 1e-12 <= abs(self.scale) <= 1e12:
            raise UserError(_("The multiplier must be a number other than zero, between 10⁻¹² and 10¹² in size."))

    def as_json(self) -> dict[str, Any]:
        """Only what was chosen. `from_json` takes it back."""
        chosen = {each.name: value for each in fields(self) if (value := getattr(self, each.name)) != each.default}
        if self.filters:
            chosen["filters"] = {entry.column: list(entry.values) for entry in self.filters}
        return {name: list(value) if isinstance(value, tuple) else value for name, value in chosen.items()}

    @classmethod
    def from_json(cls, chosen: Mapping[str, Any]) -> Self:
        """Raises `ValueError` for what `as_json` cannot have written."""
        for name, value in chosen.items():
            if not _is_valid(name, value):
                raise ValueError(_("“{key}” is not a valid choice of how to read a file").format(key=name))
        given: dict[str, Any] = {name: tuple(each) if isinstance(each, list) else each for name, each in chosen.items()}
        given["filters"] = tuple(Filter(column, tuple(kept)) for column, kept in given.get("filters", {}).items())
        return cls(**given)


def _is_valid(name: str, value: object) -> bool:
    def texts(items: object) -> bool:
        return isinstance(items, list | tuple) and all(isinstance(item, str) for item in items)

    listed = {"separator": SEPARATORS, "decimal": DECIMAL_MARKS, "date_order": DATE_ORDERS}
    listed |= {"shape": SHAPES, "amounts": AMOUNTS}
    types = {"header_row": (int,), "simulated_years": (int,), "scale": (int, float), "drop_duplicates": (bool,)}
    types |= {"range_follows": (bool,)}
    if name == "filters":
        return isinstance(value, Mapping) and all(map(texts, value.values()))
    if name in ("add_columns", "subtract_columns"):
        return texts(value)
    known = any(each.name == name for each in fields(Choices)) and type(value) in types.get(name, (str,))
    return known and (name not in listed or value in listed[name])


class OpenChoice(UserError):
    """The reading cannot go on until the user sets the field `choice` of `Choices`."""

    def __init__(self, message: str, choice: str, options: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choice = choice
        self.options = dict(options)
        """Labels by value."""
        self.outcomes: dict[str, str] = {}
        """By value, what the reading would then give."""


class IsTriangle(UserError):
    """The refusal of a development triangle that was given as a list of claims."""

    def __init__(self) -> None:
        super().__init__(
            _(
                "This is a development triangle: each figure sums the claims of one origin period at one age. "
                "It is no list of claims, but the Reserves page can read it."
            )
        )


class Mendable(UserError):
    """A refusal that other choices may lift."""

    def __init__(self, message: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.choices = dict(choices)
        """By field of `Choices`, the value to try or a word that stands for it."""


def shape_question(message: str, *shapes: str) -> OpenChoice:
    return OpenChoice(message, "shape", {shape: _(SHAPES[shape]) for shape in shapes})
