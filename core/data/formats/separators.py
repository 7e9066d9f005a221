"""How the lines of a text file split into cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile

from core.data.choices import SEPARATORS
from core.data.structure.vocabulary import is_known
from core.data.values.cells import DATA_LOOKS, Look, look_of

SIGNS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == "none":
        return ([line.strip().strip('"')] for line in lines)
    if separator == "aligned":
        return (re.split(r"[ \t]{2,}|\t", line.strip()) for line in lines)
    if separator == "space":
        lines = (line.strip().replace("\t", " ") for line in lines)
    return csv.reader(lines, delimiter=SIGNS[separator], skipinitialspace=True)


def declared_separator(first_line: str) -> str | None:
    """Excel's "sep=;" line."""
    match = re.match(r'"?sep=(.)', first_line, re.IGNORECASE)
    return next((name for name, sign in SIGNS.items() if match and match[1] == sign), None)


def guess_separator(lines: list[str]) -> str:
    """The one that leaves the most text standing in cells that are numbers or dates."""
    splits = {name: _try_split(lines, name) for name in SEPARATORS}
    scores = {name: _data_length(rows) for name, rows in splits.items() if name == "none" or _splits_most(rows)}
    if "comma" in scores:
        by_spaces = any(_parts_better(splits[name], scores["comma"]) for name in ("aligned", "space"))
        if scores["none"] and _commas_part_columns(splits["comma"]):
            del scores["none"]
        elif by_spaces or scores["none"] >= 0.9 * scores["comma"]:
            del scores["comma"]
    # Spaces also stand inside texts, dates and amounts, so they part columns only where no proper separator does.
    proper = [name for name in scores if name not in ("none", "aligned", "space") and scores[name]]
    best = max(proper or scores, key=lambda name: scores[name])
    return _lined_up_by_hand(lines) or best if best == "tab" else best


def _lined_up_by_hand(lines: list[str]) -> str | None:
    """Tabs and spaces typed for the eye leave rows of unequal lengths, each with a value under every name."""
    body = list(dropwhile(lambda line: "\t" not in line.strip(), filter(str.strip, lines)))
    if not body or any(look_of(word) in DATA_LOOKS for word in body[0].split()[:50]):
        return None
    tabbed = _try_split(body, "tab")
    places = {tuple(place for place, cell in enumerate(row) if cell.strip()) for row in tabbed}
    if len(places) == 1 or len(set(map(len, tabbed))) == 1:
        return None
    for name in ("aligned", "space"):
        rows = _try_split(body, name)
        if len(set(map(len, rows))) == 1 and _data_length(rows) >= _data_length(tabbed):
            return name
    return None


def _try_split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return [row for row in split(lines, separator) if any(row)]
    except csv.Error:
        return []


def _splits_most(rows: list[list[str]]) -> bool:
    with_digits = [row for row in rows if any(look_of(cell) in DATA_LOOKS for cell in row[:50])]
    return 2 * sum(len(row) > 1 for row in with_digits) > len(with_digits) > 0


def _parts_better(rows: list[list[str]], comma_score: int) -> bool:
    """Where spaces part the columns, the comma is a decimal one and cuts off only the cents."""
    widths = {len(row) for row in rows if any(look_of(cell) in DATA_LOOKS for cell in row[:50])}
    return len(widths) == 1 and _data_length(rows) > 2 * comma_score


def _data_length(rows: list[list[str]]) -> int:
    return sum(len(cell.strip()) for row in rows for cell in row[:50] if look_of(cell) in DATA_LOOKS)


def _commas_part_columns(rows: list[list[str]]) -> bool:
    """Is 2003,144 a year and an amount, rather than one amount with a decimal comma?"""
    data = [row for row in rows if look_of(row[-1]) is not Look.TEXT]
    header = rows[rows.index(data[0]) - 1] if data and rows[0] != data[0] else []
    if len(header) > 1 and (is_known(header[-1]) or not is_known(header[0]) or len(header) > 2):
        return True
    return len(header) != 1 and all(re.fullmatch(r"(19|20)\d\d", row[0]) for row in data)
