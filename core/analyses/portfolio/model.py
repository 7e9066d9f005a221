"""The capital in whole periods: Yₜ = Yₜ₋₁·Σ αⱼ(1 + μₜⱼ) + flowₜ, with ruin when Yₜ < 0."""

from enum import IntEnum

import numpy as np

from core.analyses.portfolio.flows import Flows
from core.analyses.portfolio.kernels import Draws
from core.analyses.portfolio.market import market_of
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats
from core.kernels.streams import generator
from core.project.model import Project

_SECONDS_A_CHUNK = 0.02


class Stream(IntEnum):
    """Paths on which weights are chosen are never those on which they are judged."""

    SEARCH = 0
    FRESH = 1
    TRIALS = 2


class Model:
    def __init__(self, project: Project) -> None:
        self.settings = project.settings(Settings)
        self.capital = float(project.capital)
        self.flows = Flows(project)
        self.scenarios, self.returns = market_of(project)
        count = self.scenarios.shape[1]
        self.least, self.most = np.array(self.settings.limits or [(0.0, 1.0)] * count, dtype=float).T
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

    def within_limits(self, weights: Floats) -> Floats:
        """The nearest weights that keep the limits and add up to 1."""
        low, high = float((weights - self.most).min()), float((weights - self.least).max())
        for _halving in range(60):
            shift = (low + high) / 2
            too_much = np.clip(weights - shift, self.least, self.most).sum() > 1
            low, high = (shift, high) if too_much else (low, shift)
        return np.clip(np.round(weights - high, 12), self.least, self.most) + 0.0
