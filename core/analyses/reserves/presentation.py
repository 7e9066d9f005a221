import math

from core.analyses.reserves import charts, tables
from core.analyses.reserves.analysis import Reserves
from core.analyses.reserves.edits import Edits
from core.analyses.reserves.findings import findings, missing_tail
from core.base import formatting
from core.base.i18n import N_, _
from core.presentation.answer import Answer, Figure
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.headline import Range, money_figure, rounded_money
from core.presentation.table import Table
from core.project.model import Project
from core.project.reserve import FOLLOWING

_TAKEN_AS = {
    ("paid", "gross"): N_("The triangle is taken as paid, gross of reinsurance."),
    ("paid", "net"): N_("The triangle is taken as paid, net of reinsurance."),
    ("incurred", "gross"): N_("The triangle is taken as incurred, gross of reinsurance."),
    ("incurred", "net"): N_("The triangle is taken as incurred, net of reinsurance."),
}


def present(project: Project, result: Reserves) -> Answer:
    low, high = map(float, charts.likely_range(result.reserve, result.mack_error))
    within = (low, high) if high > low and not result.estimate.projection.uses_premium else None
    views: list[Chart | Table | None] = [
        charts.by_origin(project, result),
        tables.by_origin(project, result),
        tables.all_lines(project, result) if project.has_several_lines else None,
        tables.completed(project, result),
        tables.link_ratios(project, result),
        charts.payments(project, result, result.payments)
        if result.payments is not None and len(result.payments)
        else None,
        tables.record(project, result),
        charts.residuals(project, result),
        charts.development(result),
        tables.choices(project),
    ]
    return Answer(
        _figures(project, result, within),
        _sentence(project, result, within),
        findings(project, result),
        [view for view in views if view],
        _method(result),
        offers=_offers(project, result),
    )


def _figures(project: Project, result: Reserves, within: Range | None) -> list[Figure]:
    found, money = result.estimate, project.currency

    def error(label: str, value: float, share: float) -> Figure:
        if math.isnan(value):
            return Figure(label, formatting.NO_VALUE, _("too few link ratios"))
        detail = ""
        if found.projection.uses_premium:
            detail = _("of the chain ladder")
        elif share >= 0 and found.projection.case_reserves is not None:
            detail = _("{share} of the reserve").format(share=formatting.percent(share, 1))
        return Figure(label, formatting.money(float(f"{value:.2g}"), money), detail)

    whole = result.reserve if result.reserve > 0 else math.nan
    return [
        money_figure(tables.reserve_name(result), result.reserve, within, money),
        error(_("Standard error"), result.mack_error, result.mack_error / whole),
        error(_("One-year error"), result.one_year_error, found.variation),
        _in_use(project, result, within),
    ]


def _in_use(project: Project, result: Reserves, within: Range | None) -> Figure:
    line, label = project.lines[result.place], _("Reserve in use")
    held = line.held_reserve
    if not held.amount:
        return Figure(label, formatting.NO_VALUE, _("the other pages have none"))
    if line.reserve.amount is not None:
        detail = _("typed; variation {share}")
    elif line.reserve.variation is not None:
        detail = _("from the triangle; typed variation {share}")
    else:
        detail = _("from the triangle; variation {share}")
    # The same amount must not be rounded in two ways.
    amount = rounded_money(
        held.amount, within if math.isclose(held.amount, result.reserve, rel_tol=5e-3) else None, project.currency
    )
    return Figure(label, amount, detail.format(share=formatting.percent(held.variation, 1)))


def _sentence(project: Project, result: Reserves, within: Range | None) -> str:
    projection, line = result.estimate.projection, project.lines[result.place]
    if projection.case_reserves is None:
        message = _("Beyond their case reserves, old claims are expected to cost {amount}.")
    else:
        message = _("Old claims are expected to cost {amount} more.")
    parts = [message.format(amount=rounded_money(result.reserve, within, project.currency))]
    if result.one_year_loss and (line.reserve.variation is not None or result.line_variation is not None):
        allowance = line.reserve.model_error if line.reserve.variation is None else 0
        message = (
            _("One year in 200, the run-off loses over {loss}, with {allowance} added for model error.")
            if allowance
            else _("One year in 200, the run-off loses over {loss}.")
        )
        loss = formatting.money(float(f"{result.one_year_loss:.2g}"), project.currency)
        parts.append(message.format(loss=loss, allowance=formatting.percent(allowance)))
    parts.append(_(_TAKEN_AS[projection.triangle.basis, projection.triangle.share]))
    return " ".join([f"{result.line}.", *parts] if project.has_several_lines else parts)


def _offers(project: Project, result: Reserves) -> list[Change]:
    offers = []
    if result.line_reserve is not None and not result.in_use:
        untyped = [name for name in FOLLOWING if name == "amount" or result.line_variation is not None]
        emptied = {project.line_key(result.place, f"reserve.{name}"): None for name in untyped}
        offers.append(Change(_("Follow the triangle"), emptied))
    if (tail := missing_tail(result)) and tail <= 100:
        label = _("Add a tail of {tail}").format(tail=formatting.fixed(tail, 3))
        offers.append(Edits(project, result.place).change(label, tail=tail))
    return offers


def _method(result: Reserves) -> str:
    parts = [
        _(
            "Factors are volume-weighted link ratios. The standard error is Mack's (1993), with his rule for the last "
            "variance. The one-year error is that of Merz and Wüthrich (2008), in its linear form. Ranges are the "
            "middle 90 % of a lognormal law with that standard error. Amounts are not discounted."
        ),
        _(
            "Both errors take the chain ladder for true, and real reserves moved about half as far again. So the "
            "line's variation is the one-year error with an allowance for model error. The 1-in-200 loss is that of "
            "One year, with a common variation of 8 % where the project has none."
        ),
    ]
    projection = result.estimate.projection
    if projection.triangle.factors or result.tail != 1:
        parts.append(_("A typed factor keeps its column's variance, and a tail's error is at most its own size."))
    return " ".join(parts)
