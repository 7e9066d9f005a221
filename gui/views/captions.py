"""The title above a chart or a table and the note below it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


class Caption(QLabel):
    """Plain, wrapping text that takes no room while it is empty."""

    def __init__(self, *, title: bool) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        self.setProperty("role", "heading" if title else "small")
        self.hide()

    def show_text(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))
