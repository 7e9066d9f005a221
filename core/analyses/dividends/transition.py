"""One period as a sparse matrix: E[v(next); next ≥ 0] for any v that is linear between the nodes.

With F the noise's distribution function and A(z) = E[(z − Z)₊], the cell from z₀ to z₁ holds F(z₁) − F(z₀), of which
(A(z₁) − A(z₀))/(z₁ − z₀) − F(z₀) goes to its left node. The weights are exact and never negative, so small
probabilities of ruin are sums of positive terms and keep their digits.

Ruin inside a period comes from the company's survival φ = 1 − ψ in continuous time. From y, after the dividend, a
check at the period's end alone would give survival E[φ(next)], and the truth is φ(y). So a share s = φ(y)/E[φ(next)]
of the periods that end solvent had no dip, and ruin is ψ(y) + s·E[v(next) − ψ(next)]. With nothing paid that is ψ
itself. What dividends add to it is exact but for taking a dip as independent of where its period ends.

With a run-off the same matrix carries a set of values for each of its bands, and each band has its own ψ and s. Only
what later periods add comes from the bands: the ruin that today's dividend leaves is exact.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.analyses.dividends.dynamics import Dynamics, Noise, Rule, RunOffBands
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.kernels import kernel

_WIDENING = 0.08
_MOST_CLOSE_NODES = 1500
_MOST_BESIDE_SURVIVAL = 100
"""Where the company's own ruin is known, the mesh carries only what dividends add to it."""
_FARTHEST = 1e100
RUIN, DIVIDENDS, CAPITAL = range(3)
"""The columns of the values that are carried back in time."""


@dataclass(frozen=True)
class Mesh:
    """Where values are kept: closely where the noise must be resolved, ever more sparsely beyond."""

    nodes: Floats
    resolved: bool
    """False if the noise is too small beside the capital for the error to fall as the square of the step."""

    def halved(self) -> "Mesh":
        places = np.arange(2 * len(self.nodes) - 1) / 2
        return Mesh(np.interp(places, np.arange(len(self.nodes)), self.nodes), self.resolved)

    @staticmethod
    def for_horizon(dynamics: Dynamics, rule: Rule, capital: float, periods: int, fineness: int = 1) -> "Mesh":
        """Covers all that can happen within `periods` from a capital up to `capital`."""
        spread = max(float(dynamics.spread(capital)), dynamics.grain)
        close = capital + spread * (2 + 3 * math.sqrt(periods))
        top = max(4 * _reach(dynamics, close, periods), close - 2 * spread * dynamics.noise.range[0])
        return Mesh.up_to(dynamics, rule, close, top, fineness, sparse_from=20 * close)

    @staticmethod
    def up_to(
        dynamics: Dynamics, rule: Rule, close: float, top: float, fineness: int = 1, sparse_from: float = math.inf
    ) -> "Mesh":
        noise = dynamics.noise
        per_spread = fineness * (2 if dynamics.normal else 8 if noise.stepwise else 4)
        most = _MOST_BESIDE_SURVIVAL if dynamics.ruin_ever else _MOST_CLOSE_NODES
        if dynamics.run_off:
            # It smooths what a finer mesh would resolve.
            per_spread, most = 2 * fineness, most // (2 if dynamics.ruin_ever else 8)
        finest = _on_lattice(dynamics, rule, dynamics.grain / per_spread)
        volatility = min(dynamics.volatility, 0.5) if dynamics.returns else dynamics.volatility
        relative, widening = volatility / per_spread, _WIDENING / fineness
        affordable = close / (most * fineness)
        # The square root is steep at zero, and capital that is only ever multiplied can come very near it.
        halvings = 7 if dynamics.beta else 0 if dynamics.sd or dynamics.shift else 30
        nodes = [0.0, *(finest / 2.0**power for power in range(halvings, -1, -1))]
        while (x := nodes[-1]) < top:
            step = math.hypot(finest, relative * x)
            if affordable > step:
                step = max(step, min(affordable, widening * x))
            if x > close:
                step += widening * (x - close) + 0.5 * max(x - sparse_from, 0.0)
            nodes.append(x + step)
        mesh = np.array(nodes)
        if 0 < rule.starts_at < top and np.abs(mesh - rule.starts_at).min() > 1e-6 * max(finest, 1e-6 * rule.starts_at):
            mesh = np.insert(mesh, np.searchsorted(mesh, rule.starts_at), rule.starts_at)
        return Mesh(mesh, affordable <= 1.5 * max(dynamics.grain, float(dynamics.spread(close / 4))))


