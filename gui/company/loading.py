"""From a claims or premium file to the project: the import dialog, and then whatever must still be asked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QWidget

from core.base.i18n import _
from core.building import by_line, from_data, line_edits, setup
from core.building.from_data import Which
from core.data.series.reading import Reading
from core.editing import lines
from core.project.model import Project
from gui.company.setup_dialog import SetupDialog
from gui.company.templates import take_files
from gui.document import Document
from gui.importing.dialog import ask_reading
from gui.jobs import run_with_progress
from gui.widgets.text import ask_choice, show_message

Source = Path | str
"""A file, or pasted text."""


@runtime_checkable
class _Paged(Protocol):
    def show_page(self, name: str) -> None: ...


def start_project(parent: QWidget, source: Source, begun: Project | None = None) -> Project | None:
    """`begun` is a project that has no claims yet. None if the user cancels."""
    scratch = Document(begun)
    before = scratch.project
    reading = ask_reading(parent, source, "claims", on_triangle=partial(load_triangle, parent, scratch))
    if reading is None:
        return None if scratch.project is before else scratch.project
    company = _estimated(parent, lambda: setup.new_company(reading, before))
    return company and SetupDialog(parent, (source, reading), company, before).ask()


def load_file(parent: QWidget, document: Document, source: Source, kind: Which) -> None:
    """Into the open project, as one step to undo. A file that proves to be a triangle leads to the Reserves page."""
    project = document.project
    if any(kind in line.awaits for line in project.lines):
        take_files(parent, document, [source], kind)
        return
    if kind == "claims" and not project.has_claims and not project.has_several_lines:
        changed = start_project(parent, source, project)
    else:
        reading = ask_reading(parent, source, kind, on_triangle=partial(load_triangle, parent, document))
        changed = _with_file(parent, document, source, reading, kind) if reading else None
    if changed:
        document.replace(changed, _("Load claims") if kind == "claims" else _("Load premiums"))
    held, window = [line.reserve.triangle for line in project.lines], parent.window()
    if any(line.reserve.triangle not in (None, *held) for line in document.project.lines) and isinstance(
        window, _Paged
    ):
        window.show_page("reserves")


def load_triangle(parent: QWidget, document: Document, source: Source) -> bool:
    """Lets the user read a triangle into the project. False if she did not."""
    from gui.pages.reserves import open_triangle

    return open_triangle(parent, document, source)


def _with_file(parent: QWidget, document: Document, source: Source, given: Reading, kind: Which) -> Project | None:
    project, line = document.project, document.line
    into_line = from_data.with_claims if kind == "claims" else from_data.with_premiums
    if not project.has_several_lines:
        return _estimated(parent, lambda: into_line(project, given))
    reading = run_with_progress(parent, _("Reading…"), lambda task: by_line.labelled_like(project, source, given, kind))
    if reading is None:
        return None
    if by_line.names_a_line(project, reading) or (kind == "claims" and reading.labels is not None):
        return _into_all_lines(parent, project, reading, kind)
    question = _("“{name}” names none of the company's lines. Which is it for?").format(name=reading.source)
    other = _("A new line") if kind == "claims" else _("The whole company")
    choice = ask_choice(parent, question, [project.lines[line].name, other, _("Cancel")])
    if choice == 0:
        return _estimated(parent, lambda: into_line(project, reading, line))
    if choice == 1 and kind == "claims":
        return _estimated(parent, lambda: _with_new_line(project, reading))
    return _into_all_lines(parent, project, reading, kind) if choice == 1 else None


def _into_all_lines(parent: QWidget, project: Project, reading: Reading, kind: Which) -> Project | None:
    taking = by_line.with_claims_file if kind == "claims" else by_line.with_premium_file
    changed = _estimated(parent, lambda: taking(project, reading))
    if changed and (remarks := by_line.mismatches(changed, reading, kind)):
        show_message(parent, "\n".join(remarks))
    return changed


def _with_new_line(project: Project, reading: Reading) -> Project:
    longer = lines.added(project, *by_line.fresh_entry(project, line_edits.free_name(project)))
    return from_data.with_claims(longer, reading, len(project.lines))


def _estimated(parent: QWidget, work: Callable[[], Project]) -> Project | None:
    return run_with_progress(parent, _("Estimating the model…"), lambda task: work())
