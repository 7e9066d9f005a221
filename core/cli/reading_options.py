"""The options that say how a data file is read, shared by `inspect` and `new`."""

import argparse
from pathlib import Path
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, SEPARATORS, Choices, Filter, OpenChoice
from core.data.reader import Understanding, understand
from core.data.reading import Kind, Reading
from core.data.source import Source

_MOST_OPTIONS_NAMED = 12
_OPTIONS: dict[str, dict[str, Any]] = {
    "value_column": {"metavar": "NAME", "help": "the column of values, by name or by number from 1"},
    "date_column": {"metavar": "NAME", "help": "the column of dates, or none"},
    "date_order": {"choices": DATE_ORDERS, "help": "the order of day, month and year"},
    "decimal": {"choices": DECIMAL_MARKS, "help": "the decimal mark"},
    "sheet": {"metavar": "NAME", "help": "a sheet of the workbook, or * to join them"},
    "header_row": {"metavar": "N", "type": int, "help": "the header's row, from 1; 0 if there is none"},
    "encoding": {"metavar": "NAME", "help": f"{', '.join(ENCODINGS)} or another"},
    "separator": {"choices": SEPARATORS, "help": "what parts the columns"},
    "filter": {"metavar": "COLUMN=VALUE", "action": "append", "help": "keep only such rows; may be repeated"},
    "scale": {"metavar": "FACTOR", "help": "multiply the values, such as by 1000 for a file in thousands"},
    "drop_duplicates": {"action": "store_true", "help": "leave out rows that repeat an earlier row in every column"},
}


def add_reading_options(parser: argparse.ArgumentParser, title: str, prefix: str = "", alias: str = "") -> None:
    group = parser.add_argument_group(title)
    for name, declaration in _OPTIONS.items():
        group.add_argument(*(_flag(start, name) for start in dict.fromkeys((prefix, alias or prefix))), **declaration)


def given_options(arguments: argparse.Namespace, prefix: str) -> list[str]:
    return [_flag(prefix, name) for name in _OPTIONS if _given(arguments, prefix, name)]


def read_file(path: Path, kind: Kind, arguments: argparse.Namespace, prefix: str = "") -> tuple[Reading, Understanding]:
    """An open choice becomes a refusal that names the option which settles it."""
    given = {name: getattr(arguments, prefix + name) for name in _OPTIONS if _given(arguments, prefix, name)}
    given["filters"] = _filters(given.pop("filter", []), _flag(prefix, "filter"))
    if "scale" in given:
        given["scale"] = formatting.parse_number(given["scale"])
    found = understand(Source(path), kind, Choices(**given))
    if found.reading:
        return found.reading, found
    message = str(found.obstacle)
    if isinstance(found.obstacle, OpenChoice):
        values = [f'"{value}"' if not value.isalnum() else value for value in found.obstacle.options]
        listed = ", ".join(values[:_MOST_OPTIONS_NAMED]) + ("…" if len(values) > _MOST_OPTIONS_NAMED else "")
        flag = _flag(prefix, "filter" if found.obstacle.choice == "filters" else found.obstacle.choice)
        message += " " + _("Give {option} with one of: {values}.").format(option=flag, values=listed)
    raise UserError(message if path.name in message else f"{path.name}: {message}")


def _given(arguments: argparse.Namespace, prefix: str, name: str) -> bool:
    value = getattr(arguments, prefix + name)
    return value is not None and value is not False


def _flag(prefix: str, name: str) -> str:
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
