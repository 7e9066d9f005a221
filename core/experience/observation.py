"""What a register of claims or premiums says over its observation period."""

import datetime
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.arrays import Days, Floats
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.event_days import event_days
from core.experience.history import Stretch
from core.experience.registers import Register

DAYS_IN = {"day": 1.0, "month": 365.25 / 12, "year": 365.25}

# An empty stretch of up to three mean gaps between rows is ordinary luck (it happens 95 times in 100).
_ORDINARY_GAPS = 3
# Totals that nearly all hold one claim, such as those of policies, show the tail better than any law fitted to them.
_NEARLY_ALL = 0.8


@dataclass(frozen=True, eq=False)
class Observation:
    """The rows inside the period, as paid. Claims count only positive amounts; premiums are net of refunds."""

    start: datetime.date | None
    end: datetime.date | None
    days: float
    """Without the stretches that are left out."""
    positive: Numbers
    positive_dates: Days | None
    total: float
    """Of all rows in the period, negative ones included."""
    zeros: int
    negatives: int
    outside: int
    rows: np.ndarray
    """The place in the register of each positive amount."""
    counts: Floats | None
    """The claims in each positive amount, where those are totals."""
    kept: tuple[Stretch, ...]

    @property
    def claims(self) -> float:
        return len(self.positive) if self.counts is None else float(self.counts.sum())

    def length(self, time_unit: str) -> float:
        return self.days / DAYS_IN[time_unit]


@lru_cache(maxsize=16)
def observe(register: Register) -> Observation:
    """The register's rows that fall within its observation period, and that period's length."""
    values, dates = register.values.array, None if register.dates is None else register.dates.array
    start, end = register.start, register.end
    kept: tuple[Stretch, ...] = ()
    if dates is None:
        start, end, length, inside = None, None, register.years * DAYS_IN["year"], np.ones(len(values), bool)
    else:
        first, last = _suggested_period(dates, register.precision)
        start, end, inside = start or first, end or last, np.zeros(len(values), bool)
        _check_period(start, end, register.precision)
        kept = _without(Stretch(start=start, end=end), register.history.left_out)
        for each in kept:
            _check_period(each.start, each.end, register.precision)
            inside |= (dates >= np.datetime64(each.start)) & (dates <= np.datetime64(each.end))
        length = sum(_period_days(each.start, each.end) for each in kept)
    used = inside & (values > 0)
    if register.history.events_out and dates is not None:
        with_events = register.history.model_copy(update={"events_out": False})
        used &= event_numbers(events_in(register.model_copy(update={"history": with_events})), dates) < 0
    amounts, (rows, positive, counts) = values[inside], _claims(register, used)
    return Observation(
        start=start,
        end=end,
        days=length,
        positive=positive,
        positive_dates=None if dates is None else dates[rows],
        total=float(amounts.sum()),
        zeros=int((amounts == 0).sum()),
        negatives=int((amounts < 0).sum()),
        outside=len(values) - len(amounts),
        rows=rows,
        counts=counts,
        kept=kept,
    )


@lru_cache(maxsize=16)
def events_in(register: Register) -> Days:
    """Rows of each event's first and last day, among the claims that count. They must be single and dated by day."""
    seen = observe(register)
    if seen.positive_dates is None or register.precision != "day" or register.counts is not None:
        return np.empty((0, 2), "datetime64[D]")
    assert seen.start and seen.end
    observed = np.zeros((seen.end - seen.start).days + 1, bool)
    for each in seen.kept:
        observed[(each.start - seen.start).days : (each.end - seen.start).days + 1] = True
    return event_days(seen.positive_dates, observed, seen.start)


def event_numbers(events: Days, dates: Days) -> np.ndarray:
    """For each date, the row of the event that it falls in, or −1."""
    places = np.searchsorted((events + np.array([0, 1])).ravel(), dates, side="right")
    return np.where(places % 2, places // 2, -1)


def _claims(register: Register, used: np.ndarray) -> tuple[np.ndarray, Numbers, Floats | None]:
    values = register.values
    if register.counts is None:
        return np.flatnonzero(used), values if used.all() else Numbers(values.array[used]), None
    rows = np.flatnonzero(used & (register.counts.array > 0))
    counts = register.counts.array[rows]
    if register.lower is None and (counts == 1).sum() >= _NEARLY_ALL * counts.sum() and not (counts % 1).any():
        rows = np.repeat(rows, counts.astype(int))
        return rows, Numbers(values.array[rows] / register.counts.array[rows]), None
    return rows, Numbers(values.array[rows]), counts


def _without(period: Stretch, left_out: tuple[Stretch, ...]) -> tuple[Stretch, ...]:
    day, start, kept = datetime.timedelta(1), period.start, []
    for each in sorted(left_out, key=lambda each: each.start):
        if start < each.start <= period.end:
            kept.append(Stretch(start=start, end=each.start - day))
        if each.start <= period.end:
            start = max(start, min(each.end, period.end) + day)
    kept += [Stretch(start=start, end=period.end)] if start <= period.end else []
    if not kept:
        raise UserError(_("The stretches that are left out cover the whole period."))
    return tuple(kept)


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
