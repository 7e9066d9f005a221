"""The company's numbers that can be varied or solved for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.presentation.chart import Axis
from core.presentation.styles import Style
from core.presentation.table import Column
from core.project.fields import fields_under
from core.project.model import FLOW_KEYS, Project
from core.project.parameters import LARGEST_NUMBER, Parameter, Unit

RISKY, RISKLESS = "investment.risky_share", "investment.riskless_share"
CEDED, RETENTION = "reinsurance.ceded_share", "reinsurance.retention"
LOADING, VOLATILITY = "premium.loading", "market.risky_volatility"
RETAINED = "retained_share"
"""1 − γ. The thesis works with it, though a project holds only γ."""
SHARES = (RISKY, RISKLESS, CEDED, RETAINED)


@dataclass(frozen=True)
class Variable:
    key: str
    label: str
    parameter: Parameter
    unit: str
    value: float | None
    """The company's own; None for an absent retention."""

    @property
    def name(self) -> str:
        return f"{self.label} {self.parameter.symbol}".strip()

    @property
    def bounds(self) -> tuple[float, float]:
        limits = self.parameter
        low = limits.at_least if limits.above is None else limits.above + 1e-6
        high = limits.at_most if limits.below is None else limits.below - 1e-6
        return -LARGEST_NUMBER if low is None else low, LARGEST_NUMBER if high is None else high

    @property
    def style(self) -> Style:
        if self.parameter.unit.in_percent:
            return Style.PERCENT
        return Style.MONEY if self.parameter.unit in (Unit.MONEY, Unit.MONEY_PER_TIME) else Style.NUMBER

    @property
    def bare_unit(self) -> str:
        """Without the percent sign, which the numbers carry."""
        return self.unit.removeprefix("%").strip()

    def axis(self) -> Axis:
        return Axis(self.name, self.style, self.bare_unit)

    def column(self, label: str = "") -> Column:
        return Column(label or self.name, self.style, self.bare_unit, 2 if self.style is Style.PERCENT else None)

    def text(self, value: float, error: float = 0.0) -> str:
        """With its unit, and no more digits than `error` supports."""
        if self.style is Style.PERCENT:
            digits = 10 if self.key == "target" else 4
            shown = round(100 * value, max(formatting.decimals_for(100 * value, digits, 100 * error), 0))
            number = f"{formatting.number(shown, digits)}{formatting.NBSP}%"
        elif self.style is Style.MONEY:
            number = formatting.money(value, error=error)
        else:
            number = formatting.number(value, error=error)
        return f"{number} {self.bare_unit}".strip() if math.isfinite(value) else number


def variables(project: Project) -> dict[str, Variable]:
    """By key, in the order of the side panel."""
    project.required_claims()
    project.required_premium()
    found = {}
    for each in (each for key in FLOW_KEYS for each in fields_under(project, key) if each.value_type is float):
        label = _("Claim size: {parameter}").format(parameter=each.label) if ".size." in each.key else each.label
        value = project.reinsurer_loading if each.key == "reinsurance.loading" else project.get(each.key)
        found[each.key] = Variable(each.key, label, each.parameter, each.unit, value)
        if each.key == CEDED:
            kept = replace(each.parameter, label=N_("Retained share"), symbol="1\u00a0−\u00a0γ")
            found[RETAINED] = Variable(RETAINED, _(kept.label), kept, each.unit, 1 - value)
    return found


def variable(project: Project, key: str) -> Variable:
    known = variables(project)
    if key not in known:
        message = _("This company has no number “{key}” to vary or solve for. Choose one of: {choices}.")
        raise UserError(message.format(key=key, choices=", ".join(known)))
    return known[key]


def decides(key: str) -> str:
    """Keys that give the same name here set the same thing, so a sweep can use only one of them."""
    section = key.partition(".")[0]
    return section if section in ("premium", "investment") else CEDED if key == RETAINED else key


def edits(project: Project, values: Mapping[str, float], remainder: str = "unchanged") -> dict[str, Any]:
    """The project's keys that give the variables these values. One invested share gives way to the other."""
    changes: dict[str, Any] = {key: float(value) for key, value in values.items()}
    if changes.get(RETENTION) == math.inf:
        changes[RETENTION] = None
    if RETAINED in changes:
        changes[CEDED] = 1 - changes.pop(RETAINED)
    if RISKY in changes:
        room = min(max(round(1 - changes[RISKY], 12), 0.0), 1.0)
        changes[RISKLESS] = {"cash": 0.0, "riskless": room}.get(remainder, min(project.investment.riskless_share, room))
    elif RISKLESS in changes:
        changes[RISKY] = min(project.investment.risky_share, max(1 - changes[RISKLESS], 0.0))
    return changes
