"""What a claims file says of the claim law, and how far that can be trusted."""

from core.engines.estimation.ranges import LEVEL, DataRange, data_range, range_of
from core.engines.estimation.resamples import Resamples, experience_of

__all__ = ["LEVEL", "DataRange", "Resamples", "data_range", "experience_of", "range_of"]
