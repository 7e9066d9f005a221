"""A mix as the company's own investment, and what the Survival page makes of it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.analyses.portfolio.market import Returns
from core.base.arrays import Floats
from core.base.errors import UserError
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.experience.observation import DAYS_IN
from core.project.model import Project


@dataclass(frozen=True)
class ForEver:
    edits: dict[str, Any]
    """They make the mix the company's investment, with its risky assets as one."""
    ruin: float
    riskless_ruin: float


def for_ever(project: Project, returns: Returns, weights: Floats) -> ForEver | None:
    """None where the returns or the company allow no such figure."""
    risky = min(float(weights[1:].sum()), 1.0)
    edits: dict[str, Any] = {"investment": {"riskless_share": 1 - risky, "risky_share": risky}}
    if risky and returns.source != "company":
        shares, years = weights[1:] / risky, DAYS_IN[project.market.per] / DAYS_IN["year"]
        means, spreads = np.where(shares, np.array([(a.expected_return, a.volatility) for a in returns.assets]).T, 0)
        variance = (shares * spreads) @ np.nan_to_num(returns.correlations) @ (shares * spreads)
        if not math.isfinite(variance + means.sum()):
            return None
        edits["market.risky_return"] = float(shares @ means) * years
        edits["market.risky_volatility"] = math.sqrt(max(variance, 0.0) * years)
    try:
        companies = project.edited(edits), project.edited({"investment": {"riskless_share": 1.0}})
        return ForEver(edits, *(solve(RiskProcess.of(each)).ruin_at(project.capital) for each in companies))
    except UserError:
        return None
