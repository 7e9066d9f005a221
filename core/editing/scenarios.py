"""Pinning the company's parameters under a name, and going back to them."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.editing import lines, units
from core.project.business import Line
from core.project.company import Company, Scenario
from core.project.model import Project


def free_name(project: Project) -> str:
    taken = {scenario.name for scenario in project.scenarios}
    names = (_("Scenario {number}").format(number=number) for number in count(len(taken) + 1))
    return next(name for name in names if name not in taken)


def pinned(project: Project, name: str) -> Project:
    for line in project.lines:
        line.required_claims()
        line.required_premium()
    scenario = Scenario(name=_checked(project, name), **_parameters(project, {}))
    return project.edited({"scenarios": (*project.scenarios, scenario)})


def renamed(project: Project, index: int, name: str) -> Project:
    return project.edited({f"scenarios.{index}.name": _checked(removed(project, index), name)})


def removed(project: Project, index: int) -> Project:
    return project.edited({"scenarios": project.scenarios[:index] + project.scenarios[index + 1 :]})


def companies(project: Project) -> dict[str, Project]:
    """By name: the project as each scenario has it, for those that have all that an analysis needs."""
    found = {each.name: restored(project, index) for index, each in enumerate(project.scenarios)}
    return {name: each for name, each in found.items() if each.is_complete}


def restored(project: Project, index: int) -> Project:
    scenario = project.scenarios[index]
    # The analyses' horizons and rates must follow the scenario's units.
    restated = units.with_market_period(units.with_time_unit(project, scenario.time_unit), scenario.market.per)
    held = {line.name: (line, made_up) for line, made_up in lines.entries_of(project)}
    if not (project.has_several_lines or scenario.has_several_lines):
        held = {scenario.line.name: held[project.line.name]}
    parameters = _parameters(scenario, {name: line for name, (line, _made_up) in held.items()})
    back = Project.from_dict(dict(restated) | parameters)
    # Going back to a made-up value does not make it a known one.
    return lines.with_lines(back, [(line, held[line.name][1] if line.name in held else ()) for line in back.lines])


def _parameters(company: Company, sources: Mapping[str, Line]) -> dict[str, Any]:
    """Each line gets the files of the source of its name, or none."""
    own = {name: getattr(company, name) for name in Company.model_fields}
    book = [line.model_copy(update={"data": sources.get(line.name, Line()).data}) for line in company.lines]
    return own | {"lines": book}


def _checked(project: Project, name: str) -> str:
    name = name.strip()
    if not name:
        raise UserError(_("A scenario needs a name."))
    if any(scenario.name == name for scenario in project.scenarios):
        raise UserError(_("There is already a scenario named “{name}”.").format(name=name))
    return name
