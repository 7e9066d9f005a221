import math
from dataclasses import dataclass, field

import numpy as np

from core.analyses.simulation.plan import RECORDED_PATHS, Plan
from core.base.arrays import Floats, Integers
from core.base.intervals import Z_95, Estimate
from core.base.pool import map_chunks, worker_count
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.paths import CAPITAL_BINS, CHECKPOINTS, TIME_BINS, Grid, PathRecords, Quantile, Tally
from core.kernels.streams import LANES
from core.project.model import Project


@dataclass(frozen=True)
class Simulation:
    ruin: float
    """Within the horizon, from the project's capital."""
    ruin_low: float
    ruin_high: float
    ruin_ever: float
    """The solver's, for an unlimited horizon."""
    required_capital: Estimate
    """For the target within the horizon, from the paths' own maxima. Infinite where the paths are too few to tell."""
    mean_time_of_ruin: Estimate | None
    mean_deficit: Estimate | None
    horizon: float
    paths: int
    seed: int
    times: Floats
    ruin_by_time: Floats
    capitals: Floats
    ruin_by_capital: Floats
    horizons: Floats
    capital_by_horizon: list[Estimate]
    exact: bool
    """Every claim was drawn singly."""
    plan: Plan = field(metadata=INTERNAL)
    grid: Grid = field(metadata=INTERNAL)
    ruined: Integers = field(metadata=INTERNAL)
    """[time, capital]: the paths ruined by then."""
    tally: Tally = field(metadata=INTERNAL)
    fates: Floats = field(metadata=INTERNAL)
    """The recorded paths, as in `PathRecords`."""
    history: Floats = field(metadata=INTERNAL)
    """Rows of paths so far and ruins among them."""


def estimated_seconds(project: Project) -> float:
    plan = Plan.of(project)
    batches = math.ceil(plan.paths / LANES)
    return LANES * batches * plan.walk.seconds_a_path / min(worker_count(), batches)


def run(project: Project, task: Task) -> Simulation:
    plan = Plan.of(project)
    grid = plan.grid(project, task)

    def simulate(chunk: tuple[int, int]) -> tuple[int, PathRecords]:
        first, count = chunk
        return first + count, plan.walk.simulate(
            grid, count, (plan.seed, first), task.stop_flag, first < RECORDED_PATHS
        )

    total, history = Tally.empty(), [(0, 0), (0, 0)]
    all_fates: list[Floats] = []
    quantiles = [Quantile(1 - project.target) for _each in CHECKPOINTS]

    def so_far() -> Simulation:
        copied = Tally(*(part.copy() for part in total))  # type: ignore[arg-type]
        needed = [Estimate(*each.estimate()) for each in quantiles]
        rows = np.array([row for row in history if row[0]], float)
        return _summary(plan, grid, copied, needed, np.concatenate(all_fates), rows)

    for done, (tally, maxima, fates) in map_chunks(simulate, plan.chunks(), task):
        for whole, part in zip(total, tally, strict=True):
            np.add(whole, part, out=whole)
        for quantile, values in zip(quantiles, maxima, strict=True):
            quantile.add(values)
        if len(fates):
            all_fates.append(fates)
        # A point for every 2 % more paths keeps the history short.
        if history[-1][0] < 1.02 * history[-2][0]:
            history.pop()
        history.append((done, int(total.ruins.sum())))
        task.progress(done / plan.paths)
        task.partial(so_far)
    return so_far()


def _summary(
    plan: Plan, grid: Grid, tally: Tally, needed: list[Estimate], fates: Floats, history: Floats
) -> Simulation:
    done, ruins = (int(each) for each in history[-1])
    ruined = np.cumsum(np.cumsum(tally.crossings, axis=0)[:, :0:-1], axis=1)[:, ::-1]
    ruin = Estimate.of_count(ruins, done)
    return Simulation(
        ruin=ruin.value,
        ruin_low=ruin.low,
        ruin_high=ruin.high,
        ruin_ever=plan.solution.ruin_at(grid.capital),
        required_capital=needed[-1],
        mean_time_of_ruin=_mean(ruins, tally.sums[0], tally.sums[1], plan.horizon),
        mean_deficit=_mean(ruins, tally.sums[2], tally.sums[3], 1.0),
        horizon=plan.horizon,
        paths=done,
        seed=plan.seed,
        times=plan.horizon * np.arange(1, TIME_BINS + 1) / TIME_BINS,
        ruin_by_time=np.cumsum(tally.ruins) / done,
        capitals=grid.capital_step * np.arange(CAPITAL_BINS + 1, dtype=np.float64),
        ruin_by_capital=ruined[-1] / done,
        horizons=plan.horizon * np.array(CHECKPOINTS) / TIME_BINS,
        capital_by_horizon=needed,
        exact=plan.walk.exact,
        plan=plan,
        grid=grid,
        ruined=ruined,
        tally=tally,
        fates=fates,
        history=history,
    )


def _mean(count: int, total: float, squares: float, unit: float) -> Estimate | None:
    """None for so few ruins that the interval itself would be a guess."""
    if count < 30:
        return None
    mean = total / count
    half = Z_95 * math.sqrt(max(squares / count - mean**2, 0.0) / (count - 1))
    return Estimate.around(unit * mean, unit * half)
