from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from core.analyses.solvency import sheet_views
from core.analyses.solvency.analysis import BalanceSheetResult
from core.analyses.solvency.workings import Workings
from core.base import formatting
from core.base.i18n import _, language
from core.engines.standard_formula import ASSUMED_SEGMENT
from core.narrative import solvency_wording as words
from core.narrative.solvency_charts import scr_chart
from core.presentation.answer import Answer, Figure, Finding, Tone
from core.presentation.assumptions import assumption_findings
from core.presentation.chart import Chart
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.business import SEGMENTS
from core.project.model import Project
from core.project.regulator import PARTS, Regulator
from core.project.rule_sets import LAYOUTS


def present(project: Project, result: BalanceSheetResult) -> Answer:
    views: list[Chart | Table] = [
        replace(scr_chart(project, result), tab=_("SCR")),
        *sheet_views.views(project, result),
        *Workings(project, result).views(),
        *([words.assumptions_table(result.assumptions)] if result.assumptions else []),
        _rules_table(project.regulator, language()),
    ]
    shown = {view.key for view in views}
    views = [
        replace(view, opens=[key if key in shown else "" for key in view.opens]) if isinstance(view, Chart) else view
        for view in views
    ]
    method = _(
        "The standard formula for a non-life insurer. Rule set: {rules}. It leaves out geographic spread, premiums "
        "beyond next year, the tiers of own funds and the look-through of funds, and has lapse, health and life risk "
        "only where they are typed. It is an estimate for management, not a filing."
    ).format(rules=project.regulator.title)
    findings = [*_findings(project, result), *assumption_findings(project)]
    accuracy = _("an estimate for management, not a filing")
    return Answer(_figures(project, result), _sentence(project, result), findings, views, method, accuracy)


def _figures(project: Project, result: BalanceSheetResult) -> list[Figure]:
    def figure(label: str, amount: float, detail: str = "", tone: Tone = Tone.PLAIN) -> Figure:
        number = Quantity(amount, Style.MONEY, words.money_column("", project, result.scr).decimals)
        return Figure(label, rounded_money(amount, None, project.currency), detail, tone, number=number)

    known = bool(project.balance_sheet) or "capital" not in project.placeholders
    details = [] if project.regulator.absolute_floor else [_("no legal floor entered")]
    if known and result.mcr:
        details.insert(0, _("covered at {ratio}").format(ratio=words.ratio_text(result.own_funds / result.mcr)))
    mcr = figure(_("MCR"), result.mcr, "; ".join(details), Tone.BAD if result.own_funds < result.mcr else Tone.PLAIN)
    if not project.balance_sheet:
        # Without the assets it is no solvency ratio, and must not look like one.
        return [*[figure(_("Capital"), result.own_funds)] * known, figure(_("SCR without the assets"), result.scr), mcr]
    date = _("at {date}").format(date=formatting.date(project.valuation_date)) if project.valuation_date else ""
    return [
        replace(
            words.ratio_figure(_("Solvency ratio"), result.ratio, result.target_ratio),
            number=Quantity(result.ratio, Style.PERCENT),
        ),
        figure(_("Own funds"), result.own_funds, date),
        figure(
            _("SCR"),
            result.scr,
            _("own factors") if project.regulator.factors else _("rules of {year}").format(year=result.rules),
        ),
        mcr,
    ]


def _sentence(project: Project, result: BalanceSheetResult) -> str:
    if project.balance_sheet:
        return words.verdict(project, result.own_funds, result.scr)
    return _(
        "There is no balance sheet yet, so the capital stands for own funds and this SCR lacks market risk and the "
        "default of banks and debtors. Six totals are enough for a solvency ratio."
    )


def _findings(project: Project, result: BalanceSheetResult) -> Iterator[Finding]:
    if result.own_funds < result.mcr and "capital" not in project.placeholders:
        yield Finding(_("Own funds are below the MCR."), Tone.BAD, kind="below_mcr")
    yield from words.loss_findings(project, result.underwriting_result)
    yield from words.provision_findings(project)
    if missing := [line.title for line in project.lines if line.segment is None]:
        text = _("Until its segment is chosen, a line counts as “{segment}”: {lines}.")
        text = text.format(segment=_(SEGMENTS[ASSUMED_SEGMENT]), lines=", ".join(missing))
        yield Finding(text, Tone.WARNING, kind="no_segment")
    about = result.position.holdings.about
    if project.balance_sheet and (about.among("government_bond", "bond") & (about.durations == 0)).any():
        yield Finding(
            _("Some bonds have no duration, and so bear no interest rate risk."), Tone.WARNING, kind="no_duration"
        )
    if not result.non_life.catastrophe and project.regulator.man_made is None and not result.overruled:
        text = _("No catastrophe is entered. At real insurers it is a fifth or more of premium and reserve risk.")
        yield Finding(text, Tone.WARNING, kind="no_catastrophe")
    if result.overruled:
        names = ", ".join(_(PARTS[name]) for name in result.overruled)
        yield Finding(
            _("Charges of your own stand in for the formula's: {names}.").format(names=names), kind="overruled"
        )


@lru_cache(maxsize=8)
def _rules_table(regulator: Regulator, _language: str) -> Table:
    rows: list[list[Cell]] = []
    for table, factors in regulator.factors_in_use.items():
        layout = LAYOUTS[table]
        rows.append([_(layout.title), "; ".join(map(_, layout.columns))])
        for key, row in factors.items():
            name = _(layout.rows.get(key, key)) + " *" * (key in regulator.factors.get(table, ()))
            rows.append([f"{formatting.NBSP * 4}{name}", "; ".join(formatting.number(100 * each, 5) for each in row)])
    columns = [Column(_("Factor")), Column(_("Values"), Style.TEXT, "%")]
    note = _("* has values of your own in place of the standard ones.") if regulator.factors else ""
    return Table("rules", _("Rules"), regulator.title, columns, rows, note, in_report=False, appendix=True)
