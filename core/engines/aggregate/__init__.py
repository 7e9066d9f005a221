"""The distribution of an aggregate loss, by Fourier transform on lattices that the engine chooses and checks."""

from core.engines.aggregate.choice import distribution_of, mean_error
from core.engines.aggregate.cumulants import deviation_and_skewness, log_cumulants, log_moment
from core.engines.aggregate.distribution import Distribution
from core.engines.aggregate.loss import AggregateLoss

__all__ = [
    "AggregateLoss",
    "Distribution",
    "deviation_and_skewness",
    "distribution_of",
    "log_cumulants",
    "log_moment",
    "mean_error",
]
