"""Draws from any law, a value for each lane at a time.

A smooth law is drawn by inversion from a table: a parabola for each 1/32 of an octave of probability, counted from
either end down to 2⁻⁵³. The exponent and leading bits of the probability are its row, so no search is needed.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.kernels import kernel
from core.kernels.streams import LANES, Bits, next_bits, uniform
from core.laws.chebyshev import ChebyshevLaw
from core.laws.law import Law
from core.laws.parametric import MixedExponentials, Truncated
from core.laws.samples import SampleLaw, SplicedLaw

_OCTAVES, _PER_OCTAVE = 52, 32
_ROWS = _OCTAVES * _PER_OCTAVE
_FIRST_ROW = (1023 - 53) * _PER_OCTAVE
_ROW_SHIFT = 47
_TABLE, _SAMPLE, _SPLICED, _MIXTURE, _PIECES = range(5)
_NOTHING = np.empty(0)


class Sampler(NamedTuple):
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


def _table_of(law: Law) -> Floats:
    return _table(lambda probability: law.exceeded_with(1 - probability), law.exceeded_with)


@cache
def exponential_table() -> Floats:
    return _table(lambda probability: -np.log1p(-probability), lambda probability: -np.log(probability))


@cache
def normal_table() -> Floats:
    from scipy.special import ndtri

    return _table(ndtri, lambda probability: -ndtri(probability))


@lru_cache(maxsize=8)
def sampler_for(law: Law) -> Sampler:
    if isinstance(law, SplicedLaw):
        marked = np.where(law.values.array > law.threshold, -1.0, law.values.array)
        return Sampler(_SPLICED, _table_of(law.overshoot), marked, shift=law.threshold)
    if isinstance(law, SampleLaw):
        return Sampler(_SAMPLE, values=law.values.ascending)
    if isinstance(law, ChebyshevLaw):
        return Sampler(_PIECES, values=law.edges, cumulative=np.append(0.0, np.cumsum(law.masses)))
    whole, floor = (law.whole, law.floor) if isinstance(law, Truncated) else (law, 0.0)
    if isinstance(whole, MixedExponentials):
        weights = np.array([weight * math.exp(-floor / part.mean) for weight, part in whole.parts])
        means = np.array([part.mean for _weight, part in whole.parts])
        return Sampler(_MIXTURE, exponential_table(), means, np.cumsum(weights / weights.sum())[:-1], floor)
    return Sampler(_TABLE, _table_of(law))


@kernel
def draw_from_table(table: Floats, states: Bits, out: Floats) -> None:
    next_bits(states)
    for lane in range(LANES):
        probability = uniform(states, lane)
        from_end = np.float64(min(probability, 1.0 - probability)).view(np.uint64)
        row = (from_end >> np.uint64(_ROW_SHIFT)) - np.uint64(_FIRST_ROW)
        row += np.uint64(_ROWS) if probability > 0.5 else np.uint64(0)
        within = np.uint64(((from_end << np.uint64(64 - _ROW_SHIFT)) >> np.uint64(12)) | np.uint64(0x3FF0000000000000))
        out[lane] = within.view(np.float64) - 1.0
        # The row takes the place of the used bits, and the 12 spare ones stay.
        states[4 * LANES + lane] = ((row * np.uint64(3)) << np.uint64(12)) | (
            states[4 * LANES + lane] & np.uint64(4095)
        )
    for lane in range(LANES):
        place, position = states[4 * LANES + lane] >> np.uint64(12), out[lane]
        slope = table[place + np.uint64(1)] + position * table[place + np.uint64(2)]
        out[lane] = table[place] + position * slope


@kernel
def _picked(values: Floats, states: Bits, lane: int) -> float:
    """One of up to 2²⁴ values, each as likely as the next to within 2⁻¹⁶."""
    return values[((states[4 * LANES + lane] >> np.uint64(24)) * np.uint64(len(values))) >> np.uint64(40)]


@kernel
def draw(sampler: Sampler, states: Bits, out: Floats) -> None:
    """Fills the first `LANES` places of `out`."""
    kind, table, values, cumulative, shift = sampler
    if len(table):
        draw_from_table(table, states, out)
    if kind == _TABLE:
        return
    next_bits(states)
    if kind == _SAMPLE:
        for lane in range(LANES):
            out[lane] = _picked(values, states, lane)
    elif kind == _SPLICED:
        for lane in range(LANES):
            value = _picked(values, states, lane)
            out[lane] = shift + out[lane] if value < 0 else value
    elif kind == _MIXTURE:
        for lane in range(LANES):
            probability, component = uniform(states, lane), 0
            for bound in cumulative:
                component += probability > bound
            out[lane] = shift + out[lane] * values[component]
    else:
        for lane in range(LANES):
            probability, low, high = uniform(states, lane) * cumulative[-1], 0, len(cumulative) - 1
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if cumulative[middle] < probability else (low, middle)
            within = (probability - cumulative[low]) / (cumulative[high] - cumulative[low])
            out[lane] = values[low] + within * (values[high] - values[low])


@kernel
def draw_many(sampler: Sampler, states: Bits, count: int) -> Floats:
    out = np.empty(count + LANES)
    for start in range(0, count, LANES):
        draw(sampler, states, out[start:])
    return out[:count]
