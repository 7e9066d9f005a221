"""Tells a development triangle, long or wide, from a list of claims."""

import re
from itertools import groupby, pairwise

import numpy as np

from core.base.arrays import Integers
from core.data import claim_words as words
from core.data import keys
from core.data.cells import Look, look_of
from core.data.roles import Column, holds_dates
from core.data.table import shown
from core.data.understanding import Sheet
from core.data.vocabulary import is_known, plain

_ROWS_STUDIED = 400
_MOST_PERIODS = 250
_MOST_CELLS = 300_000
_MOST_SUMMARY_COLUMNS = 3
# So many steps down do not happen by chance, whatever the columns are called.
_CONVINCING_STEPS = 4
_PERIOD = re.compile(r"\D{0,20}\d{1,4}(?:\D{1,3}\d{1,4}){0,2}\D{0,12}")
_ZERO = re.compile(r"0(?:[.,]0+)?")


def is_triangle(sheet: Sheet) -> bool:
    numbered = any(words.CLAIM_NUMBER.fullmatch(column.header) for column in sheet.columns)
    return not numbered and (_is_wide(sheet) or _is_long(sheet))


def _is_wide(sheet: Sheet) -> bool:
    """Each row is an origin, and the later it is, the fewer cells it has."""
    table = sheet.table
    lines = [
        [shown(cell) for cell in table.row(index)[:_MOST_PERIODS]] for index in range(min(len(table), _ROWS_STUDIED))
    ]
    lines = [line for line in lines if any(line)]
    for place, line in enumerate(lines[:30]):
        labelled = _period_labels(line)
        if len(labelled) >= 3 or (len(labelled) == 2 and _names_origin(line)):
            body = _body(lines[place + 1 :], labelled)
            if _descends([row[labelled[0] : labelled[-1] + 1] for row in body], 2):
                return True
            # A triangle that has run off is a full square, and only its headers give it away.
            if len(labelled) >= 3 and _names_origin(line) and _one_row_each(body, labelled[0]):
                return True
    body = _body(lines[sheet.layout.first_row and 1 :], range(table.width))
    widths = range(table.width, max(table.width - _MOST_SUMMARY_COLUMNS - 1, 0), -1)
    return len(table) <= _ROWS_STUDIED and any(
        _descends([row[:end] for row in body], _CONVINCING_STEPS) for end in widths
    )


def _is_long(sheet: Sheet) -> bool:
    """Each row is one origin at one age, and each such pair occurs once, or once for each line or company."""
    if len(sheet.table) > _MOST_CELLS:
        return False
    periods = [column for column in sheet.columns if _holds_periods(column)]
    narrow = len(sheet.columns) <= 6
    origins = [column for column in periods if narrow or column.says(words.ORIGIN) or holds_dates(column)]
    ages = [column for column in periods if narrow or column.says(words.DEVELOPMENT) or holds_dates(column)]
    coded = {column.index: keys.labels_of(sheet.table, column.index, sheet.task) for column in (*origins, *ages)}
    for origin in origins:
        for age in ages:
            used = sheet.used
            for labels, codes in (coded[origin.index], coded[age.index]):
                used &= np.array([bool(_PERIOD.fullmatch(label)) for label in labels])[codes]
            if age is origin or used.sum() < 3:
                continue
            rows, columns = coded[origin.index][1][used], coded[age.index][1][used]
            pairs = keys.paired(rows, columns)
            first = np.unique(pairs, return_index=True)[1]
            lengths = sorted(filter(None, np.bincount(rows[first]).tolist()), reverse=True)
            named = age.says(words.DEVELOPMENT) and not origin.says(words.DEVELOPMENT)
            named = named and (origin.says(words.ORIGIN) or origin.names_date)
            # All origins share their ages, or their calendar periods.
            nested = keys.distinct(columns) <= (lengths[0] + len(lengths) if named else lengths[0])
            shaped = (len(lengths) > 1 and len(first) >= 1.5 * len(lengths)) if named else _is_staircase(lengths, 2)
            if nested and shaped and _once_each(sheet, pairs, used, (origin, age)):
                return True
    return False


