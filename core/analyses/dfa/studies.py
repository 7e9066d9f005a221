"""The three studies as charts, tables and findings: tariffs, the mix of lines and the allocation."""

from collections.abc import Sequence

import numpy as np

from core.analyses.dfa import views
from core.analyses.dfa.estimates import Spread
from core.analyses.dfa.result import Investing, Mix, Result
from core.analyses.dfa.settings import KEY, Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.presentation.change import Change
from core.presentation.chart import Axis, Chart, Ink, Layer, Line, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table

_SHAPES = ("square", "triangle", "diamond", "cross")
_LINES_IN_LEGEND = 6


def _amount(value: float, error: float) -> Quantity:
    return Quantity(value, Style.MONEY, views.shown_decimals(value, error))


def _share(value: float, error: float) -> Quantity:
    return Quantity(value, Style.PERCENT, max(formatting.decimals_for(10.0, 3, 100 * error), 0))


def _plane(spreads: Sequence[Spread]) -> tuple[Floats, Floats]:
    return np.array([each.sd for each in spreads]), np.array([each.mean for each in spreads])


def _row_buttons(changes: Sequence[Change]) -> list[Change | None]:
    """The first row is the current one. The others already show their shares, so their buttons need not."""
    return [None, *(Change(_("Use these shares"), change.values) for change in changes)]


def tariff_views(settings: Settings, result: Result, currency: str) -> list[Chart | Table]:
    name = views.studied_line(settings, result)
    studied = result.break_even_tariff[name]
    needed = _("Needed for {confidence}").format(confidence=formatting.percent(settings.confidence))
    meaning = _("At its break-even tariff a line that holds only cash ends the plan with no change in net assets.")
    if result.cash_flows.reinsurance.any():
        meaning += " " + _("Reinsurance premiums stay as they are, and count with the net claims in the loss ratio.")
    current = _("Current premium") if result.derived_line else _("Current tariff")
    chart = Chart(
        "tariff",
        _("Break-even"),
        _("The break-even tariff: {line}").format(line=views.line_name(result, name)),
        Axis(_("Yearly premium") if result.derived_line else _("Tariff"), Style.MONEY, currency),
        Axis(_("Share of scenarios"), Style.PERCENT),
        [
            views.histogram_bars(studied.histogram, _("Break-even tariff")),
            Rule(needed, studied.needed.value, vertical=True, colour=1),
            Rule(current, studied.current, vertical=True, colour=Ink.TEXT, dashes=0),
        ],
        meaning,
    )
    columns = [
        Column(_("Line of business")),
        Column(_("Loss ratio"), Style.PERCENT),
        Column(_("Standard deviation"), Style.PERCENT),
        Column(current, Style.MONEY, currency),
        Column(_("Mean break-even"), Style.MONEY, currency),
        Column(needed, Style.MONEY, currency),
        Column(_("Error"), Style.MONEY, currency),
        Column(_("Chance of breaking even"), Style.PROBABILITY),
    ]
    rows: list[list[Cell | Quantity]] = []
    for line, tariff in result.break_even_tariff.items():
        ratio, suffices = result.loss_ratio[line], tariff.suffices
        rows.append(
            [
                views.line_name(result, line),
                _share(ratio.mean, ratio.error),
                _share(ratio.sd, ratio.error),
                _amount(tariff.current, tariff.error) if result.derived_line else tariff.current,
                _amount(tariff.mean, tariff.error),
                _amount(tariff.needed.value, tariff.needed.error),
                _amount(tariff.needed.error, tariff.needed.error),
                _share(suffices.value, suffices.error) if 0.01 < suffices.value < 0.99 else views.chance(suffices),
            ]
        )
    return [chart, Table("tariffs", _("Tariffs"), _("Loss ratios and break-even tariffs"), columns, rows, meaning)]


def _mix_change(mix: Mix) -> Change:
    contracts = {
        f"{KEY}.lines.{place}.contracts": float(round(count) if count >= 1000 else f"{count:.4g}")
        for place, count in enumerate(mix.contracts.values())
    }
    return Change(_("Use the mix {shares}").format(shares=views.mix_words(mix)), contracts)


