"""Tables with a row for each cell of a triangle, or for each payment."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import MOST_FILTER_VALUES, OpenChoice
from core.data.structure import roles, rows
from core.data.structure.layout import Layout, find_layout
from core.data.structure.roles import Column
from core.data.structure.totals import find_totals
from core.data.table import BETWEEN, Mask, Table, shown
from core.data.triangles import line_rows, payments, words
from core.data.triangles.choices import values_question
from core.data.triangles.draft import Draft, Measures, Work, choose_measures, matrix_of, sources_of
from core.data.triangles.line_rows import Filed
from core.data.triangles.period_columns import origin_and_development, with_parts_of_years
from core.data.triangles.periods import Periods, origins_of, placed_in_time, read_periods, uneven
from core.data.triangles.shape import MONTHS_IN, MOST_PERIODS
from core.data.values import keys
from core.data.values.cells import Look, look_of
from core.data.values.date_column import DateColumn, read_dates

# The shares of a history's steps in which sums to date, and payments, fall.
_FEW_FALLS, _MANY_FALLS = 0.1, 0.25


class Amounts(NamedTuple):
    """By row, the columns that `Measures` names."""

    name: str
    main: Floats
    other: Floats | None
    outstanding: Floats | None
    premiums: Floats | None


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
    if (joined := with_parts_of_years(table, layout, columns, work)) is not table:
        table, columns = joined, roles.describe_columns(joined, layout)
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
        work, measures = self.work, self._measures()
        values, texts = self._amounts(measures.main), (self._texts(self.origin), self._texts(self.development))
        used, periods = self._used(measures.main, values, texts), self._grid_periods(*texts)
        others = [each for each in self.columns if each not in (self.origin, self.development) and each.cells]
        others = [each for each in others if each.name != measures.main]
        cells = keys.paired(texts[0].codes, texts[1].codes)
        lines = line_rows.lines_of(self.table, others, self._named, cells, used, periods is not None, work)
        line_codes = np.sum([place * own for place, own in enumerate(lines.values())], axis=0)
        dated = used & ~np.isnan(values) & ~texts[1].blank
        filed = Filed(dated, keys.paired(cells, line_codes), keys.paired(texts[0].codes, line_codes))

        kind = work.settled.values or words.values_of(measures.main)
        named = self.development.says(words.PAYMENT) and (filed.repeated.any() or self.development.says(words.DAY))
        of_payments = named or work.settled.layout == "payments"
        if (filed.repeated.any() or not periods) and (kind == "cumulative" or not of_payments):
            filed = line_rows.with_holders(filed, self.table, others, work)
        several = filed.shared or filed.held or not periods
        if of_payments and several and kind == "cumulative" and not (filed.held or work.settled.values):
            raise values_question(
                _("The amounts are called cumulative, but no column says which rows are of one claim.")
            )
        if not kind and (several or of_payments):
            kind = "incremental" if of_payments else self._judged(values, filed, periods)
        if of_days := not periods and kind == "cumulative" and not of_payments:
            periods = self._valuations(texts[1], used)
            filed = replace(filed, held=True)
        as_cells = periods and not (kind == "incremental" and (filed.shared or of_payments))
        work.settle(layout=work.settled.layout or ("cells" if as_cells else "payments"))

        by_lag = periods and not (periods[0].dated and periods[1].dated)
        if work.settled.layout == "payments" and not (by_lag and kind == "cumulative"):
            if kind == "cumulative":
                work.settle(values=kind)
                values = line_rows.increments(values, dated, filed.histories, self._days(dated))
            return self._summed(measures.main, values, used, lines, texts, periods)
        if periods is None:
            raise uneven()
        self._check_repeats(filed)
        # An empty cell by itself is a hole, but among others of its cell it would go unseen.
        if len(empty := np.flatnonzero(used & np.isnan(values) & (np.isin(filed.cells, filed.cells[dated]) | of_days))):
            message = _("Rows without an amount are left out: {count}, the first in row {row}.")
            work.warnings.append(message.format(count=formatting.count(len(empty)), row=self.table.place(empty[0])[1]))
        names = (measures.other, measures.outstanding, measures.premiums)
        amounts = Amounts(measures.main, values, *(self._amounts(name) if name else None for name in names))
        carried, drafts = filed.histories if filed.held and kind == "cumulative" else None, []
        for label, own in lines.items():
            found = self._periods_of(own & ~np.isnan(values), periods, texts)
            if (own := own & found[0].found & found[1].found).any():
                draft = self._cells(label, own, found, texts[0], amounts, carried)
                drafts.append(replace(draft, values=kind if several else None))
        return drafts

    def _used(self, name: str, values: Floats, texts: tuple[Texts, Texts]) -> Mask:
        table, task = self.table, self.work.task
        used, undated = rows.judge_frame(table, self.layout, task) == rows.USED, texts[0].blank | texts[1].blank
        used &= ~find_totals(table, values, undated, self.layout.first_row, False, task, np.zeros_like(used))
        self._offer_filters(used)
        used &= self._filter() & (table.filled > 1)
        used &= ~line_rows.totals_among(table, self.columns, values, used, self.work)
        if np.isnan(values[used]).any():
            written = ~self._texts(self._named(name, "value_column")).blank
            message = _("The cell {cell} holds “{text}”, which is not a number.")
            self._refuse(used & np.isnan(values) & written, name, message)
        if not (used & ~np.isnan(values)).any():
            raise UserError(_("No row has an origin, a development period and an amount."))
        return used

    def _check_repeats(self, filed: Filed) -> None:
        """A few rows that share a cell may be a slip. Many are the parts of a book."""
        if filed.held or not filed.repeated.any():
            return
        if not filed.shared and self.work.settled.layout != "payments":
            message = _("Row {row} has the same origin and development as an earlier one. Is each row a payment?")
            row = self.table.place(int(filed.repeated.argmax()))[1]
            raise OpenChoice(message.format(row=row), "layout", {"payments": _("Yes, add them up")})
        self.work.notes.append(_("Rows of the same origin and development are added up."))

    def _judged(self, values: Floats, filed: Filed, periods: tuple[Periods, Periods] | None) -> str | None:
        """Whether rows that share a cell are sums to date. None leaves it to the look of the cells' own sums."""
        own, valued = filed.rows, self.development.says(words.VALUATION)
        if filed.held or (valued and not periods):
            times = periods[1].values[own] if periods else self._days(own)
            falls, rises = (
                line_rows.share_falling(values[own], filed.histories[own], each) for each in (times, -times)
            )
            if falls >= _MANY_FALLS:
                return "incremental"
            # Equal instalments never fall either.
            if falls <= _FEW_FALLS and (valued or (periods and rises > _FEW_FALLS)):
                return "cumulative"
        elif periods and filed.equally_many:
            return None
        elif not valued:
            return "incremental"
        raise values_question(_("Several rows have the same origin and development."))

    def _days(self, among: Mask) -> Integers:
        return self._dates(self.development, among).days.astype(np.int64)

    def _valuations(self, developments: Texts, used: Mask) -> tuple[Periods, Periods] | None:
        """For a loss run: single days of loss, each valued again at regular dates."""
        valued = self._period_names(developments)
        if valued is None or not valued.dated:
            return None
        months, lost = MONTHS_IN[self.work.settled.period or "year"], np.full(len(used), -1)
        lost[used] = payments.months_of(self._dates(self.origin, used).days) // months * months
        return Periods(lost, dated=True), valued

    def _periods_of(self, own: Mask, periods: tuple[Periods, Periods], texts: tuple[Texts, Texts]) -> list[Periods]:
        """One line may have years where another has numbers."""
        found = []
        for column, whole, written in zip((self.origin, self.development), periods, texts, strict=True):
            if (own & ~whole.found).any():
                present = np.isin(np.arange(len(written.distinct)), written.codes[own])
                labels = [text if there else "" for text, there in zip(written.distinct, present, strict=True)]
                whole = read_periods(labels, self.work.settled.date_order).taken(written.codes)
            self._refuse(own & ~whole.found, column.name, _("The cell {cell} holds “{text}”, which is not a period."))
            found.append(whole)
        return found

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
        fitting = [column for column in fitting if column in amounts or not column.says(words.COMPANY)]
        names = [column.name for column in fitting or numeric]
        if work.settled.value_column:
            work.settle(value_column=(name := self._named(work.settled.value_column, "value_column").name))
            names = list(dict.fromkeys([*names, name]))
        if not names:
            raise UserError(_("No column of numbers was found."))
        return choose_measures(names, work)

    def _offer_filters(self, used: Mask) -> None:
        for column in self.columns:
            names = column.share(Look.TEXT) > 0.8 or column.says(words.COMPANY) or column.says(words.LINE)
            if names and not (column.is_identifier and not column.says(words.COMPANY)):
                found = rows.distinct_values(self.table, column.index, used, MOST_FILTER_VALUES, self.work.task) or {}
                self.work.filter_values |= {column.name: sorted(found)} if len(found) > 1 else {}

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
            raise UserError(
                message.format(cell=self.table.cell_name(row, column), text=shown(self.table.row(row)[column])[:40])
            )

    def _grid_periods(self, origins: Texts, developments: Texts) -> tuple[Periods, Periods] | None:
        first, second = self._period_names(origins), self._period_names(developments)
        return (first, second) if first and second else None

    def _period_names(self, texts: Texts) -> Periods | None:
        """None where the column holds single days, and not the names of periods."""
        if len(texts.distinct) > 2 * MOST_PERIODS:
            return None
        periods = read_periods(texts.distinct, self.work.settled.date_order)
        names = {shown(text).casefold() for text in compress(texts.distinct, periods.found)}
        if periods.dated and (len(names) > len(periods.steps) + 1 or (periods.steps and not periods.are_regular)):
            return None
        return periods.taken(texts.codes)

    def _cells(
        self, label: str, own: Mask, periods: list[Periods], texts: Texts, amounts: Amounts, carried: Integers | None
    ) -> Draft:
        """`carried` names each row's claim or company, whose sum stays as it was where a later row is missing."""
        origins, lags = placed_in_time(periods[1].taken(own), origins_of(periods[0].taken(own)))
        numbers, early = np.flatnonzero(own), np.zeros(len(own), bool)
        early[numbers] = (lags.places < 0) & (np.nan_to_num(amounts.main[own]) != 0)
        self._refuse(early, amounts.name, _("The cell {cell} holds an amount from before its origin period."))
        sources, column = sources_of(origins.places, lags.places), self._named(amounts.name, "value_column").index

        def placed(values: Floats | None, carried: Integers | None = None) -> Floats | None:
            if values is None:
                return None
            values = values[own]
            known = ~np.isnan(values)
            sums = matrix_of(origins.places, lags.places, np.nan_to_num(values))
            if carried is not None:
                steps = line_rows.increments(values, known, carried[own], lags.places[known])
                sums = np.nancumsum(matrix_of(origins.places, lags.places, np.nan_to_num(steps)), axis=1)
            return np.where(matrix_of(origins.places, lags.places, 1.0 * known) > 0, sums, np.nan)

        cells, premiums = placed(amounts.main, carried), placed(amounts.premiums)
        assert cells is not None
        if premiums is not None and amounts.premiums is not None:
            # A loss run repeats the origin's premium for each claim, while companies have one each.
            last = np.where(sources >= 0, amounts.premiums[own][sources], np.nan)
            counts = matrix_of(origins.places, lags.places, np.ones(len(numbers)))
            premiums = np.fmax.reduce(
                last if np.allclose(last * counts, premiums, equal_nan=True) else premiums, axis=1
            )
        labels = dict(zip(origins.places.tolist(), texts.codes[own].tolist(), strict=True))
        return Draft(
            label,
            amounts.name,
            cells,
            origins,
            lags,
            lambda row, lag: "" if sources[row, lag] < 0 else self.table.cell_name(numbers[sources[row, lag]], column),
            tuple(shown(texts.distinct[labels.get(row, 0)]) for row in range(len(cells))),
            # Before its first claim is reported, an origin has no rows in a loss run.
            dashes=None if carried is None else np.isnan(cells),
            other=placed(amounts.other, carried),
            outstanding=placed(amounts.outstanding),
            premiums=premiums,
            in_percent=any("%" in cell for cell in self.columns[column].cells[:5]),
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
            work.warnings.append(
                message.format(count=formatting.count(len(empty)), row=self.table.place(int(empty[0]))[1])
            )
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
        losses = self._dates(self.origin, used)
        paid = self._dates(self.development, used)
        own_rows = {label: own[used] for label, own in lines.items()}
        return payments.by_date(name, losses, paid, values[used], own_rows, work)

    def _dates(self, column: Column, used: Mask) -> DateColumn:
        work, parts = self.work, (column.index,)
        found = read_dates(self.table, parts, self.layout.first_row, column.name, work.settled.date_order, work.task)
        work.settle(date_order=work.settled.date_order or found.order)
        work.notes += found.notes
        message = _("The cell {cell} holds “{text}”, which is not a date.")
        self._refuse(used & np.isnat(found.days), column.name, message)
        return replace(found, days=found.days[used])
