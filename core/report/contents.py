"""What the board report and the full report say, and in which order."""

from collections.abc import Sequence
from dataclasses import replace

from core import __version__
from core.base import formatting
from core.base.i18n import _
from core.engines.outlook import with_own_funds
from core.presentation.answer import Answer, Finding
from core.presentation.table import Cell, Column, Table
from core.project import catalogue
from core.report import board
from core.report.assumptions import assumptions_part
from core.report.choice import OPENING
from core.report.document import PROGRAM, Block, Document, Heading, Look, Paragraph, Part, is_warning
from core.report.inputs import sheet_sources
from core.report.limitations import limitations_part
from core.report.logo import logo_of
from core.report.material import Material, Page, fingerprint, title_of
from core.report.sources import sources_part
from core.report.statements import Statements
from core.report.wording import BriefNames

_IN_THE_OPENING = {"scr", "sheet", "sheet_items", "assumed"}
_HOLDINGS_SHOWN = 25


def board_report(material: Material) -> Document:
    """At most ten pages."""
    parts = [
        *board.leading_parts(material, short=True),
        *board.other_answers(material),
        Part(_("Assumptions"), board.main_assumptions(material)),
        limitations_part(material, short=True),
        board.signing_part(material),
    ]
    brief = BriefNames(material.project)
    parts = [replace(part, blocks=list(map(brief.block, part.blocks))) for part in parts]
    return _document(material, _("Report to the board"), parts)


def full_report(material: Material, *, diagnostics: bool = False) -> Document:
    """The board's sections unabridged, and then all that an auditor needs to follow them."""
    project, said = material.project, set[str]()
    assumptions = assumptions_part(with_own_funds(project), material.names)
    parts = [
        *board.leading_parts(material, short=False),
        limitations_part(material),
        *_workings(material),
        *(_analysis(page, project.currency, said) for page in material.other_pages),
        replace(assumptions, blocks=[*board.main_assumptions(material), *assumptions.blocks]),
        data_part(material),
        method_part(material),
        board.signing_part(material),
        *(_appendix(material, said) if diagnostics else []),
    ]
    return replace(_document(material, _("Full solvency report"), parts), with_contents=True)


def _document(material: Material, kind: str, parts: Sequence[Part]) -> Document:
    layout = material.project.report
    logo = logo_of(layout.logo_png, _("Logo")) if layout.logo else None
    return Document(title_of(material.project), material.subtitle(kind), parts, layout.author.strip(), logo)


def _workings(material: Material) -> list[Part]:
    if not (page := material.page("solvency")):
        return []
    views = [view for view in page.answer.views if view.key not in _IN_THE_OPENING]
    blocks: list[Block] = [_largest(view) if isinstance(view, Table) else view for view in views]
    blocks += [Heading(_("Rules")), *Statements(material.project, page.result).correlations()]
    return [Part(_("Workings of the SCR"), blocks, compact=True)]


def _largest(table: Table) -> Table:
    """The workings list the largest losses first, and end with their totals."""
    if table.highlighted is None or len(table.rows) <= _HOLDINGS_SHOWN + 5:
        return table
    rows = [*table.rows[:_HOLDINGS_SHOWN], ["…", *[""] * (len(table.columns) - 1)], *table.rows[-3:]]
    cut = _("Further rows, which the workbook has: {count}.")
    note = f"{table.note} {cut.format(count=formatting.count(len(table.rows) - len(rows) + 1))}"
    return replace(table, rows=rows, note=note, highlighted=len(rows) - 1)


def remarks(answer: Answer, said: set[str]) -> list[Block]:
    """Those not yet made, and what the answer leaves out. Its warnings stand with all the others."""
    plain = [each for each in answer.findings if not (is_warning(each) or each.appendix)]
    news: list[Finding] = [each for each in plain if each.text not in said or each.omission]
    said.update(each.text for each in news)
    warned = Paragraph(_("The warnings on this answer are under “Limitations”."), Look.NOTE)
    return [*news, *([warned] if any(map(is_warning, answer.findings)) else [])]


def _analysis(page: Page, currency: str, said: set[str]) -> Part:
    question = Paragraph(_(catalogue.settings_class(page.name).question), Look.NOTE, introduces=True)
    views = [view for view in page.answer.views if not view.appendix]
    return Part(page.title, [question, *board.head(page.answer, currency), *remarks(page.answer, said), *views])


def data_part(material: Material) -> Part:
    part, sheet = sources_part(material.project), sheet_sources(material.project)
    # Without a table of files the part only says that there are none.
    files = part.blocks if not sheet or any(isinstance(block, Table) for block in part.blocks) else []
    return replace(part, blocks=[*files, *sheet], holds=_("The files, and the rows that were used or skipped."))


def _appendix(material: Material, said: set[str]) -> list[Part]:
    blocks: list[Block] = []
    if overview := material.page(OPENING):
        shown = {view.key for page in material.pages if page is not overview for view in page.answer.views}
        views = [view for view in overview.answer.views if view.key not in shown and view.in_report]
        blocks += [Heading(overview.title), *views] if views else []
    for page in material.pages:
        notes = [each for each in page.answer.findings if each.appendix]
        views = [
            view for view in page.answer.views if view.appendix and view.in_report and page in material.other_pages
        ]
        blocks += [Heading(page.title), *notes, *views] if notes or views else []
    for page in material.supporting:
        blocks += [Heading(page.title), *board.head(page.answer, material.project.currency)]
        blocks += [*remarks(page.answer, said), *page.answer.views]
    return [Part(_("Appendix: diagnostics"), blocks, compact=True)] if blocks else []


def method_part(material: Material) -> Part:
    project, blocks = material.project, list[Block]()
    methods = [(catalogue.title_of(page.name), page.answer.method) for page in material.pages]
    methods += [(_("Change since the earlier project"), material.change.method)] if material.change else []
    for title, method in dict.fromkeys(each for each in methods if each[1]):
        blocks += [Heading(title), Paragraph(method)]
    repeat = _(
        "The project file holds all the data, parameters and seeds. With the same version of the program, the command "
        "below gives the same figures."
    )
    rows: list[list[Cell]] = [
        [_("Program"), f"{PROGRAM} {__version__}"],
        [_("Numerical libraries"), _libraries()],
        [_("Date of calculation"), formatting.date(material.today)],
    ]
    for name in material.names:
        if (seed := getattr(project.get(f"analyses.{name}"), "seed", None)) is not None:
            rows.append([_("Seed of “{analysis}”").format(analysis=catalogue.title_of(name)), str(seed)])
    command = "solvency-cli report project.solvency -o report.pdf --analyses " + ",".join(material.names)
    rows += [[_("Project checksum"), fingerprint(project)], [_("Command"), command]]
    note = _("The checksum is the start of the SHA-256 of the project file, saved as it was for this report.")
    title = _("Record of the calculation")
    record = Table("record", title, title, [Column(_("Item")), Column(_("Value"))], rows, note)
    blocks += [Heading(_("Repeating the calculation")), Paragraph(repeat, introduces=True), record]
    return Part(_("Method and accuracy"), blocks, holds=_("Each method, the seeds and the project's checksum."))


def _libraries() -> str:
    import numba
    import numpy
    import scipy

    return f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, Numba {numba.__version__}"
