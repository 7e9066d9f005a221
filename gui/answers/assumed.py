"""Beside a page's title: the values that its answer assumes, and the question of the capital held."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QMenu, QPushButton, QToolTip

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _, ngettext
from core.editing import edits
from core.parameters.refusals import InvalidValue
from core.presentation.assumptions import name_of
from gui import theme
from gui.document import Document
from gui.widgets.text import literal, plain_label, set_tooltip, tooltip_markup


class AssumedChip(QPushButton):
    """Its menu leads to each value."""

    key_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "chip")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.names: dict[str, str] = {}
        """The first key of each name."""
        self.clicked.connect(self._offer)

    def show_keys(self, keys: Sequence[str]) -> None:
        self.names = {}
        for key in keys:
            self.names.setdefault(name_of(key), key)
        count = len(self.names)
        self.setText(ngettext("{count} assumption", "{count} assumptions", count).format(count=count))
        text = _("The figures rest on assumed values, not on the company's data: {names}.")
        set_tooltip(self, text.format(names=", ".join(self.names)))
        self.setVisible(bool(self.names))

    def _offer(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, key in self.names.items():
            menu.addAction(literal(_("Check {name}").format(name=name)), partial(self.key_requested.emit, key))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))


class CapitalPrompt(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setProperty("role", "prompt")
        self.entry = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        self.entry.setAccessibleName(_("Capital held"))
        self.entry.setFixedWidth(110)
        self.entry.editingFinished.connect(self._take)
        self.entry.textEdited.connect(lambda: theme.set_role(self.entry, False, "invalid"))
        set_tooltip(
            self, _("Until you enter it, the page gives no verdict, and figures at a capital use a made-up one.")
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(theme.M, 2, 2, 2)
        layout.addWidget(plain_label(_("What capital do you hold?")))
        layout.addWidget(self.entry)

    def _take(self) -> None:
        if not self.entry.text().strip():
            return
        try:
            project = edits.with_value(self._document.project, "capital", formatting.parse_number(self.entry.text()))
        except UserError as error:
            reason = error.sentence if isinstance(error, InvalidValue) else str(error)
            theme.set_role(self.entry, True, "invalid")
            QToolTip.showText(
                self.entry.mapToGlobal(self.entry.rect().bottomLeft()), tooltip_markup(reason), self.entry
            )
            return
        self.entry.clear()
        self._document.replace(project, _("Capital"))
