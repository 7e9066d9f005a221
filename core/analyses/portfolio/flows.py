"""A period's premium less the reinsurer's premium and the retained claims: where it comes from, and its draws.

The files give the shape of each distribution and the company its level, so that expected premiums and claims are
those of every other page. With hundreds of claims a period, the largest are drawn one by one and the sum of the rest,
each of which is bounded, from the gamma law with its mean and variance.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.analyses.portfolio.kernels import retained_sums
from core.analyses.portfolio.prices import CALENDAR_UNITS
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Days, Floats, Integers
from core.engines.solver.process import RiskProcess
from core.kernels.sampling import draw_many, sampler_for
from core.kernels.streams import Bits
from core.laws.law import Law
from core.project.model import Project
from core.project.observation import DAYS_IN, claim_sample, observe
from core.project.series import Register
from core.project.sizes import Empirical

FEWEST_PERIODS = 12

_MANY_CLAIMS = 200
_LARGE_CLAIMS = 50

Source = Literal["data", "model", "no_dates", "rate_changed"]
"""The last two also mean the model, and say why the file is not used."""


@dataclass(frozen=True)
class Sources:
    premiums: Source
    counts: Source
    sizes: Source
    premium_scale: float
    size_scale: float
    """The factors that bring the files' amounts to the company's level."""
    small_claims_summed: bool


@dataclass(frozen=True)
class _Largest(Law):
    """The top `share` of a law, as far as drawing needs it."""

    whole: Law
    share: float

    def exceeded_with(self, probability: Floats) -> Floats:
        return self.whole.exceeded_with(self.share * probability.ravel()).reshape(probability.shape)


def _totals(register: Register, dates: Days | None, amounts: Floats | None, period: str) -> Floats | None:
    """Sums, or counts, in each whole period observed, empty ones included. None if the dates do not allow it."""
    seen = observe(register)
    if dates is None or DAYS_IN[register.precision] > DAYS_IN[period]:
        return None
    unit = CALENDAR_UNITS[period]
    first = (np.datetime64(seen.start) - 1).astype(unit) + 1
    count = int(((np.datetime64(seen.end) + 1).astype(unit) - first).astype(int))
    if count < FEWEST_PERIODS or _only_totals(dates, period):
        return None
    places = (dates.astype(unit) - first).astype(int)
    inside = (places >= 0) & (places < count)
    totals = np.bincount(places[inside], None if amounts is None else amounts[inside], count).astype(float)
    return totals if totals.sum() > 0 else None


def _only_totals(dates: Days, period: str) -> bool:
    """Rows booked once a month or a year, which say nothing about shorter periods."""
    gaps = np.diff(np.unique(dates)).astype(int)
    return len(gaps) == 0 or gaps.min() > 6 * DAYS_IN[period]


class Flows:
    def __init__(self, project: Project) -> None:
        settings = project.settings(Settings)
        period = settings.period_unit(project.time_unit)
        length = DAYS_IN[period] / DAYS_IN[project.time_unit]
        process = RiskProcess.of(project)
        claims, premiums = (project.data.claims, project.data.premiums) if settings.use_data else (None, None)

        self._mean_count = process.claim_rate * length
        self._counts, count_source = _counts(claims, project, period)

        sample = claim_sample(claims) if claims else None
        self._law = process.law if sample is None else Empirical(values=sample).distribution
        size_scale = process.law.mean / self._law.mean
        self._kept, self._retention = process.kept * size_scale, process.retention

        gross = project.premium_rate * length
        totals = None
        if premiums and premiums.dates:
            totals = _totals(premiums, premiums.dates.array, premiums.values.array, period)
        premium_scale = 1.0 if totals is None else gross / float(totals.mean())
        ceded = self._law.mean * size_scale - self._retained_above(1.0)
        to_reinsurer = (1 + project.reinsurer_loading) * self._mean_count * ceded
        self._income = (np.array([gross]) if totals is None else premium_scale * totals) - to_reinsurer

        self._large_share = _LARGE_CLAIMS / self._mean_count if self._mean_count > _MANY_CLAIMS else 1.0
        summed = self._large_share < 1
        self._sampler = sampler_for(_Largest(self._law, self._large_share) if summed else self._law)
        self._small_moments = self._moments_of_small_claims() if summed else None
        premium_source: Source = "data" if totals is not None else "no_dates" if premiums else "model"
        size_source: Source = "data" if claims else "model"
        self.sources = Sources(premium_source, count_source, size_source, premium_scale, size_scale, summed)

    @property
    def draws_per_period(self) -> float:
        return self._mean_count * self._large_share

    def _retained_above(self, share: float) -> float:
        """E[retained claim; the claim is in the top `share`]."""
        if self._kept == 0:
            return 0.0
        cap = self._retention / self._kept
        start = min(float(self._law.exceeded_with(np.array([share]))[0]) if share < 1 else 0.0, cap)
        beyond_cap = self._law.excess(np.array([cap]))[0] if cap < math.inf else 0.0
        return self._kept * float(share * start + self._law.excess(np.array([start]))[0] - beyond_cap)

    def _moments_of_small_claims(self) -> tuple[float, float]:
        share = self._large_share
        mean = max(self._retained_above(1.0) - self._retained_above(share), 0.0) / (1 - share)
        edges = np.geomspace(share, 1, 4001)
        amounts = np.minimum(self._kept * self._law.exceeded_with((edges[1:] + edges[:-1]) / 2), self._retention)
        return mean, float(np.average((amounts - mean) ** 2, weights=np.diff(edges)))

    def draw(self, random: np.random.Generator, states: Bits, count: int) -> Floats:
        counts = random.poisson(self._mean_count, count) if self._counts is None else random.choice(self._counts, count)
        flows = random.choice(self._income, count) if len(self._income) > 1 else np.full(count, self._income[0])
        if self._small_moments:
            mean, variance = self._small_moments
            small = random.binomial(counts, 1 - self._large_share)
            spread = variance > 1e-12 * mean**2 > 0
            flows -= random.gamma(small * (mean**2 / variance), variance / mean) if spread else small * mean
            counts = counts - small
        sizes = draw_many(self._sampler, states, int(counts.sum()))
        return flows - retained_sums(counts, sizes, self._kept, self._retention)


def _counts(claims: Register | None, project: Project, period: str) -> tuple[Integers | None, Source]:
    if claims is None:
        return None, "model"
    seen = observe(claims)
    counts = _totals(claims, seen.positive_dates, None, period)
    if counts is None:
        return None, "no_dates"
    if not math.isclose(
        project.required_claims().rate, len(seen.positive) / seen.length(project.time_unit), rel_tol=1e-3
    ):
        return None, "rate_changed"
    return counts.astype(np.int64), "data"
