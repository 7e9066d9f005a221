"""Ruin and expected dividends, by the recurrent integral relations.

With y = f(x, ξ) − c(x), and ψ₀ = D₀ = 0, K₀(x) = x:

    ψₜ₊₁(x) = P(y < 0) + E[ψₜ(y); y ≥ 0],   Dₜ₊₁(x) = c(x) + E[Dₜ(y); y ≥ 0],   Kₜ₊₁(x) = E[Kₜ(y); y ≥ 0].

K is the capital left at the end. Where ruin at any moment is counted, ψ₀ is the ruin that may still follow.
The relations are solved on three meshes, each twice as fine as the last, and the
logarithms are extrapolated to a step of zero (Richardson), which keeps the relative error of a small ψ small.

With no horizon ψ is the relation's fixed point. Successive approximations from ψ = 0 rise to it. They can creep, and a
small step then says nothing of the distance left. So the remaining steps, a geometric series in the period's matrix,
are summed by one linear solve.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from core.analyses.dividends.dynamics import NOTHING, Dynamics, Rule
from core.analyses.dividends.transition import CAPITAL, DIVIDENDS, RUIN, BandedStep, Mesh, Period
from core.base.arrays import Floats
from core.base.task import Task

DIP_ERROR = 0.125
"""Taking a dip as independent of its period's end errs, in dividends and in the ruin that they add, by a share of
less than this times the ruin."""
BAND_ERROR = 0.05
"""Of the ruin that comes from the run-off's bands, as a share of it."""
_MOST_CAPITALS = 50_000
_APPROXIMATIONS = 20
_ESCAPE = 1e10
"""Capital this many times the range of interest is taken never to come back."""
_RAREST = 1e-12
"""A chance per period below this counts as none."""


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
        self._dynamics, self._rule, self._periods = dynamics, rule, periods
        coarse = Mesh.for_horizon(dynamics, rule, capital, periods, fineness)
        self.nodes = coarse.nodes
        self._regular = coarse.resolved and dynamics.normal
        middle = coarse.halved()
        self._meshes = [Period(dynamics, rule, each.nodes) for each in (coarse, middle, middle.halved())]
        self._one_period_on = [self._march(period) for period in self._meshes]

    def at(self, capitals: Floats) -> tuple[Floats, Floats]:
        """Values and their errors, a row for each capital and the columns of `transition`."""
        pairs = zip(self._meshes, self._one_period_on, strict=True)
        by_mesh = [period.first(capitals)(later) for period, later in pairs]
        values, errors = extrapolated(by_mesh, regular=self._regular)
        if not (self._regular or self._dynamics.noise.stepwise):
            errors = np.minimum(errors, _error_if_second_order(by_mesh))
        values[:, RUIN] = np.minimum(values[:, RUIN], 1.0)
        errors += self._dynamics.noise.accuracy * values * np.where(np.arange(3) == RUIN, 1.0, values[:, [RUIN]])
        if bands := self._dynamics.run_off:
            left = self._dynamics.at_work(capitals, self._rule.pay(capitals))
            added = np.maximum(values[:, RUIN] - bands.ruin(left), 0.0)
            errors[:, RUIN] += BAND_ERROR * added + bands.neglected * (values[:, DIVIDENDS] > 0)
            errors[:, DIVIDENDS] += DIP_ERROR * values[:, RUIN] * values[:, DIVIDENDS]
        elif self._dynamics.ruin_ever:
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
            first, inner = period.first(capitals), period.starting_at(period.nodes)
            later, values = period.at_the_end, []
            for _period in range(self._periods):
                values.append(first(later))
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


