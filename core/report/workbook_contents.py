"""What the workbook holds: the statements as formulas, a sheet for each page, and the inputs as they were loaded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core.base.i18n import _
from core.engines.outlook import with_own_funds
from core.presentation.answer import Answer
from core.presentation.table import Table
from core.project import catalogue
from core.project.model import Project
from core.report import inputs
from core.report.assumptions import assumptions_part
from core.report.chart_numbers import numbers_of
from core.report.choice import IN_EVERY_REPORT, OPENING
from core.report.contents import data_part, method_part, remarks
from core.report.document import Block, Document, Heading, Look, Paragraph, Part
from core.report.limitations import failures, limitations_part
from core.report.material import Material, Page, title_of
from core.report.shown_numbers import figures_table, with_numbers
from core.report.statements import Statements
from core.report.wording import names_in

_IN_THE_STATEMENTS = {"sheet_items", "provisions", "risk_margin"}
_MOST_SHEETS = 25
_LONG = 200
"""Rows. A longer table stands last on its sheet, where it hides no other."""


def workbook(material: Material, *, diagnostics: bool = False) -> Document:
    """Without diagnostics it has at most 25 sheets, whatever the project."""
    project, data = material.project, data_part(material)
    assumptions = assumptions_part(with_own_funds(project), material.names)
    parameters = [
        with_numbers(each, project.currency)
        if isinstance(each, Table) and each.key.endswith(("kept", "scenarios"))
        else each
        for each in assumptions.blocks
    ]
    rows = [block for block in data.blocks if isinstance(block, Table) and block.key == "rows"]
    first = [*_summary(material), *_statements(material), *_change(material)]
    last = [
        replace(assumptions, blocks=parameters, holds=_("Every parameter and setting.")),
        replace(data, blocks=[block for block in data.blocks if getattr(block, "key", "") != "rows"]),
        Part(_("Holdings"), inputs.holdings(project), holds=_("Every holding, as loaded."), abreast=True),
        Part(_("Risk-free curve"), inputs.curve(project), holds=_("The spot rates, as loaded."), abreast=True),
        Part(
            _("Perils"), [*inputs.perils(project)], holds=_("Each peril's events and layers, as loaded."), abreast=True
        ),
        Part(_("Triangles"), [*inputs.triangles(project)], holds=_("Each line's triangle, as loaded.")),
        Part(_("Rows as read"), rows, holds=_("The claims, premiums and other series, side by side."), abreast=True),
        Part(
            _("Rules"),
            [*inputs.rules(project)] if material.page("solvency") else [],
            holds=_("The factors of the standard formula."),
        ),
        method_part(material),
    ]
    last = [part for part in last if part.blocks]
    pages = _within(list(_pages(material)), _MOST_SHEETS - len(["index", *first, *last]))
    parts = [*first, *pages, *last, *(_diagnostics(material) if diagnostics else [])]
    subtitle = material.subtitle(_("Workbook for checking"))
    return Document(title_of(project), subtitle, [part for part in parts if part.blocks], project.report.author.strip())


def _answer(answer: Answer, project: Project, tables: Sequence[Table], notes: Sequence[Block]) -> list[Block]:
    currency, names = project.currency, set(names_in(project))
    figures = [figures_table(answer.figures, currency, names)] if answer.figures else []
    ordered = sorted(tables, key=lambda table: len(table.rows) > _LONG)
    return [Paragraph(answer.sentence), *notes, *figures, *(with_numbers(table, currency, names) for table in ordered)]


def _main_tables(page: Page) -> list[Table]:
    if page.name == "solvency":
        return [table for table in page.answer.tables if table.key not in _IN_THE_STATEMENTS]
    return [table for table in page.answer.tables if not table.appendix]


def _summary(material: Material) -> Iterator[Part]:
    page, limits, blocks = material.page(OPENING), limitations_part(material), list[Block]()
    if page:
        # Overview quotes figures that their own pages have unrounded.
        quoted = (each for name in IN_EVERY_REPORT if (own := material.page(name)) for each in own.answer.figures)
        exact = {(each.label, each.value): each.number for each in quoted if each.number}
        figures = [replace(each, number=exact.get((each.label, each.value))) for each in page.answer.figures]
        answer = replace(page.answer, figures=figures)
        blocks = _answer(answer, material.project, _main_tables(page), failures(material))
    yield Part(
        _("Verdict"), [*blocks, Heading(limits.title), *limits.blocks], holds=_("The verdict and its limitations.")
    )


def _statements(material: Material) -> Iterator[Part]:
    if not (page := material.page("solvency")):
        return
    statements = Statements(material.project, page.result, every_row=True)
    text = _(
        "Figures in black are formulas, and those in blue are what they start from. A change to a blue figure or a "
        "holding runs through the formulas only: it does not work out the charges or the other blue figures again."
    )
    note = Paragraph(text, Look.NOTE)
    if material.project.balance_sheet:
        blocks: list[Block] = [note, statements.balance_sheet(), *statements.balance_workings()]
        yield Part(
            _("Balance sheet"), blocks, holds=_("Live formulas, from the holdings and the reserves to own funds.")
        )
    blocks = [note, statements.requirement(), *statements.requirement_workings()]
    yield Part(_("SCR"), blocks, holds=_("Live formulas, from the charges to the SCR and the MCR."))


def _change(material: Material) -> Iterator[Part]:
    if change := material.change:
        blocks = _answer(change, material.project, change.tables, change.findings)
        yield Part(_("What changed"), blocks, holds=_("Change since the earlier project") + ".")


def _pages(material: Material) -> Iterator[Part]:
    said: set[str] = set()
    for name in (name for name in material.names if name != OPENING):
        blocks: list[Block] = []
        for page in (page for page in material.pages if page.name == name):
            notes = remarks(page.answer, said) if page in material.other_pages else []
            blocks += [Heading(page.line)] if page.line else []
            blocks += _answer(page.answer, material.project, _main_tables(page), notes)
        if name == "solvency":
            yield Part(_("Workings of the SCR"), blocks, holds=_("Each charge, down to its holdings or segments."))
        else:
            yield Part(catalogue.title_of(name), blocks, holds=_(catalogue.settings_class(name).question))


def _within(pages: list[Part], sheets: int) -> list[Part]:
    """Where there are too many pages, the last share a sheet."""
    if len(pages) <= sheets:
        return pages
    rest = pages[sheets - 1 :]
    blocks = [block for part in rest for block in (Heading(part.title), *part.blocks)]
    return [*pages[: sheets - 1], Part(_("Other analyses"), blocks, holds=", ".join(part.title for part in rest))]


def _diagnostics(material: Material) -> Iterator[Part]:
    every, currency = [*material.pages, *material.supporting], material.project.currency
    for name in dict.fromkeys(page.name for page in every):
        tables: list[Block] = []
        points: list[Block] = []
        for page in (page for page in every if page.name == name):
            told = page.answer.tables if name == "solvency" else _main_tables(page) if page in material.pages else []
            notes = [each for each in page.answer.findings if each.appendix]
            rest = [with_numbers(table, currency) for table in page.answer.tables if table not in told]
            tables += [*([Heading(page.line)] if page.line and (notes or rest) else []), *notes, *rest]
            for chart in page.answer.charts:
                points.append(replace(numbers_of(chart), title=": ".join(filter(None, [page.line, chart.title]))))
        title = catalogue.title_of(name)
        yield Part(_("{page}, diagnostics").format(page=title), tables, holds=_("Tables for the analyst."))
        yield Part(_("{page}, charts").format(page=title), points, holds=_("The points of each chart."), abreast=True)
    if material.change:
        points = [numbers_of(chart) for chart in material.change.charts]
        title = _("{page}, charts").format(page=_("What changed"))
        yield Part(title, points, holds=_("The points of each chart."), abreast=True)
