"""The law of an aggregate loss as a table of its tail."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from core.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Distribution:
    """Of an aggregate loss S. It answers `cdf`, `sf`, `var`, `tvar` and `excess`."""

    amounts: Floats
    """Ascending. The total is never below the first."""
    tails: Floats
    """P(S > amount), straight between two amounts."""
    excesses: Floats
    """E[(S − amount)₊], from the exact mean, so that nothing beyond the table is lost."""
    mean: float
    error: float = 0.0
    """Of the value at risk that it was made for: how far that moved from a lattice half as fine."""
    converged: bool = True
    points: int = 0
    """Of that lattice."""

    @classmethod
    def certain(cls, amount: float) -> Self:
        return cls(np.array([amount]), np.zeros(1), np.zeros(1), amount)

    @classmethod
    def of_sample(cls, values: Floats) -> Self:
        """Keeps about a thousand order statistics for each tenfold fall of the tail."""
        ordered, count = np.sort(values), len(values)
        beyond = np.unique(np.append(np.geomspace(1, count, 4000), np.linspace(1, count, 1000)).astype(np.intp))[::-1]
        amounts = ordered[count - beyond]
        excesses = np.cumsum(ordered[::-1] - ordered[0])[beyond - 1] - beyond * (amounts - ordered[0])
        return cls(amounts, (beyond - 1) / count, np.maximum(excesses / count, 0.0), float(ordered.mean()))

    def shifted(self, by: float) -> Self:
        return replace(self, amounts=self.amounts + by, mean=self.mean + by)

    def plus_normal(self, deviation: float) -> Self:
        """Of this total plus an independent normal variable of mean 0."""
        if deviation <= 0:
            return self
        middle, spread = self.var(0.5), (self.var(0.75) - self.var(0.25)) / 1.35
        around = middle + math.hypot(deviation, spread) * np.linspace(-7.0, 7.0, 561)
        own = self.amounts[:: 1 + len(self.amounts) // 300]
        ends = self.amounts[0] - 7 * deviation, max(self.amounts[-1], around[-1])
        amounts = np.unique(np.concatenate([around[around > ends[0]], own, ends]))
        # The scores must be close enough to see the total's own shape.
        scores = np.linspace(-8.0, 8.0, 2 * int(np.clip(16 * deviation / (spread or 1e-300), 64, 400)) + 1)
        weights, shifted = np.exp(-(scores**2) / 2), amounts[:, None] - deviation * scores
        tails, excesses = (each(shifted) @ weights / weights.sum() for each in (self.sf, self.excess))
        return replace(self, amounts=amounts, tails=np.minimum.accumulate(np.minimum(tails, 1.0)), excesses=excesses)

    def sf(self, amounts: Any) -> Any:
        """P(S > amount)."""
        return np.interp(amounts, self.amounts, self.tails, left=1.0) * self._decay(amounts, 0)

    def cdf(self, amounts: Any) -> Any:
        """P(S ≤ amount)."""
        return 1 - self.sf(amounts)

    def excess(self, amounts: Any) -> Any:
        """E[(S − amount)₊]."""
        within = np.interp(amounts, self.amounts, self.excesses) * self._decay(amounts, 1)
        return np.where(amounts < self.amounts[0], self.mean - amounts, within)

    def _decay(self, amounts: Any, integrated: int) -> Any:
        """Beyond the table the tail goes on as the Pareto one that has the right mean."""
        end, tail, excess = self.amounts[-1], self.tails[-1], self.excesses[-1]
        if np.max(amounts) <= end:
            return 1.0
        span = end - min(self.mean, self.var(0.5))
        if tail <= 0 or excess <= 0 or span <= 0:
            return np.where(amounts > end, 0.0, 1.0)
        return (1 + np.maximum(amounts - end, 0.0) / span) ** (integrated - 1 - tail * span / excess)

    def error_from(self, level: float, chance_error: float) -> float:
        """Half the 95 % interval of the value at risk, given the standard error of the chance of exceeding it."""
        spread = math.exp(min(1.96 * chance_error / (1 - level), 2.0))
        return (self.var(1 - (1 - level) / spread) - self.var(1 - (1 - level) * spread)) / 2

    def var(self, level: float) -> float:
        """The least amount that is exceeded with a probability of at most 1 − level."""
        place = len(self.tails) - int(self._rising.searchsorted(1 - level, side="right"))
        if place in (0, len(self.tails)):
            return float(self.amounts[0 if place == 0 else -1])
        (low, high), (before, after) = self.amounts[place - 1 : place + 1], self.tails[place - 1 : place + 1]
        return float(low + (high - low) * (before - (1 - level)) / (before - after))

    def quantiles(self, levels: Floats) -> Floats:
        """`var` at many levels, for a chart."""
        return np.interp(1 - levels, self._rising, self.amounts[::-1])

    @cached_property
    def _rising(self) -> Floats:
        return self.tails[::-1].copy()

    def tvar(self, level: float) -> float:
        """The mean of the worst 1 − level of all outcomes."""
        amount = self.var(level)
        return amount + float(self.excess(amount)) / (1 - level)

    def squared_excess(self, low: float, high: float = math.inf) -> float:
        """E[min((S − low)₊, high − low)²], as far as the table goes."""
        high = min(high, max(self.amounts[-1], low))
        amounts = np.concatenate([[low], self.amounts[(self.amounts > low) & (self.amounts < high)], [high]])
        excess = self.excess(amounts)
        return 2 * float(np.trapezoid(excess - excess[-1], amounts))
