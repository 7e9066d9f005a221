"""One point of a sweep, with its error and its elasticity (x/y)·dy/dx.

Where y solves F(x, y) = ln ψ − ln ψ* = 0, the slope is −F_x/F_y, and an error in F moves y by that error over |F_y|.
Derivatives are central differences, so they do not depend on how far apart the points lie.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from core.base.errors import UserError
from core.engines.solver import CertainRuin
from core.narrative.ruin_wording import survival_value
from core.sensitivity import ranges
from core.sensitivity.crossing import crossing
from core.sensitivity.search import Interval, intervals_met
from core.sensitivity.sheet_variables import EQUITY
from core.sensitivity.trials import RatioTrials, Trials
from core.sensitivity.variables import SHARES, Variable

_STEP = 1e-3


@dataclass(frozen=True)
class Value:
    value: float = math.nan
    error: float = math.nan
    elasticity: float = math.nan
    at_limit: bool = False
    """The search ended here with the target still met."""


@dataclass(frozen=True)
class Point:
    least: Value = Value()
    greatest: Value = Value()
    """The same as `least`, unless a parameter is solved for."""
    intervals: tuple[Interval, ...] = ()
    ruin: float = math.nan
    """At the company's capital, or at the equilibrium."""
    certain_ruin: CertainRuin | None = None
    exact: bool = False
    """A `ruin` of 0 or 1 is a certainty, and not rounding."""
    solved: bool = True
    advised_ratio: float = math.nan
    """Where the ratio is plotted: the lower of today's and next year's."""

    @property
    def is_bounded(self) -> bool:
        """Values on both sides of those that meet the target, or between them, miss it."""
        return len(self.intervals) > 1 or (bool(self.intervals) and not (self.least.at_limit or self.greatest.at_limit))


class Relation:
    """The plotted quantity as a function of the varied one, for one company."""

    def __init__(self, trials: Trials, varied: Variable, solved: Variable | None, equilibrium: bool) -> None:
        self._trials, self._varied, self._solved, self._equilibrium = trials, varied, solved, equilibrium
        self.grid = ranges.search_grid(trials.project, solved) if solved and solved.key != "capital" else []

    def at(self, x: float) -> Point:
        try:
            if self._equilibrium:
                return self._crossing(x)
            if self._solved is None and isinstance(self._trials, RatioTrials):
                return self._ratio(x, self._trials)
            if self._solved is None:
                return self._survival(x)
            return self._capital(x) if self._solved.key == "capital" else self._requirement(x, self._solved)
        except UserError:
            return Point(solved=False)

    def _survival(self, x: float) -> Point:
        trials, key = self._trials, self._varied.key
        found = trials.assessed({key: x})
        ruin, elasticity = found.ruin, math.nan
        if ruin < 1 - 1e-6:
            elasticity = x * self._slope(lambda x: _log(1 - trials.ruin({key: x})), self._varied, x)
        value = Value(survival_value(ruin, exact=found.exact), found.ruin_error, elasticity)
        return Point(value, value, ruin=ruin, certain_ruin=found.certain_ruin, exact=found.exact)

    def _ratio(self, x: float, trials: RatioTrials) -> Point:
        key = self._varied.key
        if not math.isfinite(ratio := trials.ratio({key: x})):
            return Point()
        value = Value(ratio, 0.0, x * self._slope(lambda x: _log(trials.ratio({key: x})), self._varied, x))
        return Point(value, value, advised_ratio=trials.advised_ratio({key: x}))

    def _capital(self, x: float) -> Point:
        trials, key = self._trials, self._varied.key
        found = trials.assessed({key: x})
        capital = found.required_capital
        if math.isinf(capital):
            return Point(certain_ruin=found.certain_ruin)
        elasticity = x * self._slope(lambda x: _log(trials.required_capital({key: x})), self._varied, x)
        least = Value(capital, found.capital_error, elasticity, at_limit=capital == 0)
        return Point(least, Value(math.inf, at_limit=True), (Interval(capital, math.inf),))

    def _crossing(self, x: float) -> Point:
        found = cache(lambda x: crossing(self._trials.company({self._varied.key: x})))
        capital, ruin = found(x).capital, found(x).ruin
        if capital is None or ruin is None:
            return Point()
        elasticity = x * self._slope(lambda x: _log(found(x).capital or 0.0), self._varied, x)
        value = Value(capital, found(x).capital_error, elasticity)
        return Point(value, value, ruin=ruin)

    def _requirement(self, x: float, solved: Variable) -> Point:
        shortfall = self._trials.along(solved.key, {self._varied.key: x})
        # A higher premium raises the SCR at once, and own funds only later.
        monotone = solved.kind in ranges.MONOTONE and not isinstance(self._trials, RatioTrials)
        intervals = intervals_met(shortfall, self.grid, monotone=monotone)
        if not intervals:
            return Point()
        return Point(self._edge(x, solved, intervals[0].low), self._edge(x, solved, intervals[-1].high), intervals)

    def _edge(self, x: float, solved: Variable, y: float) -> Value:
        if y in (self.grid[0], self.grid[-1]):
            # Only a share's search ends at a value that means something.
            return Value(y if solved.kind in (*SHARES, EQUITY) else math.nan, 0.0, at_limit=True)
        trials, values = self._trials, {self._varied.key: x, solved.key: y}
        along_y = self._slope(trials.along(solved.key, values), solved, y)
        if not abs(along_y) > 0:
            # The edge is a cliff, and the step of the difference is all that is known of it.
            return Value(y, self._step(solved, y))
        along_x = self._slope(trials.along(self._varied.key, values), self._varied, x)
        error = trials.assessed(values).shortfall_error / abs(along_y)
        return Value(y, error, -x * along_x / along_y / y if y else math.nan)

    def _step(self, variable: Variable, at: float) -> float:
        if variable.key == "target":
            return _STEP * min(at, 1 - at)
        return _STEP * (1.0 if variable.kind == "claims.size.mu" else max(abs(at), self._small(variable)))

    def _small(self, variable: Variable) -> float:
        return 0.01 * ranges.usual_size(self._trials.project, variable)

    def _slope(self, function: Callable[[float], float], variable: Variable, at: float) -> float:
        """NaN at a kink or a cliff, where the two halves of the difference disagree."""
        step, (low, high) = self._step(variable, at), variable.bounds
        side = 1 if at - step < low else -1 if at + step > high else 0
        first, middle, last = (function(at + (side + place) * step) for place in (-1, 0, 1))
        bend = last - 2 * middle + first
        if not abs(bend) <= 0.1 * abs(last - first) + 0.01 * _STEP:
            return math.nan
        slope = ((last - first) / 2 - side * bend) / step
        if side or abs(bend) < 0.005 * abs(last - first) + 0.01 * _STEP:
            return slope
        # Beside a cliff, Richardson's step removes the error of the curvature.
        return (4 * (function(at + step / 2) - function(at - step / 2)) / step - slope) / 3


def _log(value: float) -> float:
    return math.log(value) if 0 < value < math.inf else math.nan
