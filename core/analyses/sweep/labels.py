"""A sweep's result with the names and units that its text, charts and tables share."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

import numpy as np

from core.analyses.sweep.analysis import Curve, Sweep
from core.analyses.sweep.plan import CURRENT, prepared
from core.analyses.sweep.points import Point
from core.analyses.sweep.settings import BY_INVESTMENT, BY_REMAINDER, Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative import ruin_wording
from core.narrative.ruin_charts import MODE_COLOURS
from core.narrative.solvency_wording import ratio_name, ratio_text
from core.presentation.styles import Style
from core.project.model import Project
from core.sensitivity.modes import INVESTMENT_MODES
from core.sensitivity.search import Interval
from core.sensitivity.sheet_variables import DURATION, EQUITY
from core.sensitivity.tornado import swing_names
from core.sensitivity.variables import SHARES, Variable, variables


class Labelled:
    """A sweep with the names and units in which charts and tables show it."""

    def __init__(self, project: Project, result: Sweep) -> None:
        project = prepared(project)
        self.project, self.result, self.settings = project, result, project.settings(Settings)
        self.variables = variables(project, one_year=self.settings.looks_a_year_ahead)
        self.swing_names = swing_names(project, self.settings.one_year)
        self.varied = self.variables[result.vary]
        self.solved = self.variables[result.solve_for] if result.solve_for else None
        self.by_ratio = self.settings.goal == "ratio"
        self.plots_ratio = self.by_ratio and not self.solved
        self.plots_survival = not (self.solved or self.settings.equilibrium or self.by_ratio)
        self.order = [int(place) for place in np.argsort(result.values) if place < len(result.curves[0].points)]
        """The places of the points solved so far, from left to right."""
        self.x = result.values[self.order]
        self.target = formatting.percent((project.ratio_target or 1.0) if self.by_ratio else project.target)

    @property
    def target_moves(self) -> bool:
        return "target" in (self.settings.vary, self.settings.family)

    @property
    def quantity(self) -> str:
        if self.by_ratio:
            text = _("{parameter} for a ratio of {target}")
            return (
                text.format(parameter=self.solved.label, target=self.target)
                if self.solved
                else ratio_name(self.project)
            )
        if self.settings.one_year:
            text = _("{parameter} for {target} over one year") if self.solved else _("Solvency after one year")
            return text.format(parameter=self.solved and self.solved.label, target=self.target)
        if self.solved is None:
            return _("Survival") if self.plots_survival else _("Equilibrium capital")
        if self.target_moves:
            return _("{parameter} for the target").format(parameter=self.solved.label)
        return _("{parameter} for {target}").format(parameter=self.solved.label, target=self.target)

    @property
    def lead(self) -> Curve:
        """The curve that the headline describes: the company's own, unless the parameter does not touch it."""

        def spread(curve: Curve) -> float:
            finite = curve.results[np.isfinite(curve.results)]
            return float(np.ptp(finite)) if len(finite) else 0.0

        own = [curve for curve in self.result.curves if curve.is_current]
        return own[0] if own and spread(own[0]) else max([*own, *self.result.curves], key=spread)

    def label(self, curve: Curve) -> str:
        family, member = self.settings.family, curve.member
        if family is None or member is None:
            return self.quantity
        if family == BY_INVESTMENT:
            return _("Current strategy") if member == CURRENT else _(INVESTMENT_MODES[str(member)])
        if family == BY_REMAINDER:
            return _("Rest in cash") if member == "cash" else _("Rest riskless")
        second = self.variables[family]
        return f"{second.parameter.symbol or second.label} = {second.text(float(member))}"

    def colour(self, curve: Curve) -> int:
        place = next(place for place, each in enumerate(self.result.curves) if each is curve)
        if self.settings.family == BY_INVESTMENT:
            return 0 if curve.is_current else MODE_COLOURS[str(curve.member)]
        return place

    def about(self, curves: Sequence[Curve], text: str) -> str:
        """The sentence, with the curves that it holds for unless that is all of them."""
        if len(curves) == len(self.result.curves):
            return text
        return _("{curves}. {sentence}").format(curves="; ".join(map(self.label, curves)), sentence=text)

    def own_text(self, value: float) -> str:
        """Of the varied parameter. A share or a duration that follows from others has no more than three digits."""
        is_share = self.varied.style is Style.PERCENT and self.varied.key != "target"
        return self.varied.text(float(f"{value:.3g}") if is_share or self.varied.key == DURATION else value)

    def value_text(self, curve: Curve, point: Point) -> str:
        value = curve.value_of(point)
        if not point.solved:
            return _("Not solved")
        if self.plots_ratio:
            return ratio_text(value.value)
        if self.plots_survival:
            return ruin_wording.survival_text(point.ruin, value.error, exact=point.exact)
        if self.solved is None:
            return self.variables["capital"].text(value.value, value.error) if value.value >= 0 else _("No crossing")
        if not point.intervals:
            return _("Out of reach")
        if math.isnan(value.value):
            return self.met_text(point)
        return self.solved.text(value.value, value.error)

    def met_text(self, point: Point) -> str:
        """The values of the solved parameter that meet the target."""
        assert self.solved
        error = float(np.nanmax([0.0, point.least.error, point.greatest.error]))
        searched = (
            None if self.solved.kind in (*SHARES, EQUITY) else self.result.searched or Interval(-math.inf, math.inf)
        )
        return stretches_text(self.solved, point.intervals, error, searched)

    def where(self, curve: Curve, holds: Callable[[Point], object]) -> str:
        """The stretches of the range whose points satisfy the condition; empty if there are none."""
        marks = [(x, bool(holds(curve.points[place]))) for x, place in zip(self.x, self.order, strict=True)]
        runs = [[x for x, _held in run] for held, run in groupby(marks, key=lambda mark: mark[1]) if held]
        return stretches_text(self.varied, [Interval(run[0], run[-1]) for run in runs])


def stretches_text(
    variable: Variable, intervals: Sequence[Interval], error: float = 0.0, searched: Interval | None = None
) -> str:
    """An end at the limit of the search is left open."""

    def text(interval: Interval) -> str:
        low, high = (variable.text(end, error) for end in interval)
        open_below, open_above = (searched is not None and interval[end] == searched[end] for end in (0, 1))
        if open_below:
            return _("any value") if open_above else _("up to {high}").format(high=high)
        if open_above:
            return _("{low} or more").format(low=low)
        first = low.removesuffix(f" {variable.bare_unit}")
        return low if low == high else _("from {low} to {high}").format(low=first, high=high)

    return _(" or ").join(map(text, intervals))
