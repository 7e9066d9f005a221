"""The company under other treaties, and what it then earns and needs."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from core.analyses.reinsurance.settings import Treaties, ceded_reserves, under
from core.base.errors import UserError
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import Solution, solve
from core.engines.year.capital import Year, year_of
from core.project.model import Project
from core.project.treaties import Reinsurance


def stripped(treaties: Reinsurance) -> Reinsurance:
    """No cover, and the same terms of pricing."""
    return Reinsurance(loading=treaties.loading, deviation_loading=treaties.deviation_loading)


def edits_for(project: Project, treaties: Treaties) -> dict[str, Any]:
    """Only what differs, so that a loading that was assumed stays marked as such."""
    ceded = ceded_reserves(project, treaties)
    return {project.line_key(index, "reserve.ceded"): ceded[index] for index in ceded} | {
        project.line_key(index, f"reinsurance.{key}"): value
        for index, own in treaties.items()
        for key, value in own
        if value != getattr(project.lines[index].reinsurance, key)
    }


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
    treaties: dict[int, Reinsurance]
    year: Year = field(metadata=INTERNAL)
    solution: Solution | None = field(metadata=INTERNAL)

    @classmethod
    def of(cls, project: Project, treaties: Treaties, task: Task) -> Self:
        company = under(project, treaties)
        year = replace(year_of(project, company, task.silent()), whole=True)
        solution = _solved(company)
        return cls(
            expected_profit=year.profit,
            required_capital=year.required_capital,
            required_capital_error=year.capital_error,
            insolvency=year.insolvency(project.capital),
            survival=1 - solution.ruin_at(project.capital) if solution else math.nan,
            survival_capital=solution.capital_for(project.target) if solution else math.nan,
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

    def is_safe(self, project: Project) -> bool:
        """By One year and by Survival. While the capital is made up, some capital must be enough."""
        if "capital" in project.placeholders:
            return math.isfinite(self.required_capital) and self.survival_capital != math.inf
        return self.required_capital <= project.capital and not self.survival_capital > project.capital


def _solved(company: Project) -> Solution | None:
    try:
        return solve(RiskProcess.of(company))
    except UserError:
        return None
