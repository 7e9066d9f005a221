"""How long, how many and in what chunks to simulate. None of it depends on the number of cores."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.analyses.shared.drawing import capital_range
from core.analyses.simulation.paths import CAPITAL_BINS, TIME_BINS, Setting
from core.analyses.simulation.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import Solution, solve
from core.kernels.streams import LANES
from core.presentation.axes import nice_ceiling
from core.project.model import Project
from core.project.observation import DAYS_IN

RECORDED_PATHS = 16 * LANES

_LARGEST_VARIANCE_STEP, _LARGEST_DRIFT_STEP = 0.02, 0.2
_STEPS_IN_A_CHUNK = 4e6
_USUAL_STEPS, _USUAL_PATHS, _FEWEST_PATHS = 4e8, 200_000, 2000
_LONGEST_PATH = 1e11


@dataclass(frozen=True)
class Plan:
    process: RiskProcess
    solution: Solution
    horizon: float
    paths: int
    seed: int
    setting: Setting

    @classmethod
    def of(cls, project: Project) -> Self:
        settings, process = project.settings(Settings), RiskProcess.of(project)
        solution, rate = solve(process), process.claim_rate
        horizon = settings.horizon or _telling_horizon(project, process)
        log_drift = process.drift - process.volatility**2 / 2
        nodes = horizon * max(process.volatility**2 / _LARGEST_VARIANCE_STEP, abs(log_drift) / _LARGEST_DRIFT_STEP)
        steps = rate * horizon + nodes
        if steps > _LONGEST_PATH:
            raise UserError(_("The horizon is too long to simulate even one path. Shorten it."))
        setting = Setting(
            horizon=rate * horizon,
            # Where the loss also rises between claims, it must be looked at as each time bin ends.
            nodes=on_time_bins(nodes) if process.premium < 0 else max(math.ceil(nodes), 1),
            premium=process.premium / rate,
            kept=process.kept,
            retention=process.retention,
            log_drift=log_drift / rate,
            volatility=process.volatility / math.sqrt(rate),
            capital=project.capital,
            capital_step=capital_range(project, [solution]) / CAPITAL_BINS,
            deficit_unit=process.law.mean,
        )
        affordable = min(max(nice_ceiling(_USUAL_STEPS / (steps + 1), (1, 2, 5, 10)), _FEWEST_PATHS), _USUAL_PATHS)
        return cls(process, solution, horizon, settings.paths or round(affordable), settings.seed, setting)

    @property
    def steps_per_path(self) -> float:
        """Lanes wait for the slowest among them."""
        return self.setting.horizon + 3 * math.sqrt(self.setting.horizon) + self.setting.nodes

    def chunks(self) -> Iterator[tuple[int, int]]:
        """The first path and the number of paths of each. The recorded ones come first, a set of lanes at a time."""
        size = LANES * math.ceil(_STEPS_IN_A_CHUNK / LANES / (self.steps_per_path + 10))
        for first in range(0, min(self.paths, RECORDED_PATHS), LANES):
            yield first, min(LANES, self.paths - first)
        for first in range(RECORDED_PATHS, self.paths, size):
            yield first, min(size, self.paths - first)


def on_time_bins(nodes: float) -> int:
    return TIME_BINS * max(math.ceil(nodes / TIME_BINS), 1)


def _telling_horizon(project: Project, process: RiskProcess) -> float:
    """A round time by which the trend has outgrown both the capital and the claims' noise, or else ten years."""
    year = DAYS_IN["year"] / DAYS_IN[project.time_unit]
    trend = abs(process.margin) + max(process.drift, 0.0) * project.capital
    typical = process.kept * float(process.law.exceeded_with(np.array([1e-3]))[0])
    largest = min(
        process.retention, process.retained_mean * (1 + process.law.variation**2), max(typical, process.retained_mean)
    )
    noise = process.claim_rate * process.retained_mean * largest
    horizon = 2 * project.capital / trend + 3 * noise / trend**2 if trend > 1e-100 else math.inf
    horizon = min(
        max(horizon, 20 / process.claim_rate), 30 * year if horizon < math.inf else 10 * year, 2e5 / process.claim_rate
    )
    return nice_ceiling(horizon, (1, 2, 3, 5, 10))
