"""The settings that bring the chosen line's claims to next year's level."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from core.base.i18n import _
from core.editing import adjustments, lines
from core.editing.fields import Field, fields_under
from core.experience.registers import Register, Series
from core.project.model import Project
from gui import file_dialogs, theme
from gui.document import Document
from gui.jobs import run_with_progress
from gui.pages.period_dialog import LeaveOutDialog
from gui.widgets.form import ParameterForm
from gui.widgets.text import icon_button, plain_label


class HistoryTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.form, self.laws = ParameterForm(document, self._fields), ParameterForm(document, self._law_fields)
        self.add_button, self.menu = QPushButton(_("Add an adjustment")), QMenu(self)
        self.menu.addAction(_("Price index…"), partial(self._open, "index"))
        self.menu.addAction(_("Exposure file…"), partial(self._open, "exposure"))
        self.menu.addAction(_("Stretch to leave out…"), self._leave_out)
        self.add_button.setMenu(self.menu)
        self.entries: dict[str, QWidget] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(theme.XS)
        self._layout.addWidget(self.form)
        self._layout.addWidget(self.add_button)
        self._layout.addWidget(self.laws)
        document.changed.connect(self._refresh)
        document.line_changed.connect(self._refresh)
        self._refresh()

    @property
    def _register(self) -> Register | None:
        return self._document.project.lines[self._document.line].data.claims

    def _fields(self, project: Project) -> list[Field]:
        if (register := self._register) is None:
            return []
        key = project.line_key(self._document.line, "data.claims")
        fields = fields_under(project, f"{key}.history")
        idle = [f"{key}.history.{name}" for name in adjustments.idle_settings(register)]
        bases = adjustments.possible_bases(register)
        return [
            replace(field, choices={basis: field.choices[basis] for basis in bases}) if field.choices else field
            for field in fields
            if field.key not in idle
        ]

    def _law_fields(self, project: Project) -> list[Field]:
        if (register := self._register) is None:
            return []
        key = project.line_key(self._document.line, "data.claims")
        amounts = [
            name
            for name in ("threshold", "tail_start")
            if (project.has_several_lines and register.counts is None) or getattr(register, name) is not None
        ]
        own = [field for name in amounts for field in fields_under(project, f"{key}.{name}")]
        return [replace(field, heading=_("This line's laws")) for field in own]

    def _refresh(self) -> None:
        register = self._register
        self.add_button.setVisible(register is not None and register.dates is not None)
        texts = list(adjustments.removable(register)) if register else []
        if texts == list(self.entries):
            return
        for entry in self.entries.values():
            entry.hide()
            entry.deleteLater()
        self.entries = {text: self._entry(text) for text in texts}
        for entry in self.entries.values():
            self._layout.insertWidget(self._layout.indexOf(self.add_button), entry)

    def _entry(self, text: str) -> QWidget:
        entry = QWidget()
        row = QHBoxLayout(entry)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(plain_label(text, wrap=True), 1)
        row.addWidget(icon_button("close", _("Remove the adjustment"), partial(self.remove, text)))
        return entry

    def remove(self, text: str) -> None:
        if (register := self._register) and (changes := adjustments.removable(register).get(text)):
            self._edit(_("Remove the adjustment"), changes)

    def _open(self, kind: str) -> None:
        if path := file_dialogs.ask_open(self, _("Price index") if kind == "index" else _("Exposure")):
            self.load(path, kind)

    def load(self, source: Path | str, kind: str) -> None:
        from gui.importing.dialog import ask_reading

        if reading := ask_reading(self, source, "index" if kind == "index" else "exposure"):
            series = Series.from_reading(reading)
            if kind == "index":
                self._edit(_("Price index"), {"data.claims.index": series})
            else:
                self._edit(
                    _("Exposure"), {"data.claims.exposure_file": series, "data.claims.history.basis": "exposure"}
                )

    def _leave_out(self) -> None:
        dialog = LeaveOutDialog(self, self._document)
        dialog.exec()
        dialog.deleteLater()

    def _edit(self, label: str, changes: dict[str, Any]) -> None:
        project, line = self._document.project, self._document.line
        if edited := run_with_progress(
            self, label, lambda task: project.edited(lines.changes_for(project, line, changes))
        ):
            self._document.replace(edited, label)
