"""Whether a premium file's average can be set against the claims files."""

import math
from collections.abc import Iterable

import numpy as np

from core.base import formatting
from core.base.i18n import _
from core.experience.from_register import premium_rate_of
from core.experience.observation import observe
from core.experience.periods import sums_by_period
from core.experience.registers import Register
from core.experience.timeline import day_number, years_later
from core.project.business import Line
from core.project.following import planned_premium
from core.project.model import Project

_MATERIAL_FALL = 0.1


def period_warning(claims: Register | None, premiums: Register | None) -> str:
    """Empty where the two cover much the same time, or nothing is known of that."""
    if not (claims and premiums) or claims.dates is None or premiums.dates is None:
        return ""
    first, second = observe(claims), observe(premiums)
    assert first.start and first.end and second.start and second.end
    shared = (min(first.end, second.end) - max(first.start, second.start)).days + 1
    text = _("The claims and the premiums cover different periods, so the loading may mislead.")
    return text if shared < 0.8 * max(first.days, second.days) else ""


def fall_warnings(project: Project) -> list[str]:
    """Of the lines that still earn their premium file's average."""
    found = [
        (line, fall_warning([line], line.data.premiums))
        for line in project.lines
        if line.data.premiums and math.isclose(line.premium_rate, planned_premium(line, project.time_unit) or 0.0)
    ]
    return [f"{line.name}: {text}" if project.has_several_lines else text for line, text in found if text]


def fall_warning(lines: Iterable[Line], premiums: Register) -> str:
    """Empty unless the last year's premium fell and the number of claims did not fall with it."""
    seen = observe(premiums)
    if premiums.dates is None or seen.end is None or seen.days < 2 * 365 or len(seen.kept) > 1 or seen.total <= 0:
        return ""
    stop = day_number(seen.end) + 1
    last_year = np.array([years_later(stop, -1), stop]).astype("datetime64[D]")
    last = float(sums_by_period(last_year, premiums.dates.array, premiums.values.array)[0])
    average = premium_rate_of(premiums, "year")
    recent = usual = 0.0
    for claims in (observe(line.data.claims) for line in lines if line.data.claims):
        if claims.positive_dates is not None and claims.end and claims.end >= seen.end:
            recent += float(sums_by_period(last_year, claims.positive_dates, claims.counts)[0])
            usual += claims.claims / claims.length("year")
    # A book that shrank loses claims too, and chance can hide that by about two standard errors.
    shrunk = min(recent / usual - 2 / math.sqrt(usual), 1.0) if usual else 1.0
    if last / average > (1 - _MATERIAL_FALL) * shrunk or shrunk <= 0:
        return ""
    return _(
        "The last year's premium, {last}, is {fall} below the file's average, on which the figures rest. "
        "If next year will be like the last, type that premium."
    ).format(last=formatting.money(last, digits=3), fall=formatting.percent(1 - last / average, 0))
