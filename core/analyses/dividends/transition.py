"""One period as a sparse matrix: E[v(next); next ≥ 0] for any v that is linear between the nodes.

With F the noise's distribution function and A(z) = E[(z − Z)₊], the cell from z₀ to z₁ holds F(z₁) − F(z₀), of which
(A(z₁) − A(z₀))/(z₁ − z₀) − F(z₀) goes to its left node. The weights are exact and never negative, so small
probabilities of ruin are sums of positive terms and keep their digits.

Ruin inside a period comes from the company's survival φ = 1 − ψ in continuous time. From y, after the dividend, a
check at the period's end alone would give survival E[φ(next)], and the truth is φ(y). So a share s = φ(y)/E[φ(next)]
of the periods that end solvent had no dip, and ruin is ψ(y) + s·E[v(next) − ψ(next)]. With nothing paid that is ψ
itself. What dividends add to it is exact but for taking a dip as independent of where its period ends.
"""

import math
from typing import NamedTuple

import numpy as np

from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.noise import Noise
from core.analyses.dividends.rules import Rule
from core.base.arrays import Floats, Integers
from core.kernels import kernel

RUIN, DIVIDENDS, CAPITAL = range(3)
"""The columns of the values that are carried back in time."""


class Transition(NamedTuple):
    """A row for each starting capital, in compressed sparse row form."""

    weights: Floats
    columns: Integers
    offsets: Integers
    ruin: Floats
    paid: Floats


class Step(NamedTuple):
    """One period from some starting capitals. Its shocks follow each other, and the last is listed first."""

    shocks: tuple[Transition, ...]

    def back(self, later: Floats) -> Floats:
        """The values at the starting capitals, with one more period to go than `later` has at the nodes."""
        for shock in self.shocks:
            later = _step_back(*shock, later)
        return later


class Period:
    def __init__(self, dynamics: Dynamics, rule: Rule, nodes: Floats) -> None:
        self._dynamics, self._rule, self.nodes = dynamics, rule, nodes
        self._noise: tuple[Transition, ...] = ()
        self._landing = nodes
        if dynamics.returns and dynamics.sd:
            # The return and the dividend can leave a debt, which the period's profit may still cover.
            debts = nodes[1 : np.searchsorted(nodes, dynamics.noise.range[1] * dynamics.sd) + 2]
            self._landing = np.concatenate([-debts[::-1], nodes])
            nothing = np.zeros_like(self._landing)
            rows = _rows_of(dynamics.noise, nodes, self._landing + dynamics.slack, nothing + dynamics.sd)
            self._noise = (Transition(*rows, nothing),)
        self.at_the_end = np.column_stack([dynamics.ruin_if_kept(nodes), np.zeros_like(nodes), nodes])

    def starting_at(self, starts: Floats) -> Step:
        step = self._checked_at_its_end(starts)
        if not self._dynamics.ruin_ever:
            return step
        last = step.shocks[-1]
        ruin, seen, share = self._dips(step, starts)
        weights = last.weights * np.repeat(share, np.diff(last.offsets))
        return Step((*self._noise, last._replace(weights=weights, ruin=ruin + share * (last.ruin - seen))))

    def share_without_dip(self, starts: Floats) -> Floats:
        return self._dips(self._checked_at_its_end(starts), starts)[2]

    def _dips(self, step: Step, starts: Floats) -> tuple[Floats, Floats, Floats]:
        """ψ(y), 1 − E[φ(next)] and s."""
        ruin = self._dynamics.ruin_if_kept(starts - step.shocks[-1].paid)
        seen = step.back(self.at_the_end)[:, RUIN]
        return ruin, seen, np.minimum((1 - ruin) / np.maximum(1 - seen, 1e-12), 1.0)

    def _checked_at_its_end(self, starts: Floats) -> Step:
        dynamics, paid, lowest = self._dynamics, self._rule.pay(starts), self._landing[0]
        working = dynamics.at_work(starts, paid)
        means = starts + dynamics.gain(working) - paid + (0.0 if self._noise else dynamics.slack)
        spreads = dynamics.volatility * np.maximum(working, 0.0) if dynamics.returns else dynamics.spread(working)
        if dynamics.returns or not dynamics.sd:
            # Zero capital has no spread, and if it stays at zero it is not ruined.
            means = means + (spreads == 0) * 1e-28 * dynamics.grain
            spreads = np.maximum(spreads, 1e-30 * dynamics.grain)
        rows = _rows_of(dynamics.returns or dynamics.noise, self._landing - lowest, means - lowest, spreads)
        return Step((*self._noise, Transition(*rows, paid)))