def _reach(dynamics: Dynamics, capital: float, periods: int) -> float:
    """A capital that even a lucky company that pays nothing does not pass."""
    luck = 1 + 7 / math.sqrt(periods)
    limit = _FARTHEST * capital
    if periods * math.log1p(max(dynamics.rate, 0.0)) > math.log(_FARTHEST) / 2:
        raise UserError(_("At this rate of growth capital leaves all bounds. Lower the rate or the number of periods."))
    for _period in range(periods):
        gain = dynamics.rate * capital + dynamics.beta * math.sqrt(capital) + dynamics.shift
        capital = min(capital + max(gain, 0.0) + luck * math.hypot(dynamics.sd, dynamics.volatility * capital), limit)
    return capital + dynamics.noise.range[1] * dynamics.sd


def _on_lattice(dynamics: Dynamics, rule: Rule, step: float) -> float:
    """Where capital moves by multiples of one amount, it lands exactly on the jumps of ψ: those must be nodes."""
    if not dynamics.noise.stepwise or dynamics.rate or dynamics.beta or dynamics.volatility:
        return step
    moves = dynamics.shift + dynamics.sd * dynamics.noise.knots[::2] - rule.pay(np.zeros(1))
    unit = 0.0
    for amount in (*np.abs(moves), rule.starts_at):
        while amount > 1e-7 * step:
            unit, amount = amount, abs(math.remainder(unit, amount))
        if 0 < unit < step / 8:
            return step
    return unit / math.ceil(unit / step - 1e-6)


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


class BandedStep(NamedTuple):
    """The same with a run-off. Values at the nodes are by node, column and band."""

    shocks: tuple[Transition, ...]
    shares: Floats
    """By start and band: how much of the period's outcome counts, the rest being ruin."""
    known: Floats
    """The values' part that does not depend on later ones."""

    def back(self, later: Floats) -> Floats:
        return self.known + self.shares[:, None] * _carried(self.shocks, later)


class Period:
    """One period under one rule, on one mesh."""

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
        if bands := dynamics.run_off:
            left = (1 - bands.exceed(nodes)) * np.maximum(nodes[:, None] - bands.losses, 0.0)
            self.at_the_end = np.stack([bands.ruin_by_band(nodes), np.zeros_like(left), left], axis=1)

    def first(self, starts: Floats) -> Callable[[Floats], Floats]:
        """Turns the values at the nodes one period on into today's, a row for each start."""
        step, bands = self.starting_at(starts), self._dynamics.run_off
        if not bands:
            return step.back
        paid = step.shocks[-1].paid
        left = self._dynamics.at_work(starts, paid)
        missed = bands.ruin(left) - bands.ruin_by_band(left) @ bands.chances

        def values(later: Floats) -> Floats:
            found = step.back(later) @ bands.chances
            found[:, RUIN] += missed
            found[:, DIVIDENDS] += paid * (bands.exceed(starts) @ bands.chances)
            return found

        return values

    def starting_at(self, starts: Floats) -> Step | BandedStep:
        step = self._checked_at_its_end(starts)
        if self._dynamics.run_off:
            return self._banded(step, starts, self._dynamics.run_off)
        if not self._dynamics.ruin_ever:
            return step
        last = step.shocks[-1]
        ruin, seen, share = self._dips(step, starts)
        weights = last.weights * np.repeat(share, np.diff(last.offsets))
        return Step((*self._noise, last._replace(weights=weights, ruin=ruin + share * (last.ruin - seen))))

    def _banded(self, step: Step, starts: Floats, bands: RunOffBands) -> BandedStep:
        paid, solvent = step.shocks[-1].paid, 1 - bands.exceed(starts)
        ruin, shares = bands.ruin_by_band(self._dynamics.at_work(starts, paid)), solvent
        if self._dynamics.ruin_ever:
            seen = _carried(step.shocks, self.at_the_end[:, :1])[:, RUIN]
            shares = np.minimum((1 - ruin) / np.maximum(1 - seen, 1e-12), 1.0)
            ruin = ruin - shares * seen
        return BandedStep(step.shocks, shares, np.stack([ruin, paid[:, None] * solvent, np.zeros_like(ruin)], axis=1))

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


def _carried(shocks: tuple[Transition, ...], later: Floats) -> Floats:
    """The values to be expected at the period's end, by start, column and band."""
    for shock in shocks:
        flat = np.ascontiguousarray(later).reshape(len(later), -1)
        later = _product(shock.weights, shock.columns, shock.offsets, flat).reshape(-1, *later.shape[1:])
        later[:, RUIN] += shock.ruin[:, None]
    return later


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


@kernel
def _product(weights: Floats, columns: Integers, offsets: Integers, later: Floats) -> Floats:
    values = np.zeros((len(offsets) - 1, later.shape[1]))
    for row in range(len(values)):
        total = values[row]
        for entry in range(offsets[row], offsets[row + 1]):
            weight, source = weights[entry], later[columns[entry]]
            for place in range(len(total)):
                total[place] += weight * source[place]
    return values
