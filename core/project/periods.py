"""Whole calendar periods, and the steady growth that counts show over them."""

import numpy as np

from core.base.arrays import Days, Floats

CALENDAR = {
    "day": ("D", 1),
    "week": ("D", 7),
    "month": ("M", 1),
    "quarter": ("M", 3),
    "half": ("M", 6),
    "year": ("Y", 1),
}


def whole_periods(start: np.datetime64, stop: np.datetime64, period: str) -> Days:
    """The edges of as many as fit, counted from the first whole month, or day, from `start` up to before `stop`."""
    unit, step = ("M", 12) if period == "year" else CALENDAR[period]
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
