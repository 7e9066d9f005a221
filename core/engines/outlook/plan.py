"""The years ahead, each as expected, and what the target ratio then allows.

A year's expected result, if a profit, pays tax and then dividends. The rest goes to own funds, less the rise in the
risk margin. The lines grow, and the assets keep their mix and grow to balance the sheet.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from core.engines.outlook.standing import Standing
from core.engines.pricing.prices import LinePrices
from core.project.business import Line
from core.project.model import Project
from core.project.outlook import Plan
from core.project.treaties import Layer, Treaty

FASTEST_GROWTH, STEEPEST_DECLINE = 1.0, -0.5
"""The search for growth looks no further."""
_MATERIAL = 0.1
"""A line's layers earn the NP factor in advice if their recoveries vary by this share of its premium risk."""

AnyTreaty = TypeVar("AnyTreaty", bound=Treaty)


@dataclass(frozen=True)
class PlanYear:
    """One year's accounts, and the company at its end."""

    underwriting: float
    investment: float
    tax: float
    dividends: float
    end: Standing


def years_ahead(today: Standing, plan: Plan, growth: float | None = None) -> Iterator[PlanYear]:
    """`growth`, if given, stands in for each line's own."""
    for _year in range(plan.years):
        year = _next_year(today, plan, growth)
        yield year
        today = year.end


def _next_year(start: Standing, plan: Plan, growth: float | None) -> PlanYear:
    underwriting, investment = start.underwriting_result, start.position.investment_result
    profit = max(underwriting + investment, 0.0)
    tax, dividends = plan.tax * profit, (1 - plan.tax) * plan.dividend_share * profit
    last_premium = sum(line.last_premium for line in start.position.lines)
    end = start.writing(_grown(start.company, growth)).changed(premium_year_before=last_premium)
    before, after = start.position, end.position
    provisions = after.claims_provision + after.premium_provision - before.claims_provision - before.premium_provision
    held = before.holdings.total()
    assets = held + underwriting + investment - tax - dividends + provisions
    # What a company without assets still loses, it owes.
    factor = max(assets, 0.0) / held if held > 0 else 0.0
    owed = after.other_liabilities + factor * held - assets
    end = end.changed(holdings=after.holdings.times(factor), other_liabilities=owed)
    return PlanYear(underwriting, investment, tax, dividends, end)


def _grown(company: Project, growth: float | None) -> Project:
    factors = [1 + (line.growth if growth is None else growth) for line in company.lines]
    lines = {at: _grown_line(line, factors[at], company.periods_a_year) for at, line in enumerate(company.lines)}
    perils = tuple(
        peril.model_copy(update={"scale": peril.scale * factor, "layers": _requoted(peril.layers, factor)})
        for index, factor in enumerate(factors)
        for peril in company.perils_of(index)
    )
    return company.with_changed_lines(lines).model_copy(update={"perils": perils})


def _grown_line(line: Line, factor: float, periods: float) -> dict[str, object]:
    claims, premium, treaties = line.required_claims(), line.required_premium(), line.reinsurance
    amounts = {"rate": premium.rate and factor * premium.rate, "provision": factor * premium.provision}
    stop_loss = treaties.stop_loss and _times(treaties.stop_loss, factor, "premium", "attachment", "limit")
    return {
        "claims": claims.model_copy(update={"rate": factor * claims.rate}),
        "premium": premium.model_copy(update=amounts | {"last_year": line.premium_rate * periods}),
        "reserve": line.reserve_times(factor),
        "reinsurance": treaties.model_copy(
            update={"layers": _requoted(treaties.layers, factor), "stop_loss": stop_loss}
        ),
    }


def _requoted(layers: tuple[Layer, ...], factor: float) -> tuple[Layer, ...]:
    return tuple(_times(layer, factor, "premium") for layer in layers)


def _times(treaty: AnyTreaty, factor: float, *names: str) -> AnyTreaty:
    return treaty.model_copy(update={name: (value := getattr(treaty, name)) and factor * value for name in names})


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

    first = above(0.0)
    reach = max(2 * abs(first), 1e-9 * today.scr)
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
    """The ratio by which advice is judged: the lower of today's and next year's, as the formula cannot be gamed.

    Overpaying for a cover or cutting prices lifts today's ratio and costs next year's. A token layer gets no NP factor.
    """
    today = Standing.of(project)
    (year,) = years_ahead(today, project.plan.model_copy(update={"years": 1}))
    return min(_without_token_layers(each).ratio for each in (today, year.end))


def _without_token_layers(standing: Standing) -> Standing:
    position = standing.position

    def is_material(prices: LinePrices, premium_risk: float) -> bool:
        return sum(layer.recovery.deviation for layer in prices.layers) >= _MATERIAL * premium_risk

    lines = tuple(
        replace(line, has_layer=is_material(prices, position.factors["segments"][line.segment][0] * line.net_premium))
        if line.has_layer
        else line
        for line, prices in zip(position.lines, standing.prices, strict=True)
    )
    return standing if lines == position.lines else standing.changed(lines=lines)
