"""One parameter of a form: its name, input, unit and slider, and what is wrong with an entry."""

import html
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from core.base.errors import UserError
from core.base.i18n import _
from core.editing import edits
from core.editing.fields import Field
from core.parameters.declaration import Unit
from core.parameters.refusals import InvalidValue
from core.project.reserve import FOLLOWS
from core.project.spelling import split_line_key
from gui import theme
from gui.document import Document
from gui.widgets.editors import ChoiceEditor, SwitchEditor, TextEditor
from gui.widgets.slider import ValueSlider
from gui.widgets.text import plain_label, set_tooltip

_EDITOR_WIDTH = 124
_LONGEST_SUFFIX = 9
_LONGEST_SHORT_CHOICE = 11
_MONEY = (Unit.MONEY, Unit.MONEY_PER_TIME)


class FieldRow(QWidget):
    def __init__(self, document: Document, field: Field, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self.field = document, field
        self._assumed = False
        # Amounts can be long, so their unit stands under the name.
        inside = field.value_type in (float, int) and field.parameter.unit not in _MONEY
        self._suffix = field.unit if inside and len(field.unit) <= _LONGEST_SUFFIX else ""
        self._name = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self._name.linkActivated.connect(lambda: self._submit(lambda: None))
        self.editor = self._editor()
        self.editor.setAccessibleName(field.label)
        self.error = plain_label(role="error", wrap=True)
        self.slider = (
            ValueSlider(field.parameter, whole=field.value_type is int)
            if field.parameter.slider and field.value_type in (float, int)
            else None
        )
        self._arrange()
        self._show()

    def show_field(self, field: Field) -> None:
        """Leaves typing in progress alone unless the value itself changed."""
        changed = (field.value, field.follows) != (self.field.value, self.field.follows)
        self.field = field
        if changed or self._assumed != edits.is_assumed(self._document.project, field.key) or not self.error.isHidden():
            self._show()

    def _editor(self) -> ChoiceEditor | SwitchEditor | TextEditor:
        if self.field.choices:
            return ChoiceEditor(self.field, self._submit)
        if self.field.value_type is bool:
            return SwitchEditor(self._submit)
        return TextEditor(self.field, self._submit, self._show, self._suffix)

    def _arrange(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(theme.S)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        if self.field.choices:
            wide = max(map(len, self.field.choices.values())) > _LONGEST_SHORT_CHOICE
        else:
            wide = self.field.value_type in (str, tuple)
        grid.addWidget(self._name, 0, 0, 1, 2 if wide else 1)
        if wide:
            grid.addWidget(self.editor, 1, 0, 1, 2)
        else:
            grid.addWidget(self.editor, 0, 1, Qt.AlignmentFlag.AlignVCenter)
            if not isinstance(self.editor, SwitchEditor):
                self.editor.setFixedWidth(_EDITOR_WIDTH)
        grid.addWidget(self.error, 2, 0, 1, 2)
        if self.slider:
            grid.addWidget(self.slider, 3, 0, 1, 2)
            self.slider.setAccessibleName(self.field.label)
            self.slider.moved.connect(self._slide)
            self.slider.sliderReleased.connect(self._show)

    def _show(self) -> None:
        project, field = self._document.project, self.field
        self._assumed = edits.is_assumed(project, field.key)
        self._name.setText(self._name_markup())
        hints = [_(field.parameter.help)]
        if field.value_type is tuple:
            hints.append(_("Separate the values with semicolons."))
        if self._assumed:
            hints.append(_("This value is an assumption, not your data. Type your own, or press Enter to accept it."))
        if field.follows is not None:
            hints.append(_("Type your own value, or empty the field to follow the triangle."))
        set_tooltip(self, "\n".join(hints))
        self.editor.show_field(field)
        theme.set_role(self.editor, self._assumed, "assumed")
        self._complain("")
        if self.slider:
            index, key = split_line_key(field.key)
            line = project.lines[index or 0]
            known = field.value is None and key == "reinsurance.loading" and line.claims and line.premium
            value = line.loading if known else field.value or 0.0
            money = not value and field.parameter.unit in _MONEY and line.claims
            self.slider.show_value(value, 20 * line.required_claims().law.mean if money else 1.0)

    def _name_markup(self) -> str:
        colours, field = theme.colours(), self.field
        name = html.escape(field.label)
        if field.parameter.symbol:
            name += f"&nbsp;&nbsp;<i style='color:{colours.muted}'>{html.escape(field.parameter.symbol)}</i>"
        notes = [(colours.muted, "" if self._suffix else field.unit), (colours.warning, _("assumed") * self._assumed)]
        notes.append((colours.muted, _(FOLLOWS) if field.follows else ""))
        parts = [f"<span style='color:{colour}'>{html.escape(text)}</span>" for colour, text in notes if text]
        if field.follows is False:
            link = html.escape(_("follow the triangle"))
            parts.append(f"<a href='follow' style='color:{colours.accent}'>{link}</a>")
        below = " · ".join(parts)
        return f"{name}<br><span style='font-size:8.5pt'>{below}</span>" if below else name

    def _slide(self, value: float, gesture: object) -> None:
        self._submit(lambda: round(value) if self.field.value_type is int else value, gesture)

    def _submit(self, entered: Callable[[], Any], gesture: object = None) -> None:
        try:
            project = edits.with_value(self._document.project, self.field.key, entered())
        except UserError as error:
            if not isinstance(self.editor, TextEditor):
                self.editor.show_field(self.field)
            self._complain(error.sentence if isinstance(error, InvalidValue) else str(error))
            return
        before = self.field.value
        self._document.replace(project, self.field.label, gesture)
        if self.field.value == before:
            self._show()

    def _complain(self, text: str) -> None:
        self.error.setText(text)
        self.error.setVisible(bool(text))
        theme.set_role(self.editor, bool(text), "invalid")
