"""An optional file in a form: a button that names it, and one that takes it away."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from core.base.i18n import _
from gui.widgets.text import icon_button, literal

_LONGEST_NAME = 200


class FileChoice(QWidget):
    def __init__(self, choose: Callable[[], str], name: str = "") -> None:
        """`choose` asks for the file, and returns its name or else nothing."""
        super().__init__()
        self.button = QPushButton(autoDefault=False)
        self.button.clicked.connect(lambda: self._show(choose() or self._name))
        self.clear = icon_button("close", _("Remove"), lambda: self._show(""))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.button, 1)
        layout.addWidget(self.clear)
        self._show(name)

    @property
    def is_chosen(self) -> bool:
        return bool(self._name)

    def _show(self, name: str) -> None:
        self._name = name
        shown = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
        self.button.setText(literal(shown) or _("Choose a file…"))
        self.clear.setVisible(bool(name))
