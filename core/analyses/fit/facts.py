"""The rates that the files give, with the errors that chance alone would cause."""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from core.analyses.fit.sample import positive_amounts
from core.experience import totals
from core.experience.from_register import claim_rate_of
from core.experience.observation import observe
from core.experience.on_level import on_level, rate_of
from core.project.business import Line
from core.project.following import planned_premium


@dataclass(frozen=True)
class Facts:
    """Rates are per the project's unit of time, and None without the file. Errors are standard errors."""

    claims: int
    mean: float
    mean_error: float
    start: datetime.date | None = None
    end: datetime.date | None = None
    claim_rate: float | None = None
    claim_rate_error: float | None = None
    premium_rate: float | None = None
    loading: float | None = None
    loading_error: float | None = None


def facts_of(line: Line, time_unit: str) -> Facts:
    """At next year's level. The loading is after the line's expenses."""
    size, mean, squared = _sizes(line)
    mean_error = mean * math.sqrt(squared / (size - 1)) if size > 1 else math.nan
    register = line.data.claims
    if register is None:
        return Facts(size, mean, mean_error)
    observed, rate, premium_rate = (
        observe(register),
        claim_rate_of(register, time_unit),
        planned_premium(line, time_unit),
    )
    leverage, loading, loading_error = rate_of(register).leverage, None, None
    if premium_rate is not None:
        loading = premium_rate * (1 - (line.premium.expenses if line.premium else 0.0)) / (rate * mean) - 1
        # The variance of a compound Poisson total is the sum of the squared claims.
        loading_error = abs(1 + loading) * math.sqrt((leverage**2 + squared) / size)
    rates = rate, rate * leverage / math.sqrt(size), premium_rate, loading, loading_error
    return Facts(size, mean, mean_error, observed.start, observed.end, *rates)


def _sizes(line: Line) -> tuple[int, float, float]:
    """The number of claims, their mean, and their variance over its square."""
    register = line.data.claims
    if register and on_level(register).counts is not None:
        law = next(iter(totals.laws_of(register).values())).size.distribution
        return max(round(observe(register).claims), 1), totals.mean_claim(register), min(law.variation, 20.0) ** 2
    amounts = positive_amounts(line).array
    mean = float(amounts.mean())
    return len(amounts), mean, float(np.var(amounts / mean))
