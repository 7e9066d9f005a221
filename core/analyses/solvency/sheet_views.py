"""The two sides of the balance sheet."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from core.analyses.solvency.analysis import BalanceSheetResult
from core.base import formatting
from core.base.i18n import _
from core.narrative.solvency_wording import money_column
from core.presentation.chart import Axis, Bars, Chart, Colour, Ink, Layer, Note
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Table
from core.project.balance_sheet import ASSET_KINDS
from core.project.model import Project

_LABEL_HEIGHT = 0.065
"""Of the chart."""

_Side = list[tuple[str, float]]


def views(project: Project, result: BalanceSheetResult) -> list[Chart | Table]:
    if not project.balance_sheet:
        return []
    (owned, owed), group = _sides(result), _("Balance sheet")
    tables = [_provisions(project, result, group), _risk_margin(project, result, group)]
    return [_chart(project, result, owned, owed, group), _table(project, result, owned, owed, group), *tables]


def _sides(result: BalanceSheetResult) -> tuple[_Side, _Side]:
    holdings = result.position.holdings
    owned = [(_(name), holdings.total(kind)) for kind, name in ASSET_KINDS.items()]
    owed = [
        (
            _("Claims provision, gross") if result.recoverables else _("Claims provision"),
            result.claims_provision + result.recoverables,
        ),
        (_("Premium provision"), result.premium_provision),
        (_("Risk margin"), result.risk_margin),
        (_("Other liabilities"), result.other_liabilities),
    ]
    owned.append((_("Recoverables"), result.recoverables))
    return [each for each in owned if each[1]], [each for each in owed if each[1]]


def _chart(project: Project, result: BalanceSheetResult, owned: _Side, owed: _Side, group: str) -> Chart:
    # What is below zero stands on the other side, so that both are as high.
    funds = _("Own funds") if result.own_funds >= 0 else _("Deficit"), result.own_funds
    left = [*(each for each in owned if each[1] > 0), *((name, -value) for name, value in (*owed, funds) if value < 0)]
    right = [*((name, -value) for name, value in owned if value < 0), *(each for each in (*owed, funds) if each[1] > 0)]
    top = sum(value for _name, value in left) or 1.0
    special: dict[str, Colour] = {_("Own funds"): Ink.GOOD, _("Deficit"): Ink.DANGER}
    layers = [*_stack(left, 0, top, 0, special), *_stack(right, 1, top, Ink.MUTED, special)]
    sides = Axis("", categories=[_("Assets"), _("Liabilities")], limits=(-2.4, 3.4))
    amounts = Axis(_("Value"), Style.MONEY, project.currency, limits=(0, 1.05 * top))
    return Chart("sheet", _("Chart"), _("The balance sheet"), sides, amounts, layers, group=group)


def _stack(side: _Side, place: int, top: float, colour: Colour, special: dict[str, Colour]) -> Iterator[Layer]:
    edges = np.cumsum([0.0, *(value for _name, value in side)])
    for (name, value), low, high, height in zip(side, edges, edges[1:], _apart(edges / top), strict=False):
        gap = min(0.003 * top, value / 4)
        yield Bars("", np.array([float(place)]), np.array([high - gap]), 0.86, low + gap, special.get(name, colour))
        yield Note(f"{name} {rounded_money(value)}", 2.45 if place else -1.45, height * top)


def _apart(edges: Sequence[float] | np.ndarray) -> list[float]:
    """Each bar's middle, moved as little as keeps the labels from each other and within the chart."""
    heights = [(low + high) / 2 for low, high in pairwise(edges)]
    for place in range(len(heights)):
        heights[place] = max(heights[place], heights[place - 1] + _LABEL_HEIGHT if place else _LABEL_HEIGHT / 2)
    for place in reversed(range(len(heights))):
        heights[place] = min(heights[place], heights[place + 1] - _LABEL_HEIGHT if place + 1 < len(heights) else 1.0)
    return heights


def _table(project: Project, result: BalanceSheetResult, owned: _Side, owed: _Side, group: str) -> Table:
    rows: list[Sequence[Cell]] = [*owned, (_("Total assets"), result.assets + result.recoverables)]
    rows += [*owed, (_("Total liabilities"), sum(value for _name, value in owed)), (_("Own funds"), result.own_funds)]
    note, holdings = "", result.position.holdings
    if project.balance_sheet and len(holdings.values) > len(project.balance_sheet.assets):
        paid = holdings.values[-1]
        rows.insert(len(owned), (_("Of the cash, paid in") if paid > 0 else _("Of the cash, paid out"), paid))
        note = _("The capital has been set, so cash is paid in or out until own funds match it.")
    columns = [Column(_("Item")), money_column(_("Value"), project, result.scr)]
    title = _("The balance sheet")
    return Table("sheet_items", _("Table"), title, columns, rows, note, highlighted=len(rows) - 1, group=group)


def _provisions(project: Project, result: BalanceSheetResult, group: str) -> Table:
    position = result.position
    rows: list[Sequence[Cell]] = [
        (
            line.name,
            line.reserve,
            line.ceded_reserve,
            float(shares @ position.payment_dates),
            worth,
            line.reserve * worth,
        )
        for line, shares, worth in zip(position.lines, position.payments, position.discounts, strict=True)
    ]
    columns = [
        Column(_("Line")),
        money_column(_("Net reserve"), project, result.scr),
        money_column(_("Ceded reserve"), project, result.scr),
        Column(_("Mean term"), Style.NUMBER, _("years"), 2),
        Column(_("Discount factor"), Style.NUMBER, decimals=4),
        money_column(_("Claims provision"), project, result.scr),
    ]
    note = _("Each reserve is paid by its pattern, at mid-year, and discounted on the risk-free curve.")
    return Table("provisions", _("Provisions"), _("The claims provision"), columns, rows, note, group=group)


def _risk_margin(project: Project, result: BalanceSheetResult, group: str) -> Table:
    margin = result.workings.risk_margin
    rows: list[Sequence[Cell]] = [*zip(range(len(margin.costs)), *(each.tolist() for each in margin[1:]), strict=True)]
    rows.append((_("Total"), None, None, None, result.risk_margin))
    columns = [
        Column(_("Year"), Style.COUNT),
        Column(_("Still unpaid"), Style.PERCENT),
        Column(_("Weight"), Style.PERCENT),
        Column(_("Discount factor"), Style.NUMBER, decimals=4),
        money_column(_("Cost of capital"), project, result.scr),
    ]
    note = _(
        "Cost = {rate} × {scr} × still unpaid × weight × discount factor. That amount is the SCR with non-life risk, "
        "the reinsurers' default and operational risk alone."
    ).format(
        rate=formatting.percent(result.position.factor("cost_of_capital")),
        scr=formatting.fixed(margin.scr, columns[-1].decimals or 0),
    )
    return Table("risk_margin", _("Risk margin"), _("Risk margin"), columns, rows, note, group=group)
