"""What every law of a non-negative amount X can tell."""

import math
from functools import cached_property

import numpy as np

from core.base.arrays import Floats


class Law:
    light_tailed = True
    """E[exp(rX)] is finite for some r > 0."""

    def tail(self, y: Floats) -> Floats:
        """P(X > y)."""
        raise NotImplementedError

    def moment_above(self, power: int, y: Floats) -> Floats:
        """E[X^power; X > y], which may be infinite."""
        raise NotImplementedError

    def exceeded_with(self, probability: Floats) -> Floats:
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
    def lumps(self) -> tuple[tuple[float, float], ...]:
        """A few further amounts that X takes exactly, each with its own probability."""
        return ()

    def smooth_tail(self, y: Floats) -> Floats:
        """`tail` less the part of the atoms and the lumps."""
        return self.tail(y)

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
        return np.maximum(self.moment_above(1, y) - y * self.tail(y), 0.0)
