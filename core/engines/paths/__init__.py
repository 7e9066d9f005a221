"""Paths of the capital in continuous time, and their ruin at any moment."""

from core.engines.paths.loss_process import LossProcess, Premiums
from core.engines.paths.maxima import Quantile
from core.engines.paths.moves import END, FLOW, HIGH, JUMP
from core.engines.paths.ruin import Walk
from core.engines.paths.stages import cluster_rates
from core.engines.paths.steps import DEEPEST, TOTAL, WHEN
from core.engines.paths.tally import (
    CAPITAL_BINS,
    CHECKPOINTS,
    DEFICIT_BINS_PER_OCTAVE,
    SMALLEST_DEFICIT_OCTAVE,
    TIME_BINS,
    Grid,
    PathRecords,
    Tally,
)

__all__ = [
    "CAPITAL_BINS",
    "CHECKPOINTS",
    "DEEPEST",
    "DEFICIT_BINS_PER_OCTAVE",
    "END",
    "FLOW",
    "HIGH",
    "JUMP",
    "SMALLEST_DEFICIT_OCTAVE",
    "TIME_BINS",
    "TOTAL",
    "WHEN",
    "Grid",
    "LossProcess",
    "PathRecords",
    "Premiums",
    "Quantile",
    "Tally",
    "Walk",
    "cluster_rates",
]
