"""What a register of claims or premiums says over its observation period."""

import datetime
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.arrays import Days
from core.base.columns import Dates, Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.project.series import Register

DAYS_IN = {"day": 1.0, "month": 365.25 / 12, "year": 365.25}

# An empty stretch of up to three mean gaps between rows is ordinary luck (it happens 95 times in 100).
_ORDINARY_GAPS = 3


@dataclass(frozen=True)
class Observation:
    """The rows inside the period. Claims count only positive amounts; premiums are net of refunds."""

    start: datetime.date | None
    end: datetime.date | None
    days: float
    positive: Numbers
    positive_dates: Days | None
    total: float
    """Of all rows in the period, negative ones included."""
    zeros: int
    negatives: int
    outside: int

    def length(self, time_unit: str) -> float:
        return self.days / DAYS_IN[time_unit]


def observe(register: Register) -> Observation:
    return _observe(register.values, register.dates, register.precision, register.start, register.end, register.years)


def claim_sample(register: Register) -> Numbers:
    sample = observe(register).positive
    if len(sample) == 0:
        message = _("“{name}” has no claim with a positive amount in the observation period.")
        raise UserError(message.format(name=register.origin.file))
    return sample


@lru_cache(maxsize=4)
def _observe(
    values: Numbers,
    dates: Dates | None,
    precision: str,
    start: datetime.date | None,
    end: datetime.date | None,
    years: float,
) -> Observation:
    amounts, days = values.array, None
    if dates is None:
        start, end, length = None, None, years * DAYS_IN["year"]
    else:
        first, last = _suggested_period(dates.array, precision)
        start, end = start or first, end or last
        _check_period(start, end, precision)
        inside = (dates.array >= np.datetime64(start)) & (dates.array <= np.datetime64(end))
        amounts, days, length = amounts[inside], dates.array[inside], _period_days(start, end)
    positive = amounts > 0
    return Observation(
        start=start,
        end=end,
        days=length,
        positive=values if positive.sum() == len(values) else Numbers(amounts[positive]),
        positive_dates=None if days is None else days[positive],
        total=float(amounts.sum()),
        zeros=int((amounts == 0).sum()),
        negatives=int((amounts < 0).sum()),
        outside=len(values) - len(amounts),
    )


def _calendar_bounds(first: np.datetime64, last: np.datetime64, precision: str) -> tuple[np.datetime64, np.datetime64]:
    unit = {"day": "datetime64[D]", "month": "datetime64[M]", "year": "datetime64[Y]"}[precision]
    return first.astype(unit).astype("datetime64[D]"), (last.astype(unit) + 1).astype("datetime64[D]") - 1


def _suggested_period(dates: Days, precision: str) -> tuple[datetime.date, datetime.date]:
    """From the first row to the last, widened to whole years or months where the rows come that close to them."""
    first, last = _calendar_bounds(dates.min(), dates.max(), precision)
    slack = _ORDINARY_GAPS * (last - first).astype(int) / len(np.unique(dates))
    if precision == "day":
        for calendar_unit in ("year", "month"):
            start, end = _calendar_bounds(first, last, calendar_unit)
            if max((first - start).astype(int), (end - last).astype(int)) <= slack:
                first, last = start, end
                break
    return datetime.date.fromisoformat(str(first)), datetime.date.fromisoformat(str(last))


def _check_period(start: datetime.date, end: datetime.date, precision: str) -> None:
    if end < start:
        raise UserError(_("The observation period must not end before it starts."))
    # Rows dated by their month or year cannot be split within it.
    bounds = np.datetime64(start), np.datetime64(end)
    if _calendar_bounds(*bounds, precision) != bounds:
        raise UserError(_("The file gives only months or years, so the period must be made of whole ones."))


def _period_days(start: datetime.date, end: datetime.date) -> float:
    """Whole calendar years count as 365.25 days each, so that one year's rate per year is its count."""
    if (start.month, start.day, end.month, end.day) == (1, 1, 12, 31):
        return (end.year - start.year + 1) * DAYS_IN["year"]
    return (end - start).days + 1.0
