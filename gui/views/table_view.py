"""A table on screen, with its title and note."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView, QVBoxLayout, QWidget

from core.presentation.change import Change
from core.presentation.table import Column, Table
from gui import theme
from gui.views.captions import Caption
from gui.views.table_model import PADDING, CellDelegate, TableModel

_MEASURED_ROWS = 40
_WIDEST_COLUMN = 420
_WRAPPED_COLUMN = 115


class _Grid(QTableView):
    change_requested = Signal(object)

    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self._model = model
        self.setModel(model)
        self.setItemDelegate(CellDelegate(self))
        self.setShowGrid(False)
        self.setMouseTracking(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setMinimumSectionSize(24)
        colours = theme.colours()
        rule, text, ground = colours.outline, colours.muted, colours.surface
        self.setStyleSheet(
            f"QTableView {{ border: none; background: {ground} }} QHeaderView {{ background: {ground} }}"
            f"QHeaderView::section {{ background: {ground}; color: {text}; border: none; font-weight: 400;"
            f" border-bottom: 1px solid {rule}; padding: 4px {PADDING - 2}px }}"
        )
        self.clicked.connect(self._click)

    def fit_columns(self) -> None:
        """Shares out the width. Headings wrap first, then long text, and only then the table scrolls."""
        model, metrics = self._model, self.fontMetrics()
        rows, columns = model.rowCount(), range(model.columnCount())
        measured = sorted({*range(0, rows, rows // _MEASURED_ROWS + 1), *range(max(rows - 1, 0), rows)})
        least, cells, whole = [], [], []
        for column in columns:
            texts = [model.text(row, column) for row in measured]
            widest = max(map(metrics.horizontalAdvance, texts), default=0) + 4
            widest += 2 * PADDING if model.is_button(column) else 0
            heading = model.heading(column)
            word = max(map(metrics.horizontalAdvance, heading.split(" ")))
            wraps = model.is_text(column) and rows <= _MEASURED_ROWS
            floor = max(word, metrics.horizontalAdvance(heading) // 3 + 12)
            words = map(metrics.horizontalAdvance, " ".join(texts).split(" "))
            needed = min(widest, _WIDEST_COLUMN, max([_WRAPPED_COLUMN, *words]) if wraps else widest)
            least.append(max(needed, floor) + 2 * PADDING)
            cells.append(max(widest + 2 * PADDING, least[-1]))
            whole.append(max(cells[-1], metrics.horizontalAdvance(heading) + 2 * PADDING + 4))
        room = self.viewport().width()
        widths = least
        for wanted in (cells, whole, [width + 90 for width in whole]):
            share = min(max(room - sum(widths), 0) / max(sum(wanted) - sum(widths), 1), 1)
            widths = [int(width + share * (more - width)) for width, more in zip(widths, wanted, strict=True)]
        lines = metrics.height()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
            lines = max(lines, self._wrapped_height(model.heading(column), width))
        self.horizontalHeader().setFixedHeight(lines + 12)
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 14)
        for row in range(rows if rows <= _MEASURED_ROWS else 0):
            worded = [(model.text(row, column), widths[column]) for column in columns if model.is_text(column)]
            self.setRowHeight(row, max([metrics.height(), *(self._wrapped_height(*text) for text in worded)]) + 14)

    def _wrapped_height(self, text: str, width: int) -> int:
        return self.fontMetrics().boundingRect(0, 0, width - 2 * PADDING, 0, Qt.TextFlag.TextWordWrap, text).height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText(self.selected_text())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentIndex().isValid():
            row, column = self.currentIndex().row(), self.currentIndex().column()
            self._request(self._model.change_at(row, column) or self._model.change(row))
        else:
            super().keyPressEvent(event)

    def selected_text(self) -> str:
        """The selected cells in full precision, for a spreadsheet; all of them, with headings, if none or all are."""
        from core.report.tables import as_tabbed_text

        table, chosen = self._model.table, self.selectedIndexes()
        if table is None:
            return ""
        rows = sorted({index.row() for index in chosen})
        columns = sorted({index.column() for index in chosen if not self._model.is_button(index.column())})
        if not columns or (len(rows), len(columns)) == (len(table.rows), len(table.columns)):
            return as_tabbed_text(table)
        cells = [[table.rows[row][column] for column in columns] for row in rows]
        return as_tabbed_text(replace(table, columns=[Column("")] * len(columns), rows=cells)).partition("\n")[2]

    def _click(self, index: QModelIndex) -> None:
        # With Shift or Ctrl held, the click only selects.
        if not QApplication.keyboardModifiers():
            self._request(self._model.change_at(index.row(), index.column()))

    def _request(self, change: Change | None) -> None:
        if change:
            self.change_requested.emit(change)


class TableView(QWidget):
    """Shows a `Table`, with its title and note."""

    change_requested = Signal(object)
    """A `Change`."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.title, self.note = Caption(title=True), Caption(title=False)
        self.model = TableModel(self)
        self.grid = _Grid(self.model)
        self.grid.change_requested.connect(self.change_requested)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.M, theme.M, theme.M, theme.S)
        layout.setSpacing(theme.S)
        layout.addWidget(self.title)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.note)

    def show_table(self, table: Table) -> None:
        self.title.show_text(table.title)
        self.note.show_text(table.note)
        self.grid.setAccessibleName(table.title)
        self.model.show_table(table)
        self.grid.fit_columns()

    def current_table(self) -> Table | None:
        return self.model.table
