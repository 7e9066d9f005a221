"""Grids whose rows come and go: a long one, and one that grows as it is typed or pasted into."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QHBoxLayout, QWidget

from core.base.i18n import _
from core.editing.fields import unit_text
from core.parameters.declaration import Parameter, Section, Unit, declared
from core.parameters.refusals import InvalidValue
from core.presentation.styles import titled
from core.project.model import Project
from gui.company.grid import Cell, Grid, Heading
from gui.jobs import run_with_progress
from gui.widgets.editors import number_text, typed_number

_MEASURED_ROWS = 60
_MOST_CELLS_AT_ONCE = 2000


@dataclass(frozen=True)
class Column:
    """How a value is shown in a cell, and read from one."""

    name: str
    parameter: Parameter
    heading: Heading
    choices: Mapping[str, str] = field(default_factory=dict)
    """Translated names by value."""
    when_empty: str = ""
    required: bool = False
    tidy: Callable[[str], str] = str
    """Takes from the typed text what is not part of the value."""

    def cell(self, value: Any, *, assumed: bool = False) -> Cell:
        if self.heading.words:
            text = self.choices.get(value, "" if value is None else str(value))
        else:
            text = number_text(self.parameter, value)
        return Cell(text, when_empty=self.when_empty, assumed=assumed, choices=list(self.choices.values()))

    def value(self, text: str, present: Any = None) -> Any:
        """None for an empty cell. Raises `UserError`."""
        if not text:
            return None
        if self.choices:
            for value, name in self.choices.items():
                if text.casefold() in (name.casefold(), value.casefold()):
                    return value
            raise InvalidValue(
                self.name, _("must be one of: {choices}").format(choices="; ".join(self.choices.values()))
            )
        if self.heading.words:
            return text
        number = typed_number(self.parameter, self.tidy(text), present)
        try:
            self.parameter.check(number)
        except ValueError as error:
            raise InvalidValue(self.name, str(error)) from error
        return number


def column_of(project: Project, section: type[Section], name: str, title: str = "", **more: Any) -> Column:
    """For a declared field. One without a unit holds words."""
    parameter = declared(section)[name]
    words = parameter.unit is Unit.NONE and not parameter.unit_text
    heading = Heading(titled(title or _(parameter.label), unit_text(project, parameter)), _(parameter.help), words)
    choices = {value: _(label) for value, label in parameter.choices.items()}
    given: dict[str, Any] = {"choices": choices, "when_empty": parameter.when_empty and _(parameter.when_empty)} | more
    return Column(name, parameter, heading, **given)


def button_row(*widgets: QWidget | None) -> QHBoxLayout:
    """None stands for the spare room, which otherwise comes last."""
    row = QHBoxLayout()
    for widget in widgets if None in widgets else (*widgets, None):
        if widget is None:
            row.addStretch()
        else:
            row.addWidget(widget)
    return row


class LongGrid(Grid):
    """Enter goes on to the next row. Its cells may be a sequence that makes a row only when asked for it."""

    def __init__(self, headings: Sequence[Heading], enter: Callable[[int, int, str], None]) -> None:
        super().__init__(headings, enter)
        # With the view's own, the header would ask every row whether its column is selected.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.model(), self))

    @property
    def problem(self) -> str:
        for (row, column), (_text, reason) in self._model.refused.items():
            return self.placed(row, column, reason)
        return ""

    def placed(self, row: int, column: int | None, reason: str) -> str:
        """The reason after the name of its cell or row."""
        first = self._model.cells[row][0]
        name = _("Row {number}").format(number=row + 1) if first.editable else first.text
        return ". ".join([name, *([] if column is None else [self._model.headings[column].title]), reason])

    def selected_rows(self, column: int | None = None) -> list[int]:
        selection = self.selectionModel().selection()
        blocks = map(selection.at, range(selection.count()))
        wanted = (block for block in blocks if column is None or block.left() <= column <= block.right())
        return sorted({row for block in wanted for row in range(block.top(), block.bottom() + 1)})

    def show_cells(self, cells: Sequence[Sequence[Cell]]) -> None:
        """Rows that are added at the end leave the cursor, and what was refused, where they are."""
        model = self._model
        if len(cells) > len(model.cells):
            model.beginInsertRows(QModelIndex(), len(model.cells), len(cells) - 1)
            model.cells = cells
            model.endInsertRows()
        super().show_cells(cells)

    def forget_refused(self) -> None:
        self._model.refused.clear()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        index = self.currentIndex()
        refused = (index.row(), index.column()) in self._model.refused
        if hint is QAbstractItemDelegate.EndEditHint.SubmitModelCache and not refused:
            self.go_to(index.row() + 1, index.column())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() is not Grid.State.EditingState
        if not (entered and index.isValid()):
            super().keyPressEvent(event)
            return
        # Enter must not close the dialog halfway down a column. It accepts an assumed value.
        if (cell := self._model.cells[index.row()][index.column()]).assumed:
            self.enter(index.row(), index.column(), cell.text)
        self.go_to(index.row() + 1, index.column())

    def _fill(self, row: int, column: int, text: str) -> None:
        selected = self.selected_rows(column)
        self._enter_all((each, column, text) for each in (selected if row in selected else [row]))

    def _enter_all(self, entries: Iterable[tuple[int, int, str]]) -> None:
        listed = list(entries)
        if len(listed) > _MOST_CELLS_AT_ONCE:
            run_with_progress(self, _("Filling the cells…"), lambda task: self._take(listed), cancellable=False)
        else:
            self._take(listed)
        self.viewport().update()
        self.changed.emit()

    def _share_width(self) -> None:
        """By the first rows alone."""
        whole = self._model.cells
        self._model.cells = [whole[row] for row in range(min(len(whole), _MEASURED_ROWS))]
        super()._share_width()
        self._model.cells = whole


class TypedRows(LongGrid):
    """Holds what was typed, whole or not, with an empty row at the end. Its owner judges `filled()` on `changed`."""

    def __init__(self, columns: Sequence[Column], most: int) -> None:
        super().__init__([column.heading for column in columns], self._set)
        self.columns, self._most = columns, most
        self.rows: list[dict[str, Any]] = []
        self.assumed = False
        """The filled cells are amber, until one is entered."""
        self._overflow = ""
        self.changed.connect(self._show)

    def show_rows(self, rows: Iterable[Mapping[str, Any]], *, assumed: bool = False) -> None:
        """A row may hold more than its columns."""
        self.rows, self.assumed, self._overflow = [dict(row) for row in rows], assumed, ""
        self.forget_refused()
        self._show()

    def filled(self) -> dict[int, dict[str, Any]]:
        """The rows that hold anything, by their places."""
        return {place: row for place, row in enumerate(self.rows) if self._holds(row)}

    @property
    def problem(self) -> str:
        if refused := self._overflow or super().problem:
            return refused
        for place, row in self.filled().items():
            for number, column in enumerate(self.columns):
                if column.required and row.get(column.name) is None:
                    return self.placed(place, number, _("A value is required."))
        return ""

    def remove_selected(self) -> None:
        row, gone = self.row, self.selected_rows()
        self.show_rows(each for place, each in enumerate(self.rows) if place not in gone)
        self.changed.emit()
        self.go_to(row, 0)

    def _holds(self, row: Mapping[str, Any]) -> bool:
        return any(row.get(column.name) is not None for column in self.columns)

    def _set(self, row: int, column: int, text: str) -> None:
        name, self._overflow = self.columns[column].name, ""
        self.rows[row][name] = self.columns[column].value(text, self.rows[row].get(name))
        self.assumed = False

    def _show(self) -> None:
        if len(self.rows) < self._most and (not self.rows or self._holds(self.rows[-1])):
            self.rows.append({})
        self.show_cells([[self._cell(row, column) for column in self.columns] for row in self.rows])

    def _cell(self, row: Mapping[str, Any], column: Column) -> Cell:
        cell = column.cell(row.get(column.name), assumed=self.assumed and self._holds(row))
        return cell if self._holds(row) else Cell(choices=cell.choices)

    def _paste(self, text: str) -> None:
        needed = self.row + len(text.splitlines())
        if needed > self._most:
            self._overflow = _("Nothing was pasted: the table has room for {limit} rows.").format(limit=self._most)
            self.changed.emit()
            self._overflow = ""
            return
        self.rows += [{} for _row in range(needed - len(self.rows))]
        self._show()
        super()._paste(text)
