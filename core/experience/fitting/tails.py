"""A Pareto tail too heavy for a mean, as a resample may have. A largest possible claim makes it usable."""

import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.laws.parametric import GeneralisedPareto

# Short of 1, the mean is already the small difference of two huge numbers.
_HEAVY = 0.9


@dataclass(frozen=True)
class EndedPareto(GeneralisedPareto):
    """Cut off at `end`, so that its moments are finite. It is only used under a lower cap, which hides that end."""

    end: float

    def sf(self, y: Floats) -> Floats:
        return np.where(y < self.end, super().sf(y), 0.0)

    def moment_above(self, power: int, y: Floats) -> Floats:
        # ∫ power·xᵖ⁻¹·T dx as a sum of powers of z = 1 + shape·x/scale.
        unit, total = self.scale / self.shape, y**power * self.sf(y)
        low, high = np.log1p(np.minimum(y, self.end) / unit), math.log1p(self.end / unit)
        for order in range(power):
            exponent = order + 1 - 1 / self.shape or 1e-300
            integral = np.exp(exponent * low) * np.expm1(exponent * (high - low)) / exponent
            total = total + power * unit**power * math.comb(power - 1, order) * (-1) ** (power - 1 - order) * integral
        return total


def pareto_under(cap: float, shape: float, scale: float) -> GeneralisedPareto | None:
    """A law that agrees with the generalised Pareto one up to `cap`. None if the capped mean is infinite."""
    if cap < math.inf and shape > _HEAVY:
        return EndedPareto(shape, scale, 2 * cap)
    return GeneralisedPareto(shape, scale) if shape < 1 else None
