"""The required capital with each assumption moved down and up, the others held.

Premium income stays as it is when the claims move: the question is what a wrong estimate of them would cost.
"""

import math
from dataclasses import dataclass

from core.analyses.shared.variables import RETAINED, RETENTION, Variable, edits, variables
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.project.model import Project
from core.project.parameters import Unit

CLAIM_SIZE = "claim_size"
"""Every claim in proportion, under any law. It stands for the law's own parameters of scale."""

_LEFT_OUT = ("capital", "target", "premium.rate", "claims.size.mu", RETAINED)


@dataclass(frozen=True)
class Swing:
    key: str
    lowered: float
    raised: float
    capital_lowered: float
    capital_raised: float
    """Infinite where no capital is enough."""


@dataclass(frozen=True)
class Tornado:
    capital: float
    swings: tuple[Swing, ...]
    """The widest first. Assumptions that change nothing are left out."""


def tornado(project: Project, step: float, task: Task) -> Tornado:
    capital = _required(project)
    priced = project.edited({"premium.rate": project.premium_rate, "reinsurance.loading": project.reinsurer_loading})
    mean, factors = project.required_claims().size.distribution.mean, (1 - step, 1 + step)
    lowered, raised = (_with_claims_scaled(priced, factor) for factor in factors)
    swings = [Swing(CLAIM_SIZE, mean * factors[0], mean * factors[1], lowered, raised)]
    for each in filter(_is_assumption, variables(project).values()):
        task.check()
        company = priced if each.key.startswith("claims.") else project
        low, high = (min(max((each.value or 0.0) * factor, each.bounds[0]), each.bounds[1]) for factor in factors)
        lowered, raised = (_required(company.edited(edits(company, {each.key: value}))) for value in (low, high))
        swings.append(Swing(each.key, low, high, lowered, raised))

    def reach(swing: Swing) -> tuple[int, float]:
        ends = (swing.capital_lowered, swing.capital_raised, capital)
        finite = [end for end in ends if math.isfinite(end)] or [0.0]
        return int(math.inf in ends and min(ends) < math.inf), max(finite) - min(finite)

    noise = (0, 1e-9 * capital if math.isfinite(capital) else 0.0)
    return Tornado(capital, tuple(sorted((each for each in swings if reach(each) > noise), key=reach, reverse=True)))


def _is_assumption(variable: Variable) -> bool:
    of_scale = variable.key.startswith("claims.size.") and variable.parameter.unit is Unit.MONEY
    return bool(variable.value) and variable.key not in _LEFT_OUT and not of_scale


def _required(company: Project) -> float:
    return solve(RiskProcess.of(company)).capital_for(company.target)


def _with_claims_scaled(priced: Project, factor: float) -> float:
    """Larger claims are the same claims in a larger currency unit, in which all other amounts are smaller."""
    retention = priced.reinsurance.retention
    smaller = {"premium.rate": priced.premium_rate / factor, RETENTION: retention and retention / factor}
    return factor * _required(priced.edited(smaller))
