"""The ways to the target, side by side."""

from core.analyses.shared.variables import variables
from core.analyses.strategy.analysis import Strategy
from core.analyses.strategy.outcome import Outcome
from core.base import formatting
from core.base.i18n import N_, _
from core.presentation.change import Change
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.fields import per_time
from core.project.model import Project

_NAMES = {
    "capital": (N_("Add capital"), N_("Release capital")),
    "loading": (N_("Raise the loading"), N_("Lower the loading")),
    "investment": (N_("Invest"), N_("Invest")),
    "quota_share": (N_("Cede a quota share"), N_("Least quota share")),
    "excess_of_loss": (N_("Limit each claim"), N_("Highest retention")),
    "combination": (N_("Combine"), N_("Most profitable mix")),
}
"""While the target is missed, and once it is met."""


def described(project: Project, reached: Outcome) -> str:
    """What changes, by symbol: "α 20 %; γ 35 %"."""
    known = variables(project)

    def text(key: str, value: float | None) -> str:
        each = known[key]
        if value is None:
            shown = _(each.parameter.when_empty)
        else:
            shown = formatting.percent(value) if each.style is Style.PERCENT else formatting.money(value, digits=6)
        return f"{each.parameter.symbol} = {shown}".replace(" ", formatting.NBSP)

    return "; ".join(text(key, reached.changes[key]) for key in known if key in reached.changes) or _("No change")


def ways_table(project: Project, result: Strategy) -> Table:
    now = result.current
    named = [(_(_NAMES[key][now.meets_target]), reached) for key, reached in result.ways.items()]
    named.append((_("One asset and quota share"), result.advice.outcome))
    if result.safest:
        named.append((_("Safest mix"), result.safest))
    decimals = formatting.decimals_for(max(abs(now.expected_profit), 0.01 * project.expected_claims), 4)

    def row(name: str, change: str, reached: Outcome) -> list[Cell | Quantity]:
        places = min(max(2, formatting.decimals_for(100 * reached.ruin, 2)), 4) if reached.ruin else 4
        survival = Quantity(
            reached.survival, Style.PROBABILITY, min(places, formatting.decimals_for(1, 5, 100 * reached.error))
        )
        verdict = _("Met") if reached.meets_target else _("Missed")
        return [name, change, survival, verdict, reached.expected_profit, now.expected_profit - reached.expected_profit]

    unit = f"{project.currency} {per_time(project.time_unit)}".strip()
    columns = [
        Column(_("Way")),
        Column(_("What changes")),
        Column(_("Survival"), Style.PROBABILITY),
        Column(_("Target")),
        Column(_("Expected profit"), Style.MONEY, unit, decimals),
        Column(_("Cost in profit"), Style.MONEY, unit, decimals),
    ]
    rows = [row(_("As now"), "", now), *(row(name, described(project, each), each) for name, each in named)]
    changes = [
        Change(_("Apply this way to the target: {way}").format(way=name.lower()), each.changes)
        if each.changes and each.meets_target
        else None
        for name, each in named
    ]
    title = _("Ways to keep the {target} target") if now.meets_target else _("Ways to reach the {target} target")
    note = _(
        "u is capital, θ the loading, α and β the risky and riskless shares, γ the ceded share, M the retention. "
        "Values are rounded to the safe side, and a way that misses the target shows the closest it gets. A negative "
        "cost is a gain. Profit does not count the return that owners expect, or customers lost to a higher price."
    )
    title = title.format(target=formatting.percent(project.target))
    return Table("ways", _("Ways to the target"), title, columns, rows, note, [None, *changes], highlighted=0)
