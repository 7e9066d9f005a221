"""The sections that the board reads, with which the full report opens too."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from core import __version__
from core.analyses.stress.presentation import plan_sentence
from core.base import formatting
from core.base.i18n import _
from core.engines.year import predictive
from core.narrative import solvency_wording as words
from core.narrative.solvency_charts import stress_chart
from core.presentation.answer import Answer, Figure, Finding
from core.presentation.chart import Note
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.presentation.tower import terms_of
from core.project.business import SEGMENTS, Line
from core.project.model import Project
from core.report.choice import OPENING
from core.report.document import PROGRAM, Block, KeyFigures, Look, Paragraph, Part, Signatures, is_warning
from core.report.inputs import rating_text
from core.report.limitations import failures, limitations
from core.report.material import Material, fingerprint
from core.report.statements import Statements

_MOST_STRESSES, _MOST_LINES, _MOST_ROWS, _LINES_TOLD = 12, 8, 14, 3


def head(answer: Answer, currency: str) -> list[Block]:
    """The answer's sentence and its key figures."""
    return [Paragraph(answer.sentence, Look.LEAD, introduces=True), *_key_figures(answer.figures, currency)]


def _key_figures(figures: Sequence[Figure], currency: str) -> list[Block]:
    """A long currency unit goes into the small print, where it leaves the number its size."""

    def bare(figure: Figure) -> Figure:
        value = figure.value.removesuffix(formatting.NBSP + currency) if len(currency) > 3 else figure.value
        detail = "; ".join(filter(None, [currency, figure.detail]))
        return figure if value == figure.value else replace(figure, value=value, detail=detail)

    return [KeyFigures([bare(figure) for figure in figures])] if figures else []


def leading_parts(material: Material, *, short: bool) -> list[Part]:
    """From the verdict to what changed. If `short`, no table outgrows a page, however large the company."""
    parts = {
        _("Verdict"): _verdict(material),
        _("Balance sheet"): _balance_sheet(material),
        _("Solvency capital requirement"): _requirement(material),
        _("Stress tests"): _stresses(material, short),
        _("The years ahead"): _plan(material, short),
        _("Change since the earlier project"): _change(material, short),
    }
    return [Part(title, blocks, compact=True) for title, each in parts.items() if (blocks := list(each))]


def _verdict(material: Material) -> Iterator[Block]:
    page = material.page(OPENING) or (material.page("solvency") if material.project.balance_sheet else None)
    yield from head(page.answer, material.project.currency) if page else []
    yield from failures(material)
    if page and any(map(is_warning, limitations(material))):
        yield Paragraph(_("This verdict is to be read with the warnings under “Limitations”."))
    if not material.project.balance_sheet:
        # With no ratio to show, the first page has the model's own measures.
        yield from material.views(OPENING, "requirement")
        for chart in material.views(OPENING, "survival"):
            # On paper the legend names the rules, whose labels could run into the axis.
            yield replace(chart, layers=[layer for layer in chart.layers if not isinstance(layer, Note)])


def _has_ratio(project: Project) -> bool:
    """A capital that the program made up is not worth stressing."""
    return bool(project.balance_sheet) or "capital" not in project.placeholders


def _balance_sheet(material: Material) -> Iterator[Block]:
    project = material.project
    if not (page := material.page("solvency")):
        return
    if not project.balance_sheet:
        text = _("The project has no balance sheet, so this report gives no solvency ratio.")
        held = _("The capital of {capital} stands for own funds.")
        held = held.format(capital=rounded_money(project.capital, None, project.currency))
        yield Paragraph(f"{text} {held}" if _has_ratio(project) else text)
        return
    text = _(
        "Assets are at market value. The claims provision is the reserves' expected payments, discounted on the "
        "risk-free curve. Own funds are what is left of the assets after all liabilities."
    )
    yield Paragraph(text, introduces=True)
    yield Statements(project, page.result).balance_sheet()


def _requirement(material: Material) -> Iterator[Block]:
    project = material.project
    if not (page := material.page("solvency")):
        return
    text = _(
        "The solvency capital requirement (SCR) is the loss of one year in 200, by the standard formula: {scr}. The "
        "minimum capital requirement (MCR) is {mcr}."
    )
    scr, mcr = (rounded_money(each, None, project.currency) for each in (page.result.scr, page.result.mcr))
    lacks = _("Without a balance sheet both lack market risk and the default of banks and debtors.")
    text = text.format(scr=scr, mcr=mcr).replace("..", ".")
    yield Paragraph(text if project.balance_sheet else f"{text} {lacks}", introduces=True)
    yield from material.views("solvency", "scr")
    yield Statements(project, page.result).requirement()


