"""The Jump market page's charts and tables."""

import math
from dataclasses import replace

import numpy as np

from core.analyses.jump_market import bound
from core.analyses.jump_market.analysis import JumpMarket
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.base.intervals import wilson_interval
from core.editing.fields import per_time, time_span, time_text
from core.experience.observation import DAYS_IN
from core.narrative import ruin_charts
from core.presentation.axes import nice_ceiling
from core.presentation.change import Change
from core.presentation.chart import Axis, Band, Chart, Ink, Layer, Line, Paths, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project.model import Project

_FINE_SHARES = np.linspace(0, 1, 401)


def views(project: Project, result: JumpMarket) -> list[Chart | Table]:
    tabs: dict[str, list[Chart | Table]] = {
        _("By capital"): [_against_capital(project, result), _orders(project, result)],
        _("By share"): [_against_share(project, result), _decay(project, result)],
        _("Paths"): [_capitals(project, result), _prices(project, result)],
    }
    return [replace(view, group=name) for name, own in tabs.items() for view in own]


def periods_in_quote(project: Project) -> float:
    """Turns a rate per the unit of time into one quoted as the market's are."""
    return DAYS_IN[project.market.per] / DAYS_IN[project.time_unit]


def _order_name(order: int) -> str:
    return _("Bound of order {order}").format(order=order)


def _simulated(project: Project, result: JumpMarket, x: Floats, ruins: Floats, *, dots: bool) -> list[Layer]:
    low, high = wilson_interval(ruins, result.paths)
    label = _("Simulated, over {horizon}").format(horizon=time_text(result.horizon, project.time_unit))
    return [
        Band(_("95 % interval"), x, np.maximum(low, 1e-3 / result.paths), high, 0),
        Line(label, x, np.where(ruins > 0, ruins / result.paths, np.nan), 0, bold=True, dots=dots),
    ]


def _ruin_axis(least: float) -> Axis:
    return Axis(_("Probability of ruin"), Style.PROBABILITY, log=True, limits=(min(max(least, 1e-12), 0.02) / 2, 1.3))


def _share_axis() -> Axis:
    return Axis(_("Share in the stock"), Style.PERCENT, limits=(0.0, 1.02))


def _share_rule(result: JumpMarket) -> Rule:
    label = _("Share {share}").format(share=formatting.percent(result.risky_share, 1))
    return Rule(label, result.risky_share, vertical=True, dashes=0)


def _choosing_share(share: float, _height: float) -> Change:
    return Change(_("Set the share"), {"analyses.jump_market.risky_share": round(min(max(share, 0.0), 1.0), 2)})


def _against_capital(project: Project, result: JumpMarket) -> Chart:
    usual = max(project.capital, float(np.quantile(result.losses, 0.95))) or project.mean_claim
    largest = nice_ceiling(1.3 * (usual if result.no_bound else max(usual, result.required_capital)))
    capitals, across = np.linspace(0, largest, 301), ruin_charts.capital_axis(project, largest)
    if largest > 10 * usual:
        # A loose bound would squeeze the simulated curve against the axis.
        smallest = min(usual / 20, project.capital / 2 or usual)
        capitals, across = np.geomspace(smallest, largest, 301), replace(across, log=True, limits=(smallest, largest))
    ruins = result.paths - np.searchsorted(result.losses, capitals, side="right")
    layers = _simulated(project, result, capitals, ruins.astype(float), dots=False)
    least = max(ruins[-1], 1) / result.paths
    others = [each for each in result.orders[:3] if each.order != result.order and each.at(largest) < 1]
    for colour, each in enumerate([] if result.no_bound else [result.chosen, *others], start=1):
        label = _order_name(each.order)
        if abs(each.share - result.risky_share) > 5e-4:
            label = _("Order {order} at its own best share").format(order=each.order)
        layers.append(Line(label, capitals, each.at(capitals), colour, bold=colour == 1))
    layers += [ruin_charts.target_rule(project, as_ruin=True), *ruin_charts.held_capital_rules(project)]
    axis = _ruin_axis(min(least, 1 - project.target, 1.0 if result.no_bound else float(result.chosen.at(largest))))
    title = _("The bound and the simulated ruin against capital")
    return Chart("capital", _("Ruin by capital"), title, across, axis, layers)


def _against_share(project: Project, result: JumpMarket) -> Chart:
    layers = _simulated(project, result, result.shares, np.round(result.ruin_by_share * result.paths), dots=True)
    bounds = bound.against_share(result.model, result.order, _FINE_SHARES, project.capital)
    if np.isfinite(bounds).any():
        layers.append(Line(_order_name(result.order), _FINE_SHARES, bounds, 1, bold=True))
    least = np.nanmin(np.append(bounds, max(result.ruin_by_share.min(), 1 / result.paths)))
    return Chart(
        "share",
        _("Ruin by share"),
        _("The bound and the simulated ruin against the share"),
        _share_axis(),
        _ruin_axis(float(least)),
        [*layers, _share_rule(result)],
        _("Every share meets the same paths. The bound ends where the risk-adjusted return is no longer positive."),
        on_click=_choosing_share,
    )


