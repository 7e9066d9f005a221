"""Text that Qt must never take for markup, since it may hold the user's own names."""

import html
import re
from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QMessageBox, QSizePolicy, QToolButton, QWidget

from core.base.i18n import _
from gui import theme

_LONG_WORD, _MAY_BREAK = re.compile(r"\S{40,}"), "\u200b"


class _WrappingLabel(QLabel):
    """Qt breaks only between words, so one long name would widen the whole page."""

    def setText(self, text: str) -> None:
        super().setText(_LONG_WORD.sub(lambda word: _MAY_BREAK.join(word[0]), text))

    def text(self) -> str:
        return super().text().replace(_MAY_BREAK, "")


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`gui.theme` lists the roles."""
    label = _WrappingLabel() if wrap else QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    return label


class ElidedLabel(QLabel):
    """One line that ends in … where it has no room, and never widens its parent."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.splitlines()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        set_tooltip(self, "" if text == self.text() else self.text())
        with QPainter(self) as painter:
            painter.drawText(area, int(self.alignment()), text)


def set_tooltip(widget: QWidget | QAction, text: str) -> None:
    """Sets a tooltip that shows the text literally."""
    widget.setToolTip(tooltip_markup(text))


def tooltip_markup(text: str) -> str:
    """The text escaped, so that Qt takes none of it for markup."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """For a button, tab or menu item, where a single & would mark a shortcut."""
    return text.replace("&", "&&")


def icon_button(icon: str, name: str, on_click: Callable[[], object] | None = None) -> QToolButton:
    """A button with an icon alone, and a name for screen readers."""
    button = QToolButton()
    button.setIcon(theme.icon(icon))
    button.setIconSize(QSize(18, 18))
    button.setAccessibleName(name)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    set_tooltip(button, name)
    if on_click:
        button.clicked.connect(lambda: on_click())
    return button


def show_message(parent: QWidget | None, text: str, title: str = "") -> None:
    """Shows the text literally in a message box."""
    _ask(parent, text, title, "alert-circle-outline", [_("OK")])


def ask_choice(parent: QWidget | None, text: str, choices: Sequence[str], icon: str = "help-circle-outline") -> int:
    """The place of the button pressed. The first is the default, and Escape presses the last."""
    return _ask(parent, text, "", icon, choices)


def _ask(parent: QWidget | None, text: str, title: str, icon: str, choices: Sequence[str]) -> int:
    box = QMessageBox(parent)
    box.setWindowTitle(title or QApplication.applicationDisplayName())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setIconPixmap(theme.icon(icon, theme.colours().accent).pixmap(36, 36))
    buttons = [box.addButton(literal(choice), QMessageBox.ButtonRole.ActionRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((place for place, button in enumerate(buttons) if button is clicked), len(buttons) - 1)
