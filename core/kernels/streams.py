"""Random numbers in lanes: many xoshiro256++ generators advance side by side, so that LLVM vectorises them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.kernels import kernel

LANES = 128

Bits = NDArray[np.uint64]


def generator(seed: int, *chunk: int) -> np.random.Generator:
    """A stream that depends on the seed and the chunk's index alone."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=chunk)))


def lane_states(seed: int, *chunk: int) -> Bits:
    """The four words of each lane's state, and a fifth row for its output."""
    return np.asarray(generator(seed, *chunk).bit_generator.random_raw(5 * LANES))


@kernel
def _rotated(word: Any, places: int) -> Any:
    return (word << np.uint64(places)) | (word >> np.uint64(64 - places))


@kernel
def next_bits(states: Bits) -> None:
    """Leaves 64 fresh bits for each lane in the last row."""
    for lane in range(LANES):
        a, b, c, d = states[lane], states[LANES + lane], states[2 * LANES + lane], states[3 * LANES + lane]
        states[4 * LANES + lane] = _rotated(a + d, 23) + a
        c ^= a
        d ^= b
        states[lane] = a ^ d
        states[LANES + lane] = b ^ c
        states[2 * LANES + lane] = c ^ (b << np.uint64(17))
        states[3 * LANES + lane] = _rotated(d, 45)


@kernel
def uniform(states: Bits, lane: int) -> float:
    """The lane's latest output as a number strictly between 0 and 1, from its top 52 bits."""
    one_to_two = np.uint64((states[4 * LANES + lane] >> np.uint64(12)) | np.uint64(0x3FF0000000000000))
    return one_to_two.view(np.float64) - (1.0 - 2.0**-53)


@kernel
def spare_noise(states: Bits, lane: int) -> float:
    """Even noise of mean 0 and variance 1, from the 12 bits that `uniform` leaves."""
    low_bits = np.int32(states[4 * LANES + lane] & np.uint64(4095))
    return float((low_bits - 2047.5) * (12**0.5 / 4096))
