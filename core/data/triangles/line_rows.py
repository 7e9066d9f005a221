"""Which rows of a long table belong together: those of one line, and those of one company or claim."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import MOST_FILTER_VALUES, NO_COLUMN, OpenChoice
from core.data.structure.roles import Column
from core.data.table import Mask, Table
from core.data.triangles import words
from core.data.triangles.draft import Work
from core.data.values import keys
from core.data.values.cells import Look

MOST_LINES = 50
_MOST_HOLDERS_TRIED = 6


def lines_of(
    table: Table,
    columns: list[Column],
    named: Callable[[str, str], Column],
    cells: Integers,
    used: Mask,
    is_grid: bool,
    work: Work,
) -> dict[str, Mask]:
    """A column parts the lines if it is headed so, or if it names lines or measures and cells would stand twice."""
    few = [each for each in columns if len(set(each.cells)) <= MOST_LINES]
    texts = [each for each in few if each.share(Look.TEXT) > 0.8 or each.says(words.LINE) or each.says(words.COMPANY)]
    work.offered["line_column"] = [column.name for column in texts]
    name = work.settled.line_column
    if name is None:
        headed = [each for each in texts if each.says(words.LINE) and not words.basis_of(each.header)]
        name = headed[0].name if headed else _parting(table, texts, cells, used, work) if is_grid else NO_COLUMN
    work.settle(line_column=name)
    lines = {"": used}
    if name != NO_COLUMN:
        labels, codes = keys.labels_of(table, named(name, "line_column").index, work.task)
        present = np.unique(codes[used]).tolist()
        if len(present) > MOST_LINES:
            raise UserError(_("The column “{column}” holds too many lines. Filter the rows.").format(column=name))
        lines = {labels[code]: used & (codes == code) for code in present}
    # Paid and incurred, or gross and net, must never be added up.
    for column in (each for each in texts if each.name != name and _names_measures(set(each.cells))):
        labels, codes = keys.labels_of(table, column.index, work.task)
        lines = {
            f"{line} {labels[code]}".strip(): own & (codes == code)
            for line, own in lines.items()
            for code in np.unique(codes[own]).tolist()
        }
    return lines


def _names_measures(labels: set[str]) -> bool:
    bases, shares = set(map(words.basis_of, labels)), set(map(words.share_of, labels))
    others = {"premiums", "counts", "ceded"} & set(map(words.measure_of, labels))
    return {"paid", "incurred"} <= bases or {"gross", "net"} <= shares or bool(others and (any(bases) or any(shares)))


def totals_among(table: Table, columns: list[Column], values: Floats, used: Mask, work: Work) -> Mask:
    """The rows of a line or company that is called the total, and is that of the others."""
    found = np.zeros(len(table), bool)
    for column in columns:
        texts = set(column.cells) if column.share(Look.TEXT) else ()
        if len(texts) <= MOST_FILTER_VALUES and any(words.says(text, words.ALL_LINES) for text in texts):
            labels, codes = keys.labels_of(table, column.index, work.task)
            for code in (code for code, label in enumerate(labels) if words.says(label, words.ALL_LINES)):
                own, rest = used & ~found & (codes == code), used & ~found & (codes != code)
                if keys.distinct(codes[rest]) > 1 and np.isclose(np.nansum(values[own]), np.nansum(values[rest]), 2e-3):
                    found |= own
                    work.notes.append(_("These rows are no part of the triangle: {rows}.").format(rows=labels[code]))
    return found


def _parting(table: Table, texts: list[Column], cells: Integers, used: Mask, work: Work) -> str:
    whole = keys.distinct(cells[used])
    for column in texts if whole < 0.75 * used.sum() else ():
        labels = set(column.cells)
        parted = keys.distinct(keys.paired(cells, keys.keys_of(table, column.index, work.task))[used])
        of_lines = 2 * sum(words.says(label, words.LINE_NAME) for label in labels) >= len(labels)
        if _names_measures(labels):
            continue
        if of_lines and parted > whole:
            return column.name
        if parted == used.sum() and not (column.says(words.COMPANY) or column.is_identifier):
            question = _("The column “{column}” parts the rows into several triangles: {labels}. What are they?")
            question += " " + _("To read only one, filter the rows.")
            options = {column.name: _("Each is a line"), NO_COLUMN: _("Parts of one line")}
            listed = ", ".join(sorted(labels)[:6])
            raise OpenChoice(question.format(column=column.name, labels=listed), "line_column", options)
    return NO_COLUMN


@dataclass(frozen=True)
class Filed:
    """Where the rows fall. Each array has an entry for every row of the table."""

    rows: Mask
    """Those with an amount and a development."""
    cells: Integers
    """A key for the line, origin and development."""
    histories: Integers
    """A key for the line and origin; where `held`, for the company or claim too."""
    held: bool = False

    @cached_property
    def repeated(self) -> Mask:
        """The rows of a cell that an earlier row has too."""
        found = self.rows.copy()
        found[np.flatnonzero(self.rows)[np.unique(self.cells[self.rows], return_index=True)[1]]] = False
        return found

    @property
    def shared(self) -> bool:
        return bool(self.repeated.sum() > 0.1 * self.rows.sum())

    @property
    def equally_many(self) -> bool:
        """Every cell of an origin has as many rows, as companies give and payments do not."""
        cells, origins = self.cells[self.rows], self.histories[self.rows]
        return keys.distinct(keys.paired(origins, np.bincount(cells)[cells])) == keys.distinct(origins)


def with_holders(filed: Filed, table: Table, columns: list[Column], work: Work) -> Filed:
    """Seeks each row's company or claim: that which has at most one row in a cell, and rows in several."""
    naming = [each for each in columns if each.is_identifier or each.says(words.COMPANY) or each.share(Look.TEXT) > 0.8]
    together, used = np.zeros(len(table), np.int64), filed.rows
    for column in sorted(naming, key=lambda each: (not each.says(words.COMPANY), not each.is_identifier))[
        :_MOST_HOLDERS_TRIED
    ]:
        own = keys.keys_of(table, column.index, work.task) + 1
        if keys.distinct(keys.paired(filed.histories, own)[used]) > 0.9 * used.sum():
            continue
        together = keys.paired(together, own)
        # Without rows that share a cell, any column would pass.
        for holders in (own, together) if filed.repeated.any() or column.is_identifier else ():
            if keys.distinct(keys.paired(filed.cells, holders)[used]) == used.sum():
                say_added(column.name, keys.distinct(own[used]), work)
                if work.settled.line_column != NO_COLUMN and not (column.is_identifier or column.says(words.COMPANY)):
                    message = _(
                        "“{column}” may name versions of the same claims, which would then count several times."
                    )
                    work.doubts.append(
                        message.format(column=column.name) + " " + _("To read only one, filter the rows.")
                    )
                return replace(filed, histories=keys.paired(filed.histories, holders), held=True)
    return filed


