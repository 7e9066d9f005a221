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
    changed = Signal()
    """`project` is another value."""
    opened = Signal()
    """Another project took its place; `changed` follows."""
    saved = Signal()

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project() if project is None else project
        self.path: Path | None = None
        self._kept: Project | None = self.project
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    def open(self, project: Project, path: Path | None = None, *, modified: bool = False) -> None:
        self.project, self.path = project, path
        self._kept = None if modified else project
        self._done.clear()
        self._undone.clear()
        self.opened.emit()
        self.changed.emit()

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

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written, which an edit made meanwhile is not."""
        self._kept, self.path = project, path
        self.saved.emit()

    def _become(self, project: Project) -> None:
        self.project = project
        self.changed.emit()