def _stresses(material: Material, short: bool) -> Iterator[Block]:
    if not (page := material.page("stress")) or not _has_ratio(material.project):
        return
    project, result = material.project, page.result
    yield Paragraph(page.answer.sentence.removesuffix(plan_sentence(project, result)), Look.LEAD, introduces=True)
    if not project.balance_sheet:
        text = _("Here the ratio is the capital over the unexpected loss of one year in 200. It is no solvency ratio.")
        yield Paragraph(text, introduces=True)
    worst = sorted(result.stresses, key=lambda name: result.stresses[name].ratio)[:_MOST_STRESSES]
    yield stress_chart(project, result.ratio, {name: result.stresses[name].ratio for name in worst})
    for table in material.views("stress", "stress_table"):
        table = _with_whole_ratios(table)
        yield _first_rows(_without_last_column(table), _MOST_STRESSES + 1) if short else table
    yield from [] if short else material.views("stress", "reverse")


def _plan(material: Material, short: bool) -> Iterator[Block]:
    if not (page := material.page("stress")) or not _has_ratio(material.project):
        return
    project = material.project
    text = _(
        "The ratio is followed through years that go as expected. Premium grows by {growth} a year, {tax} of profit "
        "goes in tax, and {share} of the rest is paid out."
    )
    rates = sorted({line.growth for line in project.lines})
    growth = formatting.percent(rates[0])
    if len(rates) > 1:
        growth = f"{formatting.number(100 * rates[0])}–{formatting.percent(rates[-1])}"
    tax, share = map(formatting.percent, (project.plan.tax, project.plan.dividend_share))
    yield Paragraph(text.format(growth=growth, tax=tax, share=share), introduces=True)
    yield Paragraph(plan_sentence(project, page.result), Look.LEAD, introduces=True)
    yield from _key_figures(page.answer.figures[2:], project.currency)
    yield from material.views("stress", "plan")
    yield from map(_with_whole_ratios, material.views("stress", "plan_table", *([] if short else ["recovery"])))


def _change(material: Material, short: bool) -> Iterator[Block]:
    if not (change := material.change):
        return
    yield from head(change, material.project.currency)
    yield from change.findings
    tables = [_as_in_the_statements(table, material) for table in change.tables]
    yield from change.charts[:1] if short else change.charts
    yield from [_first_rows(table, _MOST_ROWS) for table in tables[:1]] if short else tables


def _as_in_the_statements(table: Table, material: Material) -> Table:
    """Own funds and the SCR are rounded one way in every table."""
    if not (page := material.page("solvency")):
        return table
    own = {label: words.money_column(label, material.project, page.result.scr) for label in (_("Own funds"), _("SCR"))}
    return replace(table, columns=[own.get(column.label, column) for column in table.columns])


def _with_whole_ratios(table: Table) -> Table:
    """As the sentences and the charts beside it round them."""
    ratios = [column.style is Style.PERCENT for column in table.columns]
    rows = [
        [
            words.ratio_text(cell) if is_ratio and isinstance(cell, float) else cell
            for cell, is_ratio in zip(row, ratios, strict=True)
        ]
        for row in table.rows
    ]
    return replace(table, rows=rows)


def _without_last_column(table: Table) -> Table:
    return replace(table, columns=table.columns[:-1], rows=[row[:-1] for row in table.rows])


def _first_rows(table: Table, count: int) -> Table:
    """A total at the foot stays."""
    rows = list(table.rows)
    if len(rows) <= count + 1:
        return table
    total = rows[-1:] if table.highlighted == len(rows) - 1 else []
    cut = _("Further rows, which the full report has: {count}.").format(count=len(rows) - count - len(total))
    highlighted = count if total else table.highlighted
    return replace(table, rows=rows[:count] + total, note=f"{table.note} {cut}".strip(), highlighted=highlighted)


def other_answers(material: Material) -> list[Part]:
    """A sentence from each further page that was chosen. Data has no answer that a board would ask for."""
    blocks: list[Block] = []
    for name in dict.fromkeys(page.name for page in material.other_pages if page.name != "fit"):
        for page in [page for page in material.other_pages if page.name == name][:_LINES_TOLD]:
            sentence = page.answer.sentence.removeprefix(f"{page.line}. ")
            blocks.append(Finding(f"{page.title}. {sentence}", kind="other_page"))
    text = _(
        "These come from the company's own model, not from the standard formula. The full report has their workings."
    )
    return [Part(_("Other analyses"), [Paragraph(text, introduces=True), *blocks])] if blocks else []


