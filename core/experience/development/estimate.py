"""A triangle's reserve with its errors, and what the line takes from it."""

import math
from dataclasses import dataclass
from typing import Any

from core.experience.development.errors import Errors, errors_over
from core.experience.development.runoff import Projection, project
from core.experience.triangle import Triangle

MODEL_ERROR = 0.7
"""The usual addition to the one-year error, as a share of it. With it the 1-in-200 figure holds on real triangles."""
_LARGEST_VARIATION = 3.0


@dataclass(frozen=True)
class ReserveEstimate:
    """The errors are the chain ladder's, as the textbook has them, whichever method gives the reserve."""

    projection: Projection
    mack: Errors
    one_year: Errors

    @property
    def reserve(self) -> float:
        return float(self.projection.reserves.sum())

    @property
    def variation(self) -> float:
        """The one-year error as a share of the chain ladder's reserve; NaN where either is lacking."""
        found = self.projection
        by_ladder = self.reserve + float((found.by_chain_ladder - found.to_come).sum())
        return self.one_year.total / (by_ladder if by_ladder > 0 else self.reserve) if self.reserve > 0 else math.nan

    def ceded_share(self, quota_share: float) -> float:
        return quota_share if self.projection.triangle.share == "gross" else 0.0

    def for_line(self, quota_share: float, model_error: float = MODEL_ERROR) -> dict[str, Any]:
        """The line's keys: net, and for claims that have occurred. Empty where the triangle gives no reserve."""
        amount = (self.reserve - self.projection.yet_to_occur) * (1 - self.ceded_share(quota_share))
        if self.projection.case_reserves is None or not amount > 0:
            return {}
        variation = (1 + model_error) * self.variation
        known = {"reserve.variation": min(variation, _LARGEST_VARIATION)} if variation >= 0 else {}
        return {"reserve.amount": amount, **known}


def estimate(triangle: Triangle) -> ReserveEstimate:
    """Raises `UserError` where the triangle gives no factor for some step."""
    found = project(triangle)
    return ReserveEstimate(
        found, errors_over(found.ladder), errors_over(found.ladder, found.steps_a_year, triangle.diagonals)
    )
