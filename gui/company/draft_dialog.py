"""What the company's dialogs share: they work on a draft, which reaches the project only when accepted."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from core.base.errors import UserError
from core.base.i18n import _
from core.project.model import Project
from gui import theme
from gui.company.grid import reason_of
from gui.widgets.text import plain_label, show_message


class DraftDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str, draft: Project, accept_text: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.draft = draft
        self.problem = plain_label(role="error", wrap=True)
        closing = QDialogButtonBox()
        self.accept_button = closing.addButton(accept_text or _("OK"), QDialogButtonBox.ButtonRole.AcceptRole)
        closing.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        closing.accepted.connect(self.accept)
        closing.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        self.body.setSpacing(theme.M)
        foot = QHBoxLayout()
        foot.addWidget(self.problem, 1)
        foot.addWidget(closing)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.setSpacing(theme.M)
        layout.addLayout(self.body, 1)
        layout.addLayout(foot)
        self.accept_button.setDefault(True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A dialog grows downwards, which on a small screen would take its buttons out of sight."""
        super().resizeEvent(event)
        room, frame = self.screen().availableGeometry(), self.frameGeometry()
        if self.isVisible() and event.size().height() > event.oldSize().height() and frame.bottom() > room.bottom():
            self.move(frame.left(), max(room.top(), room.bottom() + 1 - frame.height()))

    def ask(self) -> Project | None:
        """None if the user cancels."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return self.draft if accepted else None

    def accept(self) -> None:
        # Leaving a cell commits it, which may be what spoils the draft.
        typing = QApplication.focusWidget()
        self.accept_button.setFocus()
        if not self.problem.text():
            super().accept()
        elif typing:
            typing.setFocus()


def side_button(icon: str, text: str, on_click: Callable[[], object]) -> QPushButton:
    """One that Enter does not press. A `UserError` from `on_click` is shown as a message."""
    button = QPushButton(theme.icon(icon), text, autoDefault=False)

    def click() -> None:
        try:
            on_click()
        except UserError as error:
            show_message(button, reason_of(error))

    button.clicked.connect(click)
    return button
