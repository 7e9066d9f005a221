"""The file's rows as they stand, each beside what was made of it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableView

from core.base import formatting
from core.base.i18n import _
from core.data.choices import COLUMN_CHOICES, OpenChoice
from core.data.series.preview import Preview
from core.data.series.reading import SKIP_REASONS
from core.data.structure import rows
from core.data.table import shown
from gui import theme

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_HARMLESS = ("title", "blank", "header", "filtered", "merged", "superseded", "restated")
_WIDEST_COLUMN = 230
_COLUMNS_MEASURED = 40


class RowsModel(QAbstractTableModel):
    """The first column says how the row was read. The chosen columns follow, and then the rest in their order."""

    def __init__(self, preview: Preview, only_skipped: bool) -> None:
        super().__init__()
        found = self._found = preview.found
        assert found.table is not None
        self._table, self._judged = found.table, found.values is not None and bool(preview.readings)
        self._verdicts = np.full(len(self._table), rows.USED) if found.verdicts is None else found.verdicts
        self._names = found.layout.names if found.layout else ("",) * self._table.width
        settled = found.settled
        amounts = (*preview.value_columns, *(settled.add_columns or ()), *(settled.subtract_columns or ()))
        chosen = (settled.date_column, *amounts, *(getattr(settled, choice) for choice in COLUMN_CHOICES))
        if isinstance(found.obstacle, OpenChoice):
            chosen = (*chosen, *found.obstacle.options)
        self._chosen = [self._names.index(name) for name in dict.fromkeys(chosen) if name in self._names]
        self._order = [*self._chosen, *(index for index in range(self._table.width) if index not in self._chosen)]
        self._rows: Sequence[int] | np.ndarray = range(len(self._table))
        if only_skipped:
            self._rows = np.flatnonzero(self._verdicts >= 0)
        self._cells = lru_cache(maxsize=256)(self._table.row)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._order) + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            sheet, number = self._table.place(int(self._rows[section]))
            return f"{sheet}: {number}" if sheet else str(number)
        return self._names[self._order[section - 1]] if section else _("Read as")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ForegroundRole, Role.BackgroundRole):
            return None
        row, colours = int(self._rows[index.row()]), theme.colours()
        column = self._order[index.column() - 1] if index.column() else None
        verdict = int(self._verdicts[row])
        if role == Role.DisplayRole:
            return self._outcome(row, verdict) if column is None else shown(self._cells(row)[column][:300])
        if role == Role.ForegroundRole:
            if column is None and verdict >= 0 and rows.REASONS[verdict] not in _HARMLESS:
                return QColor(colours.warning)
            return None if verdict == rows.USED else QColor(colours.muted)
        if verdict >= 0 and rows.REASONS[verdict] not in _HARMLESS:
            return QColor(colours.warning_soft)
        return QColor(colours.accent_soft) if verdict == rows.USED and column in self._chosen else None

    def _outcome(self, row: int, verdict: int) -> str:
        found = self._found
        if verdict != rows.USED:
            return _("Header") if verdict == rows.HEADER else _(SKIP_REASONS[rows.REASONS[verdict]])
        if not self._judged or found.values is None:
            return ""
        value = formatting.number(float(found.values[row]) * found.settled.scale, 12)
        if found.counts is not None:
            value = _("{total} for {count}").format(total=value, count=formatting.number(float(found.counts[row]), 12))
        if found.dates is None:
            return value
        return f"{formatting.date(found.dates.days[row].item(), found.dates.precision)}  ·  {value}"


class RowsView(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self._model: RowsModel | None = None
        self.setAccessibleName(_("Rows of the file"))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + theme.S + 2)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.horizontalHeader().setStretchLastSection(True)

    def show_preview(self, preview: Preview | None, only_skipped: bool) -> None:
        model = RowsModel(preview, only_skipped) if preview and preview.found.table is not None else None
        selection = self.selectionModel()
        self.setModel(model)
        self._model = model
        if selection is not None and selection is not self.selectionModel():
            selection.deleteLater()
        for column in range(min(model.columnCount(), _COLUMNS_MEASURED) if model else 0):
            width = max(self.sizeHintForColumn(column), self.horizontalHeader().sectionSizeHint(column)) + theme.M
            self.setColumnWidth(column, min(width, _WIDEST_COLUMN) if column else max(width, _WIDEST_COLUMN - 30))
