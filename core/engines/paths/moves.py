"""Draws paths in continuous time as moves. A move creeps for a while and then jumps, and knows how high it crept.

Amounts are losses: net claims and reinstatement premiums less the income. Time is in years.

Events come at the stage's total rate, so a move's length is exponential, cut at the next node. Its jump is one large
claim, a burst of a clock with the claims that it brings, or (while the path is exact) a cluster: on a clock of
variation v, events of rate λ come in clusters of n with probability ∝ pⁿ/n, where p = λv²/(1 + λv²).

What creeps over a length h is m·h + a·z + b·(z² − 1) for a standard normal z, with a and b set by its variance and
third cumulant. Given that flow F and its variance V, the highest point M is that of a Brownian bridge, moved by the
small jumps' mean overshoots up and down (Siegmund): (M + up)·(M − F + down) = V·E/2, with E a unit exponential.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from core.base.arrays import Floats, Integers
from core.company.treaties import part_added, part_in
from core.engines.generator.totals import few
from core.kernels import inner_kernel
from core.kernels.sampling import Sampler, draw, draw_exponential, draw_from_table, minus_log
from core.kernels.streams import LANES, Bits, next_uniform

END, FLOW, HIGH, JUMP = range(4)
"""A move's columns: when it ends, what it crept, the most that it had crept at any moment, and its jump."""

KEPT, CAP, LOWEST, VARIANCE, CLUSTERS, SPREAD, STOP_FROM, STOP_LIMIT, PAYER = range(9)
ATTACHMENT, LIMIT, DEDUCTIBLE, YEARLY_LIMIT, REINSTATED, PRICE = range(6)
MEAN, NOISE, SKEW, LOADING = range(4)
_GAP, _PICK, _SHOCK, _BRIDGE = (row * LANES for row in range(4))

for _formula in (part_in, part_added):
    register_jitable(_nrt=False, forceinline=True)(_formula)


class Terms(NamedTuple):
    rows: Floats
    """[row, KEPT…]: the lines, then the streams outside the clocks; an income has a negative KEPT. LOWEST is the
    first attachment, VARIANCE the clock's, CLUSTERS the running share of the clusters and SPREAD is
    ln(1 + rate·VARIANCE). One more row, the last, holds the common clock's VARIANCE and SPREAD."""
    lines: int
    first_layer: Integers
    layers: Floats
    """[layer, ATTACHMENT…]: PRICE is the reinstatement premium for each unit recovered, up to REINSTATED."""
    stopped: Integers
    """The lines with a stop loss."""


class Stages(NamedTuple):
    """Arrays are by stage first. See `stages.Stage`."""

    rates: Floats
    """Running sums."""
    least: Floats
    large_rates: Floats
    small: Floats
    creep: Floats
    """[stage, part, MEAN…]: of all that has no stop loss, of each line that has one, and of the common clock, on which
    the others have a LOADING. NOISE is a variance, and SKEW the third cumulant over six times that."""
    overshoots: Floats
    """[stage, 2]: by how much the small jumps pass a level, upwards and downwards."""
    kinds: Integers
    """[stage, row, 7]: the sampler's kind, and where its three arrays start and end in `pool`."""
    shifts: Floats
    pool: Floats


class Nodes(NamedTuple):
    """The moments at which a move must end."""

    times: Floats
    stages: Integers
    """Up to that moment."""
    renewals: Integers
    """1 where a year ends."""


class Work(NamedTuple):
    numbers: Floats
    claims: Floats
    left: Integers
    in_layers: Floats
    totals: Floats


def workspace(terms: Terms, stages: Stages) -> Work:
    claims, left = np.empty((stages.shifts.size, LANES)), np.zeros(stages.shifts.size, np.int64)
    return Work(np.empty(4 * LANES), claims, left, np.zeros(len(terms.layers)), np.zeros(len(terms.rows)))


@inner_kernel
def _skewed(variance: float, skew: float, z: float) -> float:
    """Of mean 0, from a standard normal z."""
    bend = skew if 4 * skew * skew <= variance else math.copysign(math.sqrt(variance) / 2, skew)
    return math.sqrt(variance - 2 * bend * bend) * z + bend * (z * z - 1)


