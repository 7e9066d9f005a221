"""The switch among the views that share a tab."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from gui import theme
from gui.answers.summary import keep_parts
from gui.widgets.text import literal


class ViewSwitch(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.buttons: list[QPushButton] = []
        self._keys: list[str] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(theme.XS)
        self._layout.addStretch()

    def offer(self, names: Sequence[tuple[str, str]], current: str) -> None:
        """Keys with their texts. With only one, the switch hides."""
        self._keys = [key for key, _text in names]
        buttons = keep_parts(self.buttons, len(names), self._layout, self._button)
        for button, (key, text) in zip(buttons, names, strict=True):
            button.setText(literal(text))
            button.setChecked(key == current)
        self.setVisible(len(names) > 1)

    def _button(self) -> QPushButton:
        place, button = len(self.buttons), QPushButton()
        button.setProperty("role", "switch")
        button.setCheckable(True)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.clicked.connect(lambda: self.chosen.emit(self._keys[place]))
        return button
