"""Pinning the company under a name, seeing the project as a scenario has it, and going back to one."""

from contextlib import suppress
from itertools import count
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.editing import lines
from core.parameters import keys
from core.project.model import Project
from core.project.scenario import (
    HISTORY,
    SIZE,
    Changes,
    Scenario,
    adjustments,
    between,
    key_of,
    lacks_sample,
    sample_of,
    usual_key,
)
from core.project.spelling import split_line_key


def free_name(project: Project) -> str:
    """A name for a new scenario that no other has."""
    taken = {scenario.name for scenario in project.scenarios}
    names = (_("Scenario {number}").format(number=number) for number in count(len(taken) + 1))
    return next(name for name in names if name not in taken)


def pinned(project: Project, name: str) -> Project:
    """With one more scenario, which keeps today's value of whatever is edited from now on."""
    for line in project.lines:
        line.required_claims()
        line.required_premium()
    return project.edited({"scenarios": (*project.scenarios, Scenario(name=_checked(project, name)))})


def renamed(project: Project, index: int, name: str) -> Project:
    """The project with that scenario under a new name, which no other may have."""
    return project.edited({f"scenarios.{index}.name": _checked(removed(project, index), name)})


def removed(project: Project, index: int) -> Project:
    """The project without that scenario."""
    return project.edited({"scenarios": project.scenarios[:index] + project.scenarios[index + 1 :]})


def companies(project: Project) -> dict[str, Project]:
    """By name: the project as each scenario has it, for those that fit it and have all that an analysis needs."""
    found = {}
    for scenario in project.scenarios:
        with suppress(UserError):
            found[scenario.name] = applied(project, scenario)
    return {name: each for name, each in found.items() if each.is_complete}


def misfits(project: Project) -> list[str]:
    """For each scenario that `companies` leaves out because it cannot be applied, the reason."""
    found = []
    for scenario in project.scenarios:
        try:
            applied(project, scenario)
        except UserError as error:
            found.append(str(error))
    return found


def applied(project: Project, scenario: Scenario) -> Project:
    """The project with the scenario's changes, and with no scenarios. Raises `UserError` if they no longer fit it."""
    try:
        changed = _changed(project.model_copy(update={"scenarios": ()}), scenario.changes)
        return _with_other_lines(changed, scenario) if scenario.other_lines else changed
    except UserError as error:
        message = _("The scenario “{name}” no longer fits the project. {reason}")
        raise UserError(message.format(name=scenario.name, reason=error)) from error


def restored(project: Project, index: int) -> Project:
    """The project as that scenario has it. The others stay what they were."""
    back = applied(project, project.scenarios[index])
    kept = list(project.scenarios)
    for place, scenario in enumerate(kept):
        with suppress(UserError):
            kept[place] = as_changes(scenario.name, applied(project, scenario), back)
    return back.model_copy(update={"scenarios": tuple(kept)})


def as_changes(name: str, wanted: Project, base: Project) -> Scenario:
    """The scenario that turns `base`, which has none of its own, into `wanted`."""
    own = {line.title: line for line in wanted.lines}
    adjusted = {
        key_of(line.name, key): value
        for line in base.lines
        for key, value in adjustments(own.get(line.title, line), line).items()
    }
    rest = between(name, wanted, _changed(base, adjusted))
    return rest.holding(adjusted | rest.changes)


def _changed(project: Project, changes: Changes) -> Project:
    # A section goes before the keys within it.
    rest = {usual_key(project, key): changes[key] for key in sorted(changes, key=len)}
    # The claims follow a file's adjustments, and so those go first.
    first = {key: value for key, value in rest.items() if keys.within(split_line_key(key)[1], HISTORY)}
    for stage in (first, {key: value for key, value in rest.items() if key not in first}):
        if stage:
            values = {key: _with_sample(project, key, value) for key, value in stage.items()}
            # Going back to a made-up value does not make it a known one.
            project = project.edited(values | {"placeholders": project.placeholders})
    return project


def _with_other_lines(project: Project, scenario: Scenario) -> Project:
    entries = {line.title: (line, made_up) for line, made_up in lines.entries_of(project)}
    for name, content in scenario.other_lines.items():
        if content is None:
            entries.pop(name, None)
        else:
            files = {"data": entries[name][0].data} if name in entries else {}
            entries[name] = Project.from_dict(content | files).line, ()
    if not entries:
        raise UserError(_("A company needs at least one line."))
    named = [(line.model_copy(update={"name": name}), made_up) for name, (line, made_up) in entries.items()]
    return lines.with_lines(project, named)


def _with_sample(project: Project, key: str, value: Any) -> Any:
    place, own = split_line_key(key)
    if own == SIZE and isinstance(value, dict) and lacks_sample(value):
        return value | {"values": sample_of(project.lines[place or 0])}
    return value


def _checked(project: Project, name: str) -> str:
    name = name.strip()
    if not name:
        raise UserError(_("A scenario needs a name."))
    if any(scenario.name == name for scenario in project.scenarios):
        raise UserError(_("There is already a scenario named “{name}”.").format(name=name))
    return name
