"""Simulates paths side by side in lanes.

With D the discount factor of the invested capital, the loss L = ∫ D·d(claims − premium) ruins a capital u exactly when
its running maximum exceeds u, and the capital is (u − L)/D. So only the moments at which the maximum rises need to be
tallied, and they serve every capital and horizon at once.

A step ends at the next claim or the next node, whichever is sooner; waiting times have no memory, so that is exact.
Over a step of length τ in which ln D changes by x, ∫ D dt is D·τ·(eˣ − 1)/x, corrected for the mean and the variance of
the Brownian bridge between the step's ends. Nodes keep volatility²·τ small, so what is left is of its square's order.

Without investment most paths soon lie far below their maximum. Where several claims together cannot reach it, only the
sum of their waiting times matters, and that takes one logarithm of a product. Such a leap is exact too.
"""

import math
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats, Integers
from core.kernels import inner_kernel, kernel
from core.kernels.sampling import Sampler, draw, draw_exponential, draw_from_table, draw_with_uniforms, minus_log
from core.kernels.streams import LANES, Bits, next_uniform

TIME_BINS, CAPITAL_BINS = 120, 400
DEFICIT_BINS, DEFICIT_BINS_PER_OCTAVE, SMALLEST_DEFICIT_OCTAVE = 800, 16, -16

_TIME, _NODE, _LOSS, _PEAK, _DISCOUNT, _PAID, _SEEN = (row * LANES for row in range(7))
_SERIES = tuple(1 / math.factorial(power + 1) for power in range(9, -1, -1))
_STEPS_BETWEEN_POLLS = 4096

_LEAP = 8
_TOTAL, _PRODUCT, _CLAIMS, _UNIFORMS = (row * LANES for row in (0, 1, 2, 2 + _LEAP))
WORKING_SPACE = (12 + 2 * _LEAP) * LANES


class Setting(NamedTuple):
    """Time is counted in mean gaps between claims."""

    horizon: float
    nodes: int
    premium: float
    kept: float
    retention: float
    log_drift: float
    volatility: float
    capital: float
    capital_step: float
    deficit_unit: float


class Tally(NamedTuple):
    crossings: Integers
    """[time bin, k]: the change in the number of paths that have ruined exactly the first k capitals of the grid."""
    ruins: Integers
    """From the company's own capital, by time bin."""
    deficits: Integers
    sums: Floats
    """Of the ruined paths' times and their squares, and of their deficits and their squares."""

    @classmethod
    def empty(cls) -> "Tally":
        crossings = np.zeros((TIME_BINS, CAPITAL_BINS + 2), np.int64)
        return cls(crossings, np.zeros(TIME_BINS, np.int64), np.zeros(DEFICIT_BINS, np.int64), np.zeros(4))


@inner_kernel
def _step(setting: Setting, lanes: Floats, gaps: Floats, claims: Floats, shocks: Floats, states: Bits) -> None:
    horizon, spacing, premium = setting.horizon, setting.horizon / setting.nodes, setting.premium
    kept, retention, log_drift, volatility = setting.kept, setting.retention, setting.log_drift, setting.volatility
    invested = log_drift != 0 or volatility != 0
    for lane in range(LANES):
        time, node, gap = lanes[_TIME + lane], lanes[_NODE + lane], gaps[lane]
        claimed = gap < node - time
        length = gap if claimed else node - time
        paid = min(kept * claims[lane], retention) if claimed else 0.0
        lanes[_TIME + lane] = time + gap if claimed else node
        lanes[_NODE + lane] = node if claimed else horizon if node + 1.5 * spacing > horizon else node + spacing
        if invested:
            spread = volatility * math.sqrt(length)
            x = -log_drift * length - spread * shocks[lane]
            average = 0.0
            for coefficient in _SERIES:
                average = average * x + coefficient
            bridge = 1 + spread * (spread / 12 + next_uniform(states, lane) - 0.5)
            discount = lanes[_DISCOUNT + lane]
            length *= discount * average * bridge
            discount = min(max(discount * (1 + x * average), 1e-150), 1e150)
            lanes[_DISCOUNT + lane] = discount
            paid *= discount
        lanes[_LOSS + lane] += paid - premium * length
        lanes[_PAID + lane] = paid