def enumerated_outcome(dynamics: Dynamics, rule: Rule, periods: int, capital: float, fineness: int) -> RuinAndDividends:
    """A noise with few values makes ψ a staircase, which a mesh blurs. So the first periods are followed exactly.

    The recursion takes over from the many capitals that can be reached, few of which lie near a step.
    """
    shocks, chances = dynamics.noise.knots[::2], np.diff(dynamics.noise.cdf)[::2]
    capitals, weights, ruin, dividends = np.array([capital], dtype=float), np.ones(1), 0.0, 0.0
    while periods and 0 < len(capitals) * len(shocks) <= _MOST_CAPITALS:
        paid = rule.pay(capitals)
        dividends += float(weights @ paid)
        means = capitals + dynamics.gain(capitals) - paid + dynamics.slack
        reached = (means[:, None] + np.outer(dynamics.spread(capitals), shocks)).ravel()
        weights = np.outer(weights, chances).ravel()
        ruin += float(weights[reached < 0].sum())
        capitals, weights, periods = reached[reached >= 0], weights[reached >= 0], periods - 1
    if not (periods and len(capitals)):
        return RuinAndDividends(min(ruin, 1.0), 1e-12 * ruin, dividends, 1e-12 * dividends, float(weights @ capitals))
    rest = Recursion(dynamics, rule, periods, float(capitals.max()), fineness)
    values, errors = ((weights @ each).tolist() for each in rest.at(capitals))
    return RuinAndDividends(
        min(ruin + values[RUIN], 1.0), errors[RUIN], dividends + values[DIVIDENDS], errors[DIVIDENDS], values[CAPITAL]
    )


@dataclass(frozen=True)
class Forever:
    ruin: Floats
    ruin_error: Floats
    certain: bool
    dividends: Floats
    """Expected until ruin; NaN where ruin may never come or is too far off to sum them."""
    dividends_error: Floats


def forever(dynamics: Dynamics, rule: Rule, capitals: Floats, task: Task) -> Forever:
    """Ruin and dividends from these capitals if the rule is followed without end."""
    unknown = np.full(len(capitals), np.nan)
    if dynamics.ruin_ever and rule == NOTHING:
        ruin = (dynamics.run_off.ruin if dynamics.run_off else dynamics.ruin_if_kept)(capitals)
        certain = bool(dynamics.ruin_ever(np.array([_ESCAPE * dynamics.grain]))[0] == 1)
        nothing = np.zeros_like(ruin) if certain else unknown
        return Forever(ruin, dynamics.noise.accuracy * ruin * (not certain), certain, nothing, nothing)
    close = _range_of_interest(dynamics, rule, float(capitals.max()))
    coarse = Mesh.up_to(dynamics, rule, close, _ESCAPE * close)
    falls_back = _falls_back(dynamics, rule, coarse.nodes)
    from_the_top = Period(replace(dynamics, run_off=None), rule, coarse.nodes).starting_at(coarse.nodes[-1:])
    certain = falls_back or from_the_top.back(np.zeros((len(coarse.nodes), 3)))[0, RUIN] > _RAREST
    if certain and (dynamics.run_off or not falls_back):
        return Forever(np.ones_like(unknown), np.zeros_like(unknown), True, unknown, unknown)
    # The last start shows how much ruin the escape at the top of the mesh may hide.
    starts = np.append(capitals, math.sqrt(_ESCAPE) * close)
    meshes = (coarse, coarse.halved(), coarse.halved().halved())
    by_mesh = [_fixed_point(dynamics, rule, each.nodes, starts, task) for each in meshes]
    values, errors = extrapolated(by_mesh, regular=coarse.resolved and dynamics.normal)
    (ruin, dividends), (ruin_error, dividends_error) = values[:-1].T, errors[:-1].T
    summed = falls_back & (by_mesh[-1][:-1, 0] > 1 - 1e-4) & (dividends_error <= 0.1 * dividends)
    dividends, dividends_error = np.where(summed, [dividends, dividends_error + 1e-4 * dividends], np.nan)
    if certain:
        return Forever(np.ones_like(ruin), np.zeros_like(ruin), True, dividends, dividends_error)
    ruin_error += BAND_ERROR * ruin if dynamics.run_off else 0.0
    ruin_error = np.minimum(
        ruin_error + values[-1, 0] + dynamics.noise.accuracy * ruin + 100 * dynamics.noise.neglected, 1.0
    )
    return Forever(np.minimum(ruin, 1.0), ruin_error, False, dividends, dividends_error)


