"""Where the recursion keeps its values: closely where the noise must be resolved, ever more sparsely beyond."""

import math
from dataclasses import dataclass

import numpy as np

from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.rules import Rule
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _

_WIDENING = 0.08
_MOST_CLOSE_NODES = 1500
_MOST_BESIDE_SURVIVAL = 100
"""Where the company's own ruin is known, the mesh carries only what dividends add to it."""
_FARTHEST = 1e100


@dataclass(frozen=True)
class Mesh:
    nodes: Floats
    resolved: bool
    """False if the noise is too small beside the capital for the error to fall as the square of the step."""

    def halved(self) -> "Mesh":
        places = np.arange(2 * len(self.nodes) - 1) / 2
        return Mesh(np.interp(places, np.arange(len(self.nodes)), self.nodes), self.resolved)


def for_horizon(dynamics: Dynamics, rule: Rule, capital: float, periods: int, fineness: int = 1) -> Mesh:
    """Covers all that can happen within `periods` from a capital up to `capital`."""
    spread = max(float(dynamics.spread(capital)), dynamics.grain)
    close = capital + spread * (2 + 3 * math.sqrt(periods))
    top = max(4 * _reach(dynamics, close, periods), close - 2 * spread * dynamics.noise.range[0])
    return build(dynamics, rule, close, top, fineness, sparse_from=20 * close)


def build(
    dynamics: Dynamics, rule: Rule, close: float, top: float, fineness: int = 1, sparse_from: float = math.inf
) -> Mesh:
    noise = dynamics.noise
    per_spread = fineness * (2 if dynamics.normal else 8 if noise.stepwise else 4)
    finest = _on_lattice(dynamics, rule, dynamics.grain / per_spread)
    volatility = min(dynamics.volatility, 0.5) if dynamics.returns else dynamics.volatility
    relative, widening = volatility / per_spread, _WIDENING / fineness
    affordable = close / ((_MOST_BESIDE_SURVIVAL if dynamics.ruin_ever else _MOST_CLOSE_NODES) * fineness)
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
