"""A claims register at next year's level: its amounts at that year's prices, and the claim rate of that year's book."""

import datetime
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience import timeline
from core.experience.observation import DAYS_IN, observe
from core.experience.periods import calendar_edges, growth, sums_by_period, usual_period
from core.experience.registers import Register

_YEAR = DAYS_IN["year"]
_LARGEST_FACTOR = 1e12
TREND_DAYS = 700
"""In less than two years, a trend cannot be told from the seasons."""


@dataclass(frozen=True, eq=False)
class OnLevel:
    """Each array has an item for each of `Observation.positive`."""

    amounts: Numbers
    counts: Floats | None
    """The claims in each amount, where that is a total."""
    bands: tuple[Floats, Floats] | None
    at_limit: np.ndarray | None
    """True for a claim that is to be fitted as censored. None where there is no such claim."""
    highest_limit: float | None
    """None unless every claim has a limit that it keeps to."""
    prices: float
    """The claims' total over what the file gives."""


@dataclass(frozen=True)
class Rate:
    average: float
    """Claims a year over the observed time."""
    planned: float
    volume: float = 1.0
    """The planned book over the period's average one, as far as that is a matter of volume."""
    exposure: float | None = None
    """The planned year's."""
    trend: float | None = None
    leverage: float = 1.0
    """By how much carrying a trend on multiplies the relative error."""


def claim_sample(register: Register) -> Numbers:
    """The single claims at next year's level. A file of totals is refused."""
    found = on_level(register)
    if found.counts is not None:
        raise UserError(_("“{name}” holds totals, and this needs single claims.").format(name=register.origin.file))
    return found.amounts


@lru_cache(maxsize=16)
def on_level(register: Register) -> OnLevel:
    """The observed claims, brought to next year's level of prices and terms."""
    seen = observe(register)
    if len(seen.positive) == 0:
        message = _("“{name}” has no claim with a positive amount in the observation period.")
        raise UserError(message.format(name=register.origin.file))
    raw, factors = seen.positive.array, _price_factors(register)
    bands = at_limit = highest = None
    if register.lower is not None and register.upper is not None:
        upper = register.upper.array[seen.rows]
        bands = factors * register.lower.array[seen.rows], factors * np.where(upper > 0, upper, math.inf)
    if register.limits is not None and seen.counts is None:
        limits = np.where(register.limits.array > 0, register.limits.array, math.inf)[seen.rows]
        at_limit = raw >= limits if register.history.censored and (raw >= limits).any() else None
        highest = float((factors * limits).max()) if np.isfinite(limits).all() and (raw <= limits).all() else None
    amounts = seen.positive if np.all(factors == 1) else Numbers(raw * factors)
    return OnLevel(amounts, seen.counts, bands, at_limit, highest, float(amounts.array.sum() / raw.sum()))


def _planned_start(register: Register) -> float:
    if register.history.year:
        return timeline.day_number(datetime.date(register.history.year, 1, 1))
    return float(timeline.whole_span(register)[1])


def planned_day(register: Register) -> float:
    """The middle of the planned year, for a dated register."""
    return _planned_start(register) + _YEAR / 2


def _price_factors(register: Register) -> Floats:
    seen, history = observe(register), register.history
    if not (history.inflation or register.index):
        return np.ones(1)
    if seen.positive_dates is None:
        if register.index or history.year:
            raise _needs_dates()
        years = 1.0 if register.simulated else (register.years + 1) / 2
        logs = np.array([years * math.log1p(history.inflation)])
    else:
        days = np.append(np.mean(timeline.row_spans(register, seen.positive_dates), axis=0), planned_day(register))
        levels = _log_prices(register, days)
        logs = levels[-1] - levels[:-1]
    if np.abs(logs).max() > math.log(_LARGEST_FACTOR):
        raise UserError(_("The claims would change beyond all measure. Check the inflation and the planned year."))
    return np.exp(logs)


def _log_prices(register: Register, days: Floats) -> Floats:
    yearly = math.log1p(register.history.inflation) / _YEAR
    if register.index is None:
        return yearly * days
    starts, stops = timeline.row_spans(register.index)
    known, places = np.unique((starts + stops) / 2, return_inverse=True)
    levels = np.bincount(places, np.log(register.index.values.array)) / np.bincount(places)
    if not yearly and (days[:-1].min() < starts.min() - _YEAR or days[:-1].max() > stops.max() + _YEAR):
        message = _(
            "The index runs from {start} to {end}. Enter the claims inflation for the claims outside that time."
        )
        start, end = (formatting.date(timeline.date_of(day)) for day in (starts.min(), stops.max() - 1))
        raise UserError(message.format(start=start, end=end))
    return np.interp(days, known, levels) + yearly * (days - days.clip(known[0], known[-1]))


@lru_cache(maxsize=64)
def rate_of(register: Register) -> Rate:
    """The yearly claim rate as observed, and as projected on the chosen basis."""
    seen, history = observe(register), register.history
    average = seen.claims / seen.length("year")
    if history.basis == "exposure":
        return _per_exposure(register, average)
    if register.dates is None:
        if history.basis == "trend":
            raise _needs_dates()
        return Rate(average, average * history.book, history.book)
    span = timeline.whole_span(register)
    complete = timeline.observed_days(register, span)[0] / timeline.observed_days(register, span, reported=False)[0]
    if history.basis == "average":
        return Rate(average, average / float(complete) * history.book, history.book)
    if seen.days < TREND_DAYS:
        raise UserError(_("A trend needs two years of claims, or it cannot be told from the seasons."))
    assert seen.positive_dates is not None
    days = calendar_edges(*timeline.span_days(register), usual_period(register))
    counts, edges = sums_by_period(days, seen.positive_dates, seen.counts), days.astype(float)
    years, times = timeline.observed_days(register, edges) / _YEAR, (edges[1:] + edges[:-1]) / 2 / _YEAR
    slope, means = growth(times, years, counts)
    place = int(means.argmax())
    logarithm = math.log(means[place] / years[place] / average) + slope * (planned_day(register) / _YEAR - times[place])
    if abs(logarithm) > math.log(1000):
        raise UserError(_("The trend is too steep to be carried on. Shorten the period, or enter the claim rate."))
    middle = means @ times / means.sum()
    reach = (planned_day(register) / _YEAR - middle) ** 2 / (means @ (times - middle) ** 2 / means.sum())
    planned = average * math.exp(logarithm) * history.book
    return Rate(average, planned, history.book, trend=math.expm1(slope), leverage=math.sqrt(1 + reach))


def _per_exposure(register: Register, average: float) -> Rate:
    seen, planned = observe(register), register.history.planned_exposure
    if not timeline.has_exposure(register):
        raise UserError(_("The claims file has no exposure. Open an exposure file first."))
    if register.dates is None:
        if register.exposure is None or register.exposure_file:
            raise _needs_dates()
        behind = float(register.exposure.array.sum())
        usual = latest = behind / seen.length("year")
    else:
        span = timeline.whole_span(register)
        behind = float(timeline.observed_exposure(register, span)[0])
        whole = float(np.diff(np.interp(span, *timeline.exposure_curve(register)))[0])
        usual = whole / observe(register.as_read()).length("year")
        latest = timeline.yearly_exposure(register, timeline.years_later(_planned_start(register), 1))
    planned = planned or latest
    if min(behind, planned) <= 0:
        raise UserError(_("The exposure must be positive, both in the claims' period and in the planned year."))
    return Rate(average, seen.claims / behind * planned, planned / usual, planned)


def _needs_dates() -> UserError:
    return UserError(_("This needs claims with dates, and the file has none."))
