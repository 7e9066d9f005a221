"""Reads one column of values, with its dates, from a file or from pasted text."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from core.base.arrays import Days
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data import cautions, roles, rows
from core.data.choices import ALL_SHEETS, NO_DATES, Choices, OpenChoice
from core.data.date_column import DateColumn, read_dates
from core.data.layout import Layout, find_layout
from core.data.numbers import Amounts, proven_marks, read_amounts
from core.data.reading import REGISTERS, SKIP_REASONS, Kind, Precision, Reading
from core.data.roles import Column
from core.data.source import Loaded, Source, choose_sheet
from core.data.table import Table, shown
from core.data.totals import find_totals
from core.data.vocabulary import MULTIPLE

AUTOMATIC = Choices()


@dataclass
class Understanding:
    """How far the reading got. It ends either in `reading` or in `obstacle`; a preview shows whatever is there."""

    settled: Choices
    """The user's choices, and the reader's own for the rest."""
    loaded: Loaded | None = None
    table: Table | None = None
    layout: Layout | None = None
    columns: list[Column] = field(default_factory=list)
    amounts: Amounts | None = None
    dates: DateColumn | None = None
    verdicts: rows.Verdicts | None = None
    notes: list[str] = field(default_factory=list)
    reading: Reading | None = None
    obstacle: UserError | None = None


def read(path: Path | str, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Reading:
    """A `str` is pasted text. Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    found = understand(Source(path), kind, choices, task)
    if found.reading is None:
        raise found.obstacle or AssertionError
    return found.reading