def mix_views(result: Result) -> list[Chart | Table]:
    means, errors = np.array([(each.mean, each.error) for each in result.loss_ratio.values()]).T
    # A company's lines that share one loading differ only by chance, and a frontier would draw that.
    if len(means) < 2 or (result.derived_line and (means - 2 * errors).max() < (means + 2 * errors).min()):
        return []
    changes = [] if result.derived_line else [_mix_change(mix) for mix in result.mix_frontier]
    frontier = _plane([mix.loss_ratio for mix in result.mix_frontier])
    layers: list[Layer] = [Line(_("Efficient frontier"), *frontier, bold=True)]
    if len(result.loss_ratio) > _LINES_IN_LEGEND:
        layers.append(Points(_("Single lines"), *_plane(list(result.loss_ratio.values())), Ink.MUTED, "square", 9))
    else:
        for place, (name, ratio) in enumerate(result.loss_ratio.items()):
            label = _("Only {line}").format(line=name)
            layers.append(Points(label, *_plane([ratio]), place + 1, _SHAPES[place % len(_SHAPES)], 12))
    layers.append(Points("", *frontier, size=7, changes=changes))
    layers.append(Points(_("Current mix"), *_plane([result.mix.loss_ratio]), Ink.TEXT, "star", 15))
    note = _("Lower and further left is better. Shares are of the premium, and using a mix keeps the total premium.")
    if result.derived_line:
        note = _("Lower and further left is better. Each line keeps its relative spread here, whatever its size.")
    spread, mean = _("Standard deviation of the loss ratio"), _("Mean loss ratio")
    title = _("The efficient mixes of lines")
    chart = Chart("mix", _("Line mix"), title, Axis(spread, Style.PERCENT), Axis(mean, Style.PERCENT), layers, note)

    if result.derived_line:
        return [chart]

    columns = [
        Column(_("Mix")),
        *(Column(name, Style.PERCENT) for name in result.mix.shares),
        Column(mean, Style.PERCENT),
        Column(_("Standard deviation"), Style.PERCENT),
    ]
    rows: list[list[Cell | Quantity]] = [
        [
            str(place) if place else _("Current"),
            *mix.shares.values(),
            _share(mix.loss_ratio.mean, mix.loss_ratio.error),
            _share(mix.loss_ratio.sd, mix.loss_ratio.error),
        ]
        for place, mix in enumerate([result.mix, *result.mix_frontier])
    ]
    return [chart, Table("mixes", _("Mixes"), title, columns, rows, note, _row_buttons(changes), highlighted=0)]


def _allocation_change(settings: Settings, shares: Investing) -> Change:
    label = _("Use {allocation}").format(allocation=views.allocation_words(shares))
    if settings.takes_investment:
        return Change(label, {"investment": {"riskless_share": shares.bonds, "risky_share": shares.stocks}})
    if settings.follows_company and shares.cash == 1:
        # Without an allocation the plan has the company's investment.
        return Change(label, {f"{KEY}.allocation": {}, "investment": {}})
    return Change(label, {f"{KEY}.allocation": {"bonds": shares.bonds, "stocks": shares.stocks}})


def allocation_views(settings: Settings, result: Result, currency: str) -> list[Chart | Table]:
    if result.solvency or (
        settings.takes_market and not any(each.extra_income.sd for each in result.allocations_tried)
    ):
        return []
    efficient = result.allocation_frontier
    others = [each for each in result.allocations_tried if each not in efficient]
    changes = [_allocation_change(settings, each) for each in efficient]
    frontier = _plane([each.extra_income for each in efficient])
    layers: list[Layer] = [
        Points(
            _("Other allocations") if others else "",
            *_plane([each.extra_income for each in others]),
            Ink.MUTED,
            size=4,
            changes=[_allocation_change(settings, each) for each in others],
        ),
        Line(_("Efficient frontier"), *frontier, bold=True),
        Points("", *frontier, size=7, changes=changes),
        Points(_("Current allocation"), *_plane([result.allocation.extra_income]), Ink.TEXT, "star", 15),
    ]
    note = _("Extra income is after tax, over holding only cash. Higher and further left is better.")
    title, mean = _("The efficient allocations"), _("Mean extra income")
    x = Axis(_("Standard deviation of extra income"), Style.MONEY, currency)
    chart = Chart("investment", _("Frontier"), title, x, Axis(mean, Style.MONEY, currency), layers, note)

    columns = [
        Column(_("Allocation")),
        *(Column(label, Style.PERCENT) for label in (_("Cash"), _("Bonds"), _("Stocks"))),
        *(Column(label, Style.MONEY, currency) for label in (mean, _("Error"), _("Standard deviation"))),
        Column(_("Chance of insolvency"), Style.PROBABILITY),
    ]
    rows: list[list[Cell | Quantity]] = []
    for place, each in enumerate([result.allocation, *efficient]):
        income, risk = each.extra_income, each.insolvency
        rows.append(
            [
                str(place) if place else _("Current"),
                each.cash,
                each.bonds,
                each.stocks,
                *(_amount(value, income.error) for value in (income.mean, income.error, income.sd)),
                _share(risk.value, risk.error) if 0.001 < risk.value < 0.99 else views.chance(risk),
            ]
        )
    table = Table("allocations", _("Allocations"), title, columns, rows, note, _row_buttons(changes), highlighted=0)
    return [chart, table]
