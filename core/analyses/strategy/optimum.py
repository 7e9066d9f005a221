"""The risky share α, ceded share γ and, if asked, retention M with the least probability of ruin.

ln ψ has plateaus where ruin is certain and may have several dips. So it is tabulated on a grid, and Nelder and Mead's
simplex descends from each of the lowest dips. The simplex moves angles t, with share = limit·sin²t: it never leaves
the limits, and resolves a narrow valley beside one. Probabilities below what the solver vouches for count as equal,
and among equals the least reinsurance, then the least risky share, wins.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from core.analyses.strategy.settings import Settings
from core.base.arrays import Floats
from core.base.task import Task
from core.engines.solver import SMALLEST_RUIN, Step
from core.project.model import Project
from core.sensitivity.ranges import largest_claim
from core.sensitivity.trials import Trials, Values
from core.sensitivity.variables import CEDED, RETENTION, RISKY

CELLS = 41
_COARSE_CELLS = (9, 11, 7)
"""For the retention, the ceded share and the risky share, where all three are searched."""
_STARTS = 3
_FLOOR = math.log(SMALLEST_RUIN)


@dataclass(frozen=True)
class Landscape:
    risky_shares: Floats
    ceded_shares: Floats
    log_ruin: Floats
    """A row for each ceded share; NaN where not yet solved."""


def log_ruin(trials: Trials, values: Values) -> float:
    """No risk at all ranks ahead of a risk too small to compute."""
    ruin = trials.ruin(values)
    if ruin == 0 and isinstance(trials.curve(values), Step):
        return _FLOOR - 1
    return math.log(max(ruin, SMALLEST_RUIN))


def can_set_retention(project: Project) -> bool:
    """Layers are the Reinsurance page's to change, and a retention would overlap them."""
    return not all(line.reinsurance.layers for line in project.lines)


def retention_range(project: Project, settings: Settings) -> tuple[float, float]:
    """From the lowest allowed to one that hardly any claim exceeds."""
    low = settings.lowest_retention or project.mean_claim
    return low, max(low, largest_claim(project))


def landscape(
    trials: Trials, settings: Settings, fixed: Values, task: Task, show: Callable[[Landscape], None]
) -> Landscape:
    limits = settings.largest_risky_share, settings.largest_ceded_share
    risky, ceded = (np.linspace(0, limit, CELLS if limit else 1) for limit in limits)
    found = Landscape(risky, ceded, np.full((len(ceded), len(risky)), math.nan))
    for row, share in enumerate(ceded):
        found.log_ruin[row] = [log_ruin(trials, {**fixed, RISKY: each, CEDED: share}) for each in risky]
        task.progress((row + 1) / len(ceded))
        show(found)
    return found


def safest_shares(trials: Trials, settings: Settings, fixed: Values, found: Landscape) -> Values:
    return _descend(trials, lambda place: {**fixed, **_shares(settings, place)}, found.log_ruin)


def safest_with_retention(trials: Trials, settings: Settings, task: Task) -> Values:
    """An infinite retention, meaning none, is kept unless a limit per claim is clearly safer."""
    low, high = retention_range(trials.project, settings)

    def values_at(place: Floats) -> Values:
        # Squared, since the retentions that matter lie nearer the mean claim than the largest.
        retention = max(float(f"{low * (high / low) ** (place[0] ** 2):.4g}"), low)
        return {RETENTION: retention if place[0] < 1 or low == high else math.inf, **_shares(settings, place[1:])}

    table = np.empty(_COARSE_CELLS)
    for count, index in enumerate(np.ndindex(table.shape)):
        table[index] = log_ruin(trials, values_at(_place(index, table)))
        task.progress(0.4 * count / table.size)
    best = _descend(trials, values_at, table)
    unlimited = {**best, RETENTION: math.inf}
    return unlimited if log_ruin(trials, unlimited) <= log_ruin(trials, best) + 1e-6 else best


def _shares(settings: Settings, place: Floats) -> Values:
    limits = {CEDED: settings.largest_ceded_share, RISKY: settings.largest_risky_share}
    return {key: limit * float(part) for (key, limit), part in zip(limits.items(), place, strict=True)}


def _place(index: tuple[int, ...], table: Floats) -> Floats:
    """In the unit cube."""
    return np.array(index) / np.maximum(np.array(table.shape) - 1, 1)


def _dips(table: Floats) -> list[tuple[int, ...]]:
    """The cells that no neighbour is below, lowest first."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(table, 1, mode="edge"), (3,) * table.ndim)
    is_dip = table <= windows.reshape(*table.shape, -1).min(axis=-1)
    return sorted(map(tuple, np.argwhere(is_dip)), key=lambda index: table[index])


def _descend(trials: Trials, values_at: Callable[[Floats], Values], table: Floats) -> Values:
    def height(place: Floats) -> float:
        return log_ruin(trials, values_at(place))

    def rounded(place: Floats, decimals: int) -> Values:
        values = values_at(np.where(place < 1e-6, 0.0, np.where(place > 1 - 1e-6, 1.0, place)))
        limits = values_at(np.ones_like(place))
        return {**values, **{key: min(round(values[key], decimals), limits[key]) for key in (RISKY, CEDED)}}

    dips = _dips(table)
    best = _place(dips[0], table)
    for index in dips[:_STARTS]:
        if not _FLOOR < table[index] < 0 or height(best) <= _FLOOR:
            continue
        start = np.arcsin(np.sqrt(_place(index, table)))
        simplex = np.vstack([start, start + np.diag(1.5 / np.maximum(table.shape, 8))])
        options = {"initial_simplex": simplex, "xatol": 3e-4, "fatol": 1e-6, "maxfev": 120 * table.ndim}
        angles = minimize(lambda t: height(np.sin(t) ** 2), start, method="Nelder-Mead", options=options).x
        best = min(best, np.sin(angles) ** 2, key=height)
    for index in np.ndindex((2,) * table.ndim):
        # A share that gains nothing is left at zero. A retention, the first of three, is not a share.
        plainer = best * index
        if (table.ndim == 2 or index[0]) and height(plainer) <= height(best) + 1e-7:
            best = plainer
            break
    # As few decimals as lose nothing, which beside a cliff can be many.
    choices = (rounded(best, decimals) for decimals in (3, 4, 6, 9))
    return next((each for each in choices if log_ruin(trials, each) <= height(best) + 2e-6), values_at(best))
