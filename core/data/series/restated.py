"""Premiums that a file states more than once: in each cell of a triangle, or as sums to date."""

import numpy as np

from core.base.arrays import Days, Floats, Integers
from core.base.i18n import _
from core.data.claims.triangle_signs import ranks_in_time
from core.data.series.money import Money
from core.data.series.sheet import Sheet
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.triangles import words
from core.data.values import keys
from core.data.values.cells import Look

# Sums to date fall in no more of their steps than this.
_FEW_FALLS = 0.1


def counted_once(
    sheet: Sheet, money: Money, values: Floats, days: Days | None, axes: tuple[Column, Column] | None
) -> Floats:
    """What each row adds to the total. `axes` are the origin and the age, where the rows make a triangle."""
    used = np.flatnonzero(sheet.used)
    if axes and len(used):
        order, follows = _in_order(used, _books(sheet, money, axes[0])[used], ranks_in_time(sheet, axes[1])[used])
        falls = values[order[1:]] < 0.9 * values[order[:-1]]
        if follows.any() and falls[follows].mean() <= _FEW_FALLS and not money.main.says(words.INCREMENTAL):
            rows.skip(sheet.verdicts, np.isin(np.arange(len(values)), order[:-1][follows]), "restated")
            message = _("Each origin's premium stands again at every age in “{column}”. Only the latest counts.")
            sheet.note(message, column=axes[1].name)
    elif days is not None and len(used) and money.main.says(words.CUMULATIVE):
        order, follows = _in_order(used, _books(sheet, money)[used], days[used].astype(np.int64))
        before, after, years = values[order[:-1]], values[order[1:]], days[order].astype("datetime64[Y]")
        new_year = years[1:] != years[:-1]
        if (after < before)[follows & new_year].any() or money.main.says(words.YEAR_TO_DATE):
            follows &= ~new_year
        values = values.copy()
        values[order[1:]] = after - np.where(follows, before, 0)
        message = _("“{column}” holds sums to date. Each row counts for what it adds to the one before.")
        sheet.note(message, column=money.main.name)
    return values


def _in_order(used: Integers, books: Integers, times: Integers) -> tuple[Integers, np.ndarray]:
    """The rows by book and time, and for each but the first whether the one before is of its book."""
    order = np.lexsort((times, books))
    return used[order], np.diff(books[order]) == 0


def _books(sheet: Sheet, money: Money, *parting: Column) -> Integers:
    """A key for each line, company and the like."""
    books = np.zeros(len(sheet.table), np.int64)
    for column in sheet.columns:
        names = column.share(Look.TEXT) > 0.9 or column.says(words.COMPANY) or column.says(words.LINE)
        few = 2 * len(set(column.cells)) <= len(column.cells) or column.says(words.COMPANY)
        if column in parting or (names and few and column not in money.columns and not column.says(words.DEVELOPMENT)):
            books = keys.paired(books, sheet.keys(column))
    return books
