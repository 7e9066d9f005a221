"""Chooses the weights on one set of paths, and judges them against simpler portfolios on another."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np

from core.analyses.portfolio import best_trial, gradient_search
from core.analyses.portfolio.flows import Flows, Sources
from core.analyses.portfolio.market import Returns
from core.analyses.portfolio.model import Model, Tally, tallies
from core.analyses.portfolio.prices import SuspectedSplit, suspected_splits
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.intervals import paired_error, wilson_error, wilson_interval
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.outlook import (
    ASSETS,
    after_edit,
    equity_for,
    for_a_button,
    keeps_target,
    with_equity_share,
    with_own_funds,
)
from core.engines.solver import RiskProcess, solve
from core.experience.observation import DAYS_IN
from core.narrative.between_checks import ruin_at_any_moment
from core.project.model import Project

RIVALS = ("equal", "riskless", "fixed")

_PREVIEW_PATHS = 4096


@dataclass(frozen=True)
class Rival:
    """A portfolio that keeps one mix throughout."""

    weights: Floats
    survival: Floats
    survival_error: Floats
    gain: float
    """By how much the chosen portfolio's survival to the horizon exceeds this one's."""
    gain_error: float


@dataclass(frozen=True)
class ForEver:
    """A mix as the company's own investment, and what the Survival page makes of it."""

    edits: dict[str, Any]
    """They make the mix the company's investment, with its risky assets as one."""
    ruin: float
    riskless_ruin: float
    keeps_targets: bool
    """The company then keeps its target ratio, if it has one, and its target survival with it."""
    is_safer: bool
    """Than the company as it is: clearly less ruin, or a target ratio that is regained."""


@dataclass(frozen=True)
class Portfolio:
    names: list[str]
    weights: Floats
    survival: Floats
    survival_error: Floats
    survival_low: Floats
    survival_high: Floats
    over_target: float
    """Survival to the horizon, less the target."""
    rivals: dict[str, Rival]
    nothing_better: bool
    """The search found nothing that measurably beats the most cautious mix within the limits."""
    largest_risky_share: float
    """That keeps the target ratio."""
    paths: int
    returns: Returns
    sources: Sources
    suspected_splits: list[SuspectedSplit]
    trajectories: Floats = field(metadata=INTERNAL)
    ruin_at_any_moment: float | None = field(metadata=INTERNAL)
    for_ever: ForEver | None = field(metadata=INTERNAL)


def run(project: Project, task: Task) -> Portfolio:
    model = Model(project)
    settings = model.settings
    if settings.by_best_trial:
        best_trial.check_size(settings)
    splits = suspected_splits(settings.assets, settings.rows_per_year)
    drawn, searched = (0.02, 0.97) if settings.by_best_trial else (0.3, 0.65)
    paths = gradient_search.search_paths(model, task.part(0.0, drawn))
    mixes = [model.equal_weights, model.all_riskless, gradient_search.fixed_mix(model, paths, task)]
    chosen: list[Floats] = []
    any_moment = None if settings.any_moment else ruin_at_any_moment(project)

    for_ever = cache(lambda weights: _for_ever(project, model.returns, np.array(weights)))

    def result(tally: Tally) -> Portfolio:
        return _result(project, model, np.array(chosen), mixes, tally, splits, any_moment, for_ever(tuple(chosen[0])))

    def preview() -> Portfolio:
        *_earlier, tally = tallies(model, [np.array(chosen), *mixes], min(settings.paths, _PREVIEW_PATHS), task)
        return result(tally)

    search = task.part(drawn, searched)
    for weights in _stages(model, paths, mixes[-1], search):
        chosen.append(weights)
        task.partial(preview)

    def judged() -> Portfolio:
        for tally in tallies(model, [np.array(chosen), *mixes], settings.paths, task):
            task.progress(searched + (1 - searched) * tally.paths / settings.paths)
            task.partial(partial(result, tally))
        return result(tally)

    found = judged()
    if found.nothing_better and not settings.by_best_trial and not np.allclose([*chosen, mixes[-1]], model.cautious):
        # The search saw a gain that the fresh paths do not bear out.
        chosen[:], mixes[-1] = [model.cautious] * len(chosen), model.cautious
        return judged()
    return found


