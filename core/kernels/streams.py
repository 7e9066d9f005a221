"""Random numbers in lanes: many xoshiro256++ generators advance side by side, so that LLVM vectorises them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.base.arrays import Floats
from core.kernels import inner_kernel

LANES = 128

Bits = NDArray[np.uint64]


def generator(seed: int, *chunk: int) -> np.random.Generator:
    """A stream that depends on the seed and the chunk's index alone."""
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=chunk)))


def lane_states(seed: int, *chunk: int) -> Bits:
    """The four words of each lane's state, and a fifth row for its output."""
    states = aligned(5 * LANES).view(np.uint64)
    states[:] = generator(seed, *chunk).bit_generator.random_raw(len(states))
    return states


def aligned(size: int) -> Floats:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    padded = np.zeros(size + 8)
    start = -padded.ctypes.data % 64 // 8
    return padded[start : start + size]


@inner_kernel
def _rotated(word: Any, places: int) -> Any:
    return (word << np.uint64(places)) | (word >> np.uint64(64 - places))


@inner_kernel
def next_word(states: Bits, lane: int) -> Any:
    """64 fresh bits."""
    a, b, c, d = states[lane], states[LANES + lane], states[2 * LANES + lane], states[3 * LANES + lane]
    word = _rotated(a + d, 23) + a
    c ^= a
    d ^= b
    states[lane] = a ^ d
    states[LANES + lane] = b ^ c
    states[2 * LANES + lane] = c ^ (b << np.uint64(17))
    states[3 * LANES + lane] = _rotated(d, 45)
    return word


@inner_kernel
def one_to_two(word: Any) -> Any:
    """The number in [1, 2) whose fraction is the word's top 52 bits."""
    return np.uint64((word >> np.uint64(12)) | np.uint64(0x3FF0000000000000)).view(np.float64)


@inner_kernel
def next_uniform(states: Bits, lane: int) -> Any:
    """Strictly between 0 and 1."""
    return one_to_two(next_word(states, lane)) - (1.0 - 2.0**-53)


@inner_kernel
def next_bits(states: Bits) -> None:
    """Leaves 64 fresh bits for each lane in the last row."""
    for lane in range(LANES):
        states[4 * LANES + lane] = next_word(states, lane)


@inner_kernel
def uniform(states: Bits, lane: int) -> Any:
    """The lane's latest output as a number strictly between 0 and 1."""
    return one_to_two(states[4 * LANES + lane]) - (1.0 - 2.0**-53)
