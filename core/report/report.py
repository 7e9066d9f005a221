"""A project's report as a .docx, .pdf or .xlsx file."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from core.base import files
from core.base.errors import UserError
from core.base.files import write_atomically
from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Answer
from core.project.model import Project
from core.report.choice import (
    REPORT_FORMATS,
    Depth,
    chosen_analyses,
    data_pages,
    outcomes_of,
    refusals,
    seconds_for,
    with_those_of_every_report,
)
from core.report.document import Document
from core.report.material import Material
from core.report.wording import names_in

_WRITING_SECONDS_PER_ANALYSIS = 1.0


@dataclass(frozen=True)
class Report:
    content: bytes
    left_out: list[str]
    """A sentence for each analysis that could not be calculated, which the report says too, and for lost letters."""


def write_report(
    project: Project,
    path: Path,
    analyses: Iterable[str] | None = None,
    task: Task | None = None,
    earlier: Project | None = None,
    depth: Depth | None = None,
) -> list[str]:
    """In the format that the extension names. Returns `Report.left_out`."""
    path = Path(path)
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in REPORT_FORMATS:
        message = _("“{name}” was not saved: a report's name must end in .docx, .pdf or .xlsx.")
        raise UserError(message.format(name=path.name))
    if not files.is_folder(path.parent):
        # Said now, not after minutes of calculation.
        message = _("“{name}” was not saved: {reason}.")
        raise UserError(message.format(name=path.name, reason=_("its folder does not exist")))
    report = build_report(project, file_format, analyses, task, earlier, depth)
    write_atomically(path, report.content)
    return report.left_out


def build_report(
    project: Project,
    file_format: str,
    analyses: Iterable[str] | None = None,
    task: Task | None = None,
    earlier: Project | None = None,
    depth: Depth | None = None,
) -> Report:
    """Calculates each analysis afresh, so that no result can be stale. The depth is the project's own by default."""
    task = task or Task()
    names = with_those_of_every_report(project, chosen_analyses(project, analyses))
    seconds = sum(seconds_for(project, name) for name in names)
    calculated = seconds / (seconds + _WRITING_SECONDS_PER_ANALYSIS * len(names))
    outcomes = outcomes_of(project, names, task.part(0, calculated))
    change = _change(earlier, project, task.silent()) if earlier else None
    supporting = data_pages(project, names, task.silent())
    material = Material.of(project, outcomes, datetime.date.today(), change, supporting)
    document = describe(material, file_format, Depth.of(project) if depth is None else depth)
    content = content_of(document, file_format, task.part(calculated, 1))
    task.check()
    return Report(content, [*refusals(outcomes), *(_lost_letters(project) if file_format == "pdf" else ())])


def describe(material: Material, file_format: str, depth: Depth) -> Document:
    """What the file says. Imported on use, since the window loads this module without the numerics."""
    from core.report import contents, workbook_contents

    if file_format == "xlsx":
        return workbook_contents.workbook(material, diagnostics=depth is Depth.DIAGNOSTICS)
    if depth is Depth.BOARD and material.project.is_complete:
        return contents.board_report(material)
    return contents.full_report(material, diagnostics=depth is Depth.DIAGNOSTICS)


def _lost_letters(project: Project) -> list[str]:
    from core.report.pages import letters_lacking

    lacking = letters_lacking(" ".join([project.currency, *names_in(project)]))
    text = _("A PDF cannot draw these letters of your names, and shows boxes: {letters}. A Word report keeps them.")
    return [text.format(letters=" ".join(lacking[:12]) + "…" * (len(lacking) > 12))] if lacking else []


def _change(earlier: Project, project: Project, task: Task) -> Answer:
    # Imported on use, since the window loads this module without the numerics.
    from core.comparison.presentation import present_change
    from core.comparison.steps import compare

    return present_change(earlier, project, compare(earlier, project, task))


def content_of(document: Document, file_format: str, task: Task) -> bytes:
    """Each writer's library is slow to import, so only the one in use is loaded."""
    if file_format == "docx":
        from core.report.word import as_docx

        return as_docx(document, task)
    if file_format == "pdf":
        from core.report.pdf import as_pdf

        return as_pdf(document, task)
    from core.report.workbook import as_workbook

    return as_workbook(document, task)
