"""The open project, with its file and its undo history."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from core.presentation.change import Change
from core.project.model import Project

_LONGEST_HISTORY = 500


@dataclass(frozen=True)
class _Step:
    label: str
    before: Project
    after: Project
    gesture: object = None


class Document(QObject):
    """The open project with its file, its undo history and the line in view."""

    changed = Signal()
    """`project` is another value."""
    opened = Signal()
    """Another project took its place; `changed` follows."""
    saved = Signal()
    line_changed = Signal()
    """The user chose another line."""

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project() if project is None else project
        self.path: Path | None = None
        self.line = 0
        """The place in `project.lines` of the line that the side panel shows. Choosing it is no edit."""
        self.version = ""
        """Of the file, as it was opened or last saved."""
        self._kept: Project | None = self.project
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    def open(self, project: Project, path: Path | None = None, *, modified: bool = False, version: str = "") -> None:
        self.project, self.path, self.version, self.line = project, path, version, 0
        self._kept = None if modified else project
        self._done.clear()
        self._undone.clear()
        self.opened.emit()
        self.changed.emit()

    def choose_line(self, index: int) -> None:
        if index != self.line and 0 <= index < len(self.project.lines):
            self.line = index
            self.line_changed.emit()

    def inputs_of(self, analysis: str) -> Project:
        """Settings that have a field `line` get the chosen line's name in it."""
        inputs = self.project.inputs_of(analysis)
        settings = inputs.analyses[analysis]
        if "line" not in type(settings).model_fields:
            return inputs
        name = inputs.lines[self.line].name if inputs.has_several_lines else type(settings).model_fields["line"].default
        return inputs.model_copy(update={"analyses": {analysis: settings.model_copy(update={"line": name})}})

    def apply(self, change: Change) -> None:
        """Raises `UserError`, and changes nothing, if the values are not valid."""
        self.replace(self.project.edited(change.values), change.label)

    def replace(self, project: Project, label: str, gesture: object = None) -> None:
        """Edits in a row that give the same `gesture`, such as the moves of one drag, undo as one step."""
        if project == self.project:
            return
        continued = gesture is not None and self._done and self._done[-1].gesture is gesture
        before = self._done.pop().before if continued else self.project
        self._done.append(_Step(label, before, project, gesture))
        del self._done[:-_LONGEST_HISTORY]
        self._undone.clear()
        self._become(project)

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self._become(self._undone[-1].before)

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._become(self._done[-1].after)

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if self._done else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    @property
    def modified(self) -> bool:
        return self.project != self._kept

    def mark_saved(self, project: Project, path: Path, version: str = "") -> None:
        """`project` is what was written, which an edit made meanwhile is not."""
        self._kept, self.path, self.version = project, path, version
        self.saved.emit()

    def _become(self, project: Project) -> None:
        names, chosen = [line.name for line in project.lines], self.project.lines[self.line].name
        self.line = names.index(chosen) if chosen in names else min(self.line, len(names) - 1)
        self.project = project
        self.changed.emit()
