"""Where a triangle does not behave as the chain ladder assumes. The levels are strict, so that alarms are rare."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from core.base.arrays import Floats, Integers
from core.data.table import Mask
from core.experience.development.ladder import Ladder
from core.experience.development.runoff import Projection

_UNUSUAL = 0.01
_PLAINLY = 0.002
_FEWEST_PAIRS = 8
_FEWEST_STEPS = 10
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Checks:
    """Tests of the chain ladder's assumptions on one triangle."""

    residuals: Floats
    """By origin and step, in standard deviations; NaN where there is none. Links that are left out have one too."""
    unusual: Mask
    trend: int
    """1 where the residuals rise with the calendar, −1 where they fall, and otherwise 0."""
    odd_diagonals: dict[int, int]
    """Those whose link ratios are high (1) or low (−1) together."""
    correlated: bool
    """An origin's link ratio foretells its next."""
    tail: float | None
    """The factors' decay carried on beyond the last column; None where they do not decay."""


def check(projection: Projection) -> Checks:
    """Tests the fitted chain ladder for outlying link ratios and for effects of the calendar."""
    ladder = projection.ladder
    diagonals = projection.triangle.rows.shape.diagonals(*ladder.known.shape)[:, 1:]
    residuals, counted = _residuals(ladder)
    counts = counted.sum(axis=0)
    # Two ratios always lie a standard deviation apart, and say nothing.
    telling = counted & (counts > 2)
    scores = np.where(telling, residuals, np.nan)
    trend = _correlation((diagonals - _column_means(diagonals, telling))[telling], residuals[telling])
    pairs = telling[:, 1:] & telling[:, :-1]
    return Checks(
        residuals,
        _unusual(scores, counts),
        trend,
        _odd_diagonals(scores, diagonals),
        bool(_correlation(scores[:, :-1][pairs], scores[:, 1:][pairs])),
        _tail(ladder),
    )


def _residuals(ladder: Ladder) -> tuple[Floats, Mask]:
    before = np.where(ladder.links & (ladder.known[:, :-1] > 0), ladder.known[:, :-1], np.nan)
    counted = ladder.used & ~np.isnan(before)
    leverage = np.where(counted, -1, 1) * before / ladder.volumes[:-1]
    spread = np.sqrt(ladder.variances[:-1] * np.maximum(1 + leverage, 0) / before)
    found = np.divide(
        ladder.ratios - ladder.estimated, spread, np.full(before.shape, np.nan), where=spread > _NEGLIGIBLE
    )
    return found, counted & ~np.isnan(found)


def _column_means(values: Integers, counted: Mask) -> Floats:
    return (values * counted).sum(axis=0) / np.maximum(counted.sum(axis=0), 1)


def _unusual(residuals: Floats, counts: Integers) -> Mask:
    """Each is judged against the spread of the others in its column, which it would otherwise widen itself."""
    freedom = np.maximum(counts - 2, 1)
    limit = stdtrit(freedom, 1 - _UNUSUAL / 2) ** 2
    return (counts > 3) & (residuals**2 > (freedom + 1) * limit / (freedom + limit))


def _correlation(first: Floats, second: Floats) -> int:
    """Its sign, where it is beyond chance."""
    if len(first) < _FEWEST_PAIRS or not (first.std() and second.std()):
        return 0
    found, limit = float(np.corrcoef(first, second)[0, 1]), stdtrit(len(first) - 2, 1 - _PLAINLY / 2)
    return int(np.sign(found)) if abs(found) > max(limit / math.sqrt(len(first) - 2 + limit**2), 0.15) else 0


def _odd_diagonals(residuals: Floats, diagonals: Integers) -> dict[int, int]:
    seen = ~np.isnan(residuals)
    counts, sums = (np.bincount(diagonals[seen], weights) for weights in (None, residuals[seen]))
    scores = sums / np.sqrt(np.maximum(counts, 1))
    limit = ndtri(1 - 5 * _PLAINLY / max(int(np.count_nonzero(counts)), 1))
    return {place: int(np.sign(scores[place])) for place in np.flatnonzero(np.abs(scores) > limit).tolist()}


def _tail(ladder: Ladder) -> float | None:
    """A straight line through ln(f − 1): over all steps, or over the later half of many."""
    growth = ladder.factors[:-1] - 1
    steps = np.arange(len(growth))
    rising = (steps >= min(len(growth) // 2, len(growth) - _FEWEST_STEPS)) & (growth > _NEGLIGIBLE)
    if rising.sum() < 2 or not rising[-max(len(growth) // 8, 1) :].any():
        return None
    slope, level = np.polyfit(steps[rising], np.log(growth[rising]), 1)
    if slope > -1 / (4 * len(growth)):
        return None
    return float(np.prod(1 + np.exp(level + slope * np.arange(len(growth), 40 * len(growth)))))
