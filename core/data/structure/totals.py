"""Rows that sum up other rows, found by their caption or by their arithmetic."""

import re

import numpy as np

from core.base.arrays import Floats
from core.base.task import Task
from core.data.table import BETWEEN, Mask, Table

# Latin and Russian letters in one case and one byte each, and nothing else: such a column is quick to search.
_FOLD = bytes.maketrans(
    bytes([*range(0x41, 0x5B), *range(0x90, 0xB0)]), bytes([*range(0x61, 0x7B), *range(0xB0, 0xC0), *range(0x80, 0x90)])
)
_NOT_LETTERS = bytes([*range(0x41), 0xD0, 0xD1])
_CLUES = [
    clue.encode().translate(_FOLD, _NOT_LETTERS)
    for clue in ("total", "тог", "всего", "sum", "сумма", "gesamt", "average", "среднее", "том числе", "в т.ч")
]
_CERTAIN = re.compile(
    r"\W*(?:(?:итого|и т о г о|в с е г о|общий итог|подытог|промежуточный итог|sub-?total|grand total|в том числе"
    r"|в т\.ч)\b.*"
    r"|(?:всего|итог|totals?)(?:\s*:.*| (?:за|по|for|of|claims|premiums?|amount|paid)\b.*| \d{4})|всего)\W*",
    re.IGNORECASE | re.DOTALL,
)
# These may also name a client or a kind of claim, so they need more evidence.
_POSSIBLE = re.compile(
    r"\W*(?!total (?:loss|theft|damage|disability)\b)"
    r"(?:(?:totals?|всего|итог|sum|summe|сумма|общая сумма|gesamt\w*|average|среднее)\b.*"
    r"|.*\b(?:total|итого?|всего))\W*",
    re.IGNORECASE | re.DOTALL,
)
_ALONE = re.compile(r"\W*(?:totals?|итог|sum|summe|сумма|gesamt|average|среднее)\W*", re.IGNORECASE)
_STATISTIC = re.compile(
    r"\W*(?:total|sum|average|mean|median|count|m(?:ax|in)imum"
    r"|итог|сумма|среднее|медиана|количество|максимум|минимум)\W*",
    re.IGNORECASE,
)
_LONGEST_FOOTER = 8


def find_totals(
    table: Table, values: Floats, undated: Mask | None, first_row: int, additive: bool, task: Task, known: Mask
) -> Mask:
    """`undated` is None for a table without dates. `additive` says that its values are of a kind that people sum."""
    certain, possible, alone = _captions(table, first_row, task)
    certain |= known
    numbered = np.flatnonzero(~np.isnan(values))
    if len(numbered) == 0:
        return certain
    sparse = table.filled < np.median(table.filled[numbered])
    ends = np.zeros(len(table), bool)
    ends[numbered[[0, -1]]] = True
    if undated is None:
        totals = certain | (alone & (sparse | (alone <= ends).all()))
        for row in numbered[::-1][:_LONGEST_FOOTER].tolist():
            recurs = alone[row] and alone.sum() > _LONGEST_FOOTER
            if not totals[row] and (recurs or not any(map(_STATISTIC.fullmatch, table.row(row)))):
                break
            totals[row] = True
        captioned, bare = possible, sparse
    else:
        totals = certain | (possible & undated)
        captioned, bare = possible | (undated & sparse), undated
    if additive:
        _add_by_arithmetic(totals, values, captioned, bare, ends, task)
    return totals


def _captions(table: Table, first_row: int, task: Task) -> tuple[Mask, Mask, Mask]:
    found = np.zeros((3, len(table)), bool)
    for column in range(table.width):
        for rows, cells in table.pieces(column, first_row):
            task.check()
            letters = cells.translate(_FOLD, _NOT_LETTERS)
            if any(clue in letters for clue in _CLUES):
                texts = cells.split(BETWEEN)
                distinct = [text for text in set(texts) if len(text) < 160]
                for marks, pattern in zip(found, (_CERTAIN, _POSSIBLE, _ALONE), strict=True):
                    if matching := {text for text in distinct if pattern.fullmatch(text.decode().strip())}:
                        marks[rows] |= np.fromiter(map(matching.__contains__, texts), bool, len(texts))
    return found[0], found[1], found[2]


def _add_by_arithmetic(totals: Mask, values: Floats, captioned: Mask, bare: Mask, ends: Mask, task: Task) -> None:
    """Marks the rows that equal the sum of those since the last total, of all above, or (at the top) of all below."""
    counted = np.where(totals, 0.0, np.nan_to_num(values))
    sums, counts = np.append(0.0, np.cumsum(counted)), np.append(0, np.cumsum(counted != 0))
    run_start, marked_sum, marked_count = 0, 0.0, 0
    for row in np.flatnonzero((totals | captioned | bare | ends) & ~np.isnan(values)).tolist():
        task.check()
        if not totals[row]:
            groups = [(sums[row] - sums[run_start], counts[row] - counts[run_start])]
            groups.append((sums[row] - marked_sum, counts[row] - marked_count))
            if counts[row] == 0:
                groups.append((sums[-1] - sums[row + 1], counts[-1] - counts[row + 1]))
            value = values[row]
            enough = 1 if captioned[row] else 2 if bare[row] and ends[row] else _convincing_run(value)
            if not any(count >= enough and abs(total - value) <= _slack(value, count) for total, count in groups):
                continue
            totals[row] = True
            marked_sum, marked_count = marked_sum + value, marked_count + 1
        run_start = row + 1


def _convincing_run(value: float) -> int:
    """A few round amounts add up to their neighbour by chance; amounts of many digits hardly ever do."""
    digits = len(f"{abs(value):.9e}".split("e")[0].replace(".", "").rstrip("0"))
    return 2 if digits >= 5 else 3 if digits == 4 else 5


def _slack(value: float, count: int) -> float:
    """Rows rounded to cents may miss their total by a little, but small values must not match by that alone."""
    return min(0.005 * (1 + count**0.5), 1e-5 * abs(value)) + 1e-11 * abs(value)
