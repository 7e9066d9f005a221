"""Ruin once the reserves' run-off X is settled at the start: ψ(u) = E ψ₀(u − X), with ψ₀ = 1 below its floor f.

Write X = x(z) for a standard normal z, and let x(zᵤ) = u − f. Then

    ψ(u) = P(X > u − f) + ∫ from −∞ to zᵤ of ψ₀(u − x(z))·n(z) dz.

Every term is positive, so the far tail keeps its digits, and a density of X that is infinite somewhere does no harm.
The integral is by Gauss's rule on panels that end at even steps of z, and wherever ψ₀ has fallen by a further factor.
So it does not matter which of the two is the narrower.
"""

import math
from functools import cache, cached_property, lru_cache

import numpy as np

from core.base.arrays import Floats, Integers
from core.engines.run_off import RunOff
from core.engines.solver.curves import Curve
from core.kernels import kernel

# Below the first score lies 10⁻⁹ of X, where it harms least; above the last, 10⁻³⁰.
_FIRST_SCORE, _LAST_SCORE, _SCORE_STEP, _PANEL = -6.0, 11.5, 1 / 32, 1.25
_SCORES = np.arange(_FIRST_SCORE - _SCORE_STEP, _LAST_SCORE + 2.5 * _SCORE_STEP, _SCORE_STEP)
_LOG_ODDS_IN_A_PANEL, _LOG_CAPITAL_IN_A_PANEL = 4.0, 1.5
_MEDIAN = int(np.searchsorted(_SCORES, 0.0))
_NOTHING, _NEGLIGIBLE, _NEAR = 1e-30, 1e-9, 1e-4


class Settled(Curve):
    """`new_business` after the run-off. `points` is the number of Gauss points in a panel.

    `like` is a curve that is all but the same, whose capitals show where to look for this one's.
    """

    def __init__(self, new_business: Curve, run_off: RunOff, points: int = 6, like: Curve | None = None) -> None:
        self._like = like
        self._new_business, self._run_off, self._rule = new_business, run_off, _gauss(points)
        self.end = new_business.end
        self._capitals: dict[float, float] = {}

    @cached_property
    def _panels(self) -> Floats:
        """Rows of capitals above the floor, ascending, between which ψ₀ is easy to integrate; and of ψ₀ at them."""
        curve = self._new_business
        capitals = curve.probes[curve.probes > curve.floor]
        if not len(capitals):
            return np.empty((2, 0))
        ruin = np.clip(curve.blurred_ruin(capitals, math.inf), _NOTHING, 1 - 1e-9)
        above = np.maximum(capitals - curve.floor, 1e-3 * self._run_off.deviation)
        odds = np.maximum.accumulate(np.log((1 - ruin) / ruin))
        length = odds / _LOG_ODDS_IN_A_PANEL + np.log(above) / _LOG_CAPITAL_IN_A_PANEL
        last = min(int(np.searchsorted(-ruin, -_NOTHING)), len(ruin) - 1)
        ends = np.interp(np.arange(length[0] + 1, length[last]), length, capitals)
        return np.array([ends - curve.floor, curve.blurred_ruin(ends, math.inf)])

    @cached_property
    def probes(self) -> Floats:
        ends = self._new_business.floor + self._panels[0]
        amounts = _amounts(self._run_off)[::8]
        shifted = np.append(amounts + self._new_business.floor, amounts + self._new_business.capital_for(0.5))
        between = np.interp(np.arange(0, len(ends) - 1, 0.25), np.arange(len(ends)), ends) if len(ends) else ends
        capitals = np.concatenate([[0.0], shifted[::2], between])
        return np.unique(capitals[(capitals >= 0) & (capitals < self.end)])

    def ruin(self, capitals: Floats) -> Floats:
        from scipy.special import ndtri

        floor = self._new_business.floor
        above = np.ravel(capitals).astype(float) - floor
        at_once = self._run_off.sf(above)
        left, weights, owners = _nodes(above, -ndtri(at_once), self._panels, _amounts(self._run_off), self._rule)
        later = weights * self._new_business.blurred_ruin(floor + left, self._run_off.deviation / 8)
        ruin = np.minimum(at_once + np.bincount(owners, later, len(above)), 1.0)
        return np.where(capitals < 0, 1.0, ruin.reshape(np.shape(capitals)))

    def capital_for(self, ruin: float) -> float:
        if ruin not in self._capitals:
            self._capitals[ruin] = self._capital_for(ruin)
        return self._capitals[ruin]

    def _capital_for(self, ruin: float) -> float:
        from scipy.optimize import brentq

        @cache
        def excess(capital: float) -> float:
            return math.log(max(float(self.ruin(np.array([capital]))[0]), 1e-300) / ruin)

        def between(low: float, high: float) -> float:
            return float(brentq(excess, low, high, xtol=1e-12 * self._run_off.deviation, rtol=1e-10, maxiter=500))

        near = self._like.capital_for(ruin) if self._like else 0.0
        if 0 < near * (1 + _NEAR) < self.end and excess(near * (1 - _NEAR)) > 0 > excess(near * (1 + _NEAR)):
            return between(near * (1 - _NEAR), near * (1 + _NEAR))
        if excess(0.0) <= 0:
            return 0.0
        # Ruin needs one of the two to pass its own amount.
        enough = self._new_business.capital_for(ruin / 2) + max(float(self._run_off.isf(np.array([ruin / 2]))[0]), 0.0)
        enough = enough if enough < math.inf else self.end
        if enough == math.inf or excess(enough) > 0:
            return math.inf
        return between(0.0, enough)


