"""An answer's charts and tables, one tab each, and a last tab of notes."""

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
from gui.widgets.containers import scrolling
from gui.widgets.text import icon_button, literal, plain_label

if TYPE_CHECKING:
    from gui.views.chart_view import ChartView
    from gui.views.table_view import TableView

NOTES = "#notes"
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
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._answer = Answer((), "")
        self._tabs: list[tuple[str, str]] = []
        self._wanted = ""
        self._charts: dict[str, ChartView] = {}
        self._table: TableView | None = None
        self.bar = QTabBar(drawBase=False, expanding=False)
        self.bar.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.bar.currentChanged.connect(self._choose)
        self._list = icon_button("chevron-down", _("All tabs"), self._offer_tabs)
        self.numbers = icon_button("table", _("Show the numbers behind the chart"))
        self.numbers.setCheckable(True)
        self.numbers.toggled.connect(self._switch)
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
        layout.addWidget(self.stack, 1)

    @property
    def keys(self) -> list[str]:
        return [key for key, _text in self._tabs]

    def show_answer(self, answer: Answer) -> None:
        self._answer = answer
        tabs = [*((view.key, view.tab) for view in answer.views), (NOTES, _("Notes"))]
        if tabs != self._tabs:
            if tabs[1:] == self._tabs:
                # A new leading tab is what the user has just switched on.
                self._wanted = tabs[0][0]
            self._tabs = tabs
            self.bar.blockSignals(True)
            while self.bar.count():
                self.bar.removeTab(0)
            for _key, text in tabs:
                self.bar.addTab(literal(text))
            self.bar.setCurrentIndex(self.keys.index(self._wanted) if self._wanted in self.keys else 0)
            self.bar.blockSignals(False)
            self._show_list_if_crowded()
        self._draw()

    def select(self, key: str) -> None:
        self._wanted = key
        if key in self.keys:
            self.bar.setCurrentIndex(self.keys.index(key))

    @property
    def selected(self) -> str:
        return self._wanted

    def view(self) -> Chart | Table | None:
        """The description of the tab in sight; None for the notes."""
        place = self.bar.currentIndex()
        return self._answer.views[place] if 0 <= place < len(self._answer.views) else None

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
        for key, text in self._tabs:
            menu.addAction(literal(text), partial(self.select, key))
        menu.popup(self._list.mapToGlobal(self._list.rect().bottomLeft()))

    def _choose(self, place: int) -> None:
        self._wanted = self.keys[place]
        self._switch()

    def _switch(self) -> None:
        self._draw()
        self.switched.emit()

    def _draw(self) -> None:
        view = self.view()
        self.numbers.setEnabled(isinstance(view, Chart))
        if view is None:
            self.notes.show_answer(self._answer)
            self.stack.setCurrentWidget(self._notes_area)
        elif isinstance(view, Table):
            self._draw_table(view)
        elif self.numbers.isChecked():
            from core.report.tables import numbers_of

            self._draw_table(numbers_of(view))
        else:
            self._draw_chart(view)

    def _draw_chart(self, chart: Chart) -> None:
        from gui.views.chart_view import ChartView

        if chart.key not in self._charts:
            self._charts[chart.key] = ChartView()
            self._charts[chart.key].change_requested.connect(self.change_requested)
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
