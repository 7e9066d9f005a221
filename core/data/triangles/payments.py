"""Sums payments into a triangle.

The periods end with the valuation date where the dates are fine enough, so that no diagonal is cut short.
"""

import datetime

import numpy as np

from core.base import formatting
from core.base.arrays import Days, Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.table import Mask
from core.data.triangles.draft import Draft, Work, matrix_of
from core.data.triangles.periods import Lags, Origins, Periods, check_size, origins_of, placed_in_time
from core.data.triangles.shape import MONTHS_IN, Shape, first_day, last_day, month_of
from core.data.values.date_column import DateColumn

_EPOCH_MONTH = 12 * 1970
_FEWEST_ORIGINS = 3
_SURELY_MISSING = 7
"""So many payments are never absent by chance."""


def by_lag(label: str, name: str, origin: Periods, development: Periods, values: Floats) -> Draft:
    origins, lags = placed_in_time(development, origins_of(origin))
    return Draft(label, name, matrix_of(origins.places, lags.places, values), origins, lags, summed=True)


def by_date(
    name: str, losses: DateColumn, payments: DateColumn, values: Floats, lines: dict[str, Mask], work: Work
) -> list[Draft]:
    lost, paid = months_of(losses.days), months_of(payments.days)
    loss_grain, payment_grain = _grain(losses), _grain(payments)
    lost, paid = lost - lost % loss_grain, paid - paid % payment_grain + payment_grain - 1
    silence = _longest_silence(payments.days) if payment_grain == 1 else 0
    valued = _valuation_month(payments, paid, silence, work)
    kept = _without(
        paid < lost, values, work, _("Payments dated before their loss are left out: {count}, with {total} in all.")
    )
    kept &= _without(
        paid > valued, values, work, _("Payments after the valuation date are left out: {count}, with {total} in all.")
    )
    if not kept.any():
        raise UserError(_("No payment lies between its loss and the valuation date."))
    months = _period_months(valued + 1 - int(lost[kept].min()), max(loss_grain, payment_grain), work)
    # Losses that are dated by year cannot be split, so their last period may be cut short.
    end = valued + 1 + -(valued + 1) % loss_grain
    back, paid_back = (end - 1 - lost) // months, (end - 1 - paid) // months
    missing_until = _first_whole_period(lost[kept], paid[kept], end, months, silence, work)
    drafts = []
    for label, own in lines.items():
        if not (own := own & kept & (values != 0) & (paid_back <= missing_until)).any():
            continue
        count = int(back[own].max()) + 1
        check_size(count)
        sums = np.nan_to_num(matrix_of(count - 1 - back[own], (back - paid_back)[own], values[own]))
        cells = np.pad(sums, [(0, count - size) for size in sums.shape])
        cells[~Shape(1, count - 1 - missing_until, count - 1).inside(count, count)] = np.nan
        start = end - months * count
        origins = Origins(np.arange(count), start, months, _begins_late(lost[own], start, months))
        lags = Lags(np.arange(count), months, last_months=months - (end - 1 - valued) if end > valued + 1 else None)
        drafts.append(Draft(label, name, cells, origins, lags, summed=True, valued=True))
    if not drafts:
        raise UserError(_("No payment lies between its loss and the valuation date."))
    return drafts


def _begins_late(lost: Integers, start: int, months: int) -> bool:
    """The first quarter or more of the oldest period has no losses, and the next shows that this is no chance."""
    gap = int(lost.min()) - start
    a_period_later = int(np.count_nonzero((lost >= start + months) & (lost < start + months + gap)))
    return 4 * gap >= months and a_period_later >= _SURELY_MISSING


def months_of(days: Days) -> Integers:
    return days.astype("datetime64[M]").astype(np.int64) + _EPOCH_MONTH


def _grain(dates: DateColumn) -> int:
    """The months that one date stands for: a column of only first days of quarters dates by quarter."""
    if dates.precision == "year":
        return 12
    days = np.unique(dates.days)
    for edge in (days, days + 1) if len(days) > 2 else ():
        if (edge.astype("datetime64[M]") == edge).all():
            return next(length for length in (12, 3, 1) if not (months_of(edge) % length).any())
    return 1


def _longest_silence(days: Days) -> int:
    """The days that may pass without a payment, judging by the last two years."""
    distinct = np.unique(days)
    return int(1.5 * np.diff(distinct[distinct >= distinct[-1] - 730]).astype(int).max(initial=0)) or 366


def _valuation_month(payments: DateColumn, paid: Integers, silence: int, work: Work) -> int:
    """The end of a year, quarter or month that the last payment is near to; or else of the month before."""
    given, last = work.settled.valuation_date, int(paid.max())
    if given:
        month = month_of(given + datetime.timedelta(1)) - 1
        if (last_day(month) - payments.days.max().item()).days > max(2 * silence, 366 if not silence else 31):
            work.warnings.append(
                _("The last payment is long before the valuation date, so the reserve may be too low.")
            )
    elif not silence or (payments.days.astype("datetime64[M]") == payments.days).all():
        month = last
    else:
        ends = (last + length - 1 - last % length for length in (12, 3, 1))
        month = next((end for end in ends if (last_day(end) - payments.days.max().item()).days <= silence), last - 1)
    if not given:
        message = _("The valuation date is taken as {date}, judging by the last payments.")
        work.notes.append(message.format(date=formatting.date(last_day(month))))
    work.settle(valuation_date=last_day(month))
    return month


def _without(dropped: Mask, values: Floats, work: Work, message: str) -> Mask:
    if dropped.any():
        work.warnings.append(
            message.format(count=formatting.count(dropped.sum()), total=formatting.money(values[dropped].sum()))
        )
    return ~dropped


def _period_months(span: int, grain: int, work: Work) -> int:
    fitting = [name for name in ("year", "quarter", "month") if MONTHS_IN[name] >= grain]
    long_enough = (name for name in fitting if span > (_FEWEST_ORIGINS - 1) * MONTHS_IN[name])
    period = work.settled.period or next(long_enough, fitting[-1])
    if MONTHS_IN[period] < grain:
        raise UserError(_("The dates are not fine enough for such short periods."))
    work.settle(period=period)
    return MONTHS_IN[period]


def _first_whole_period(lost: Integers, paid: Integers, end: int, months: int, silence: int, work: Work) -> int:
    """How many periods before the last one the file's payments are complete.

    An extract of some years' payments holds old losses without what was paid on them before.
    """
    first, oldest = int(paid.min()), int(end - 1 - lost.min()) // months
    back, late = divmod(end - 1 - first, months)
    delays = np.sort((paid - lost)[lost >= first])
    expected = np.searchsorted(delays, first - lost[lost < first]).sum() / max(len(delays), 1)
    if back == oldest or expected < _SURELY_MISSING:
        return oldest
    back -= silence > 0 and 30 * (months - 1 - late) > silence
    message = _(
        "The file has losses from {lost} but no payments before {paid}. What the older origins had paid by "
        "{start} is estimated from the later ones."
    )
    lost_from, paid_from, start = (
        formatting.date(first_day(month), "month") for month in (int(lost.min()), first, end - months * (back + 1))
    )
    work.warnings.append(message.format(lost=lost_from, paid=paid_from, start=start))
    return back
