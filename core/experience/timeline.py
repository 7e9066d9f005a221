"""How much time, and how much exposure, stands behind a register's claims in each period. Edges are days since 1970."""

import datetime
from collections.abc import Iterable

import numpy as np

from core.base import formatting
from core.base.arrays import Days, Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.history import Stretch
from core.experience.observation import DAYS_IN, observe
from core.experience.periods import months_in_row
from core.experience.registers import Register, Series

_LEEWAY_DAYS = 31


def day_number(day: datetime.date | None) -> float:
    """Days since 1 January 1970."""
    return float(np.datetime64(day, "D").astype(int))


def date_of(number: float) -> datetime.date:
    """The reverse of `day_number`."""
    return datetime.date(1970, 1, 1) + datetime.timedelta(int(number))


def years_later(number: float, years: int) -> float:
    """The day number so many calendar years on."""
    day = np.datetime64(int(number), "D")
    month = day.astype("datetime64[M]")
    return float(((month + 12 * years).astype("datetime64[D]") + (day - month)).astype(int))


def bounds(stretch: Stretch) -> tuple[float, float]:
    return day_number(stretch.start), day_number(stretch.end) + 1


def whole_span(register: Register) -> Floats:
    """The two edges of a dated register's period."""
    seen = observe(register)
    return np.array([day_number(seen.start), day_number(seen.end) + 1])


def span_days(register: Register) -> tuple[np.datetime64, np.datetime64]:
    """The two ends of the register's whole span, as days."""
    start, stop = whole_span(register).astype("datetime64[D]")
    return start, stop


def row_spans(series: Series, dates: Days | None = None) -> tuple[Floats, Floats]:
    """The first day of the day, month, quarter or year that each date stands for, and the day after it."""
    assert series.dates is not None
    dates, months = series.dates.array if dates is None else dates, months_in_row(series)
    if not months:
        return dates.astype(float), dates.astype(float) + 1
    first = dates.astype("datetime64[M]").astype(int) // months * months
    starts, stops = (each.astype("datetime64[M]").astype("datetime64[D]") for each in (first, first + months))
    return starts.astype(float), stops.astype(float)


def _pieces(register: Register, reported: bool) -> Iterable[tuple[float, float, float]]:
    """Stretches, each with the share at which it counts; a negative share corrects an earlier piece."""
    for kept in observe(register).kept:
        start, stop = bounds(kept)
        yield start, stop, 1.0
        for each in register.history.reported if reported else ():
            low, high = np.clip(bounds(each), start, stop)
            yield low, high, each.share - 1


def observed_days(register: Register, edges: Floats, *, reported: bool = True) -> Floats:
    """Without the stretches that are left out, and with incomplete ones at their share."""
    return np.sum([share * np.diff(edges.clip(low, high)) for low, high, share in _pieces(register, reported)], axis=0)


def has_exposure(register: Register) -> bool:
    """Is the exposure known, from a column or from a file of its own?"""
    return register.exposure_file is not None or (register.exposure is not None and bool(register.exposure.array.any()))


def exposure_curve(register: Register) -> tuple[Floats, Floats]:
    """Days, and the exposure that has built up by each. A file takes the place of a column."""
    series = register.exposure_file or register.model_copy(update={"values": register.exposure})
    assert series.dates is not None
    starts, stops = row_spans(series)
    starts, first, places = np.unique(starts, return_index=True, return_inverse=True)
    stops, amounts = stops[first], np.bincount(places, series.values.array)
    if register.exposure_file and series.precision == "day" and len(starts) > 1:
        stops = np.append(starts[1:], starts[-1] + np.median(np.diff(starts)))
    reached = np.cumsum(amounts)
    days, curve = np.column_stack([starts, stops]).ravel(), np.column_stack([reached - amounts, reached]).ravel()
    kept = observe(register).kept
    lacking = days[0] - bounds(kept[0])[0], bounds(kept[-1])[1] - days[-1]
    if register.exposure_file and max(lacking) > _LEEWAY_DAYS:
        message = _("The exposure runs from {start} to {end}, which does not cover the claims. Shorten their period.")
        start, end = (formatting.date(date_of(day)) for day in (days[0], days[-1] - 1))
        raise UserError(message.format(start=start, end=end))
    return days, curve


def observed_exposure(register: Register, edges: Floats) -> Floats:
    curve = exposure_curve(register)
    parts = [share * np.diff(np.interp(edges.clip(low, high), *curve)) for low, high, share in _pieces(register, True)]
    return np.sum(parts, axis=0)


def yearly_exposure(register: Register, until: float) -> float:
    """Of the year up to that day, or else of the last that is known."""
    days, curve = exposure_curve(register)
    stop = min(max(until, days[0] + 1), days[-1])
    start = max(years_later(stop, -1), days[0])
    amount = float(np.diff(np.interp([start, stop], days, curve))[0])
    return amount if stop - start in (365, 366) else amount * DAYS_IN["year"] / (stop - start)


def weights(register: Register, edges: Floats) -> Floats:
    """What the expected count of each period is in proportion to."""
    if register.history.basis == "exposure" and has_exposure(register):
        return observed_exposure(register, edges)
    return observed_days(register, edges)
