"""The bound on ruin of order m, for a share w in the stock.

    ψ(x) ≤ p·Aᵐ·(1 + A^(−1/2))^(2m(m−1)) / x^(2m),   A = (λ₁+λ₂)·m(2m−1) / (2d),
    p = (λ₁E[ρ^2m] + λ₂E[η^2m]) / (λ₁+λ₂).

The decay rate d must give E[Dₜ^2m] ≤ exp(−2m·d·t) for the discount factor D. For unclipped jumps,

    E[Dₜ^2m] = exp(−2m·k·t + κ∫₀ᵗ (h(1 − e^(−bτ)) − 1) dτ),   k = wμ + (1−w)r − wκ(√e−1),
    h(v) = E[exp(2m·w·a·v) / (1 + w(eᵃ−1))^2m],

and h is convex, so d(w) = k + κ(1 − max(h(0), h(1))) / (2m) will do. h is integrated by the trapezoidal rule, whose
error falls exponentially with the step because the integrand is analytic.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from core.analyses.jump_market.model import JumpModel
from core.base.arrays import Floats

Obstacle = Literal["premiums", "moment", "decay"]

_STEP = 0.1


@dataclass(frozen=True)
class Bound:
    order: int
    share: float
    optimal_share: float
    decay: float
    obstacle: Obstacle | None
    log_constant: float
    """The bound is exp(log_constant) / x^(2m). NaN where there is none."""

    @np.errstate(divide="ignore")
    def log_at(self, capital: ArrayLike) -> Floats:
        return self.log_constant - 2 * self.order * np.log(capital)

    def at(self, capital: ArrayLike) -> Floats:
        return np.exp(np.minimum(self.log_at(capital), 0.0))

    def capital_for(self, ruin: float) -> float:
        return math.exp((self.log_constant - math.log(ruin)) / (2 * self.order))


@np.errstate(divide="ignore")
def jump_moment(share: ArrayLike, faded: ArrayLike, order: int) -> Floats:
    """h(v), for shares and values of v that broadcast together."""
    w, v = np.asarray(share)[..., None], np.asarray(faded)[..., None]
    jumps = np.arange(-2 * order - 10, 2 * order + 10, _STEP)
    exponent = 2 * order * (w * v * jumps - np.logaddexp(np.log1p(-w), np.log(w) + jumps)) - jumps**2 / 2
    return np.exp(exponent).sum(axis=-1) / np.exp(-(jumps**2) / 2).sum()


def growth(model: JumpModel, share: ArrayLike) -> Floats:
    """k(w)."""
    return model.riskless_rate + np.asarray(share) * (model.stock_drift - model.riskless_rate)


def decay(model: JumpModel, share: ArrayLike, order: int) -> Floats:
    worst = np.maximum(jump_moment(share, 0.0, order), jump_moment(share, 1.0, order))
    return growth(model, share) + model.jump_rate * (1 - np.where(np.equal(share, 0), 1.0, worst)) / (2 * order)


def optimal_share(model: JumpModel, order: int) -> float:
    shares = np.linspace(0, 1, 101)
    best = int(decay(model, shares, order).argmax())
    around = shares[max(best - 1, 0)], shares[min(best + 1, 100)]
    found = minimize_scalar(lambda share: -decay(model, share, order), bounds=around, options={"xatol": 1e-9})
    return float(max(shares[best], found.x, key=lambda share: float(decay(model, share, order))))


def bound_of(model: JumpModel, order: int, share: float | None = None) -> Bound:
    """Without a share it takes the optimal one."""
    optimal = optimal_share(model, order)
    share = optimal if share is None else share
    rate = float(decay(model, share, order))
    log_moment = model.log_moment(2 * order)
    obstacle: Obstacle | None = (
        "premiums" if model.margin < 0 else "moment" if log_moment == math.inf else "decay" if rate <= 0 else None
    )
    constant = math.nan if obstacle else log_moment + float(_log_factor(model, order, np.array(rate)))
    return Bound(order, share, optimal, rate, obstacle, constant)


def _log_factor(model: JumpModel, order: int, rates: Floats) -> Floats:
    """The logarithm of the bound's constant, less that of (λ₁+λ₂)·p."""
    a = model.event_rate * order * (2 * order - 1) / (2 * np.where(rates > 0, rates, np.nan))
    return order * np.log(a) + 2 * order * (order - 1) * np.log1p(a**-0.5) - math.log(model.event_rate)


def against_share(model: JumpModel, order: int, shares: Floats, capital: float) -> Floats:
    """The bound at each share; NaN where there is none."""
    best = bound_of(model, order)
    factors = _log_factor(model, order, np.append(decay(model, shares, order), best.decay))
    return np.exp(np.minimum(best.log_at(capital) + factors[:-1] - factors[-1], 0.0))


def tightest(bounds: list[Bound], capital: float) -> Bound:
    """The least at this capital; the first if none says anything there."""
    useful = [each for each in bounds if not each.obstacle and each.log_at(capital) < 0]
    return min(useful, key=lambda each: float(each.log_at(capital)), default=bounds[0])
