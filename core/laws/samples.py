"""Laws that rest on a sample: the sample itself, and the sample with a fitted tail."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.laws.law import Law
from core.laws.parametric import GeneralisedPareto


@dataclass(frozen=True)
class SampleLaw(Law):
    """The empirical distribution of a sample."""

    values: Numbers

    @property
    def atoms(self) -> tuple[Floats, float]:
        return self.values.ascending, 1 / len(self.values)

    def smooth_sf(self, y: Floats) -> Floats:
        return np.zeros_like(y)

    def sf(self, y: Floats) -> Floats:
        amounts, weight = self.atoms
        return weight * (len(amounts) - np.searchsorted(amounts, y, side="right")) + self.smooth_sf(y)

    def _sums_from(self, power: int) -> Floats:
        amounts, weight = self.atoms
        with np.errstate(over="ignore"):
            return np.append(np.cumsum(weight * amounts[::-1] ** power)[::-1], 0.0)

    @cached_property
    def _first_sums(self) -> Floats:
        return self._sums_from(1)

    def moment_above(self, power: int, y: Floats) -> Floats:
        sums = self._first_sums if power == 1 else self._sums_from(power)
        return sums[np.searchsorted(self.atoms[0], y, side="right")]

    def excess(self, y: Floats) -> Floats:
        amounts, weight = self.atoms
        # One search in place of two, which is most of the work in a large sample.
        places = np.searchsorted(amounts, y, side="right")
        return np.maximum(self._first_sums[places] - y * weight * (len(amounts) - places), 0.0)

    def isf(self, probability: Floats) -> Floats:
        places = np.ceil((1 - probability) * len(self.values) - 1e-9).astype(int) - 1
        return self.values.ascending[np.clip(places, 0, len(self.values) - 1)]


@dataclass(frozen=True)
class SplicedLaw(SampleLaw):
    """The sample up to `threshold`; the claims above it give way to `threshold` plus `overshoot`."""

    threshold: float
    overshoot: GeneralisedPareto

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.overshoot.light_tailed

    @property
    def atoms(self) -> tuple[Floats, float]:
        amounts = self.values.ascending
        return amounts[: np.searchsorted(amounts, self.threshold, side="right")], 1 / len(amounts)

    @property
    def tail_share(self) -> float:
        return 1 - len(self.atoms[0]) / len(self.values)

    @property
    def kinks(self) -> tuple[float, ...]:
        return (self.threshold,)

    def smooth_sf(self, y: Floats) -> Floats:
        return self.tail_share * self.overshoot.sf(np.maximum(y - self.threshold, 0.0))

    def moment_above(self, power: int, y: Floats) -> Floats:
        beyond = np.maximum(y - self.threshold, 0.0)
        terms = [
            math.comb(power, order) * self.threshold ** (power - order) * self.overshoot.moment_above(order, beyond)
            for order in range(power + 1)
        ]
        return super().moment_above(power, y) + self.tail_share * np.sum(terms, axis=0)

    def excess(self, y: Floats) -> Floats:
        """The sample's short cut knows nothing of the tail."""
        return Law.excess(self, y)

    def isf(self, probability: Floats) -> Floats:
        far = self.threshold + self.overshoot.isf(np.minimum(probability / self.tail_share, 1.0))
        return np.where(probability < self.tail_share, far, super().isf(probability))
