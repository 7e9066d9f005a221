"""Restates a project in another unit of time, so that it describes the same company.

With k old units in one new unit, rates and returns are multiplied by k, volatilities by √k, and spans divided by k.
"""

import math
from collections.abc import Mapping
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import DAYS_IN
from core.parameters import keys
from core.parameters.declaration import Parameter, Unit, declared
from core.project import catalogue
from core.project.model import Project
from core.project.spelling import sections_of


def with_time_unit(project: Project, unit: str) -> Project:
    ratio = DAYS_IN[unit] / DAYS_IN[project.time_unit]
    factors = {Unit.PER_TIME: ratio, Unit.MONEY_PER_TIME: ratio, Unit.TIME: 1 / ratio}
    return _restated(project, {"time_unit": unit}, factors)


def with_market_period(project: Project, unit: str) -> Project:
    ratio = DAYS_IN[unit] / DAYS_IN[project.market.per]
    return _restated(project, {"market.per": unit}, {Unit.RETURN: ratio, Unit.VOLATILITY: math.sqrt(ratio)})


def _restated(project: Project, choice: Mapping[str, str], factors: Mapping[Unit, float]) -> Project:
    if all(project.get(key) == unit for key, unit in choice.items()):
        return project
    # Settings still at their defaults are in the old unit too. A scenario has a unit of its own.
    settings = {name: project.get(f"analyses.{name}") for name in catalogue.ANALYSES}
    whole = project.model_copy(update={"analyses": settings, "scenarios": ()})
    changes: dict[str, Any] = {"placeholders": project.placeholders, **choice}
    for key, section in sections_of(whole):
        for name, parameter in declared(type(section)).items():
            value = getattr(section, name)
            if parameter.unit in factors and value:
                changes[keys.join(key, name)] = _scaled(value, factors[parameter.unit], parameter)
    return project.edited(changes)


def _scaled(value: Any, factor: float, parameter: Parameter) -> Any:
    if isinstance(value, tuple):
        return tuple(_scaled(item, factor, parameter) for item in value)
    # Fifteen digits let a round number come back round from a change and its reverse.
    scaled = float(f"{value * factor:.15g}")
    if isinstance(value, int) and not scaled.is_integer():
        raise UserError(_("“{name}” would not be a whole number in that unit.").format(name=_(parameter.label)))
    return scaled
