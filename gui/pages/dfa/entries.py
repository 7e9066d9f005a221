"""Inputs for declared parameters that are not yet part of the project."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QFormLayout, QLineEdit, QPushButton, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.registers import Series
from core.parameters.declaration import Parameter, Section, declared
from core.parameters.refusals import explain
from core.presentation.styles import titled
from gui import theme
from gui.widgets.text import plain_label, set_tooltip

Kind = TypeVar("Kind", bound=Section)


def built(kind: type[Kind], values: Mapping[str, Any]) -> Kind:
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        refusal = explain(error, values)
        parameter = declared(kind).get(refusal.key)
        raise UserError(f"{_(parameter.label)}. {refusal.sentence}" if parameter else refusal.sentence) from error


def number_text(parameter: Parameter, value: float | None) -> str:
    return "" if value is None else formatting.editable(value * (100 if parameter.unit.in_percent else 1))


def parsed(parameter: Parameter, text: str) -> float:
    value = formatting.parse_number(text)
    value = float(f"{value / 100:.15g}") if parameter.unit.in_percent else value
    try:
        parameter.check(value)
    except ValueError as error:
        raise UserError(f"{str(error).capitalize()}.") from error
    return value


def title_of(parameter: Parameter) -> str:
    return titled(_(parameter.label), f"{'%' * parameter.unit.in_percent} {_(parameter.unit_text)}".strip())


@contextlib.contextmanager
def naming(subject: str) -> Iterator[None]:
    """Says which input a refusal is about."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{subject}. {error}") from error


class NumberEntry(QLineEdit):
    changed = Signal()

    def __init__(self, parameter: Parameter, value: float | None) -> None:
        super().__init__(number_text(parameter, value))
        self.parameter = parameter
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setPlaceholderText(_(parameter.when_empty))
        self.textChanged.connect(self.changed)

    def value(self) -> float | None:
        if not self.text().strip() and self.parameter.when_empty:
            return None
        with naming(_(self.parameter.label)):
            if not self.text().strip():
                raise UserError(_("Enter a number."))
            return parsed(self.parameter, self.text())


class ChoiceEntry(QComboBox):
    """Starts with nothing chosen unless given a value, since a guessed unit would be a silent error."""

    changed = Signal()

    def __init__(self, parameter: Parameter, value: str | None) -> None:
        super().__init__()
        self.parameter = parameter
        self.setPlaceholderText(_("Choose…"))
        for key, label in parameter.choices.items():
            self.addItem(_(label), key)
        self.setCurrentIndex(self.findData(value) if value else -1)
        self.currentIndexChanged.connect(self.changed)

    def value(self) -> str:
        if self.currentIndex() < 0:
            raise UserError(_("Make a choice in “{name}”.").format(name=_(self.parameter.label)))
        return str(self.currentData())


class SeriesChoice(QComboBox):
    changed = Signal()

    def __init__(self, nothing: str, stored: Series | None = None) -> None:
        super().__init__()
        self._series: list[Series | None] = [None]
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.addItem(nothing)
        if stored:
            self.offer([stored], stored)
        self.currentIndexChanged.connect(self.changed)

    def offer(self, loaded: Sequence[Series], chosen: Series | None) -> None:
        first = len(self._series)
        self._series += loaded
        self.addItems([" · ".join(filter(None, (each.origin.value_column, each.origin.file))) for each in loaded])
        if chosen is not None:
            self.setCurrentIndex(first + list(loaded).index(chosen))

    def value(self) -> Series | None:
        return self._series[self.currentIndex()]


def guessed(loaded: Sequence[Series], words: Mapping[str, Sequence[str]]) -> dict[str, Series]:
    """A column for each role whose words its name holds. Earlier roles and earlier words choose first."""
    found: dict[str, Series] = {}
    for role, clues in words.items():
        free = [each for each in loaded if each not in found.values()]
        fitting = [each for clue in clues for each in free if clue in each.origin.value_column.casefold()]
        if fitting:
            found[role] = fitting[0]
    return found


def add_row(form: QFormLayout, label: str, widget: QWidget, hint: str = "") -> None:
    widget.setAccessibleName(label)
    set_tooltip(widget, hint)
    form.addRow(plain_label(label), widget)


def add_entry(form: QFormLayout, parameter: Parameter, value: Any) -> NumberEntry | ChoiceEntry:
    entry = ChoiceEntry(parameter, value) if parameter.choices else NumberEntry(parameter, value)
    add_row(form, title_of(parameter), entry, _(parameter.help))
    return entry


def closing_buttons(accept_text: str) -> tuple[QDialogButtonBox, QPushButton]:
    box = QDialogButtonBox()
    accept = box.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
    box.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
    accept.setDefault(True)
    theme.set_role(accept, "primary")
    return box, accept
