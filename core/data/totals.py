"""Rows that sum up other rows, found by their caption or by their arithmetic."""

import re

import numpy as np

from core.arrays import Floats
from core.data.table import BETWEEN, Mask, Table
from core.task import Task

_CLUES = [
    spelling.encode()
    for clue in ("otal", "тог", "сего", "sum", "Sum", "умма", "esamt", "verage", "редн", "числе", "т.ч")
    for spelling in {clue, clue.upper()}
]
_CERTAIN = re.compile(
    r"\W*(?:(?:итого|общий итог|подытог|промежуточный итог|sub-?total|grand total|в том числе|в т\.ч)\b.*"
    r"|(?:всего|итог|totals?)(?:\s*:.*| (?:за|по|for|of|claims|premiums?|amount|paid)\b.*| \d{4})|всего|.* итог)\W*",
    re.IGNORECASE | re.DOTALL,
)
# "Total loss" is also a kind of claim, so these captions need more evidence.
_POSSIBLE = re.compile(
    r"\W*(?:(?:totals?|всего|итог|sum|summe|сумма|общая сумма|gesamt\w*|average|среднее)\b.*"
    r"|.*\b(?:total|итого|всего))\W*",
    re.IGNORECASE | re.DOTALL,
)
_ALONE = re.compile(r"\W*(?:totals?|итог|sum|summe|сумма|gesamt|average|среднее)\W*", re.IGNORECASE)
# Fewer rows than this add up to their neighbour by chance too often to call it a total on that ground alone.
_CONVINCING_RUN = 5


def find_totals(table: Table, values: Floats, undated: Mask, first_row: int, additive: bool, task: Task) -> Mask:
    """`undated` marks rows that lack the date which the others have; `additive` says that totals are to be expected."""
    certain, possible, alone = _captions(table, first_row, task)
    numbered = np.flatnonzero(~np.isnan(values))
    if len(numbered) == 0:
        return certain
    sparse = table.filled < np.median(table.filled[numbered])
    ends = np.zeros(len(table), bool)
    ends[numbered[[0, -1]]] = True
    rare = alone.sum() <= 2 and (alone <= ends).all()
    totals = certain | (possible & undated) | (alone & (sparse | rare))
    if additive:
        _add_by_arithmetic(totals, values, undated | possible, sparse, ends, task)
    return totals


def _captions(table: Table, first_row: int, task: Task) -> tuple[Mask, Mask, Mask]:
    found = np.zeros((3, len(table)), bool)
    for column in range(table.width):
        for rows, cells in table.pieces(column, first_row):
            task.check()
            if cells.translate(None, b"0123456789.,-/: \0\x01") and any(clue in cells for clue in _CLUES):
                texts = cells.split(BETWEEN)
                distinct = [text for text in set(texts) if len(text) < 160]
                for marks, pattern in zip(found, (_CERTAIN, _POSSIBLE, _ALONE), strict=True):
                    if matching := {text for text in distinct if pattern.fullmatch(text.decode().strip())}:
                        marks[rows] |= np.fromiter(map(matching.__contains__, texts), bool, len(texts))
    return found[0], found[1], found[2]


def _add_by_arithmetic(totals: Mask, values: Floats, suspect: Mask, sparse: Mask, ends: Mask, task: Task) -> None:
    """Marks the rows that equal the sum of those since the last total, of all above, or (at the top) of all below."""
    counted = np.where(totals, 0.0, np.nan_to_num(values))
    sums, counts = np.append(0.0, np.cumsum(counted)), np.append(0, np.cumsum(counted != 0))
    run_start, marked_sum, marked_count = 0, 0.0, 0
    for row in np.flatnonzero((totals | suspect | sparse | ends) & ~np.isnan(values)).tolist():
        task.check()
        if not totals[row]:
            groups = [(sums[row] - sums[run_start], counts[row] - counts[run_start])]
            groups.append((sums[row] - marked_sum, counts[row] - marked_count))
            if counts[row] == 0:
                groups.append((sums[-1] - sums[row + 1], counts[-1] - counts[row + 1]))
            enough = 2 if suspect[row] else 3 if sparse[row] else _CONVINCING_RUN
            value = values[row]
            if not any(count >= enough and abs(total - value) <= _slack(value, count) for total, count in groups):
                continue
            totals[row] = True
            marked_sum, marked_count = marked_sum + value, marked_count + 1
        run_start = row + 1


def _slack(value: float, count: int) -> float:
    """Rows rounded to cents may miss their total by a little, but small values must not match by that alone."""
    return min(0.005 * (1 + count**0.5), 1e-5 * abs(value)) + 1e-11 * abs(value)
