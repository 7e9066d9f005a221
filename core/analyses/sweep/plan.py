"""From the settings to the companies and values that a sweep solves."""

import math
from dataclasses import dataclass

import numpy as np

from core.analyses.sweep.settings import BY_INVESTMENT, BY_REMAINDER, Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.parameters.refusals import InvalidValue
from core.presentation.axes import nice_ceiling
from core.project.model import Project
from core.sensitivity import ranges
from core.sensitivity.goal import aimed
from core.sensitivity.modes import INVESTMENT_MODES, invested
from core.sensitivity.sheet_variables import PARAMETERS
from core.sensitivity.trials import Trials, trials_for
from core.sensitivity.variables import (
    CEDED,
    RETAINED,
    RISKY,
    SHARES,
    VOLATILITY,
    Variable,
    spelled,
    tried,
    variable,
)

CURRENT = "current"

# This far into the tail, the quick mesh no longer gives an elasticity to three decimals.
_STRICT_TARGET = 1 - 5e-5


@dataclass(frozen=True)
class Member:
    """One curve's company."""

    name: str | float | None
    """A way to invest, a use of the remainder or the second parameter's value; None for a lone curve."""
    trials: Trials
    is_current: bool


def prepared(project: Project) -> Project:
    """With the goal's level as its target, and lines given by their places."""
    settings = project.settings(Settings).asked_of(project)
    named = {
        name: spelled(project, key) for name in ("vary", "solve_for", "family") if (key := getattr(settings, name))
    }
    analyses = project.analyses | {Settings.analysis: settings.model_copy(update=named)}
    return aimed(project, settings.one_year).model_copy(update={"analyses": analyses})


def members(project: Project, settings: Settings, task: Task) -> list[Member]:
    kind = trials_for(settings.goal)

    def member(name: str | float | None, company: Project, current: bool, remainder: str = "") -> Member:
        return Member(
            name,
            kind(company, task, remainder or settings.remainder, fine=company.target > _STRICT_TARGET),
            current,
        )

    if settings.family is None:
        return [member(None, project, True)]
    if settings.family == BY_REMAINDER:
        held = "riskless" if project.investment.riskless_share else "cash"
        return [member(remainder, project, remainder == held, remainder) for remainder in ("cash", "riskless")]
    if settings.family == BY_INVESTMENT:
        companies = {mode: invested(project, mode) for mode in INVESTMENT_MODES}
        if all(each.investment != project.investment for each in companies.values()):
            companies = {CURRENT: project, **companies}
        return [member(mode, each, each.investment == project.investment) for mode, each in companies.items()]
    second = variable(project, settings.family, one_year=settings.looks_a_year_ahead)
    return [
        member(value, checked(project, second, value, settings.remainder), value == second.value)
        for value in settings.family_values or ranges.usual_family(project, second)
    ]


def checked(project: Project, varied: Variable, value: float, remainder: str = "unchanged") -> Project:
    try:
        if varied.key in (RETAINED, *PARAMETERS):
            varied.parameter.check(value)
        return tried(project, {varied.key: value}, remainder)
    except (InvalidValue, ValueError) as error:
        cause = error.sentence if isinstance(error, InvalidValue) else InvalidValue("", str(error)).sentence
        message = _("“{parameter}” cannot be {value}. {cause}")
        raise UserError(message.format(parameter=varied.label, value=varied.text(value), cause=cause)) from error


def values_of(project: Project, settings: Settings, family: list[Member]) -> list[float]:
    varied = variable(project, settings.vary, one_year=settings.looks_a_year_ahead)
    values = list(settings.values)
    if not values:
        start, end = settings.start, settings.end
        if start is None or end is None:
            excess_return = project.market.risky_return - project.market.riskless_rate
            if varied.key == "capital":
                low, high = _capital_range(project, settings, family)
            elif settings.equilibrium and varied.key == VOLATILITY and excess_return > 0:
                # The crossing reaches zero capital near σ² = μ − r.
                low, high = 0.0, nice_ceiling(max(1.1 * math.sqrt(excess_return), project.market.risky_volatility))
            else:
                low, high = ranges.usual_range(project, varied, from_zero=settings.solve_for != "capital")
            # One typed end may lie beyond the other's usual place.
            if start is None:
                start = low if end is None or end > low else max(end - (high - low), varied.bounds[0])
            if end is None:
                end = high if high > start else min(start + (high - low), varied.bounds[1])
        for value in (start, end):
            checked(project, varied, value)
        evenly = np.linspace(min(start, end), max(start, end), settings.points)
        values = [min(float(f"{value:.14g}"), max(start, end)) for value in evenly]
    for value in values:
        checked(project, varied, value)
    return values


def _capital_range(project: Project, settings: Settings, family: list[Member]) -> tuple[float, float]:
    def needed(trials: Trials, values: dict[str, float]) -> float:
        return trials.required_capital(values)

    key = settings.solve_for
    if key in SHARES:
        # A share matters only between the least capital that any share needs and what is needed without it.
        unused = 1.0 if key == RETAINED else 0.0
        shares = np.linspace(0, 0.9 if key == CEDED else 1, 11)[key == RETAINED :]
        least = min(needed(each.trials, {key: share}) for each in family for share in shares)
        plain = [capital for each in family if math.isfinite(capital := needed(each.trials, {key: unused}))]
        if 0 < least < math.inf:
            span = min(max(plain, default=math.inf), 8 * least) - least
            span = span if span > 1e-4 * least else least
            return ranges.rounded_range(least - 0.2 * span, least + (1.6 if key == RISKY else 1.2) * span)
    least = min(needed(each.trials, {}) for each in family)
    usual = (least if least < math.inf else 0.0) or 20 * project.mean_claim
    low, high = sorted((usual, project.capital or usual))
    if key is None:
        return ranges.rounded_range(0.0, 1.5 * high)
    start, end = ranges.rounded_range(0.5 * low, 1.5 * high)
    return start or float(f"{0.5 * low:.1g}"), end
