"""An answer's charts and tables, a tab for each or for each group, and a last tab of notes."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from core.base.i18n import _
from core.presentation.answer import Answer
from core.presentation.chart import Chart
from core.presentation.table import Table
from gui import theme
from gui.answers.summary import FindingLine, by_urgency, keep_parts
from gui.answers.switch import ViewSwitch
from gui.widgets.containers import scrolling
from gui.widgets.text import icon_button, literal, plain_label

if TYPE_CHECKING:
    from gui.answers.board import Board
    from gui.views.chart_view import ChartView
    from gui.views.table_view import TableView

NOTES, BOARD = "#notes", "#board"
_BUTTONS_WIDTH = 115


class Notes(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[FindingLine] = []
        self._heading = plain_label(_("Method"), "heading")
        self.method = plain_label(wrap=True)
        self.method.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(theme.M, theme.M, theme.M, theme.M)
        self._layout.setSpacing(theme.M)
        self._layout.addWidget(self._heading)
        self._layout.addWidget(self.method)
        self._layout.addStretch()

    def show_answer(self, answer: Answer) -> None:
        lines = keep_parts(self.lines, len(answer.findings), self._layout, FindingLine)
        for line, finding in zip(lines, by_urgency(answer.findings), strict=True):
            line.show_finding(finding)
        self.method.setText(answer.method)
        self._heading.setVisible(bool(answer.method))


class ViewTabs(QFrame):
    """Draws only the tab in sight. The user's tab is kept by its key from one answer to the next."""

    change_requested = Signal(object)
    page_requested = Signal(str)
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._answer = Answer((), "")
        self._tabs: list[tuple[str, list[str]]] = []
        """Each tab's text, and the keys of its views."""
        self._last_seen: dict[str, str] = {}
        self._wanted = ""
        self._charts: dict[str, ChartView] = {}
        self._table: TableView | None = None
        self.board: Board | None = None
        self.bar = QTabBar(drawBase=False, expanding=False)
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.currentChanged.connect(self._choose)
        self._list = icon_button("chevron-down", _("All tabs"), self._offer_tabs)
        self.numbers = icon_button("table", _("Show the numbers behind the chart"))
        self.numbers.setCheckable(True)
        self.numbers.toggled.connect(self._switch)
        self.switch = ViewSwitch()
        self.switch.chosen.connect(self.select)
        self.notes = Notes()
        self._notes_area = scrolling(self.notes)
        self.stack = QStackedWidget()
        self.stack.addWidget(self._notes_area)
        self.header = QHBoxLayout()
        self.header.setSpacing(2)
        self.header.addWidget(self.bar, 1)
        self.header.addWidget(self._list)
        self.header.addWidget(self.numbers)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.S, 2, theme.S, theme.S)
        layout.setSpacing(theme.XS)
        layout.addLayout(self.header)
        layout.addWidget(self.switch)
        layout.addWidget(self.stack, 1)

    @property
    def keys(self) -> list[str]:
        return [key for _text, keys in self._tabs for key in keys]

    def show_answer(self, answer: Answer) -> None:
        self._answer = answer
        grouped: dict[tuple[str, str], list[str]] = {}
        for view in answer.views:
            grouped.setdefault((view.group, "") if view.group else (view.tab, view.key), []).append(view.key)
        tabs = [*((text, keys) for (text, _key), keys in grouped.items()), (_("Notes"), [NOTES])]
        tabs[:0] = [(_("At a glance"), [BOARD])] if answer.tiles else []
        if tabs != self._tabs:
            if tabs[1:] == self._tabs:
                # A new leading tab is what the user has just switched on.
                self._wanted = tabs[0][1][0]
            self._tabs = tabs
            self.bar.blockSignals(True)
            while self.bar.count():
                self.bar.removeTab(0)
            for text, _keys in tabs:
                self.bar.addTab(literal(text))
            self.bar.setCurrentIndex(self._place_of(self._wanted))
            self.bar.blockSignals(False)
            self._show_list_if_crowded()
        self._draw()

    def select(self, key: str) -> None:
        self._wanted = key
        if key in self.keys:
            place = self._place_of(key)
            self._last_seen[self._tabs[place][0]] = key
            self.bar.blockSignals(True)
            self.bar.setCurrentIndex(place)
            self.bar.blockSignals(False)
            self._switch()

    @property
    def selected(self) -> str:
        return self._wanted

    def view(self) -> Chart | Table | None:
        """The description of the tab in sight; None for the notes and the board."""
        key = self._key_in(self.bar.currentIndex()) if self._tabs else ""
        return next((view for view in self._answer.views if view.key == key), None)

    def drawn(self) -> Chart | Table | None:
        """What is in sight, with the user's zoom, scale or order."""
        widget = self.stack.currentWidget()
        if self._table is not None and widget is self._table:
            return self._table.current_table()
        return next((view.current_chart() for view in self._charts.values() if view is widget), None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_list_if_crowded()

    def _show_list_if_crowded(self) -> None:
        self._list.setVisible(self.bar.sizeHint().width() > self.width() - _BUTTONS_WIDTH)

    def _offer_tabs(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for place, (text, _keys) in enumerate(self._tabs):
            menu.addAction(literal(text), partial(self._choose, place))
        menu.popup(self._list.mapToGlobal(self._list.rect().bottomLeft()))

    def _open(self, key: str) -> None:
        """The keyboard goes along, so that a part can be opened in its turn."""
        if key in self.keys:
            self.select(key)
            (self._charts[key].plot if key in self._charts else self.bar).setFocus()

    def _choose(self, place: int) -> None:
        self.select(self._key_in(place))

    def _place_of(self, key: str) -> int:
        return next((place for place, (_text, keys) in enumerate(self._tabs) if key in keys), 0)

    def _key_in(self, place: int) -> str:
        text, keys = self._tabs[place]
        return next((key for key in (self._wanted, self._last_seen.get(text, "")) if key in keys), keys[0])

    def _switch(self) -> None:
        self._draw()
        self.switched.emit()

    def _draw(self) -> None:
        view = self.view()
        fellows = [each for each in self._answer.views if view and view.group and each.group == view.group]
        self.switch.offer([(each.key, each.tab) for each in fellows], view.key if view else "")
        self.numbers.setEnabled(isinstance(view, Chart))
        if self._answer.tiles and self.bar.currentIndex() == 0:
            self._draw_board()
        elif view is None:
            self.notes.show_answer(self._answer)
            self.stack.setCurrentWidget(self._notes_area)
        elif isinstance(view, Table):
            self._draw_table(view)
        elif self.numbers.isChecked():
            from core.report.tables import numbers_of

            self._draw_table(numbers_of(view))
        else:
            self._draw_chart(view)

    def _draw_board(self) -> None:
        from gui.answers.board import Board

        if self.board is None:
            self.board = Board(self._answer)
            self.board.page_requested.connect(self.page_requested)
            self.stack.addWidget(self.board)
        self.stack.setCurrentWidget(self.board)
        self.board.show_answer(self._answer)

    def _draw_chart(self, chart: Chart) -> None:
        from gui.views.chart_view import ChartView

        if chart.key not in self._charts:
            self._charts[chart.key] = ChartView()
            self._charts[chart.key].change_requested.connect(self.change_requested)
            self._charts[chart.key].view_requested.connect(self._open)
            self.stack.addWidget(self._charts[chart.key])
        self.stack.setCurrentWidget(self._charts[chart.key])
        self._charts[chart.key].show_chart(chart)

    def _draw_table(self, table: Table) -> None:
        from gui.views.table_view import TableView

        if self._table is None:
            self._table = TableView()
            self._table.change_requested.connect(self.change_requested)
            self.stack.addWidget(self._table)
        self.stack.setCurrentWidget(self._table)
        self._table.show_table(table)
