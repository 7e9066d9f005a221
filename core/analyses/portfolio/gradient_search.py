"""The default search: every candidate meets the same paths, and the survivors are carried into the next stage.

A path is ruined when its lowest capital L(α) is negative. The count of such paths has no gradient, so the search
minimises log Σ 1/(1 + exp(L/h)), where h is a fraction of the spread of L near ruin. Its exact gradient costs one
more pass over the paths, whatever the number of assets, and SLSQP keeps the limits.

With all capital riskless, L does not depend on the returns drawn. So there the part of the gradient that is due to
lucky or unlucky draws is known exactly, and is taken out as a control variate.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from core.analyses.portfolio.kernels import Draws, lowest_and_last, sensitivities
from core.analyses.portfolio.model import Model, Stream
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats
from core.base.intervals import paired_error
from core.base.pool import map_chunks
from core.base.task import Task

_PERIODS_IN_MEMORY = 10_000_000
_FEWEST_PATHS_FOR_CONTROL = 30


@dataclass(frozen=True)
class Paths:
    capitals: Floats
    draws: Draws

    def outcome(self, growth: Floats) -> tuple[Floats, Floats]:
        return lowest_and_last(self.capitals, growth, self.draws)


def search_path_count(settings: Settings) -> int:
    return min(settings.paths, _PERIODS_IN_MEMORY // settings.horizon)


def search_paths(model: Model, task: Task) -> Paths:
    count, horizon = search_path_count(model.settings), model.settings.horizon
    dips = np.empty((count, horizon, 2 * model.settings.any_moment), np.float32)
    draws, done = Draws(np.empty((count, horizon)), dips, np.empty((count, horizon), np.int64)), 0
    drawn = map_chunks(lambda chunk: model.draw(chunk[1], horizon, Stream.SEARCH, chunk[0]), model.chunks(count), task)
    for chunk in drawn:
        place = slice(done, done + len(chunk.flows))
        draws.flows[place], draws.dips[place], draws.rows[place] = chunk
        done = place.stop
        task.progress(done / count)
    # No weights can save a path that the reserves ruin at the start. One is kept, should they ruin all.
    openings = model.openings(count, Stream.SEARCH)
    alive = np.flatnonzero(openings >= min(openings.max(), 0.0))
    return Paths(openings[alive], draws if len(alive) == count else draws.part(alive, slice(None)))


def fixed_mix(model: Model, paths: Paths, task: Task) -> Floats:
    """The best for the whole horizon, if it is measurably better than the most cautious."""
    best = best_weights(model, paths, task)
    return best if measurably_better(model, paths, best, model.cautious) else model.cautious


def staged_weights(model: Model, paths: Paths, fixed: Floats, task: Task) -> Iterator[Floats]:
    """A stage takes its own best mix only for a gain beyond the sampling error, by its own end or by the horizon.

    Otherwise the first stage holds `fixed`, and a later one what the stage before it held.
    """
    length, weights = model.settings.stage_length, fixed
    alive, capitals = np.arange(len(paths.capitals)), paths.capitals
    for start in range(0, model.settings.horizon, length):
        if len(alive):
            stage = Paths(capitals, paths.draws.part(alive, slice(start, start + length)))
            best = best_weights(model, stage, task)
            if measurably_better(model, stage, best, weights if start else model.cautious):
                weights = best
            elif start and not np.allclose(best, weights):
                rest = Paths(capitals, paths.draws.part(alive, slice(start, None)))
                weights = best if measurably_better(model, rest, best, weights) else weights
            lowest, last = stage.outcome(model.growth(weights))
            alive, capitals = alive[lowest >= 0], last[lowest >= 0]
        task.progress((start + length) / model.settings.horizon)
        yield weights


def measurably_better(model: Model, paths: Paths, found: Floats, held: Floats) -> bool:
    """Each path gets another's returns, as a mix that was fitted to their luck would be flattered by their own."""
    other = Paths(paths.capitals, paths.draws._replace(rows=np.roll(paths.draws.rows, 1, axis=0)))
    new, old = (other.outcome(model.growth(weights))[0] >= 0 for weights in (found, held))
    return bool(new.mean() - old.mean() > paired_error((new != old).sum(), len(new)))


