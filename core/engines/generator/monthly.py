"""A line that is known only by its months: a frequency times a mean claim, each with a law of its own."""

import math

import numpy as np

from core.base.arrays import Floats
from core.kernels.streams import generator

_FREQUENCY, _SIZE = 1, 2


def frequencies(variation: float, uniform: bool, shape: tuple[int, ...], seed: int, chunk: int, line: int) -> Floats:
    """Over their mean; gamma unless `uniform`. Each line has its own streams, so editing one leaves the others."""
    random = generator(seed, chunk, _FREQUENCY, line)
    if uniform:
        reach = min(variation * math.sqrt(3), 1.0)
        return random.uniform(1 - reach, 1 + reach, shape)
    return _unit_gamma(random, variation, shape)


def mean_claims(variation: float, shape: tuple[int, ...], seed: int, chunk: int, line: int) -> Floats:
    """Over their mean."""
    return _unit_gamma(generator(seed, chunk, _SIZE, line), variation, shape)


def _unit_gamma(random: np.random.Generator, variation: float, shape: tuple[int, ...]) -> Floats:
    return random.gamma(variation**-2, variation**2, shape) if variation > 1e-12 else np.ones(shape)
