"""The values of a company or a project in other units of time.

With k old units in one new unit, rates and returns are multiplied by k, volatilities by √k, and spans divided by k.
"""

import math
from typing import Any

from core.base.errors import UserError
from core.base.i18n import _
from core.experience.observation import DAYS_IN
from core.parameters import keys
from core.parameters.declaration import Parameter, Unit, declared
from core.project.company import Company
from core.project.spelling import sections_of


def restating(company: Company, time_unit: str, market_period: str) -> dict[str, Any]:
    """The edits, by dotted key, after which it describes the same company in these units."""
    changes: dict[str, Any] = {}
    factors: dict[Unit, float] = {}
    if time_unit != company.time_unit:
        ratio, changes["time_unit"] = DAYS_IN[time_unit] / DAYS_IN[company.time_unit], time_unit
        factors |= {Unit.PER_TIME: ratio, Unit.MONEY_PER_TIME: ratio, Unit.TIME: 1 / ratio}
    if market_period != company.market.per:
        ratio, changes["market.per"] = DAYS_IN[market_period] / DAYS_IN[company.market.per], market_period
        factors |= {Unit.RETURN: ratio, Unit.VOLATILITY: math.sqrt(ratio)}
    for key, section in sections_of(company) if factors else ():
        for name, parameter in declared(type(section)).items():
            value = getattr(section, name)
            if parameter.unit in factors and value:
                changes[keys.join(key, name)] = _scaled(value, factors[parameter.unit], parameter)
    return changes


def _scaled(value: Any, factor: float, parameter: Parameter) -> Any:
    if isinstance(value, tuple):
        return tuple(_scaled(item, factor, parameter) for item in value)
    # Fifteen digits let a round number come back round from a change and its reverse.
    scaled = float(f"{value * factor:.15g}")
    if isinstance(value, int) and not scaled.is_integer():
        raise UserError(_("“{name}” would not be a whole number in that unit.").format(name=_(parameter.label)))
    return scaled
