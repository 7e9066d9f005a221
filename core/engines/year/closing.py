"""The capital at the year's end: u·G + income − outgo, where G is what invested capital grows by."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from core.base.arrays import Floats
from core.company.assets import Returns
from core.engines.aggregate.distribution import Distribution

_SCORES = np.linspace(-7.5, 7.5, 601)
_LARGEST_POWER = 200.0


@dataclass(frozen=True)
class ClosingCapital:
    """The law of the capital at the end of the year, for any capital at its start."""

    outgo: Distribution
    income: float
    returns: Returns

    @property
    def _log_growth(self) -> float:
        """The median's."""
        return min(max(self.returns.drift - self.returns.volatility**2 / 2, -_LARGEST_POWER), _LARGEST_POWER)

    def below(self, capital: float, amount: float = 0.0) -> float:
        """The chance that the closing capital is below `amount`."""
        return min(self._averaged(self.outgo.sf, capital, self.income - amount), 1.0)

    def all_below(self, capital: float, amounts: Floats) -> Floats:
        """`below` for many amounts at once, closely enough for a chart."""
        scores = _SCORES[::3] if self.returns.volatility and capital else np.zeros(1)
        weights = np.exp(-(scores**2) / 2)
        grown = capital * self._growths(scores)
        return weights @ self.outgo.sf(self.income + grown[:, None] - amounts) / weights.sum()

    def rough_quantile(self, capital: float, chance: float) -> float:
        """For a chart's range: the outgo's and the investment's distances from their medians, added in squares."""
        usual, grown = self.outgo.var(0.5), capital * self._growth(0.0)
        own = usual - self.outgo.var(1 - chance), capital * self._growth(float(ndtri(chance))) - grown
        return self.income - usual + grown + math.copysign(math.hypot(*own), chance - 0.5)

    def quantile(self, capital: float, chance: float) -> float:
        """The closing capital that is undershot with this chance."""
        centre = self.income - self.outgo.var(1 - chance)
        low, high = (centre + capital * self._growth(score) for score in (-8.0, 8.0))
        if low == high or self.below(capital, low) >= chance:
            return low
        if self.below(capital, high) <= chance:
            return high
        return float(brentq(lambda amount: self.below(capital, amount) - chance, low, high, xtol=1e-9 * (high - low)))

    def capital_for(self, level: float, *, on_tail: bool = False) -> float:
        """The least at which insolvency has a chance of 1 − level; `on_tail`, at which those years break even."""
        outgo = self.outgo.tvar(level) if on_tail else self.outgo.var(level)
        short = outgo - self.income
        if short <= 1e-12 * abs(self.income):
            return 0.0
        if self.returns.volatility < 1e-9:
            return short / self._growth(0.0)

        @cache
        def shortfall(logarithm: float) -> float:
            capital = math.exp(logarithm)
            if not on_tail:
                # In logarithms it is nearly straight, so the root takes few steps.
                return math.log(max(self.below(capital), 1e-300) / (1 - level))
            edge = self.quantile(capital, 1 - level)
            return self._averaged(self.outgo.excess, capital, self.income - edge) / (1 - level) - edge

        low, high = (math.log(short / self._growth(score)) for score in (8.0, -8.0))
        if shortfall(high) >= 0 or shortfall(low) <= 0:
            return short / self._growth(0.0) if high - low < 1e-3 else math.inf
        return math.exp(brentq(shortfall, low, high, xtol=1e-9))

    def _growth(self, score: float) -> float:
        return math.exp(min(max(self._log_growth + self.returns.volatility * score, -_LARGEST_POWER), _LARGEST_POWER))

    def _growths(self, scores: Floats) -> Floats:
        return np.exp(np.clip(self._log_growth + self.returns.volatility * scores, -_LARGEST_POWER, _LARGEST_POWER))

    def _averaged(self, of_outgo: Callable[[Any], Any], capital: float, income: float) -> float:
        """Over G, at what the company then has to pay with."""
        volatility = self.returns.volatility
        if not (volatility and capital):
            return float(of_outgo(income + capital * self._growth(0.0)))
        # The outgo's own knots join the grid, since either law may be far narrower than the other.
        needed = (self.outgo.amounts[:: 1 + len(self.outgo.amounts) // 1500] - income) / capital
        own = (np.log(needed[needed > 0]) - self._log_growth) / volatility
        scores = np.sort(np.concatenate([_SCORES, own[np.abs(own) < _SCORES[-1]]]))
        return float(np.trapezoid(of_outgo(income + capital * self._growths(scores)), ndtr(scores)))