def understand(source: Source, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Understanding:
    task = task or Task()
    found = Understanding(choices)
    loading = 0.0 if source.has_loaded(choices) else 0.6
    try:
        if not math.isfinite(choices.scale) or not 1e-12 <= abs(choices.scale) <= 1e12:
            raise UserError(_("The multiplier must be a number other than zero, between 10⁻¹² and 10¹² in size."))
        found.loaded = loaded = source.load(choices, task.part(0, loading))
        found.settled = replace(choices, encoding=loaded.encoding, separator=loaded.separator)
        sheet, found.table = choose_sheet(loaded, kind, choices.sheet, found.notes)
        found.layout = layout = find_layout(found.table, choices.header_row)
        header_row = layout.header_rows[0] + 1 if layout.header_rows else 0
        found.settled = replace(found.settled, sheet=sheet, header_row=header_row)
        found.columns = roles.describe_columns(found.table, layout)
        found.reading = _Interpreter(found, found.table, layout, kind, task.part(loading, 1)).reading(source.name)
    except UserError as error:
        found.obstacle = error
    return found


@dataclass
class _Interpreter:
    found: Understanding
    table: Table
    layout: Layout
    kind: Kind
    task: Task

    def reading(self, name: str) -> Reading:
        found, table, task = self.found, self.table, self.task
        found.verdicts = verdicts = rows.judge_frame(table, self.layout, task)
        _check_cell_counts(verdicts)
        value_column, date_column = self._choose_columns()
        amounts = self._read_amounts(value_column, date_column)
        dates = self._read_dates(date_column) if date_column else None
        undated = np.isnat(dates.days) if dates else None
        values = np.where(verdicts == rows.USED, amounts.values, np.nan)
        totals = find_totals(table, values, undated, self.layout.first_row, self.kind in REGISTERS, task)
        rows.skip(verdicts, totals, "total")
        task.progress(0.8)
        self._filter(verdicts)
        dated = (date_column.index, dates.days) if date_column and dates else None
        rows.judge_cells(verdicts, table, self.layout, (value_column.index, values), dated, task)
        repeated = rows.repeats(table, verdicts == rows.USED)
        if found.settled.drop_duplicates:
            rows.skip(verdicts, repeated, "duplicate")
        task.progress(0.9)
        used = np.flatnonzero(verdicts == rows.USED)
        counts = rows.count_skipped(verdicts)
        if len(used) == 0:
            reasons = "; ".join(f"{_(SKIP_REASONS[reason]).lower()}: {count}" for reason, count in counts.items())
            raise UserError(_("No row can be used ({reasons}).").format(reasons=reasons))
        days = None
        if dates:
            if dates.days[used[0]] > dates.days[used[-1]]:
                used = used[::-1]
            used = used[np.argsort(dates.days[used].view(np.int64), kind="stable")]
            days = dates.days[used]
        choices = found.settled
        reading = Reading(
            source=name,
            values=values[used] * choices.scale + 0.0,
            dates=days,
            precision=self._precision(dates.precision, dates.days[used]) if dates else "day",
            value_column=value_column.name,
            date_column=date_column.name if date_column else None,
            sheet=", ".join(sheet for _row, sheet in table.sheets) if choices.sheet == ALL_SHEETS else choices.sheet,
            filter="; ".join(f"{entry.column} = {', '.join(entry.values)}" for entry in choices.filters),
            scale=choices.scale,
            skipped=rows.list_skipped(table, verdicts, task),
            skipped_counts=counts,
            duplicates=0 if choices.drop_duplicates else int(repeated.sum()),
        )
        currencies = cautions.currencies(table, found.columns, verdicts == rows.USED, amounts.units, task)
        inner_captions = bool((verdicts[used.min() : used.max()] == rows.REASONS.index("title")).any())
        warnings = cautions.about(reading, self.kind, currencies, inner_captions)
        return replace(reading, notes=tuple(found.notes), warnings=warnings)

    def _named(self, name: str, choice: str) -> Column:
        index = self.layout.column(name)
        if index is None:
            options = {column.name: column.name for column in self.found.columns if column.cells}
            raise OpenChoice(_("There is no column “{column}”.").format(column=name), choice, options)
        return self.found.columns[index]

    def _choose_columns(self) -> tuple[Column, Column | None]:
        found, choices = self.found, self.found.settled
        dates = None
        if choices.date_column not in (None, NO_DATES):
            dates = self._named(choices.date_column or "", "date_column")
        if choices.value_column is None:
            others = [column for column in found.columns if column is not dates]
            values = roles.choose_values(others, self.kind, choices.value_hint, found.notes)
        else:
            values = self._named(choices.value_column, "value_column")
        found.settled = replace(choices, value_column=values.name)
        if choices.date_column is None:
            dates = roles.choose_dates(found.columns, values, self.kind, found.notes)
        if dates is values:
            raise UserError(_("The dates and the values must come from different columns."))
        found.settled = replace(found.settled, date_column=dates.name if dates else NO_DATES)
        return values, dates

    def _read_amounts(self, column: Column, dates: Column | None) -> Amounts:
        found = self.found

        def mark_elsewhere() -> str | None:
            others = [other for other in roles.value_candidates(found.columns) if other not in (column, dates)]
            marks = proven_marks([cell for other in others for cell in other.cells])
            if not marks and found.settled.separator == "comma" and not any("," in cell for cell in column.cells):
                # Where points group thousands, the comma is the decimal mark and does not part the columns.
                return "point"
            return marks.pop() if len(marks) == 1 else None

        start, step = self.layout.first_row, self.task.part(0.05, 0.45)
        amounts = read_amounts(
            self.table, column.index, start, column.name, found.settled.decimal, mark_elsewhere, step
        )
        found.amounts, found.settled = amounts, replace(found.settled, decimal=amounts.decimal)
        found.notes += amounts.notes
        if self.kind in REGISTERS and column.says(MULTIPLE) and found.settled.scale == 1:
            message = _(
                "“{column}” seems to be in thousands or millions. Claims and premiums must be in the same unit."
            )
            found.notes.append(message.format(column=column.name))
        return amounts

    def _read_dates(self, column: Column) -> DateColumn:
        found, step = self.found, self.task.part(0.45, 0.7)
        parts = roles.date_parts(found.columns, column)
        dates = read_dates(self.table, parts, self.layout.first_row, column.name, found.settled.date_order, step)
        found.dates, found.settled = dates, replace(found.settled, date_order=dates.order)
        found.notes += dates.notes
        if len(parts) > 1:
            names = ", ".join(self.layout.names[part] for part in parts)
            found.notes.append(_("The dates are put together from these columns: {columns}.").format(columns=names))
        return dates

    def _filter(self, verdicts: rows.Verdicts) -> None:
        for entry in self.found.settled.filters:
            column = self._named(entry.column, "filters")
            kept = rows.cells_among(self.table, column.index, set(entry.values), self.task)
            present = rows.distinct_values(self.table, column.index, kept, len(self.table), self.task) or {}
            folded = {text.casefold() for text in present}
            if absent := [value for value in entry.values if shown(value).casefold() not in folded]:
                message = _("No row has “{value}” in the column “{column}”.")
                raise UserError(message.format(value=absent[0], column=column.name))
            rows.skip(verdicts, ~kept, "filtered")

    def _precision(self, written: Precision, days: Days) -> Precision:
        """A register dated only by first or by last days covers whole months or years, and its period must too."""
        distinct = np.unique(days)
        if self.kind in REGISTERS and written == "day" and len(distinct) >= 3:
            for precision, unit in (("year", "datetime64[Y]"), ("month", "datetime64[M]")):
                if any((edge.astype(unit) == edge).all() for edge in (distinct, distinct + 1)):
                    return "year" if precision == "year" else "month"
        return written


def _check_cell_counts(verdicts: rows.Verdicts) -> None:
    overflowing = np.flatnonzero(verdicts == rows.REASONS.index("extra_cells"))
    if len(overflowing) > max((verdicts == rows.USED).sum() / 4, 1):
        message = _(
            "Many rows, starting with row {row}, have more cells than the header, so the columns cannot be told apart. "
            "The separator may also stand inside the amounts. Save the file with another separator, "
            "or complete the header."
        )
        raise UserError(message.format(row=overflowing[0] + 1))
