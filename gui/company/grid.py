"""A small table that is typed or pasted into, cell by cell."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.base.errors import UserError
from core.parameters.refusals import InvalidValue
from gui import theme
from gui.widgets.text import tooltip_markup

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_NARROWEST_WORDS, _WIDEST = 100, 190


@dataclass(frozen=True)
class Heading:
    title: str
    hint: str = ""
    words: bool = False
    """The column holds text, not numbers."""


@dataclass(frozen=True)
class Cell:
    text: str = ""
    editable: bool = True
    when_empty: str = ""
    assumed: bool = False
    choices: Sequence[str] = ()
    hint: str = ""


def reason_of(error: UserError) -> str:
    return error.sentence if isinstance(error, InvalidValue) else str(error)


class _Model(QAbstractTableModel):
    entered = Signal(int, int, str)

    def __init__(self, headings: Sequence[Heading], parent: QWidget) -> None:
        super().__init__(parent)
        self.headings = headings
        self.cells: Sequence[Sequence[Cell]] = ()
        self.refused: dict[tuple[int, int], tuple[str, str]] = {}
        """What was typed stays in its cell, with the reason, so that it can be put right."""

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.cells[index.row()][index.column()].editable
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable if editable else super().flags(index)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        heading = self.headings[section]
        side = Qt.AlignmentFlag.AlignLeft if heading.words else Qt.AlignmentFlag.AlignRight
        return {
            Role.DisplayRole: heading.title,
            Role.ToolTipRole: tooltip_markup(heading.hint),
            Role.TextAlignmentRole: (side | Qt.AlignmentFlag.AlignBottom).value | Qt.TextFlag.TextWordWrap.value,
        }.get(Role(role))

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell, colours = self.cells[index.row()][index.column()], theme.colours()
        text, reason = self.refused.get((index.row(), index.column()), (cell.text, ""))
        side = Qt.AlignmentFlag.AlignLeft if self.headings[index.column()].words else Qt.AlignmentFlag.AlignRight
        ink = colours.bad if reason else colours.text if text and cell.editable else colours.muted
        return {
            Role.DisplayRole: text or cell.when_empty,
            Role.EditRole: text,
            Role.ToolTipRole: tooltip_markup(reason or cell.hint or text or cell.when_empty),
            Role.TextAlignmentRole: side | Qt.AlignmentFlag.AlignVCenter,
            Role.ForegroundRole: QColor(ink),
            Role.BackgroundRole: QColor(colours.warning_soft) if cell.assumed or reason else None,
        }.get(Role(role))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.entered.emit(index.row(), index.column(), str(value).strip())
        return True


class _Delegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        assert isinstance(model, _Model)
        cell = model.cells[index.row()][index.column()]
        if not cell.choices:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent, maxVisibleItems=20)
        box.addItems([cell.when_empty, *cell.choices])
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + theme.XL)
        box.activated.connect(lambda: self.commitData.emit(box))
        return box

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText() if editor.currentIndex() > 0 else "")
        elif isinstance(editor, QLineEdit) and editor.isModified():
            super().setModelData(editor, model, index)


class Grid(QTableView):
    """`enter(row, column, text)` takes what was typed, or raises `UserError`."""

    changed = Signal()

    def __init__(self, headings: Sequence[Heading], enter: Callable[[int, int, str], None]) -> None:
        super().__init__()
        self._enter, self._model = enter, _Model(headings, self)
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self))
        self.setWordWrap(False)
        self.setEditTriggers(self.editTriggers() | QTableView.EditTrigger.SelectedClicked)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + theme.M)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._model.entered.connect(self._fill)

    @property
    def problem(self) -> str:
        """About the first cell that was refused."""
        for (row, column), (_text, reason) in self._model.refused.items():
            return f"{self._model.cells[row][0].text}. {self._model.headings[column].title}. {reason}"
        return ""

    @property
    def row(self) -> int:
        return max(self.currentIndex().row(), 0)

    def text(self, row: int, column: int) -> str:
        return self._model.data(self._model.index(row, column))

    def show_cells(self, cells: Sequence[Sequence[Cell]]) -> None:
        model = self._model
        if len(cells) == len(model.cells):
            model.cells = cells
            self.viewport().update()
        else:
            model.beginResetModel()
            model.cells, model.refused = cells, {}
            model.endResetModel()
        self._share_width()

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self._model.index(min(row, len(self._model.cells) - 1), column))
        self.setFocus()

    def enter(self, row: int, column: int, text: str) -> None:
        self._enter_all([(row, column, text)])

    def _enter_all(self, entries: Iterable[tuple[int, int, str]]) -> None:
        self._take(entries)
        self.viewport().update()
        self.changed.emit()

    def _take(self, entries: Iterable[tuple[int, int, str]]) -> None:
        for row, column, text in entries:
            cell = self._model.cells[row][column]
            self._model.refused.pop((row, column), None)
            # A cell shows six digits, so the same text must not replace the value. But it confirms an assumed one.
            if cell.editable and (text != cell.text or cell.assumed):
                try:
                    self._enter(row, column, text)
                except UserError as error:
                    self._model.refused[row, column] = text, reason_of(error)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QApplication.clipboard().text())
        elif event.key() == Qt.Key.Key_Delete:
            self._enter_all((index.row(), index.column(), "") for index in self.selectedIndexes())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _fill(self, row: int, column: int, text: str) -> None:
        """What is typed goes into every selected cell of its column, unless that holds the rows' names."""
        selected = {index.row() for index in self.selectedIndexes() if index.column() == column}
        self._enter_all((each, column, text) for each in (sorted(selected) if column and row in selected else [row]))

    def _paste(self, text: str) -> None:
        first_row, first_column = self.row, max(self.currentIndex().column(), 0)
        self._enter_all(
            (row, column, cell.strip())
            for row, line in zip(range(first_row, len(self._model.cells)), text.splitlines(), strict=False)
            for column, cell in zip(range(first_column, len(self._model.headings)), line.split("\t"), strict=False)
        )

    def _share_width(self) -> None:
        """Each column gets what its cells and the longest word of its heading need, and a share of what is left."""
        metrics, headings = self.fontMetrics(), self._model.headings
        needed = []
        for column, heading in enumerate(headings):
            texts = [*heading.title.split(" "), *(self.text(row, column) for row in range(len(self._model.cells)))]
            needed.append(min(max(map(metrics.horizontalAdvance, texts)), _WIDEST) + theme.L)
        # Words give way before numbers do.
        for column in reversed([place for place, heading in enumerate(headings) if heading.words]):
            lacking = max(sum(needed) - self.viewport().width(), 0)
            needed[column] = min(needed[column], max(needed[column] - lacking, _NARROWEST_WORDS))
        spare = max(self.viewport().width() - sum(needed), 0) // len(needed)
        heights = []
        for column, heading in enumerate(headings):
            width = needed[column] + spare
            self.setColumnWidth(column, width)
            box = metrics.boundingRect(0, 0, width - theme.L + 2, 0, Qt.TextFlag.TextWordWrap, heading.title)
            heights.append(box.height())
        self.horizontalHeader().setFixedHeight(max(heights) + theme.M)
