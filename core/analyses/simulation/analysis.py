import math
from dataclasses import dataclass, field

import numpy as np

from core.analyses.analysis import INTERNAL
from core.analyses.simulation import paths
from core.analyses.simulation.paths import CAPITAL_BINS, TIME_BINS, Tally
from core.analyses.simulation.plan import RECORDED_PATHS, Plan, on_time_bins
from core.base.arrays import Floats, Integers
from core.base.intervals import Z_95, wilson_interval
from core.base.pool import map_chunks, worker_count
from core.base.task import Task
from core.kernels.sampling import normal_table, sampler_for
from core.kernels.streams import LANES, aligned, lane_states
from core.project.model import Project

_STEPS_A_SECOND, _INVESTED_STEPS_A_SECOND = 2e8, 1e8


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float
    """The 95 % interval."""


@dataclass(frozen=True)
class Simulation:
    ruin: float
    """Within the horizon, from the project's capital."""
    ruin_low: float
    ruin_high: float
    ruin_ever: float
    """The solver's, for an unlimited horizon."""
    required_capital: Estimate
    """For the target within the horizon; infinite beyond the last of `capitals`."""
    mean_time_of_ruin: Estimate | None
    mean_deficit: Estimate | None
    horizon: float
    paths: int
    seed: int
    times: Floats
    ruin_by_time: Floats
    capitals: Floats
    ruin_by_capital: Floats
    plan: Plan = field(metadata=INTERNAL)
    ruined: Integers = field(metadata=INTERNAL)
    """[time, capital]: the paths ruined by then."""
    tally: Tally = field(metadata=INTERNAL)
    fates: Floats = field(metadata=INTERNAL)
    """The recorded paths, as `paths.simulate` describes, with time in the project's unit."""
    history: Floats = field(metadata=INTERNAL)
    """Rows of paths so far and ruins among them."""


def estimated_seconds(project: Project) -> float:
    plan = Plan.of(project)
    speed = _INVESTED_STEPS_A_SECOND if plan.process.volatility else _STEPS_A_SECOND
    batches = math.ceil(plan.paths / LANES)
    return LANES * batches * (plan.steps_per_path + 10) / speed / min(worker_count(), batches)


def run(project: Project, task: Task) -> Simulation:
    plan = Plan.of(project)
    sampler = sampler_for(plan.process.law)
    shocks = normal_table() if plan.process.volatility else np.empty(0)

    def simulate(chunk: tuple[int, int]) -> tuple[int, Tally, Floats]:
        first, count = chunk
        recorded, tally = first < RECORDED_PATHS, Tally.empty()
        setting = plan.setting._replace(nodes=on_time_bins(plan.setting.nodes)) if recorded else plan.setting
        fates = np.full((count if recorded else 0, TIME_BINS + 3), np.nan)
        states, space = lane_states(plan.seed, first), aligned(paths.WORKING_SPACE)
        paths.simulate(setting, sampler, shocks, states, count, tally, fates, space, task.stop_flag)
        fates[:, 0] = project.capital
        fates[:, TIME_BINS + 1] /= plan.process.claim_rate
        return first + count, tally, fates

    total, history = Tally.empty(), [(0, 0), (0, 0)]
    all_fates: list[Floats] = []

    def so_far() -> Simulation:
        copied = Tally(*(part.copy() for part in total))  # type: ignore[arg-type]
        return _summary(
            project, plan, copied, np.concatenate(all_fates), np.array([row for row in history if row[0]], float)
        )

    for done, tally, fates in map_chunks(simulate, plan.chunks(), task):
        for whole, part in zip(total, tally, strict=True):
            np.add(whole, part, out=whole)
        if len(fates):
            all_fates.append(fates)
        # A point for every 2 % more paths keeps the history short.
        if history[-1][0] < 1.02 * history[-2][0]:
            history.pop()
        history.append((done, int(total.ruins.sum())))
        task.progress(done / plan.paths)
        task.partial(so_far)
    return so_far()


def _summary(project: Project, plan: Plan, tally: Tally, fates: Floats, history: Floats) -> Simulation:
    done, ruins = (int(each) for each in history[-1])
    ruined = np.cumsum(np.cumsum(tally.crossings, axis=0)[:, :0:-1], axis=1)[:, ::-1]
    capitals = plan.setting.capital_step * np.arange(CAPITAL_BINS + 1, dtype=np.float64)
    low, high = wilson_interval(ruins, done)
    curves = (ruined[-1] / done, *wilson_interval(ruined[-1], done))
    return Simulation(
        ruin=ruins / done,
        ruin_low=float(low),
        ruin_high=float(high),
        ruin_ever=plan.solution.ruin_at(project.capital),
        required_capital=Estimate(*(_capital_for(1 - project.target, capitals, curve) for curve in curves)),
        mean_time_of_ruin=_mean(ruins, tally.sums[0], tally.sums[1], 1 / plan.process.claim_rate),
        mean_deficit=_mean(ruins, tally.sums[2], tally.sums[3], 1.0),
        horizon=plan.horizon,
        paths=done,
        seed=plan.seed,
        times=plan.horizon * np.arange(1, TIME_BINS + 1) / TIME_BINS,
        ruin_by_time=np.cumsum(tally.ruins) / done,
        capitals=capitals,
        ruin_by_capital=curves[0],
        plan=plan,
        ruined=ruined,
        tally=tally,
        fates=fates,
        history=history,
    )


def _capital_for(ruin: float, capitals: Floats, curve: Floats) -> float:
    first = int(np.argmax(curve <= ruin))
    if first == 0:
        return 0.0 if curve[0] <= ruin else math.inf
    return float(np.interp(ruin, curve[[first, first - 1]], capitals[[first, first - 1]]))


def _mean(count: int, total: float, squares: float, unit: float) -> Estimate | None:
    """None for so few ruins that the interval itself would be a guess."""
    if count < 30:
        return None
    mean = total / count
    half = Z_95 * math.sqrt(max(squares / count - mean**2, 0.0) / (count - 1))
    return Estimate(unit * mean, unit * (mean - half), unit * (mean + half))
