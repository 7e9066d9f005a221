"""Confidence intervals for what a simulation counts."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """A simulated figure with its 95 % interval, from `low` to `high`."""

    value: float
    low: float
    high: float
    error: float = field(init=False)
    """The ± that every page shows: how far the interval reaches from the value, on its longer side."""

    def __post_init__(self) -> None:
        reaches = (abs(end - self.value) for end in (self.low, self.high) if end != self.value)
        object.__setattr__(self, "error", max(reaches, default=0.0))

    @classmethod
    def around(cls, value: float, error: float) -> Self:
        """With an interval that reaches equally far on both sides."""
        return cls(float(value), float(value - error), float(value + error))

    @classmethod
    def of_count(cls, events: int, trials: int) -> Self:
        """The probability of what happened `events` times, with Wilson's interval."""
        low, high = wilson_interval(events, trials)
        return cls(float(events / trials), float(low), float(high))


def wilson_interval(events: Any, trials: Any) -> tuple[Any, Any]:
    """The 95 % interval of a probability. Unlike ± two standard errors, it stays honest at zero events."""
    centre = (events + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * np.sqrt(events * (1 - events / trials) + Z_95**2 / 4) / (trials + Z_95**2)
    return np.where(events > 0, centre - half, 0.0), np.where(events < trials, centre + half, 1.0)


def wilson_error(events: Any, trials: Any) -> Any:
    """`Estimate.of_count(events, trials).error`, for arrays too."""
    low, high = wilson_interval(events, trials)
    return np.maximum(high - events / trials, events / trials - low)


def paired_error(disagreements: Any, trials: Any) -> Any:
    """The 95 % error of the difference of two probabilities that were counted on the same paths.

    Only paths on which the two disagree add to it. One is added to them, so that a handful proves nothing.
    """
    return Z_95 * np.sqrt(disagreements + 1) / trials