@inner_kernel
def _rises(lanes: Floats) -> int:
    count = 0
    for lane in range(LANES):
        count += lanes[_LOSS + lane] > lanes[_PEAK + lane]
    return count


@inner_kernel
def _running(lanes: Floats, horizon: float) -> int:
    count = 0
    for lane in range(LANES):
        count += lanes[_TIME + lane] < horizon
    return count


@inner_kernel
def _tally_rise(setting: Setting, lanes: Floats, lane: int, tally: Tally, fates: Floats) -> None:
    crossings, ruins, deficits, sums = tally
    per_time, per_capital = TIME_BINS / setting.horizon, 1 / setting.capital_step
    loss, peak = lanes[_LOSS + lane], lanes[_PEAK + lane]
    lanes[_PEAK + lane] = loss
    time = lanes[_TIME + lane]
    period = min(int(time * per_time * (1 - 1e-9)), TIME_BINS - 1)
    crossings[period, math.ceil(min(peak * per_capital, CAPITAL_BINS + 1))] -= 1
    crossings[period, math.ceil(min(loss * per_capital, CAPITAL_BINS + 1))] += 1
    if peak <= setting.capital < loss:
        # A negative net premium can drain the capital between claims, which leaves no deficit.
        drained = loss - lanes[_PAID + lane] - setting.capital
        deficit = 0.0 if drained > 0 else (loss - setting.capital) / lanes[_DISCOUNT + lane]
        if drained > 0 and setting.premium < 0:
            time = max(time + drained / lanes[_DISCOUNT + lane] / setting.premium, period / per_time)
        octaves = math.log2(max(deficit / setting.deficit_unit, 1e-300)) - SMALLEST_DEFICIT_OCTAVE
        ruins[period] += 1
        deficits[int(min(max(octaves * DEFICIT_BINS_PER_OCTAVE, 0.0), DEFICIT_BINS - 1))] += 1
        for place, value in enumerate((time, time * time, deficit, deficit * deficit)):
            sums[place] += value
        if len(fates):
            fates[lane, TIME_BINS + 1], fates[lane, TIME_BINS + 2] = time, deficit


@inner_kernel
def _near_their_peaks(setting: Setting, lanes: Floats) -> int:
    count, reach = 0, 2 * _LEAP * setting.deficit_unit
    for lane in range(LANES):
        count += (lanes[_LOSS + lane] + reach > lanes[_PEAK + lane]) & (lanes[_TIME + lane] < setting.horizon)
    return count


@inner_kernel
def _draw_leap(setting: Setting, sampler: Sampler, states: Bits, leap: Floats) -> None:
    kept, retention = setting.kept, setting.retention
    for lane in range(LANES):
        leap[_TOTAL + lane], leap[_PRODUCT + lane] = 0.0, 1.0
    for step in range(_LEAP):
        claims, uniforms = leap[_CLAIMS + step * LANES :], leap[_UNIFORMS + step * LANES :]
        draw_with_uniforms(sampler, states, claims, uniforms)
        for lane in range(LANES):
            leap[_PRODUCT + lane] *= uniforms[lane]
            leap[_TOTAL + lane] += min(kept * claims[lane], retention)


@inner_kernel
def _leap(setting: Setting, lanes: Floats, leap: Floats) -> int:
    """Returns the number of lanes that must walk instead, and leaves them with a total of −1."""
    horizon, premium, walking = setting.horizon, setting.premium, 0
    for lane in range(LANES):
        time, loss, total = lanes[_TIME + lane], lanes[_LOSS + lane], leap[_TOTAL + lane]
        length = minus_log(leap[_PRODUCT + lane])
        clear = (time + length < horizon) & (loss + total <= lanes[_PEAK + lane])
        walks = (not clear) & (time < horizon)
        lanes[_TIME + lane] = time + length if clear else time
        lanes[_LOSS + lane] = loss + total - premium * length if clear else loss
        leap[_TOTAL + lane] = -1.0 if walks else 0.0
        walking += walks
    return walking


