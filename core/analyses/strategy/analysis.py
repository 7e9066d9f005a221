"""The thesis's advice, the safest strategy and the ways to the target."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.analysis import INTERNAL
from core.analyses.shared.crossing import Crossing, crossing
from core.analyses.shared.trials import Trials, Values
from core.analyses.shared.variables import CEDED, RETENTION, RISKY
from core.analyses.strategy import optimum, ways
from core.analyses.strategy.optimum import Landscape
from core.analyses.strategy.outcome import Outcome, outcome
from core.analyses.strategy.settings import Settings
from core.base.arrays import Floats
from core.base.task import Task
from core.project.model import Project

_PROFILE_POINTS = 81


@dataclass(frozen=True)
class Strategy:
    risky_share: float
    ceded_share: float
    retention: float | None
    survival: float
    ruin: float
    """These five are of the safest strategy."""
    safest: Outcome | None
    """None while the search runs."""
    current: Outcome
    advice: ways.Advice
    ways: dict[str, Outcome]
    landscape: Landscape = field(metadata=INTERNAL)
    equilibrium: Crossing = field(metadata=INTERNAL)
    profile_shares: Floats = field(metadata=INTERNAL)
    profiles: dict[str, Floats] = field(metadata=INTERNAL)
    """Ruin by ceded share, with all capital in each asset."""


def estimated_seconds(project: Project) -> float:
    return 3.0 if project.settings(Settings).search_retention else 1.2


def run(project: Project, task: Task) -> Strategy:
    settings = project.settings(Settings)
    trials = Trials(project, task, "riskless")
    current, advice, singles = outcome(trials, {}), ways.advice(trials, settings), ways.single_ways(trials, settings)
    shares = np.linspace(0, settings.largest_ceded_share, _PROFILE_POINTS)
    ruins = np.array([[trials.ruin({RISKY: risky, CEDED: share}) for risky in (0.0, 1.0)] for share in shares])
    profiles = {"riskless": ruins[:, 0], "risky": ruins[:, 1]}
    task.progress(0.1)

    candidates: list[Values] = []
    fixed: Values = {}
    if settings.search_retention:
        candidates.append(optimum.safest_with_retention(trials, settings, task.part(0.1, 0.6)))
        fixed = {RETENTION: candidates[0][RETENTION]}
    kept = fixed.get(RETENTION, project.reinsurance.retention or math.inf)
    retention = kept if kept < math.inf else None

    def unfinished(found: Landscape) -> Strategy:
        known = current, advice, singles, replace(found, log_ruin=found.log_ruin.copy()), crossing(project)
        return Strategy(math.nan, math.nan, retention, math.nan, math.nan, None, *known, shares, profiles)

    mapping = task.part(0.6 if fixed else 0.1, 0.9)
    found = optimum.landscape(trials, settings, fixed, mapping, lambda so_far: task.partial(lambda: unfinished(so_far)))
    candidates.insert(0, optimum.safest_shares(trials, settings, fixed, found))
    best = min(candidates, key=lambda values: optimum.log_ruin(trials, values))
    safest = outcome(trials, best)
    return replace(
        unfinished(found),
        risky_share=best[RISKY],
        ceded_share=best[CEDED],
        survival=safest.survival,
        ruin=safest.ruin,
        safest=safest,
        ways={**singles, "combination": ways.combination(trials, settings, found, best)},
    )
