"""Ruin and expected dividends over a finite horizon, by the recurrent integral relations.

With y = f(x, ξ) − c(x), and ψ₀ = D₀ = 0, K₀(x) = x:

    ψₜ₊₁(x) = P(y < 0) + E[ψₜ(y); y ≥ 0],   Dₜ₊₁(x) = c(x) + E[Dₜ(y); y ≥ 0],   Kₜ₊₁(x) = E[Kₜ(y); y ≥ 0].

K is the capital left at the end. Where ruin at any moment is counted, ψ₀ is the ruin that may still follow.
The relations are solved on three meshes, each twice as fine as the last, and the
logarithms are extrapolated to a step of zero (Richardson), which keeps the relative error of a small ψ small.
"""

from dataclasses import dataclass

import numpy as np

from core.analyses.dividends import mesh
from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.rules import Rule
from core.analyses.dividends.transition import CAPITAL, DIVIDENDS, RUIN, Period
from core.base.arrays import Floats

DIP_ERROR = 0.125
"""Taking a dip as independent of its period's end errs, in dividends and in the ruin that they add, by a share of
less than this times the ruin."""


@dataclass(frozen=True)
class RuinAndDividends:
    ruin: float
    ruin_error: float
    dividends: float
    dividends_error: float
    capital_left: float


class Recursion:
    """The solution for one rule, good for any starting capital up to `capital`."""

    def __init__(self, dynamics: Dynamics, rule: Rule, periods: int, capital: float, fineness: int = 1) -> None:
        self._dynamics, self._periods = dynamics, periods
        coarse = mesh.for_horizon(dynamics, rule, capital, periods, fineness)
        self.nodes = coarse.nodes
        self._regular = coarse.resolved and dynamics.normal
        middle = coarse.halved()
        self._meshes = [Period(dynamics, rule, each.nodes) for each in (coarse, middle, middle.halved())]
        self._one_period_on = [self._march(period) for period in self._meshes]

    def at(self, capitals: Floats) -> tuple[Floats, Floats]:
        """Values and their errors, a row for each capital and the columns of `transition`."""
        pairs = zip(self._meshes, self._one_period_on, strict=True)
        by_mesh = [period.starting_at(capitals).back(later) for period, later in pairs]
        values, errors = extrapolated(by_mesh, regular=self._regular)
        if not (self._regular or self._dynamics.noise.stepwise):
            errors = np.minimum(errors, _error_if_second_order(by_mesh))
        values[:, RUIN] = np.minimum(values[:, RUIN], 1.0)
        errors += self._dynamics.noise.accuracy * values * np.where(np.arange(3) == RUIN, 1.0, values[:, [RUIN]])
        if self._dynamics.ruin_ever:
            added = np.maximum(values[:, RUIN] - self._dynamics.ruin_if_kept(capitals), 0.0)
            errors[:, RUIN] += DIP_ERROR * values[:, RUIN] * added
            errors[:, DIVIDENDS] += DIP_ERROR * values[:, RUIN] * values[:, DIVIDENDS]
        errors[:, RUIN] = np.minimum(errors[:, RUIN] + self._dynamics.noise.neglected * self._periods, 1.0)
        return values, errors

    def outcome(self, capital: float) -> RuinAndDividends:
        values, errors = (each[0].tolist() for each in self.at(np.array([capital])))
        return RuinAndDividends(values[RUIN], errors[RUIN], values[DIVIDENDS], errors[DIVIDENDS], values[CAPITAL])

    def over_time(self, capitals: Floats) -> Floats:
        """Values by horizon (from 1), capital and column."""
        by_mesh = []
        for period in self._meshes:
            first, inner = period.starting_at(capitals), period.starting_at(period.nodes)
            later, values = period.at_the_end, []
            for _period in range(self._periods):
                values.append(first.back(later))
                later = inner.back(later)
            by_mesh.append(np.array(values))
        return extrapolated(by_mesh, regular=self._regular)[0]

    def _march(self, period: Period) -> Floats:
        inner, values = period.starting_at(period.nodes), period.at_the_end
        for _period in range(self._periods - 1):
            values = inner.back(values)
        return values


def outcome_of(dynamics: Dynamics, rule: Rule, periods: int, capital: float, fineness: int = 1) -> RuinAndDividends:
    return Recursion(dynamics, rule, periods, capital, fineness).outcome(capital)


def extrapolated(by_mesh: list[Floats], *, regular: bool) -> tuple[Floats, Floats]:
    """The limit of non-negative values on three meshes, and its error.

    Where convergence is `regular`, the error is the gap between two extrapolations; else between the meshes themselves.
    """
    coarse, middle, fine = (np.maximum(values, 0.0) for values in by_mesh)
    logs = np.log(np.maximum([coarse, middle, fine], 1e-300))
    earlier, later = np.clip(np.diff(logs, axis=0), -3.0, 3.0)
    values = fine * np.exp(later / 3)
    gap = (4 * later - earlier) / 3
    between = np.maximum(np.abs(fine - middle), np.abs(middle - coarse) / 2)
    if not regular:
        return values, 2 * between + 1e-12 * values
    # The two extrapolations can agree by chance, so a part of the correction itself stays in the error.
    errors = np.where(np.abs(earlier) < 3, values * np.expm1(np.abs(gap) + np.abs(later) / 100), between)
    return values * np.exp(gap / 15), errors + 1e-12 * values


def _error_if_second_order(by_mesh: list[Floats]) -> Floats:
    """Where halving the step is seen to quarter the change, the last change is an ample error; else infinite."""
    earlier, later = np.diff(by_mesh, axis=0)
    return np.where(np.abs(earlier - 4 * later) < np.abs(later), np.abs(later), np.inf)
