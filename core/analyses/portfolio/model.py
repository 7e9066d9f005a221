"""The capital in whole periods: Yₜ = Yₜ₋₁·Σ αⱼ(1 + μₜⱼ) + flowₜ, with ruin when Yₜ < 0.

Where ruin counts the reserves, Y₀ is the capital less their whole run-off. Portfolios are judged on the same fresh
paths, so that their differences have a small error.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from core.analyses.portfolio.flows import Flows
from core.analyses.portfolio.kernels import Draws, periods_survived
from core.analyses.portfolio.market import market_of
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats, Integers
from core.base.pool import map_chunks
from core.base.task import Task
from core.engines.outlook import largest_risky_share
from core.engines.run_off import RunOff
from core.kernels.streams import generator
from core.project.model import Project

_SECONDS_A_CHUNK = 0.02
_TRAJECTORIES = 2000


class Stream(IntEnum):
    """Paths on which weights are chosen are never those on which they are judged."""

    SEARCH = 0
    FRESH = 1
    TRIALS = 2


class Model:
    def __init__(self, project: Project) -> None:
        self.settings = project.settings(Settings)
        self.capital = float(project.capital)
        self.flows, self.run_off = Flows(project), RunOff.of(project)
        self.scenarios, self.returns = market_of(project)
        count = self.scenarios.shape[1]
        self.least, self.most = np.array(self.settings.limits or [(0.0, 1.0)] * count, dtype=float).T
        self.largest_risky_share = largest_risky_share(project) if self.settings.keep_ratio else 1.0
        # The user's own limits go first, where they leave no room for this one.
        room = min(1 - self.largest_risky_share, self.most[0], 1 - self.least[1:].sum())
        self.least[0] = max(self.least[0], room)
        self.equal_weights = np.full(count, 1 / count)
        self.all_riskless = np.eye(count)[0]
        self.cautious = self.within_limits(self.all_riskless)

    def growth(self, weights: Floats) -> Floats:
        """The portfolio's growth factor in each scenario, for one row of weights or for each of several."""
        return np.ascontiguousarray(np.einsum("...a,sa->...s", weights, self.scenarios))

    def chunks(self, paths: int) -> list[tuple[int, int]]:
        """The index and the number of paths of each."""
        size = int(np.clip(_SECONDS_A_CHUNK / self.flows.seconds_a_path, 256, 4096))
        return [(index, min(size, paths - start)) for index, start in enumerate(range(0, paths, size))]

    def draw(self, paths: int, periods: int, *stream: int) -> Draws:
        rows = generator(self.settings.seed, *stream, 0).integers(len(self.scenarios), size=(paths, periods))
        return Draws(*self.flows.draw(paths, periods, self.settings.seed, *stream, 1), rows)

    def openings(self, paths: int, *stream: int) -> Floats:
        """Y₀ of each path."""
        return self.capital - self.run_off.draw(generator(self.settings.seed, *stream, 2), paths)

    def within_limits(self, weights: Floats) -> Floats:
        """The nearest weights that keep the limits and add up to 1."""
        low, high = float((weights - self.most).min()), float((weights - self.least).max())
        for _halving in range(60):
            shift = (low + high) / 2
            too_much = np.clip(weights - shift, self.least, self.most).sum() > 1
            low, high = (shift, high) if too_much else (low, shift)
        return np.clip(np.round(weights - high, 12), self.least, self.most) + 0.0


@dataclass(frozen=True)
class Tally:
    paths: int
    survivors: Integers
    """By portfolio and stage."""
    disagreements: Integers
    """By portfolio: paths that survive to the end under either it or the first portfolio, but not both."""
    trajectories: Floats
    """Under the first portfolio; NaN after ruin."""


def tallies(model: Model, portfolios: list[Floats], paths: int, task: Task) -> Iterator[Tally]:
    """The running totals after each chunk. The first portfolio has a row for each stage to evaluate."""
    length, stages = model.settings.stage_length, len(portfolios[0])
    ends = length * np.arange(1, stages + 1)
    growths = [model.growth(np.atleast_2d(weights)) for weights in portfolios]
    means, chunks = [growth.mean(axis=1) for growth in growths], model.chunks(paths)

    def tally(chunk: tuple[int, int]) -> Tally:
        index, count = chunk
        draws = model.draw(count, length * stages, Stream.FRESH, index)
        openings = model.openings(count, Stream.FRESH, index)
        traced = int(np.clip(_TRAJECTORIES - index * chunks[0][1], 0, count))
        trajectories = np.full((traced, length * stages + 1), np.nan)
        trajectories[:, 0] = openings[:traced]
        survived = np.array(
            [
                periods_survived(openings, growth, mean, length, draws, trajectories[: 0 if place else traced])
                for place, (growth, mean) in enumerate(zip(growths, means, strict=True))
            ]
        )
        alive = survived[:, None, :] >= ends[:, None]
        return Tally(count, alive.sum(axis=2), (alive[:, -1] != alive[0, -1]).sum(axis=1), trajectories)

    total = None
    for part in map_chunks(tally, chunks, task):
        total = part if total is None else _added(total, part)
        yield total


def _added(total: Tally, part: Tally) -> Tally:
    traced = np.vstack([total.trajectories, part.trajectories]) if len(part.trajectories) else total.trajectories
    return Tally(
        total.paths + part.paths, total.survivors + part.survivors, total.disagreements + part.disagreements, traced
    )
