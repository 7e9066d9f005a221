"""Tables with a row for each cell of a triangle, or for each payment."""

from dataclasses import dataclass, replace

import numpy as np

from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import NO_COLUMN, OpenChoice
from core.data.structure import roles, rows
from core.data.structure.layout import Layout, find_layout
from core.data.structure.roles import Column
from core.data.structure.totals import find_totals
from core.data.table import BETWEEN, Mask, Table, shown
from core.data.triangles import payments, words
from core.data.triangles.draft import Draft, Measures, Work, cell_name, choose_measures, matrix_of
from core.data.triangles.period_columns import origin_and_development
from core.data.triangles.periods import Periods, lags_of, origins_of, read_periods
from core.data.triangles.shape import MOST_PERIODS
from core.data.values.cells import Look, look_of
from core.data.values.date_column import DateColumn, read_dates

_MOST_LINES = 50


@dataclass(frozen=True)
class Texts:
    """A column as its distinct texts, and for each row the place of its own among them."""

    distinct: list[str]
    codes: Integers

    @classmethod
    def of(cls, table: Table, column: int, first_row: int) -> "Texts":
        numbering: dict[bytes, int] = {b"": 0}
        codes = np.zeros(len(table), np.int64)
        for part, joined in table.pieces(column, first_row):
            codes[part] = [numbering.setdefault(cell, len(numbering)) for cell in joined.split(BETWEEN)]
        return cls([cell.decode().strip() for cell in numbering], codes)

    @property
    def blank(self) -> Mask:
        return np.array([look_of(text) is Look.EMPTY for text in self.distinct])[self.codes]


def read_long(table: Table, work: Work) -> list[Draft] | None:
    """None where the table has no two columns of periods."""
    layout = find_layout(table, work.settled.header_row)
    table = table.unmerged(layout.first_row)
    columns = roles.describe_columns(table, layout)
    pair = origin_and_development(columns, layout, work)
    return None if pair is None else _Long(table, layout, columns, *pair, work).drafts()


