"""Stretches of the period that are too long to be without rows by chance."""

import datetime
import math

import numpy as np

from core.base.arrays import Days, Floats
from core.data.series.reading import Precision

Gap = tuple[datetime.date, datetime.date]

# A file without gaps is said to have one about once in e to this power.
_SURPRISE = 7


def find_gaps(dates: Days, precision: Precision, counts: Floats | None = None) -> tuple[Gap, ...]:
    """Whole months or years, from dates that are in order. A season that is empty every year is no gap."""
    unit = {"day": "D", "month": "M", "year": "Y"}[precision]
    marks = np.unique(dates[np.append(True, dates[1:] != dates[:-1])].astype(f"datetime64[{unit}]"))
    if len(marks) < 3:
        return ()
    steps = np.diff(marks).astype(np.int64)
    # Rows by quarter leave two months of three empty, and rows by week six days of seven.
    stride = int(np.gcd.reduce(steps))
    empty = steps // stride - 1
    # Many claims of one day may be one storm, so days count once.
    events = len(marks) if precision == "day" else len(dates) if counts is None else float(counts.sum())
    # The first and the last only mark the ends.
    surprise = -(events - 2) * np.log1p(-empty / (len(marks) + empty.sum()))
    months = np.unique(marks.astype("datetime64[M]"))
    gaps = []
    for place in np.flatnonzero(surprise > _SURPRISE + math.log(len(marks))).tolist():
        # Stray early rows lie far apart among themselves, and what parts them is no gap.
        sides = (steps[max(place - 3, 0) : place], steps[place + 1 : place + 4])
        if precision == "day" and any(len(side) == 0 or 4 * np.median(side) > steps[place] for side in sides):
            continue
        whole = "datetime64[Y]" if precision == "year" else "datetime64[M]"
        first, after = (marks[place] + stride - 1).astype(whole) + 1, marks[place + 1].astype(whole)
        if first < after and (precision == "year" or not _is_season(np.arange(first, after), months)):
            gaps.append((first.astype("datetime64[D]").item(), (after.astype("datetime64[D]") - 1).item()))
    return tuple(gaps)


def _is_season(gap: Days, months: Days) -> bool:
    recurs = gap[0] - 12 > months[0] or gap[-1] + 12 < months[-1]
    return bool(recurs and np.isin(gap.astype(np.int64) % 12, months.astype(np.int64) % 12).mean() < 0.5)
