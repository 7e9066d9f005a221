"""The side panel of the import dialog, where each of the reader's choices can be overridden."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.data import choices as known
from core.data.choices import Filter, OpenChoice
from core.data.series.preview import Preview, Request
from core.data.series.reading import Kind
from gui import theme
from gui.importing.more_columns import MoreColumns
from gui.importing.picker import Picker
from gui.importing.ticks import TickList
from gui.widgets.text import plain_label, set_tooltip

_HEADER_ROWS_OFFERED = 100
_SUM = ("add_columns", "subtract_columns")
_AMOUNT = dict.fromkeys((*_SUM, "amounts", "decimal"))
_ONLY_FOR = {
    "group_by": ("payments", "valuations"),
    **dict.fromkeys(("count_column", "amounts", "band_column"), ("totals",)),
}
_COLUMN_CHOICES = {
    **dict.fromkeys(("value_column", "date_column", "date_order", "line_column", *known.FOR_CLAIMS)),
    **_AMOUNT,
    "filters": (),
}
# Choices that lose their meaning when another one changes.
_RESETS: dict[str, dict[str, Any]] = {
    "sheet": {"header_row": None, "range": None, "range_follows": False, **_COLUMN_CHOICES},
    "range": {"header_row": None, "range_follows": False, **_COLUMN_CHOICES},
    "encoding": _COLUMN_CHOICES,
    "separator": _COLUMN_CHOICES,
    "header_row": _COLUMN_CHOICES,
    "value_column": _AMOUNT,
    "date_column": {"date_order": None, "year_column": None, "simulated_years": None},
    "year_column": {"date_column": None, "simulated_years": None},
}


class OptionsPanel(QWidget):
    changed = Signal()

    def __init__(self, request: Request, kind: Kind) -> None:
        super().__init__()
        self.request, self._settled = request, request.choices
        self.pickers: dict[str, Picker] = {}
        self._form = QFormLayout()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, theme.XS, 0)
        column.addLayout(self._form)
        column.addStretch(1)
        self._form.setSpacing(theme.S)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.addRow(plain_label(_("What to read"), "heading"))
        self._add_picker("sheet", _("Sheet"), _("The sheet of the workbook that holds the table."))
        self._add_picker("value_column", _("Values"), _("The column whose numbers are read."))
        self.value_list = TickList(_("Values"))
        self.value_list.ticked.connect(self._pick_values)
        self._form.addRow(_("Values"), self.value_list)
        self._add_picker("date_column", _("Dates"), _("The column that says when each value occurred."))
        self._add_filter()
        self._add_treatment()
        self.more = MoreColumns(kind)
        self.more.chosen.connect(self.choose)
        self.pickers |= self.more.pickers
        self._form.addRow(self.more)
        self._form.setRowVisible(self.more, kind in ("claims", "premiums"))
        heading = plain_label(_("How it is written"), "heading")
        heading.setContentsMargins(0, theme.S, 0, 0)
        self._form.addRow(heading)
        self._add_picker("date_order", _("Date order"), _("Whether 01/02/2024 is in January or in February."))
        self._add_picker("decimal", _("Decimal mark"), _("Whether 1,234 is more or less than a thousand."))
        self._add_picker("header_row", _("Header"), _("The row that names the columns. Rows above it are skipped."))
        self._add_picker("separator", _("Separator"), _("What stands between the columns."))
        self._add_picker("encoding", _("Encoding"), _("Change it if the letters in the table look wrong."))
        for widget in (self.pickers["sheet"], self.pickers["value_column"] if request.several else self.value_list):
            self._form.setRowVisible(widget, False)

    @property
    def valid(self) -> bool:
        return not self._scale_error.text()

    def choose(self, choice: str, value: Any) -> None:
        resets = _RESETS.get(choice, {})
        if choice == "shape":
            # What says how to sum a claim's rows has no meaning for totals, and the other way round.
            resets = {name: None for name, shapes in _ONLY_FOR.items() if value not in shapes}
        if choice == "range":
            # The range is one of the sheet in sight, whoever chose that.
            resets = resets | {"sheet": self._settled.sheet}
        if choice in _SUM:
            # The rest of the sum stays as it is shown, whoever chose it.
            resets = {name: getattr(self._settled, name) for name in ("value_column", *_SUM) if name != choice}
        request = replace(self.request, choices=replace(self.request.choices, **resets, **{choice: value}))
        if "filters" in resets:
            request = replace(request, value_columns=None, filter_column=None)
        if choice == "value_column" and request.several:
            request = replace(request, value_columns=(value,))
        self._ask(request)

    def show_preview(self, preview: Preview) -> None:
        found, wanted = preview.found, self.request.choices
        self._settled = found.settled
        sheets = found.loaded.sheets if found.loaded else []
        columns = {column.name: column.name for column in found.columns if column.cells}
        top = found.table.top if found.table else 0
        last = min(top + len(found.table or ()), max(top + _HEADER_ROWS_OFFERED, found.settled.header_row or 0))
        rows = range(top + 1, last + 1)
        entries: dict[str, Mapping[Any, str]] = {
            "sheet": {name: name for name in sheets} | {known.ALL_SHEETS: _("All sheets together")},
            "value_column": columns,
            "date_column": columns | {known.NO_DATES: _("No dates")},
            "date_order": _translated(known.DATE_ORDERS),
            "decimal": _translated(known.DECIMAL_MARKS),
            "header_row": {0: _("No header")} | {row: _("Row {row}").format(row=row) for row in rows},
            "separator": _translated(known.SEPARATORS),
            "encoding": _translated(known.ENCODINGS),
        }
        asked = found.obstacle.choice if isinstance(found.obstacle, OpenChoice) else None
        for choice, labels in entries.items():
            own, settled = getattr(wanted, choice), getattr(found.settled, choice)
            self.pickers[choice].show_choice(labels, own, settled, choice == asked)
        self.more.show_found(found, wanted)
        self._form.setRowVisible(self.pickers["sheet"], len(sheets) > 1)
        self._form.setRowVisible(self.pickers["separator"], not sheets)
        self._form.setRowVisible(self.pickers["encoding"], not found.loaded or bool(found.loaded.encoding))
        dates = found.settled.date_column
        self.value_list.show_entries({name: name for name in columns if name != dates}, preview.value_columns)
        self._show_filter(preview, columns)

    def _add_picker(self, choice: str, label: str, tooltip: str) -> None:
        picker = self.pickers[choice] = Picker()
        picker.picked.connect(partial(self.choose, choice))
        set_tooltip(picker, tooltip)
        self._form.addRow(label, picker)

    def _add_filter(self) -> None:
        self.filter_column = Picker()
        self.filter_column.picked.connect(self._pick_filter_column)
        set_tooltip(self.filter_column, _("Keep only some rows, such as those of one line of business or one branch."))
        self.filter_values = TickList(_("Values to keep"))
        self.filter_values.ticked.connect(self._filter)
        self._filter_hint = plain_label("", "small", wrap=True)
        self.clear_filter = QPushButton(_("Clear the filter"), autoDefault=False)
        self.clear_filter.setProperty("role", "link")
        self.clear_filter.setMaximumWidth(self.clear_filter.sizeHint().width())
        self.clear_filter.clicked.connect(self._clear_filter)
        self._form.addRow(_("Filter by"), self.filter_column)
        for widget in (self.filter_values, self._filter_hint, self.clear_filter):
            self._form.addRow(widget)
            self._form.setRowVisible(widget, False)

    def _add_treatment(self) -> None:
        self.scale = QLineEdit(formatting.number(self.request.choices.scale, 12))
        self.scale.textEdited.connect(self._rescale)
        set_tooltip(self.scale, _("1000 turns a file in thousands into units; 0.001 turns units into thousands."))
        self._scale_error = plain_label("", "error", wrap=True)
        self.drop_duplicates = QCheckBox(_("Leave out duplicate rows"))
        self.drop_duplicates.setChecked(self.request.choices.drop_duplicates)
        self.drop_duplicates.toggled.connect(partial(self.choose, "drop_duplicates"))
        set_tooltip(
            self.drop_duplicates,
            _("Rows that repeat an earlier row in every column. Two real claims may look the same, so check first."),
        )
        self._form.addRow(_("Multiply by"), self.scale)
        self._form.addRow(self._scale_error)
        self._form.setRowVisible(self._scale_error, False)
        self._form.addRow(self.drop_duplicates)

    def _show_filter(self, preview: Preview, columns: dict[str, str]) -> None:
        column, filters = self.request.filter_column, self.request.choices.filters
        self.filter_column.show_entries(_("No filter"), columns, column)
        counts = preview.filter_values or {}
        empty = _("(empty)")
        labels = {text: f"{text or empty}  ({formatting.count(count)})" for text, count in counts.items()}
        self.filter_values.show_entries(labels, next((each.values for each in filters if each.column == column), ()))
        lines = [f"{each.column} = {', '.join(each.values)}"[:120] for each in filters if each.column != column]
        if preview.filter_values is None:
            lines.append(_("This column has too many different values to filter by."))
        elif labels:
            lines.append(_("Tick the values to keep. With none ticked, all rows are kept."))
        self._filter_hint.setText("\n".join(lines))
        for widget, needed in ((self.filter_values, labels), (self._filter_hint, lines), (self.clear_filter, filters)):
            self._form.setRowVisible(widget, bool(needed))

    def _pick_values(self, names: tuple[str, ...]) -> None:
        self._ask(replace(self.request, value_columns=tuple(names)))

    def _pick_filter_column(self, column: str | None) -> None:
        if column is None:
            self._clear_filter()
        else:
            self.filter_values.show_entries({}, ())
            self._ask(replace(self.request, filter_column=column))

    def _filter(self, values: tuple[str, ...]) -> None:
        column = self.request.filter_column
        others = tuple(each for each in self.request.choices.filters if each.column != column)
        self.choose("filters", (*others, Filter(column, tuple(values))) if column and values else others)

    def _clear_filter(self) -> None:
        self._ask(replace(self.request, choices=replace(self.request.choices, filters=()), filter_column=None))

    def _rescale(self, text: str) -> None:
        try:
            scale, error = formatting.parse_number(text), ""
        except UserError as refusal:
            scale, error = self.request.choices.scale, str(refusal) if text.strip() else _("Enter a number.")
        if scale == 0:
            scale, error = self.request.choices.scale, _("The multiplier must not be zero.")
        self._scale_error.setText(error)
        self._form.setRowVisible(self._scale_error, bool(error))
        theme.set_role(self.scale, bool(error), "invalid")
        self.choose("scale", scale)

    def _ask(self, request: Request) -> None:
        self.request = request
        self.changed.emit()


def _translated(labels: Mapping[str, str]) -> dict[str, str]:
    return {value: _(label) for value, label in labels.items()}
