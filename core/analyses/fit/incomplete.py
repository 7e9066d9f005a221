"""The recent periods of a claims file that the line's triangle shows to be incomplete."""

import numpy as np

from core.experience.development.runoff import developed_periods
from core.experience.history import Reported
from core.experience.observation import observe
from core.project.business import Line

_COMPLETE = 0.99
_SAME_CLAIMS = 0.8
# A file that lacks less of the reserve than this differs from the projection by no more than the projection's error.
_MISSING = 1 / 3


def incomplete_periods(line: Line) -> tuple[Reported, ...]:
    """Empty unless the file and the triangle hold the same claims.

    A file of incurred amounts is further along than a triangle of payments, so its own total sets its share.
    """
    register = line.data.claims
    if register is None or register.dates is None or not (periods := developed_periods(line.reserve.triangle)):
        return ()
    seen, found, held, latest, ultimate = observe(register), [], 0.0, 0.0, 0.0
    assert seen.start and seen.end
    dates, values = register.dates.array, register.values.array
    for period in periods:
        start, end = max(period.start, seen.start), min(period.end, seen.end)
        if start > end or period.ultimate <= 0:
            continue
        part = ((end - start).days + 1) / ((period.end - period.start).days + 1)
        total = float(values[(dates >= np.datetime64(start)) & (dates <= np.datetime64(end))].sum())
        held, latest, ultimate = held + total, latest + part * period.latest, ultimate + part * period.ultimate
        if (share := max(period.share, total / part / period.ultimate)) < _COMPLETE:
            found.append(Reported(start=start, end=end, share=max(round(share, 3), 0.001)))
    return tuple(found) if _SAME_CLAIMS * latest <= held < ultimate - _MISSING * (ultimate - latest) else ()
