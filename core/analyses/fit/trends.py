"""Whether claims grow in size, and whether the last periods hold too few of them.

The trend in size is that of the mean logarithm by period. Its error comes from the scatter of those means, which a bad
year widens as it should.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from core.analyses.fit.history import SIGNIFICANCE, Counts
from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.experience.history import Stretch
from core.experience.observation import DAYS_IN, observe
from core.experience.on_level import TREND_DAYS, on_level
from core.experience.periods import calendar_edges, growth, months_in_row, sums_by_period
from core.experience.registers import Register
from core.experience.timeline import date_of, span_days

_LEAST_TREND = 0.01
_THIN, _NEARLY_FULL = 0.7, 0.85
_STANDARD_ERRORS = 3.5
_PERIODS_A_YEAR = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}


@dataclass(frozen=True)
class Sizes:
    """After any indexing."""

    period: str
    trend: float
    """The growth of a typical claim in a year, as a share."""
    trend_p: float
    days: Floats = field(metadata=INTERNAL)
    typical: Floats = field(metadata=INTERNAL)
    """The geometric mean of each period."""
    as_paid: Floats = field(metadata=INTERNAL)
    fitted: Floats = field(metadata=INTERNAL)

    @property
    def trending(self) -> bool:
        return self.trend_p < SIGNIFICANCE and abs(self.trend) >= _LEAST_TREND


def sizes_of(register: Register) -> Sizes | None:
    """None without two years of dated claims in four periods."""
    seen, rows = observe(register), on_level(register)
    if seen.positive_dates is None or seen.days < TREND_DAYS:
        return None
    period = "year" if months_in_row(register) == 12 or seen.days > 7.5 * DAYS_IN["year"] else "quarter"
    edges = calendar_edges(*span_days(register), period)
    each = np.ones(len(seen.positive)) if seen.counts is None else seen.counts
    counts = sums_by_period(edges, seen.positive_dates, each)
    used = counts > 0
    if used.sum() < 4:
        return None
    logs, as_paid = (
        sums_by_period(edges, seen.positive_dates, each * np.log(amounts.array / each))[used] / counts[used]
        for amounts in (rows.amounts, seen.positive)
    )
    days, shares = (edges[1:].astype(float) + edges[:-1].astype(float))[used] / 2, counts[used] / counts.sum()
    years, heights = (days - shares @ days) / DAYS_IN["year"], logs - shares @ logs
    slope = float(shares @ (years * heights) / (shares @ years**2))
    error = math.sqrt(shares @ (heights - slope * years) ** 2 / (len(days) - 2) / (shares @ years**2))
    chance = float(2 * special.stdtr(len(days) - 2, -abs(slope) / max(error, 1e-12)))
    fitted = np.exp(shares @ logs + slope * years)
    return Sizes(period, math.expm1(slope), chance, days, np.exp(logs), np.exp(as_paid), fitted)


@dataclass(frozen=True)
class ThinEnd:
    stretch: Stretch
    share: float
    """Of the claims that the periods before it lead one to expect."""


def thin_end(counts: Counts) -> ThinEnd | None:
    """The last periods, where they fall short of those before by more than chance, the seasons or a decline explain."""
    used = np.flatnonzero(counts.expected > 0)
    found, behind = counts.counts[used], counts.expected[used]
    times, size, year = (counts.edges[used] + counts.edges[used + 1]) / 2, len(used), _PERIODS_A_YEAR[counts.period]
    if size < 5:
        return None
    rates = found / behind

    def usual(first: int) -> Floats:
        """The rates from `first` on, if the level or the decline of the periods before it went on."""
        recent, long = slice(max(first - max(year, 3), 0), first), slice(max(first - max(4 * year, 8), 0), first)
        if not found[recent].any():
            return np.full(size - first, 1e-9)
        slope = min(growth(times[long], behind[long], found[long])[0], 0.0)
        level = found[recent].sum() / behind[recent].sum() * np.exp(slope * (times[first:] - times[recent].mean()))
        a_year_before = np.arange(first, size) % year + (first - year) // year * year
        a_year_before += year * (a_year_before < first - year)
        return np.minimum(level, 1.1 * rates[a_year_before]).clip(1e-9) if first >= year > 1 else level

    def shortfall(first: int) -> float:
        expected = usual(first) @ behind[first:]
        steps = np.diff(rates[:first]) ** 2 / (1 / behind[1:first] + 1 / behind[: first - 1])
        dispersion = max(steps.mean() / max(rates[:first].mean(), 1e-9), 1.0)
        error = math.sqrt(dispersion * expected * (1 + (size - first) / min(first, max(year, 3))))
        return (expected - found[first:].sum()) / error

    first = max(range(size - max(size // 3, 1), size), key=shortfall)
    if shortfall(first) < _STANDARD_ERRORS or rates[-1] > _THIN * usual(first)[-1]:
        return None
    while first > size // 2 and rates[first - 1] < _NEARLY_FULL * usual(first - 1)[0]:
        first -= 1
    stretch = Stretch(start=date_of(counts.edges[used[first]]), end=date_of(counts.edges[used[-1] + 1] - 1))
    return ThinEnd(stretch, float(found[first:].sum() / (usual(first) @ behind[first:])))