def _holds_periods(column: Column) -> bool:
    if not 1 < len(set(column.cells)) <= _MOST_PERIODS or (column.names_value("claims") and not column.names_date):
        return column.says(words.DEVELOPMENT) and column.mostly(_PERIOD)
    return sum(bool(_PERIOD.fullmatch(cell)) for cell in column.cells) >= 0.7 * len(column.cells)


def _once_each(sheet: Sheet, pairs: Integers, used: np.ndarray, axes: tuple[Column, Column]) -> bool:
    """Claims fall into the same pairs, but a random number of them into each."""
    sizes = np.bincount(pairs)
    if np.bincount(sizes).max() >= 0.9 * len(sizes):
        return True
    for column in sheet.columns[:12]:
        if column not in axes and 3 * len(set(column.cells)) <= len(column.cells):
            labels = sheet.keys(column)[used]
            if keys.distinct(keys.paired(pairs, labels)) == len(pairs) >= 0.5 * len(sizes) * keys.distinct(labels):
                return True
    return False


def _period_labels(line: list[str]) -> list[int]:
    """The longest run of headers such as 12, 24, 36 or "Dev 1", "Dev 2"."""
    runs = []
    for form, cells in groupby(enumerate(line), lambda item: re.sub(r"\d+", "9", item[1])):
        run = [(place, cell) for place, cell in cells if "9" in form and _PERIOD.fullmatch(cell)]
        numbers = [[int(part) for part in re.findall(r"\d+", cell)] for _place, cell in run]
        steps = {after[0] - before[0] for before, after in pairwise(numbers)}
        if (len(steps) == 1 and 0 < min(steps) <= 12) or (
            form.count("9") > 1 and look_of(line[run[0][0]]) is not Look.NUMBER if run else False
        ):
            runs.append([place for place, _cell in run])
    return max(runs, key=len, default=[])


def _names_origin(line: list[str]) -> bool:
    corner = plain(next(cell for cell in line if cell))
    return bool(words.ORIGIN.search(corner) or words.DEVELOPMENT.search(corner)) and not words.CLAIM_NUMBER.fullmatch(
        corner
    )


def _one_row_each(body: list[list[str]], start: int) -> bool:
    corners = [tuple(row[:start]) for row in body]
    return 1 < len(corners) == len(set(corners)) <= _MOST_PERIODS and all(
        any(map(_PERIOD.fullmatch, corner)) for corner in corners
    )


def _body(lines: list[list[str]], places: range | list[int]) -> list[list[str]]:
    """The rows of numbers under a header, down to a total, a note or the next table."""
    body: list[list[str]] = []
    for line in lines:
        numeric = any(look_of(line[place]) is Look.NUMBER for place in places if place < len(line))
        corner = next(cell for cell in line if cell)
        captioned = not any(map(str.isdigit, corner)) and (is_known(corner) or words.TOTAL.search(plain(corner)))
        if numeric and not captioned:
            body.append(line)
        elif body:
            break
    return body


def _descends(body: list[list[str]], steps: int) -> bool:
    """The future may be left blank or filled with zeros, and lies on the left where columns are calendar periods."""
    for zeros in (True, False):
        filled = [
            [look_of(cell) is Look.NUMBER and (zeros or not _ZERO.fullmatch(cell)) for cell in row] for row in body
        ]
        for side in (filled, [row[::-1] for row in filled]):
            lengths = [max((place + 1 for place, cell in enumerate(row) if cell), default=0) for row in side]
            # Several lines may stand one under another, each with its own triangle.
            cut = next((place for place, (a, b) in enumerate(pairwise(lengths), 1) if b > a), len(lengths))
            whole = cut == len(lengths) or lengths[:cut] == lengths[cut : 2 * cut] or cut > _CONVINCING_STEPS
            if (whole and _is_staircase(lengths[:cut], steps)) or _is_staircase(lengths[::-1], steps):
                return True
    return False


def _is_staircase(lengths: list[int], steps: int) -> bool:
    """The oldest origins may be complete; from there on, each is shorter than the one before."""
    drops = [before - after for before, after in pairwise(lengths)]
    falling = drops[next((place for place, drop in enumerate(drops) if drop), len(drops)) :]
    return len(falling) >= steps and min(falling) > 0 and len(drops) <= 10 * len(falling)
