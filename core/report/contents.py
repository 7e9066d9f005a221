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
from core.report.choice import OPENING, PageAnswer, refusals
from core.report.document import Block, Document, Heading, KeyFigures, Look, Paragraph, Part, is_warning
from core.report.logo import logo_of
from core.report.sources import sources_part

PROGRAM = "Insurance Solvency Analysis"
# The capital is what the board asks about, so it leads; the files only support the rest.
_ORDER = {OPENING: -3, "one_year": -2, "survival": -1, "reserves": 1, "fit": 2}
_TOLD_UNDER_SOURCE_DATA = {("fit", "files"), ("fit", "skipped")}
_MOST_SUMMARIES = 12

_Answered = Sequence[tuple[PageAnswer, Answer]]


def describe(
    project: Project,
    outcomes: Sequence[PageAnswer],
    today: datetime.date,
    change: Answer | None = None,
    data_pages: Sequence[PageAnswer] = (),
    *,
    appendix: bool = False,
) -> Document:
    """`change` is the comparison with an earlier project. `data_pages` were not chosen, and get no section."""
    answered, supporting = _answered(project, outcomes), _answered(project, data_pages)
    overview = answered[0][1] if answered[0][0].name == OPENING else None
    sections, said = answered[bool(overview) :], set[str]()
    opening = _opening(overview, [answer for _outcome, answer in answered], said)
    opening += _summaries(sections, 3 if change else 2, refusals(outcomes))
    parts = [Part(_("Overview") if overview else _("Findings"), opening, compact=True)]
    if change:
        parts.append(
            Part(_("Change since the earlier project"), [*_head(change), *change.findings, *change.views], True)
        )
    parts += [_analysis(outcome, answer, said) for outcome, answer in sections]
    parts.append(assumptions_part(project, list(dict.fromkeys(outcome.name for outcome, _answer in answered))))
    parts += [_sources(project, supporting, said), _method(project, answered, today)]
    parts += _appendix(sections, supporting, said) if appendix else []
    layout = project.report
    logo = logo_of(layout.logo_png, _("Logo")) if layout.logo else None
    return Document(title_of(project), _subtitle(project, today), parts, layout.author.strip(), logo)


def _answered(project: Project, outcomes: Sequence[PageAnswer]) -> _Answered:
    """In the report's order. A table of all lines, which each line's page repeats, stays with the first."""
    answered, tables = [], set()
    for outcome in sorted(outcomes, key=lambda each: _ORDER.get(each.name, 0)):
        if outcome.answer:
            views = shown_views(outcome.name, outcome.answer)
            marks = [(outcome.name, view.key, repr(view.rows)) if isinstance(view, Table) else None for view in views]
            views = [view for view, mark in zip(views, marks, strict=True) if mark is None or mark not in tables]
            tables.update(marks)
            answered.append((outcome, _with_bare_figures(replace(outcome.answer, views=views), project.currency)))
    return answered


def title_of(project: Project) -> str:
    """The report's title: the company's name, or else the project's."""
    return project.report.company.strip() or _own_name(project) or _("Solvency report")


def _own_name(project: Project) -> str:
    """Empty while the project still goes by the name of its claims file."""
    files = {line.data.claims.origin.file.rsplit(".", 1)[0] for line in project.lines if line.data.claims}
    return "" if project.name in files else project.name.strip()


def _subtitle(project: Project, today: datetime.date) -> str:
    facts = [each for each in (_("Solvency report"), _own_name(project)) if each != title_of(project)]
    facts += [formatting.date(today), project.report.author.strip()]
    facts += [_("Currency unit: {unit}").format(unit=project.currency)] if project.currency else []
    return "  ·  ".join(filter(None, facts))


def _with_bare_figures(answer: Answer, currency: str) -> Answer:
    """A long currency unit goes into the small print, where it leaves the number its size."""

    def bare(figure: Figure) -> Figure:
        value = figure.value.removesuffix(formatting.NBSP + currency) if len(currency) > 3 else figure.value
        detail = "; ".join(filter(None, [currency, figure.detail]))
        return figure if value == figure.value else replace(figure, value=value, detail=detail)

    return replace(answer, figures=[bare(figure) for figure in answer.figures])


def _head(answer: Answer) -> list[Block]:
    return [
        Paragraph(answer.sentence, Look.LEAD, introduces=True),
        *([KeyFigures(answer.figures)] if answer.figures else []),
    ]


