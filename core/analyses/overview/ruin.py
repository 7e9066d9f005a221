"""Survival as the Overview works it out, at a cost in proportion to the lines.

With many lines the solver refines its mesh to the end, for the sake of probabilities near 10⁻⁹ that this page never
shows. One fixed mesh gives the same capital, to within a hundredth of a percent, in a tenth of the time.
"""

import math

from core.engines.solver import RiskProcess, Solution, sketch, solve
from core.project.model import Project
from core.sensitivity.crossing import Crossing, crossing
from core.sensitivity.trials import Assessment, Trials, Values

MANY_LINES = 12


def solution_of(project: Project, process: RiskProcess) -> Solution:
    if len(project.lines) < MANY_LINES:
        return solve(process)
    return Solution(sketch(process, fine=True), sketch(process), reach=process.reach)


def equilibrium_of(project: Project) -> Crossing:
    """Two assets that are alike need no solving."""
    market = project.market
    return crossing(project) if market.risky_volatility or market.risky_return != market.riskless_rate else Crossing()


class _SketchedTrials(Trials):
    def assessed(self, values: Values) -> Assessment:
        needed, ruin = self.required_capital(values), self.ruin(values)
        needed = needed if needed <= self._process(values).reach else math.inf
        return Assessment(ruin, math.nan, needed <= self.capital(values), needed, math.nan, math.nan)


def unlimited_trials(project: Project) -> type[Trials]:
    """For what moves the capital over an unlimited horizon."""
    return Trials if len(project.lines) < MANY_LINES else _SketchedTrials
