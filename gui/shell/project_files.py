"""Opening, saving and closing projects, and starting one from data. Nothing here loses unsaved work unasked."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core import examples
from core.base import files, formatting
from core.base.i18n import _
from core.building.from_data import Which
from core.project import storage
from core.project.model import Project
from gui import file_dialogs, preferences
from gui.document import Document
from gui.jobs import run_with_progress
from gui.shell.recovery import Recovery, abandoned_copies
from gui.widgets.editors import commit_typing
from gui.widgets.text import ask_choice


def _project_filter() -> str:
    return _("Projects") + f" (*{storage.EXTENSION})"


class ProjectFiles(QObject):
    announced = Signal(str)
    page_requested = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.recovery = Recovery(document, self)

    @property
    def title(self) -> str:
        document = self._document
        return document.path.stem if document.path else document.project.name or _("Untitled")

    def ask_open(self) -> None:
        both = _("Projects and data") + f" (*{storage.EXTENSION} {file_dialogs.DATA_PATTERNS})"
        filters = ";;".join((both, _project_filter(), file_dialogs.data_filters()))
        if path := file_dialogs.ask_open(self._window, _("Open"), filters):
            self.open(path)

    def ask_claims(self) -> None:
        if path := file_dialogs.ask_open(self._window, _("Open your claims file")):
            (self.open_project if is_project(path) else self.start_from)(path)

    def ask_premiums(self) -> None:
        if path := file_dialogs.ask_open(self._window, _("Open a premium file")):
            self.add(path, "premiums")

    def open(self, source: Path | str) -> None:
        """A project, a data file or pasted text."""
        self.open_all([source])

    def open_all(self, sources: Sequence[Path | str]) -> None:
        projects = [each for each in sources if isinstance(each, Path) and is_project(each)]
        data = [each for each in sources if each not in projects]
        for path in projects:
            self.open_project(path, offer_files=not data)
        if not data:
            return
        from gui.company import templates

        newer = templates.wants_as_newer(self._window, self._document.project, data)
        if newer:
            templates.take_files(self._window, self._document, data)
        for source in data if newer is False else ():
            self._open_data(source)

    def _open_data(self, source: Path | str) -> None:
        if self._document.project == Project():
            self.start_from(source)
        else:
            name = source.name if isinstance(source, Path) else _("Pasted text")
            choices = [_("Claims for a new project"), _("This project's claims"), _("Its premiums"), _("Its triangle")]
            choice = ask_choice(self._window, _("What does “{name}” hold?").format(name=name), [*choices, _("Cancel")])
            if choice == 0:
                self.start_from(source)
            elif choice < 3:
                self.add(source, "claims" if choice == 1 else "premiums")
            elif choice == 3:
                self.add_triangle(source)

    def open_project(self, path: Path, *, offer_files: bool = True) -> None:
        # Asked first, since saving may write to this very file.
        if not self.may_discard():
            return
        if loaded := self._load(path):
            preferences.set_recent(path)
            # Without a path, so that Save cannot write a branch's data into head office's template.
            self._document.open(loaded[0], None if loaded[0].is_template else path.absolute(), version=loaded[1])
            if loaded[0].is_template and offer_files:
                from gui.company import templates

                templates.offer_files(self._window, self._document)
        elif not files.exists(path):
            preferences.set_recent(path, listed=False)

    def open_example(self, name: str) -> None:
        if not self.may_discard():
            return
        project = run_with_progress(self._window, _("Opening the example…"), lambda task: examples.build(name))
        if project is not None:
            self._document.open(project)

    def start_from(self, source: Path | str) -> None:
        from gui.company.loading import start_project

        project = start_project(self._window, source)
        if project is not None and self.may_discard():
            self._document.open(project, modified=True)
            if not project.has_claims and any(line.reserve.triangle for line in project.lines):
                self.page_requested.emit("reserves")

    def add(self, source: Path | str, kind: Which) -> None:
        from gui.company.loading import load_file

        load_file(self._window, self._document, source, kind)

    def add_triangle(self, source: Path | str) -> None:
        from gui.company.loading import load_triangle

        if load_triangle(self._window, self._document, source):
            self.page_requested.emit("reserves")

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        commit_typing(self._window)
        path = file_dialogs.ask_save(self._window, _("Save project"), self.title + storage.EXTENSION, _project_filter())
        return path is not None and self._save_to(path)

    def save_template(self) -> None:
        from gui.company import templates

        commit_typing(self._window)
        if path := templates.save_template(self._window, self._document, _project_filter()):
            self.announced.emit(_("“{name}” is saved.").format(name=path.name))

    def replace_files(self) -> None:
        from gui.company import templates

        commit_typing(self._window)
        templates.ask_files(self._window, self._document)

    def may_discard(self) -> bool:
        commit_typing(self._window)
        if not self._document.modified:
            return True
        question = _("Save the changes to “{name}”?").format(name=self.title)
        choice = ask_choice(self._window, question, [_("Save"), _("Don't save"), _("Cancel")])
        return self.save() if choice == 0 else choice == 1

    def offer_recovery(self) -> bool:
        """True if unsaved work from a crash was restored."""
        for copy in abandoned_copies():
            question = _("The program closed with unsaved work on “{name}” ({date}, {time}). Restore it?").format(
                name=copy.title or _("Untitled"),
                date=formatting.date(copy.written.date()),
                time=f"{copy.written:%H:%M}",
            )
            choice = ask_choice(self._window, question, [_("Restore"), _("Discard"), _("Ask next time")])
            if choice == 0 and (loaded := self._load(copy.file)):
                self.recovery.adopt(copy)
                self._document.open(loaded[0], copy.origin, modified=True, version=copy.version)
                return True
            if choice == 1:
                copy.delete()
        return False

    def _load(self, path: Path) -> tuple[Project, str] | None:
        label = _("Opening “{name}”…").format(name=path.name)
        return run_with_progress(self._window, label, lambda task: storage.load_with_version(path))

    def _save_to(self, path: Path, *, overwrite: bool = False) -> bool:
        commit_typing(self._window)
        project = self._document.project
        expected = self._document.version if path.absolute() == self._document.path and not overwrite else ""

        def write(task: object) -> str:
            return "" if expected and files.changed_since(path, expected) else storage.save(project, path)

        label = _("Saving “{name}”…").format(name=path.name)
        version = run_with_progress(self._window, label, write, cancellable=False)
        if not version:
            return version is not None and self._settle_conflict(path)
        preferences.set_recent(path)
        self._document.mark_saved(project, path.absolute(), version)
        self.announced.emit(_("“{name}” is saved.").format(name=path.name))
        return True

    def _settle_conflict(self, path: Path) -> bool:
        question = _("“{name}” has changed since you opened it. If you overwrite it, those changes will be lost.")
        choices = [_("Save as…"), _("Overwrite"), _("Cancel")]
        choice = ask_choice(self._window, question.format(name=path.name), choices, "alert-circle-outline")
        return self.save_as() if choice == 0 else choice == 1 and self._save_to(path, overwrite=True)


def is_project(path: Path) -> bool:
    """Is this a project and not a data file, by its name?"""
    return path.suffix.lower() in (storage.EXTENSION, ".json")