def say_added(column: str, count: int, work: Work) -> None:
    message = _("The rows are added up over “{column}”, which has {count} different values.")
    told = message.format(column=column, count=formatting.count(count))
    if words.says(column, words.COMPANY):
        work.warnings.append(told + " " + _("To read only one, filter the rows."))
    else:
        work.notes.append(told)


def share_falling(values: Floats, histories: Integers, times: Integers) -> float:
    """Of the steps from one row of a history to its next. NaN if there is no such step."""
    order = np.lexsort((times, histories))
    before, after = values[order[:-1]], values[order[1:]]
    steps = (np.diff(histories[order]) == 0) & (before > 0)
    return float((after < 0.9 * before)[steps].mean()) if steps.any() else np.nan


def increments(values: Floats, among: Mask, histories: Integers, times: Integers) -> Floats:
    """What each of the rows `among` adds to the sum to date of its history. `times` has an entry for each of them."""
    known = ~np.isnan(values[among])
    rows, times = np.flatnonzero(among)[known], times[known]
    _moments, first, places = np.unique(keys.paired(histories[rows], times), return_index=True, return_inverse=True)
    sums = np.bincount(places, values[rows])
    follows = np.append(False, np.diff(histories[rows[first]]) == 0)
    found = values.copy()
    found[rows] = 0.0
    found[rows[first]] = sums - np.where(follows, np.roll(sums, 1), 0.0)
    return found
