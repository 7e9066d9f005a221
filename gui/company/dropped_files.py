"""Holdings, a curve or a table of events that were dropped on the window."""

from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter
from pathlib import Path

from PySide6.QtWidgets import QInputDialog, QWidget

from core.base import formatting
from core.base.i18n import _
from core.base.task import Task
from core.building import balance
from core.data.balance.choices import BalanceChoices
from core.data.source import Source as DataSource
from core.experience.expected_files import CompanyFile, CompanyKind
from core.project.model import Project
from core.templates.company_files import kind_by_looks, peril_of, tables_of
from gui.company.reading_dialog import Read, ReadingDialog, subject_of
from gui.jobs import run_with_progress
from gui.widgets.text import ask_choice, show_message

Source = Path | str
Kinds = Sequence[CompanyKind | None]


def kinds_of(parent: QWidget, sources: Sequence[Source]) -> Kinds | None:
    """By their looks. None if the user cancels."""
    return run_with_progress(parent, _("Reading…"), lambda task: [kind_by_looks(each, task) for each in sources])


def confirm(parent: QWidget, sources: Sequence[Source], kinds: Kinds) -> bool | None:
    """Whether the files are what they look like. None if the user cancels."""
    names = ", ".join(each.name if isinstance(each, Path) else _("Pasted text") for each in sources)
    titles = "; ".join(dict.fromkeys(subject_of(kind).title for kind in kinds if kind))
    choices = [titles, _("Something else…"), _("Cancel")]
    return (True, False, None)[ask_choice(parent, _("What does “{name}” hold?").format(name=names), choices)]


def with_all(parent: QWidget, project: Project, sources: Sequence[Source], kinds: Kinds) -> Project | None:
    """With each file that has a kind, the holdings before their curve. None if the user cancels or one is refused."""
    for kind, source in sorted(
        ((kind, each) for kind, each in zip(kinds, sources, strict=True) if kind), key=itemgetter(0)
    ):
        if (changed := _with_file(parent, project, source, kind)) is None:
            return None
        project = changed
    return project


def _with_file(parent: QWidget, project: Project, source: Source, kind: CompanyKind) -> Project | None:
    if kind == "curve" and project.balance_sheet is None:
        show_message(parent, _("A curve belongs to a balance sheet. Enter the assets first."))
        return None
    if kind != "events":
        before = balance.before_holdings(project) if kind == "assets" else project
        return _read(parent, before, source, balance.place_of(project, kind))
    if (place := _peril_and_line(parent, project, source)) is None:
        return None
    read = _read(parent, project, source, balance.place_of(project, kind, place[0]))
    if read is None:
        return None
    (name, line), events = place, dict(read.perils[0].events or ())
    return run_with_progress(
        parent,
        _("Reading…"),
        lambda _task: balance.with_table(project, events, read.company_files[0].how(), line, name),
    )


def _read(parent: QWidget, project: Project, source: Source, last: CompanyFile) -> Project | None:
    """The answers that were given for the last such file stand until the user gives others."""
    subject, stored = subject_of(last.kind), last.how()
    how = {name: value for name, value in stored.file.as_json().items() if name != "scale"}

    def read(project: Project, source: DataSource, choices: BalanceChoices, task: Task) -> Read:
        given = choices.as_json() | {"answers": {**stored.answers, **choices.answers}}
        return subject.read(project, source, BalanceChoices.from_json(how | given), task)

    dialog = ReadingDialog(parent, project, replace(subject, read=read), source)
    if stored.file.scale != 1:
        dialog.scale.setText(formatting.editable(stored.file.scale))
        dialog.scale.setModified(True)
        dialog.scale.editingFinished.emit()
    return dialog.ask()


def _peril_and_line(parent: QWidget, project: Project, source: Source) -> tuple[str, str] | None:
    """An empty name adds a peril, and an empty line leaves it where it is."""
    name, known = (
        peril_of(project, source) or "",
        [*(dict.fromkeys(peril.name for peril in project.perils) | tables_of(project))],
    )
    if not name and known:
        chosen = _ask(parent, _("Which peril is this table for?"), [*known, _("A new peril")])
        if chosen is None:
            return None
        name = [*known, ""][chosen]
    if name or not project.has_several_lines:
        return name, ""
    chosen = _ask(parent, _("Which line pays for this peril?"), [line.name for line in project.lines])
    return None if chosen is None else (name, project.lines[chosen].name)


def _ask(parent: QWidget, question: str, choices: list[str]) -> int | None:
    text, chosen = QInputDialog.getItem(parent, _("Read the loss table"), question, choices, editable=False)
    return choices.index(text) if chosen else None
