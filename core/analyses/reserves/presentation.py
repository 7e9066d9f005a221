import math

from core.analyses.reserves import charts, tables
from core.analyses.reserves.analysis import Reserves
from core.analyses.reserves.edits import Edits
from core.analyses.reserves.findings import findings, missing_tail
from core.base import formatting
from core.base.i18n import N_, _
from core.presentation.answer import Answer, Figure, Tone
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.headline import Range, money_figure, rounded_money
from core.presentation.table import Table
from core.project.model import Project

_TAKEN_AS = {
    ("paid", "gross"): N_("The triangle is taken as paid, gross of reinsurance."),
    ("paid", "net"): N_("The triangle is taken as paid, net of reinsurance."),
    ("incurred", "gross"): N_("The triangle is taken as incurred, gross of reinsurance."),
    ("incurred", "net"): N_("The triangle is taken as incurred, net of reinsurance."),
}


def present(project: Project, result: Reserves) -> Answer:
    low, high = map(float, charts.likely_range(result.reserve, result.mack_error))
    within = (low, high) if high > low else None
    views: list[Chart | Table | None] = [
        charts.by_origin(project, result),
        tables.by_origin(project, result),
        tables.all_lines(project, result) if project.has_several_lines else None,
        tables.completed(project, result),
        tables.link_ratios(project, result),
        charts.development(result),
        charts.payments(project, result, result.payments)
        if result.payments is not None and len(result.payments)
        else None,
        charts.residuals(project, result),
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
    held, money = project.lines[result.place].held_reserve, project.currency

    def error(label: str, value: float) -> Figure:
        if math.isnan(value):
            return Figure(label, formatting.NO_VALUE, _("too few link ratios"))
        share = formatting.percent(value / result.reserve, 1) if result.reserve > 0 else ""
        detail = (
            _("{share} of the reserve").format(share=share) if share and projection.case_reserves is not None else ""
        )
        return Figure(label, formatting.money(float(f"{value:.2g}"), money), detail)

    projection = result.estimate.projection
    detail = _("variation {share}").format(share=formatting.percent(held.variation, 1))
    in_use = Figure(_("Reserve in use"), rounded_money(held.amount, None, money), detail, Tone.PLAIN)
    return [
        money_figure(tables.reserve_name(result), result.reserve, within, money),
        error(_("Standard error"), result.mack_error),
        error(_("One-year error"), result.one_year_error),
        in_use if held.amount else Figure(_("Reserve in use"), formatting.NO_VALUE, _("the other pages have none")),
    ]


def _sentence(project: Project, result: Reserves, within: Range | None) -> str:
    projection = result.estimate.projection
    if projection.case_reserves is None:
        message = _("Beyond their case reserves, old claims are expected to cost {amount}.")
    elif within:
        message = _("Old claims are expected to cost {amount} more, and 1 time in 20 over {high}.")
    else:
        message = _("Old claims are expected to cost {amount} more.")
    amount, high = (
        rounded_money(each, within, project.currency) for each in (result.reserve, within[1] if within else 0)
    )
    taken_as = _(_TAKEN_AS[projection.triangle.basis, projection.triangle.share])
    text = f"{message.format(amount=amount, high=high)} {taken_as}"
    return f"{result.line}. {text}" if project.has_several_lines else text


def _offers(project: Project, result: Reserves) -> list[Change]:
    offered = result.estimate.for_line(project.lines[result.place].reinsurance.ceded_share)
    values = {project.line_key(result.place, key): value for key, value in offered.items()}
    offers = [
        Change(_("The line has this reserve"), {}) if result.in_use else Change(_("Give the line this reserve"), values)
    ]
    tail = missing_tail(result)
    label = _("Add a tail of {tail}").format(tail=formatting.fixed(tail or 1, 3))
    return [
        *(offers if offered else []),
        *([Edits(project, result.place).change(label, tail=tail)] if tail and tail <= 100 else []),
    ]


def _method(result: Reserves) -> str:
    parts = [
        _(
            "Factors are volume-weighted link ratios. The standard error is Mack's (1993), with his rule for the last "
            "variance. The one-year error is that of Merz and Wüthrich (2008), in its linear form. Ranges are the "
            "middle 90 % of a lognormal law with that standard error. Amounts are not discounted."
        )
    ]
    projection = result.estimate.projection
    if projection.uses_premium:
        parts.append(_("The reserve is Bornhuetter–Ferguson's, and the errors remain the chain ladder's."))
    if projection.triangle.factors or result.tail != 1:
        parts.append(_("A typed factor keeps its column's variance, and a tail has that of a factor of its size."))
    return " ".join(parts)
