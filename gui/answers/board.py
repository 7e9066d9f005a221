"""Several views of an answer on one screen, each under a link to the page that says more."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from core.base.i18n import _, ngettext
from core.presentation.answer import Answer, Tile
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project import catalogue
from gui import theme
from gui.views.legend import Legend
from gui.views.plot import Plot
from gui.widgets.text import ElidedLabel, literal, plain_label, set_tooltip

_MOST_ROWS, _LONGEST_WORD = 8, 9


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
    def __init__(self, tile: Tile, *, large: bool) -> None:
        super().__init__(tile)
        self.plot, self._legend = Plot(), Legend() if large else None
        self.plot.setMinimumSize(150, 110)
        self.plot.clicked.connect(self.link.click)
        layout = QVBoxLayout(self.body)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.plot, 1)
        if self._legend:
            layout.addWidget(self._legend)

    def show_view(self, view: Chart | Table | None) -> None:
        super().show_view(view)
        if isinstance(view, Chart):
            self.plot.setAccessibleName(view.title)
            self.plot.show_chart(view, (None, None))
            if self._legend:
                self._legend.show_chart(view)


class _Cell(NamedTuple):
    row: int
    column: int
    text: str
    role: str = ""
    bold: bool = False


class _TablePart(_Part):
    def __init__(self, tile: Tile) -> None:
        super().__init__(tile)
        self._labels: dict[_Cell, QLabel] = {}
        self._grid = QGridLayout(self.body)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(theme.M)
        self._grid.setVerticalSpacing(theme.XS)
        self._grid.setColumnStretch(0, 1)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)

    @property
    def cells(self) -> list[QLabel]:
        return list(self._labels.values())

    def show_view(self, view: Chart | Table | None) -> None:
        super().show_view(view)
        wanted = list(_cells(view)) if isinstance(view, Table) else []
        # Labels are slow to make, and each partial result repeats most of them.
        for cell in self._labels.keys() - wanted:
            self._labels[cell].hide()
            self._labels.pop(cell).deleteLater()
        self._labels = {cell: self._labels.get(cell) or self._add(cell) for cell in wanted}

    def _add(self, cell: _Cell) -> QLabel:
        label = plain_label(cell.text, cell.role) if cell.column else ElidedLabel(cell.text, cell.role)
        if cell.column:
            label.setAlignment(Qt.AlignmentFlag.AlignRight)
        if cell.bold:
            label.setStyleSheet("font-weight: 600")
        self._grid.addWidget(label, cell.row, cell.column, Qt.AlignmentFlag.AlignBottom)
        return label


def _cells(table: Table) -> Iterator[_Cell]:
    rows, count = list(range(len(table.rows))), len(table.rows)
    if count > _MOST_ROWS:
        rows = [*rows[: _MOST_ROWS - 2], -1, rows[-1]]
    for column, each in enumerate(table.columns):
        if each.label:
            yield _Cell(0, column, _narrow(each.label) if column else each.label, "small")
        for place, row in enumerate(rows, start=1):
            if row >= 0:
                yield _Cell(place, column, _short(table, row, column), bold=row == table.highlighted)
            elif not column:
                hidden = count - _MOST_ROWS + 1
                more = ngettext("and {count} more", "and {count} more", hidden).format(count=hidden)
                yield _Cell(place, 0, more, "small")


def _narrow(heading: str) -> str:
    """A word to a line, and a long one cut short, so that the names keep their room."""
    return "\n".join(word if len(word) <= _LONGEST_WORD else f"{word[:4]}." for word in heading.split())


def _short(table: Table, row: int, column: int) -> str:
    """Three digits are as many as a glance takes in."""
    value = table.rows[row][column]
    return (
        replace(table, rows=[[float(f"{value:.3g}")]], columns=[table.columns[column]]).text(0, 0)
        if isinstance(value, float)
        else table.text(row, column)
    )


class Board(QWidget):
    page_requested = Signal(str)

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        large, *small = answer.tiles[:3]
        charts = [_ChartPart(large, large=True), *(_ChartPart(tile, large=False) for tile in small)]
        tables = [_TablePart(tile) for tile in answer.tiles[3:]]
        self.parts: list[_Part] = [*charts, *tables]
        left, right = QGridLayout(), QVBoxLayout()
        left.setSpacing(theme.S)
        left.addWidget(charts[0], 0, 0, 1, 2)
        for column, part in enumerate(charts[1:]):
            left.addWidget(part, 1, column)
            left.setColumnStretch(column, 1)
        left.setRowStretch(0, 6)
        left.setRowStretch(1, 5)
        right.setSpacing(theme.L)
        for each in tables:
            right.addWidget(each)
        right.addStretch(1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(theme.S, theme.XS, theme.S, 0)
        layout.setSpacing(theme.L)
        layout.addLayout(left, 8)
        layout.addLayout(right, 5)
        for any_part in self.parts:
            any_part.page_requested.connect(self.page_requested)

    def show_answer(self, answer: Answer) -> None:
        views = {view.key: view for view in answer.views}
        for part in self.parts:
            part.show_view(views.get(part.tile.view))