def best_weights(model: Model, paths: Paths, task: Task) -> Floats:
    """The one mix that gives these paths the best chance to survive all their periods."""
    weights, width = model.within_limits(model.equal_weights), np.inf
    # Safer weights can narrow the spread a great deal, and then the smoothing must follow.
    for _narrowing in range(3):
        narrower = _width(paths.outcome(model.growth(weights))[0])
        if narrower > width / 2:
            break
        width = narrower
        weights = _descend(SmoothedRuin(model, paths, width), weights, task)
    return weights


def _width(lowest: Floats) -> float:
    ruined = float(np.clip(np.mean(lowest < 0), 0.01, 0.5))
    low, high = np.quantile(lowest, [ruined / 1.5, ruined * 1.5])
    # A few distinct claim sizes can put both quantiles on one value.
    spread = max(high - low, 0.1 * np.abs(lowest - np.median(lowest)).mean() * ruined, 1e-9 * abs(high))
    # Narrower makes the weights noisy, and wider biases them.
    return float(spread) / 2.5 or 1.0


class SmoothedRuin:
    def __init__(self, model: Model, paths: Paths, width: float) -> None:
        self.model, self._paths, self._width = model, paths, width
        self._excess = model.scenarios - model.scenarios[:, :1]
        _value, by_scenario, importance = self._evaluate(model.all_riskless)
        enough = importance.sum() ** 2 > _FEWEST_PATHS_FOR_CONTROL * (importance**2).sum()
        self._luck = enough * np.einsum("s,sa->a", by_scenario, self._excess - self._excess.mean(axis=0))

    def _evaluate(self, weights: Floats) -> tuple[float, Floats, Floats]:
        paths, growth = self._paths, self.model.growth(weights)
        distance = paths.outcome(growth)[0] / self._width
        # Scaled by the worst path, so that nothing underflows where ruin is remote.
        nearest = max(float(distance.min()), 0.0)
        scaled = 1 / (np.exp(-nearest) + np.exp(np.minimum(distance - nearest, 200.0)))
        importance = scaled * (1 - scaled * np.exp(-nearest)) / scaled.sum()
        derivatives = sensitivities(paths.capitals, growth, paths.draws, importance)
        return float(np.log(scaled.mean())) - nearest, -derivatives / self._width, importance

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        """The value, and its gradient for moves out of the riskless asset."""
        value, by_scenario, _importance = self._evaluate(weights)
        return value - float(self._luck @ weights), np.einsum("s,sa->a", by_scenario, self._excess) - self._luck


def _descend(ruin: SmoothedRuin, start: Floats, task: Task) -> Floats:
    model = ruin.model
    first_value, first_gradient = ruin(start)
    scale = float(np.ptp(first_gradient))
    if not 1e-12 < scale < np.inf or (model.most - model.least).sum() < 1e-9:
        return start

    def objective(risky: Floats) -> tuple[float, Floats]:
        task.check()
        value, gradient = ruin(np.append(1 - risky.sum(), risky))
        return (value - first_value) / scale, gradient[1:] / scale

    slopes = np.outer([-1.0, 1.0], np.ones(len(start) - 1))
    room = np.array([1 - model.least[0], model.most[0] - 1])
    found = minimize(
        objective,
        start[1:],
        jac=True,
        method="SLSQP",
        bounds=list(zip(model.least[1:], model.most[1:], strict=True)),
        constraints={"type": "ineq", "fun": lambda risky: room + slopes @ risky, "jac": lambda _risky: slopes},
        options={"ftol": 1e-6, "maxiter": 200},
    )
    return model.within_limits(np.append(1 - found.x.sum(), found.x)) if found.fun <= 0 else start
