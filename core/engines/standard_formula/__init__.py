"""The balance sheet and the Solvency II standard formula for a non-life insurer."""

from core.engines.standard_formula.aggregation import aggregated
from core.engines.standard_formula.assessment import Solvency, asset_result, solvency_of
from core.engines.standard_formula.position import ASSUMED_SEGMENT
from core.engines.standard_formula.solvency_one import FixedMargin, fixed_margin
from core.engines.standard_formula.underwriting import PremiumAndReserve, premium_and_reserve

__all__ = [
    "ASSUMED_SEGMENT",
    "FixedMargin",
    "PremiumAndReserve",
    "Solvency",
    "aggregated",
    "asset_result",
    "fixed_margin",
    "premium_and_reserve",
    "solvency_of",
]
