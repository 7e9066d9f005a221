"""The values of a line that follow an edit of its claims file's adjustments, and the peril of the file's events."""

import math
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from core.base.columns import Numbers
from core.base.i18n import _
from core.experience.from_register import claims_after, usable
from core.experience.observation import observe
from core.experience.on_level import rate_of
from core.experience.own_events import own_events
from core.experience.variation import own_variation
from core.parameters import keys
from core.project.business import Line
from core.project.company import Company
from core.project.perils import Events, Peril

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
    if switches := dict(_events_switched(before, after, changed)):
        yield from switches.items()
    elif (perils := _with_own_events(after)) != after.perils:
        yield "perils", perils


def is_of_claims(peril: Peril) -> bool:
    """Its events are those taken out of its line's claims file."""
    return peril.events is not None and peril.events.from_claims


def _events_switched(before: Company, after: Company, changed: Collection[str]) -> Iterator[tuple[str, bool]]:
    """No loss may count twice or vanish: a new file's events go out too, and without a peril they come back."""
    for index, line in enumerate(after.lines):
        key, perils = after.line_key(index, "data.claims.history.events_out"), after.perils_of(line)
        if line.data.claims is None or any(keys.overlap(key, each) for each in changed):
            continue
        are_out = line.data.claims.history.events_out
        had_peril = index < len(before.lines) and before.perils_of(before.lines[index])
        if not are_out and any(map(is_of_claims, perils)):
            yield key, True
        elif are_out and had_peril and not perils:
            yield key, False


def _with_own_events(after: Company) -> tuple[Peril, ...]:
    """However the file or its level changed. A line that has a peril of the analyst's gets none from its file."""
    perils = {peril.name: peril for peril in after.perils}
    for line in after.lines:
        register, own = line.data.claims, after.perils_of(line)
        held = next(filter(is_of_claims, own), None)
        if register is None or not (held or (register.history.events_out and not own)) or not usable(register):
            continue
        if (found := own_events(register) if register.history.events_out else None) is None:
            perils.pop(held.name if held else "", None)
            continue
        table = Events(
            rates=Numbers(np.full(len(found.losses), 1 / found.years)),
            losses=Numbers(found.losses),
            year_numbers=Numbers(found.year_numbers),
            years=found.years,
            file=register.origin.file,
            from_claims=True,
        )
        name = _("Events of {line}").format(line=line.name) if after.has_several_lines else _("Events of the file")
        peril = held or Peril(name=name + "*" * (name in perils), line=line.name, events=table)
        perils[peril.name] = peril.model_copy(update={"events": table})
    return tuple(perils.values())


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
    if before.history.events_out != after.history.events_out and old.claims and old.premium:
        # The premium still pays for the events, so a loading over the other claims must not set it, nor a reinsurer's.
        yield "premium.rate", old.premium_rate
        if after.history.events_out:
            yield "reinsurance.loading", old.reinsurer_loading
        return
    from_file = planned_premium(old, unit)
    if from_file and new.premium and new.premium.rate and math.isclose(new.premium.rate, from_file):
        yield "premium.rate", planned_premium(new, unit)
