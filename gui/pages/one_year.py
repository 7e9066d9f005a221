"""The One year page's tool: the lines' segments, and the user's own values in the standard formula."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from core.analyses.one_year.settings import Settings
from core.base.i18n import _
from core.editing.fields import Field, fields_under
from core.presentation.change import Change
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.one_year import SegmentRules
from gui.document import Document
from gui.widgets.containers import scrolling
from gui.widgets.editors import commit_typing
from gui.widgets.form import ParameterForm
from gui.widgets.text import plain_label

_KEY = "analyses.one_year.regulator.segments"


def _fields(project: Project) -> list[Field]:
    found = [
        replace(field, heading=line.title)
        for index, line in enumerate(project.lines)
        for field in fields_under(project, project.line_key(index, "segment"))
    ]
    for segment in dict.fromkeys(line.segment for line in project.lines if line.segment):
        heading = _("Segment: {name}").format(name=_(SEGMENTS[segment]))
        found += [replace(field, heading=heading) for field in fields_under(project, f"{_KEY}.{segment}")]
    return found


class SegmentsDialog(QDialog):
    """It edits a copy, so that all of it is one step to undo."""

    def __init__(self, project: Project, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Segments and standard values"))
        own = project.settings(Settings).regulator.segments
        self._copy = Document(project.edited({_KEY: dict.fromkeys(SEGMENTS, SegmentRules()) | own}), self)
        self.form = ParameterForm(self._copy, _fields)
        text = _("Choose each line's Solvency II segment. A value typed under a segment replaces the standard one.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(text, role="muted", wrap=True))
        layout.addWidget(scrolling(self.form), 1)
        layout.addWidget(buttons)
        self.resize(440, 600)

    def accept(self) -> None:
        commit_typing(self)
        if not any(row.editor.property("invalid") for row in self.form.rows.values()):
            super().accept()

    def change(self) -> Change:
        project = self._copy.project
        segments = {project.line_key(index, "segment"): line.segment for index, line in enumerate(project.lines)}
        own = {name: rules for name, rules in project.get(_KEY).items() if rules != SegmentRules()}
        return Change(self.windowTitle(), {**segments, _KEY: own})


class SegmentsButton(QPushButton):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.clicked.connect(self._edit)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        chosen = all(line.segment for line in self._document.project.lines)
        self.setText(_("Solvency II values…") if chosen else _("Choose Solvency II segments…"))

    def _edit(self) -> None:
        dialog = SegmentsDialog(self._document.project, self)
        if dialog.exec():
            self._document.apply(dialog.change())
        dialog.deleteLater()


def tools(document: Document) -> QWidget:
    return SegmentsButton(document)
