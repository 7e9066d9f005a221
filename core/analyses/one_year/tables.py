import math

from core.analyses.one_year.analysis import RETURN_PERIODS, OneYear, Standing
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.narrative.solvency_wording import funds_name, ratio_name
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.project.one_year import HIGHEST_LEVEL, LOWEST_LEVEL

_LEAST_SHARE = 0.02
"""A return on less of the capital than this says nothing."""


def money_column(label: str, project: Project, result: OneYear) -> Column:
    """Uncertain figures get three digits: fewer would hide the small lines and the differences between rows."""
    scale, digits = (
        abs(result.unexpected_loss) or result.gross.mean,
        3 if result.simulated_years or result.without_estimation_error else 4,
    )
    return Column(label, Style.MONEY, project.currency, words.decimals_of(scale, 0.0, digits))


def return_periods(project: Project, result: OneYear) -> Table:
    year, own = result.year, 1 / (1 - result.level)
    periods = sorted([own, *(each for each in RETURN_PERIODS if abs(each - own) > 1e-6 * own)])
    last = _("Change in own funds") if year.assets else _("Result before investment")
    labels = [_("Gross claims"), _("Net claims"), _("Net, mean of worse years"), last]
    rows: list[list[Cell]] = []
    for level in (1 - 1 / period for period in periods):
        gross, net = result.gross.distribution, result.net.distribution
        outcome = year.closing.income - year.closing.outgo.var(level)
        rows.append(
            [
                _("1 in {period}").format(period=words.period_text(level)),
                formatting.percent(level),
                gross.var(level),
                net.var(level),
                net.tvar(level),
                outcome,
            ]
        )
    expected = result.expected_profit + (year.assets.mean if year.assets else 0.0)
    rows.append([_("Mean"), None, result.gross.mean, result.net.mean, None, expected])
    return Table(
        "return_period_table",
        _("Table"),
        _("Claims and result by return period"),
        [
            Column(_("Years")),
            Column(_("Level"), Style.PERCENT),
            *(money_column(each, project, result) for each in labels),
        ],
        rows,
        _(
            "Claims are values at risk; the mean of worse years is the tail value at risk. The result includes the "
            "run-off of the reserves."
        ),
        highlighted=periods.index(own),
        group=_("Return periods"),
    )


def by_line(project: Project, result: OneYear) -> list[Table]:
    if not project.has_several_lines:
        return []
    whole, lines = result.unexpected_loss, result.lines
    rows: list[list[Cell]] = [
        [
            name,
            each.alone,
            each.contribution,
            _over(each.contribution, whole),
            each.expected_profit,
            each.return_on_capital if each.contribution > _LEAST_SHARE * whole else None,
        ]
        for name, each in lines.items()
    ]
    alone = sum(each.alone for each in lines.values())
    rows.append(
        [_("Total"), alone, whole, _over(whole, whole), result.expected_profit, _over(result.expected_profit, whole)]
    )
    columns = [
        Column(_("Line of business")),
        money_column(_("Capital alone"), project, result),
        money_column(_("Contribution"), project, result),
        Column(_("Share"), Style.PERCENT, decimals=0),
        money_column(_("Expected profit"), project, result),
        Column(_("Return on contribution"), Style.PERCENT, decimals=0),
    ]
    note = _(
        "Capital here is the unexpected loss, before any profit. A line's contribution follows its part in the "
        "company's worst years, so the contributions add up to the company's unexpected loss."
    )
    return [Table("lines", _("By line"), _("Capital and return by line"), columns, rows, note, highlighted=len(lines))]


def _over(amount: float, whole: float) -> float:
    return amount / whole if whole > 0 else math.nan


def scenarios(project: Project, result: OneYear) -> list[Table]:
    if not result.scenarios:
        return []
    columns = [
        Column(_("Scenario")),
        Column(funds_name(project), Style.MONEY, project.currency),
        money_column(_("Required capital"), project, result),
        Column(ratio_name(project), Style.PERCENT, decimals=0),
        Column(_("Chance of insolvency"), Style.PROBABILITY),
        money_column(_("Unexpected loss"), project, result),
        money_column(_("Expected profit"), project, result),
    ]
    rows = [_scenario_row(name, each) for name, each in ((_("Current"), result), *result.scenarios.items())]
    note = _("All are measured at this page's settings, and with the project's claims files.")
    title = _("Next year in each pinned scenario")
    return [Table("scenarios", _("Scenarios"), title, columns, rows, note, highlighted=0)]


def _scenario_row(name: str, each: Standing) -> list[Cell | Quantity]:
    ratio = each.ratio if math.isfinite(each.ratio) else None
    chance = words.insolvency_text(each.year, each.insolvency)
    return [name, each.capital, each.required_capital, ratio, chance, each.unexpected_loss, each.expected_profit]


def horizons(project: Project, result: OneYear) -> Table:
    found, end = result.horizons, _("At the end of one year")
    level, target = formatting.percent(result.level), formatting.percent(project.target)
    rows: list[list[Cell]] = [[_("One year"), end, level, result.required_capital]]
    if (
        result.without_estimation_error
        or result.year.rules.on_tail
        or any(line.held_reserve.amount for line in project.lines)
    ):
        rows.append([_("No reserves, no parameter uncertainty"), end, level, found.new_business])
    if LOWEST_LEVEL <= project.target <= HIGHEST_LEVEL and project.target != result.level:
        rows.append([_("At Survival's target"), end, target, found.at_target])
    unlimited = _("Out of reach") if found.unlimited == math.inf else found.unlimited
    with_reserves = found.counts_reserves and any(line.held_reserve.amount for line in project.lines)
    step = _("Survival, with the reserves' whole run-off") if with_reserves else _("Survival")
    rows.append([step, _("At any moment, for all time"), target, unlimited])
    columns = [
        Column(_("Step")),
        Column(_("Capital is checked")),
        Column(_("Level"), Style.PERCENT),
        money_column(_("Required capital"), project, result),
    ]
    note = _(
        "The one-year capital looks only at the year's end, so a company that dips below zero and recovers counts as "
        "solvent. Simulation checks every moment up to its horizon, and Survival every moment for ever, so at the same "
        "level each asks for more than the one before. Both use the company's target in place of the one-year level, "
        "and leave out parameter uncertainty."
    )
    return Table(
        "horizons",
        _("To Survival"),
        _("Why Survival and Simulation ask for another capital"),
        columns,
        rows,
        note,
        highlighted=0,
    )
