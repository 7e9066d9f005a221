"""The balance sheet's levers, and the company after an edit. Each function takes a project from `with_own_funds`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.i18n import _
from core.company.assets import asset_returns
from core.company.balance import Holdings, SpotCurve
from core.engines.outlook.plan import advised_ratio, capital_to_spare, payable_today
from core.engines.outlook.standing import Standing, sheet_market, sheet_mix
from core.engines.standard_formula.assessment import solvency_of
from core.parameters import keys
from core.project.balance_sheet import LONGEST_TERM, TRADED, Asset, BalanceSheet, Curve
from core.project.model import Project

ASSETS = "balance_sheet.assets"

_SHARES, _BONDS = ("equity", "other_equity"), ("government_bond", "bond")


def sheet_of(project: Project) -> BalanceSheet:
    """Of a company that is known to have one."""
    assert project.balance_sheet
    return project.balance_sheet


def share_of(project: Project, *kinds: str) -> float:
    """Of all assets, with any cash that is paid in or out."""
    sheet = sheet_of(project)
    held = Holdings.of(sheet.assets) if sheet.own_funds is None else solvency_of(project).position.holdings
    return min(max(held.total(*kinds) / whole, 0.0), 1.0) if (whole := held.total()) > 0 else 0.0


def equity_share(project: Project) -> float:
    """Listed and other shares, over all assets."""
    return share_of(project, *_SHARES)


def largest_equity_share(project: Project) -> float:
    """With all bonds and cash turned into shares."""
    return share_of(project, *TRADED)


def equity_for(project: Project, risky_share: float) -> float:
    """The share in equity that comes nearest to this risky share. Real estate is risky too, and is not sold."""
    return min(max(risky_share - share_of(project, "property"), 0.0), largest_equity_share(project))


def with_equity_share(project: Project, assets: tuple[Asset, ...], share: float) -> tuple[Asset, ...]:
    """Shares are sold, and bonds bought, in proportion. A well-spread fund is bought with the bonds and then the cash.

    That fund earns the market's risky return, so that the pages which advise on investment have one market.
    """
    held = Holdings.of(assets)
    whole = held.total() + _cash_paid_in(project)
    wanted, values = share * whole - held.total(*_SHARES), held.values.copy()
    if abs(wanted) <= 1e-12 * whole:
        return assets

    def take(amount: float, *kinds: str) -> float:
        total = held.total(*kinds)
        taken = min(amount, total) if total else 0.0
        values[held.about.among(*kinds)] *= 1 - taken / (total or 1.0)
        return taken

    if wanted < 0:
        sold = take(-wanted, *_SHARES)
        if take(-sold, *_BONDS):
            return _with_values(assets, values)
        return (*_with_values(assets, values), Asset(name=_("State bonds"), kind="government_bond", value=sold))
    bought = take(wanted, *_BONDS)
    bought += take(wanted - bought, "cash")
    earned = round(math.expm1(min(max(asset_returns(project.market)[1].drift, -2.0), math.log(2))), 6)
    fund = Asset.model_validate({"name": _("Shares bought"), "kind": "equity", "value": 0.0, "yield": earned})
    for place, row in enumerate(assets):
        if row.name == fund.name and row.model_copy(update={"value": 0.0}) == fund:
            values[place] += bought
            return _with_values(assets, values)
    return (*_with_values(assets, values), fund.model_copy(update={"value": bought}))


def bond_duration(assets: tuple[Asset, ...]) -> float | None:
    """Weighted by value; None without bonds."""
    held = Holdings.of(assets)
    total = held.total(*_BONDS)
    return held.times(held.about.durations).total(*_BONDS) / total if total else None


def with_bond_duration(assets: tuple[Asset, ...], years: float) -> tuple[Asset, ...]:
    """Each bond is exchanged for one of the same value, and longer or shorter in the same proportion."""
    now = bond_duration(assets)

    def exchanged(row: Asset) -> Asset:
        duration = (row.duration or 0.0) * years / now if now else years
        return row.model_copy(update={"duration": min(duration, LONGEST_TERM)})

    return tuple(exchanged(row) if row.kind in _BONDS else row for row in assets)


def with_rates_moved(assets: tuple[Asset, ...], curve: Curve, points: float) -> tuple[tuple[Asset, ...], Curve]:
    """The bonds are revalued, as in a stress."""
    held, spot = Holdings.of(assets), SpotCurve.of(curve)
    before = spot.rate(held.about.durations)
    moved = curve.model_copy(update={"years": spot.years, "rates": spot.shifted(points).rates})
    return _with_values(assets, held.revalued(before, before + points).values), moved


def _with_values(assets: tuple[Asset, ...], values: Floats) -> tuple[Asset, ...]:
    pairs = zip(assets, values.tolist(), strict=True)
    return tuple(row if row.value == value else row.model_copy(update={"value": value}) for row, value in pairs)


def _cash_paid_in(project: Project) -> float:
    sheet = sheet_of(project)
    if sheet.own_funds is None:
        return 0.0
    return float(np.sum(solvency_of(project).position.holdings.values[len(sheet.assets) :]))


def after_edit(project: Project, changes: Mapping[str, Any]) -> Project:
    """As `Project.edited`, with the capital, and the shares and rates that followed the sheet, worked out again.

    Cash that a set capital paid in or out stays the same amount, so that a loss still comes off own funds.
    """
    edited = project.edited(changes)
    if not (project.balance_sheet and changes):
        return edited
    if project.balance_sheet.own_funds is not None and "capital" not in changes:
        own_funds = solvency_of(_brought_to(edited, None)).own_funds + _cash_paid_in(project)
        edited = _brought_to(edited, own_funds)
    before, after = solvency_of(project).position, solvency_of(edited)
    update: dict[str, object] = {"capital": max(after.own_funds, 0.0)}
    if project.investment == sheet_mix(before) and not any(keys.within(key, "investment") for key in changes):
        update["investment"] = sheet_mix(after.position)
    followed, following = (sheet_market(each, project.market.per) for each in (before, after.position))
    rates = {
        name: following[name]
        for name, rate in followed.items()
        if rate == getattr(project.market, name) and f"market.{name}" not in changes
    }
    return edited.model_copy(update=update | {"market": edited.market.model_copy(update=rates)})


def _brought_to(project: Project, own_funds: float | None) -> Project:
    return project.model_copy(update={"balance_sheet": sheet_of(project).model_copy(update={"own_funds": own_funds})})


def for_a_button(project: Project, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that leave the user's project as `after_edit` has it, with its assumed values still marked."""
    whole = dict(changes)
    if not (project.balance_sheet and changes):
        return whole
    if project.balance_sheet.own_funds is not None and "capital" not in changes:
        whole["capital"] = after_edit(project, changes).capital
    if ASSETS in changes and any(keys.within(key, ASSETS) for key in project.placeholders):
        others = [key for key in changes if key != ASSETS]
        kept = (key for key in project.placeholders if not any(keys.overlap(key, other) for other in others))
        whole["placeholders"] = tuple(kept)
    return whole


