"""Adds up one line's claims in one period, for many scenarios: all of them, and their parts between given amounts."""

import math

import numpy as np

from core.base.arrays import Floats, Integers
from core.kernels import inner_kernel, kernel
from core.kernels.sampling import Sampler, draw, draw_from_table
from core.kernels.streams import LANES, Bits, next_uniform

_BUFFER = 8 * LANES
# From this mean on a Poisson count is a parabola in a normal variable, with the same first three cumulants.
_MANY = 16.0


@inner_kernel
def _sum_between(claims: Floats, first: int, last: int, start: float, end: float) -> float:
    """Four sums side by side, as one would wait for each addition."""
    a = b = c = d = 0.0
    place = np.uint32(first)
    while place + np.uint32(4) <= np.uint32(last):
        a += min(max(claims[place], start), end) - start
        b += min(max(claims[place + np.uint32(1)], start), end) - start
        c += min(max(claims[place + np.uint32(2)], start), end) - start
        d += min(max(claims[place + np.uint32(3)], start), end) - start
        place = np.uint32(place + np.uint32(4))
    for rest in range(place, last):
        a += min(max(claims[rest], start), end) - start
    return (a + b) + (c + d)


@kernel
def add_large(
    sampler: Sampler, cap: float, states: Bits, counts: Integers, inflation: Floats, edges: Floats, sums: Floats
) -> None:
    """Row k of `sums` gains the claims' parts between the two amounts of `edges[k]`. Row 0 is for the whole."""
    claims, used = np.empty(_BUFFER), _BUFFER
    for scenario in range(len(counts)):
        left, factor = counts[scenario], inflation[scenario]
        while left:
            if used == _BUFFER:
                for start in range(0, _BUFFER, LANES):
                    draw(sampler, states, claims[start:])
                used = 0
            last = min(used + left, _BUFFER)
            whole = _sum_between(claims, used, last, 0.0, cap)
            sums[0, scenario] += factor * whole
            for row in range(1, len(edges)):
                low = edges[row, 0] / factor
                if low < min(whole, cap):
                    sums[row, scenario] += factor * _sum_between(
                        claims, used, last, low, min(edges[row, 1] / factor, cap)
                    )
            left -= last - used
            used = last


@inner_kernel
def few(mean: float, probability: float) -> float:
    """The Poisson count at this quantile."""
    count, term = 0.0, math.exp(-mean)
    while probability > term and term > 1e-18:
        probability -= term
        count += 1
        term *= mean / count
    return count


@inner_kernel
def draw_counts(means: Floats, normal: Floats, states: Bits, out: Floats) -> None:
    """A Poisson count for each lane. A large one need not be whole."""
    draw_from_table(normal, states, out)
    rare = 0
    for lane in range(LANES):
        mean, z = means[lane], out[lane]
        out[lane] = max(mean + math.sqrt(max(mean - 1 / 18, 0.0)) * z + (z * z - 1) / 6, 0.0)
        rare += mean < _MANY
    if rare:
        for lane in range(LANES):
            if means[lane] < _MANY:
                out[lane] = few(means[lane], next_uniform(states, lane))


@kernel
def add_small(
    amounts: Floats,
    probabilities: Floats,
    normal: Floats,
    states: Bits,
    expected: Floats,
    inflation: Floats,
    edges: Floats,
    sums: Floats,
    totals: Floats,
) -> None:
    """`expected` counts the claims of all sizes. `totals` gains the number of those drawn here."""
    means, counts = np.zeros(LANES), np.empty(LANES)
    for first in range(0, len(expected), LANES):
        width = min(LANES, len(expected) - first)
        factors, due, number = inflation[first:], expected[first:], totals[first:]
        for node in range(len(amounts)):
            amount, probability = amounts[node], probabilities[node]
            for lane in range(LANES):
                means[lane] = due[min(lane, width - 1)] * probability
            draw_counts(means, normal, states, counts)
            for lane in range(width):
                number[lane] += counts[lane]
            for row in range(len(edges)):
                start, end, line = edges[row, 0], edges[row, 1], sums[row, first:]
                for lane in range(width):
                    line[lane] += counts[lane] * (min(max(amount * factors[lane], start), end) - start)
