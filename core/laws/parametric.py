"""The parametric laws. scipy is imported on use, so that the window does not wait for it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.base.arrays import Floats
from core.laws.law import Law

_quietly = np.errstate(divide="ignore", over="ignore", invalid="ignore")


@dataclass(frozen=True)
class GeneralisedPareto(Law):
    """P(X > y) = (1 + shape·y/scale)^(−1/shape). Shape 0 is the exponential law; a negative one is bounded."""

    shape: float
    scale: float

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.shape <= 0

    @_quietly
    def _log_tail(self, y: Floats) -> Floats:
        if self.shape == 0:
            return -y / self.scale
        return -np.log1p(np.maximum(self.shape * y / self.scale, -1.0)) / self.shape

    def sf(self, y: Floats) -> Floats:
        return np.exp(self._log_tail(y))

    def moment_above(self, power: int, y: Floats) -> Floats:
        if power * self.shape >= 1:
            return np.full_like(y, math.inf)
        # What exceeds y follows the same law with a larger scale.
        scale, overshoot, total = np.maximum(self.scale + self.shape * y, 0.0), np.ones_like(y), y**power
        for order in range(1, power + 1):
            overshoot = overshoot * scale * order / (1 - order * self.shape)
            total = total + math.comb(power, order) * y ** (power - order) * overshoot
        return total * self.sf(y)

    def isf(self, probability: Floats) -> Floats:
        depth = -np.log(probability)
        return self.scale * (np.expm1(self.shape * depth) / self.shape if self.shape else depth)

    def log_density(self, y: Floats) -> Floats:
        return (1 + self.shape) * self._log_tail(y) - math.log(self.scale)

    def exponential_moment(self, r: float) -> float | None:
        if self.shape:
            return None
        return r * self.scale / (1 - r * self.scale) if r * self.scale < 1 else math.inf


@dataclass(frozen=True)
class GammaLaw(Law):
    """The gamma distribution."""

    shape: float
    scale: float

    def sf(self, y: Floats) -> Floats:
        return self.moment_above(0, y)

    def moment_above(self, power: int, y: Floats) -> Floats:
        from scipy.special import gammaincc

        whole = math.prod(self.scale * (self.shape + order) for order in range(power))
        return whole * gammaincc(self.shape + power, y / self.scale)

    def isf(self, probability: Floats) -> Floats:
        from scipy.special import gammainccinv

        return self.scale * gammainccinv(self.shape, probability)

    @_quietly
    def log_density(self, y: Floats) -> Floats:
        z = y / self.scale
        return (self.shape - 1) * np.log(z) - z - math.lgamma(self.shape) - math.log(self.scale)

    def exponential_moment(self, r: float) -> float:
        exponent = -self.shape * math.log1p(-r * self.scale) if r * self.scale < 1 else math.inf
        return math.expm1(exponent) if exponent < 700 else math.inf


@dataclass(frozen=True)
class LognormalLaw(Law):
    """The lognormal distribution."""

    mu: float
    sigma: float
    light_tailed = False

    def sf(self, y: Floats) -> Floats:
        return self.moment_above(0, y)

    @_quietly
    def moment_above(self, power: int, y: Floats) -> Floats:
        from scipy.special import ndtr

        whole = np.exp(power * self.mu + (power * self.sigma) ** 2 / 2)
        return whole * ndtr((self.mu - np.log(y)) / self.sigma + power * self.sigma)

    def isf(self, probability: Floats) -> Floats:
        from scipy.special import ndtri

        return np.exp(self.mu - self.sigma * ndtri(probability))

    @_quietly
    def log_density(self, y: Floats) -> Floats:
        logarithm = np.log(y)
        return -(((logarithm - self.mu) / self.sigma) ** 2) / 2 - logarithm - math.log(self.sigma * math.tau**0.5)


@dataclass(frozen=True)
class WeibullLaw(Law):
    """The Weibull distribution."""

    shape: float
    scale: float

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.shape >= 1

    @_quietly
    def sf(self, y: Floats) -> Floats:
        return np.exp(-((y / self.scale) ** self.shape))

    @_quietly
    def moment_above(self, power: int, y: Floats) -> Floats:
        from scipy.special import gammaincc

        order = 1 + power / self.shape
        whole = np.exp(power * math.log(self.scale) + math.lgamma(order))
        return whole * gammaincc(order, (y / self.scale) ** self.shape)

    def isf(self, probability: Floats) -> Floats:
        return self.scale * (-np.log(probability)) ** (1 / self.shape)

    @_quietly
    def log_density(self, y: Floats) -> Floats:
        z = y / self.scale
        return math.log(self.shape / self.scale) + (self.shape - 1) * np.log(z) - z**self.shape


@dataclass(frozen=True)
class MixedExponentials(Law):
    """A mixture of exponential distributions."""

    weights: tuple[float, ...]
    means: tuple[float, ...]

    @cached_property
    def parts(self) -> list[tuple[float, Law]]:
        pairs = zip(self.weights, self.means, strict=True)
        return [(weight / sum(self.weights), GeneralisedPareto(0.0, mean)) for weight, mean in pairs if weight]

    def sf(self, y: Floats) -> Floats:
        return np.sum([weight * part.sf(y) for weight, part in self.parts], axis=0)

    def moment_above(self, power: int, y: Floats) -> Floats:
        return np.sum([weight * part.moment_above(power, y) for weight, part in self.parts], axis=0)

    def isf(self, probability: Floats) -> Floats:
        low, high = min(self.means) * -np.log(probability), max(self.means) * -np.log(probability)
        for _halving in range(60):
            middle = np.sqrt(low * high)
            beyond = self.sf(middle) > probability
            low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
        return low

    def log_density(self, y: Floats) -> Floats:
        return np.logaddexp.reduce([math.log(weight) + part.log_density(y) for weight, part in self.parts])

    def exponential_moment(self, r: float) -> float:
        return sum(weight * (part.exponential_moment(r) or 0.0) for weight, part in self.parts)


@dataclass(frozen=True)
class Truncated(Law):
    """`whole`, given that it exceeds `floor`."""

    whole: Law
    floor: float

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.whole.light_tailed

    @cached_property
    def kept(self) -> float:
        return float(self.whole.sf(np.array([self.floor]))[0])

    @property
    def kinks(self) -> tuple[float, ...]:
        return (self.floor,)

    def sf(self, y: Floats) -> Floats:
        return self.whole.sf(np.maximum(y, self.floor)) / self.kept

    def moment_above(self, power: int, y: Floats) -> Floats:
        return self.whole.moment_above(power, np.maximum(y, self.floor)) / self.kept

    def isf(self, probability: Floats) -> Floats:
        return self.whole.isf(probability * self.kept)

    def log_density(self, y: Floats) -> Floats:
        return np.where(y >= self.floor, self.whole.log_density(y) - math.log(self.kept), -math.inf)
