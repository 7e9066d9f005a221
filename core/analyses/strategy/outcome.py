"""A strategy, worked out with its error."""

import math
from dataclasses import dataclass, field
from typing import Any

from core.base.results import INTERNAL
from core.engines.outlook import for_a_button
from core.engines.solver import RiskProcess
from core.engines.standard_formula import asset_result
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
    ratio: float | None
    """The lower of today's and next year's, where there is a target ratio."""
    meets_target: bool
    """The goal, and the target ratio if there is one."""
    exact: bool = field(metadata=INTERNAL)
    levers: Values = field(metadata=INTERNAL)
    """The variables that it moves."""


def expected_profit(company: Project) -> float:
    """With a balance sheet all its assets earn, as on One year and Stress tests, and not the capital alone."""
    process, assets = RiskProcess.of(company), asset_result(company)
    return process.margin + assets.mean / company.periods_a_year if assets else process.expected_profit(company.capital)


def outcome(trials: Trials, values: Values) -> StrategyResult:
    project, found, profit = trials.project, trials.assessed(values), expected_profit(trials.company(values))
    now = expected_profit(project)

    def changes(of: Values) -> dict[str, Any]:
        return {key: value for key, value in edits(project, of, trials.remainder).items() if value != project.get(key)}

    return StrategyResult(
        changes=for_a_button(trials.given, changes(values)),
        survival=survival_value(found.ruin, exact=found.exact),
        ruin=found.ruin,
        error=found.ruin_error,
        required_capital=found.required_capital,
        expected_profit=profit,
        cost_a_year=0.0 if math.isclose(now, profit, rel_tol=1e-12) else (now - profit) * project.periods_a_year,
        ratio=trials.advised_ratio(values) if trials.least_ratio else None,
        meets_target=found.meets_target,
        exact=found.exact,
        levers={key: value for key, value in values.items() if changes({key: value})},
    )
