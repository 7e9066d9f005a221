"""A sheet as a spreadsheet shows it, with its tables outlined and named. The user points at the cells to read."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QTableView, QVBoxLayout, QWidget

from core.base.i18n import _
from core.data.areas import Area, area_of
from core.data.choices import ALL_TABLES
from core.data.ranges import CellRange, column_name
from core.data.table import Table, shown
from core.data.values.cells import Look, look_of
from gui import theme
from gui.importing.picker import Picker
from gui.widgets.text import ElidedLabel, plain_label, set_tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_COLUMN_WIDTHS = (52, 150)
_MEASURED = (60, 60)
"""The rows and columns that set the columns' widths."""
# Room for a table's name, and to begin a drag, beyond the last cell.
_MARGIN = 2


class SheetModel(QAbstractTableModel):
    def __init__(self, table: Table) -> None:
        super().__init__()
        self.table = table
        self.taken: Sequence[CellRange] = ()
        self._row = lru_cache(maxsize=256)(table.row)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table) + _MARGIN

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.table.width + _MARGIN

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return str(section + 1) if orientation == Qt.Orientation.Vertical else column_name(section)

    def text(self, row: int, column: int) -> str:
        return shown(self._row(row)[column][:300]) if row < len(self.table) and column < self.table.width else ""

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == Role.DisplayRole:
            return self.text(row, column)
        if role == Role.TextAlignmentRole and look_of(self.text(row, column)) is Look.NUMBER:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.BackgroundRole and any(
            each.shared_with(CellRange(row, column, row, column)) for each in self.taken
        ):
            return QColor(theme.colours().accent_soft)
        return None


class SheetGrid(QTableView):
    pointed = Signal(object)
    """A range: that which was dragged over, or the table that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet: SheetModel | None = None
        self._areas: Sequence[Area] = ()
        self.setAccessibleName(_("Cells of the sheet"))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + theme.XS + 2)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionsClickable(False)

    def show_sheet(self, table: Table, areas: Sequence[Area], taken: Sequence[CellRange]) -> None:
        """`taken` are the cells that are read. The view stays where it is while the sheet is the same."""
        is_new = self.sheet is None or self.sheet.table is not table
        if is_new:
            selection, model = self.selectionModel(), SheetModel(table)
            self.setModel(model)
            self.sheet = model
            if selection is not None:
                selection.deleteLater()
            self._fit_columns(model)
        assert self.sheet
        self._areas, self.sheet.taken = areas, taken
        self.clearSelection()
        if taken and not self._frame(taken[0]).intersects(self.viewport().rect()):
            self.scrollTo(
                self.sheet.index(max(taken[0].top - 1, 0), taken[0].left), QTableView.ScrollHint.PositionAtTop
            )
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._point()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (
            event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space)
            and self.selectionModel().hasSelection()
        ):
            self._point()
        else:
            super().keyPressEvent(event)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.sheet is None:
            return
        painter, colours = QPainter(self.viewport()), theme.colours()
        painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
        for area in self._areas:
            painter.drawRect(self._frame(area.cells))
        painter.setPen(QPen(QColor(colours.accent), 2))
        for cells in self.sheet.taken:
            painter.drawRect(self._frame(cells))
        for area in self._areas if len(self._areas) > 1 else ():
            is_taken = any(area.cells.shared_with(cells) for cells in self.sheet.taken)
            self._paint_name(painter, area, colours.accent if is_taken else colours.muted)

    def _paint_name(self, painter: QPainter, area: Area, colour: str) -> None:
        """At the right, where it hides no title: above the table, or else below it."""
        frame, metrics = self._frame(area.cells), self.fontMetrics()
        name = metrics.elidedText(area.name, Qt.TextElideMode.ElideRight, max(frame.width() // 2, 120))
        text = f"{name}  {area.cells}".strip()
        tag = QRect(0, 0, metrics.horizontalAdvance(text) + theme.M, metrics.height() + 2)
        tag.moveRight(min(frame.right(), max(self.viewport().width(), frame.left() + tag.width())))
        tag.moveTop(frame.top() - tag.height() if area.cells.top else frame.bottom() + 1)
        painter.fillRect(tag, QColor(colour))
        painter.setPen(QColor(theme.colours().surface))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)

    def _frame(self, cells: CellRange) -> QRect:
        assert self.sheet
        bottom, right = min(cells.bottom, len(self.sheet.table) - 1), min(cells.right, self.sheet.table.width - 1)
        left, top = self.columnViewportPosition(cells.left), self.rowViewportPosition(cells.top)
        width = self.columnViewportPosition(right) + self.columnWidth(right) - left
        return QRect(left, top, width - 1, self.rowViewportPosition(bottom) + self.rowHeight(bottom) - top - 1)

    def _fit_columns(self, model: SheetModel) -> None:
        least, most = _COLUMN_WIDTHS
        rows = range(min(len(model.table), _MEASURED[0]))
        self.horizontalHeader().setDefaultSectionSize(80)
        for column in range(min(model.table.width, _MEASURED[1])):
            widest = max((self.fontMetrics().horizontalAdvance(model.text(row, column)) for row in rows), default=0)
            self.setColumnWidth(column, min(max(widest + theme.L, least), most))

    def _point(self) -> None:
        if self.sheet and self.selectionModel().hasSelection():
            part = self.selectionModel().selection().first()
            cells = CellRange(part.top(), part.left(), part.bottom(), part.right())
            if cells.size > 1:
                self.pointed.emit(str(cells))
            elif area := area_of(cells, list(self._areas)):
                self.pointed.emit(str(area.cells))


class SheetPane(QWidget):
    """The grid, under a list of the sheet's tables and a field for the range."""

    range_chosen = Signal(object)
    """Its text; None leaves it to the reader."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "bare")
        self.grid, self.tables, self.field = SheetGrid(), Picker(), QLineEdit(placeholderText=_("all"))
        self.tables.setAccessibleName(_("Tables on the sheet"))
        self.field.setAccessibleName(_("Range"))
        self.field.setFixedWidth(110)
        set_tooltip(self.field, _("The cells to read, such as B13:G18."))
        self.grid.pointed.connect(self.range_chosen)
        self.tables.picked.connect(self.range_chosen)
        self.field.editingFinished.connect(self.commit)
        row = QHBoxLayout()
        row.addWidget(plain_label(_("Range")))
        row.addWidget(self.field)
        row.addWidget(self.tables, 2)
        row.addWidget(ElidedLabel(_("Click a table, or drag over the cells to read."), "muted"), 3)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.S)
        layout.addLayout(row)
        layout.addWidget(self.grid, 1)

    def show_sheet(self, table: Table, areas: Sequence[Area], taken: Sequence[CellRange], own: str | None) -> None:
        """`own` is the range that the user gave."""
        self.grid.show_sheet(table, areas, taken)
        self.tables.show_entries(
            _("Automatic"), {str(area.cells): str(area) for area in areas} | _other(own, areas), own
        )
        self.field.setText(own or "")

    def commit(self) -> None:
        """Takes what was typed."""
        if self.field.isModified():
            self.field.setModified(False)
            self.range_chosen.emit(self.field.text().strip() or None)


def _other(own: str | None, areas: Sequence[Area]) -> dict[str, str]:
    if own is None or any(str(area.cells) == own for area in areas):
        return {}
    return {own: _("Each is a line") if own == ALL_TABLES else _("Your own range")}
