"""The company's numbers that can be varied or solved for."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.editing.fields import Field, fields_under, unit_text
from core.parameters import keys
from core.parameters.declaration import LARGEST_NUMBER, Parameter, Unit
from core.presentation.chart import Axis
from core.presentation.styles import Style
from core.presentation.table import Column
from core.project.business import LINE_KEYS
from core.project.model import FLOW_KEYS, Project
from core.project.reserve import Reserve
from core.project.spelling import FOR_ALL_LINES, spelled_out, split_line_key
from core.sensitivity.sheet_variables import OTHER_LIABILITIES, PARAMETERS, offered, sheet_edits

RISKY, RISKLESS = "investment.risky_share", "investment.riskless_share"
CEDED, RETENTION = "reinsurance.ceded_share", "reinsurance.retention"
LOADING, VOLATILITY = "premium.loading", "market.risky_volatility"
RETAINED = "retained_share"
"""1 − γ. The thesis works with it, though a project holds only γ."""
SHARES = (RISKY, RISKLESS, CEDED, RETAINED)


@dataclass(frozen=True)
class Variable:
    """A number of the company that can be varied or solved for."""

    key: str
    label: str
    parameter: Parameter
    unit: str
    value: float | None
    """The company's own; None for an absent retention, or where the lines differ."""

    @property
    def name(self) -> str:
        return f"{self.label} {self.parameter.symbol}".strip()

    @property
    def kind(self) -> str:
        """Its key, whichever line it is of."""
        return split_line_key(self.key)[1]

    def within(self, low: float, high: float) -> Self:
        limits = replace(self.parameter, at_least=max(low, self.bounds[0]), at_most=min(high, self.bounds[1]))
        return replace(self, parameter=limits)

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


def variables(project: Project, *, one_year: bool = False) -> dict[str, Variable]:
    """By key, in the order of the side panel. With several lines, a line's key alone stands for all of them."""
    for line in project.lines:
        line.required_claims()
        line.required_premium()
    wanted = [key for key in FLOW_KEYS if not (one_year and key == "target")]
    if one_year or any(line.reserve != Reserve() for line in project.lines):
        wanted.append("reserve")
    found = []
    for key in wanted:
        if key not in LINE_KEYS:
            found += [_variable(project, each) for each in fields_under(project, key) if each.value_type is float]
        else:
            found += _of_all_lines(project, key) if project.has_several_lines else _of_line(project, 0, key)
    for index, line in enumerate(project.lines if project.has_several_lines else ()):
        own = (each for key in wanted if key in LINE_KEYS for each in _of_line(project, index, key))
        found += [replace(each, label=f"{line.name}: {each.label}") for each in own]
    for index, peril in enumerate(project.perils):
        (scale,) = fields_under(project, f"perils.{index}.scale")
        found.append(replace(_variable(project, scale), label=f"{peril.name}: {scale.label}"))
    if project.balance_sheet:
        of_sheet = [
            Variable(key, _(own.label), own, unit_text(project, own), now) for key, own, now in offered(project)
        ]
        found = [*of_sheet, *(_variable(project, each) for each in fields_under(project, OTHER_LIABILITIES)), *found]
    return {each.key: each for each in found}


def _variable(project: Project, field: Field, pattern: str = "{parameter}") -> Variable:
    return Variable(
        field.key, pattern.format(parameter=field.label), field.parameter, field.unit, project.get(field.key)
    )


def _of_line(project: Project, index: int, section: str) -> Iterator[Variable]:
    line = project.lines[index]
    for field in fields_under(project, project.line_key(index, section)):
        own = split_line_key(field.key)[1]
        nested = own.count(".") > 1 + own.startswith("claims.size.")
        # Only the net reserve is at risk.
        if field.value_type is not float or nested or own == "reserve.ceded":
            continue
        each = _variable(project, field, _("Claim size: {parameter}") if ".size." in own else "{parameter}")
        if own == "reinsurance.loading":
            each = replace(each, value=line.reinsurer_loading)
        if own == RETENTION and line.reinsurance.layers:
            each = each.within(max(layer.top for layer in line.reinsurance.layers), math.inf)
        if each.bounds[0] < each.bounds[1]:
            yield each
        if field.key == CEDED:
            yield _retained(each)
    if section == "reinsurance":
        yield from _of_covers(project, index)


