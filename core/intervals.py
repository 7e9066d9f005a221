"""Confidence intervals for what a simulation counts."""

from typing import Any

import numpy as np

Z_95 = 1.959963984540054


def wilson_interval(events: Any, trials: Any) -> tuple[Any, Any]:
    """The 95 % interval of a probability. Unlike ± two standard errors, it stays honest at zero events."""
    centre = (events + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * np.sqrt(events * (1 - events / trials) + Z_95**2 / 4) / (trials + Z_95**2)
    return np.where(events > 0, centre - half, 0.0), np.where(events < trials, centre + half, 1.0)