@lru_cache(maxsize=32)
def _amounts(run_off: RunOff) -> Floats:
    """x at the scores."""
    from scipy.special import ndtr

    return np.maximum.accumulate(run_off.isf(ndtr(-_SCORES)))


@lru_cache(maxsize=4)
def _gauss(points: int) -> Floats:
    """Rows of the places in [0, 1] and of their weights, with the normal density's constant."""
    places, weights = np.polynomial.legendre.leggauss(points)
    return np.array([(places + 1) / 2, weights / 2 / math.sqrt(2 * math.pi)])


@kernel
def _nodes(
    capitals: Floats, tops: Floats, panels: Floats, amounts: Floats, rule: Floats
) -> tuple[Floats, Floats, Integers]:
    """For each node: the capital left after the run-off, its weight, and which of `capitals` it serves.

    `capitals` are measured from the floor, and `tops` are the zᵤ. Any x shows that ψ ≥ P(X > x)·ψ₀(u − x), and the
    panels at either end that can add only a negligible share of that are skipped.
    """
    ends, levels = panels[0], panels[1]
    room = len(capitals) * rule.shape[1] * (len(ends) + int((_LAST_SCORE - _FIRST_SCORE) / _PANEL) + 2)
    left, weights, owners, used = np.empty(room), np.empty(room), np.empty(room, np.int64), 0
    for owner, capital in enumerate(capitals):
        at_median = np.searchsorted(ends, capital - amounts[_MEDIAN])
        least = math.erfc(tops[owner] / math.sqrt(2)) / 2 + (levels[at_median] / 2 if at_median < len(ends) else 0.0)
        high = min(tops[owner], math.sqrt(-2 * math.log(_NEGLIGIBLE * least + 1e-300)), _LAST_SCORE)
        end = np.searchsorted(ends, capital - amounts[int((max(high, _FIRST_SCORE) - _FIRST_SCORE) / _SCORE_STEP) + 2])
        while high > _FIRST_SCORE and (end == 0 or levels[end - 1] > _NEGLIGIBLE * least):
            low = max(high - _PANEL, _FIRST_SCORE)
            if end < len(ends) and capital - ends[end] > amounts[1]:
                amount = capital - ends[end]
                at = np.searchsorted(amounts, amount) - 1
                share = (amount - amounts[at]) / (amounts[at + 1] - amounts[at])
                score = _FIRST_SCORE + (at - 1 + share) * _SCORE_STEP
                if score > low:
                    low, end = min(score, high), end + 1
            for point in range(rule.shape[1]):
                z = high - (high - low) * rule[0, point]
                place = (z - _FIRST_SCORE) / _SCORE_STEP
                at, t = int(place), place - int(place)
                # The cubic through four scores.
                outer = t * (t - 1) * ((2 - t) * amounts[at] + (t + 1) * amounts[at + 3]) / 6
                inner = (t + 1) * (t - 2) * ((t - 1) * amounts[at + 1] - t * amounts[at + 2]) / 2
                left[used], owners[used] = max(capital - outer - inner, 0.0), owner
                weights[used] = (high - low) * rule[1, point] * math.exp(-z * z / 2)
                used += 1
            high = low
    return left[:used], weights[:used], owners[:used]
