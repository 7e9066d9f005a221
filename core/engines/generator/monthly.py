"""A line that is known only by its months: a frequency times a mean claim, each with a law of its own."""

import math

import numpy as np

from core.base.arrays import Floats
from core.kernels.streams import generator

_FREQUENCY, _SIZE = 1, 2


def monthly_claims(
    frequency_variation: float, uniform: bool, claim_variation: float, shape: tuple[int, ...], *key: int, line: int
) -> Floats:
    """Over their mean. The frequency is gamma unless `uniform`, and the mean claim is gamma.

    `key` is the seed and the chunk. Each line has its own streams, so editing one leaves the others.
    """
    random, reach = generator(*key, _FREQUENCY, line), min(frequency_variation * math.sqrt(3), 1.0)
    frequency = random.uniform(1 - reach, 1 + reach, shape) if uniform else _gamma(random, frequency_variation, shape)
    return frequency * _gamma(generator(*key, _SIZE, line), claim_variation, shape)


def _gamma(random: np.random.Generator, variation: float, shape: tuple[int, ...]) -> Floats:
    return random.gamma(variation**-2, variation**2, shape) if variation > 1e-12 else np.ones(shape)
