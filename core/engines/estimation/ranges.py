"""How far the data leaves survival and the required capital open: the company solved again for each resample."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.pool import map_chunks
from core.base.task import Task
from core.engines.estimation.resamples import Resamples
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import sketch, solve
from core.project.company import Company

LEVEL = 0.9
FEWEST = 10
_NO_CAPITALS = np.empty(0)


@dataclass(frozen=True)
class DataRange:
    """The middle `LEVEL` of the resamples, widened where needed to hold the figure of the model in use."""

    resamples: int
    """Done so far, the failed ones included."""
    failed: int
    required_capital: tuple[float, float]
    """An end is infinite where no capital is enough."""
    out_of_reach: float
    """The share of resamples in which no capital is enough."""
    survival: tuple[float, float]
    """At the company's capital."""
    band: Floats
    """Low and high survival at the capitals that were asked for."""
    assumed_caps: tuple[float | None, ...]
    """By line, the largest possible claim where it had to be assumed."""


def data_range(
    company: Company,
    task: Task,
    count: int = 100,
    seed: int = 1,
    capitals: Floats = _NO_CAPITALS,
    partial: Callable[[DataRange], object] | None = None,
) -> DataRange | None:
    """None if no line has a claims file. `partial` makes the task's partial result of the range so far."""
    resamples = Resamples.of(company, seed)
    return range_of(resamples, task, count, capitals, partial) if resamples else None


def range_of(
    resamples: Resamples,
    task: Task,
    count: int,
    capitals: Floats,
    partial: Callable[[DataRange], object] | None = None,
) -> DataRange | None:
    """None if hardly any resample could be solved."""
    company = resamples.original
    places = np.append(capitals, company.capital)
    central = solve(RiskProcess.of(company))
    in_use = np.append(1 - central.ruin(places), central.capital_for(company.target))
    caps = tuple(map(resamples.assumed_cap, range(len(company.lines))))

    def solved(index: int) -> Floats | None:
        other = resamples.company(index)
        if other is None:
            return np.append(np.zeros(len(places)), math.inf)
        try:
            curve = sketch(RiskProcess.of(other))
        except UserError:
            return None
        needed = curve.capital_for(1 - company.target)
        return np.append(1 - curve.ruin(places), needed if needed <= central.reach else math.inf)

    rows: list[Floats] = []
    done = 0

    def so_far() -> DataRange:
        table = np.sort(rows, axis=0)
        outside = int((1 - LEVEL) / 2 * (len(rows) + 1) + 1e-9) or 1
        ends = np.array([np.minimum(table[outside - 1], in_use), np.maximum(table[-outside], in_use)])
        needed, survival = (tuple(ends[:, column].tolist()) for column in (-1, -2))
        return DataRange(
            done, done - len(rows), needed, float(np.isinf(table[:, -1]).mean()), survival, ends[:, :-2], caps
        )

    for row in map_chunks(solved, range(count), task):
        rows += [] if row is None else [row]
        done += 1
        task.progress(done / count)
        if partial and len(rows) >= FEWEST:
            task.partial(lambda: partial(so_far()))
    return so_far() if len(rows) >= FEWEST else None
