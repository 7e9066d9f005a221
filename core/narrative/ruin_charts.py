"""The axes and marks that every chart of survival against capital shares."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.solver import SMALLEST_RUIN, Solution
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Axis, Ink, Line, Rule
from core.presentation.styles import Style
from core.project.model import Project

MODE_COLOURS = {"none": 1, "riskless": 2, "risky": 3, "mixed": 4}


def capital_range(project: Project, solutions: Sequence[Solution]) -> float:
    """A round capital that shows the company's own and what the first solution needs; the others, if not far more."""
    needed = list(filter(math.isfinite, (each.capital_for(max(project.target, 0.95)) for each in solutions)))
    usual = max(project.capital, next(filter(None, needed), 0.0)) or 20 * project.mean_claim
    return nice_ceiling(1.5 * max([usual, *(each for each in needed if each < 8 * usual)]))


def capital_axis(project: Project, largest: float) -> Axis:
    """Capital from zero, in the project's currency."""
    return Axis(_("Capital"), Style.MONEY, project.currency, limits=(0.0, largest))


def survival_axis() -> Axis:
    """The probability of survival, from 0 to just over 1."""
    return Axis(_("Survival probability"), Style.PROBABILITY, limits=(0.0, 1.03))


def axis_near_target(project: Project, solution: Solution) -> Axis:
    """From several times the target's risk up, and low enough to show where the company stands."""
    own = 0.0 if "capital" in project.placeholders else solution.ruin_at(project.capital)
    risk = max(6 * (1 - project.target), 1.3 * own)
    if risk > 0.6 or math.isinf(solution.capital_for(project.target)):
        return survival_axis()
    return replace(survival_axis(), limits=(1 - risk, 1 + 0.04 * risk))


def visible_ruin(ruin: Floats, smallest: float = SMALLEST_RUIN) -> Floats:
    """For a log scale: a line ends where the solver no longer vouches for it."""
    return np.where(ruin >= smallest, ruin, np.nan)


def ruin_axis(lines: Sequence[Line]) -> Axis:
    """The probability of ruin on a log scale that holds these curves."""
    least = min((float(np.nanmin(np.append(line.y, 1.0))) for line in lines), default=1.0)
    return Axis(_("Probability of ruin"), Style.PROBABILITY, log=True, limits=(min(least / 2, 0.005), 1.3))


def capital_rule(project: Project) -> Rule:
    """The vertical line at the company's capital."""
    label = _("Capital {amount}").format(amount=formatting.money(project.capital))
    return Rule(label, project.capital, vertical=True, colour=Ink.MUTED, dashes=0)


def held_capital_rules(project: Project) -> list[Rule]:
    """None for a capital that was made up."""
    return [] if "capital" in project.placeholders else [capital_rule(project)]


def target_rule(project: Project, *, as_ruin: bool = False) -> Rule:
    """The horizontal line at the survival target, or at the ruin that it allows."""
    label = _("Target {target}").format(target=formatting.percent(project.target))
    return Rule(label, 1 - project.target if as_ruin else project.target, colour=Ink.MUTED, dashes=6)
