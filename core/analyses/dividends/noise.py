"""The shape Z of a period's noise: standard normal, or a table with mean 0."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from core.base.arrays import Floats

# A normal falls below the first with probability 10⁻¹⁹. Gains matter less: what exceeds the second counts as it.
_NORMAL_RANGE = (-9.0, 6.0)


@dataclass(frozen=True, eq=False)
class Noise:
    """P(Z ≤ knot) = cdf, linear in between; a knot that stands twice is an atom. No knots mean the normal law."""

    knots: Floats = field(default_factory=lambda: np.empty(0))
    cdf: Floats = field(default_factory=lambda: np.empty(0))
    stepwise: bool = False
    """It is a sample, so probabilities jump as capital grows."""
    light_tailed: bool = True
    accuracy: float = 0.0
    """The relative error of its probabilities, where the table only approximates a law."""

    @classmethod
    def of_sample(cls, values: Floats) -> Self:
        atoms, counts = np.unique((values - values.mean()) / values.std(), return_counts=True)
        steps = np.concatenate([[0], np.cumsum(counts)]) / len(values)
        return cls(np.repeat(atoms, 2), np.repeat(steps, 2)[1:-1], stepwise=True)

    @classmethod
    def lognormal(cls, variation: float) -> Self:
        """Of a factor with this deviation over its mean."""
        scores, variance = np.arange(_NORMAL_RANGE[0], _NORMAL_RANGE[1] + 0.005, 0.01), math.log1p(variation**2)
        cdf = ndtr(scores)
        cdf[0], cdf[-1] = 0.0, 1.0
        return cls(np.expm1(math.sqrt(variance) * scores - variance / 2) / variation, cdf)

    @property
    def normal(self) -> bool:
        return len(self.knots) == 0

    @property
    def range(self) -> tuple[float, float]:
        return _NORMAL_RANGE if self.normal else (float(self.knots[0]), float(self.knots[-1]))

    @property
    def neglected(self) -> float:
        """The probability of ruin that one period may overlook."""
        return 1e-9 if self.accuracy else 1e-18

    @cached_property
    def areas(self) -> Floats:
        """E[(knot − Z)₊]."""
        return np.concatenate([[0.0], np.cumsum(np.diff(self.knots) * (self.cdf[1:] + self.cdf[:-1]) / 2)])

    def quantile(self, probability: Floats) -> Floats:
        return ndtri(probability) if self.normal else np.interp(probability, self.cdf, self.knots)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.standard_normal(count) if self.normal else self.quantile(random.random(count))

    def log_moment(self, rate: float) -> float:
        """ln E[exp(−rate·Z)], for a positive rate."""
        if self.normal:
            return rate**2 / 2
        widths = np.maximum(rate * np.diff(self.knots), 1e-300)
        terms = np.diff(self.cdf) * np.exp(-rate * (self.knots[:-1] - self.knots[0])) * -np.expm1(-widths) / widths
        return math.log(terms.sum()) - rate * float(self.knots[0])
