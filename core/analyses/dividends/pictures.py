"""The numbers behind the charts over a range of starting capitals."""

from dataclasses import dataclass

import numpy as np

from core.analyses.dividends.study import Study
from core.analyses.dividends.transition import DIVIDENDS, RUIN
from core.base.arrays import Floats
from core.base.task import Task

_RISKS = (0.02, 0.05, 0.1, 0.2, 0.3)
_SHARES = (0.01, 0.05, 0.1, 0.15, 0.2)
_STEPS = 50
JOINED = slice(_STEPS // 5, None, _STEPS // 5)
"""The capitals that the plane joins."""


@dataclass(frozen=True)
class Track:
    """One strategy's way across the plane as the starting capital grows."""

    kind: str
    setting: float
    ruin: Floats
    dividends: Floats


@dataclass(frozen=True)
class Pictures:
    capitals: Floats
    ruin: Floats
    """Of the examined strategy, by horizon and capital, like `dividends`."""
    dividends: Floats
    tracks: list[Track]
    largest_dividends: Floats
    ruin_map: tuple[Floats, Floats]
    """Capitals and ruin again, over a range that is narrow enough to show where ruin passes the tolerance."""


def pictures(study: Study, kind: str, setting: float, family: str, risk: float, span: float, task: Task) -> Pictures:
    capitals = np.linspace(0, span, _STEPS + 1)
    maps = study.over_time(kind, setting, capitals)
    largest = study.over_horizon.rule(risk, span).leaving(study.dynamics.floor).pay(capitals)
    members, tracks = _members(family, span, float(largest[-1]) or study.dynamics.grain), []
    for place, member in enumerate(members):
        task.progress(place / len(members))
        values = study.over_time(*member, capitals)[-1]
        tracks.append(Track(*member, values[:, RUIN], values[:, DIVIDENDS]))
    ruin_map = _zoomed(study, kind, setting, risk, capitals, maps[:, :, RUIN])
    return Pictures(capitals, maps[:, :, RUIN], maps[:, :, DIVIDENDS], tracks, largest, ruin_map)


def _zoomed(
    study: Study, kind: str, setting: float, risk: float, capitals: Floats, ruin: Floats
) -> tuple[Floats, Floats]:
    """A contour within the first few cells would be drawn wherever the grid put it."""
    for _zoom in range(12):
        # Under a barrier ruin levels off, perhaps at the tolerance itself.
        level = max(risk, 1.1 * ruin[-1, -1])
        if ruin[-1, 0] <= level or ruin[-1, _STEPS // 10] > level:
            break
        capitals = capitals / 5
        ruin = study.over_time(kind, setting, capitals)[:, :, RUIN]
    return capitals, ruin


def _members(family: str, span: float, dividend: float) -> list[tuple[str, float]]:
    if family == "both":
        return [("constrained", 0.02), ("percent", 0.1), ("constrained", 0.3)]
    settings = {
        "constant": tuple(float(f"{dividend * share:.2g}") for share in (0.25, 0.5, 0.75, 1, 1.25)),
        "barrier": tuple(span * share for share in (1, 0.8, 0.6, 0.4, 0.2)),
        "percent": _SHARES,
    }
    return [(family, setting) for setting in settings.get(family, _RISKS)]
