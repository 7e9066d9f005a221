"""How long, how many and in what chunks to simulate. None of it depends on the number of cores."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from core.analyses.simulation.settings import Settings
from core.base.errors import UserError
from core.base.task import Task
from core.company.assets import returns_of
from core.company.book import Book
from core.engines.aggregate import AggregateLoss
from core.engines.paths import CAPITAL_BINS, Grid, LossProcess, Walk, cluster_rates
from core.engines.solver import RiskProcess, Solution, solve
from core.kernels.streams import LANES
from core.narrative.ruin_charts import capital_range
from core.presentation.axes import nice_ceiling
from core.project.model import Project

RECORDED_PATHS = 16 * LANES

_SECONDS_A_CHUNK, _MOST_IN_A_CHUNK = 0.02, 256 * LANES
_USUAL_SECONDS, _USUAL_PATHS, _FEWEST_PATHS = 2.0, 200_000, 2000
_LONGEST_SECONDS = 20.0
_ROUND = (1, 2, 3, 5, 10)


@dataclass(frozen=True)
class Plan:
    process: RiskProcess
    solution: Solution
    horizon: float
    paths: int
    seed: int
    walk: Walk

    @classmethod
    def of(cls, project: Project) -> Self:
        settings, process = project.settings(Settings), RiskProcess.of(project)
        losses, returns, year = LossProcess.of(project, 1.0), returns_of(project), project.periods_a_year

        def walk_to(horizon: float) -> Walk:
            return Walk(replace(losses, horizon=horizon / year), returns, process.run_off)

        horizon = settings.horizon or _within_means(_telling_horizon(project, process), year, walk_to)
        walk = walk_to(horizon)
        affordable = nice_ceiling(_USUAL_SECONDS / walk.seconds_a_path, (1, 2, 5, 10))
        paths = settings.paths or round(min(max(affordable, _FEWEST_PATHS), _USUAL_PATHS))
        return cls(process, solve(process), horizon, paths, settings.seed, walk)

    def grid(self, project: Project, task: Task) -> Grid:
        """For drawing alone. It spans the solver's curve, unless a few trial paths show that it would hide ours."""
        largest = capital_range(project, [self.solution])
        grid = Grid(float(project.capital), largest / CAPITAL_BINS, float(project.mean_claim))
        trials = int(np.clip(_SECONDS_A_CHUNK / self.walk.seconds_a_path, LANES, 4 * LANES))
        maxima = self.walk.simulate(grid, trials, (self.seed, 0, 0), task.stop_flag).maxima[-1]
        task.check()
        needed = float(np.quantile(maxima, min(max(project.target, 0.95), 1 - 4 / trials)))
        if needed and not largest / 12 < needed < largest / 1.1:
            largest = nice_ceiling(1.5 * max(needed, project.capital if project.capital < 8 * needed else 0))
        return grid._replace(capital_step=largest / CAPITAL_BINS)

    def chunks(self) -> Iterator[tuple[int, int]]:
        """The first path and the number of paths of each. The recorded ones come first, a set of lanes at a time."""
        size = min(LANES * math.ceil(_SECONDS_A_CHUNK / LANES / self.walk.seconds_a_path), _MOST_IN_A_CHUNK)
        for first in range(0, min(self.paths, RECORDED_PATHS), LANES):
            yield first, min(LANES, self.paths - first)
        for first in range(RECORDED_PATHS, self.paths, size):
            yield first, min(size, self.paths - first)


def _within_means(horizon: float, year: float, walk_to: Callable[[float], Walk]) -> float:
    """Shortened until the fewest paths take no long wait; below a year only if a year cannot be drawn at all."""
    while True:
        with contextlib.suppress(UserError):
            if _FEWEST_PATHS * walk_to(horizon).seconds_a_path <= _LONGEST_SECONDS or horizon == year:
                return horizon
        shorter = nice_ceiling(horizon / 3.4, _ROUND)
        horizon = year if shorter < year < horizon else shorter


def _telling_horizon(project: Project, process: RiskProcess) -> float:
    """A round time by which the trend has outgrown both the capital and the claims' noise, or else ten years."""
    book, year = Book.of(project), project.periods_a_year
    trend = abs(process.margin) + max(process.drift, 0.0) * project.capital
    capital = project.capital + process.run_off.deviation
    horizon = 2 * capital / trend + 3 * _noise(book) / year / trend**2 if trend > 1e-100 else math.inf
    gap = year / cluster_rates(book)[1]
    longest = min(30 * year if horizon < math.inf else 10 * year, 2e5 * gap)
    # Yearly terms show their effect only over a whole year.
    return nice_ceiling(max(min(max(horizon, 20 * gap), longest), year * book.has_yearly_terms), _ROUND)


def _noise(book: Book) -> float:
    """The variance of a year's net claims, less what a few giant claims add to it."""
    loss, moments = AggregateLoss.of(book.without_reserves()), []
    for part in loss.streams:
        net, mean = part.law, part.rate * part.law.mean
        typical = net.slices[0].share * float(net.whole.isf(np.array([1e-3]))[0]) if mean else 0.0
        size = min(net.largest, net.mean * (1 + net.whole.variation**2), max(typical, net.mean)) if mean else 0.0
        moments.append((mean, mean * size, 0.0))
    return loss.cumulants(moments).variance
