"""What a page shows while it has no answer."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QVBoxLayout

from gui import loading, theme
from gui.widgets.text import plain_label


class Placeholder(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._mark = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.text = plain_label(role="sentence", wrap=True)
        self.text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._notice = plain_label(role="muted", wrap=True)
        self._notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._show_notice)
        self.buttons = QHBoxLayout()
        self.buttons.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(3 * theme.XL, theme.XL, 3 * theme.XL, theme.XL)
        layout.setSpacing(theme.L)
        layout.addStretch(2)
        layout.addWidget(self._mark)
        layout.addWidget(self.text)
        layout.addWidget(self._notice)
        layout.addLayout(self.buttons)
        layout.addStretch(3)

    def say(self, text: str, icon: str, *, waiting: bool = False) -> None:
        self._notice.setVisible(waiting)
        self._timer.start()
        self.text.setText(text)
        self._mark.setPixmap(theme.icon(icon, theme.colours().disabled).pixmap(44, 44))

    def _show_notice(self) -> None:
        self._notice.setText(loading.compiling_notice())
        if not self._notice.isVisible():
            self._timer.stop()
