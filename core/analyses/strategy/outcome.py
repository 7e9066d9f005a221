"""A strategy, solved with its error."""

from dataclasses import dataclass, field
from typing import Any

from core.analyses.analysis import INTERNAL
from core.analyses.shared.trials import Trials, Values
from core.analyses.shared.variables import edits
from core.analyses.shared.wording import survival_value
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve


@dataclass(frozen=True)
class Outcome:
    changes: dict[str, Any]
    """The project's keys that differ from the company as it is."""
    survival: float
    ruin: float
    error: float
    expected_profit: float
    """Underwriting profit and investment income, per unit of time."""
    meets_target: bool
    exact: bool = field(metadata=INTERNAL)


def outcome(trials: Trials, values: Values) -> Outcome:
    project, company = trials.project, trials.company(values)
    process = RiskProcess.of(company)
    solution = solve(process)
    ruin = solution.ruin_at(company.capital)
    wanted = edits(project, values, trials.remainder)
    return Outcome(
        changes={key: value for key, value in wanted.items() if value != project.get(key)},
        survival=survival_value(ruin, exact=solution.exact),
        ruin=ruin,
        error=solution.ruin_error(ruin),
        expected_profit=process.expected_profit(company.capital),
        meets_target=ruin <= 1 - company.target,
        exact=solution.exact,
    )
