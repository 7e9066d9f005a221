"""The charts of the plan itself: fans, the yield curve and closing net assets."""

import numpy as np

from core.analyses.dfa.estimates import FAN_LEVELS, Histogram
from core.analyses.dfa.result import RISK_LEVEL, Result
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line, Rule
from core.presentation.styles import Style


def _bands(x: Floats, quantiles: Floats) -> list[Layer]:
    """The widest first. They overlap, so each is drawn a little stronger to be told apart in the legend."""
    return [
        Band(
            _("{share} of scenarios").format(share=formatting.percent(1 - 2 * FAN_LEVELS[place])),
            x,
            quantiles[place],
            quantiles[-1 - place],
            opacity=opacity,
        )
        for place, opacity in enumerate((0.12, 0.2, 0.3))
    ]


def _fan(key: str, tab: str, title: str, axis: Axis, quantiles: Floats, *rules: Rule) -> Chart:
    months = np.arange(quantiles.shape[1], dtype=float)
    median = Line(_("Median"), months, quantiles[len(FAN_LEVELS) // 2], bold=True)
    x = Axis(_("Month"), Style.COUNT, limits=(0, months[-1]))
    return Chart(key, tab, title, x, axis, [*_bands(months, quantiles), median, *rules])


def net_assets_fan(result: Result, currency: str) -> Chart:
    axis = Axis(_("Net assets"), Style.MONEY, currency)
    zero = Rule(_("Insolvency"), 0.0, colour=Ink.DANGER)
    return _fan("net_assets", _("Net assets"), _("Net assets month by month"), axis, result.fans.net_assets, zero)


def economy_charts(result: Result) -> list[Chart]:
    fans, curve, yearly = result.fans, result.yield_curve, _("a year")
    layers = [
        *_bands(curve.years, curve.at_horizon),
        Line(_("Median at the horizon"), curve.years, curve.at_horizon[len(FAN_LEVELS) // 2], bold=True),
        Line(_("Today"), curve.years, curve.today, colour=1, bold=True),
    ]
    rate = Axis(_("Short rate"), Style.PERCENT, f"% {yearly}")
    inflation = Axis(_("Inflation"), Style.PERCENT, f"% {yearly}")
    return [
        _fan("rate", _("Short rate"), _("The short rate month by month"), rate, fans.rate),
        Chart(
            "yield_curve",
            _("Yield curve"),
            _("The yield curve today and at the horizon"),
            Axis(_("Maturity"), unit=_("years"), limits=(0, curve.years[-1])),
            Axis(_("Zero-coupon yield"), Style.PERCENT, f"% {yearly}"),
            layers,
        ),
        _fan("inflation", _("Inflation"), _("Inflation month by month"), inflation, fans.inflation),
        _fan("index", _("Index"), _("The stock index month by month"), Axis(_("Stock index")), fans.index),
    ]


def histogram_bars(histogram: Histogram, label: str) -> Bars:
    edges = histogram.edges
    return Bars(label, (edges[:-1] + edges[1:]) / 2, histogram.shares, float(edges[1] - edges[0]))


def closing_chart(result: Result, currency: str) -> Chart:
    opening, level = result.opening_net_assets, formatting.percent(RISK_LEVEL)
    at_risk, in_tail = opening - result.value_at_risk.value, opening - result.tail_value_at_risk.value
    layers: list[Layer] = [
        histogram_bars(result.closing, ""),
        Rule(_("Opening net assets"), opening, vertical=True, colour=Ink.TEXT),
        Rule(_("Value at risk, {level}").format(level=level), at_risk, vertical=True, colour=1, dashes=3),
        Rule(_("Tail value at risk"), in_tail, vertical=True, colour=3, dashes=2),
    ]
    # Zero is shown only when it is near enough not to squeeze the histogram into a line.
    edges = result.closing.edges
    if edges[0] < edges[-1] - edges[0]:
        layers.append(Rule(_("Insolvency"), 0.0, vertical=True, colour=Ink.DANGER, dashes=0))
    return Chart(
        "closing",
        _("Closing"),
        _("The distribution of closing net assets"),
        Axis(_("Closing net assets"), Style.MONEY, currency),
        Axis(_("Share of scenarios"), Style.PERCENT),
        layers,
        _("The two risk lines mark the net assets left after a fall of that size."),
    )
