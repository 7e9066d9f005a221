"""An open project: the list of pages, the page in sight and its parameters."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.base.i18n import _
from core.project import catalogue
from gui import theme
from gui.answers.page import AnalysisPage
from gui.document import Document
from gui.shell.scenario_list import ScenarioList
from gui.shell.side_panel import SidePanel
from gui.widgets.containers import scrolling

# Survival shows the equilibrium.
PAGES = tuple(name for name in catalogue.ANALYSES if name != "equilibrium")
FIRST_PAGE = "survival"

_WIDE = 1150
_ICONS = {
    "fit": "database-outline",
    "reserves": "stairs",
    "survival": "shield-check-outline",
    "simulation": "chart-timeline-variant",
    "one_year": "calendar-check-outline",
    "sweep": "tune-variant",
    "strategy": "target",
    "portfolio": "chart-pie",
    "jump_market": "pulse",
    "dividends": "cash-multiple",
    "dfa": "briefcase-outline",
}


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
        self.navigation = self._navigation()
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
        self.navigation.currentRowChanged.connect(self._turn_to)

    @property
    def page(self) -> AnalysisPage:
        return self.pages[PAGES[self.navigation.currentRow()]]

    def show_page(self, name: str) -> None:
        self.navigation.setCurrentRow(PAGES.index(name))

    def stop(self) -> None:
        for page in self.pages.values():
            page.run.stop()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._narrow != (self.width() < _WIDE):
            self._narrow = not self._narrow
            self._arrange()

    def _turn_to(self, row: int) -> None:
        name = PAGES[row]
        if name not in self.pages:
            page = self.pages[name] = AnalysisPage(self._document, name)
            page.changed.connect(self.changed)
            page.example_requested.connect(self.example_requested)
            page.tabs.page_requested.connect(self.show_page)
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(self.pages[name])
        self.panel.show_page(name)
        self.changed.emit()

    def _navigation(self) -> QListWidget:
        navigation = QListWidget()
        navigation.setProperty("role", "navigation")
        navigation.setAccessibleName(_("Pages"))
        navigation.setIconSize(QSize(20, 20))
        navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        navigation.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for name in PAGES:
            icon, picture = QIcon(), _ICONS.get(name, "chart-line")
            for mode, colour in ((QIcon.Mode.Normal, None), (QIcon.Mode.Selected, theme.colours().accent)):
                icon.addPixmap(theme.icon(picture, colour).pixmap(20, 20), mode)
            navigation.addItem(QListWidgetItem(icon, catalogue.title_of(name)))
        navigation.ensurePolished()
        navigation.setFixedHeight(navigation.sizeHintForRow(0) * len(PAGES) + 2)
        return navigation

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
        for row, name in enumerate(PAGES):
            item = self.navigation.item(row)
            item.setText("" if self._narrow else catalogue.title_of(name))
            item.setToolTip(catalogue.title_of(name) if self._narrow else "")
            item.setData(Qt.ItemDataRole.AccessibleTextRole, catalogue.title_of(name))
        self._left.setFixedWidth(54 if self._narrow else max(self.navigation.sizeHintForColumn(0) + theme.XL, 164))
        if self._narrow:
            self.panel.append(self.scenarios)
        else:
            self._column.insertWidget(1, self.scenarios)
