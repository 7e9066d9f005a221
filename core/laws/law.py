"""What every law of a non-negative amount X can tell."""

import math
from functools import cached_property

import numpy as np

from core.base.arrays import Floats


class Law:
    """The distribution of a non-negative amount."""

    light_tailed = True
    """E[exp(rX)] is finite for some r > 0."""

    def sf(self, y: Floats) -> Floats:
        """P(X > y)."""
        raise NotImplementedError

    def cdf(self, y: Floats) -> Floats:
        """P(X ≤ y)."""
        return 1 - self.sf(y)

    def var(self, level: float) -> float:
        """The value at risk: the amount that X exceeds with probability 1 − level."""
        return float(self.isf(np.array([1 - level]))[0])

    def tvar(self, level: float) -> float:
        """The tail value at risk: the mean of the worst 1 − level of all outcomes."""
        amount = self.var(level)
        return amount + float(self.excess(np.array([amount]))[0]) / (1 - level)

    def moment_above(self, power: int, y: Floats) -> Floats:
        """E[X^power; X > y], which may be infinite."""
        raise NotImplementedError

    def isf(self, probability: Floats) -> Floats:
        """The amount that X exceeds with this probability."""
        raise NotImplementedError

    def log_density(self, y: Floats) -> Floats:
        raise NotImplementedError

    def exponential_moment(self, r: float) -> float | None:
        """E[exp(rX)] − 1, where a closed form gives it."""
        return None

    @property
    def atoms(self) -> tuple[Floats, float]:
        """Amounts that X takes exactly, ascending, and the probability of each."""
        return np.empty(0), 0.0

    @property
    def table(self) -> tuple[Floats, Floats]:
        """Many further amounts that X takes exactly, ascending, and each one's own probability."""
        return np.empty(0), np.empty(0)

    @property
    def lumps(self) -> tuple[tuple[float, float], ...]:
        """A few further amounts that X takes exactly, each with its own probability."""
        return ()

    def smooth_sf(self, y: Floats) -> Floats:
        """`sf` less the part of the atoms, the table and the lumps."""
        return self.sf(y)

    @property
    def kinks(self) -> tuple[float, ...]:
        """Where the density jumps, so that quadrature takes care."""
        return ()

    def moment(self, power: int) -> float:
        return float(self.moment_above(power, np.zeros(1))[0])

    @cached_property
    def mean(self) -> float:
        return self.moment(1)

    @cached_property
    def variation(self) -> float:
        """The standard deviation over the mean."""
        return math.sqrt(max(self.moment(2) / self.mean**2 - 1, 0.0))

    def excess(self, y: Floats) -> Floats:
        """E[(X − y)₊]."""
        return np.maximum(self.moment_above(1, y) - y * self.sf(y), 0.0)
