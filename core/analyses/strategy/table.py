"""The ways to the target, side by side."""

import math

from core.analyses.strategy.analysis import Strategy, by_its_holdings
from core.analyses.strategy.outcome import StrategyResult
from core.analyses.strategy.settings import Settings
from core.base import formatting
from core.base.i18n import N_, _
from core.narrative.solvency_wording import ratio_name, ratio_text
from core.presentation.bars import category_bars
from core.presentation.change import Change
from core.presentation.chart import Axis, Chart, Ink
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.sensitivity.goal import aimed
from core.sensitivity.sheet_variables import EQUITY
from core.sensitivity.variables import CEDED, LOADING, RETENTION, RISKY

_NAMES = {
    "capital": (N_("Add capital"), N_("Release capital")),
    "loading": (N_("Raise the loading"), N_("Lower the loading")),
    "investment": (N_("Invest"), N_("Invest")),
    "quota_share": (N_("Cede a quota share"), N_("Least quota share")),
    "excess_of_loss": (N_("Limit each claim"), N_("Highest retention")),
    "combination": (N_("Combine"), N_("Combine")),
    "one_asset": (N_("One asset and quota share"), N_("One asset and quota share")),
    "safest": (N_("Safest mix"), N_("Safest mix")),
}
"""While the target is missed, and once it is met."""
_LEVERS = {
    RETENTION: (N_("retention {value}"), N_("no retention")),
    CEDED: (N_("cede {value}"), N_("no quota share")),
    RISKY: (N_("{value} risky, the rest riskless"), N_("all riskless")),
    EQUITY: (N_("{value} of the assets in shares"), N_("no shares")),
    LOADING: (N_("loading {value}"), N_("no loading")),
    "capital": (N_("capital {value}"), N_("no capital")),
}
"""With a value, and without."""


def described(project: Project, reached: StrategyResult, *, rough: bool = False) -> str:
    """What changes: "retention 45,000; cede 10 %"."""

    def text(key: str, value: float) -> str:
        if key == RISKY and value == 1:
            return _("everything in the risky asset")
        if key in (RETENTION, "capital"):
            shown = formatting.money(value, project.currency, digits=6)
        else:
            shown = formatting.percent(value, 0) if rough and 0.01 <= value <= 0.99 else formatting.percent(value)
        return _(_LEVERS[key][value in (0, math.inf)]).format(value=shown)

    return "; ".join(text(key, reached.levers[key]) for key in _LEVERS if key in reached.levers) or _("no change")


def applying(project: Project, label: str, reached: StrategyResult) -> Change:
    """The advice was judged with the two shares following the holdings, so typed ones go."""
    typed = reached.changes and project.investment != by_its_holdings(project).investment
    return Change(label, reached.changes | ({"investment": None} if typed else {}))


def target_text(project: Project) -> str:
    one_year = project.settings(Settings).one_year
    target = formatting.percent(aimed(project, one_year).target)
    return _("one-year {target}").format(target=target) if one_year else target


def _named(result: Strategy) -> list[tuple[str, StrategyResult]]:
    ways = result.ways | result.others
    named = [(_(_NAMES[key][result.current.meets_target]), ways[key]) for key in _NAMES if key in ways]
    return [(_("Advised"), result.advised), *named] if result.advised else named


def ways_table(project: Project, result: Strategy) -> Table:
    now, named, periods = result.current, _named(result), project.periods_a_year
    decimals = formatting.decimals_for(periods * max(abs(now.expected_profit), 0.01 * project.expected_claims), 4)

    def row(name: str, change: str, reached: StrategyResult) -> list[Cell | Quantity]:
        places = min(max(2, formatting.decimals_for(100 * reached.ruin, 2)), 4) if reached.ruin else 4
        survival = Quantity(
            reached.survival, Style.PROBABILITY, min(places, formatting.decimals_for(1, 5, 100 * reached.error))
        )
        verdict = _("Met") if reached.meets_target else _("Missed")
        ratio = [] if reached.ratio is None else [ratio_text(reached.ratio)]
        return [name, change, survival, *ratio, verdict, periods * reached.expected_profit, reached.cost_a_year]

    columns = [
        Column(_("Way")),
        Column(_("What changes")),
        Column(
            _("Solvency after one year") if project.settings(Settings).one_year else _("Survival"), Style.PROBABILITY
        ),
        *([] if now.ratio is None else [Column(ratio_name(project), Style.PERCENT)]),
        Column(_("Target")),
        Column(_("Profit a year"), Style.MONEY, project.currency, decimals),
        Column(_("Cost a year"), Style.MONEY, project.currency, decimals),
    ]
    rows = [row(_("As now"), "", now), *(row(name, described(project, each), each) for name, each in named)]
    changes = [
        applying(project, _("Apply this way to the target: {way}").format(way=name.lower()), each)
        if each.changes and each.meets_target
        else None
        for name, each in named
    ]
    title = _("Ways to keep the {target} target") if now.meets_target else _("Ways to reach the {target} target")
    if now.ratio is not None:
        title = _("Ways to meet both targets")
    note = _(
        "Values are rounded to the safe side, and a way that misses the target shows the closest it gets. A negative "
        "cost is a gain. Profit does not count the return that owners expect, or customers lost to a higher price."
    )
    if now.ratio is not None:
        note += " " + _("The ratio is the lower of today's and next year's.")
    title = title.format(target=target_text(project))
    return Table(
        "ways", _("Ways to the target"), title, columns, rows, note, [None, *changes], int(bool(result.advised))
    )


def profit_chart(project: Project, result: Strategy) -> Chart:
    """More capital or a higher price always raises the profit, so they are not compared here."""
    named = [(_("As now"), result.current)]
    for name, each in _named(result):
        new = all(each.changes != other.changes for _name, other in named) or each is result.advised
        named += [(name, each)] if new and not {"capital", LOADING} & set(each.levers) else []
    named.reverse()
    colours = [0 if each is result.advised else 2 if each.meets_target else Ink.MUTED for _name, each in named]
    profits = [project.periods_a_year * each.expected_profit for _name, each in named]
    names = [name if each.meets_target else _("{way} (misses)").format(way=name) for name, each in named]
    title = _("Expected profit of each way, and whether it meets the {target} target").format(
        target=target_text(project)
    )
    if project.ratio_target:
        title = _("Expected profit of each way, and whether it meets both targets")
    x = Axis(_("Expected profit a year"), Style.MONEY, project.currency)
    layers = category_bars(profits, rounded_money, colours, horizontal=True)
    return Chart("profit", _("Profit"), title, x, Axis("", categories=names), layers)
