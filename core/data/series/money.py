"""Which columns make up a row's amount: what was paid, what is outstanding, what was recovered."""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import OpenChoice
from core.data.claims import claim_words as words
from core.data.series.sheet import Offer, Sheet
from core.data.structure import roles, rows, vocabulary
from core.data.structure.roles import Column

PLUS = " + "
"""Joins the names of columns in an answer that adds them."""
_TOTALS = ("total", "итог", "всего")


@dataclass(frozen=True)
class Money:
    main: Column
    added: tuple[Column, ...] = ()
    subtracted: tuple[Column, ...] = ()

    @property
    def columns(self) -> tuple[Column, ...]:
        return (self.main, *self.added, *self.subtracted)


def choose_money(sheet: Sheet, free: list[Column], counted: bool = False) -> Money:
    """`free` are the columns without another role. `counted` says that the rows give their numbers of claims."""
    wanted = sheet.wanted
    added = [sheet.named(name, "add_columns") for name in wanted.add_columns or ()]
    subtracted = [sheet.named(name, "subtract_columns") for name in wanted.subtract_columns or ()]
    free = [column for column in free if column not in (*added, *subtracted)]
    if wanted.value_column is not None:
        whole = sheet.layout.column(wanted.value_column) is not None
        names = [wanted.value_column] if whole else wanted.value_column.split(PLUS)
        main, *more = (sheet.named(name, "value_column") for name in names)
        added = more + added
    elif sheet.kind == "claims":
        own = _claim_amount(sheet, free, counted)
        main = own.main
        added += own.added if wanted.add_columns is None else ()
        subtracted += own.subtracted if wanted.subtract_columns is None else ()
    else:
        main = roles.choose_values(free, sheet.kind, wanted.value_hint, sheet.found.notes)
    money = Money(main, tuple(added), tuple(subtracted))
    sheet.settle(
        value_column=main.name,
        add_columns=tuple(column.name for column in added),
        subtract_columns=tuple(column.name for column in subtracted),
    )
    for column in money.columns:
        if money.columns.count(column) > 1:
            raise UserError(_("The column “{column}” would count twice.").format(column=column.name))
    if sheet.kind == "claims":
        _name_what_is_left_out(sheet, money, free)
    return money


def read_money(sheet: Sheet, money: Money) -> Floats:
    """A blank among several columns is zero. A row has no amount if all are blank, or if one cannot be read."""
    main = sheet.amounts(money.main, task=sheet.task.part(0.05, 0.45))
    sheet.settle(decimal=main.decimal)
    for column in money.columns:
        sheet.found.notes += sheet.amounts(column).notes
    if len(money.columns) == 1:
        return sheet.numbers(money.main)
    total = np.zeros(len(sheet.table))
    given, spoiled = np.zeros((2, len(total)), bool)
    for column in money.columns:
        part = signed(sheet, money, column)
        missing = np.isnan(part)
        total += np.nan_to_num(part)
        given |= ~missing
        spoiled |= missing & ~rows.blank_cells(sheet.table, column.index, missing, sheet.task)
    return np.where(given & ~spoiled, total, np.nan)


def signed(sheet: Sheet, money: Money, column: Column) -> Floats:
    """Recoveries lower the amount, whether the file writes them with a minus or without."""
    part = sheet.numbers(column)
    return -part if column in money.subtracted and (part > 0).sum() >= (part < 0).sum() else part


def is_money(column: Column) -> bool:
    """Does the column's header name an amount of money?"""
    kinds = (words.PAID, words.OUTSTANDING, words.RECOVERY, words.EXPENSE, vocabulary.VALUE["premiums"])
    return column.names_value("claims") or any(map(column.says, kinds))


def is_outstanding(column: Column) -> bool:
    return column.says(words.OUTSTANDING) and not (column.says(words.INCURRED) or column.says(words.PAID))


def _amounts(free: list[Column]) -> list[Column]:
    others = (vocabulary.OTHER_VALUE["claims"], words.NOT_OWN)
    return [column for column in roles.value_candidates(free) if not any(map(column.says, others))]


