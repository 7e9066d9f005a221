import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from core.analyses.survival.settings import Settings
from core.analyses.survival.walk import Step, walk
from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.estimation import data_range
from core.engines.outlook import pinned_companies
from core.engines.solver import Curve, RiskProcess, Solution, adjustment_coefficient, lundberg_bound, solve
from core.narrative.ruin_charts import capital_range
from core.presentation.axes import nice_ceiling
from core.project.company import Company
from core.project.model import Project
from core.sensitivity.crossing import Crossing, crossing_of
from core.sensitivity.modes import invested

_FARTHEST_CROSSING = 3
"""In usual widths of the chart. To reach one further off would squeeze the part that matters."""


@dataclass(frozen=True)
class Outlook:
    """One set of parameters, solved."""

    ruin: float
    """At its own capital."""
    required_capital: float
    """For its own target; infinite where none is enough, or the solver's mesh does not reach it."""
    required_capital_error: float
    company: Company = field(metadata=INTERNAL)
    process: RiskProcess = field(metadata=INTERNAL)
    solution: Solution = field(metadata=INTERNAL)

    @classmethod
    def of(cls, company: Company) -> Self:
        process = RiskProcess.of(company)
        solution = solve(process)
        needed, error = solution.curve.capital_for(1 - company.target), solution.capital_error(company.target)
        return cls(solution.ruin_at(company.capital), needed, error, company, process, solution)

    @property
    def capital_within_reach(self) -> float:
        return self.required_capital if self.required_capital <= self.solution.reach else math.inf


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
    walk: tuple[Step, ...]
    current: Outlook = field(metadata=INTERNAL)
    lundberg_bound: Curve | None = field(metadata=INTERNAL)
    largest_capital: float = field(metadata=INTERNAL)
    required_capital_range: tuple[float, float] | None = None
    survival_range: tuple[float, float] | None = None
    """Both hold nine in ten resamples of the claims files."""


def run(project: Project, task: Task) -> Survival:
    steps = walk(project, task)
    settings, current = project.settings(Settings), Outlook.of(project)
    modes = {mode: Outlook.of(invested(project, mode)) for mode in ("none", "riskless", "risky")}
    task.check()
    # Counted another way, a scenario with larger reserves could look the safer one.
    alike = {"ruin_counts_reserves": project.ruin_counts_reserves}
    scenarios = {name: Outlook.of(each.model_copy(update=alike)) for name, each in pinned_companies(project).items()}
    solution, reason = current.solution, current.process.certain_ruin
    drawn = [each.solution for each in (current, *modes.values(), *scenarios.values())]
    equilibrium = crossing_of(modes["risky"].process, modes["riskless"].process)
    largest = settings.largest_capital or capital_range(project, drawn)
    capitals = np.array(settings.capitals) if settings.capitals else _even_steps(largest, project.capital)
    # Only the chart widens to the crossing, as scripts read ruin at these capitals.
    if not settings.largest_capital and largest < (equilibrium.capital or 0.0) < _FARTHEST_CROSSING * largest:
        largest = nice_ceiling(1.15 * (equilibrium.capital or 0.0))
    return Survival(
        survival=1 - current.ruin,
        required_capital=current.required_capital,
        required_capital_error=current.required_capital_error,
        capitals=capitals,
        ruin=solution.ruin(capitals),
        error=solution.error_up_to(max(project.capital, capitals.max())),
        relative_error=solution.relative_error,
        converged=solution.converged,
        certain_ruin=reason.value if reason else None,
        adjustment_coefficient=adjustment_coefficient(current.process),
        equilibrium=equilibrium,
        modes=modes,
        scenarios=scenarios,
        walk=steps,
        current=current,
        lundberg_bound=lundberg_bound(current.process),
        largest_capital=largest,
    )


def refine(project: Project, result: Survival, task: Task) -> Survival:
    found = data_range(project, task)
    return (
        replace(result, required_capital_range=found.required_capital, survival_range=found.survival)
        if found
        else result
    )


def _even_steps(largest: float, own: float) -> Floats:
    step = nice_ceiling(largest / 16, (1, 2, 2.5, 5, 10))
    steps = step * np.arange(int(largest / step + 1e-9) + 1)
    return np.sort(np.append(steps[np.abs(steps - own) > 1e-9 * step], own))