def _rows_of(noise: Noise, nodes: Floats, means: Floats, spreads: Floats) -> tuple[Floats, Integers, Integers, Floats]:
    return _rows(nodes, means, spreads, noise.knots, noise.cdf, noise.areas, *noise.range)


@kernel
def _below(z: float, knots: Floats, cdf: Floats, areas: Floats, passed: int) -> tuple[float, float, int]:
    """F(z), A(z) and the number of knots below z, which is known to be at least `passed`."""
    count = len(knots)
    if count == 0:
        probability = 0.5 * math.erfc(-z * 0.7071067811865476)
        return probability, z * probability + 0.3989422804014327 * math.exp(-0.5 * z * z), 0
    while passed + 32 < count and knots[passed + 32] < z:
        passed += 32
    while passed < count and knots[passed] < z:
        passed += 1
    if passed == 0:
        return 0.0, 0.0, 0
    last = passed - 1
    beyond = z - knots[last]
    rise = 0.0 if passed == count else (cdf[passed] - cdf[last]) * beyond / (knots[passed] - knots[last])
    return cdf[last] + rise, areas[last] + beyond * (cdf[last] + rise / 2), passed


@kernel
def _rows(
    nodes: Floats, means: Floats, spreads: Floats, knots: Floats, cdf: Floats, areas: Floats, low: float, high: float
) -> tuple[Floats, Integers, Integers, Floats]:
    firsts = np.maximum(np.searchsorted(nodes, means + low * spreads) - 2, 0)
    lasts = np.minimum(np.searchsorted(nodes, means + high * spreads) + 1, len(nodes) - 1)
    room = np.sum(lasts - firsts + 1)
    weights, columns = np.empty(room), np.empty(room, np.int64)
    offsets, ruin = np.zeros(len(means) + 1, np.int64), np.empty(len(means))
    used = 0
    for row in range(len(means)):
        mean, scale = means[row], 1 / spreads[row]
        ruin[row] = _below(-mean * scale, knots, cdf, areas, 0)[0]
        z = (nodes[firsts[row]] - mean) * scale
        probability, area, passed = _below(z, knots, cdf, areas, 0)
        from_left = 0.0
        for node in range(firsts[row], lasts[row] + 1):
            if node == lasts[row]:
                weight = from_left + 1 - probability
            else:
                next_z = (nodes[node + 1] - mean) * scale
                next_probability, next_area, passed = _below(next_z, knots, cdf, areas, passed)
                mass = next_probability - probability
                kept = min(max((next_area - area) / (next_z - z) - probability, 0.0), mass) if mass > 0 else 0.0
                weight, from_left = from_left + kept, mass - kept
                z, probability, area = next_z, next_probability, next_area
            if weight > 0:
                weights[used], columns[used] = weight, node
                used += 1
        offsets[row + 1] = used
    return weights[:used], columns[:used], offsets, ruin


@kernel
def _step_back(
    weights: Floats, columns: Integers, offsets: Integers, ruin: Floats, paid: Floats, later: Floats
) -> Floats:
    values = np.empty((len(ruin), 3))
    for row in range(len(ruin)):
        ruined, dividends, capital = ruin[row], paid[row], 0.0
        for entry in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            weight, node = weights[entry], np.uint64(columns[entry])
            ruined += weight * later[node, RUIN]
            dividends += weight * later[node, DIVIDENDS]
            capital += weight * later[node, CAPITAL]
        values[row, RUIN], values[row, DIVIDENDS], values[row, CAPITAL] = ruined, dividends, capital
    return values
