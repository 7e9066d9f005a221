"""Survival of several portfolios on the same fresh paths, so that their differences have a small error."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.analyses.portfolio.kernels import periods_survived
from core.analyses.portfolio.model import Model, Stream
from core.base.arrays import Floats, Integers
from core.base.pool import map_chunks
from core.base.task import Task

_TRAJECTORIES = 2000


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
        traced = int(np.clip(_TRAJECTORIES - index * chunks[0][1], 0, count))
        trajectories = np.full((traced, length * stages + 1), np.nan)
        trajectories[:, 0] = model.capital
        survived = np.array(
            [
                periods_survived(model.capital, growth, mean, length, draws, trajectories[: 0 if place else traced])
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
