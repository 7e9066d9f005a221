"""Several views of an answer on one screen, each under a link to the page that says more."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from core.base.i18n import _, ngettext
from core.presentation.answer import Answer, Tile
from core.presentation.chart import Chart
from core.presentation.styles import Style
from core.presentation.table import Table
from core.project import catalogue
from gui import theme
from gui.views.plot import Plot
from gui.widgets.text import literal, plain_label, set_tooltip

_CHARTS, _LONGEST_NAME, _LONGEST_HEADING = 4, 70, 13
_FEWEST_ROWS, _MOST_ROWS, _HEIGHT_FOR_A_ROW = 4, 9, 100
"""A table gets a row for so much of the window's height."""


class _Part(QWidget):
    page_requested = Signal(str)

    def __init__(self, tile: Tile) -> None:
        super().__init__()
        self.tile = tile
        self.link = QPushButton()
        self.link.setProperty("role", "link")
        self.link.setStyleSheet("padding: 0; border: none; font-weight: 600; text-align: left")
        self.link.setCursor(Qt.CursorShape.PointingHandCursor)
        self.link.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.link.clicked.connect(lambda: self.page_requested.emit(tile.page))
        self._waiting = plain_label(_("Calculating…"), "muted")
        self.body = QWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.link)
        layout.addWidget(self._waiting, 1, Qt.AlignmentFlag.AlignTop)
        layout.addWidget(self.body, 1)

    def show_view(self, view: Chart | Table | None) -> None:
        self._waiting.setVisible(view is None)
        self.body.setVisible(view is not None)
        page = catalogue.title_of(self.tile.page)
        self.link.setText(literal(f"{view.title if view else page} ›"))
        set_tooltip(self.link, " ".join([view.note if view else "", _("Opens “{page}”.").format(page=page)]).strip())


class _ChartPart(_Part):
    def __init__(self, tile: Tile) -> None:
        super().__init__(tile)
        self.plot = Plot()
        self.plot.setMinimumSize(150, 110)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.clicked.connect(self.link.click)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)

    def show_view(self, view: Chart | Table | None) -> None:
        super().show_view(view)
        if isinstance(view, Chart):
            self.plot.setAccessibleName(view.title)
            # The heading says what is drawn, so the axes' own titles give way to the drawing.
            x, y = (replace(axis, label="", unit="") for axis in (view.x, view.y))
            self.plot.show_chart(replace(view, x=x, y=y), (None, None))


class _Cell(NamedTuple):
    row: int
    column: int
    text: str
    role: str = ""
    bold: bool = False
    is_number: bool = False


class _TablePart(_Part):
    def __init__(self, tile: Tile) -> None:
        super().__init__(tile)
        self.most_rows = _FEWEST_ROWS
        self._labels: dict[_Cell, QLabel] = {}
        self._grid = QGridLayout(self.body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(theme.M)
        self._grid.setVerticalSpacing(2)
        self._grid.setColumnStretch(0, 2)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)

    @property
    def cells(self) -> list[QLabel]:
        return list(self._labels.values())

    def show_view(self, view: Chart | Table | None) -> None:
        super().show_view(view)
        wanted = list(_cells(view, self.most_rows)) if isinstance(view, Table) else []
        # Labels are slow to make, and each partial result repeats most of them.
        for cell in self._labels.keys() - wanted:
            self._labels[cell].hide()
            self._labels.pop(cell).deleteLater()
        self._labels = {cell: self._labels.get(cell) or self._add(cell) for cell in wanted}

    def _add(self, cell: _Cell) -> QLabel:
        # Words wrap and are never cut.
        label = plain_label(cell.text, cell.role, wrap=bool(cell.row) and not cell.is_number)
        if cell.is_number:
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        elif cell.column:
            self._grid.setColumnStretch(cell.column, 1)
        if cell.bold:
            label.setStyleSheet("font-weight: 600")
        self._grid.addWidget(label, cell.row, cell.column)
        return label


def _cells(table: Table, most: int) -> Iterator[_Cell]:
    rows, total = list(range(len(table.rows))), [] if table.highlighted is None else [table.highlighted]
    if len(rows) > most:
        rows = [*rows[: most - 1 - len(total)], -1, *total]
    for column, each in enumerate(table.columns):
        is_number = each.style is not Style.TEXT
        yield _Cell(
            0, column, _heading(each.label, narrow=bool(column) and most <= _FEWEST_ROWS), "small", is_number=is_number
        )
        for place, row in enumerate(rows, start=1):
            if row >= 0:
                yield _Cell(place, column, _short(table, row, column), "", row in total, is_number)
            elif not column:
                hidden = len(table.rows) - most + 1
                more = ngettext("and {count} more", "and {count} more", hidden).format(count=hidden)
                yield _Cell(place, 0, more, "small")


def _heading(label: str, *, narrow: bool) -> str:
    """In a small window the last word goes under the others, so that the names keep their room."""
    return "\n".join(label.rsplit(" ", 1)) if narrow and len(label) > _LONGEST_HEADING else label


def _short(table: Table, row: int, column: int) -> str:
    """Three digits are as many as a glance takes in."""
    value = table.rows[row][column]
    if isinstance(value, float) and table.columns[column].style is Style.MONEY:
        return replace(table, rows=[[float(f"{value:.3g}")]], columns=[table.columns[column]]).text(0, 0)
    text = table.text(row, column)
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME]}…"


class Board(QWidget):
    """Four charts, two by two, take all the height that the row of tables under them leaves."""

    page_requested = Signal(str)

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self.parts: list[_Part] = []
        self._answer = answer
        self._charts, self._tables = QGridLayout(), QHBoxLayout()
        self._charts.setHorizontalSpacing(theme.L)
        self._charts.setVerticalSpacing(theme.XS)
        self._tables.setSpacing(theme.XL)
        for place in range(2):
            self._charts.setRowStretch(place, 1)
            self._charts.setColumnStretch(place, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.S, 0, theme.S, 0)
        layout.setSpacing(theme.XS)
        layout.addLayout(self._charts, 1)
        layout.addLayout(self._tables)

    def show_answer(self, answer: Answer) -> None:
        self._answer = answer
        if [part.tile for part in self.parts] != list(answer.tiles):
            self._lay_out()
        views = {view.key: view for view in answer.views}
        for part in self.parts:
            if isinstance(part, _TablePart):
                part.most_rows = self._most_rows()
            part.show_view(views.get(part.tile.view))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if any(isinstance(part, _TablePart) and part.most_rows != self._most_rows() for part in self.parts):
            self.show_answer(self._answer)

    def _most_rows(self) -> int:
        # By the window, as the board's own height may follow from its rows.
        return min(max(self.window().height() // _HEIGHT_FOR_A_ROW - 3, _FEWEST_ROWS), _MOST_ROWS)

    def _lay_out(self) -> None:
        for part in self.parts:
            part.setParent(None)
            part.deleteLater()
        tiles = self._answer.tiles
        self.parts = [*map(_ChartPart, tiles[:_CHARTS]), *map(_TablePart, tiles[_CHARTS:])]
        for place, part in enumerate(self.parts):
            part.page_requested.connect(self.page_requested)
            if place < _CHARTS:
                self._charts.addWidget(part, *divmod(place, 2))
            else:
                self._tables.addWidget(part, 4 if place == _CHARTS else 5)
