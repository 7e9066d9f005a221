"""The charts and tables of the plan itself, and the pieces of text that they share with its studies."""

import numpy as np

from core.analyses.dfa.estimates import FAN_LEVELS, Histogram
from core.analyses.dfa.line_settings import COLUMNS, FREQUENCY_LAWS, BusinessLine
from core.analyses.dfa.result import RANDOM_FLOWS, RISK_LEVEL, Investing, Mix, Result
from core.analyses.dfa.settings import NAME, Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import N_, _
from core.base.intervals import Estimate
from core.parameters.declaration import Unit, declared
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line, Rule
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table

_LINES_NAMED = 6
_FLOWS = {
    "premium": N_("Premium"),
    "reinsurance": N_("Reinsurance"),
    "claims": N_("Claims"),
    "expenses": N_("Expenses"),
    "investment_income": N_("Investment income"),
    "tax": N_("Tax"),
    "profit": N_("Profit"),
    "dividends": N_("Dividends"),
    "risk_margin": N_("Rise in risk margin"),
    "old_claims_paid": N_("Paid from reserves"),
}
_IF_ANY = ("reinsurance", "investment_income", "dividends", "risk_margin", "old_claims_paid")


def line_name(result: Result, name: str) -> str:
    return _("Whole company") if result.derived_line and name == NAME else name


def studied_line(settings: Settings, result: Result) -> str:
    names, chosen = result.break_even_tariff, settings.tariff_line if settings.lines else settings.line
    return chosen if chosen in names else next(iter(names))


