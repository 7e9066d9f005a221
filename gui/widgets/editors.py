"""The input for each kind of field. Each shows a `Field` and reports what the user entered."""

import re
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import Field
from core.parameters.declaration import Parameter
from gui import theme

_SMALL = 100

Submit = Callable[[Callable[[], Any]], None]
"""Takes a function that gives the value or raises `UserError`."""


def number_text(parameter: Parameter, value: float | None) -> str:
    """A value as its field shows it for editing: shares in percent, and nothing for None."""
    return "" if value is None else formatting.editable(value * (100 if parameter.unit.in_percent else 1))


def typed_number(parameter: Parameter, text: str, present: float | None = None) -> float:
    """The value as the project holds it. `present` is the one that it replaces."""
    if parameter.unit.in_percent:
        return float(f"{formatting.parse_number(text, small=True) / 100:.15g}")
    return formatting.parse_number(text, small=0 < abs(present or 0) < _SMALL and not text.endswith(",000"))


class TextEditor(QLineEdit):
    """Text, a number or a list of numbers. Enter or leaving the field submits it, and Escape takes it back."""

    def __init__(self, field: Field, submit: Submit, on_escape: Callable[[], None], suffix: str) -> None:
        super().__init__()
        self._field, self._submit, self._on_escape, self._suffix = field, submit, on_escape, suffix
        if field.value_type in (float, int):
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setPlaceholderText(_(field.parameter.when_empty))
        self.editingFinished.connect(self.commit)

    def show_field(self, field: Field) -> None:
        self._field = field
        if field.value is None or field.value_type is str:
            text = str(field.value or "")
        elif field.value_type is int:
            text = str(field.value) if field.key.endswith("seed") else formatting.editable(field.value)
        else:
            items = field.value if isinstance(field.value, tuple) else (field.value,)
            text = "; ".join(number_text(field.parameter, item) for item in items)
        self.setText(text)
        self.setCursorPosition(0)
        shown = bool(self._suffix and text)
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(self._suffix) + theme.XS if shown else 0, 0)

    def commit(self) -> None:
        # The field shows six digits, so text that nobody touched must not replace the value.
        if self.isModified():
            self.setModified(False)
            self._submit(self._value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.isModified() or self.property("invalid")):
            self._on_escape()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.property("assumed") and not self.isModified() and not self.property("invalid"):
                self._submit(lambda: self._field.value)
            self.commit()
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # With no typing to take back, Undo and Redo are the project's.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                event.ignore()
                return False
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.textMargins().right():
            with QPainter(self) as painter:
                painter.setPen(QColor(theme.colours().muted))
                place = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                painter.drawText(self.rect().adjusted(0, 0, -theme.S, 0), place, self._suffix)

    def _value(self) -> Any:
        text, field = self.text().strip(), self._field
        if not text:
            return None
        if field.value_type is str:
            return text
        if field.value_type is tuple:
            return tuple(self._number(item) for item in re.split(r";|,\s", text) if item.strip())
        return self._number(text)

    def _number(self, text: str) -> float:
        value = self._field.value
        return typed_number(self._field.parameter, text, value if isinstance(value, int | float) else None)


class ChoiceEditor(QComboBox):
    def __init__(self, field: Field, submit: Submit) -> None:
        super().__init__()
        empty = {None: _(field.parameter.when_empty)} if field.parameter.when_empty else {}
        self._values = [*empty, *field.choices]
        self.addItems([*empty.values(), *field.choices.values()])
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.currentIndexChanged.connect(lambda index: submit(lambda: self._values[index]))

    def show_field(self, field: Field) -> None:
        self.blockSignals(True)
        self.setCurrentIndex(self._values.index(field.value) if field.value in self._values else -1)
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class SwitchEditor(QCheckBox):
    def __init__(self, submit: Submit) -> None:
        super().__init__()
        self.clicked.connect(lambda: submit(self.isChecked))

    def show_field(self, field: Field) -> None:
        self.setChecked(bool(field.value))


def commit_typing(window: QWidget) -> None:
    """A shortcut or a menu leaves the focus in the field, so what was typed there has not been taken yet."""
    editor = window.focusWidget()
    if isinstance(editor, TextEditor):
        editor.commit()
