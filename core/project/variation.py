"""How much a line's claim rate varies from year to year, as its register shows it.

With D the variance of counts over their mean, after the trend, and λ the claims in a year, v² = (D − 1)/λ for periods
of any length. Bad spells last, so D grows with the period, and the longest that leaves enough of them is taken.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.project.observation import DAYS_IN, observe
from core.project.periods import growth, sums_by_period, whole_periods
from core.project.series import Register

COMMON_VARIATION = 0.08
"""An assumption, since a few years cannot show it: the smaller of the regulator's figures for motor and property."""

_FEWEST = {"year": 5, "half": 8, "quarter": 8, "month": 8, "week": 8}
_FINEST = {"year": 1, "month": 4, "day": 5}


@dataclass(frozen=True)
class Variation:
    period: str
    periods: int
    dispersion: float
    total: float
    """Of a year's claim rate: the common and the line's own together."""

    def own(self, common_variation: float) -> float:
        """To a tenth of a percent, which is more than the data can tell."""
        return min(round(math.sqrt(max(self.total**2 - common_variation**2, 0.0)), 3), 1.0)


def variation_of(register: Register) -> Variation | None:
    """None where the register has no dates, or too few whole periods."""
    seen = observe(register)
    if seen.positive_dates is None:
        return None
    start, stop = np.datetime64(seen.start, "D"), np.datetime64(seen.end, "D") + 1
    for period, fewest in list(_FEWEST.items())[: _FINEST[register.precision]]:
        edges = whole_periods(start, stop, period)
        if len(edges) > fewest and (counts := sums_by_period(edges, seen.positive_dates)).sum() > 0:
            years = np.diff(edges).astype(float) / DAYS_IN["year"]
            means = growth(np.cumsum(years) - years / 2, years, counts)[1]
            dispersion = float(np.sum((counts - means) ** 2 / np.maximum(means, 1e-9))) / (len(counts) - 2)
            total = math.sqrt(max(dispersion - 1, 0.0) * years.sum() / counts.sum())
            return Variation(period, len(counts), dispersion, total)
    return None


def own_variation(register: Register | None, common_variation: float) -> float:
    """Zero where the register cannot show any."""
    found = variation_of(register) if register else None
    return found.own(common_variation) if found else 0.0
