"""Turns a loaded series into one value for each month, in the model's units."""

from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.registers import Series
from core.project.economy import FEWEST_MONTHS, History, InflationHistory, RateHistory

_HIGHEST_RATE = 3.0


@dataclass(frozen=True)
class Monthly:
    months: Integers
    """Counted from January 1970; from 0 where the file has no dates."""
    values: Floats


def month_name(month: int) -> str:
    return formatting.date(np.datetime64(int(month), "M").astype("datetime64[D]").item(), "month")


def label_of(series: Series) -> str:
    return series.origin.value_column or series.origin.file


def by_month(series: Series, *, several: str) -> Monthly:
    """`several` says what to do with several rows in a month: take the "last", "sum" them or "refuse"."""
    values = series.values.array
    if series.dates is None:
        return Monthly(np.arange(len(values)), values)
    if series.precision == "year":
        raise UserError(_("“{name}” gives only years, and the plan needs months.").format(name=label_of(series)))
    order = np.argsort(series.dates.array, kind="stable")
    dates, values = series.dates.array[order], values[order]
    months, firsts, counts = np.unique(dates.astype("datetime64[M]").astype(int), return_index=True, return_counts=True)
    if several == "sum":
        return Monthly(months, np.add.reduceat(values, firsts))
    # Different values on one date are several series mixed together, and the last of them is nobody's.
    clashes = dates[1:][(dates[1:] == dates[:-1]) & (values[1:] != values[:-1])].astype("datetime64[M]").astype(int)
    crowded = months[counts > 1] if several == "refuse" else clashes
    if len(crowded):
        message = _("“{name}” has several values for {month}, where one is needed.")
        raise UserError(message.format(name=label_of(series), month=month_name(crowded[0])))
    return Monthly(months, values[firsts + counts - 1])


def _unbroken(history: History, *, several: str = "last") -> Monthly:
    whole, latest = by_month(history, several=several), slice(-(history.last_months or 0), None)
    months, values = whole.months[latest], whole.values[latest]
    gaps = months[:-1][np.diff(months) > 1]
    if len(gaps):
        message = _("“{name}” has no value for {month}. Fill the gap, or use only the months after it.")
        raise UserError(message.format(name=label_of(history), month=month_name(gaps[-1] + 1)))
    if len(values) < FEWEST_MONTHS:
        message = _("“{name}” is too short: {needed} months are needed, and it has {count}.")
        raise UserError(message.format(name=label_of(history), needed=FEWEST_MONTHS, count=len(values)))
    return Monthly(months, values)


def _require_positive(history: History, values: Floats) -> None:
    if values.min() <= 0:
        message = _("“{name}” has the value {value}, but the model needs every value to be above zero.")
        raise UserError(message.format(name=label_of(history), value=formatting.number(values.min())))


def _require_plausible(history: History, rates: Floats) -> None:
    typical = float(np.median(rates))
    if not -0.5 < typical < _HIGHEST_RATE / 2 or rates.min() <= -12:
        message = _("Read this way, “{name}” is typically {rate} a year. Check how its figures are written.")
        raise UserError(message.format(name=label_of(history), rate=formatting.percent(typical, 0)))


def short_rates(history: RateHistory) -> Floats:
    values = _unbroken(history).values
    _require_positive(history, values)
    rates = values / (100 if history.scale == "percent" else 1)
    _require_plausible(history, rates)
    return rates


def log_levels(history: History) -> Floats:
    values = _unbroken(history).values
    _require_positive(history, values)
    return np.log(values)


def inflation_rates(history: InflationHistory) -> Monthly:
    """Twelve times each month's rise in prices."""
    monthly = _unbroken(history, several="last" if history.basis == "level" else "refuse")
    months, values = monthly.months, monthly.values
    if history.basis == "level":
        _require_positive(history, values)
        months, rises = months[1:], values[1:] / values[:-1] - 1
    else:
        rises = values if history.scale == "fraction" else values / 100 - (history.scale == "hundred")
    if history.basis == "year":
        _require_plausible(history, rises)
        rises = np.maximum(1 + rises, 0.0) ** (1 / 12) - 1
    _require_plausible(history, 12 * rises)
    return Monthly(months, 12 * rises)


def without_season(values: Floats) -> Floats:
    """Classical additive adjustment: each calendar month's mean gap to a centred twelve-month average is removed."""
    trend = np.convolve(values, np.r_[0.5, np.ones(11), 0.5] / 12, "valid")
    places = np.arange(6, len(values) - 6) % 12
    season = np.bincount(places, values[6:-6] - trend, 12) / np.bincount(places, minlength=12)
    return values - (season - season.mean())[np.arange(len(values)) % 12]