def main_assumptions(material: Material) -> list[Block]:
    """The business by line, what else the verdict rests on, and how much the made-up values matter."""
    project = material.project
    if not project.is_complete:
        return []
    assumed = material.views(OPENING, "assumed") or material.views("solvency", "assumed")
    return [_lines_table(project), _basis_table(project), *(_first_rows(table, _MOST_LINES) for table in assumed)]


def _lines_table(project: Project) -> Table:
    def sums(lines: Sequence[Line]) -> list[Cell]:
        premium = sum(line.premium_rate for line in lines)
        cost = sum(line.premium_rate * line.combined_ratio for line in lines if line.premium_rate)
        reserve = sum(line.held_reserve.amount for line in lines)
        return [premium * project.periods_a_year, cost / premium if premium else None, reserve]

    # The claims as Overview and One year expect them, with parameter uncertainty.
    lines = list(predictive(project, project).lines)
    if len(lines) > _MOST_LINES:
        lines.sort(key=lambda line: -line.premium_rate)
    shown = lines if len(lines) <= _MOST_LINES else lines[: _MOST_LINES - 1]
    rows: list[list[Cell]] = [
        [line.title, _(SEGMENTS[line.segment]) if line.segment else None, *sums([line]), _treaties(line)]
        for line in shown
    ]
    if rest := lines[len(shown) :]:
        rows.append([_("Other lines: {count}").format(count=len(rest)), "", *sums(rest), ""])
    rows += [[_("The company"), "", *sums(lines), ""]] if project.has_several_lines else []
    scale = project.premium_rate * project.periods_a_year
    columns = [Column(_("Line")), Column(_("Segment")), words.money_column(_("Gross premium"), project, scale)]
    columns += [
        Column(_("Combined ratio"), Style.PERCENT, decimals=0),
        words.money_column(_("Net reserve"), project, scale),
    ]
    note = _("The premium is next year's. The combined ratio is before reinsurance. The reserve is undiscounted.")
    total = len(rows) - 1 if project.has_several_lines else None
    return Table(
        "business", "", _("Business by line"), [*columns, Column(_("Reinsurance"))], rows, note, highlighted=total
    )


def _treaties(line: Line) -> str:
    terms = line.reinsurance
    parts = [_("Quota share") + " " + formatting.percent(terms.ceded_share)] if terms.ceded_share else []
    tower = [terms_of(layer) for layer in terms.tower]
    parts += tower if len(tower) <= 4 else [tower[0], "…", tower[-1]]
    parts += [_("Stop loss") + " " + terms_of(terms.stop_loss)] if terms.stop_loss else []
    return "; ".join(parts) or formatting.NO_VALUE


def _basis_table(project: Project) -> Table:
    sheet, regulator = project.balance_sheet, project.regulator

    def money(amount: float) -> str:
        return rounded_money(amount, None, project.currency)

    def listed(items: list[str]) -> str:
        more = _("{names} and {count} more").format(names="; ".join(items[:4]), count=len(items) - 4)
        return more if len(items) > 5 else "; ".join(items) or _("not entered")

    rows: list[list[Cell | Quantity]] = [[_("Rule set"), regulator.title]]
    rows += [[_("Target ratio"), formatting.percent(project.ratio_target)]] if project.ratio_target else []
    if sheet:
        points = list(zip(sheet.curve.years, sheet.curve.rates, strict=True)) or [(1.0, 0.0)]
        text = _("{first} at the shortest term, {last} at the longest")
        first, last = (formatting.percent(rate, 2) for _years, rate in (points[0], points[-1]))
        rows.append([_("Risk-free curve"), first if len(points) == 1 else text.format(first=first, last=last)])
        panel = [
            f"{each.name} ({rating_text(each.rating)}, {formatting.percent(each.share, 0)})"
            for each in sheet.reinsurers
        ]
        rows += [[_("Reinsurers"), listed(panel)]] if panel else []
    events = [f"{peril.name} {money(peril.event(200))}" for peril in project.perils]
    rows.append([_("Natural catastrophes, 1 in 200, gross"), listed(events)])
    rows.append(
        [_("Man-made catastrophe"), _("not entered") if regulator.man_made is None else money(regulator.man_made)]
    )
    rows.append([_("Tax relief"), formatting.percent(regulator.tax_relief)])
    return Table("basis", "", _("Basis of the calculation"), [Column(_("Item")), Column(_("Value"))], rows)


def signing_part(material: Material) -> Part:
    text = _("Calculated with {program} {version} from the project with the checksum {checksum}.")
    record = text.format(program=PROGRAM, version=__version__, checksum=fingerprint(material.project))
    signers = [(_("Prepared by"), material.project.report.author.strip()), (_("Approved by"), "")]
    return Part(_("Signatures"), [Paragraph(record, Look.NOTE, introduces=True), Signatures(signers)])
