"""How much a line's claim rate varies from year to year, as its register shows it.

With D the variance of counts over their mean, after the trend, and λ the claims in a year, v² = (D − 1)/λ for periods
of any length. Bad spells last, so D grows with the period, and the longest that leaves enough of them is taken.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.experience.observation import DAYS_IN, observe
from core.experience.periods import CALENDAR, growth, months_in_row, sums_by_period, whole_periods
from core.experience.registers import Register
from core.experience.timeline import observed_days, span_days, weights

COMMON_VARIATION = 0.08
"""An assumption, since a few years cannot show it: the smaller of the regulator's figures for motor and property."""

_FEWEST = {"year": 5, "half": 8, "quarter": 8, "month": 8, "week": 8}


@dataclass(frozen=True)
class Variation:
    """How much a file's claim counts vary between periods, beyond Poisson chance."""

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
    if register.year_numbers is not None and register.years >= _FEWEST["year"] and seen.claims:
        numbers = register.year_numbers.array[seen.rows]
        counts, years = np.bincount(np.unique(numbers, return_inverse=True)[1], seen.counts), round(register.years)
        rate = seen.claims / years
        dispersion = float(counts @ counts - years * rate**2) / (years - 1) / rate
        return Variation("year", years, dispersion, math.sqrt(max(dispersion - 1, 0.0) / rate))
    if seen.positive_dates is None:
        return None
    for period, fewest in _FEWEST.items():
        unit, step = CALENDAR[period]
        days = whole_periods(*span_days(register), period)
        if len(days) <= fewest or (step if unit == "M" else 0) < months_in_row(register):
            continue
        edges = days.astype(float)
        behind, lengths = weights(register, edges), np.diff(edges)
        whole = (observed_days(register, edges, reported=False) == lengths) & (behind > 0)
        counts = sums_by_period(days, seen.positive_dates, seen.counts)[whole]
        if len(counts) >= fewest and counts.sum() > 0:
            means = growth((edges[:-1] + lengths / 2)[whole], behind[whole], counts)[1]
            dispersion = float(np.sum((counts - means) ** 2 / np.maximum(means, 1e-9))) / (len(counts) - 2)
            rate = counts.sum() / lengths[whole].sum() * DAYS_IN["year"]
            return Variation(period, len(counts), dispersion, math.sqrt(max(dispersion - 1, 0.0) / rate))
    return None


def own_variation(register: Register | None, common_variation: float) -> float:
    """Zero where the register cannot show any."""
    found = variation_of(register) if register else None
    return found.own(common_variation) if found else 0.0
