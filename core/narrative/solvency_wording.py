"""The solvency ratio and its stresses in words, the same on every page."""

import math

from core.base import formatting
from core.base.i18n import N_, _
from core.engines.outlook import Standing, changes_of, event_cost, lost_share
from core.presentation.answer import Figure, Finding, Tone
from core.presentation.headline import Range, rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.model import Project
from core.project.outlook import Stress
from core.sensitivity.assumed_ratio import Assumption, without_premium_provision

_CHANGES = {
    "equity": (N_("shares {size} lower"), N_("shares {size} higher")),
    "property": (N_("real estate {size} lower"), N_("real estate {size} higher")),
    "rates": (N_("interest rates {size} pp lower"), N_("interest rates {size} pp higher")),
    "spreads": (N_("spreads {size} pp narrower"), N_("spreads {size} pp wider")),
    "reserves": (N_("reserves {size} lower"), N_("reserves {size} higher")),
    "claims": (N_("next year's claims {size} lower"), N_("next year's claims {size} higher")),
    "premium": (N_("prices {size} lower"), N_("prices {size} higher")),
}


def ratio_text(ratio: float) -> str:
    """In whole percent. It is never rounded up to a round figure, so that 149.6 % cannot read as a target met."""
    if not math.isfinite(ratio):
        return formatting.NO_VALUE
    whole = round(100 * ratio)
    return formatting.percent((whole - (whole % 5 == 0 and whole > 100 * ratio + 1e-4)) / 100, 0)


def ratio_tone(ratio: float, target: float | None) -> Tone:
    """Bad under 100 %, and a warning under the target."""
    if math.isnan(ratio):
        return Tone.PLAIN
    return Tone.BAD if ratio < 1 else Tone.WARNING if ratio < (target or 0) - 1e-8 else Tone.GOOD


def ratio_name(project: Project) -> str:
    """Only own funds over the SCR is called the solvency ratio."""
    return _("Solvency ratio") if project.balance_sheet else _("Capital over unexpected loss")


def funds_name(project: Project) -> str:
    """What stands over the ratio's line: own funds with a balance sheet, and otherwise the capital."""
    return _("Own funds") if project.balance_sheet else _("Capital")


def requirement_name(project: Project) -> str:
    """What stands under the ratio's line: the SCR with a balance sheet, and otherwise the unexpected loss."""
    return _("SCR") if project.balance_sheet else _("Unexpected loss")


def ratio_figure(label: str, ratio: float, target: float | None, within: Range | None = None) -> Figure:
    """The card for a ratio, coloured by how it stands to the target. A range is given if the rounding shows it."""
    details = [_("target {target}").format(target=formatting.percent(target))] if target else []
    if within and len(ends := dict.fromkeys(map(ratio_text, within))) > 1:
        low, high = ends
        span = _("{low} to {high}").format(low=low.removesuffix("%").strip(), high=high)
        details.append(_("range {range}").format(range=span))
    return Figure(label, ratio_text(ratio), "; ".join(details), ratio_tone(ratio, target))


def money_column(label: str, project: Project, scale: float) -> Column:
    """Whole units, for checking by hand, unless the company's amounts are of the order of `scale` and small."""
    return Column(label, Style.MONEY, project.currency, max(formatting.decimals_for(scale, 5), 0))