def chance(estimate: Estimate) -> str:
    """An event that was never seen, or always, is given by its bound."""
    if 0 < estimate.value < 1:
        return formatting.probability(estimate.value, estimate.error)
    decimals = formatting.decimals_for(100 * estimate.error, 1)
    step = 10.0 ** -(decimals + 2)
    gap = -(-estimate.error // step) * step
    sign, bound = ("<", gap) if estimate.value == 0 else (">", 1 - gap)
    return f"{sign}{formatting.NBSP}{formatting.percent(bound, decimals)}"


def mix_words(mix: Mix) -> str:
    largest = sorted(mix.shares, key=lambda name: -mix.shares[name])
    named = [name for name in mix.shares if name in largest[:_LINES_NAMED]]
    words = [f"{name} {formatting.percent(mix.shares[name], 0)}" for name in named]
    return ", ".join(words + ["…"] * (len(largest) > _LINES_NAMED))


def allocation_words(shares: Investing) -> str:
    return _("cash {cash}, bonds {bonds}, stocks {stocks}").format(
        cash=formatting.percent(shares.cash),
        bonds=formatting.percent(shares.bonds),
        stocks=formatting.percent(shares.stocks),
    )


def shown_decimals(largest: float, error: float) -> int:
    """For a column of amounts: four digits of the largest, but none that the error does not support."""
    if largest == 0:
        return 0
    return min(formatting.decimals_for(largest, 4, error if error > 1e-12 * abs(largest) else 0.0), 12)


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


def fan_chart(key: str, tab: str, title: str, axis: Axis, quantiles: Floats, *more: Layer, group: str = "") -> Chart:
    months = np.arange(quantiles.shape[1], dtype=float)
    median = Line(_("Median"), months, quantiles[len(FAN_LEVELS) // 2], bold=True)
    x = Axis(_("Month"), Style.COUNT, limits=(0, months[-1]))
    return Chart(key, tab, title, x, axis, [*_bands(months, quantiles), median, *more], group=group)


def _funds_name(result: Result) -> str:
    return _("Own funds") if result.solvency else _("Net assets")


def net_assets_fan(result: Result, currency: str) -> Chart:
    name = _funds_name(result)
    title = _("Own funds month by month") if result.solvency else _("Net assets month by month")
    zero = Rule(_("Insolvency"), 0.0, colour=Ink.DANGER)
    return fan_chart("net_assets", name, title, Axis(name, Style.MONEY, currency), result.fans.net_assets, zero)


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
        fan_chart("rate", _("Short rate"), _("The short rate month by month"), rate, fans.rate),
        Chart(
            "yield_curve",
            _("Yield curve"),
            _("The yield curve today and at the horizon"),
            Axis(_("Maturity"), unit=_("years"), limits=(0, curve.years[-1])),
            Axis(_("Zero-coupon yield"), Style.PERCENT, f"% {yearly}"),
            layers,
        ),
        fan_chart("inflation", _("Inflation"), _("Inflation month by month"), inflation, fans.inflation),
        fan_chart("index", _("Index"), _("The stock index month by month"), Axis(_("Stock index")), fans.index),
    ]


def histogram_bars(histogram: Histogram, label: str) -> Bars:
    edges = histogram.edges
    return Bars(label, (edges[:-1] + edges[1:]) / 2, histogram.shares, float(edges[1] - edges[0]))


def closing_chart(result: Result, currency: str) -> Chart:
    opening, level = result.opening_net_assets, formatting.percent(RISK_LEVEL)
    at_risk, in_tail = opening - result.value_at_risk.value, opening - result.tail_value_at_risk.value
    layers: list[Layer] = [
        histogram_bars(result.closing, ""),
        Rule(_("Today") if result.solvency else _("Opening net assets"), opening, vertical=True, colour=Ink.TEXT),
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
        _("The distribution of closing own funds") if result.solvency else _("The distribution of closing net assets"),
        Axis(_("Own funds") if result.solvency else _("Closing net assets"), Style.MONEY, currency),
        Axis(_("Share of scenarios"), Style.PERCENT),
        layers,
        _("The two risk lines mark the net assets left after a fall of that size."),
    )


def cash_flow_table(result: Result, currency: str) -> Table:
    flows = result.cash_flows
    shown = [name for name in _FLOWS if name not in _IF_ANY or getattr(flows, name).any()]
    if result.solvency and "old_claims_paid" in shown:
        # Own funds count a claim when it occurs, and the table is wide enough.
        shown.remove("old_claims_paid")
    monthly = np.array([getattr(flows, name) for name in shown])
    net_assets = result.opening_net_assets + np.cumsum(flows.change)
    random = dict(zip(RANDOM_FLOWS, flows.errors[:, :-1].max(axis=1), strict=True))
    errors = [*(random.get(name, 0.0) for name in shown), flows.errors[-1, -1]]
    labels = [*(_(_FLOWS[name]) for name in shown), _funds_name(result)]
    largest = float(np.abs(monthly).max())
    # A column of amounts in thousands or millions is narrower, and shows no zeros that only pad it.
    size, pattern = formatting.multiple_for(largest) if largest >= 1e6 else (1.0, "")
    unit = f"{pattern.format(number='')} {currency}".strip()
    columns = [
        Column(label, Style.MONEY, unit, shown_decimals(largest / size, error / size))
        for label, error in zip(labels, errors, strict=True)
    ]
    rows: list[list[Cell]] = [
        [month, *amounts] for month, amounts in enumerate((np.vstack([monthly, net_assets]).T / size).tolist(), start=1)
    ]
    rows.append([_("Total"), *(monthly.sum(axis=1) / size).tolist(), None])
    note = _("Means over the scenarios. Profit is after tax, and its total is known to {error}.")
    if flows.reinsurance.any():
        note += " " + _("Claims are net of reinsurance.")
    if result.solvency:
        note += " " + _("Investment income is less the interest that the claims provision takes.")
    if "old_claims_paid" in shown:
        note += " " + _("Old claims are paid out of their reserves, so on average they leave the profit as it is.")
    return Table(
        "cash_flows",
        _("Cash flows"),
        _("Expected cash flows"),
        [Column(_("Month"), Style.COUNT), *columns],
        rows,
        note.format(error=formatting.plus_minus_money(flows.errors[RANDOM_FLOWS.index("profit"), -1], currency)),
        highlighted=len(rows) - 1,
    )


def lines_table(settings: Settings, currency: str) -> Table:
    columns = []
    for name in COLUMNS:
        parameter = declared(BusinessLine)[name]
        style = Style.PERCENT if parameter.unit.in_percent else Style.NUMBER
        unit = currency if parameter.unit is Unit.MONEY else ""
        columns.append(Column(_(parameter.label), Style.TEXT if name in ("name", "frequency_law") else style, unit))
    rows = [
        [_(FREQUENCY_LAWS[line.frequency_law]) if name == "frequency_law" else getattr(line, name) for name in COLUMNS]
        for line in settings.lines
    ]
    return Table("lines", _("Lines of business"), _("Lines of business as entered"), columns, rows, in_report=False)
