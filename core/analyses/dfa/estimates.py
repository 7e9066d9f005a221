"""Statistics of scenarios, each with its error: half the width of its 95 % confidence interval."""

import math
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.intervals import Z_95, Estimate


class Moments:
    """Means and scatter of several quantities, merged chunk by chunk without losing digits (Chan's update)."""

    def __init__(self, sample: Floats, *, joint: bool = False) -> None:
        """The last axis runs over scenarios. `joint` keeps the covariances too."""
        self.count: int = sample.shape[-1]
        self.mean: Floats = sample.mean(axis=-1)
        self._joint = joint
        self._scatter = self._products(sample - self.mean[..., None])

    def _products(self, gaps: Floats) -> Floats:
        return np.einsum("ik,jk->ij" if self._joint else "...k,...k->...", gaps, gaps, optimize=False)

    def absorb(self, other: "Moments") -> None:
        total, gap = self.count + other.count, other.mean - self.mean
        between = self._products(gap[..., None]) * (self.count * other.count / total)
        self._scatter = self._scatter + other._scatter + between
        self.mean, self.count = self.mean + gap * (other.count / total), total

    @property
    def covariance(self) -> Floats:
        return self._scatter / (self.count - 1)

    @property
    def sd(self) -> Floats:
        return np.sqrt(np.diag(self.covariance) if self._joint else self.covariance)

    @property
    def error(self) -> Floats:
        return Z_95 * self.sd / math.sqrt(self.count)


@dataclass(frozen=True)
class Spread:
    mean: float
    sd: float
    error: float
    """Of the mean."""

    @classmethod
    def of(cls, mean: float, sd: float, count: int) -> "Spread":
        return cls(float(mean), float(sd), Z_95 * float(sd) / math.sqrt(count))


def quantile(sample: Floats, level: float, *, smoothed: bool = False) -> Estimate:
    """The error comes from the order statistics that bracket the quantile, so it assumes no law.

    `smoothed` averages those order statistics, so that far in the tail no single scenario makes the figure jump.
    """
    reach = Z_95 * math.sqrt(level * (1 - level) / len(sample))
    points = np.quantile(sample, np.clip(level + reach * np.linspace(-1, 1, 41 if smoothed else 3), 0, 1))
    return Estimate.around(points[1:-1].mean(), (points[-1] - points[0]) / 2)


def tail_mean(sample: Floats, level: float, threshold: float) -> Estimate:
    """The mean beyond the quantile `threshold`, as q + E(X − q)₊ / (1 − level). To first order q's error cancels."""
    excess = np.maximum(sample - threshold, 0.0) / (1 - level)
    return Estimate.around(threshold + excess.mean(), Z_95 * excess.std() / math.sqrt(len(sample)))


@dataclass(frozen=True)
class Histogram:
    edges: Floats
    shares: Floats
    """Of all the scenarios; the few farthest ones lie outside the edges."""

    @classmethod
    def of(cls, sample: Floats) -> "Histogram":
        low, high = np.quantile(sample, [0.0005, 0.9995])
        if high - low <= 1e-9 * abs(high):
            low, high = low - (0.01 * abs(low) or 1.0), high + (0.01 * abs(high) or 1.0)
        counts, edges = np.histogram(sample, 61, (low, high))
        return cls(edges, counts / len(sample))


FAN_LEVELS = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)


def fan(paths: Floats) -> Floats:
    """A row for each of `FAN_LEVELS`, a column for each month."""
    places = np.rint(np.array(FAN_LEVELS) * (paths.shape[1] - 1)).astype(int)
    return np.sort(paths, axis=1)[:, places].T
