"""The capital in whole periods: Yₜ = Yₜ₋₁·Σ αⱼ(1 + μₜⱼ) + flowₜ, with ruin when Yₜ < 0."""

from enum import IntEnum

import numpy as np

from core.analyses.portfolio.flows import Flows
from core.analyses.portfolio.market import market_of
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats, Integers
from core.kernels.streams import generator, lane_states
from core.project.model import Project

_DRAWS_IN_A_CHUNK = 1_000_000


class Stream(IntEnum):
    """Paths on which weights are chosen are never those on which they are judged."""

    SEARCH = 0
    FRESH = 1
    TRIALS = 2


class Model:
    def __init__(self, project: Project) -> None:
        self.settings = project.settings(Settings)
        self.capital = project.capital
        self.flows = Flows(project)
        self.scenarios, self.returns = market_of(project)
        count = self.scenarios.shape[1]
        self.least, self.most = np.array(self.settings.limits or [(0.0, 1.0)] * count, dtype=float).T
        self.equal_weights = np.full(count, 1 / count)
        self.all_riskless = np.eye(count)[0]

    def growth(self, weights: Floats) -> Floats:
        """The portfolio's growth factor in each scenario, for one row of weights or for each of several."""
        return np.ascontiguousarray(np.einsum("...a,sa->...s", weights, self.scenarios))

    def chunks(self, paths: int) -> list[tuple[int, int]]:
        """The index and the number of paths of each."""
        size = int(np.clip(_DRAWS_IN_A_CHUNK / (self.settings.horizon * (1 + self.flows.draws_per_period)), 8, 4096))
        return [(index, min(size, paths - start)) for index, start in enumerate(range(0, paths, size))]

    def draw(self, paths: int, periods: int, *stream: int) -> tuple[Floats, Integers]:
        """Flows and scenarios, by path and period."""
        random, states = generator(self.settings.seed, *stream, 0), lane_states(self.settings.seed, *stream, 1)
        flows = self.flows.draw(random, states, paths * periods).reshape(paths, periods)
        return flows, random.integers(len(self.scenarios), size=(paths, periods))

    def within_limits(self, weights: Floats) -> Floats:
        """The nearest weights that keep the limits and add up to 1."""
        low, high = float((weights - self.most).min()), float((weights - self.least).max())
        for _halving in range(60):
            shift = (low + high) / 2
            too_much = np.clip(weights - shift, self.least, self.most).sum() > 1
            low, high = (shift, high) if too_much else (low, shift)
        return np.clip(np.round(weights - high, 12), self.least, self.most) + 0.0
