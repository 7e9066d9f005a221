"""The probability of ever being ruined, with investment and reinsurance. docs/analyses/survival.md gives the method."""

from core.engines.solver.curves import Curve, Step
from core.engines.solver.lundberg import adjustment_coefficient, lundberg_bound
from core.engines.solver.process import CertainRuin, RiskProcess
from core.engines.solver.solver import CLUSTERS, SMALLEST_RUIN, Solution, sketch, solve

__all__ = [
    "CLUSTERS",
    "SMALLEST_RUIN",
    "CertainRuin",
    "Curve",
    "RiskProcess",
    "Solution",
    "Step",
    "adjustment_coefficient",
    "lundberg_bound",
    "sketch",
    "solve",
]
