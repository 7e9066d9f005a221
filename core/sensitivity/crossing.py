"""Where the all-risky and all-riskless curves cross. It compares ψ, since they often cross where φ is all but 1."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np

from core.base.results import INTERNAL
from core.engines.solver import RiskProcess, solve
from core.project.company import Company
from core.sensitivity.modes import invested


@dataclass(frozen=True)
class Crossing:
    """The equilibrium capital: where survival is the same in the risky and in the riskless asset."""

    capital: float | None = None
    ruin: float | None = None
    safer_below: Literal["risky", "riskless"] | None = None
    """Without a crossing, the safer asset at every capital; None if the curves cannot be told apart."""
    capital_error: float = 0.0
    compared_up_to: float = math.inf
    """Beyond this capital ruin is too unlikely for the curves to be compared."""
    smallest_ruin: float = field(default=0.0, metadata=INTERNAL)


def crossing(company: Company) -> Crossing:
    """The company's equilibrium capital, if it has one."""
    return crossing_of(RiskProcess.of(invested(company, "risky")), RiskProcess.of(invested(company, "riskless")))


@lru_cache(maxsize=8)
def crossing_of(risky_process: RiskProcess, riskless_process: RiskProcess) -> Crossing:
    """As `crossing`, for a caller that has the company with all its capital in either asset."""
    from scipy.optimize import brentq

    risky, riskless = solve(risky_process), solve(riskless_process)

    def lead(capital: float) -> float:
        """Positive where the risky asset is safer."""
        return riskless.ruin_at(capital) - risky.ruin_at(capital)

    capitals = np.unique(np.concatenate([[0.0], risky.curve.probes, riskless.curve.probes]))
    ruins = risky.ruin(capitals), riskless.ruin(capitals)
    larger, leads = np.maximum(*ruins), ruins[1] - ruins[0]
    smallest = max(risky.tolerance.smallest_ruin, riskless.tolerance.smallest_ruin)
    comparable = larger >= smallest
    limit = math.inf if comparable.all() else float(capitals[np.argmin(comparable)])
    errors = 1e-11 * larger
    for solution, ruin in zip((risky, riskless), ruins, strict=True):
        errors[comparable] += np.abs(ruin[comparable] - solution.coarser.ruin(capitals[comparable]))
    clear = np.flatnonzero(comparable & (np.abs(leads) > errors))
    if len(clear) == 0:
        return Crossing(compared_up_to=limit)
    sign = np.sign(leads[clear[0]])
    safer: Literal["risky", "riskless"] = "risky" if sign > 0 else "riskless"
    reversed_at = np.flatnonzero(sign * leads[clear] < 0)
    if len(reversed_at) == 0:
        return Crossing(safer_below=safer, compared_up_to=limit, smallest_ruin=smallest)
    before, after = clear[reversed_at[0] - 1], clear[reversed_at[0]]
    low, high = capitals[before], capitals[after]
    error = (high - low) * (errors[before] + errors[after]) / abs(leads[before] - leads[after]) / 2
    capital = float(brentq(lead, low, high, xtol=1e-9 * (high - low), maxiter=500))
    return Crossing(capital, risky.ruin_at(capital), safer, float(error), limit)
