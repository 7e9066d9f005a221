"""The rates that the files give, with the errors that chance alone would cause."""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from core.analyses.fit.sample import Sample
from core.project.model import Project
from core.project.observation import observe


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


def facts_of(project: Project, sample: Sample) -> Facts:
    amounts = sample.positive.array
    size, mean = len(amounts), float(amounts.mean())
    mean_error = float(amounts.std(ddof=1)) / math.sqrt(size) if size > 1 else math.nan
    if project.data.claims is None:
        return Facts(size, mean, mean_error)
    observed = observe(project.data.claims)
    rate = size / observed.length(project.time_unit)
    premium_rate = loading = loading_error = None
    if project.data.premiums:
        premiums = observe(project.data.premiums)
        premium_rate = premiums.total / premiums.length(project.time_unit)
        loading = premium_rate / (rate * mean) - 1
        # The variance of a compound Poisson total is the sum of the squared claims.
        loading_error = abs(1 + loading) * math.sqrt(np.sum((amounts / mean) ** 2)) / size
    return Facts(
        size,
        mean,
        mean_error,
        observed.start,
        observed.end,
        rate,
        rate / math.sqrt(size),
        premium_rate,
        loading,
        loading_error,
    )