@inner_kernel
def _walk(setting: Setting, lanes: Floats, lane: int, leap: Floats, tally: Tally, fates: Floats) -> None:
    """Through the same claims and waiting times, one at a time."""
    for place in range(lane, _LEAP * LANES, LANES):
        gap = minus_log(leap[_UNIFORMS + place])
        if lanes[_TIME + lane] + gap >= setting.horizon:
            lanes[_TIME + lane] = setting.horizon
            return
        paid = min(setting.kept * leap[_CLAIMS + place], setting.retention)
        lanes[_TIME + lane] += gap
        lanes[_LOSS + lane] += paid - setting.premium * gap
        lanes[_PAID + lane] = paid
        if lanes[_LOSS + lane] > lanes[_PEAK + lane]:
            _tally_rise(setting, lanes, lane, tally, fates)


@inner_kernel
def _record(setting: Setting, lanes: Floats, fates: Floats) -> None:
    for lane in range(len(fates)):
        reached = int(lanes[_TIME + lane] * TIME_BINS / setting.horizon * (1 + 1e-9))
        if reached > lanes[_SEEN + lane] and lanes[_PEAK + lane] <= setting.capital:
            lanes[_SEEN + lane] = reached
            fates[lane, reached] = (setting.capital - lanes[_LOSS + lane]) / lanes[_DISCOUNT + lane]


@kernel
def simulate(
    setting: Setting,
    sampler: Sampler,
    shock_table: Floats,
    states: Bits,
    paths: int,
    tally: Tally,
    fates: Floats,
    space: Floats,
    stop_flag: np.ndarray,
) -> None:
    """Adds `paths` paths to the tally.

    `fates` is empty, or has a row of NaN for each of at most `LANES` paths. It receives the capital at the end of each
    time bin while the path lives (from column 1), and then the time of ruin and the deficit.
    """
    gaps, claims, shocks = space[:LANES], space[LANES : 2 * LANES], space[2 * LANES : 3 * LANES]
    lanes, leap = space[3 * LANES : 10 * LANES], space[10 * LANES :]
    may_leap = setting.nodes == 1 and setting.premium >= 0 and setting.log_drift == 0 and setting.volatility == 0
    steps = 0
    for first in range(0, paths, LANES):
        lanes[:] = 0.0
        for lane in range(LANES):
            used = first + lane < paths
            lanes[_TIME + lane] = 0.0 if used else setting.horizon
            lanes[_NODE + lane] = setting.horizon / setting.nodes if used else setting.horizon
            lanes[_DISCOUNT + lane] = 1.0
        unfinished = True
        while unfinished:
            if may_leap and _near_their_peaks(setting, lanes) < LANES // 2:
                _draw_leap(setting, sampler, states, leap)
                if _leap(setting, lanes, leap):
                    for lane in range(LANES):
                        if leap[_TOTAL + lane] < 0:
                            _walk(setting, lanes, lane, leap, tally, fates)
            else:
                draw_exponential(states, gaps)
                draw(sampler, states, claims)
                if setting.volatility:
                    draw_from_table(shock_table, states, shocks)
                _step(setting, lanes, gaps, claims, shocks, states)
                if _rises(lanes):
                    for lane in range(LANES):
                        if lanes[_LOSS + lane] > lanes[_PEAK + lane]:
                            _tally_rise(setting, lanes, lane, tally, fates)
            if len(fates):
                _record(setting, lanes, fates)
            unfinished = lanes[_TIME] < setting.horizon or _running(lanes, setting.horizon) > 0
            steps += 1
            if steps % _STEPS_BETWEEN_POLLS == 0 and stop_flag[0]:
                return
