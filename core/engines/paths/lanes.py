"""Paths of one Poisson line, claim by claim and side by side in lanes.

A step ends at the next claim or the next node, whichever is sooner; waiting times have no memory, so that is exact.
Nodes keep the volatility within a step small. Over a step of length h the loss grows by D′·Y − premium·h·D̄, where Y is
the net claim that ends it, D′ the discount factor at its end and D̄ that factor's average over it.

Without investment most paths soon lie far below their maximum. Where several claims together cannot reach it, only the
sum of their waiting times matters, and that takes one logarithm of a product, −ln ∏U.
Such a leap is exact too.
"""

import math
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.company.treaties import part_in
from core.engines.paths.tally import (
    TIME_BINS,
    Grid,
    PathRecords,
    count_rise,
    count_ruin,
    count_start,
    discounting,
    time_bin,
)
from core.kernels import inner_kernel, kernel
from core.kernels.sampling import Sampler, draw, draw_exponential, draw_from_table, draw_with_uniforms, minus_log
from core.kernels.streams import LANES, Bits, next_uniform

_TIME, _NODE, _LOSS, _PEAK, _DISCOUNT, _PAID, _SEEN = (row * LANES for row in range(7))
_STEPS_BETWEEN_POLLS = 4096

_LEAP = 8
_TOTAL, _PRODUCT, _CLAIMS, _UNIFORMS = (row * LANES for row in (0, 1, 2, 2 + _LEAP))
WORKING_SPACE = (12 + 2 * _LEAP) * LANES

_part_in = inner_kernel(part_in)


class Setting(NamedTuple):
    """Time is counted in mean gaps between claims."""

    horizon: float
    nodes: int
    premium: float
    retained_share: float
    retention: float
    log_drift: float
    volatility: float
    mean_claim: float


@inner_kernel
def _step(setting: Setting, lanes: Floats, gaps: Floats, claims: Floats, shocks: Floats, states: Bits) -> None:
    horizon, spacing, premium = setting.horizon, setting.horizon / setting.nodes, setting.premium
    retained_share, retention, log_drift, volatility = (
        setting.retained_share,
        setting.retention,
        setting.log_drift,
        setting.volatility,
    )
    invested = log_drift != 0 or volatility != 0
    for lane in range(LANES):
        time, node, gap = lanes[_TIME + lane], lanes[_NODE + lane], gaps[lane]
        claimed = gap < node - time
        length = gap if claimed else node - time
        paid = _part_in(retained_share * claims[lane], 0.0, retention) if claimed else 0.0
        lanes[_TIME + lane] = time + gap if claimed else node
        lanes[_NODE + lane] = node if claimed else horizon if node + 1.5 * spacing > horizon else node + spacing
        if invested:
            spread, discount = volatility * math.sqrt(length), lanes[_DISCOUNT + lane]
            average, change = discounting(log_drift * length, spread, shocks[lane], next_uniform(states, lane))
            length *= discount * average
            discount = min(max(discount * change, 1e-150), 1e150)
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
def _tally_rise(setting: Setting, grid: Grid, lanes: Floats, lane: int, first: int, outcome: PathRecords) -> None:
    loss, peak, moment = lanes[_LOSS + lane], lanes[_PEAK + lane], lanes[_TIME + lane] / setting.horizon
    lanes[_PEAK + lane] = loss
    period = time_bin(moment)
    count_rise(grid, outcome, first + lane, period, peak, loss)
    if peak <= grid.capital < loss:
        # A negative net premium can drain the capital between claims, which leaves no deficit.
        drained = loss - lanes[_PAID + lane] - grid.capital
        deficit = 0.0 if drained > 0 else (loss - grid.capital) / lanes[_DISCOUNT + lane]
        if drained > 0 and setting.premium < 0:
            earlier = drained / lanes[_DISCOUNT + lane] / setting.premium / setting.horizon
            moment = max(moment + earlier, period / TIME_BINS)
        count_ruin(grid, outcome, first + lane, period, moment, deficit)


@inner_kernel
def _near_their_peaks(setting: Setting, lanes: Floats) -> int:
    count, reach = 0, 2 * _LEAP * setting.mean_claim
    for lane in range(LANES):
        count += (lanes[_LOSS + lane] + reach > lanes[_PEAK + lane]) & (lanes[_TIME + lane] < setting.horizon)
    return count


