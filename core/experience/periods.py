"""Calendar periods, and the steady growth that counts show over them."""

import numpy as np

from core.base.arrays import Days, Floats
from core.experience.registers import Series

CALENDAR = {
    "day": ("D", 1),
    "week": ("D", 7),
    "month": ("M", 1),
    "quarter": ("M", 3),
    "half": ("M", 6),
    "year": ("M", 12),
}


def months_in_row(series: Series) -> int:
    """What a date stands for: 12, 3 or 1 months, or 0 for a day."""
    if series.dates is None or series.precision != "month":
        return 12 if series.precision == "year" else 0
    places = np.unique(series.dates.array.astype("datetime64[M]")).astype(int) % 3
    return 3 if len(places) >= 3 and places[0] != 1 and (places == places[0]).all() else 1


def usual_period(series: Series) -> str:
    """A month, unless the dates are coarser."""
    return {12: "year", 3: "quarter"}.get(months_in_row(series), "month")


def calendar_edges(start: np.datetime64, stop: np.datetime64, period: str) -> Days:
    """The first and the last period are cut to the time from `start` up to before `stop`."""
    unit, step = CALENDAR[period]
    first, last = (int(day.astype(f"datetime64[{unit}]").astype(int)) for day in (start, stop - 1))
    first -= first % step if unit == "M" else 0
    edges = np.arange(first, last + step + 1, step).astype(f"datetime64[{unit}]").astype("datetime64[D]")
    return np.clip(edges, start, stop)


def whole_periods(start: np.datetime64, stop: np.datetime64, period: str) -> Days:
    """The edges of as many as fit, counted from the first whole month, or day."""
    unit, step = CALENDAR[period]
    first, last = (start - 1).astype(f"datetime64[{unit}]") + 1, stop.astype(f"datetime64[{unit}]")
    return np.arange(first, last + 1, step).astype("datetime64[D]")


def sums_by_period(edges: Days, dates: Days, weights: Floats | None = None) -> Floats:
    """What lies outside the edges is left out."""
    return np.bincount(np.searchsorted(edges, dates, side="right"), weights, len(edges) + 1)[1:-1].astype(float)


def growth(times: Floats, exposure: Floats, counts: Floats) -> tuple[float, Floats]:
    """The likeliest b, and the means, of Poisson counts with mean exposure·exp(a + b·time)."""
    span = float(np.ptp(times)) or 1.0
    places, total = (times - times.mean()) / span, counts.sum()
    low, high = -30.0, 30.0
    for _halving in range(50):
        slope = (low + high) / 2
        means = exposure * np.exp(slope * places)
        means *= total / means.sum()
        low, high = (slope, high) if (counts - means) @ places > 0 else (low, slope)
    return slope / span, means
