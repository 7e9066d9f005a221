from dataclasses import dataclass, field
from typing import Self

import numpy as np

from core.analyses.analysis import INTERNAL
from core.analyses.shared.crossing import Crossing, crossing
from core.analyses.shared.drawing import capital_range
from core.analyses.shared.modes import invested
from core.analyses.survival.settings import Settings
from core.base.arrays import Floats
from core.base.task import Task
from core.engines.solver.lundberg import adjustment_coefficient
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import Solution, solve
from core.presentation.axes import nice_ceiling
from core.project.company import Company
from core.project.model import Project


@dataclass(frozen=True)
class Outlook:
    """One set of parameters, solved."""

    ruin: float
    """At its own capital."""
    required_capital: float
    """For its own target; infinite where none is enough."""
    required_capital_error: float
    company: Company = field(metadata=INTERNAL)
    process: RiskProcess = field(metadata=INTERNAL)
    solution: Solution = field(metadata=INTERNAL)

    @classmethod
    def of(cls, company: Company) -> Self:
        process = RiskProcess.of(company)
        solution = solve(process)
        needed, error = solution.capital_for(company.target), solution.capital_error(company.target)
        return cls(solution.ruin_at(company.capital), needed, error, company, process, solution)


@dataclass(frozen=True)
class Survival:
    survival: float
    """At the project's capital."""
    required_capital: float
    required_capital_error: float
    capitals: Floats
    ruin: Floats
    error: float
    relative_error: float
    converged: bool
    certain_ruin: str | None
    adjustment_coefficient: float | None
    equilibrium: Crossing
    modes: dict[str, Outlook]
    scenarios: dict[str, Outlook]
    current: Outlook = field(metadata=INTERNAL)
    largest_capital: float = field(metadata=INTERNAL)


def run(project: Project, task: Task) -> Survival:
    settings, current = project.settings(Settings), Outlook.of(project)
    modes = {mode: Outlook.of(invested(project, mode)) for mode in ("none", "riskless", "risky")}
    task.check()
    scenarios = {each.name: Outlook.of(each) for each in project.scenarios if each.is_complete}
    solution, reason = current.solution, current.process.certain_ruin
    drawn = [each.solution for each in (current, *modes.values(), *scenarios.values())]
    largest = settings.largest_capital or capital_range(project, drawn)
    capitals = np.array(settings.capitals) if settings.capitals else _even_steps(largest, project.capital)
    return Survival(
        survival=1 - current.ruin,
        required_capital=current.required_capital,
        required_capital_error=current.required_capital_error,
        capitals=capitals,
        ruin=solution.ruin(capitals),
        error=solution.error,
        relative_error=solution.relative_error,
        converged=solution.converged,
        certain_ruin=reason.value if reason else None,
        adjustment_coefficient=adjustment_coefficient(current.process),
        equilibrium=crossing(project),
        modes=modes,
        scenarios=scenarios,
        current=current,
        largest_capital=largest,
    )


def _even_steps(largest: float, own: float) -> Floats:
    step = nice_ceiling(largest / 16, (1, 2, 2.5, 5, 10))
    steps = step * np.arange(int(largest / step + 1e-9) + 1)
    return np.sort(np.append(steps[np.abs(steps - own) > 1e-9 * step], own))
