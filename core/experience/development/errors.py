"""The standard error of the change in the estimated ultimates over a horizon, to first order.

Within the horizon an amount N passes step j, and an amount L is still to pass it afterwards. N misses its expectation
with variance σ²(N + N²/S), by chance and by the error of a factor estimated from the volume S. That miss moves N's own
ultimate, and through the new factor L's too, so the step adds

    σ²·G²·(N + N²/S)·(1 + L/S′)²,

where G is the product of the later factors and S′ the factor's volume at the horizon. One step ahead this is Merz and
Wüthrich's formula (2008), and with no horizon it is Mack's (1993).

The tail is one more step. No data show its variance, so it has that of a step of its size in the triangle, but a
standard deviation no larger than the tail itself: a step near 1 may be large movements that cancel, and a tail is not.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.base.arrays import Floats
from core.data.table import Mask
from core.experience.development.ladder import Ladder, latest_links


@dataclass(frozen=True)
class Errors:
    by_origin: Floats
    total: float


def errors_over(ladder: Ladder, steps: float = math.inf, diagonals: int | None = None) -> Errors:
    """Over so many steps of development, or to the end. `diagonals` is how many link ratios a factor rests on."""
    starts, now = np.arange(len(ladder.factors)), ladder.positions[:, None]
    ahead = np.clip(starts + 1 - now, 0, 1)
    later = np.clip(starts + 1 - now - steps, 0, 1)
    amounts, ladder = np.nan_to_num(ladder.completed[:, :-1]), _with_bounded_tail(ladder)
    passing, waiting = (ahead - later) * amounts, later * amounts
    new = np.abs(passing).sum(axis=0)
    misses = new + passing.sum(axis=0) ** 2 / ladder.volumes
    volumes = _volumes_kept(ladder, ahead > later, diagonals) + new
    pull = np.divide(waiting, volumes, np.zeros(waiting.shape), where=volumes > 0)
    scales = ladder.variances / ladder.pattern[1:] ** 2
    total = scales @ (misses * (1 + pull.sum(axis=0)) ** 2)
    own = np.abs(passing) + passing**2 / ladder.volumes
    return Errors(np.sqrt((own * (1 + 2 * pull) + pull**2 * misses) @ scales), math.sqrt(total))


def _with_bounded_tail(ladder: Ladder) -> Ladder:
    """Both the factor's own error and an average origin's chance are held to the tail's distance from 1."""
    most, variance = (ladder.factors[-1] - 1) ** 2, ladder.variances[-1]
    if not variance > 0:
        return ladder
    error = min(variance / ladder.volumes[-1], most)
    variance = min(variance, most * np.abs(ladder.completed[:, -2]).mean())
    return replace(
        ladder,
        variances=np.append(ladder.variances[:-1], variance),
        volumes=np.append(ladder.volumes[:-1], variance / error if variance * error > 0 else np.inf),
    )


def _volumes_kept(ladder: Ladder, arriving: Mask, diagonals: int | None) -> Floats:
    """New link ratios push the oldest ones out of a window of the latest diagonals."""
    volumes = ladder.volumes.copy()
    if diagonals:
        dropped = ladder.used & ~latest_links(ladder.links | arriving[:, :-1], diagonals)
        volumes[:-1] -= np.where(dropped, np.abs(ladder.known[:, :-1]), 0.0).sum(axis=0)
    return np.maximum(volumes, 0.0)
