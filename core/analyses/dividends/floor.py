"""The capital that a dividend must leave, so that no other page finds the company short after it."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from core.analyses.dividends.settings import Settings
from core.base.task import Task
from core.engines.period.capital import year_of
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.project.model import Project


@dataclass(frozen=True)
class Floor:
    capital: float
    """The larger of the two below; infinite if it is out of reach."""
    error: float
    for_target: float
    for_one_year: float | None

    @property
    def set_by_target(self) -> bool:
        return self.capital == self.for_target


def floor_of(project: Project, task: Task) -> Floor:
    solution = solve(RiskProcess.of(project))
    for_target = solution.capital_for(project.target)
    year = year_of(project, task=task) if project.settings(Settings).keep_one_year else None
    if year and year.required_capital > for_target:
        return Floor(year.required_capital, year.capital_error, for_target, year.required_capital)
    return Floor(
        for_target, solution.capital_error(project.target), for_target, year.required_capital if year else None
    )


def survival_at(project: Project, capital: float) -> float:
    return 1 - solve(RiskProcess.of(project)).ruin_at(max(capital, 0.0))


def three_digits(amount: float, *, up: bool = False) -> float:
    """Advice stays safe as it is written: a payment is rounded down, and a capital to hold up."""
    return float(Context(prec=3, rounding=ROUND_CEILING if up else ROUND_FLOOR).create_decimal(repr(float(amount))))
