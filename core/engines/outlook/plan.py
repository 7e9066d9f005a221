"""The years ahead, each as expected, and what the target ratio then allows.

A year's expected result, if a profit, pays tax and then dividends. The rest goes to own funds, less the rise in the
risk margin. The lines grow, and the assets keep their mix and grow to balance the sheet.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from core.company.accounts import Ledger
from core.company.balance import Business
from core.company.growth import grown
from core.engines.outlook.standing import Standing
from core.engines.pricing.prices import LinePrices
from core.project.model import Project
from core.project.outlook import Plan

FASTEST_GROWTH, STEEPEST_DECLINE = 1.0, -0.5
"""The search for growth looks no further."""
_MATERIAL = 0.1
"""A line's layers earn the NP factor in advice if their recoveries vary by this share of its premium risk."""


@dataclass(frozen=True)
class PlanYear:
    """One year's accounts, and the company at its end."""

    accounts: Ledger
    end: Standing


def years_ahead(today: Standing, plan: Plan, growth: float | None = None) -> Iterator[PlanYear]:
    """`growth`, if given, stands in for each line's own."""
    for _year in range(plan.years):
        year = _next_year(today, plan, growth)
        yield year
        today = year.end


def _next_year(start: Standing, plan: Plan, growth: float | None) -> PlanYear:
    accounts = replace(start.underwriting, investment=start.position.investment_result).appropriated(
        plan.tax, plan.dividend_share
    )
    last_premium = sum(line.last_premium for line in start.position.lines)
    end = start.writing(grown(start.company, 1, growth)).changed(premium_year_before=last_premium)
    before, after = start.position, end.position
    provisions = after.claims_provision + after.premium_provision - before.claims_provision - before.premium_provision
    held = before.holdings.total()
    assets = held + float(accounts.change) + provisions
    # What a company without assets still loses, it owes.
    factor = max(assets, 0.0) / held if held > 0 else 0.0
    owed = after.other_liabilities + factor * held - assets
    end = end.changed(holdings=after.holdings.times(factor), other_liabilities=owed)
    return PlanYear(accounts, end)


def least_above(today: Standing, plan: Plan, ratio: float, growth: float | None = None) -> float:
    """The own funds beyond that ratio at the tightest of the plan's year ends. Below zero, the plan misses it."""
    return min(year.end.above(ratio) for year in years_ahead(today, plan, growth))


def fastest_growth(today: Standing, plan: Plan, ratio: float) -> float:
    """Of all lines alike, that keeps the ratio at each year's end. NaN if not even a shrinking book does."""
    return _largest(lambda growth: least_above(today, plan, ratio, growth), STEEPEST_DECLINE, 0.0, FASTEST_GROWTH)


def largest_dividend_share(today: Standing, plan: Plan, ratio: float) -> float:
    """That keeps the ratio at each year's end. NaN if keeping all the profit does not."""

    def above(share: float) -> float:
        return least_above(today, plan.model_copy(update={"dividend_share": share}), ratio)

    return _largest(above, 0.0, 1.0)


def capital_to_spare(today: Standing, plan: Plan, ratio: float) -> float:
    """The cash that can leave today with the ratio kept now and at each year's end. Below zero, it must be raised."""

    def above(paid: float) -> float:
        after = today.with_cash(-paid)
        return min(after.above(ratio), least_above(after, plan, ratio))

    return _spare(above, today.scr)


def _spare(above: Callable[[float], float], scale: float) -> float:
    first = above(0.0)
    reach = max(2 * abs(first), 1e-9 * scale)
    ends = [0.0, reach, 4 * reach] if first >= 0 else [-64 * reach, -4 * reach, -reach, 0.0]
    return found if math.isfinite(found := _largest(above, *ends)) else -math.inf


def _largest(above: Callable[[float], float], *points: float) -> float:
    """The largest value up to the last point at which `above` is not negative; NaN if it is at all the points."""
    from scipy.optimize import brentq

    failed = None
    for point in reversed(points):
        if above(point) >= 0:
            return point if failed is None else float(brentq(above, point, failed, xtol=1e-6 * (failed - point)))
        failed = point
    return math.nan


def advised_ratio(project: Project) -> float:
    """The ratio by which advice is judged: the lower of today's and next year's, so that the formula is not gamed.

    Cutting prices lifts today's ratio and costs next year's. A token layer gets no NP factor, and what a cover costs
    beyond the model's price does not shrink the premium volume.
    """
    return min(each.ratio for each in _for_advice(Standing.of(project)))


def payable_today(project: Project, ratio: float) -> float:
    """The cash that can leave with `advised_ratio` still at this ratio. Below zero, it must be raised."""
    today = Standing.of(project)
    return _spare(lambda paid: min(each.above(ratio) for each in _for_advice(today.with_cash(-paid))), today.scr)


def _for_advice(today: Standing) -> tuple[Standing, Standing]:
    (year,) = years_ahead(today, today.company.plan.model_copy(update={"years": 1}))
    return _on_its_merits(today), _on_its_merits(year.end)


def _on_its_merits(standing: Standing) -> Standing:
    def judged(line: Business, prices: LinePrices) -> Business:
        overpaid = sum(
            max(each.premium - each.model_premium, 0.0) for each in (*prices.covers, prices.stop_loss) if each
        )
        least = _MATERIAL * standing.position.factors["segments"][line.segment][0] * line.net_premium
        is_material = line.has_layer and sum(layer.recovery.deviation for layer in prices.layers) >= least
        return replace(line, net_premium=line.net_premium + overpaid, has_layer=is_material)

    lines = tuple(map(judged, standing.position.lines, standing.prices))
    return standing if lines == standing.position.lines or not standing.solvency else standing.changed(lines=lines)
