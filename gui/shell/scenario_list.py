"""The pinned scenarios: pin, restore, rename and remove."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.editing import scenarios
from core.presentation.differences import differences
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.widgets.text import ElidedLabel, icon_button, plain_label, set_tooltip, show_message

_MOST_DIFFERENCES = 12
_PAUSE_MS = 500


class _Name(ElidedLabel):
    """Its tooltip says how the scenario differs, and is worked out only when it is asked for."""

    def __init__(self, document: Document, index: int, name: str) -> None:
        super().__init__(name)
        self._document, self._index = document, index

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip:
            set_tooltip(self, describe(self._document.project, self._index))
        return super().event(event)


def describe(project: Project, index: int) -> str:
    """The scenario's name, and its values where they are not the project's."""
    scenario = project.scenarios[index]
    try:
        found = differences(scenarios.applied(project, scenario), project)
    except UserError as error:
        return str(error)
    rows = [f"{each.label}: {each.first or formatting.NO_VALUE}" for each in found[:_MOST_DIFFERENCES]]
    return "\n".join([scenario.name, *(rows or [_("No difference")]), *["…"] * (len(found) > len(rows))])


class ScenarioList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._names: list[str] = []
        self._rows: list[QWidget] = []
        self._hint = plain_label(_("Pin the parameters to compare them on Survival and One year."), "small", wrap=True)
        self._pin = QPushButton(theme.icon("pin-outline", theme.colours().accent), _("Pin current"))
        self._pin.setProperty("role", "link")
        self._pin.clicked.connect(self.pin)
        set_tooltip(
            self._pin,
            _("Keep today's value of whatever you change next. New files and new lines reach the scenario too."),
        )
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(theme.S, theme.L, 0, 0)
        self._layout.setSpacing(theme.XS)
        self._layout.addWidget(plain_label(_("Scenarios"), "heading"))
        self._layout.addWidget(self._hint)
        self._layout.addWidget(self._pin, 0, Qt.AlignmentFlag.AlignLeft)
        self._layout.addStretch()
        self.problem = plain_label(role="small", wrap=True)
        theme.set_role(self.problem, "bad", "tone")
        self.problem.hide()
        self._layout.insertWidget(1, self.problem)
        # Not at each step of a slider.
        self._check = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._check.timeout.connect(self._show_problem)
        document.changed.connect(self._refresh)
        self._refresh()

    def pin(self) -> None:
        self._ask_name(_("Pin scenario"), scenarios.free_name(self._document.project), scenarios.pinned)

    def rename(self, index: int) -> None:
        self._ask_name(
            _("Rename scenario"), self._names[index], lambda project, name: scenarios.renamed(project, index, name)
        )

    def restore(self, index: int) -> None:
        self._edit(_("Restore scenario"), lambda project: scenarios.restored(project, index))

    def remove(self, index: int) -> None:
        self._edit(_("Remove scenario"), lambda project: scenarios.removed(project, index))

    def _ask_name(self, title: str, name: str, edit: Callable[..., Project]) -> None:
        while True:
            name, accepted = QInputDialog.getText(self, title, _("Name of the scenario:").ljust(70), text=name)
            if not accepted or self._edit(title, partial(edit, name=name)):
                return

    def _edit(self, label: str, edit: Callable[[Project], Project]) -> bool:
        try:
            self._document.replace(edit(self._document.project), label)
        except UserError as error:
            show_message(self, str(error))
            return False
        return True

    def _refresh(self) -> None:
        project = self._document.project
        self._pin.setEnabled(project.is_complete)
        names = [scenario.name for scenario in project.scenarios]
        self._check.start()
        if names == self._names:
            return
        for row in self._rows:
            row.hide()
            row.deleteLater()
        self._names, self._rows = names, [self._row(index, name) for index, name in enumerate(names)]
        for index, row in enumerate(self._rows):
            self._layout.insertWidget(1 + index, row)
        self._hint.setVisible(not names)

    def _show_problem(self) -> None:
        self.problem.setText("\n".join(scenarios.misfits(self._document.project)))
        self.problem.setVisible(bool(self.problem.text()))

    def _row(self, index: int, name: str) -> QWidget:
        row = QWidget()
        button = icon_button("dots-horizontal", _("Restore, rename or remove"))
        button.setProperty("role", "menu")
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(row)
        for text, action in ((_("Restore"), self.restore), (_("Rename…"), self.rename), (_("Remove"), self.remove)):
            menu.addAction(text, partial(action, index))
        button.setMenu(menu)
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(_Name(self._document, index, name), 1)
        layout.addWidget(button)
        return row
