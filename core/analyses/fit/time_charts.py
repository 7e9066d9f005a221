"""Claims and premiums over time."""

from dataclasses import replace

import numpy as np

from core.analyses.fit.analysis import Fit
from core.analyses.fit.history import Amounts, Counts, Sizes
from core.base.i18n import N_, _
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line
from core.presentation.styles import Style
from core.project.model import Project

_EACH = {
    "day": N_("day by day"),
    "week": N_("week by week"),
    "month": N_("month by month"),
    "quarter": N_("quarter by quarter"),
    "year": N_("year by year"),
}


def time_charts(project: Project, result: Fit) -> list[Chart]:
    if not (result.counts and result.amounts):
        return []
    charts = [
        _counts(result.counts, project.get("data.claims.history.basis") == "exposure"),
        _amounts(project, result.amounts),
    ]
    charts += [_sizes(project, result.sizes)] if result.sizes else []
    return [replace(chart, group=_("Over time")) for chart in charts]


def _counts(counts: Counts, by_exposure: bool) -> Chart:
    middles, steps = (counts.edges[1:] + counts.edges[:-1]) / 2, np.repeat(counts.edges, 2)[1:-1]
    low, high = counts.usual_range()
    layers: list[Layer] = [
        Band(_("Poisson range, 95 %"), steps, np.repeat(low, 2), np.repeat(high, 2), Ink.MUTED, 0.25),
        Line(_("Claims"), middles, np.where(counts.expected > 0, counts.counts, np.nan), dots=True),
    ]
    if counts.trending:
        usual = np.median(counts.expected[counts.expected > 0]) / np.where(counts.expected > 0, counts.expected, np.nan)
        layers.append(Line(_("Trend"), middles, counts.with_trend * (1 if by_exposure else usual), 1, bold=True))
    note = _("If claims arrive independently at a steady rate, about 19 points in 20 lie inside the band.")
    title = _("Number of claims, {each_period}").format(each_period=_(_EACH[counts.period]))
    axis = Axis(_("Number of claims"), Style.COUNT, limits=(0, 1.08 * max(np.nanmax(high), counts.counts.max(), 1)))
    return Chart("counts", _("Counts"), title, Axis(_("Date"), Style.DATE), axis, layers, note)


def _amounts(project: Project, amounts: Amounts) -> Chart:
    middles, widths = (amounts.edges[1:] + amounts.edges[:-1]) / 2, np.diff(amounts.edges)
    layers: list[Layer] = [Bars(_("Claims"), middles, amounts.claims, widths)]
    title = _("Claims paid, {each_period}")
    if amounts.premiums is not None:
        title = _("Claims and premiums, {each_period}")
        layers.append(
            Line(_("Premiums"), np.repeat(amounts.edges, 2)[1:-1], np.repeat(amounts.premiums, 2), 1, True, 0)
        )
    title = title.format(each_period=_(_EACH[amounts.period]))
    axis = Axis(_("Amount"), Style.MONEY, project.currency)
    return Chart("amounts", _("Amounts"), title, Axis(_("Date"), Style.DATE), axis, layers)


def _sizes(project: Project, sizes: Sizes) -> Chart:
    layers: list[Layer] = [Line(_("Claims"), sizes.days, sizes.typical, dots=True)]
    if not np.array_equal(sizes.typical, sizes.as_paid):
        layers = [
            Line(_("As in the file"), sizes.days, sizes.as_paid, Ink.MUTED, dots=True),
            Line(_("At next year's prices"), sizes.days, sizes.typical, dots=True),
        ]
    layers += [Line(_("Trend"), sizes.days, sizes.fitted, 1, bold=True)] if sizes.trending else []
    title = _("A typical claim, {each_period}").format(each_period=_(_EACH[sizes.period]))
    axis = Axis(_("Claim size"), Style.MONEY, project.currency, limits=(0, 1.1 * max(*sizes.typical, *sizes.as_paid)))
    note = _("The geometric mean, which one large claim hardly moves. A reporting threshold hides inflation from it.")
    return Chart("sizes", _("Claim size"), title, Axis(_("Date"), Style.DATE), axis, layers, note)
