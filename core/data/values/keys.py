"""Which rows hold the same text in a column. Case and spaces do not matter."""

from collections import defaultdict
from itertools import count

import numpy as np

from core.base.arrays import Integers
from core.base.task import Task
from core.data.table import BETWEEN, EXACT, Mask, Table, folded, shown

BLANK = -1
_PLACEHOLDERS = (
    "",
    "-",
    "–",
    "—",
    "0",
    "?",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "unknown",
    "нет",
    "б/н",
    "н/д",
)


def keys_of(table: Table, column: int, task: Task) -> Integers:
    """A number from 0 for each distinct text, in no order; `BLANK` where the cell names nothing."""
    hashes = np.zeros(len(table), np.int64)
    for rows, joined in table.pieces(column):
        task.check()
        text = joined.decode().casefold()
        for unseen in (" ", "\u00a0", "\t", EXACT):
            text = text.replace(unseen, "")
        hashes[rows] = np.fromiter(map(hash, text.split("\0")), np.int64, rows.stop - rows.start)
    keys = np.unique(hashes, return_inverse=True)[1]
    keys[np.isin(hashes, list(map(hash, _PLACEHOLDERS)))] = BLANK
    return keys


def labels_of(table: Table, column: int, task: Task) -> tuple[list[str], Integers]:
    """The distinct texts in their commonest spelling, and each row's place among them. For columns of few texts."""
    places: dict[bytes, int] = defaultdict(count().__next__)
    codes = np.zeros(len(table), np.int64)
    for rows, joined in table.pieces(column):
        task.check()
        cells = joined.split(BETWEEN)
        codes[rows] = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    written = [shown(cell.decode()) for cell in places]
    spellings: dict[str, int] = {}
    merged = [spellings.setdefault(folded(text), len(spellings)) for text in written]
    rarest_first = np.argsort(-np.bincount(codes), kind="stable")[::-1].tolist()
    commonest = {merged[place]: written[place] for place in rarest_first}
    return [commonest[place] for place in range(len(spellings))], np.array(merged, np.int64)[codes]


def paired(first: Integers, second: Integers) -> Integers:
    """One key for each pair of keys; `BLANK` where the first is."""
    second = second - second.min(initial=0)
    keys = np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]
    return np.where(first == BLANK, BLANK, keys)


def recurring(keys: Integers, among: Mask) -> Mask:
    """Those of `among` whose key another of them has too."""
    named = among & (keys != BLANK)
    return named & (np.bincount(keys[named], minlength=keys.max(initial=0) + 1)[keys] > 1)


def distinct(keys: Integers) -> int:
    return int(np.count_nonzero(np.bincount(keys[keys != BLANK])))
