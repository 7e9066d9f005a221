"""The pinned scenarios: pin, restore, rename and remove."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QPushButton, QToolButton, QVBoxLayout, QWidget

from core.base.errors import UserError
from core.base.i18n import _
from core.editing import scenarios
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.widgets.text import ElidedLabel, icon_button, plain_label, set_tooltip, show_message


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
        set_tooltip(self._pin, _("Keep the company's present parameters under a name."))
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(theme.S, theme.L, 0, 0)
        self._layout.setSpacing(theme.XS)
        self._layout.addWidget(plain_label(_("Scenarios"), "heading"))
        self._layout.addWidget(self._hint)
        self._layout.addWidget(self._pin, 0, Qt.AlignmentFlag.AlignLeft)
        self._layout.addStretch()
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
        if names == self._names:
            return
        for row in self._rows:
            row.hide()
            row.deleteLater()
        self._names, self._rows = names, [self._row(index, name) for index, name in enumerate(names)]
        for index, row in enumerate(self._rows):
            self._layout.insertWidget(1 + index, row)
        self._hint.setVisible(not names)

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
        layout.addWidget(ElidedLabel(name), 1)
        layout.addWidget(button)
        return row
