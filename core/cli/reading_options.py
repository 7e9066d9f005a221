"""The options that say how a data file is read, shared by `inspect` and `new`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import (
    AMOUNTS,
    DATE_ORDERS,
    DECIMAL_MARKS,
    ENCODINGS,
    FOR_CLAIMS,
    NO_COLUMN,
    SEPARATORS,
    SHAPES,
    Choices,
    Filter,
    IsTriangle,
    Mendable,
    OpenChoice,
)
from core.data.series.reader import AUTOMATIC, Understanding, understand
from core.data.series.reading import Kind, Reading
from core.data.source import Source

_MOST_OPTIONS_NAMED = 12
_OPTIONS: dict[str, dict[str, Any]] = {
    "value_column": {"metavar": "NAME", "help": "the column of values, by name or by number from 1"},
    "date_column": {"metavar": "NAME", "help": "the column of dates, or none"},
    "date_order": {"choices": DATE_ORDERS, "help": "the order of day, month and year"},
    "decimal": {"choices": DECIMAL_MARKS, "help": "the decimal mark"},
    "sheet": {"metavar": "NAME", "help": "a sheet of the workbook, or * to join them"},
    "range": {"metavar": "B13:G18", "help": "the cells to read; one cell stands for the table around it"},
    "header_row": {"metavar": "N", "type": int, "help": "the header's row, from 1; 0 if there is none"},
    "encoding": {"metavar": "NAME", "help": f"{', '.join(ENCODINGS)} or another"},
    "separator": {"choices": SEPARATORS, "help": "what parts the columns"},
    "filter": {"metavar": "COLUMN=VALUE", "action": "append", "help": "keep only such rows; may be repeated"},
    "scale": {"metavar": "FACTOR", "help": "multiply the values, such as by 1000 for a file in thousands"},
    "drop_duplicates": {"action": "store_true", "help": "leave out rows that repeat an earlier row in every column"},
    "add_column": {"metavar": "NAME", "action": "append", "help": "add this column to the values; may be repeated"},
    "subtract_column": {
        "metavar": "NAME",
        "action": "append",
        "help": "take this column from the values; may be repeated",
    },
    "line_column": {"metavar": "NAME", "help": "the column that names each row's line of business"},
    "shape": {"choices": SHAPES, "help": "what a row of a claims file is"},
    "group_by": {"metavar": "NAME|day|none", "help": "sum the rows of one claim number, event or day into one claim"},
    "type_column": {"metavar": "NAME", "help": "the column that marks some payments as recoveries, or none"},
    "count_column": {"metavar": "NAME", "help": "for totals, the column of the numbers of claims"},
    "amounts": {"choices": AMOUNTS, "help": "for totals, what the column of values holds"},
    "band_column": {"metavar": "NAME", "help": "for totals, the column of size bands, or none"},
    "exposure_column": {"metavar": "NAME", "help": "the column of policy years or the like, or none"},
    "limit_column": {"metavar": "NAME", "help": "the column of policy limits, or none"},
    "year_column": {"metavar": "NAME", "help": "the column that numbers simulated years, or none"},
    "simulated_years": {"metavar": "N", "type": int, "help": "how many years were simulated"},
}
# An option that may be repeated fills a field whose name is its plural.
_PLURALS = {"filters": "filter", "add_columns": "add_column", "subtract_columns": "subtract_column"}


def add_reading_options(parser: argparse.ArgumentParser, title: str, prefix: str = "", alias: str = "") -> None:
    group = parser.add_argument_group(title)
    for name, declaration in _OPTIONS.items():
        # Only the claims file, which is the one without a prefix, has rows of several shapes.
        if not (prefix and name in FOR_CLAIMS):
            flags = (flag_of(start, name) for start in dict.fromkeys((prefix, alias or prefix)))
            group.add_argument(*flags, **declaration)


def given_options(arguments: argparse.Namespace, prefix: str) -> list[str]:
    return [flag_of(prefix, name) for name in _OPTIONS if _given(arguments, prefix, name)]


def read_file(
    path: Path, kind: Kind, arguments: argparse.Namespace, prefix: str = "", start: Choices = AUTOMATIC
) -> tuple[Reading, Understanding]:
    """The options overrule `start`. An open choice becomes a refusal that names the option which settles it."""
    found = understand(Source(path), kind, replace(start, **given_choices(arguments, prefix)))
    if found.reading:
        return found.reading, found
    raise refusal(path, found.obstacle, prefix)


def declaration_of(name: str) -> dict[str, Any]:
    return _OPTIONS[name]


def given_choices(arguments: argparse.Namespace, prefix: str) -> dict[str, Any]:
    given = {name: getattr(arguments, prefix + name) for name in _OPTIONS if _given(arguments, prefix, name)}
    for plural, name in _PLURALS.items():
        if words := given.pop(name, None):
            columns = tuple(word for word in words if word != NO_COLUMN)
            given[plural] = _filters(words, flag_of(prefix, name)) if name == "filter" else columns
    if "range" in given:
        given["range_follows"] = False
    if "scale" in given:
        given["scale"] = formatting.parse_number(given["scale"])
    return given


def refusal(path: Path, obstacle: UserError | None, prefix: str) -> UserError:
    message = " ".join([str(obstacle), *_advice(obstacle, prefix)])
    return UserError(message if path.name in message else f"{path.name}: {message}")


def option(choice: str, value: object, prefix: str = "") -> str:
    """A choice as it is typed."""
    flag = flag_of(prefix, _PLURALS.get(choice, choice))
    return " ".join(f"{flag} {_quoted(str(each))}" for each in (value if isinstance(value, tuple) else (value,)))


def _advice(obstacle: UserError | None, prefix: str) -> list[str]:
    if isinstance(obstacle, OpenChoice):
        told = obstacle.outcomes
        values = [_quoted(each) + (f" ({told[each]})" if each in told else "") for each in obstacle.options]
        listed = ", ".join(values[:_MOST_OPTIONS_NAMED]) + ("…" if len(values) > _MOST_OPTIONS_NAMED else "")
        flag = flag_of(prefix, _PLURALS.get(obstacle.choice, obstacle.choice))
        return [_("Give {option} with one of: {values}.").format(option=flag, values=listed)]
    if isinstance(obstacle, Mendable):
        options = ", ".join(option(choice, value, prefix) for choice, value in obstacle.choices.items())
        return [_("The options are {options}.").format(options=options)]
    if isinstance(obstacle, IsTriangle):
        return [_("Give it to “new” with --triangle, or to “inspect” with --kind triangle.")]
    return []


def _quoted(word: str) -> str:
    return word if word.isalnum() else f'"{word}"'


def _given(arguments: argparse.Namespace, prefix: str, name: str) -> bool:
    value = getattr(arguments, prefix + name, None)
    return value is not None and value is not False


def flag_of(prefix: str, name: str) -> str:
    return "--" + (prefix + name).replace("_", "-")


def _filters(words: list[str], flag: str) -> tuple[Filter, ...]:
    """Values for the same column are alternatives; different columns must all match."""
    values: dict[str, list[str]] = {}
    for word in words:
        column, equals, value = word.partition("=")
        if not equals:
            raise UserError(_("{option} takes COLUMN=VALUE, not “{text}”.").format(option=flag, text=word))
        values.setdefault(column, []).append(value)
    return tuple(Filter(column, tuple(kept)) for column, kept in values.items())