def _of_covers(project: Project, index: int) -> Iterator[Variable]:
    """A layer may move and grow as far as its neighbours leave room."""
    treaties = project.lines[index].reinsurance
    named = [
        (f"layers.{place}", _("Layer {number}").format(number=place + 1), layer, treaties.tower)
        for place, layer in enumerate(treaties.layers)
    ]
    covers = [*named, ("stop_loss", _("Stop loss"), treaties.stop_loss, ())]
    for key, name, cover, tower in covers:
        if cover is None:
            continue
        floor = max((each.top for each in tower if each.attachment < cover.attachment), default=0.0)
        ceiling = min((each.attachment for each in tower if each.attachment > cover.attachment), default=math.inf)
        room = {"attachment": (floor, ceiling - (cover.limit or 0.0)), "limit": (0.0, ceiling - cover.attachment)}
        for term, (low, high) in room.items():
            (field,) = fields_under(project, project.line_key(index, f"reinsurance.{key}.{term}"))
            if low < high and field.value is not None:
                yield _variable(project, field, f"{name}: {{parameter}}").within(low, high)


def _of_all_lines(project: Project, section: str) -> Iterator[Variable]:
    for key in (key for key in FOR_ALL_LINES if keys.within(key, section)):
        places = _lines_for(project, key)
        if not places:
            continue
        own = {
            project.lines[index].reinsurer_loading
            if key == "reinsurance.loading"
            else project.get(f"lines.{index}.{key}")
            for index in places
        }
        (field,) = fields_under(project, f"lines.{places[0]}.{key}")
        each = Variable(key, field.label, field.parameter, field.unit, next(iter(own)))
        if key == LOADING:
            each = replace(each, value=project.loading)
        elif len(own) > 1:
            each = replace(each, value=None, parameter=replace(each.parameter, when_empty=N_("differs by line")))
        yield each
        if key == CEDED:
            yield _retained(each)


def _retained(ceded: Variable) -> Variable:
    kept = replace(ceded.parameter, label=N_("Retained share"), symbol="1\u00a0−\u00a0γ")
    return Variable(RETAINED, _(kept.label), kept, ceded.unit, None if ceded.value is None else 1 - ceded.value)


def _lines_for(project: Project, key: str) -> list[int]:
    """A retention for all lines leaves alone those that have layers, which it would overlap."""
    return [index for index, line in enumerate(project.lines) if not (key == RETENTION and line.reinsurance.layers)]


def spelled(project: Project, key: str) -> str:
    """The key of the variable, where a line may have been given by its name."""
    return spelled_out(project, key)[0] if key.startswith("lines.") else key


def variable(project: Project, key: str, *, one_year: bool = False) -> Variable:
    """The variable at this key. An unknown key is refused with the choices."""
    known = variables(project, one_year=one_year)
    if key not in known:
        message = _("This company has no number “{key}” to vary or solve for. Choose one of: {choices}.")
        raise UserError(message.format(key=key, choices=", ".join(known)))
    return known[key]


def decides(key: str) -> str:
    """Keys that give the same name here set the same thing, so a sweep can use only one of them."""
    if key.endswith(("premium.rate", LOADING)) or key.startswith("investment."):
        return key.rpartition(".")[0]
    return CEDED if key == RETAINED else key


def edits(project: Project, values: Mapping[str, float], remainder: str = "unchanged") -> dict[str, Any]:
    """The project's keys that give the variables these values. One invested share gives way to the other."""
    changes = sheet_edits(project, values) if values.keys() & PARAMETERS.keys() else {}
    for key, value in values.items():
        if key in PARAMETERS:
            continue
        key, value = (CEDED, 1 - value) if key == RETAINED else (key, float(value))
        if not (project.has_several_lines and key in FOR_ALL_LINES):
            changes[key] = None if value == math.inf else value
            continue
        for index in _lines_for(project, key):
            own = _loading_of(project, index, value) if key == LOADING else None if value == math.inf else value
            # What is said of one line goes before what is said of all.
            changes.setdefault(f"lines.{index}.{key}", own)
    for index, line in enumerate(project.lines):
        expenses, loading, rate = (
            project.line_key(index, f"premium.{name}") for name in ("expenses", "loading", "rate")
        )
        if expenses in changes and loading not in changes:
            # Higher expenses come out of the same premium.
            changes.setdefault(rate, line.premium_rate)
    if RISKY in changes:
        room = min(max(round(1 - changes[RISKY], 12), 0.0), 1.0)
        changes[RISKLESS] = {"cash": 0.0, "riskless": room}.get(remainder, min(project.investment.riskless_share, room))
    elif RISKLESS in changes:
        changes[RISKY] = min(project.investment.risky_share, max(1 - changes[RISKLESS], 0.0))
    return changes


def tried(project: Project, values: Mapping[str, float], remainder: str = "unchanged") -> Project:
    """The company with these values. With a balance sheet, what moves own funds moves its capital."""
    from core.engines.outlook import after_edit

    return after_edit(project, edits(project, values, remainder))


def _loading_of(project: Project, index: int, overall: float) -> float:
    """The company reaches a loading by changing all its premiums in the same proportion."""
    now = project.loading
    return (1 + project.lines[index].loading) * (1 + overall) / (1 + now) - 1 if now > -1 else overall