@inner_kernel
def _logarithmic(spread: float, states: Bits) -> int:
    """The size of a cluster: geometric, given a uniform share of the spread (Kemp)."""
    if spread == 0:
        return 1
    stay, chance = -math.expm1(-spread * next_uniform(states, 0)), next_uniform(states, 1)
    return 1 if chance >= stay else 1 + int(math.log(chance) / math.log(stay))


@inner_kernel
def _poisson(mean: float, states: Bits) -> int:
    count = 0.0
    while mean > 0:
        count += few(min(mean, 32.0), next_uniform(states, 0))
        mean -= 32.0
    return int(count)


@inner_kernel
def _burst(least: float, states: Bits) -> float:
    """From the density ∝ exp(−x)/x above `least`, by rejection."""
    bend = max(least, 1.0)
    near = math.log(bend / least)
    while True:
        pick, chance = next_uniform(states, 0) * (near + math.exp(-bend) / bend), next_uniform(states, 1)
        if pick < near:
            size = least * math.exp(pick)
            if chance < math.exp(-size):
                return size
        else:
            size = bend + minus_log(next_uniform(states, 2))
            if chance * size < bend:
                return size


@inner_kernel
def _after_stop_loss(terms: Terms, work: Work, row: int, amount: float) -> float:
    before = work.totals[row]
    work.totals[row] = before + amount
    return amount - part_added(before, amount, terms.rows[row, STOP_FROM], terms.rows[row, STOP_LIMIT])


@inner_kernel
def _through_layers(terms: Terms, work: Work, row: int, claim: float) -> tuple[float, float]:
    """What is left of a claim after the quota share, and the reinstatement premiums that it causes."""
    layers, net, premiums = terms.layers, claim, 0.0
    for layer in range(terms.first_layer[row], terms.first_layer[row + 1]):
        part = part_in(claim, layers[layer, ATTACHMENT], layers[layer, LIMIT])
        so_far, deductible = work.in_layers[layer], layers[layer, DEDUCTIBLE]
        work.in_layers[layer] += part
        net -= part_added(so_far, part, deductible, layers[layer, YEARLY_LIMIT])
        premiums += layers[layer, PRICE] * part_added(so_far, part, deductible, layers[layer, REINSTATED])
    return net, premiums


@inner_kernel
def _refill(stages: Stages, stage: int, row: int, states: Bits, out: Floats) -> None:
    at, pool = stages.kinds[stage, row], stages.pool
    sampler = Sampler(at[0], pool[at[1] : at[2]], pool[at[3] : at[4]], pool[at[5] : at[6]], stages.shifts[stage, row])
    draw(sampler, states, out)


@inner_kernel
def _jump(
    terms: Terms, stages: Stages, work: Work, stage: int, kind: int, states: Bits, random: np.random.Generator
) -> float:
    rows, count = terms.rows, len(terms.rows) - 1
    clustered = kind == 2 * count and stages.least[stage, count] == 0
    pieces, elapsed, jump = 1, 0.0, 0.0
    if clustered:
        pieces = _logarithmic(rows[count, SPREAD], states)
    elif kind >= count:
        elapsed = rows[kind - count, VARIANCE] * _burst(stages.least[stage, kind - count], states)
        pieces = terms.lines if kind == 2 * count else 1
    for piece in range(pieces):
        row, claims, net = kind, 1, 0.0
        if clustered:
            row, pick = 0, next_uniform(states, 2)
            for line in range(terms.lines - 1):
                row += pick > rows[line, CLUSTERS]
            claims = _logarithmic(rows[row, SPREAD], states)
        elif kind >= count:
            row, own = kind - count, elapsed
            if row == count:
                row, variance = piece, rows[piece, VARIANCE]
                own = variance * random.standard_gamma(elapsed / variance) if variance else elapsed
            claims = _poisson(own * stages.large_rates[stage, row], states)
            net = own * stages.small[stage, row, MEAN]
            net += _skewed(
                own * stages.small[stage, row, NOISE], stages.small[stage, row, SKEW], random.standard_normal()
            )
        place = stage * count + row
        for _claim in range(claims):
            if work.left[place] == 0:
                _refill(stages, stage, row, states, work.claims[place])
                work.left[place] = LANES
            work.left[place] -= 1
            claim = rows[row, KEPT] * min(work.claims[place, work.left[place]], rows[row, CAP])
            if claim > rows[row, LOWEST]:
                claim, premiums = _through_layers(terms, work, row, claim)
                jump += premiums
            net += claim
        # A peril stands under the stop loss of the line that pays for it.
        payer = int(rows[row, PAYER])
        jump += _after_stop_loss(terms, work, payer, net) if rows[payer, STOP_LIMIT] else net
    return jump


