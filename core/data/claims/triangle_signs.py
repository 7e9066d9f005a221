"""Tells a development triangle, long or wide, from a list of claims."""

import re
from itertools import groupby, pairwise, product

import numpy as np

from core.base.arrays import Integers
from core.data.claims import claim_words as words
from core.data.series.sheet import Sheet
from core.data.structure.roles import Column, holds_dates
from core.data.structure.vocabulary import is_known, plain
from core.data.table import Mask, shown
from core.data.values import keys
from core.data.values.cells import Look, look_of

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
    return not numbered and (_is_wide(sheet) or triangle_axes(sheet) is not None)


def _is_wide(sheet: Sheet) -> bool:
    """Each row is an origin, and the later it is, the fewer cells it has."""
    table = sheet.table
    studied = map(table.row, range(min(len(table), _ROWS_STUDIED)))
    lines = [list(map(shown, row[:_MOST_PERIODS])) for row in studied]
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
    body = _body(lines[1:] if sheet.layout.header_rows else lines, range(table.width))
    widths = range(table.width, max(table.width - _MOST_SUMMARY_COLUMNS - 1, 0), -1)
    return len(table) <= _ROWS_STUDIED and any(
        _descends([row[:end] for row in body], _CONVINCING_STEPS) for end in widths
    )


def triangle_axes(sheet: Sheet) -> tuple[Column, Column] | None:
    """The origin and the age, where each row is one such pair that occurs once, or once for each line or company."""
    if len(sheet.table) > _MOST_CELLS:
        return None
    periods = [column for column in sheet.columns if _holds_periods(column)]
    origins = [column for column in periods if column.says(words.ORIGIN) or column.names_date or holds_dates(column)]
    origins.sort(key=lambda column: column.says(words.DEVELOPMENT))
    narrow = len(sheet.columns) <= 6
    ages = [column for column in periods if narrow or column.says(words.DEVELOPMENT) or holds_dates(column)]
    ranks = {column.index: ranks_in_time(sheet, column) for column in {*origins, *ages} if origins}
    for origin, age in product(origins, ages):
        used = sheet.used & (ranks[origin.index] >= 0) & (ranks[age.index] >= 0)
        if age is origin or used.sum() < 3:
            continue
        rows, columns = (np.unique(ranks[each.index][used], return_inverse=True)[1] for each in (origin, age))
        if max(rows.max(), columns.max()) >= 4 * _MOST_PERIODS:
            continue
        known = np.zeros((rows.max() + 1, columns.max() + 1), bool)
        known[rows, columns] = True
        named = age.says(words.DEVELOPMENT) and not (age.says(words.PAYMENT_DATE) or origin.says(words.DEVELOPMENT))
        if _fills_a_triangle(known, named) and _once_each(sheet, keys.paired(rows, columns), used, (origin, age)):
            return origin, age
    return None


def ranks_in_time(sheet: Sheet, column: Column) -> Integers:
    """Each row's place in time among the column's periods; negative where it names none."""

    def time(label: str) -> tuple[int, ...]:
        numbers = [int(part) for part in re.findall(r"\d+", label)]
        return tuple(numbers[::-1] if numbers[-1] > 1800 else numbers)

    labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
    places = {label: place for place, label in enumerate(sorted(filter(_PERIOD.fullmatch, labels), key=time))}
    return np.array([places.get(label, -1) for label in labels])[codes]


def _fills_a_triangle(known: Mask, named: bool) -> bool:
    """Ages run on from the first, and calendar periods up to the last. Under `named` headers a square will do."""
    lengths = known.sum(axis=1)
    starts, ends = known.argmax(axis=1), known.shape[1] - known[:, ::-1].argmax(axis=1)
    if len(known) < 2 or known.sum() < 1.5 * len(known) or known.sum() < 0.85 * (ends - starts).sum():
        return False
    if named:
        return bool((np.diff(lengths) <= 0).mean() >= 0.8 or ends.min() == known.shape[1])
    return (starts.max() == 0 or ends.min() == known.shape[1]) and _is_staircase(lengths.tolist(), 2)


def _holds_periods(column: Column) -> bool:
    if not 1 < len(set(column.cells)) <= _MOST_PERIODS or (column.names_value("claims") and not column.names_date):
        return column.says(words.DEVELOPMENT) and column.mostly(_PERIOD)
    return sum(bool(_PERIOD.fullmatch(cell)) for cell in column.cells) >= 0.7 * len(column.cells)


def _once_each(sheet: Sheet, pairs: Integers, used: Mask, axes: tuple[Column, Column]) -> bool:
    """Claims fall into the same pairs, but a random number of them into each."""
    sizes = np.bincount(pairs)
    if np.bincount(sizes).max() >= 0.9 * len(sizes):
        return True
    for column in sheet.columns[:12]:
        if column not in axes and len(sizes) >= 6 and 3 * len(set(column.cells)) <= len(column.cells):
            labels = sheet.keys(column)[used]
            if keys.distinct(keys.paired(pairs, labels)) == len(pairs) >= 0.7 * len(sizes) * keys.distinct(labels):
                return True
    return False


def _period_labels(line: list[str]) -> list[int]:
    """The longest run of headers such as 12, 24, 36 or "Dev 1", "Dev 2"."""
    runs = []
    for form, cells in groupby(enumerate(line), lambda item: re.sub(r"\d+", "9", item[1])):
        run = [(place, cell) for place, cell in cells if "9" in form and _PERIOD.fullmatch(cell)]
        numbers = [[int(part) for part in re.findall(r"\d+", cell)] for _place, cell in run]
        steps = {after[0] - before[0] for before, after in pairwise(numbers)}
        evenly = len(steps) == 1 and 0 < min(steps) <= 12
        dated = form.count("9") > 1 and any(look_of(cell) is not Look.NUMBER for _place, cell in run)
        if evenly or dated:
            runs.append([place for place, _cell in run])
    return max(runs, key=len, default=[])


def _names_origin(line: list[str]) -> bool:
    corner = plain(next(cell for cell in line if cell))
    named = words.ORIGIN.search(corner) or words.DEVELOPMENT.search(corner)
    return bool(named) and not words.CLAIM_NUMBER.fullmatch(corner)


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
