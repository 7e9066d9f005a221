"""The law of a period's retained claims S = Y₁ + … + Y_N, with N Poisson.

Claims fall into three independent sums. Those of a few lattice steps or less enter as a normal with their exact mean
and variance. The body goes on the lattice with its mean kept, and is summed by Fourier transform. Claims beyond
thirty times the usual spread of S are so rare that at most one is counted in a period.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtr

from core.analyses.dividends.noise import Noise
from core.base.arrays import Floats
from core.engines.solver.process import RiskProcess

_LATTICE = 2**16
_RAREST = 1e-12
_ACCURACY = 5e-3


@dataclass(frozen=True)
class PeriodClaims:
    process: RiskProcess
    length: float
    """In the process's unit of time."""

    @property
    def count(self) -> float:
        return self.process.claim_rate * self.length

    @cached_property
    def sd(self) -> float:
        return math.sqrt(self.count * self._moment(2))

    @property
    def skewness(self) -> float:
        return self.count * self._moment(3) / self.sd**3 if math.isfinite(self.sd) else math.inf

    def _moment(self, power: int) -> float:
        process = self.process
        if process.retention < math.inf:
            return self.capped_moment(power, process.retention)
        return process.kept**power * process.law.moment(power)

    def tail(self, amounts: Floats) -> Floats:
        """P(Y > amount)."""
        process = self.process
        return np.where(amounts < process.retention, process.law.tail(amounts / process.kept), 0.0)

    def excess(self, amounts: Floats) -> Floats:
        """E[(Y − amount)₊]."""
        law, kept, retention = self.process.law, self.process.kept, self.process.retention
        ceded = law.excess(np.array([retention / kept])) if retention < math.inf else 0.0
        return kept * (law.excess(np.minimum(amounts, retention) / kept) - ceded)

    def exceeded(self, chance: float) -> float:
        """The claim that a period exceeds with about this chance."""
        amount = self.process.law.exceeded_with(np.array([chance / max(self.count, 1.0)]))[0]
        return min(self.process.kept * float(amount), self.process.retention)

    def capped_moment(self, power: int, cap: float) -> float:
        """E[min(Y, cap)^power] for a power from 2, by parts from the excess, which is continuous even for a sample."""
        amounts = np.append(0.0, np.geomspace(1e-6 * min(cap, self.process.retained_mean), cap, 6000))
        excess = self.excess(amounts)
        return power * (power - 1) * float(np.trapezoid(amounts ** (power - 2) * (excess - excess[-1]), amounts))


@lru_cache(maxsize=8)
def profit_noise(claims: PeriodClaims) -> tuple[Noise, float]:
    """The law of (E[S] − S) / spread, and that spread: the deviation of S, less what its rarest claims add."""
    count = claims.count
    usual = math.sqrt(max(count, 1.0) * claims.capped_moment(2, claims.exceeded(0.01)))
    largest = claims.exceeded(_RAREST) * (1 + 1e-9)
    cap = min(30 * usual, largest)
    spread = math.sqrt(count * claims.capped_moment(2, cap))
    totals, exceeding, body_mean = _body(claims, cap, spread)
    if cap < largest:
        beyond_cap = float(claims.tail(np.array([cap]))[0])
        giant = -math.expm1(-count * beyond_cap)
        knots = np.union1d(totals, body_mean + np.geomspace(cap, largest, 600))
        with_giant = claims.tail(np.maximum(knots - body_mean, cap)) / max(beyond_cap, 1e-300)
        totals, exceeding = knots, (1 - giant) * np.interp(knots, totals, exceeding) + giant * with_giant
    exceeding[0], exceeding[-1] = 1.0, 0.0
    profits = (count * claims.process.retained_mean - totals[::-1]) / spread
    light = claims.process.law.light_tailed or claims.process.retention < math.inf
    cdf = np.maximum.accumulate(np.clip(exceeding[::-1], 0.0, 1.0))
    return Noise(profits, cdf, light_tailed=light, accuracy=_ACCURACY), spread


def _body(claims: PeriodClaims, cap: float, spread: float) -> tuple[Floats, Floats, float]:
    """Totals of the claims up to `cap`, the probability of exceeding each, and their mean."""
    count, step = claims.count, (22 * spread + 6 * cap) / _LATTICE
    limits = np.array([min(4 * step, cap), cap])
    tails = claims.tail(limits)
    small_mean, body_mean = count * (claims.process.retained_mean - claims.excess(limits) - limits * tails)
    small_variance, body_variance = count * ([claims.capped_moment(2, limit) for limit in limits] - limits**2 * tails)

    amounts = step * np.arange(math.ceil(cap / step) + 3)
    inside = np.clip(amounts, *limits)
    # E[(Y − amount)₊] over the claims between the limits, but for a straight line, which second differences drop.
    excess = claims.excess(inside) + (inside - amounts) * np.where(amounts < cap, tails[0], tails[1])
    rates = np.zeros(_LATTICE)
    rates[1 : len(amounts) - 1] = count * np.maximum(np.diff(excess, 2), 0.0) / step
    offsets = -np.abs(np.fft.fftfreq(_LATTICE, 1 / _LATTICE))
    # The lattice adds variance to each claim, so the normal part gives that much up.
    small_variance = min(small_variance, body_variance - rates[: len(amounts)] @ amounts**2)
    scale = step / math.sqrt(max(small_variance, 1e-6 * step**2))
    small = ndtr((offsets + 0.5) * scale) - ndtr((offsets - 0.5) * scale)
    masses = np.fft.irfft(np.exp(np.fft.rfft(rates) - rates.sum()) * np.fft.rfft(small))

    first = math.floor((body_mean - small_mean - 10 * spread) / step) - 8
    exceeding = np.cumsum(np.roll(masses, -(first % _LATTICE))[::-1])[::-1]
    exceeding = np.minimum.accumulate(exceeding / exceeding[0])
    totals = small_mean + step * (first - 0.5 + np.arange(_LATTICE))
    # Knots at even steps of the normal score keep the relative accuracy of the tail; even steps of money, its gaps.
    scored = np.minimum(np.searchsorted(-exceeding, -ndtr(np.arange(6, -6.7, -0.02))), _LATTICE - 1)
    kept = np.unique(np.concatenate([scored, np.maximum(scored - 1, 0), np.arange(scored[0], scored[-1], 64)]))
    return totals[kept], exceeding[kept], float(body_mean)