@inner_kernel
def _creep_under_stop_loss(
    terms: Terms, stages: Stages, work: Work, stage: int, length: float, random: np.random.Generator
) -> tuple[float, float, float]:
    """What the lines with a stop loss and the common clock add to a move's flow, to its mean and to its variance."""
    creep, last = stages.creep[stage], len(terms.stopped) + 1
    clock = _skewed(creep[last, NOISE] * length, creep[last, SKEW], random.standard_normal())
    flow, mean, variance, loading = creep[0, LOADING] * clock, 0.0, 0.0, creep[0, LOADING]
    for part in range(1, last):
        noise = creep[part, NOISE] * length
        amount = creep[part, MEAN] * length + creep[part, LOADING] * clock
        amount += _skewed(noise, creep[part, SKEW], random.standard_normal())
        net = _after_stop_loss(terms, work, terms.stopped[part - 1], amount)
        felt = net / amount if amount else 0.0
        flow, mean = flow + net, mean + felt * creep[part, MEAN] * length
        variance, loading = variance + felt * felt * noise, loading + felt * creep[part, LOADING]
    return flow, mean, variance + loading * loading * creep[last, NOISE] * length


@inner_kernel
def fill(
    terms: Terms,
    stages: Stages,
    nodes: Nodes,
    work: Work,
    normal: Floats,
    states: Bits,
    random: np.random.Generator,
    moves: Floats,
    starts: Integers,
) -> None:
    """Path k takes the rows of `moves` from `starts[k]` to `starts[k + 1]`. There must be room to spare."""
    numbers, kinds, lane, used = work.numbers, stages.rates.shape[1], LANES, 0
    for path in range(len(starts) - 1):
        time = 0.0
        for node in range(len(nodes.times)):
            if node == 0 or nodes.renewals[node - 1]:
                work.in_layers[:], work.totals[:] = 0.0, 0.0
            end, stage = nodes.times[node], nodes.stages[node]
            rate, creeps = stages.rates[stage, kinds - 1], stages.least[stage, -1] > 0
            mean, noise, skew = (
                stages.creep[stage, 0, MEAN],
                stages.creep[stage, 0, NOISE],
                stages.creep[stage, 0, SKEW],
            )
            up, down, gap_mean = stages.overshoots[stage, 0], stages.overshoots[stage, 1], 1 / rate
            jumps = True
            while jumps:
                if lane == LANES:
                    draw_exponential(states, numbers[_GAP:])
                    draw_exponential(states, numbers[_BRIDGE:])
                    draw_from_table(normal, states, numbers[_SHOCK:])
                    for each in range(LANES):
                        numbers[_PICK + each] = next_uniform(states, each)
                    lane = 0
                gap = numbers[_GAP + lane] * gap_mean
                jumps = time + gap < end and used + len(nodes.times) * (len(starts) - path) < len(moves)
                length = gap if jumps else end - time
                time = time + gap if jumps else end
                flow = high = expected = mean * length
                if creeps:
                    variance = noise * length
                    flow += _skewed(variance, skew, numbers[_SHOCK + lane])
                    if len(terms.stopped):
                        more = _creep_under_stop_loss(terms, stages, work, stage, length, random)
                        flow, expected, variance = flow + more[0], expected + more[1], variance + more[2]
                    variance = max(variance + (up - down) * (flow - 3 * expected), 0.0)
                    span = flow + up - down
                    high = max((span + math.sqrt(span * span + 2 * variance * numbers[_BRIDGE + lane])) / 2 - up, flow)
                kind, pick = 0, numbers[_PICK + lane] * rate
                for each in range(kinds - 1):
                    kind += pick > stages.rates[stage, each]
                moves[used, END], moves[used, FLOW], moves[used, HIGH] = time, flow, max(high, 0.0)
                moves[used, JUMP] = _jump(terms, stages, work, stage, kind, states, random) if jumps else 0.0
                used += 1
                lane += 1
        starts[path + 1] = used
