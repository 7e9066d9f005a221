"""Paths of the invested capital, and their ruin at any moment."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.company.assets import Returns
from core.engines.paths import lanes
from core.engines.paths.loss_process import LossProcess
from core.engines.paths.moves import END, FLOW, HIGH, JUMP
from core.engines.paths.tally import (
    CHECKPOINTS,
    TIME_BINS,
    Grid,
    PathRecords,
    Tally,
    count_rise,
    count_ruin,
    count_start,
    discounting,
    time_bin,
)
from core.engines.run_off import RunOff
from core.kernels import inner_kernel
from core.kernels.sampling import draw_from_table, normal_table, sampler_for
from core.kernels.streams import LANES, Bits, aligned, generator, lane_states, next_uniform

_LARGEST_VARIANCE_STEP, _LARGEST_DRIFT_STEP = 0.02, 0.2
_LONGEST_PATH = 1e11
# Claims a year and claims in a path, up to either of which the lanes are quick enough.
_CHEAP_YEAR, _CHEAP_PATH = 2048, 6000
_SECONDS_A_STEP, _SECONDS_AN_INVESTED_STEP = 5e-9, 1e-8


@dataclass(frozen=True)
class Walk:
    """One Poisson line with at most a retention goes claim by claim in lanes. Any other book follows its course."""

    process: LossProcess
    returns: Returns
    run_off: RunOff
    """Drawn once, before each path."""

    @property
    def _log_drift(self) -> float:
        return self.returns.drift - self.returns.volatility**2 / 2

    @property
    def _nodes(self) -> float:
        rate = max(self.returns.volatility**2 / _LARGEST_VARIANCE_STEP, abs(self._log_drift) / _LARGEST_DRIFT_STEP)
        return self.process.horizon * rate

    @property
    def _memory(self) -> float:
        return 1 / max(abs(self._log_drift) + self.returns.volatility**2, 1.0)

    @cached_property
    def _process(self) -> LossProcess:
        process = replace(self.process, memory=self._memory)
        # Where the loss also rises between claims, it must be looked at as each time bin ends.
        on_bins = process.income < 0 or not (process.exact or self.in_lanes)
        return replace(process, nodes=_on_time_bins(self._nodes) if on_bins else max(math.ceil(self._nodes), 1))

    @cached_property
    def _recorded_process(self) -> LossProcess:
        nodes = _on_time_bins(self._nodes)
        return self._process if nodes == self._process.nodes else replace(self._process, nodes=nodes)

    @cached_property
    def in_lanes(self) -> bool:
        book = self.process.book
        line, pieces = book.lines[0], book.lines[0].retained.slices
        plain = len(book.lines) == len(line.streams) == len(pieces) == 1 and not (
            pieces[0].start or book.varies or book.has_yearly_terms
        )
        return plain and line.rate <= max(_CHEAP_YEAR / self._memory, _CHEAP_PATH / self.process.horizon)

    @property
    def exact(self) -> bool:
        """Every claim is drawn."""
        return self.in_lanes or self._process.exact

    @property
    def seconds_a_path(self) -> float:
        """Roughly, of processor time. Raises for a path too long to draw."""
        if not self.in_lanes:
            return self._process.seconds_a_path
        claims = self.process.book.lines[0].rate * self.process.horizon
        if claims + self._nodes > _LONGEST_PATH:
            raise UserError(_("The horizon is too long to simulate even one path. Shorten it."))
        # Lanes wait for the slowest among them.
        steps = claims + 3 * math.sqrt(claims) + self._process.nodes + 10
        return steps * (_SECONDS_AN_INVESTED_STEP if self.returns.volatility else _SECONDS_A_STEP)

    def simulate(
        self, grid: Grid, count: int, key: tuple[int, ...], stop: np.ndarray, record: bool = False
    ) -> PathRecords:
        """`key` is the seed and the chunk. At most `LANES` paths can be recorded. Setting `stop[0]` ends it early."""
        fates = np.full((count if record else 0, TIME_BINS + 3), np.nan)
        fates[:, 0] = grid.capital
        outcome = PathRecords(Tally.empty(), np.zeros((len(CHECKPOINTS), count)), fates)
        process, states = self._recorded_process if record else self._process, lane_states(*key)
        shocks = normal_table() if self.returns.volatility else np.empty(0)
        run_offs = self.run_off.draw(generator(*key, 2), count) if self.run_off else np.zeros(count)
        if self.in_lanes:
            sampler, space = sampler_for(process.book.lines[0].retained.whole), aligned(lanes.WORKING_SPACE)
            lanes.simulate(self._in_claims(process), grid, sampler, shocks, states, run_offs, outcome, space, stop)
        else:
            returns, first = (float(self._log_drift), float(self.returns.volatility)), 0
            creeping, numbers = np.array([process.stage_ends, process.overshoots]), np.zeros(2 * LANES)
            for moves, starts in process.batches(count, *key):
                _follow(moves, starts, first, run_offs, returns, creeping, grid, shocks, states, numbers, outcome)
                first += len(starts) - 1
                if stop[0]:
                    break
        for earlier, later in zip(outcome.maxima, outcome.maxima[1:], strict=False):
            np.maximum(earlier, later, out=later)
        return outcome

    def _in_claims(self, process: LossProcess) -> lanes.Setting:
        line = process.book.lines[0]
        return lanes.Setting(
            horizon=float(line.rate * process.horizon),
            nodes=process.nodes,
            premium=float(process.income / line.rate),
            retained_share=float(line.retained.slices[0].share),
            retention=float(line.retained.largest),
            log_drift=float(self._log_drift / line.rate),
            volatility=self.returns.volatility / math.sqrt(line.rate),
            mean_claim=float(line.retained.mean),
        )


def _on_time_bins(nodes: float) -> int:
    return TIME_BINS * max(math.ceil(nodes / TIME_BINS), 1)


@inner_kernel
def _follow(
    moves: Floats,
    starts: Integers,
    first: int,
    run_offs: Floats,
    returns: tuple[float, float],
    creeping: Floats,
    grid: Grid,
    shock_table: Floats,
    states: Bits,
    numbers: Floats,
    outcome: PathRecords,
) -> None:
    """`creeping` has a row of the stages' ends, and one of their mean overshoots."""
    (log_drift, volatility), capital, lane = returns, grid.capital, LANES
    per_horizon, invested, recorded = 1 / creeping[0, -1], log_drift != 0 or volatility != 0, len(outcome.fates) > 0
    for path in range(first, first + len(starts) - 1):
        time, discount, average, seen = 0.0, 1.0, 1.0, 0
        loss, peak = run_offs[path], count_start(grid, outcome, path, run_offs[path])
        for move in range(np.uint64(starts[path - first]), np.uint64(starts[path - first + 1])):
            end = moves[move, END]
            if invested:
                if lane == LANES:
                    lane = 0
                    if volatility:
                        draw_from_table(shock_table, states, numbers)
                        for each in range(LANES):
                            numbers[LANES + each] = next_uniform(states, each)
                spread = volatility * math.sqrt(end - time)
                average, change = discounting(log_drift * (end - time), spread, numbers[lane], numbers[LANES + lane])
                average, discount = average * discount, min(max(discount * change, 1e-150), 1e150)
                lane += 1
            before, crept = loss, loss + average * moves[move, HIGH]
            loss += average * moves[move, FLOW] + discount * moves[move, JUMP]
            highest = max(crept, loss)
            if highest > peak:
                period = time_bin(end * per_horizon)
                count_rise(grid, outcome, path, period, peak, highest)
                if peak <= capital < crept:
                    moment = (time + (end - time) * (capital - before) / (crept - before)) * per_horizon
                    overshoot = creeping[1, np.searchsorted(creeping[0], end)]
                    deficit = 3 * overshoot * (1 - math.sqrt(next_uniform(states, 0)))
                    count_ruin(grid, outcome, path, period, moment, deficit)
                elif peak <= capital < loss:
                    count_ruin(grid, outcome, path, period, end * per_horizon, (loss - capital) / discount)
                peak = highest
            time = end
            if recorded and peak <= capital and int(time * per_horizon * TIME_BINS * (1 + 1e-9)) > seen:
                seen += 1
                outcome.fates[path, seen] = (capital - loss) / discount
