"""The company under other treaties, and what it then earns and needs."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

from core.analyses.reinsurance.places import Treaties, under
from core.base.errors import UserError
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.outlook import Standing, advised_ratio, with_own_funds
from core.engines.solver import RiskProcess, Solution, solve
from core.engines.year import Year, year_of
from core.project.model import Project
from core.project.treaties import Reinsurance


def ratio_floor(project: Project) -> float | None:
    """The target that advice must keep. While the capital is made up there is none."""
    return None if "capital" in project.placeholders else project.ratio_target


def worth_of(year: Year, cost_of_capital: float) -> float:
    """The profit that is left when the capital has been paid for."""
    return year.profit - (cost_of_capital * year.required_capital if cost_of_capital else 0.0)


@dataclass(frozen=True)
class ProgrammeResult:
    """The whole company under one programme."""

    expected_profit: float
    """A year's, without investment income."""
    required_capital: float
    """The One year page's."""
    required_capital_error: float
    insolvency: float
    survival: float
    survival_capital: float
    """The Survival page's. Both are NaN where its equation cannot be solved."""
    own_funds: float
    """The capital held. With a balance sheet it moves with the treaties, through the risk margin."""
    scr: float
    ratio: float
    advised_ratio: float
    """The one by which advice is judged. All three are NaN with neither a balance sheet nor a target."""
    default_charge: float
    """For the reinsurers alone. NaN without a balance sheet."""
    treaties: dict[int, Reinsurance]
    year: Year = field(metadata=INTERNAL)
    solution: Solution | None = field(metadata=INTERNAL)

    @classmethod
    def of(cls, project: Project, treaties: Treaties, task: Task) -> Self:
        company = with_own_funds(under(project, treaties))
        standing = None if project.ratio_target is None else Standing.of(company)
        solvency = standing.solvency if standing else None
        year = replace(year_of(project, company, task.silent()), whole=True)
        solution = _solved(company)
        return cls(
            expected_profit=year.profit,
            required_capital=year.required_capital,
            required_capital_error=year.capital_error,
            insolvency=year.insolvency(company.capital),
            survival=1 - solution.ruin_at(company.capital) if solution else math.nan,
            survival_capital=solution.capital_for(project.target) if solution else math.nan,
            own_funds=solvency.own_funds if solvency else company.capital,
            scr=standing.scr if standing else math.nan,
            ratio=standing.ratio if standing else math.nan,
            advised_ratio=advised_ratio(company) if standing else math.nan,
            default_charge=solvency.default.workings.of_reinsurers if solvency else math.nan,
            treaties=dict(treaties),
            year=year,
            solution=solution,
        )

    def worth(self, cost_of_capital: float) -> float:
        return worth_of(self.year, cost_of_capital)

    def capital_saved(self, gross: "ProgrammeResult") -> float:
        """0 where simulated years or the lattice cannot tell the two apart."""
        saved = gross.required_capital - self.required_capital
        return saved if abs(saved) > max(self.year.outcomes.error, 1e-4 * abs(self.year.unexpected_loss)) else 0.0

    def price_of_capital(self, gross: "ProgrammeResult") -> float:
        """The profit given up for each unit of capital saved; NaN where none is."""
        saved = self.capital_saved(gross)
        return (gross.expected_profit - self.expected_profit) / saved if saved > 0 else math.nan

    def is_safe(self, project: Project, floor: float | None) -> bool:
        """By One year, Survival and the ratio's floor. While the capital is made up, some capital must be enough."""
        if "capital" in project.placeholders:
            return math.isfinite(self.required_capital) and self.survival_capital != math.inf
        enough = self.required_capital <= self.own_funds and not self.survival_capital > self.own_funds
        return enough and (floor is None or self.advised_ratio >= floor)

    def doubt(self, cost_of_capital: float) -> float:
        """A gain over this programme that is too small to be measured."""
        return cost_of_capital * max(self.required_capital_error / 2, 0.01 * abs(self.year.unexpected_loss))


def _solved(company: Project) -> Solution | None:
    try:
        return solve(RiskProcess.of(company))
    except UserError:
        return None