def keeps_target(project: Project) -> bool:
    """Today and a year on. True where there is no target ratio."""
    return not project.ratio_target or advised_ratio(project) >= project.ratio_target


def largest_risky_share(project: Project) -> float:
    """Of the assets, in whole percent of equity, that keeps the target ratio; 0 if none does.

    It is 1 where there is no balance sheet, no target, or none that binds.
    """
    if not (project.balance_sheet and project.ratio_target):
        return 1.0
    assets, most = project.balance_sheet.assets, math.floor(100 * largest_equity_share(project))

    def keeps(percent: int) -> bool:
        return keeps_target(after_edit(project, {ASSETS: with_equity_share(project, assets, percent / 100)}))

    if keeps(most):
        return 1.0
    # Selling long bonds can lift the ratio, so the shares that keep it need not start at none.
    kept = next((each for each in (int(100 * equity_share(project)), *range(0, most, 5)) if keeps(each)), None)
    if kept is None:
        return 0.0
    while most - kept > 1:
        middle = (kept + most) // 2
        kept, most = (middle, most) if keeps(middle) else (kept, middle)
    return min(kept / 100 + share_of(project, "property"), 1.0)


def payable(project: Project, ratio: float) -> float:
    """What any page may call spare: it keeps the ratio as advice is judged, and throughout the plan.

    Below zero, it must be raised.
    """
    return min(payable_today(project, ratio), capital_to_spare(Standing.of(project), project.plan, ratio))
