"""Draws from any law, a value for each lane at a time.

A smooth law is drawn by inversion from a table: a parabola for each 1/32 of an octave of probability, counted from
either end down to 2⁻⁵³. The exponent and leading bits of the probability are its row, so no search is needed.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.kernels import inner_kernel, kernel
from core.kernels.streams import LANES, Bits, next_uniform, next_word, one_to_two
from core.laws.chebyshev import ChebyshevLaw
from core.laws.law import Law
from core.laws.parametric import MixedExponentials, Truncated

_OCTAVES, _PER_OCTAVE = 52, 32
_ROWS = _OCTAVES * _PER_OCTAVE
_SMALLEST_BITS = (1023 - 53) << 52
_LOGARITHM_SERIES = tuple(2 / power for power in range(13, 0, -2))
_TABLE, _SAMPLE, _SPLICED, _MIXTURE, _PIECES = range(5)
_NOTHING = np.empty(0)


class Sampler(NamedTuple):
    """A law in the form from which a kernel draws."""

    kind: int
    table: Floats = _NOTHING
    values: Floats = _NOTHING
    cumulative: Floats = _NOTHING
    shift: float = 0.0


def _table(below: Callable[[Floats], Floats], above: Callable[[Floats], Floats]) -> Floats:
    """Parabolas through each row's Gauss points, which keeps its mean and variance all but exact."""
    points = (1 + np.array([-(0.6**0.5), 0, 0.6**0.5])) / 2
    octave, step = np.divmod(np.arange(_ROWS), _PER_OCTAVE)
    probabilities = 2.0 ** (octave[:, None] - 53) * (1 + (step[:, None] + points) / _PER_OCTAVE)
    values = np.concatenate([below(probabilities), above(probabilities)])
    return (values @ np.linalg.inv(np.vander(points, increasing=True)).T).ravel()


def _table_of(law: Law, share: float = 1.0) -> Floats:
    # Kept off the share itself, where a sample's atoms begin.
    return _table(
        lambda below: law.isf(share * (1 - np.maximum(below, 1e-12 * (share < 1)))),
        lambda above: law.isf(share * above),
    )


@cache
def exponential_table() -> Floats:
    return _table(lambda probability: -np.log1p(-probability), lambda probability: -np.log(probability))


@cache
def normal_table() -> Floats:
    """The standard normal law's quantiles, for `draw_from_table`."""
    from scipy.special import ndtri

    return _table(ndtri, lambda probability: -ndtri(probability))


@lru_cache(maxsize=64)
def sampler_for(law: Law, share: float = 1.0) -> Sampler:
    """Draws from the largest `share` of the law. Of a sample, that must be a whole number of its values."""
    amounts, weight = law.atoms
    if len(amounts):
        # A sample, whose largest claims may have given way to a smooth tail. A negative value stands for that.
        size = round(1 / weight)
        smooth = (size - len(amounts)) / size
        if share < smooth:
            return Sampler(_TABLE, _table_of(law, share))
        values = np.append(amounts, np.full(size - len(amounts), -1.0))[-max(round(share * size), 1) :]
        return Sampler(_SPLICED, _table_of(law, smooth), values) if smooth else Sampler(_SAMPLE, values=values)
    if len((table := law.table)[0]):
        # Each amount is a piece without width, and the gaps between them are pieces without probability.
        reached = np.repeat(np.append(0.0, np.cumsum(table[1])), 2)[1:-1]
        return Sampler(_PIECES, values=np.repeat(table[0], 2), cumulative=reached)
    if isinstance(law, ChebyshevLaw):
        start = law.isf(np.array([share]))
        edges = np.append(start, law.edges[law.edges > start])
        return Sampler(_PIECES, values=edges, cumulative=law.sf(start) - law.sf(edges))
    if share < 1:
        return Sampler(_TABLE, _table_of(law, share))
    whole, floor = (law.whole, law.floor) if isinstance(law, Truncated) else (law, 0.0)
    if isinstance(whole, MixedExponentials):
        weights = np.array([weight * math.exp(-floor / part.mean) for weight, part in whole.parts])
        means = np.array([part.mean for _weight, part in whole.parts])
        return Sampler(_MIXTURE, exponential_table(), means, np.cumsum(weights / weights.sum())[:-1], float(floor))
    return Sampler(_TABLE, _table_of(law))


