"""The edits of the perils and of the stresses, which name them."""

from collections.abc import Mapping, Sequence
from typing import Any

from core.project.model import Project
from core.project.outlook import Stress

CHANGES = ("equity", "property", "rates", "spreads", "reserves", "claims", "premium")
"""The fields of a stress that are a share or points."""
_POINTS = ("rates", "spreads")


def with_perils(project: Project, perils: Sequence[Any], renamed: Mapping[str, str]) -> Project:
    """`renamed` has each former name that is still listed, with its new one.

    The stresses follow it. One whose peril is gone loses its event, and goes too if that was all of it.
    """
    stresses = []
    for stress in project.stresses:
        event = stress.event
        if event and event.peril in renamed:
            event = event.model_copy(update={"peril": renamed[event.peril]})
        elif event and (event.peril or not perils):
            event = None
        after = stress.model_copy(update={"event": event})
        if not stress.event or after != Stress(name=stress.name):
            stresses.append(after)
    return project.edited({"perils": list(perils), "stresses": stresses})


def combined(stresses: Sequence[Stress]) -> dict[str, Any]:
    """The fields of the stress in which all of these strike. Points add up and shares compound."""
    fields: dict[str, Any] = {"name": " + ".join(each.name for each in stresses)} | dict.fromkeys(CHANGES, 0.0)
    for stress in stresses:
        for key in CHANGES:
            so_far, change = fields[key], getattr(stress, key)
            fields[key] = round(so_far + change + (0.0 if key in _POINTS else so_far * change), 12)
    fields["event"] = max((each.event for each in stresses if each.event), key=lambda event: event.years, default=None)
    fields["reinsurer_fails"] = next((each.reinsurer_fails for each in stresses if each.reinsurer_fails), "")
    return fields
