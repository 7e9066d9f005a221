"""Pinning the company's parameters under a name, and going back to them."""

from itertools import count

from core.base.errors import UserError
from core.base.i18n import _
from core.project import units
from core.project.company import Company, Scenario
from core.project.model import Project


def free_name(project: Project) -> str:
    taken = {scenario.name for scenario in project.scenarios}
    names = (_("Scenario {number}").format(number=number) for number in count(len(taken) + 1))
    return next(name for name in names if name not in taken)


def pinned(project: Project, name: str) -> Project:
    project.required_claims()
    project.required_premium()
    scenario = Scenario(name=_checked(project, name), **_parameters(project))
    return project.edited({"scenarios": (*project.scenarios, scenario)})


def renamed(project: Project, index: int, name: str) -> Project:
    return project.edited({f"scenarios.{index}.name": _checked(removed(project, index), name)})


def removed(project: Project, index: int) -> Project:
    return project.edited({"scenarios": project.scenarios[:index] + project.scenarios[index + 1 :]})


def restored(project: Project, index: int) -> Project:
    scenario = project.scenarios[index]
    # The analyses' horizons and rates must follow the scenario's units.
    restated = units.with_market_period(units.with_time_unit(project, scenario.time_unit), scenario.market.per)
    # Going back to a made-up value does not make it a known one.
    return restated.edited(_parameters(scenario) | {"placeholders": project.placeholders})


def _parameters(company: Company) -> dict:
    return {name: getattr(company, name) for name in Company.model_fields}


def _checked(project: Project, name: str) -> str:
    name = name.strip()
    if not name:
        raise UserError(_("A scenario needs a name."))
    if any(scenario.name == name for scenario in project.scenarios):
        raise UserError(_("There is already a scenario named “{name}”.").format(name=name))
    return name
