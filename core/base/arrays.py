"""Names for the array types that signatures use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Days = NDArray[np.datetime64]


def sums_by(places: Integers, weights: Floats, count: int = 0) -> Floats:
    """The sum of the weights at each place, of at least `count` places."""
    return np.bincount(places, weights, count).astype(float, copy=False)