@inner_kernel
def minus_log(probability: float) -> float:
    """Written out, to a relative 10⁻¹¹, because a call would keep a loop scalar."""
    bits = np.float64(probability * 2**0.5).view(np.uint64)
    fraction = one_to_two(bits << np.uint64(12))
    halvings = 1023 - np.int32(bits >> np.uint64(52))
    z = (fraction - 2**0.5) / (fraction + 2**0.5)
    series = 0.0
    for coefficient in _LOGARITHM_SERIES:
        series = series * (z * z) + coefficient
    return np.int32(halvings) * math.log(2) - z * series


@inner_kernel
def draw_exponential(states: Bits, out: Floats) -> None:
    """Of mean 1."""
    for lane in range(LANES):
        out[lane] = minus_log(next_uniform(states, lane))


@inner_kernel
def draw_from_table(table: Floats, states: Bits, out: Floats) -> None:
    """Writes one draw for each lane into `out`, by interpolating in a table of quantiles."""
    # The first loop vectorises. It leaves the row and the place within it as one number.
    for lane in range(LANES):
        probability = next_uniform(states, lane)
        from_end = np.float64(min(probability, 1.0 - probability)).view(np.uint64) - np.uint64(_SMALLEST_BITS)
        out[lane] = 2048 * (one_to_two(from_end << np.uint64(6)) - 1) + (_ROWS if probability > 0.5 else 0)
    for lane in range(LANES):
        row = np.int32(out[lane])
        position, place = out[lane] - row, np.uint32(3 * row)
        out[lane] = table[place] + position * (table[place + np.uint32(1)] + position * table[place + np.uint32(2)])


@inner_kernel
def _draw_from_sample(values: Floats, states: Bits, out: Floats) -> None:
    size, places = np.float64(len(values)), 4 * LANES
    for lane in range(LANES):
        states[places + lane] = np.int32(next_uniform(states, lane) * size)
    for lane in range(LANES):
        out[lane] = values[states[places + lane]]


@inner_kernel
def draw(sampler: Sampler, states: Bits, out: Floats) -> None:
    """Fills the first `LANES` places of `out`."""
    kind, table, values, cumulative, shift = sampler
    if len(table):
        draw_from_table(table, states, out)
    if kind == _SAMPLE:
        _draw_from_sample(values, states, out)
    elif kind == _SPLICED:
        for lane in range(LANES):
            value = values[int(next_uniform(states, lane) * len(values))]
            out[lane] = out[lane] if value < 0 else value
    elif kind == _MIXTURE:
        for lane in range(LANES):
            probability, component = next_uniform(states, lane), 0
            for bound in cumulative:
                component += probability > bound
            out[lane] = shift + out[lane] * values[component]
    elif kind == _PIECES:
        for lane in range(LANES):
            probability, low, high = next_uniform(states, lane) * cumulative[-1], 0, len(cumulative) - 1
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if cumulative[middle] < probability else (low, middle)
            within = (probability - cumulative[low]) / (cumulative[high] - cumulative[low])
            out[lane] = values[low] + within * (values[high] - values[low])


@inner_kernel
def draw_with_uniforms(sampler: Sampler, states: Bits, out: Floats, uniforms: Floats) -> None:
    """For a sample one word serves both: 38 bits pick the value, and 26 give the uniform at the middle of its step."""
    if sampler.kind != _SAMPLE or len(sampler.values) >= 2**24:
        draw(sampler, states, out)
        for lane in range(LANES):
            uniforms[lane] = next_uniform(states, lane)
        return
    values, places = sampler.values, 4 * LANES
    size = np.uint64(len(values))
    for lane in range(LANES):
        word = next_word(states, lane)
        uniforms[lane] = one_to_two(word << np.uint64(38)) - (1.0 - 2.0**-27)
        states[places + lane] = word >> np.uint64(26)
    for lane in range(LANES):
        out[lane] = values[states[places + lane] * size >> np.uint64(38)]


@kernel
def draw_many(sampler: Sampler, states: Bits, count: int) -> Floats:
    """So many draws from the law."""
    out = np.empty(count + LANES)
    for start in range(0, count, LANES):
        draw(sampler, states, out[start:])
    return out[:count]
