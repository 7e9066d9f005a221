"""The days on which far more claims fall than anything but one cause explains.

A day is expected to hold its weekday's share of the level around it, or as many claims as the days like it hold, if it
is one to which claims get dated for want of a better: the first, the fifteenth or the last of a month. One to three
days are an event if their count is beyond chance even at twice that, which leaves room for seasons and bad spells.
"""

import datetime

import numpy as np

from core.base.arrays import Days, Floats

FEWEST_CLAIMS = 10
_FALSE_ALARM = 0.001
"""The chance of any in a whole file."""
_ROOM, _LEAST_MULTIPLE = 2.0, 4.0
_AROUND, _LONGEST = 45, 3
_PASSES = 4
_SHORTEST_FILE, _LONGEST_FILE = 90, 80_000
_ORDINARY_SHARE = 0.9
"""Of the days. A file with fewer ordinary ones is dated in batches."""


def event_days(dates: Days, observed: np.ndarray, start: datetime.date) -> Days:
    """The first and the last day of each event, in rows. `observed` says which days from `start` on count."""
    from scipy.special import pdtrc

    days = np.datetime64(start, "D") + np.arange(len(observed))
    if not _SHORTEST_FILE <= observed.sum() <= _LONGEST_FILE:
        return days[:0].reshape(0, 2)
    counts = np.bincount((dates - days[0]).astype(int), minlength=len(days)).astype(float)
    by_habit, struck = _by_habit(days, counts, observed), np.zeros(len(days), bool)
    for _pass in range(_PASSES):
        expected = np.maximum(_by_level(days, counts, observed & ~struck), by_habit)
        found = np.zeros(len(days), bool)
        for length in range(1, _LONGEST + 1):
            window = np.ones(length)
            count, usual = (np.convolve(each * ~found, window, "valid") for each in (counts, expected))
            many = np.flatnonzero(count >= np.maximum(FEWEST_CLAIMS, _LEAST_MULTIPLE * usual))
            first = many[pdtrc(count[many] - 1, _ROOM * usual[many]) < _FALSE_ALARM / _LONGEST / observed.sum()]
            found[(first[:, None] + np.arange(length)).ravel()] = True
        # A storm's first and last days hold fewer claims, but still too many.
        raised = (counts > _ROOM * expected) & (pdtrc(np.maximum(counts - 1, 0), expected) < 0.05)
        for _step in range(2 * _LONGEST):
            found |= raised & (np.convolve(found, np.ones(_LONGEST), "same") > 0)
        struck |= found & (counts > 0)
    places = np.flatnonzero(struck)
    if not len(places) or len(places) > (1 - _ORDINARY_SHARE) * observed.sum() or counts[~struck].sum() < FEWEST_CLAIMS:
        return days[:0].reshape(0, 2)
    apart = np.diff(places) > _LONGEST
    return days[np.column_stack([places[np.append(True, apart)], places[np.append(apart, True)]])]


def _by_level(days: Days, counts: Floats, ordinary: np.ndarray) -> Floats:
    """From the ordinary days on the busier side, so that the start of a busy spell is no event."""
    weekdays, kept = days.astype(int) % 7, counts * ordinary
    capped = np.minimum(kept, max(np.quantile(kept, 0.98), 1.0))
    by_weekday = (np.bincount(weekdays, capped, 7) + 1) / (np.bincount(weekdays, ordinary, 7) + 1)
    rhythm = (by_weekday / by_weekday.mean())[weekdays]
    sums = [np.append(0.0, np.cumsum(each)) for each in (capped, rhythm * ordinary)]
    places, levels = np.arange(len(days)), [np.full(len(days), (capped.sum() + 1) / (ordinary.sum() + 1) / 2)]
    for first, last in ((-_AROUND, -_LONGEST), (_LONGEST + 1, _AROUND + 1)):
        low, high = (np.clip(places + each, 0, len(days)) for each in (first, last))
        claims, time = (each[high] - each[low] for each in sums)
        levels.append(claims / np.maximum(time, 7.0))
    return rhythm * np.max(levels, axis=0)


def _by_habit(days: Days, counts: Floats, observed: np.ndarray) -> Floats:
    """The middle count of the same day in the months, the quarters or the years around."""
    expected, months = np.zeros(len(days)), days.astype("datetime64[M]")
    within, is_last = (days - months).astype(int), (days + 1).astype("datetime64[M]") > months
    for marked, turn in ((within == 0, 0), (within == 14, None), (is_last, 11)):
        places = np.flatnonzero(marked)
        own = np.pad(np.where(observed[places], counts[places], np.nan), 36, constant_values=np.nan)
        for step in (1, 3, 12):
            others = own[36 + np.arange(len(places))[:, None] + step * np.array([-3, -2, -1, 1, 2, 3])]
            known = np.isfinite(others).sum(axis=1)
            middle = np.sort(others, axis=1)[np.arange(len(places)), known // 2]
            # With no other year to go by, a heap at the turn of the year is taken for claims dated by their year.
            alone = (step == 12) & (months[places].astype(int) % 12 == turn)
            expected[places] = np.maximum(expected[places], np.where(known, middle, alone * counts[places]))
    return expected
