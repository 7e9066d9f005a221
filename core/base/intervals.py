"""Confidence intervals for what a simulation counts."""

from typing import Any

import numpy as np

Z_95 = 1.959963984540054


def wilson_interval(events: Any, trials: Any) -> tuple[Any, Any]:
    """The 95 % interval of a probability. Unlike ± two standard errors, it stays honest at zero events."""
    centre = (events + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * np.sqrt(events * (1 - events / trials) + Z_95**2 / 4) / (trials + Z_95**2)
    return np.where(events > 0, centre - half, 0.0), np.where(events < trials, centre + half, 1.0)


def wilson_error(events: Any, trials: Any) -> Any:
    """How far the 95 % interval reaches from the estimate, on its longer side."""
    low, high = wilson_interval(events, trials)
    return np.maximum(high - events / trials, events / trials - low)


def paired_error(disagreements: Any, trials: Any) -> Any:
    """The 95 % error of the difference of two probabilities that were counted on the same paths.

    Only paths on which the two disagree add to it. One is added to them, so that a handful proves nothing.
    """
    return Z_95 * np.sqrt(disagreements + 1) / trials