def lundberg_exponent(dynamics: Dynamics) -> float | None:
    """The largest L with E[exp(−Lξ)] ≤ 1, so that ψ(x) ≤ exp(−Lx) if nothing is paid; None if the lemma fails.

    It is infinite where no period can bring a loss.
    """
    noise = dynamics.noise
    if dynamics.volatility or min(dynamics.rate, dynamics.beta) < 0 or dynamics.shift <= 0 or dynamics.run_off:
        return None
    margin = dynamics.shift / dynamics.sd
    if noise.normal:
        return 2 * margin / dynamics.sd
    if margin + noise.range[0] >= -1e-9:
        return math.inf

    def excess(rate: float) -> float:
        return noise.log_moment(rate) / rate - margin

    low = high = margin
    while excess(high) < 0:
        high *= 2
    while excess(low) > 0 and low > 1e-9:
        low /= 2
    return brentq(excess, low, high) / dynamics.sd if excess(low) <= 0 else None


def _range_of_interest(dynamics: Dynamics, rule: Rule, capital: float) -> float:
    """Up to where a diffusion with the same drift and spread would still find its way back."""
    spread = max(float(dynamics.spread(capital)), dynamics.grain)
    places = capital + spread * np.geomspace(8, 400, 60)
    pull = 2 * (dynamics.gain(places) - rule.pay(places)) / dynamics.spread(places) ** 2
    settled = np.abs(np.cumsum(pull * np.diff(places, prepend=capital))) > 16
    return max(float(places[np.argmax(settled) if settled.any() else -1]), min(2 * rule.starts_at, places[-1]))


def _falls_back(dynamics: Dynamics, rule: Rule, nodes: Floats) -> bool:
    """Capital cannot run away, and a run of bad periods ruins it from any level: then ruin is certain."""
    working = dynamics.at_work(nodes, rule.pay(nodes))
    drift, spread = dynamics.gain(working) - rule.pay(nodes), dynamics.spread(working)
    if dynamics.volatility:
        shocks = (dynamics.returns or dynamics.noise).quantile((np.arange(4000) + 0.5) / 4000)
        bounded = np.log(np.maximum(1 + (drift[-1] + spread[-1] * shocks) / nodes[-1], 1e-300)).mean() <= 0
    else:
        bounded = drift[-1] <= 1e-12 * dynamics.sd
    if dynamics.ruin_ever and dynamics.sd:
        # Claims can come so close together that they exhaust any capital.
        return bool(bounded)
    if dynamics.returns:
        # A poor enough return takes nearly all of any capital.
        worst = -math.inf if dynamics.noise.normal and dynamics.sd else dynamics.noise.range[0] * dynamics.sd
        return bool(bounded and np.any(dynamics.shift + worst - rule.pay(nodes) + dynamics.slack < 0))
    if dynamics.noise.normal:
        return bool(bounded)
    return bool(bounded and np.all(drift + dynamics.noise.range[0] * spread + dynamics.slack < 0))


def _fixed_point(dynamics: Dynamics, rule: Rule, nodes: Floats, starts: Floats, task: Task) -> Floats:
    """Ruin and dividends at the starts, a row for each."""
    task.check()
    period, matrix = Period(dynamics, rule, nodes), eye_array(len(nodes), format="csr")
    step = period.starting_at(nodes)
    for shock in step.shocks:
        matrix = csr_array((shock.weights, shock.columns, shock.offsets), (len(shock.ruin), matrix.shape[0])) @ matrix
    source = step.back(np.zeros_like(period.at_the_end))
    if isinstance(step, BandedStep):
        pairs = zip(step.shares.T, source.transpose(2, 0, 1), strict=True)
        values = np.stack([_summed(diags_array(shares) @ matrix, each, task) for shares, each in pairs], axis=2)
    else:
        values = _summed(matrix, source, task)
    return period.first(starts)(values)[:, :CAPITAL]


def _summed(matrix: csr_array, source: Floats, task: Task) -> Floats:
    """(1 + M + M² + …)·source, where nothing comes back from the last node."""
    task.check()
    matrix.data[matrix.indptr[-2] :] = 0.0
    values, step = np.zeros_like(source), source
    for _approximation in range(_APPROXIMATIONS):
        values, step = values + step, matrix @ step
    # The matrix is diagonally dominant. Without pivoting the solve only adds, and small values keep their digits.
    remainder = (eye_array(len(source)) * (1 + _RAREST) - matrix).tocsc()
    return values + splu(remainder, permc_spec="NATURAL", diag_pivot_thresh=0.0).solve(step)