@dataclass
class _Long:
    table: Table
    layout: Layout
    columns: list[Column]
    origin: Column
    development: Column
    work: Work

    def drafts(self) -> list[Draft]:
        table, work = self.table, self.work
        measures = self._measures()
        values = self._amounts(measures.main)
        origins, developments = self._texts(self.origin), self._texts(self.development)
        used = rows.judge_frame(table, self.layout, work.task) == rows.USED
        undated = origins.blank | developments.blank
        used &= ~find_totals(table, values, undated, self.layout.first_row, False, work.task, np.zeros_like(used))
        used &= self._filter() & (table.filled > 1)
        amounts = self._texts(self._named(measures.main, "value_column")) if np.isnan(values[used]).any() else None
        if amounts:
            self._refuse(
                used & np.isnan(values) & ~amounts.blank,
                measures.main,
                _("The cell {cell} holds “{text}”, which is not a number."),
            )
        keys = origins.codes * len(developments.distinct) + developments.codes
        periods = self._grid_periods(origins, developments, used)
        lines = self._lines(keys, used, periods is not None)
        repeated = np.zeros(len(table), bool)
        for own in lines.values():
            repeated[np.flatnonzero(own)] = True
            repeated[np.flatnonzero(own)[np.unique(keys[own], return_index=True)[1]]] = False
        layout = work.settled.layout or (
            "cells"
            if periods and repeated.sum() <= 0.1 * used.sum() and not self._named_as_payments(repeated, measures.main)
            else "payments"
        )
        work.settle(layout=layout)
        if layout == "payments":
            return self._summed(measures.main, values, used, lines, (origins, developments), periods)
        if periods is None:
            raise UserError(_("The development periods must be of one length, and no longer than an origin period."))
        for row in np.flatnonzero(repeated)[:1].tolist():
            message = _("Row {row} has the same origin and development as an earlier one. Is each row a payment?")
            raise OpenChoice(message.format(row=row + 1), "layout", {"payments": _("Yes, add them up")})
        for column, found in zip((self.origin, self.development), periods, strict=True):
            self._refuse(
                used & ~found.found & ~np.isnan(values),
                column.name,
                _("The cell {cell} holds “{text}”, which is not a period."),
            )
        dated = periods[0].found & periods[1].found
        extras = [
            self._amounts(name) if name else None for name in (measures.other, measures.outstanding, measures.premiums)
        ]
        return [
            self._cells(label, own & dated, periods, origins, measures.main, values, *extras)
            for label, own in lines.items()
            if (own & dated).any()
        ]

    def _named_as_payments(self, repeated: Mask, amounts: str) -> bool:
        single = repeated.any() or self.development.says(words.DAY)
        return bool(single) and self.development.says(words.PAYMENT) and not words.says(amounts, words.CUMULATIVE)

    def _texts(self, column: Column) -> Texts:
        self.work.task.check()
        return Texts.of(self.table, column.index, self.layout.first_row)

    def _named(self, name: str, choice: str) -> Column:
        index = self.layout.column(name)
        if index is None:
            options = {column.name: column.name for column in self.columns if column.cells}
            raise OpenChoice(_("There is no column “{column}”.").format(column=name), choice, options)
        return self.columns[index]

    def _amounts(self, name: str) -> Floats:
        return self.work.amounts(self.table, self._named(name, "value_column").index, self.layout.first_row, name)

    def _measures(self) -> Measures:
        work, timed = self.work, self.work.offered["origin_column"]
        others = [column for column in self.columns if column not in (self.origin, self.development)]
        numeric = [column for column in others if column.share(Look.NUMBER) >= 0.4]
        amounts = [column for column in numeric if column.names_value("claims") and not column.says(words.DEVELOPMENT)]
        fitting = [
            column for column in numeric if not column.is_identifier and (column in amounts or column.name not in timed)
        ]
        names = [column.name for column in fitting or numeric]
        if work.settled.value_column:
            work.settle(value_column=(name := self._named(work.settled.value_column, "value_column").name))
            names = list(dict.fromkeys([*names, name]))
        if not names:
            raise UserError(_("No column of numbers was found."))
        return choose_measures(names, work)

    def _filter(self) -> Mask:
        kept = np.ones(len(self.table), bool)
        for entry in self.work.settled.filters:
            column = self._named(entry.column, "filters")
            kept &= rows.cells_among(self.table, column.index, set(entry.values), self.work.task)
            if not kept.any():
                message = _("No row has “{value}” in the column “{column}”.")
                raise UserError(message.format(value=entry.values[0], column=column.name))
        return kept

    def _refuse(self, bad: Mask, name: str, message: str) -> None:
        for row in np.flatnonzero(bad)[:1].tolist():
            column = self._named(name, "value_column").index
            raise UserError(message.format(cell=cell_name(row, column), text=shown(self.table.row(row)[column])[:40]))

    def _grid_periods(self, origins: Texts, developments: Texts, used: Mask) -> tuple[Periods, Periods] | None:
        """None where the columns hold single days, and not the names of periods."""
        found = []
        for texts in (origins, developments):
            if len(texts.distinct) > 2 * MOST_PERIODS:
                return None
            periods = read_periods(texts.distinct, self.work.settled.date_order)
            names = {
                shown(text).casefold()
                for text, is_period in zip(texts.distinct, periods.found, strict=True)
                if is_period
            }
            if periods.dated and (len(names) > len(periods.steps) + 1 or (periods.steps and not periods.are_regular)):
                return None
            found.append(periods.taken(texts.codes))
        return found[0], found[1]

    def _lines(self, keys: Integers, used: Mask, is_grid: bool) -> dict[str, Mask]:
        """A column of text parts the lines if it is headed so, or if without it cells would stand twice."""
        work = self.work
        texts = [each for each in self.columns if each.share(Look.TEXT) > 0.8 and len(set(each.cells)) <= _MOST_LINES]
        texts = [column for column in texts if column not in (self.origin, self.development)]
        work.offered["line_column"] = [column.name for column in texts]

        def parts_cells(column: Column) -> bool:
            own = (keys * (len(self.table) + 1) + self._texts(column).codes)[used]
            return len(np.unique(keys[used])) < 0.75 * len(own) and len(np.unique(own)) == len(own)

        named = [column for column in texts if column.says(words.LINE)]
        name = work.settled.line_column or next(
            (each.name for each in named or [each for each in texts if is_grid and parts_cells(each)]), NO_COLUMN
        )
        work.settle(line_column=name)
        if not used.any():
            raise UserError(_("No row has an origin, a development period and an amount."))
        if name == NO_COLUMN:
            return {"": used}
        labels = self._texts(self._named(name, "line_column"))
        lines: dict[str, Mask] = {}
        spellings: dict[str, str] = {}
        for code in np.unique(labels.codes[used])[: 2 * _MOST_LINES + 1].tolist():
            label = spellings.setdefault(shown(labels.distinct[code]).casefold(), shown(labels.distinct[code]))
            lines[label] = lines.get(label, False) | (used & (labels.codes == code))
        if len(lines) > _MOST_LINES:
            raise UserError(_("The column “{column}” holds too many lines. Filter the rows.").format(column=name))
        if {"paid", "incurred"} <= set(map(words.basis_of, lines)):
            # These are two views of one line, and no lines.
            work.settle(basis=work.settled.basis or "paid")
            lines = {label: own for label, own in lines.items() if words.basis_of(label) == work.settled.basis}
            return {"": next(iter(lines.values()))} if len(lines) == 1 else lines
        return lines

    def _cells(
        self,
        label: str,
        own: Mask,
        periods: tuple[Periods, Periods],
        texts: Texts,
        name: str,
        values: Floats,
        *extras: Floats | None,
    ) -> Draft:
        origins = origins_of(periods[0].taken(own))
        lags, numbers = lags_of(periods[1].taken(own), origins), np.flatnonzero(own)
        early = np.zeros(len(own), bool)
        early[numbers] = (lags.places < 0) & (np.nan_to_num(values[own]) != 0)
        self._refuse(early, name, _("The cell {cell} holds an amount from before its origin period."))
        other, outstanding, premiums = (
            None if each is None else matrix_of(origins.places, lags.places, each[own]) for each in extras
        )
        file_rows, column = (
            matrix_of(origins.places, lags.places, numbers.astype(float)),
            self._named(name, "value_column").index,
        )
        labels = dict(zip(origins.places.tolist(), texts.codes[own].tolist(), strict=True))
        return Draft(
            label,
            name,
            matrix_of(origins.places, lags.places, values[own]),
            origins,
            lags,
            lambda row, lag: "" if np.isnan(file_rows[row, lag]) else cell_name(int(file_rows[row, lag]), column),
            tuple(shown(texts.distinct[labels.get(row, 0)]) for row in range(len(file_rows))),
            other=other,
            outstanding=outstanding,
            premiums=None if premiums is None else np.fmax.reduce(premiums, axis=1),
        )

    def _summed(
        self,
        name: str,
        values: Floats,
        used: Mask,
        lines: dict[str, Mask],
        texts: tuple[Texts, Texts],
        periods: tuple[Periods, Periods] | None,
    ) -> list[Draft]:
        work, empty = self.work, np.flatnonzero(used & np.isnan(values) & ~texts[1].blank)
        if len(empty):
            message = _("Payments without an amount are left out: {count}, the first in row {row}.")
            work.warnings.append(message.format(count=formatting.count(len(empty)), row=empty[0] + 1))
        used = used & ~np.isnan(values)
        if (unpaid := used & texts[1].blank).any():
            message = _("Rows without a date of payment are left out, as still open: {count}, with {total} in all.")
            work.notes.append(
                message.format(count=formatting.count(unpaid.sum()), total=formatting.money(values[unpaid].sum()))
            )
            used = used & ~unpaid
        if not used.any():
            raise UserError(_("No row has an origin, a development period and an amount."))
        if periods and not (periods[0].dated and periods[1].dated):
            for column, found in zip((self.origin, self.development), periods, strict=True):
                self._refuse(
                    used & ~found.found, column.name, _("The cell {cell} holds “{text}”, which is not a period.")
                )
            return [
                payments.by_lag(
                    label, name, periods[0].taken(own & used), periods[1].taken(own & used), values[own & used]
                )
                for label, own in lines.items()
                if (own & used).any()
            ]
        losses = self._dates(self.origin, roles.date_parts(self.columns, self.origin), used)
        paid = self._dates(self.development, (self.development.index,), used)
        own_rows = {label: own[used] for label, own in lines.items()}
        return payments.by_date(name, losses, paid, values[used], own_rows, work)

    def _dates(self, column: Column, parts: tuple[int, ...], used: Mask) -> DateColumn:
        work = self.work
        found = read_dates(self.table, parts, self.layout.first_row, column.name, work.settled.date_order, work.task)
        work.settle(date_order=work.settled.date_order or found.order)
        work.notes += found.notes
        message = _("The cell {cell} holds “{text}”, which is not a date.")
        self._refuse(used & np.isnat(found.days), column.name, message)
        return replace(found, days=found.days[used])
