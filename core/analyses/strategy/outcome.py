"""A strategy, worked out with its error."""

from dataclasses import dataclass, field
from typing import Any

from core.base.results import INTERNAL
from core.engines.solver.process import RiskProcess
from core.narrative.ruin_wording import survival_value
from core.project.model import Project
from core.sensitivity.trials import Trials, Values
from core.sensitivity.variables import edits


@dataclass(frozen=True)
class StrategyResult:
    changes: dict[str, Any]
    """The project's keys that differ from the company as it is."""
    survival: float
    ruin: float
    error: float
    required_capital: float
    expected_profit: float
    """Underwriting profit and investment income, per unit of time."""
    cost_a_year: float
    """The expected profit that it gives up."""
    meets_target: bool
    exact: bool = field(metadata=INTERNAL)
    levers: Values = field(metadata=INTERNAL)
    """The variables that it moves."""


def expected_profit(company: Project) -> float:
    return RiskProcess.of(company).expected_profit(company.capital)


def outcome(trials: Trials, values: Values) -> StrategyResult:
    project, found, profit = trials.project, trials.assessed(values), expected_profit(trials.company(values))

    def changes(of: Values) -> dict[str, Any]:
        return {key: value for key, value in edits(project, of, trials.remainder).items() if value != project.get(key)}

    return StrategyResult(
        changes=changes(values),
        survival=survival_value(found.ruin, exact=found.exact),
        ruin=found.ruin,
        error=found.ruin_error,
        required_capital=found.required_capital,
        expected_profit=profit,
        cost_a_year=(expected_profit(project) - profit) * project.periods_a_year,
        meets_target=found.meets_target,
        exact=found.exact,
        levers={key: value for key, value in values.items() if changes({key: value})},
    )
