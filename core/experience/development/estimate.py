"""A triangle's reserve with its errors, and what the line takes from it."""

import math
from dataclasses import dataclass
from typing import Any

from core.experience.development.errors import Errors, errors_over
from core.experience.development.runoff import Projection, project
from core.experience.triangle import Triangle

_LARGEST_VARIATION = 3.0


@dataclass(frozen=True)
class ReserveEstimate:
    projection: Projection
    mack: Errors
    one_year: Errors

    @property
    def reserve(self) -> float:
        return float(self.projection.reserves.sum())

    @property
    def variation(self) -> float:
        return self.one_year.total / self.reserve if self.reserve > 0 else math.nan

    def ceded_share(self, quota_share: float) -> float:
        return quota_share if self.projection.triangle.share == "gross" else 0.0

    def for_line(self, quota_share: float) -> dict[str, Any]:
        """The line's keys: net, and for claims that have occurred. Empty where the triangle gives no reserve."""
        amount = (self.reserve - self.projection.yet_to_occur) * (1 - self.ceded_share(quota_share))
        if self.projection.case_reserves is None or not amount > 0:
            return {}
        known = {"reserve.variation": min(self.variation, _LARGEST_VARIATION)} if self.variation >= 0 else {}
        return {"reserve.amount": amount, **known}


def estimate(triangle: Triangle) -> ReserveEstimate:
    found = project(triangle)
    return ReserveEstimate(
        found, errors_over(found.ladder), errors_over(found.ladder, found.steps_a_year, triangle.diagonals)
    )