def _decay(project: Project, result: JumpMarket) -> Chart:
    quote, model = periods_in_quote(project), result.model
    peak = quote * float(bound.decay(model, result.optimal_share, result.order))
    orders = [result.order, *(order for order in (1, 2, 3) if order != result.order)]
    curves = [quote * bound.decay(model, _FINE_SHARES, order) for order in orders]
    # Near a share of 100 % the rate plunges by many powers of ten.
    top = max(float(np.max(curves)), peak, 0.0)
    reach = max(top, abs(peak)) or quote * model.jump_rate / 10 or 0.01
    bottom = max(min(float(np.min(curves)), 0.0), min(peak, 0.0) - 0.6 * reach)
    layers: list[Layer] = [Rule("", 0.0, colour=Ink.TEXT, dashes=0)]
    for colour, (order, curve) in enumerate(zip(orders, curves, strict=True)):
        visible = np.where(curve > bottom - 20 * reach, curve, np.nan)
        layers.append(Line(_("Order {order}").format(order=order), _FINE_SHARES, visible, colour, bold=colour == 0))
    layers.append(Points(_("Optimal share"), np.array([result.optimal_share]), np.array([peak]), 0, size=12))
    axis = Axis(
        _("Risk-adjusted return"), Style.PERCENT, per_time(project.market.per), limits=(bottom, top + 0.15 * reach)
    )
    note = _("A bound exists only above zero, and is the tighter the higher the return.")
    title = _("Return after the charge for jumps, against the share")
    return Chart("decay", _("Risk-adjusted return"), title, _share_axis(), axis, layers, note, on_click=_choosing_share)


def _time_axis(project: Project, times: Floats) -> Axis:
    return Axis(_("Time"), Style.NUMBER, time_span(project.time_unit), limits=(0.0, float(times[-1])))


def _prices(project: Project, result: JumpMarket) -> Chart:
    times, prices = result.trajectories.price_times, result.trajectories.prices
    riskless = np.exp(np.clip(result.model.riskless_rate * times, -200, 200))
    layers: list[Layer] = [
        Paths(_("Other paths"), np.tile(times, (len(prices) - 1, 1)), prices[1:]),
        Line(_("Riskless"), times, riskless, 1),
        Line(_("One path"), times, prices[0], 0, bold=True),
    ]
    axis = Axis(_("Price over its starting value"), log=True)
    return Chart("prices", _("Prices"), _("Simulated price of the stock"), _time_axis(project, times), axis, layers)


def _capitals(project: Project, result: JumpMarket) -> Chart:
    times, capitals = result.trajectories.times, result.trajectories.capitals
    lost = (capitals[:, 1:] == 0).any(axis=1) & ~(capitals[:, -1] > 0)
    layers: list[Layer] = [
        Paths(label, np.tile(times, (len(rows), 1)), rows, ink)
        for label, rows, ink in (
            (_("Surviving paths"), capitals[~lost], Ink.MUTED),
            (_("Ruined paths"), capitals[lost], Ink.DANGER),
        )
        if len(rows)
    ]
    layers.append(Line(_("One path"), times, capitals[0], 0, bold=True))
    if lost.any():
        ruined_at = times[np.isfinite(capitals[lost]).sum(axis=1) - 1]
        layers.append(Points(_("Ruin"), ruined_at, np.zeros(len(ruined_at)), Ink.DANGER, "cross", 9))
    top = 1.3 * float(np.quantile(np.nanmax(capitals, axis=1), 0.8)) or 1.0
    axis = Axis(_("Capital"), Style.MONEY, project.currency, limits=(-0.03 * top, top))
    note = _("The same paths as in the chart of prices, over the early part of the horizon.")
    return Chart("trajectories", _("Capital"), _("Capital over time"), _time_axis(project, times), axis, layers, note)


def _orders(project: Project, result: JumpMarket) -> Table:
    reasons = {
        "premiums": _("Claims exceed premiums"),
        "moment": _("Infinite moment"),
        "decay": _("Return not positive"),
    }
    columns = [
        Column(_("Order of the bound"), Style.COUNT),
        Column(_("Share in the stock"), Style.PERCENT),
        Column(_("Risk-adjusted return"), Style.PERCENT, per_time(project.market.per), 3),
        Column(_("Bound on ruin"), Style.PROBABILITY),
        Column(required_capital_label(project), Style.MONEY, project.currency),
    ]
    rows: list[list[str | float]] = []
    for each in result.orders:
        value = reasons[each.obstacle] if each.obstacle else max(float(each.at(project.capital)), 1e-300)
        rate = each.decay * periods_in_quote(project)
        rows.append(
            [each.order, each.share, rate if rate > -1e3 else -math.inf, value, each.capital_for(1 - project.target)]
        )
    return Table("orders", _("Orders"), _("The bound by order"), columns, rows, highlighted=result.order - 1)


def required_capital_label(project: Project) -> str:
    return _("Capital that ensures {target}").format(target=formatting.percent(project.target))
