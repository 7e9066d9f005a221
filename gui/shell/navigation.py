"""The list of pages, in groups that follow the order of the work."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.base.i18n import N_, _
from core.project import catalogue
from core.project.model import Project
from gui import theme

_GROUPS = {
    N_("Company"): {"overview": "view-dashboard-outline", "fit": "database-outline", "reserves": "stairs"},
    N_("Solvency"): {
        "solvency": "scale-balance",
        "one_year": "calendar-check-outline",
        "stress": "weather-lightning",
        "dfa": "briefcase-outline",
    },
    N_("Ruin"): {
        "survival": "shield-check-outline",
        "simulation": "chart-timeline-variant",
        "sweep": "tune-variant",
        "jump_market": "pulse",
    },
    N_("Decisions"): {
        "reinsurance": "layers-outline",
        "strategy": "target",
        "portfolio": "chart-pie",
        "dividends": "cash-multiple",
    },
}
"""Each page with its icon. The equilibrium has no page, since Survival shows it."""

GROUPS = {group: [name for name in icons if name in catalogue.ANALYSES] for group, icons in _GROUPS.items()}
PAGES = tuple(name for names in GROUPS.values() for name in names)
FIRST_PAGE = "survival"
_NAME = Qt.ItemDataRole.UserRole
_ROW_HEIGHT, _HEADING_HEIGHT, _GAP = 30, 26, 8


def opening_page(project: Project) -> str:
    """For the user's own project."""
    if not project.has_claims and any(line.reserve.triangle for line in project.lines):
        return "reserves"
    if project.balance_sheet:
        return "overview"
    return "overview" if any(line.data.claims or "claims" in line.awaits for line in project.lines) else FIRST_PAGE


class Navigation(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "navigation")
        self.setProperty("compact", True)
        self.setAccessibleName(_("Pages"))
        self.setIconSize(QSize(20, 20))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.pages: dict[str, QListWidgetItem] = {}
        self._headings: dict[str, QListWidgetItem] = {}
        small = self.font()
        small.setPointSizeF(8.5)
        for group, names in GROUPS.items():
            heading = self._headings[group] = QListWidgetItem(self)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(small)
            heading.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
            for name in names:
                self.pages[name] = QListWidgetItem(_icon(_GROUPS[group][name]), "", self)
                self.pages[name].setData(_NAME, name)
                self.pages[name].setData(Qt.ItemDataRole.AccessibleTextRole, catalogue.title_of(name))
        self.currentItemChanged.connect(self._report)

    @property
    def page(self) -> str:
        return self.currentItem().data(_NAME)

    def choose(self, name: str) -> None:
        self.setCurrentItem(self.pages[name])

    def arrange(self, *, narrow: bool) -> int:
        """Gives the width that it needs. In a narrow window the pages go by their icons."""
        for name, item in self.pages.items():
            item.setText("" if narrow else catalogue.title_of(name))
            item.setToolTip(catalogue.title_of(name) if narrow else "")
            item.setSizeHint(QSize(0, _ROW_HEIGHT))
        for place, (group, item) in enumerate(self._headings.items()):
            item.setText("" if narrow else _(group))
            item.setSizeHint(QSize(0, _GAP if narrow else _HEADING_HEIGHT - (0 if place else _GAP - 2)))
        items = [*self.pages.values(), *self._headings.values()]
        self.setFixedHeight(sum(item.sizeHint().height() for item in items) + 2)
        return (
            42
            if narrow
            else max(self.fontMetrics().horizontalAdvance(item.text()) for item in self.pages.values()) + 52
        )

    def _report(self) -> None:
        self.chosen.emit(self.page)


def _icon(picture: str) -> QIcon:
    icon = QIcon()
    for mode, colour in ((QIcon.Mode.Normal, None), (QIcon.Mode.Selected, theme.colours().accent)):
        icon.addPixmap(theme.icon(picture, colour).pixmap(20, 20), mode)
    return icon