def verdict(project: Project, own_funds: float, scr: float) -> str:
    """One sentence on own funds against the SCR and the target; without a sheet, on capital and unexpected loss."""
    target, unit = project.ratio_target, project.currency
    if not scr:
        return _("The company keeps no risk, so nothing is required of it.")
    if not project.balance_sheet:
        text = _capital_verdict(own_funds / scr, target)
    elif own_funds < 0:
        text = _("The company is insolvent: its liabilities exceed its assets by {funds}, and the SCR is {scr}.")
    elif own_funds < scr:
        text = _("The company is not solvent: own funds of {funds} are {ratio} of the SCR of {scr}, {lack} short.")
    elif target is None:
        text = _("The company is solvent: own funds of {funds} are {ratio} of the SCR of {scr}.")
    elif ratio_tone(own_funds / scr, target) is Tone.WARNING:
        text = _(
            "The company is solvent but under its target: own funds of {funds} are {ratio} of the SCR of {scr}, "
            "{gap} short of {target}."
        )
    else:
        text = _(
            "The company is solvent: own funds of {funds} are {ratio} of the SCR of {scr}, {gap} more than the "
            "target of {target} takes."
        )
    amounts = {"funds": own_funds, "scr": scr, "lack": scr - own_funds, "gap": own_funds - (target or 0) * scr}
    written = {name: rounded_money(abs(amount), None, unit) for name, amount in amounts.items()}
    return text.format(ratio=ratio_text(own_funds / scr), target=formatting.percent(target or 0), **written)


def _capital_verdict(ratio: float, target: float | None) -> str:
    """It never says "solvent", which only the SCR can tell."""
    if ratio < 1:
        return _("Capital of {funds} covers only {ratio} of next year's unexpected loss of {scr}, {lack} short.")
    if target is None:
        return _("Capital of {funds} covers {ratio} of next year's unexpected loss of {scr}.")
    if ratio_tone(ratio, target) is Tone.WARNING:
        return _("Capital of {funds} covers {ratio} of next year's unexpected loss of {scr}, {gap} short of {target}.")
    return _("Capital of {funds} covers {ratio} of next year's unexpected loss of {scr}, above the target of {target}.")


def loss_findings(project: Project, underwriting_result: float) -> list[Finding]:
    """The formula sees no difference between a profit and a loss, so a loss is said beside its verdict."""
    text = _("Underwriting is expected to lose {loss} a year, which the ratio does not show until it is lost.")
    loss = rounded_money(-underwriting_result, None, project.currency)
    is_loss = underwriting_result < -1e-9 * project.premium_rate * project.periods_a_year
    return [Finding(text.format(loss=loss), Tone.WARNING, kind="underwriting_loss")] if is_loss else []


def provision_findings(project: Project) -> list[Finding]:
    """The premium for cover still to be given is among the assets, so own funds are too high without its cost."""
    if not (project.balance_sheet and (places := without_premium_provision(project))):
        return []
    text = _(
        "Own funds are overstated until the premium provision is entered, for the cover still to be given: {lines}."
    )
    text = text.format(lines=", ".join(project.lines[at].title for at in places))
    return [Finding(text, Tone.WARNING, kind="no_premium_provision")]


def stress_text(today: Standing, stress: Stress, multiple: float = 1.0) -> str:
    """In its own terms: "reserves 24 % higher"."""
    parts = []
    for key, change in changes_of(stress, multiple).items():
        size = formatting.number(100 * abs(change), 2)
        size = size if key in ("rates", "spreads") else f"{size}{formatting.NBSP}%"
        parts.append(_(_CHANGES[key][change > 0]).format(size=size))
    if stress.event:
        event = event_cost(today, stress.event, multiple)
        loss = rounded_money(event.gross, None, today.company.currency)
        parts.append(_("{peril} costing {loss} gross").format(peril=event.peril, loss=loss))
    if stress.reinsurer_fails:
        share = formatting.percent(lost_share(multiple), 0)
        parts.append(_("{name} failing to pay {share}").format(name=stress.reinsurer_fails, share=share))
    if len(parts) > 1:
        return _("{first} together with {last}").format(first=", ".join(parts[:-1]), last=parts[-1])
    return "".join(parts) or _("no change")


def assumptions_table(assumptions: tuple[Assumption, ...], group: str = "") -> Table:
    """Each with the ratio that the company would have if it were otherwise."""
    rows: list[list[Cell]] = [[each.name, each.otherwise, ratio_text(each.ratio)] for each in assumptions]
    columns = [Column(_("Assumed")), Column(_("If it were")), Column(_("The ratio would be"), Style.PERCENT)]
    return Table("assumed", _("Assumptions"), _("Assumptions that matter most"), columns, rows, group=group)
