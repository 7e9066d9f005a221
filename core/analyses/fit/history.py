"""The claims through time: their number and amount by period, their trends, and periods that hold too few.

The trend in size is that of the mean logarithm by period. Its error comes from the scatter of those means, which a bad
year widens as it should.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.experience.development.runoff import developed_periods
from core.experience.history import Reported, Stretch
from core.experience.observation import DAYS_IN, Observation, observe
from core.experience.on_level import TREND_DAYS, on_level
from core.experience.periods import calendar_edges, growth, months_in_row, sums_by_period
from core.experience.registers import Register
from core.experience.timeline import date_of, span_days, weights
from core.project.business import Line

SIGNIFICANCE = 0.01

_MOST_PERIODS = 200
_PERIODS = ["day", "week", "month", "quarter", "year"]
_LEAST_TREND = 0.01
_THIN, _NEARLY_FULL = 0.7, 0.85
_STANDARD_ERRORS = 3.5
_PERIODS_A_YEAR = {"day": 7, "week": 52, "month": 12, "quarter": 4, "year": 1}
_COMPLETE = 0.99
_SAME_CLAIMS = 0.8
# A file that lacks less of the reserve than this differs from the projection by no more than the projection's error.
_MISSING = 1 / 3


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

    slope, trending = growth(times, days, counts)

    def pearson(expected: Floats) -> float:
        # A sliver of a period at either end would make one claim look like a storm.
        return float(np.sum((counts - expected) ** 2 / np.maximum(expected, 1.0)))

    variance = np.sum(steady * times**2) - np.sum(steady * times) ** 2 / total
    score = np.sum((counts - steady) * times) / math.sqrt(variance * max(pearson(trending) / (size - 2), 1))
    trend_p = float(2 * special.stdtr(size - 2, -abs(score)))
    chi_square, freedom = (pearson(trending), size - 2) if trend_p < SIGNIFICANCE else (pearson(steady), size - 1)
    trend = math.expm1(min(slope * DAYS_IN["year"] / span, 700))
    dispersion_p = float(special.chdtrc(freedom, chi_square))
    lines = every, of_all(steady), of_all(trending)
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


def incomplete_periods(line: Line) -> tuple[Reported, ...]:
    """Empty unless the file and the triangle hold the same claims.

    A file of incurred amounts is further along than a triangle of payments, so its own total sets its share.
    """
    register = line.data.claims
    if register is None or register.dates is None or not (periods := developed_periods(line.reserve.triangle)):
        return ()
    seen, found, held, latest, ultimate = observe(register), [], 0.0, 0.0, 0.0
    assert seen.start and seen.end
    dates, values = register.dates.array, register.values.array
    for period in periods:
        start, end = max(period.start, seen.start), min(period.end, seen.end)
        if start > end or period.ultimate <= 0:
            continue
        part = ((end - start).days + 1) / ((period.end - period.start).days + 1)
        total = float(values[(dates >= np.datetime64(start)) & (dates <= np.datetime64(end))].sum())
        held, latest, ultimate = held + total, latest + part * period.latest, ultimate + part * period.ultimate
        if (share := max(period.share, total / part / period.ultimate)) < _COMPLETE:
            found.append(Reported(start=start, end=end, share=max(round(share, 3), 0.001)))
    return tuple(found) if _SAME_CLAIMS * latest <= held < ultimate - _MISSING * (ultimate - latest) else ()