def _claim_amount(sheet: Sheet, free: list[Column], counted: bool) -> Money:
    hint, notes = sheet.wanted.value_hint, sheet.found.notes
    amounts = [column for column in _amounts(free) if not hint]
    recoveries = [column for column in amounts if column.says(words.RECOVERY) and not column.says(words.NET)]
    losses = [column for column in amounts if column not in recoveries and not column.says(words.EXPENSE)]
    if counted:
        losses = [column for column in losses if not column.says(words.MEAN)] or losses
    outstanding = _whole([column for column in losses if is_outstanding(column)])
    paid = _whole([column for column in losses if column.says(words.PAID) and not column.says(words.OUTSTANDING)])
    both = [column for column in losses if column.says(words.PAID) and column.says(words.OUTSTANDING)]
    incurred = _whole([column for column in losses if column.says(words.INCURRED)] or both)
    if len(paid) == len(outstanding) == 1 and not incurred:
        incurred = [column for column in losses if _is_sum(sheet, column, paid[0], outstanding[0])][:1]
    if len(incurred) == 1 and (paid or outstanding):
        sheet.note(
            _("“{column}” is read: it holds what is outstanding as well as what was paid."), column=incurred[0].name
        )
        return Money(incurred[0])
    if len(paid) == 1 and len(outstanding) == 1 and not incurred:
        return Money(paid[0], tuple(outstanding), _gross_of(paid[0], recoveries))
    named = [column for column in losses if column.names_value("claims") or column in paid]
    if counted:
        # A tariff's columns, such as the vehicle's value, are amounts too.
        named = [column for column in named if column.says(vocabulary.VALUE["claims"]) or column in paid] or named
    if len(named) == 1 and (counted or recoveries or not named[0].names_value("claims")):
        rivals = [column for column in roles.value_candidates(free) if column.names_value("claims")]
        if counted or recoveries or not rivals:
            return Money(named[0], (), _gross_of(named[0], recoveries))
    try:
        return Money(roles.choose_values(free, "claims", hint, notes))
    except OpenChoice as question:
        parts = [column for column in amounts if column.name in question.options and column not in recoveries]
        parts = [column for column in parts if column.says(words.PAID) or column.says(words.OUTSTANDING)] or [
            column for column in parts if column.names_value("claims") or column.says(words.PART)
        ]
        divided = any(column.says(words.PART) or column.says(words.EXPENSE) for column in parts)
        divided |= bool(paid and outstanding)
        if len(parts) > 1 and divided and not any(column.header.startswith(_TOTALS) for column in parts):
            names = PLUS.join(column.name for column in parts)
            question.options = {names: _("All {count} added up").format(count=len(parts)), **question.options}
        raise


def _whole(columns: list[Column]) -> list[Column]:
    """Of "Paid, building", "Paid, contents" and "Total paid", the last; of gross and net, the gross."""
    columns = [column for column in columns if not column.says(words.NET)] or columns
    totals = [column for column in columns if {"total", "всего", "итого", "общая"} & set(column.header.split())]
    return totals or columns


def _gross_of(main: Column, recoveries: list[Column]) -> tuple[Column, ...]:
    return () if main.says(words.NET) else tuple(_whole(recoveries))


def _is_sum(sheet: Sheet, total: Column, *parts: Column) -> bool:
    if total in parts or not total.says(words.TOTAL):
        return False
    whole, *pieces = (np.nan_to_num(sheet.numbers(column)[sheet.used]) for column in (total, *parts))
    return bool(np.isclose(whole, sum(pieces), rtol=1e-4, atol=0.011).mean() > 0.95)


def _name_what_is_left_out(sheet: Sheet, money: Money, free: list[Column]) -> None:
    left = [column for column in _amounts(free) if column not in money.columns]
    added = tuple(column.name for column in money.added)
    outstanding = [column for column in left if is_outstanding(column) and not column.says(words.EXPENSE)]
    expenses = [column for column in left if column.says(words.EXPENSE)]
    whole = any(column.says(words.OUTSTANDING) or column.says(words.INCURRED) for column in money.columns)
    open_claims = (
        [] if whole or (money.main.header.startswith(_TOTALS) and not money.main.says(words.PAID)) else outstanding[:1]
    )
    for column in open_claims:
        message = _(
            "“{column}” is not added. If “{paid}” holds only what was paid, open claims count at less than their cost."
        )
        sheet.warn(message, column=column.name, paid=money.main.name)
    for column in open_claims + ([] if money.main.header.startswith(_TOTALS) else expenses[:1]):
        label = _("Add “{column}”").format(column=column.name)
        sheet.found.offers.append(Offer(label, "add_columns", (*added, column.name)))
