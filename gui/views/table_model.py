"""A `Table` as a Qt model, and how its cells are painted. Changes take a last column of buttons."""

import html
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from core.base.i18n import _
from core.presentation.change import Change
from core.presentation.chart import Ink
from core.presentation.styles import Style
from core.presentation.table import Mark, Table
from gui.views import look

PADDING = 8
_LONGEST_BUTTON = 14
_LONG_TEXT = 40
_TINTS: dict[Mark | None, tuple[Ink, float]] = {Mark.ESTIMATE: (Ink.MUTED, 0.1), Mark.UNUSUAL: (Ink.DANGER, 0.16)}

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table: Table | None = None
        self._shape = (0, 0)
        self._button_text = ""

    def show_table(self, table: Table) -> None:
        """A table of the same shape keeps the selection and the scroll position."""
        shape = len(table.rows), len(table.columns) + any(table.changes)
        # The row says what its change is, so long names of changes would only widen the table.
        long = any(change and len(change.label) > _LONGEST_BUTTON for change in table.changes)
        self._button_text = _("Apply") if long else ""
        if self.table and table.rows and (self.table.key, self._shape) == (table.key, shape):
            self.table = table
            self.dataChanged.emit(self.index(0, 0), self.index(shape[0] - 1, shape[1] - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, shape[1] - 1)
        else:
            self.beginResetModel()
            self.table, self._shape = table, shape
            self.endResetModel()

    def change(self, row: int) -> Change | None:
        return self.table.changes[row] if self.table and row < len(self.table.changes) else None

    def change_at(self, row: int, column: int) -> Change | None:
        if self.table and self.table.on_click and not self.is_button(column):
            return self.table.on_click(row, column)
        return self.change(row) if self.is_button(column) else None

    def is_button(self, column: int) -> bool:
        return self.table is None or column >= len(self.table.columns)

    def is_text(self, column: int) -> bool:
        return bool(self.table and not self.is_button(column) and self.table.columns[column].style is Style.TEXT)

    def heading(self, column: int) -> str:
        return self.table.columns[column].title if self.table and not self.is_button(column) else ""

    def text(self, row: int, column: int) -> str:
        if self.table and not self.is_button(column):
            return self.table.text(row, column)
        change = self.change(row)
        return "" if change is None else self._button_text or change.label

    def alignment(self, column: int) -> Qt.AlignmentFlag:
        return Qt.AlignmentFlag.AlignLeft if self.is_text(column) else Qt.AlignmentFlag.AlignRight

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.text(index.row(), index.column())
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self.alignment(index.column()) | Qt.AlignmentFlag.AlignVCenter
        if role == Qt.ItemDataRole.ToolTipRole:
            change = self.change_at(index.row(), index.column())
            text = change.label if change else self.text(index.row(), index.column())
            return f"<qt>{html.escape(text)}</qt>" if change or len(text) > _LONG_TEXT else None
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole:
            return self.heading(section)
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return (self.alignment(section) | Qt.AlignmentFlag.AlignBottom).value | Qt.TextFlag.TextWordWrap.value
        return None


class CellDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model, row, column = index.model(), index.row(), index.column()
        assert isinstance(model, TableModel) and model.table
        cell, text, state = option.rect, model.text(row, column), option.state
        mark = None if model.is_button(column) else model.table.mark(row, column)
        painter.save()
        if mark in _TINTS:
            painter.fillRect(cell, look.colour(*_TINTS[mark]))
        if row == model.table.highlighted:
            painter.fillRect(cell, look.colour(0, 0.12))
            painter.fillRect(cell.left(), cell.top(), 0 if column else 3, cell.height(), look.colour(0))
        if state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, look.colour(0, 0.2))
        painter.fillRect(cell.left(), cell.bottom(), cell.width(), 1, look.colour(Ink.MUTED, 0.18))
        if model.is_button(column) and text:
            height = painter.fontMetrics().height() + 7
            button = QRectF(
                cell.left() + 4.5,
                cell.center().y() - height // 2 + 0.5,
                min(cell.width() - 9, 1.08 * painter.fontMetrics().horizontalAdvance(text) + 3 * PADDING),
                height,
            )
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(look.pen(look.colour(0, 0.6), 1))
            painter.setBrush(look.colour(0, 0.18 if state & QStyle.StateFlag.State_MouseOver else 0.0))
            painter.drawRoundedRect(button, 4, 4)
            painter.setPen(look.colour(0))
            painter.drawText(button, Qt.AlignmentFlag.AlignCenter, text)
        else:
            room, metrics = cell.adjusted(PADDING, 0, -PADDING, 0), painter.fontMetrics()
            flags = (model.alignment(column) | Qt.AlignmentFlag.AlignVCenter).value
            if model.is_text(column) and cell.height() >= 2 * metrics.height() + 10:
                flags |= Qt.TextFlag.TextWordWrap.value
            else:
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width() + 2)
            font = painter.font()
            font.setItalic(mark is Mark.ESTIMATE)
            font.setStrikeOut(mark is Mark.LEFT_OUT)
            painter.setFont(font)
            painter.setPen(look.colour(Ink.MUTED if mark is Mark.LEFT_OUT else Ink.TEXT))
            painter.drawText(room, flags | Qt.TextFlag.TextDontClip.value, text)
        painter.restore()
