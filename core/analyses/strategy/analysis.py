"""The advised strategy, the safest one, the thesis's advice and the ways to the target."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.strategy import optimum, ways
from core.analyses.strategy.advised import advised
from core.analyses.strategy.optimum import Landscape
from core.analyses.strategy.outcome import StrategyResult, outcome
from core.analyses.strategy.settings import Settings
from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.outlook import with_own_funds
from core.project.company import Investment
from core.project.model import Project
from core.sensitivity.crossing import Crossing, crossing
from core.sensitivity.trials import Trials, Values, trials_for
from core.sensitivity.variables import CEDED, RETENTION, RISKY, variables

_PROFILE_POINTS = 81


@dataclass(frozen=True)
class Strategy:
    risky_share: float
    ceded_share: float
    retention: float | None
    survival: float
    ruin: float
    """These five are of the safest strategy, over an unlimited horizon."""
    safest: StrategyResult | None
    """None while the search runs."""
    current: StrategyResult
    advised: StrategyResult | None
    """None if nothing within the limits meets the target."""
    advice: ways.Advice
    ways: dict[str, StrategyResult]
    others: dict[str, StrategyResult] = field(metadata=INTERNAL)
    """The thesis's advice and the safest mix, judged like the ways by the chosen target."""
    landscape: Landscape = field(metadata=INTERNAL)
    equilibrium: Crossing = field(metadata=INTERNAL)
    profile_shares: Floats = field(metadata=INTERNAL)
    profiles: dict[str, Floats] = field(metadata=INTERNAL)
    """Ruin by ceded share, with all capital in each asset."""


def estimated_seconds(project: Project) -> float:
    settings = project.settings(Settings)
    return (3.0 if settings.search_retention else 1.5) * (1 + settings.one_year) * len(project.lines) ** 0.5


def run(project: Project, task: Task) -> Strategy:
    settings = project.settings(Settings)
    trials = Trials(project, task, "riskless")
    aimed = trials
    if settings.one_year or project.ratio_target or project.balance_sheet:
        aimed = trials_for(settings.goal)(by_its_holdings(project), task, "riskless", keeps=True)

    def judged(name: str, values: Values) -> dict[str, StrategyResult]:
        """The thesis invests the capital alone, which says nothing about a balance sheet's holdings."""
        return {} if project.balance_sheet else {name: outcome(aimed, values)}

    current, best_paid = outcome(aimed, {}), advised(aimed, settings, task.part(0, 0.25))
    advice, singles = ways.advice(trials, settings), ways.single_ways(aimed, settings)
    others = judged("one_asset", advice.outcome.levers)
    shares = np.linspace(0, settings.largest_ceded_share, _PROFILE_POINTS)
    ruins = np.array([[trials.ruin({RISKY: risky, CEDED: share}) for risky in (0.0, 1.0)] for share in shares])
    profiles = {"riskless": ruins[:, 0], "risky": ruins[:, 1]}
    task.progress(0.35)

    candidates: list[Values] = []
    fixed: Values = {}
    if settings.search_retention and optimum.can_set_retention(project):
        candidates.append(optimum.safest_with_retention(trials, settings, task.part(0.35, 0.7)))
        fixed = {RETENTION: candidates[0][RETENTION]}
    kept = fixed.get(RETENTION, common_retention(project) or math.inf)
    retention = kept if kept < math.inf else None

    def unfinished(found: Landscape) -> Strategy:
        known = current, best_paid, advice, singles, others, replace(found, log_ruin=found.log_ruin.copy())
        return Strategy(
            math.nan, math.nan, retention, math.nan, math.nan, None, *known, crossing(project), shares, profiles
        )

    mapping = task.part(0.7 if fixed else 0.35, 0.9)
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
        ways=singles | ({"combination": ways.combination(trials, settings, found, best)} if aimed is trials else {}),
        others=others | judged("safest", best),
    )


def by_its_holdings(project: Project) -> Project:
    """With a balance sheet, typed investment shares give way to its mix."""
    return with_own_funds(project.model_copy(update={"investment": Investment()})) if project.balance_sheet else project


def common_retention(project: Project) -> float | None:
    """None where there is none, or the lines differ."""
    known = variables(project).get(RETENTION)
    return known.value if known else None
