"""The values of a line that follow an edit of its claims file's adjustments."""

import math
from collections.abc import Collection, Iterator
from typing import Any

from core.experience.from_register import claims_after, usable
from core.experience.observation import observe
from core.experience.on_level import rate_of
from core.experience.variation import own_variation
from core.parameters import keys
from core.project.business import Line
from core.project.company import Company

_ADJUSTMENTS = ("data.claims.history", "data.claims.index", "data.claims.exposure_file")


def planned_premium(line: Line, time_unit: str) -> float | None:
    """The premium file's income for the planned book."""
    if line.data.premiums is None:
        return None
    seen = observe(line.data.premiums)
    return seen.total / seen.length(time_unit) * (rate_of(line.data.claims).volume if line.data.claims else 1.0)


def following(before: Company, after: Company, changed: Collection[str]) -> Iterator[tuple[str, Any]]:
    """What an edit of a claims file's adjustments entails, but for the keys that the same edit sets."""
    for index, (old, new) in enumerate(zip(before.lines, after.lines, strict=False)):
        wanted = [after.line_key(index, key) for key in _ADJUSTMENTS]
        if any(keys.within(key, other) for key in changed for other in wanted) and old.data.claims != new.data.claims:
            for key, value in _entailed(old, new, after):
                own = after.line_key(index, key)
                if not any(keys.overlap(own, other) for other in changed):
                    yield own, value


def _entailed(old: Line, new: Line, company: Company) -> Iterator[tuple[str, Any]]:
    before, after, unit = old.data.claims, new.data.claims, company.time_unit
    if before is None or after is None:
        return
    claims = claims_after(old.claims, before, after, unit)
    yield from ((f"claims.{name}", getattr(claims, name)) for name in ("rate", "size", "largest"))
    if not usable(before):
        return
    if claims.variation and claims.variation == own_variation(before, company.common_variation):
        yield "claims.variation", own_variation(after, company.common_variation)
    from_file = planned_premium(old, unit)
    if from_file and new.premium and new.premium.rate and math.isclose(new.premium.rate, from_file):
        yield "premium.rate", planned_premium(new, unit)
