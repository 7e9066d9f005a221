"""Which rows count, and why each of the others does not."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import Days, Floats
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import Mendable
from core.data.series.reading import SKIP_REASONS, SkippedRow
from core.data.structure.layout import Layout
from core.data.table import BETWEEN, Mask, Table, folded, shown
from core.data.values.numbers import fault_of, means_nothing

USED, HEADER = -1, -2
REASONS = tuple(SKIP_REASONS)
Verdicts = NDArray[np.int8]
"""For each row `USED`, `HEADER`, or the place in `REASONS` of the reason to skip it."""

_LISTED_PER_REASON = 1000
_LONGEST_TEXT = 200


def skip(verdicts: Verdicts, rows: Mask, reason: str) -> None:
    """The first reason that is found for a row stands."""
    verdicts[rows & (verdicts == USED)] = REASONS.index(reason)


def judge_frame(table: Table, layout: Layout, task: Task) -> Verdicts:
    """Marks the rows that are no data whichever columns are chosen."""
    verdicts = np.full(len(table), USED, np.int8)
    verdicts[list(layout.header_rows)] = HEADER
    skip(verdicts, table.filled == 0, "blank")
    skip(verdicts, np.arange(len(table)) < layout.first_row, "title")
    if layout.header_rows:
        skip(verdicts, np.isin(table.digests, table.digests[list(layout.header_rows)]), "header")
        overflowing = np.zeros(len(table), bool)
        length = int(table.lengths[list(layout.header_rows)].max()) + layout.row_names
        for column in range(length, table.width if not table.sheets else 0):
            overflowing |= ~cells_among(table, column, {""}, task)
        skip(verdicts, overflowing, "extra_cells")
    return verdicts


def check_cell_counts(table: Table, verdicts: Verdicts) -> None:
    overflowing = (verdicts == REASONS.index("extra_cells")).nonzero()[0]
    if len(overflowing) > max((verdicts == USED).sum() / 4, 1):
        message = _(
            "Many rows, starting with row {row}, have more cells than the header, so the columns cannot be told apart. "
            "If the header lacks names, read the file with no header and choose the columns by number. "
            "If the separator also stands inside the amounts, choose another or save the file with another."
        )
        mending = {"header_row": "0", "value_column": "N", "date_column": "N", "separator": "NAME"}
        raise Mendable(message.format(row=table.place(int(overflowing[0]))[1]), mending)


def judge_cells(
    verdicts: Verdicts,
    table: Table,
    layout: Layout,
    values: tuple[list[int], Floats],
    dates: tuple[int, Days] | None,
    task: Task,
) -> None:
    """`values` are the columns of the amount, the main one first, and what was read from them. So for `dates`."""
    (main, *added), no_number = values[0], np.isnan(values[1])
    undated = np.isnat(dates[1]) if dates else np.ones(len(table), bool)
    if layout.headers[main] and (no_number & (verdicts == USED)).any():
        skip(verdicts, no_number & cells_among(table, main, {layout.headers[main]}, task), "header")
    for column, failed in [(column, no_number) for column in values[0]] + ([(dates[0], undated)] if dates else []):
        for reason in ("error", "formula"):
            is_fault = partial(_is_fault, reason)
            skip(verdicts, _cells_that(is_fault, table, column, failed & (verdicts == USED), task), reason)
    if table.width > 1:
        lone = no_number & undated & (table.filled == 1)
        skip(verdicts, blank_cells(table, main, lone, task) if main or not dates else lone, "title")
    blank = no_number
    for column in (main, *added):
        blank = blank_cells(table, column, blank, task)
    skip(verdicts, blank, "no_value")
    skip(verdicts, no_number, "bad_value")
    if dates:
        skip(verdicts, blank_cells(table, dates[0], undated, task), "no_date")
        skip(verdicts, undated, "bad_date")


def cells_among(table: Table, column: int, wanted: set[str], task: Task) -> Mask:
    """Case and spacing do not matter."""
    spellings = set(map(folded, wanted))
    found = np.zeros(len(table), bool)
    for rows, joined in table.pieces(column):
        task.check()
        cells = joined.split(BETWEEN)
        matching = {cell for cell in set(cells) if folded(cell.decode()) in spellings}
        found[rows] = np.fromiter(map(matching.__contains__, cells), bool, len(cells))
    return found


def distinct_values(table: Table, column: int, rows: Mask, most: int, task: Task) -> dict[str, int] | None:
    """How many of `rows` hold each text, the commonest first; None if there are more than `most` texts."""
    counts: Counter[bytes] = Counter()
    for part, joined in table.pieces(column):
        task.check()
        counts.update(compress(joined.split(BETWEEN), rows[part].tolist()))
        if len(counts) > most:
            return None
    merged: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for cell, count in counts.most_common():
        text = shown(cell.decode())
        merged[spellings.setdefault(folded(text), text)] += count
    return dict(merged.most_common())


def repeats(table: Table, rows: Mask) -> Mask:
    """Those of `rows` that equal an earlier one of them in every column."""
    indices = np.flatnonzero(rows)
    repeated = rows.copy()
    repeated[indices[np.unique(table.digests[indices], return_index=True)[1]]] = False
    return repeated


def count_skipped(verdicts: Verdicts) -> dict[str, int]:
    counts = np.bincount(verdicts[verdicts >= 0], minlength=len(REASONS)).tolist()
    return {reason: count for reason, count in zip(REASONS, counts, strict=True) if count}


def list_skipped(table: Table, verdicts: Verdicts, task: Task) -> tuple[SkippedRow, ...]:
    codes = [code for code, reason in enumerate(REASONS) if reason != "filtered"]
    indices = np.sort(np.concatenate([np.flatnonzero(verdicts == code)[:_LISTED_PER_REASON] for code in codes]))
    listed = []
    for index in indices.tolist():
        task.check()
        sheet, number = table.place(index)
        text = " | ".join(shown(cell) for cell in table.row(index) if cell) if table.filled[index] else ""
        listed.append(
            SkippedRow(number, REASONS[verdicts[index]], (f"{sheet}: {text}" if sheet else text)[:_LONGEST_TEXT])
        )
    return tuple(listed)


def blank_cells(table: Table, column: int, rows: Mask, task: Task) -> Mask:
    """Those of `rows` whose cell is empty, a dash, "n/a" or the like."""
    return _cells_that(lambda cell: means_nothing(cell) and not fault_of(cell), table, column, rows, task)


def _is_fault(reason: str, cell: str) -> bool:
    return fault_of(cell) == reason


def _cells_that(holds: Callable[[str], bool], table: Table, column: int, rows: Mask, task: Task) -> Mask:
    found = np.zeros(len(table), bool)
    for part, joined in table.pieces(column):
        task.check()
        if rows[part].any():
            cells = list(compress(joined.split(BETWEEN), rows[part].tolist()))
            matching = {cell for cell in set(cells) if holds(cell.decode())}
            found[part][rows[part]] = [cell in matching for cell in cells]
    return found
