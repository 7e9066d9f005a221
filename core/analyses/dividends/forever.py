"""The infinite horizon: the fixed point of ψ = P(y < 0) + E[ψ(y); y ≥ 0], and the Lundberg-type bound.

Successive approximations from ψ = 0 rise to the fixed point. They can creep, and a small step then says nothing of
the distance left. So the remaining steps, a geometric series in the period's matrix, are summed by one linear solve.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csr_array, eye_array
from scipy.sparse.linalg import splu

from core.analyses.dividends import mesh
from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.recursion import extrapolated
from core.analyses.dividends.rules import Rule
from core.analyses.dividends.transition import RUIN, Period, Step
from core.base.arrays import Floats
from core.base.task import Task

_APPROXIMATIONS = 20
_ESCAPE = 1e10
"""Capital this many times the range of interest is taken never to come back."""
_RAREST = 1e-12
"""A chance per period below this counts as none."""


@dataclass(frozen=True)
class Forever:
    ruin: Floats
    ruin_error: Floats
    certain: bool
    dividends: Floats
    """Expected until ruin; NaN where ruin may never come or is too far off to sum them."""
    dividends_error: Floats


def forever(dynamics: Dynamics, rule: Rule, capitals: Floats, task: Task) -> Forever:
    close = _range_of_interest(dynamics, rule, float(capitals.max()))
    coarse = mesh.build(dynamics, rule, close, _ESCAPE * close)
    # The last start shows how much ruin the escape at the top of the mesh may hide.
    starts = np.append(capitals, math.sqrt(_ESCAPE) * close)
    meshes = (coarse, coarse.halved(), coarse.halved().halved())
    by_mesh = [_fixed_point(dynamics, rule, each.nodes, starts, task) for each in meshes]
    values, errors = extrapolated(by_mesh, regular=coarse.resolved and dynamics.normal)
    (ruin, dividends), (ruin_error, dividends_error) = values[:-1].T, errors[:-1].T
    falls_back = _falls_back(dynamics, rule, coarse.nodes)
    summed = falls_back & (by_mesh[-1][:-1, 0] > 1 - 1e-4) & (dividends_error <= 0.1 * dividends)
    dividends, dividends_error = np.where(summed, [dividends, dividends_error + 1e-4 * dividends], np.nan)
    from_the_top = Period(dynamics, rule, coarse.nodes).starting_at(coarse.nodes[-1:])
    if falls_back or from_the_top.back(np.zeros((len(coarse.nodes), 3)))[0, RUIN] > _RAREST:
        return Forever(np.ones_like(ruin), np.zeros_like(ruin), True, dividends, dividends_error)
    ruin_error = np.minimum(
        ruin_error + values[-1, 0] + dynamics.noise.accuracy * ruin + 100 * dynamics.noise.neglected, 1.0
    )
    return Forever(np.minimum(ruin, 1.0), ruin_error, False, dividends, dividends_error)


def lundberg_exponent(dynamics: Dynamics) -> float | None:
    """The largest L with E[exp(−Lξ)] ≤ 1, so that ψ(x) ≤ exp(−Lx) if nothing is paid; None if the lemma fails.

    It is infinite where no period can bring a loss.
    """
    noise = dynamics.noise
    if dynamics.volatility or min(dynamics.rate, dynamics.beta) < 0 or dynamics.shift <= 0 or not noise.light_tailed:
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
    period = Period(dynamics, rule, nodes)
    matrix, source = _as_matrix(period.starting_at(nodes), len(nodes))
    matrix.data[matrix.indptr[-2] :] = 0.0
    values, step = np.zeros_like(source), source
    for _approximation in range(_APPROXIMATIONS):
        values, step = values + step, matrix @ step
    # The matrix is diagonally dominant. Without pivoting the solve only adds, and small values keep their digits.
    remainder = (eye_array(len(nodes)) * (1 + _RAREST) - matrix).tocsc()
    values += splu(remainder, permc_spec="NATURAL", diag_pivot_thresh=0.0).solve(step)
    matrix, source = _as_matrix(period.starting_at(starts), len(nodes))
    return source + matrix @ values


def _as_matrix(step: Step, nodes: int) -> tuple[csr_array, Floats]:
    matrix, source = eye_array(nodes, format="csr"), np.zeros((nodes, 2))
    for shock in step.shocks:
        own = csr_array((shock.weights, shock.columns, shock.offsets), shape=(len(shock.ruin), len(source)))
        matrix, source = own @ matrix, np.column_stack([shock.ruin, shock.paid]) + own @ source
    return matrix, source
