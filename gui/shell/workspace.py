"""An open project: the list of pages, the page in sight and its parameters."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from gui import theme
from gui.answers.page import AnalysisPage
from gui.document import Document
from gui.shell.navigation import PAGES, Navigation
from gui.shell.scenario_list import ScenarioList
from gui.shell.side_panel import SidePanel
from gui.widgets.containers import scrolling

__all__ = ["PAGES", "Workspace"]

_WIDE = 1150


class Workspace(QWidget):
    changed = Signal()
    """The page in sight, or its state."""
    example_requested = Signal(str)

    def __init__(self, document: Document) -> None:
        """Empty until `show_page`. Put it in its window first: each move restyles every widget in it."""
        super().__init__()
        self._document = document
        self.pages: dict[str, AnalysisPage] = {}
        self._stack = QStackedWidget()
        self.navigation = Navigation()
        self.scenarios = ScenarioList(document)
        self.panel = SidePanel(document)
        self.splitter = QSplitter(childrenCollapsible=False, handleWidth=theme.XS)
        self.splitter.addWidget(self._stack)
        self.splitter.addWidget(self.panel)
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([1, self.panel.minimumWidth()])
        self._left, self._narrow = self._left_column(), False
        self._arrange()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._left)
        layout.addWidget(self.splitter, 1)
        self.navigation.chosen.connect(self._turn_to)

    @property
    def page(self) -> AnalysisPage:
        return self.pages[self.navigation.page]

    def show_page(self, name: str) -> None:
        self.navigation.choose(name)

    def stop(self) -> None:
        for page in self.pages.values():
            page.run.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._narrow != (self.width() < _WIDE):
            self._narrow = not self._narrow
            self._arrange()

    def _turn_to(self, name: str) -> None:
        if name not in self.pages:
            page = self.pages[name] = AnalysisPage(self._document, name)
            page.changed.connect(self.changed)
            page.example_requested.connect(self.example_requested)
            page.tabs.page_requested.connect(self.show_page)
            page.key_requested.connect(self._lead_to, Qt.ConnectionType.QueuedConnection)
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(self.pages[name])
        self.panel.show_page(name)
        self.changed.emit()

    def _lead_to(self, key: str) -> None:
        if not self.panel.lead_to(key):
            self.show_page("fit")

    def _left_column(self) -> QScrollArea:
        content = QWidget()
        self._column = QVBoxLayout(content)
        self._column.setContentsMargins(theme.S, theme.S, theme.XS, theme.S)
        self._column.setSpacing(0)
        self._column.addWidget(self.navigation)
        self._column.addStretch()
        return scrolling(content)

    def _arrange(self) -> None:
        """In a narrow window the pages go by their icons, and the scenarios move under the parameters."""
        width = self.navigation.arrange(narrow=self._narrow) + theme.M
        # On a laptop the list scrolls, and its bar must not cut the names.
        width += self._left.verticalScrollBar().sizeHint().width()
        self._left.setFixedWidth(width if self._narrow else max(width, 164))
        if self._narrow:
            self.panel.append(self.scenarios)
        else:
            self._column.insertWidget(1, self.scenarios)
