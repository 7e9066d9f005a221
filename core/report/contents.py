"""What a report says, and in which order."""

import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import replace

from core import __version__
from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import merged_assumptions
from core.presentation.chart import Chart
from core.presentation.table import Cell, Column, Table
from core.project import catalogue, storage
from core.project.model import Project
from core.report.assumptions import assumptions_part
from core.report.choice import Outcome, refusals
from core.report.document import Block, Document, Heading, KeyFigures, Look, Paragraph, Part, is_warning
from core.report.sources import sources_part

PROGRAM = "Insurance Solvency Analysis"
_FIRST_ANALYSIS_SECTION = 4
# Survival is what the board asks about, so it leads; the fit of the data only supports the rest.
_ORDER = {"survival": -1, "fit": 1}
_TOLD_UNDER_SOURCE_DATA = {("fit", "files"), ("fit", "skipped")}

_Answered = Sequence[tuple[Outcome, Answer]]


def describe(project: Project, outcomes: Sequence[Outcome], name: str, today: datetime.date) -> Document:
    answered = [
        (outcome, _with_bare_figures(outcome.answer, project.currency)) for outcome in outcomes if outcome.answer
    ]
    answered.sort(key=lambda each: _ORDER.get(each[0].name, 0))
    parts = [
        _findings(outcomes, answered),
        sources_part(project),
        assumptions_part(project, [outcome.name for outcome, _answer in answered]),
        *(_analysis(outcome, answer) for outcome, answer in answered),
        _method(project, answered, today),
    ]
    facts = [_("Solvency report") if name else "", formatting.date(today)]
    facts += [_("Currency unit: {unit}").format(unit=project.currency)] if project.currency else []
    return Document(name or _("Solvency report"), "  ·  ".join(filter(None, facts)), parts)


def _with_bare_figures(answer: Answer, currency: str) -> Answer:
    """A long currency unit goes into the small print, where it leaves the number its size."""

    def bare(figure: Figure) -> Figure:
        value = figure.value.removesuffix(formatting.NBSP + currency) if len(currency) > 3 else figure.value
        detail = "; ".join(filter(None, [currency, figure.detail]))
        return figure if value == figure.value else replace(figure, value=value, detail=detail)

    return replace(answer, figures=[bare(figure) for figure in answer.figures])


def _findings(outcomes: Sequence[Outcome], answered: _Answered) -> Part:
    findings = [finding for _outcome, answer in answered for finding in answer.findings]
    blocks: list[Block] = [*merged_assumptions(findings)]
    said = {finding.text for finding in findings if finding.assumed}
    for place, (outcome, answer) in enumerate(answered):
        section = _FIRST_ANALYSIS_SECTION + place
        blocks.append(Heading(_("{analysis} (section {number})").format(analysis=outcome.title, number=section)))
        blocks.append(Paragraph(answer.sentence, Look.BODY if place else Look.LEAD, introduces=True))
        blocks += [KeyFigures(answer.figures)] if answer.figures else []
        blocks += [finding for finding in answer.findings if is_warning(finding) and finding.text not in said]
        said |= {finding.text for finding in answer.findings}
    if missing := refusals(outcomes):
        blocks += [Heading(_("Not calculated")), *(Finding(text, Tone.WARNING) for text in missing)]
    return Part(_("Findings"), blocks)


def _analysis(outcome: Outcome, answer: Answer) -> Part:
    blocks: list[Block] = [
        Paragraph(_(catalogue.settings_class(outcome.name).question), Look.NOTE, introduces=True),
        Paragraph(answer.sentence, Look.LEAD, introduces=True),
        *([KeyFigures(answer.figures)] if answer.figures else []),
        *sorted(answer.findings, key=lambda finding: not is_warning(finding)),
        *shown_views(outcome.name, answer),
    ]
    return Part(outcome.title, blocks, is_analysis=True)


def shown_views(name: str, answer: Answer) -> list[Chart | Table]:
    return [view for view in answer.views if (name, view.key) not in _TOLD_UNDER_SOURCE_DATA]


def _method(project: Project, answered: _Answered, today: datetime.date) -> Part:
    blocks: list[Block] = []
    for outcome, answer in answered:
        blocks += [Heading(outcome.title), Paragraph(answer.method)] if answer.method else []
    names = ",".join(outcome.name for outcome, _answer in answered)
    repeat = _(
        "The project file holds all the data, parameters and seeds. With the same version of the program it gives "
        "the same figures: open it and choose Report, or run the command below."
    )
    rows: list[list[Cell]] = [
        [_("Program"), f"{PROGRAM} {__version__}"],
        [_("Numerical libraries"), _libraries()],
        [_("Date of calculation"), formatting.date(today)],
    ]
    for outcome, _answer in answered:
        if (seed := getattr(project.get(f"analyses.{outcome.name}"), "seed", None)) is not None:
            rows.append([_("Seed of “{analysis}”").format(analysis=outcome.title), str(seed)])
    rows.append([_("Project checksum"), fingerprint(project)])
    rows.append([_("Command"), f"solvency-cli report project.solvency -o report.pdf --analyses {names}"])
    note = _("The checksum is the start of the SHA-256 of the project file, saved as it was for this report.")
    title = _("Record of the calculation")
    record = Table("record", title, title, [Column(_("Item")), Column(_("Value"))], rows, note)
    return Part(
        _("Method and accuracy"),
        [*blocks, Heading(_("Repeating the calculation")), Paragraph(repeat, introduces=True), record],
    )


def fingerprint(project: Project) -> str:
    return hashlib.sha256(storage.dumps(project).encode("utf-8", "backslashreplace")).hexdigest()[:16]


def _libraries() -> str:
    import numba
    import numpy
    import scipy

    return f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, Numba {numba.__version__}"
