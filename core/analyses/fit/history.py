"""Claims and premiums period by period, and whether the counts are those of a steady Poisson process.

The count of a period with midpoint t and d observed days, or d of exposure, has mean d·exp(a + b·t). The trend b is
tested by its score, with the variance widened by any dispersion about the trend. Dispersion is Pearson's χ² over its
degrees of freedom: about the trend if there is one, and about a steady rate otherwise.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, special

from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.experience.observation import DAYS_IN, Observation, observe
from core.experience.periods import calendar_edges, months_in_row, sums_by_period
from core.experience.registers import Register
from core.experience.timeline import weights

SIGNIFICANCE = 0.01

_MOST_PERIODS = 200
_PERIODS = ["day", "week", "month", "quarter", "year"]


@dataclass(frozen=True)
class Counts:
    period: str
    dispersion: float | None
    """Variance over mean, 1 for a Poisson process. None where there is too little to test."""
    dispersion_p: float | None
    trend: float | None
    """The growth of the claim rate in a year, as a share."""
    trend_p: float | None
    edges: Floats = field(metadata=INTERNAL)
    """Days since 1970, cut to the observation period."""
    counts: Floats = field(metadata=INTERNAL)
    expected: Floats = field(metadata=INTERNAL)
    with_trend: Floats = field(metadata=INTERNAL)

    @property
    def overdispersed(self) -> bool:
        return self.dispersion_p is not None and self.dispersion_p < SIGNIFICANCE

    @property
    def trending(self) -> bool:
        return self.trend_p is not None and self.trend_p < SIGNIFICANCE

    def usual_range(self) -> tuple[Floats, Floats]:
        """Holds at least 95 % of a Poisson count."""
        means = np.where(self.expected > 0, self.expected, np.nan)
        low, high = (np.maximum(np.ceil(special.pdtrik(share, means)), 0) for share in (0.025, 0.975))
        return low, high


@dataclass(frozen=True)
class Amounts:
    period: str
    edges: Floats
    claims: Floats
    premiums: Floats | None
    """NaN in a period outside its file's own."""


def _bounds(observed: Observation) -> tuple[np.datetime64, np.datetime64]:
    return np.datetime64(observed.start, "D"), np.datetime64(observed.end, "D") + 1


def _period(start: np.datetime64, stop: np.datetime64, months: int, claims: float) -> str:
    """The shortest that the dates allow and that holds about five claims. Days would only show the weekends."""
    days = int((stop - start).astype(int))
    by_length = "month" if months or days > 300 else "week" if days > 45 else "day"
    allowed = _PERIODS[_PERIODS.index({12: "year", 3: "quarter"}.get(months, by_length)) :]
    sizes = {
        period: len(calendar_edges(start, stop, period)) - 1 for period in allowed if period == "year" or days < 20_000
    }
    enough = [period for period, size in sizes.items() if size >= 4] or list(sizes)[:1]
    return next((period for period in enough if sizes[period] <= min(_MOST_PERIODS, claims / 5)), enough[-1])


def counts_of(register: Register) -> Counts | None:
    observed = observe(register)
    if observed.positive_dates is None:
        return None
    period = _period(*_bounds(observed), months_in_row(register), observed.claims)
    edges = calendar_edges(*_bounds(observed), period)
    counts = sums_by_period(edges, observed.positive_dates, observed.counts)
    return tested(period, edges.astype(float), counts, weights(register, edges.astype(float)))


def tested(period: str, edges: Floats, counts: Floats, behind: Floats | None = None) -> Counts:
    """`behind` is the time or the exposure in each period. One that has none is not tested, and expects no claims."""
    behind = np.diff(edges) if behind is None else behind
    used = behind > 0

    def of_all(values: Floats) -> Floats:
        return np.bincount(np.flatnonzero(used), values, len(used)).astype(float)

    every, counts, days = counts, counts[used], behind[used]
    total, size = counts.sum(), len(counts)
    steady = total * days / days.sum()
    if size < 3 or total < 3 * size:
        return Counts(period, None, None, None, None, edges, every, of_all(steady), of_all(steady))
    span = edges[-1] - edges[0]
    times = ((edges[1:] + edges[:-1])[used] / 2 - edges[0]) / span - 0.5

    def means(slope: float) -> Floats:
        return total * special.softmax(np.log(days) + slope * times)

    def pearson(expected: Floats) -> float:
        # A sliver of a period at either end would make one claim look like a storm.
        return float(np.sum((counts - expected) ** 2 / np.maximum(expected, 1.0)))

    slope = optimize.minimize_scalar(
        lambda each: -np.sum(counts * np.log(means(each))), bounds=(-30, 30), options={"xatol": 1e-9}
    ).x
    variance = np.sum(steady * times**2) - np.sum(steady * times) ** 2 / total
    score = np.sum((counts - steady) * times) / math.sqrt(variance * max(pearson(means(slope)) / (size - 2), 1))
    trend_p = float(2 * special.stdtr(size - 2, -abs(score)))
    chi_square, freedom = (pearson(means(slope)), size - 2) if trend_p < SIGNIFICANCE else (pearson(steady), size - 1)
    trend = math.expm1(min(slope * DAYS_IN["year"] / span, 700))
    dispersion_p = float(special.chdtrc(freedom, chi_square))
    lines = every, of_all(steady), of_all(means(slope))
    return Counts(period, chi_square / freedom, dispersion_p, trend, trend_p, edges, *lines)


def amounts_of(claims: Register, premiums: Register | None) -> Amounts | None:
    if claims.dates is None:
        return None
    registers = [claims, premiums] if premiums and premiums.dates is not None else [claims]
    starts, stops = zip(*(_bounds(observe(each)) for each in registers), strict=True)
    period = _period(min(starts), max(stops), max(map(months_in_row, registers)), observe(claims).claims)
    edges, sums = calendar_edges(min(starts), max(stops), period), []
    for register, start, stop in zip(registers, starts, stops, strict=True):
        assert register.dates is not None
        values, dates = register.values.array, register.dates.array
        counted = (dates >= start) & (dates < stop) & ((values > 0) | (register is not claims))
        sums.append(
            np.where(
                (edges[1:] > start) & (edges[:-1] < stop),
                sums_by_period(edges, dates[counted], values[counted]),
                np.nan,
            )
        )
    return Amounts(period, edges.astype(float), sums[0], sums[1] if len(sums) > 1 else None)
