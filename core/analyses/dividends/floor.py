"""The capital that a dividend must leave, so that no other page finds the company short after it."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from core.analyses.dividends.settings import Settings
from core.base.task import Task
from core.engines.outlook import Standing, after_edit, capital_to_spare, largest_dividend_share, payable, payable_today
from core.engines.solver import RiskProcess, solve
from core.engines.standard_formula import fixed_margin, premium_and_reserve
from core.engines.year import year_of
from core.project.model import Project


@dataclass(frozen=True)
class Floor:
    capital: float
    """The largest of the measures; infinite if it is out of reach."""
    error: float
    measure: str
    """The key of that one."""
    measures: dict[str, float]
    """Those that are kept, of `unlimited`, `ratio`, `one_year`, `standard_formula` and `fixed_margin`."""
    plan_spare: float | None = None
    plan_share: float | None = None
    """With a target ratio: the cash today, or the share of each year's profit, that Stress tests allows."""


def floor_of(project: Project, task: Task) -> Floor:
    settings, solution = project.settings(Settings), solve(RiskProcess.of(project))
    found = {"unlimited": (solution.capital_for(project.target), solution.capital_error(project.target))}
    if settings.keep_one_year:
        year = year_of(project, task=task)
        found["one_year"] = year.required_capital, year.capital_error
    if settings.keep_regulator:
        if project.balance_sheet:
            found["standard_formula"] = project.capital - payable_today(project, 1.0), 0.0
        elif (charge := premium_and_reserve(project).premium_and_reserve) is not None:
            found["standard_formula"] = charge, 0.0
        found["fixed_margin"] = fixed_margin(project).required, 0.0
    limits: tuple[float, ...] = ()
    if target := project.ratio_target:
        today, plan = Standing.of(project), project.plan
        found = {"ratio": (today.own_funds - payable(project, target), 0.0), **found}
        limits = capital_to_spare(today, plan, target), largest_dividend_share(today, plan, target)
    highest = max(found, key=lambda key: found[key][0])
    return Floor(*found[highest], highest, {key: capital for key, (capital, _error) in found.items()}, *limits)


def survival_at(project: Project, capital: float) -> float:
    """With a balance sheet the cash that leaves also changes the mix of the assets."""
    company = after_edit(project, {"capital": max(capital, 0.0)}) if capital != project.capital else project
    return 1 - solve(RiskProcess.of(company)).ruin_at(company.capital)


def three_digits(amount: float, *, up: bool = False) -> float:
    """Advice stays safe as it is written: a payment is rounded down, and a capital to hold up."""
    return float(Context(prec=3, rounding=ROUND_CEILING if up else ROUND_FLOOR).create_decimal(repr(float(amount))))


def payable_of(capital: float, dividend: float) -> float:
    """It leaves at least the rounded capital that the page names."""
    left = three_digits(float(f"{capital - dividend:.12g}"), up=True)
    return three_digits(float(f"{capital - left:.12g}")) if dividend and left < capital else 0.0