def _stages(model: Model, paths: gradient_search.Paths, fixed: Floats, task: Task) -> Iterator[Floats]:
    settings = model.settings
    if settings.weights is not None:
        return (np.array(row) / sum(row) for row in settings.typed_rows())
    if settings.search == "best_trial":
        return best_trial.staged_weights(model, task)
    return gradient_search.staged_weights(model, paths, fixed, task)


def _result(
    project: Project,
    model: Model,
    weights: Floats,
    mixes: list[Floats],
    tally: Tally,
    splits: list[SuspectedSplit],
    any_moment: float | None,
    for_ever: ForEver | None,
) -> Portfolio:
    survival, errors = tally.survivors / tally.paths, wilson_error(tally.survivors, tally.paths)
    rivals = {}
    for place, (name, mix) in enumerate(zip(RIVALS, mixes, strict=True), start=1):
        gain = float(survival[0, -1] - survival[place, -1])
        error = float(paired_error(tally.disagreements[place], tally.paths))
        rivals[name] = Rival(mix, survival[place], errors[place], gain, error)
    riskless = rivals["riskless"]
    if np.allclose(model.cautious, model.all_riskless):
        nothing_better = riskless.gain <= riskless.gain_error and all(
            riskless.gain - each.gain <= max(riskless.gain_error, each.gain_error) for each in rivals.values()
        )
    else:
        nothing_better = np.allclose([*weights, mixes[-1]], model.cautious)
    low, high = wilson_interval(tally.survivors[0], tally.paths)
    return Portfolio(
        names=model.settings.names,
        weights=weights,
        survival=survival[0],
        survival_error=errors[0],
        survival_low=low,
        survival_high=high,
        over_target=float(survival[0, -1]) - project.target,
        rivals=rivals,
        nothing_better=bool(nothing_better) and model.settings.weights is None,
        largest_risky_share=model.largest_risky_share,
        paths=tally.paths,
        returns=model.returns,
        sources=model.flows.sources,
        suspected_splits=splits,
        trajectories=tally.trajectories,
        ruin_at_any_moment=any_moment,
        for_ever=for_ever,
    )


def _for_ever(project: Project, returns: Returns, weights: Floats) -> ForEver | None:
    """None where the returns or the company allow no such figure."""
    risky = min(float(weights[1:].sum()), 1.0)
    edits: dict[str, Any] = {}
    if risky and returns.source != "company":
        shares, years = weights[1:] / risky, DAYS_IN[project.market.per] / DAYS_IN["year"]
        means, spreads = np.where(shares, np.array([(a.expected_return, a.volatility) for a in returns.assets]).T, 0)
        variance = (shares * spreads) @ np.nan_to_num(returns.correlations) @ (shares * spreads)
        if not math.isfinite(variance + means.sum()):
            return None
        edits["market.risky_return"] = float(shares @ means) * years
        edits["market.risky_volatility"] = math.sqrt(max(variance, 0.0) * years)
    try:
        edits |= _investing(project.edited(edits), risky)
        companies = [with_own_funds(after_edit(project, each)) for each in (edits, _investing(project, 0.0), {})]
        ruin, riskless_ruin, now = (solve(RiskProcess.of(each)).ruin_at(each.capital) for each in companies)
        keeps = not project.ratio_target or (keeps_target(companies[0]) and ruin <= 1 - project.target)
        is_safer = clearly_more(now, ruin) or not keeps_target(project)
        return ForEver(for_a_button(project, edits), ruin, riskless_ruin, keeps, is_safer)
    except UserError:
        return None


def clearly_more(ruin: float, other: float) -> bool:
    """By enough to change a decision."""
    return ruin > 1.05 * other + 1e-4


def _investing(project: Project, risky: float) -> dict[str, Any]:
    """With a balance sheet the holdings move, and the two shares follow them."""
    if not project.balance_sheet:
        return {"investment": {"riskless_share": 1 - risky, "risky_share": risky}}
    assets = with_equity_share(project, project.balance_sheet.assets, equity_for(project, risky))
    return {ASSETS: assets, "investment": None}


def estimated_seconds(project: Project) -> float:
    settings = project.settings(Settings)
    periods = settings.paths * settings.horizon
    one_pass = 3e-8 * periods + settings.paths * Flows(project).seconds_a_path
    trials = 2 ** len(settings.names) * best_trial.fewest_rounds(settings) * (settings.stages + 1) / 2
    return one_pass * (2 + trials * settings.by_best_trial) + 1e-7 * periods * len(settings.names) ** 0.7
