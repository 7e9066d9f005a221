"""The bound on ruin in the jump market, and the simulated ruin beside it."""

import math
from dataclasses import dataclass, field

import numpy as np

from core.analyses.jump_market.bound import Bound, Obstacle, bound_of, tightest
from core.analyses.jump_market.model import JumpModel
from core.analyses.jump_market.paths import course_for, simulate
from core.analyses.jump_market.premiums import Source
from core.analyses.jump_market.settings import HIGHEST_ORDER, Settings
from core.base import formatting
from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.base.intervals import paired_error, wilson_error
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.outlook import largest_risky_share
from core.engines.paths import Quantile
from core.project.model import Project

SHARES = np.linspace(0, 1, 11)

_TRACED_PATHS, _TRACED_TIMES = 20, 400
_SECONDS_A_CHUNK, _SECONDS_A_RUN, _JUMPS_IN_A_PATH = 0.03, 6.0, 1e9


@dataclass(frozen=True)
class Trajectories:
    price_times: Floats
    prices: Floats
    times: Floats
    capitals: Floats
    """0 at the first time after ruin, and NaN from then on."""


@dataclass(frozen=True)
class JumpMarket:
    order: int
    risky_share: float
    optimal_share: float
    largest_risky_share: float
    """That keeps the target ratio. The share in use stays within it unless it is typed."""
    decay: float
    bound: float
    required_capital: float
    no_bound: Obstacle | None
    premium_source: Source
    premium_rate: float
    mean_premium: float
    horizon: float
    paths: int
    ruin: float
    ruin_error: float
    simulated_capital: float
    """For the target within the horizon. Infinite where the paths are too few to tell."""
    simulated_capital_low: float
    simulated_capital_high: float
    shares: Floats
    ruin_by_share: Floats
    ruin_by_share_error: Floats
    difference_error: Floats = field(metadata=INTERNAL)
    """Of the difference between each share's ruin and `ruin`."""
    late_ruin: float = field(metadata=INTERNAL)
    """The part of `ruin` that falls in the second half of the horizon."""
    losses: Floats = field(metadata=INTERNAL)
    """The least capital that saves each path, ascending."""
    chosen: Bound = field(metadata=INTERNAL)
    orders: list[Bound] = field(metadata=INTERNAL)
    trajectories: Trajectories = field(metadata=INTERNAL)
    model: JumpModel = field(metadata=INTERNAL)


def _seconds_a_path(model: JumpModel) -> float:
    jumps = model.jump_rate * model.horizon
    if jumps > _JUMPS_IN_A_PATH:
        message = _("One path would hold {count} jumps, which is too many to simulate. Shorten the horizon.")
        raise UserError(message.format(count=formatting.scientific(jumps)))
    drawing = course_for(model, model.horizon).seconds_a_path
    return drawing + min(4 * drawing, 3e-4) + 1e-7 * jumps


def _path_count(settings: Settings, model: JumpModel) -> int:
    return settings.paths or int(np.clip(round(_SECONDS_A_RUN / _seconds_a_path(model), -2), 200, 20_000))


def estimated_seconds(project: Project) -> float:
    model = JumpModel.of(project)
    return _path_count(project.settings(Settings), model) * _seconds_a_path(model)


def run(project: Project, task: Task) -> JumpMarket:
    settings, model = project.settings(Settings), JumpModel.of(project)
    paths, size = _path_count(settings, model), min(math.ceil(_SECONDS_A_CHUNK / _seconds_a_path(model)), 2000)
    orders = [bound_of(model, order, settings.risky_share) for order in range(1, HIGHEST_ORDER + 1)]
    largest = largest_risky_share(project)
    if settings.risky_share is None:
        orders = [bound_of(model, each.order, largest) if each.share > largest else each for each in orders]
    chosen = orders[settings.order - 1] if settings.order else tightest(orders, project.capital)
    trajectories = _trajectories(project, model, chosen.share, task)
    process, needed = course_for(model, model.horizon), Quantile(1 - project.target)
    shares, times = np.append(SHARES, chosen.share), model.horizon * np.array([0.5, 1.0])

    def chunk(start: int) -> tuple[Floats, Integers]:
        loss = simulate(
            model, process, shares, times, min(size, paths - start), (settings.seed, 0, start), task.stop_flag
        ).loss
        ruined = loss > project.capital
        final = ruined[:, 1]
        return loss[:, 1, -1].copy(), np.array([final, final != final[:, -1:], final & ~ruined[:, 0]]).sum(axis=1)

    losses, counts, done = np.empty(paths), np.zeros((3, len(shares)), np.int64), 0

    def result() -> JumpMarket:
        ruins, disagreements, late = counts
        errors, (capital, low, high) = wilson_error(ruins, done), needed.estimate()
        return JumpMarket(
            order=chosen.order,
            risky_share=chosen.share,
            optimal_share=chosen.optimal_share,
            largest_risky_share=largest,
            decay=chosen.decay,
            bound=math.exp(min(float(chosen.log_at(project.capital)), 700.0)),
            required_capital=chosen.capital_for(1 - project.target),
            no_bound=chosen.obstacle,
            premium_source=model.premium_source,
            premium_rate=model.premiums.rate,
            mean_premium=model.premiums.law.mean,
            horizon=model.horizon,
            paths=done,
            ruin=float(ruins[-1] / done),
            ruin_error=float(errors[-1]),
            simulated_capital=capital,
            simulated_capital_low=low,
            simulated_capital_high=high,
            shares=SHARES,
            ruin_by_share=ruins[:-1] / done,
            ruin_by_share_error=errors[:-1],
            difference_error=paired_error(disagreements[:-1], done),
            late_ruin=float(late[-1] / done),
            losses=np.sort(losses[:done]),
            chosen=chosen,
            orders=orders,
            trajectories=trajectories,
            model=model,
        )

    for new_losses, new_counts in map_chunks(chunk, range(0, paths, size), task):
        losses[done : done + len(new_losses)] = new_losses
        counts += new_counts
        needed.add(new_losses)
        done += len(new_losses)
        task.progress(done / paths)
        task.partial(result)
    return result()


def _trajectories(project: Project, model: JumpModel, share: float, task: Task) -> Trajectories:
    price_times = np.linspace(0, model.horizon / 3, _TRACED_TIMES + 1)
    # Once profits have multiplied the capital, a chart of it no longer shows the time in which ruin happens.
    tenfold = 10 * max(project.capital, 10 * project.mean_claim) / model.margin if model.margin > 0 else math.inf
    capital_times = np.linspace(0, min(model.horizon / 3, tenfold), _TRACED_TIMES + 1)
    times = np.union1d(price_times, capital_times)
    stream = (project.settings(Settings).seed, 1, 0)
    paths = simulate(
        model,
        course_for(model, times[-1], _TRACED_TIMES),
        np.array([share]),
        times,
        _TRACED_PATHS,
        stream,
        task.stop_flag,
    )
    task.check()
    early = np.searchsorted(times, capital_times)
    capitals = paths.reserve[:, early, 0] + project.capital / paths.discount[:, early, 0]
    since_ruin = np.cumsum(paths.loss[:, early, 0] > project.capital, axis=1)
    capitals[since_ruin == 1], capitals[since_ruin > 1] = 0.0, np.nan
    prices = np.exp(np.clip(paths.log_price[:, np.searchsorted(times, price_times)], -200, 200))
    return Trajectories(price_times, prices, capital_times, capitals)
