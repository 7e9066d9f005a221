"""Saving a template, and giving a template or a project new files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QInputDialog, QWidget

from core.base import files
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.expected_files import KINDS
from core.project import storage
from core.project.model import Project
from core.templates.company_files import awaited_by
from core.templates.files import Wanted, read, readable_as, succeeds, wanted_by
from core.templates.filling import Filling
from core.templates.template import template_of
from gui import file_dialogs
from gui.company import dropped_files
from gui.document import Document
from gui.importing.dialog import ask_reading
from gui.jobs import run_with_progress
from gui.widgets.text import ask_choice, show_message

Source = Path | str
_MOST_BUTTONS, _MOST_LINES_TOLD = 3, 12


def save_template(parent: QWidget, document: Document, filters: str) -> Path | None:
    """Asks where to save the project's template. None if it was not saved."""
    project = document.project
    template = run_with_progress(parent, _("Making the template…"), lambda task: template_of(project))
    path = template and file_dialogs.ask_save(parent, _("Save as template"), _("Template") + storage.EXTENSION, filters)
    if not (template and path):
        return None
    if document.path and files.is_same(path, document.path):
        show_message(parent, _("A template holds no data, so it must not replace the project itself."))
        return None
    label = _("Saving “{name}”…").format(name=path.name)
    return (
        path if run_with_progress(parent, label, lambda task: storage.save(template, path), cancellable=False) else None
    )


def offer_files(parent: QWidget, document: Document) -> None:
    """For a template that was just opened."""
    titles = "\n".join(f"• {each.title}" for each in wanted_by(document.project) if each.awaited)
    titles += "".join(f"\n• {each.title}" for each in awaited_by(document.project))
    text = _("This is a template. Choose your own files, or drop them on the window later:")
    if ask_choice(parent, f"{text}\n\n{titles}", [_("Choose files…"), _("Later")], "file-table-outline") == 0:
        ask_files(parent, document)


def wants_as_newer(parent: QWidget, project: Project, sources: Sequence[Source]) -> bool | None:
    """Whether dropped files are for `take_files`, which knows where they belong. None if the user cancels."""
    if any(line.awaits for line in project.lines):
        return True
    if project == Project():
        return False
    if (kinds := dropped_files.kinds_of(parent, sources)) is None:
        return None
    if all(kinds):
        return dropped_files.confirm(parent, sources, kinds)
    held = [each.origin.file for line in project.lines for each in (line.data.claims, line.data.premiums) if each]
    held += [line.reserve.triangle.source.partition(", ")[0] for line in project.lines if line.reserve.triangle]
    of_lines = [each for each, kind in zip(sources, kinds, strict=True) if not kind]
    if not all(isinstance(each, Path) and any(succeeds(each, name) for name in held) for each in of_lines):
        return False
    question = _("Replace this project's data with the new files, read in the same way?")
    return (True, False, None)[ask_choice(parent, question, [_("Replace"), _("Something else…"), _("Cancel")])]


def ask_files(parent: QWidget, document: Document) -> None:
    """Asks for new data files, and reads them as the project's last ones were read."""
    take_files(parent, document, file_dialogs.ask_open_several(parent, _("Choose the new data files")))


def take_files(parent: QWidget, document: Document, sources: Sequence[Source], kind: str = "") -> None:
    """As one step to undo. Nothing changes if the user cancels or a file is refused."""
    project, given = document.project, list[tuple[Wanted, Source, list[Any]]]()
    if (kinds := [None] * len(sources) if kind else dropped_files.kinds_of(parent, sources)) is None:
        return
    for source in (each for each, of_company in zip(sources, kinds, strict=True) if not of_company):
        wanted = _place_for(parent, project, source, kind, [each for each, _source, _found in given])
        found = wanted and _read(parent, wanted, source)
        if not (wanted and found):
            return
        given.append((wanted, source, found))

    def fill(task: object) -> Filling:
        filling = Filling(project)
        for wanted, source, found in sorted(given, key=lambda each: list(KINDS).index(each[0].kind)):
            filling.take(wanted, found, source)
        return filling

    filling = run_with_progress(parent, _("Estimating the model…"), fill) if sources else None
    changed = filling and dropped_files.with_all(parent, filling.project, sources, kinds)
    if not (filling and changed):
        return
    filling.project = changed
    document.replace(changed, _("Replace the data files"))
    if given and (remarks := run_with_progress(parent, _("Reading…"), lambda task: filling.remarks())) is not None:
        paragraphs = (*remarks, "\n".join(f"• {text}" for text in filling.read[:_MOST_LINES_TOLD]))
        icon = "alert-circle-outline" if remarks else "check-circle-outline"
        ask_choice(parent, "\n\n".join(paragraphs), [_("OK")], icon)


def _place_for(parent: QWidget, project: Project, source: Source, kind: str, taken: list[Wanted]) -> Wanted | None:
    name = source.name if isinstance(source, Path) else _("Pasted text")

    def search(task: object) -> list[Wanted]:
        if not (free := [each for each in wanted_by(project) if each not in taken and kind in ("", each.kind)]):
            raise UserError(_("The project has no place left for “{name}”.").format(name=name))
        return readable_as(free, source)

    fitting = run_with_progress(parent, _("Reading…"), search)
    if not fitting or len(fitting) == 1:
        return fitting[0] if fitting else None
    question, titles = _("What does “{name}” hold?").format(name=name), [each.title for each in fitting]
    if len(fitting) <= _MOST_BUTTONS:
        return [*fitting, None][ask_choice(parent, question, [*titles, _("Cancel")])]
    # This dialog's label would take a name with "<" for markup.
    title, chosen = QInputDialog.getItem(parent, _("Open"), question.replace("<", "‹"), titles, editable=False)
    return fitting[titles.index(title)] if chosen else None


def _read(parent: QWidget, wanted: Wanted, source: Source) -> list[Any] | None:
    """Where the stored choices do not fit a register, the import dialog opens on them."""
    ways = wanted.ways()

    def attempt(task: object) -> list[Any]:
        try:
            return read(wanted, source)
        except UserError:
            if wanted.kind == "triangle" or len(ways) > 1:
                raise
            return []

    found = run_with_progress(parent, _("Reading…"), attempt)
    if found != [] or wanted.kind == "triangle":
        return found
    reading = ask_reading(parent, source, wanted.kind, choices=ways[0])
    return [reading] if reading else None