@inner_kernel
def _draw_leap(setting: Setting, sampler: Sampler, states: Bits, leap: Floats) -> None:
    retained_share, retention = setting.retained_share, setting.retention
    for lane in range(LANES):
        leap[_TOTAL + lane], leap[_PRODUCT + lane] = 0.0, 1.0
    for step in range(_LEAP):
        claims, uniforms = leap[_CLAIMS + step * LANES :], leap[_UNIFORMS + step * LANES :]
        draw_with_uniforms(sampler, states, claims, uniforms)
        for lane in range(LANES):
            leap[_PRODUCT + lane] *= uniforms[lane]
            leap[_TOTAL + lane] += _part_in(retained_share * claims[lane], 0.0, retention)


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
def _walk(
    setting: Setting, grid: Grid, lanes: Floats, lane: int, first: int, leap: Floats, outcome: PathRecords
) -> None:
    """Through the same claims and waiting times, one at a time."""
    for place in range(lane, _LEAP * LANES, LANES):
        gap = minus_log(leap[_UNIFORMS + place])
        if lanes[_TIME + lane] + gap >= setting.horizon:
            lanes[_TIME + lane] = setting.horizon
            return
        paid = _part_in(setting.retained_share * leap[_CLAIMS + place], 0.0, setting.retention)
        lanes[_TIME + lane] += gap
        lanes[_LOSS + lane] += paid - setting.premium * gap
        lanes[_PAID + lane] = paid
        if lanes[_LOSS + lane] > lanes[_PEAK + lane]:
            _tally_rise(setting, grid, lanes, lane, first, outcome)


@inner_kernel
def _record(setting: Setting, capital: float, lanes: Floats, fates: Floats) -> None:
    for lane in range(len(fates)):
        reached = int(lanes[_TIME + lane] * TIME_BINS / setting.horizon * (1 + 1e-9))
        if reached > lanes[_SEEN + lane] and lanes[_PEAK + lane] <= capital:
            lanes[_SEEN + lane] = reached
            fates[lane, reached] = (capital - lanes[_LOSS + lane]) / lanes[_DISCOUNT + lane]


@kernel
def simulate(
    setting: Setting,
    grid: Grid,
    sampler: Sampler,
    shock_table: Floats,
    states: Bits,
    run_offs: Floats,
    outcome: PathRecords,
    space: Floats,
    stop_flag: np.ndarray,
) -> None:
    gaps, claims, shocks = space[:LANES], space[LANES : 2 * LANES], space[2 * LANES : 3 * LANES]
    lanes, leap = space[3 * LANES : 10 * LANES], space[10 * LANES :]
    may_leap = setting.nodes == 1 and setting.premium >= 0 and setting.log_drift == 0 and setting.volatility == 0
    steps, paths = 0, len(run_offs)
    for first in range(0, paths, LANES):
        lanes[:] = 0.0
        for lane in range(LANES):
            used = first + lane < paths
            lanes[_TIME + lane] = 0.0 if used else setting.horizon
            lanes[_NODE + lane] = setting.horizon / setting.nodes if used else setting.horizon
            lanes[_DISCOUNT + lane] = 1.0
            if used:
                lanes[_LOSS + lane] = run_offs[first + lane]
                lanes[_PEAK + lane] = count_start(grid, outcome, first + lane, run_offs[first + lane])
        unfinished = True
        while unfinished:
            if may_leap and _near_their_peaks(setting, lanes) < LANES // 2:
                _draw_leap(setting, sampler, states, leap)
                if _leap(setting, lanes, leap):
                    for lane in range(LANES):
                        if leap[_TOTAL + lane] < 0:
                            _walk(setting, grid, lanes, lane, first, leap, outcome)
            else:
                draw_exponential(states, gaps)
                draw(sampler, states, claims)
                if setting.volatility:
                    draw_from_table(shock_table, states, shocks)
                _step(setting, lanes, gaps, claims, shocks, states)
                if _rises(lanes):
                    for lane in range(LANES):
                        if lanes[_LOSS + lane] > lanes[_PEAK + lane]:
                            _tally_rise(setting, grid, lanes, lane, first, outcome)
            if len(outcome.fates):
                _record(setting, grid.capital, lanes, outcome.fates)
            unfinished = lanes[_TIME] < setting.horizon or _running(lanes, setting.horizon) > 0
            steps += 1
            if steps % _STEPS_BETWEEN_POLLS == 0 and stop_flag[0]:
                return
