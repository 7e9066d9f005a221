"""From price histories to returns per period.

Prices are compared only on the dates that all assets share, so that a move falls on the same date for each. The last
price stands through weekends and holidays, so returns per period keep the mean and variance per calendar time.
Where prices are rarer than periods, a log return x over g days becomes m·p + (x − m·g)·√(p/g) for a period of p days,
m being the mean log return of a day.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.analyses.portfolio.settings import Asset, Split
from core.base.arrays import Days, Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import DAYS_IN

CALENDAR_UNITS = {"day": "datetime64[D]", "month": "datetime64[M]", "year": "datetime64[Y]"}

_FEWEST_DATES = 3
_UNDATED_START = np.datetime64("1999-12-31")
# A month or a year whose last price comes this close to its end counts as whole.
_CLOSING_DAYS = 4


@dataclass(frozen=True)
class History:
    """Log prices with a row per date and a column per asset."""

    dates: Days
    log_prices: Floats

    @property
    def gaps(self) -> Floats:
        return np.diff(self.dates).astype(float)

    def rarer_than(self, period: str) -> bool:
        return bool(np.quantile(self.gaps, 0.5, method="lower") > 1.5 * DAYS_IN[period])


@dataclass(frozen=True)
class SuspectedSplit:
    asset: int
    split: Split
    change: float
    """Of the price, as a fraction."""


def last_days(dates: Days, unit: str) -> Days:
    """The last day of each date's month or year."""
    return (dates.astype(CALENDAR_UNITS[unit]) + 1).astype("datetime64[D]") - 1


def _last_of_each(dates: Days, values: Floats) -> tuple[Days, Floats]:
    last = np.append(dates[1:] != dates[:-1], True)
    return dates[last], values[last]


def _own_history(asset: Asset, rows_per_year: float) -> tuple[Days, Floats]:
    """One positive price per date, oldest first and adjusted for splits, as logarithms."""
    series, values = asset.prices, asset.prices.values.array
    if series.dates is None:
        dates = _UNDATED_START + np.round(np.arange(len(values)) * DAYS_IN["year"] / rows_per_year).astype(int)
    else:
        dates = last_days(series.dates.array, series.precision)
    order = np.argsort(dates, kind="stable")
    order = order[values[order] > 0]
    if len(np.unique(dates[order])) < _FEWEST_DATES:
        raise UserError(_("“{name}” needs positive prices on at least three dates.").format(name=asset.name))
    dates, logs = _last_of_each(dates[order], np.log(values[order]))
    for split in asset.splits:
        logs = logs - np.log(split.ratio) * (dates < np.datetime64(split.date))
    return dates, logs


def _resolution(dates: Days) -> str:
    usual_gap = np.median(np.diff(dates).astype(float))
    return "year" if usual_gap > 350 else "month" if usual_gap > 25 else "day"


def aligned(assets: Sequence[Asset], rows_per_year: float) -> History:
    undated = [asset for asset in assets if asset.prices.dates is None]
    if undated and (len(undated) < len(assets) or len({len(asset.prices.values) for asset in assets}) > 1):
        message = _("“{name}” has no dates, so it can only be combined with undated prices of the same length.")
        raise UserError(message.format(name=undated[-1].name))
    histories = [_own_history(asset, rows_per_year) for asset in assets]
    if not undated:
        # Monthly prices fall on different days in different files, so they are matched by month.
        coarsest = max((_resolution(dates) for dates, _logs in histories), key=DAYS_IN.__getitem__)
        histories = [_last_of_each(last_days(dates, coarsest), logs) for dates, logs in histories]
    shared = histories[0][0]
    for asset, (dates, _logs) in zip(assets, histories, strict=True):
        shared = np.intersect1d(shared, dates)
        if len(shared) < _FEWEST_DATES:
            message = _("“{name}” shares fewer than three dates with the other assets.")
            raise UserError(message.format(name=asset.name))
    return History(shared, np.column_stack([logs[np.searchsorted(dates, shared)] for dates, logs in histories]))


def period_returns(history: History, period: str) -> Floats:
    if history.rarer_than(period):
        moves, gaps, length = np.diff(history.log_prices, axis=0), history.gaps[:, None], DAYS_IN[period]
        drift = moves.sum(axis=0) / gaps.sum()
        return np.expm1(drift * length + (moves - drift * gaps) * np.sqrt(length / gaps))
    first, last = history.dates[0], history.dates[-1]
    slack = 0 if period == "day" else _CLOSING_DAYS
    ends = np.unique(last_days(np.arange(first - slack, last + 1), period))
    ends = ends[ends <= last + slack]
    if len(ends) < _FEWEST_DATES:
        raise UserError(_("The prices cover fewer than two whole periods. Choose a shorter period."))
    standing = np.maximum(np.searchsorted(history.dates, ends, side="right") - 1, 0)
    return np.expm1(np.diff(history.log_prices[standing], axis=0))


def suspected_splits(assets: Sequence[Asset], rows_per_year: float) -> list[SuspectedSplit]:
    """Moves far beyond the asset's usual ones that nearly halve or double its price, or come close to 3 for 2."""
    found = []
    for place, asset in enumerate(assets):
        dates, logs = _own_history(asset, rows_per_year)
        moves = np.diff(logs)
        for row in np.flatnonzero(np.abs(moves) > 8 * np.median(np.abs(moves))):
            factor = float(np.exp(min(abs(moves[row]), 20.0)))
            if factor >= 1.8 or abs(factor / 1.5 - 1) < 0.03:
                ratio = _simple_ratio(factor)
                day: datetime.date = dates[row + 1].item()
                split = Split(date=day, ratio=ratio if moves[row] < 0 else 1 / ratio)
                found.append(SuspectedSplit(place, split, float(np.expm1(moves[row]))))
    return found


def _simple_ratio(factor: float) -> float:
    usual = [1.5, *range(2, 9), *(step * 10**power for power in range(1, 8) for step in (1, 1.5, 2, 2.5, 3, 4, 5))]
    return float(min(usual, key=lambda ratio: abs(np.log(ratio / factor))))