def _news(answer: Answer, said: set[str]) -> list[Finding]:
    """Warnings first. Nothing is said twice, but for what a section leaves out."""
    news = [each for each in answer.findings if (each.text not in said or each.omission) and not each.appendix]
    said.update(each.text for each in news)
    return sorted(news, key=lambda finding: not is_warning(finding))


def _opening(overview: Answer | None, answers: Sequence[Answer], said: set[str]) -> list[Block]:
    findings = [finding for answer in answers for finding in answer.findings]
    said.update(finding.text for finding in findings if finding.assumed)
    if overview is None:
        return [*merged_assumptions(findings)]
    capital, *rest = overview.views
    tables, charts = ([view for view in rest if isinstance(view, kind)] for kind in (Table, Chart))
    return [*_head(overview), *merged_assumptions(findings), *_news(overview, said), capital, *tables, *charts]


def _summaries(sections: _Answered, first_number: int, missing: Sequence[str]) -> list[Block]:
    blocks: list[Block] = [Heading(_("In the sections that follow"))] if sections else []
    for number, (outcome, answer) in enumerate(sections[:_MOST_SUMMARIES], first_number):
        text = _("{analysis} (section {number})").format(analysis=outcome.title, number=number)
        blocks.append(Finding(". ".join([text, answer.sentence.removeprefix(f"{outcome.line}. ")])))
    if missing:
        blocks += [Heading(_("Not calculated")), *(Finding(text, Tone.WARNING) for text in missing)]
    return blocks


def _analysis(outcome: PageAnswer, answer: Answer, said: set[str]) -> Part:
    question = Paragraph(_(catalogue.settings_class(outcome.name).question), Look.NOTE, introduces=True)
    views = [view for view in answer.views if not view.appendix]
    return Part(outcome.title, [question, *_head(answer), *_news(answer, said), *views], is_analysis=True)


def _sources(project: Project, data_pages: _Answered, said: set[str]) -> Part:
    """With the Data page's warnings, which must not go when the appendix does."""
    part, warnings = sources_part(project), list[Block]()
    for outcome, answer in data_pages:
        own = [each for each in answer.findings if is_warning(each) and each.text not in said]
        warnings += [replace(each, text=": ".join(filter(None, [outcome.line, each.text]))) for each in own]
    said.update(each.text for _outcome, answer in data_pages for each in answer.findings if is_warning(each))
    return replace(part, blocks=[*warnings, *part.blocks])


def _appendix(sections: _Answered, supporting: _Answered, said: set[str]) -> list[Part]:
    blocks: list[Block] = []
    for outcome, answer in sections:
        remarks = [each for each in answer.findings if each.appendix]
        diagnostics = [view for view in answer.views if view.appendix]
        headed = remarks or any(view.in_report for view in diagnostics)
        blocks += [*([Heading(outcome.title)] if headed else []), *remarks, *diagnostics]
    for outcome, answer in supporting:
        blocks += [Heading(outcome.title), *_head(answer), *_news(answer, said), *answer.views]
    return [Part(_("Appendix: diagnostics"), blocks, is_analysis=True, compact=True)] if blocks else []


def shown_views(name: str, answer: Answer) -> list[Chart | Table]:
    return [view for view in answer.views if (name, view.key) not in _TOLD_UNDER_SOURCE_DATA]


def _method(project: Project, answered: _Answered, today: datetime.date) -> Part:
    blocks: list[Block] = []
    for name, method in dict.fromkeys((outcome.name, answer.method) for outcome, answer in answered if answer.method):
        blocks += [Heading(catalogue.title_of(name)), Paragraph(method)]
    names = list(dict.fromkeys(outcome.name for outcome, _answer in answered))
    repeat = _(
        "The project file holds all the data, parameters and seeds. With the same version of the program it gives "
        "the same figures: open it and choose Report, or run the command below."
    )
    rows: list[list[Cell]] = [
        [_("Program"), f"{PROGRAM} {__version__}"],
        [_("Numerical libraries"), _libraries()],
        [_("Date of calculation"), formatting.date(today)],
    ]
    for name in names:
        if (seed := getattr(project.get(f"analyses.{name}"), "seed", None)) is not None:
            rows.append([_("Seed of “{analysis}”").format(analysis=catalogue.title_of(name)), str(seed)])
    rows.append([_("Project checksum"), fingerprint(project)])
    rows.append([_("Command"), "solvency-cli report project.solvency -o report.pdf --analyses " + ",".join(names)])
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
