"""The ways to reach the target. Each gives round values that the solver confirms, or else the closest that it gets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.analyses.strategy.optimum import Landscape, can_set_retention, log_ruin, retention_range
from core.analyses.strategy.outcome import StrategyResult, expected_profit, outcome
from core.analyses.strategy.settings import Settings
from core.base import formatting
from core.engines.outlook import Standing, equity_for, payable
from core.project.model import Project
from core.project.spelling import spelled_out
from core.sensitivity.crossing import crossing
from core.sensitivity.ranges import search_grid
from core.sensitivity.search import intervals_met, lowest
from core.sensitivity.sheet_variables import EQUITY
from core.sensitivity.trials import Trials, Values
from core.sensitivity.variables import CEDED, LOADING, RETENTION, RISKY, variable


@dataclass(frozen=True)
class Advice:
    """The thesis's two steps: the safer asset for this capital, then the least quota share that meets the target."""

    asset: Literal["risky", "riskless"]
    equilibrium_capital: float | None
    risky_share: float
    ceded_share: float
    outcome: StrategyResult


def advice(trials: Trials, settings: Settings) -> Advice:
    project = trials.project
    found = crossing(project)
    risky, riskless = (log_ruin(trials, {RISKY: share}) for share in (1.0, 0.0))
    # The curves can cross twice, so the crossing decides only where the risks here are too small to compare.
    below = found.capital is None or project.capital < found.capital
    by_crossing = found.safer_below == ("risky" if below else "riskless")
    is_risky = risky < riskless if abs(risky - riskless) > 1e-6 else by_crossing
    share = settings.largest_risky_share if is_risky else 0.0
    reached = _by_share(trials, CEDED, settings.largest_ceded_share, {RISKY: share})
    ceded = reached.levers.get(CEDED, variable(project, CEDED).value or 0.0)
    return Advice("risky" if is_risky else "riskless", found.capital, share, ceded, reached)


def single_ways(trials: Trials, settings: Settings) -> dict[str, StrategyResult]:
    """Each moves one lever, as little as meets the target."""
    loadings = search_grid(trials.project, variable(trials.project, LOADING))
    ways = {
        "capital": _by_capital(trials, {}),
        "loading": _by_lever(trials, LOADING, loadings, {}),
        "investment": by_investment(trials, settings),
        "quota_share": _by_share(trials, CEDED, settings.largest_ceded_share, {}),
    }
    return ways | ({"excess_of_loss": _by_retention(trials, settings, {})} if can_set_retention(trials.project) else {})


def investment_lever(project: Project, settings: Settings) -> tuple[str, float]:
    """Its key and its limit. With a balance sheet it is the share of the assets in equity."""
    if project.balance_sheet:
        return EQUITY, equity_for(project, settings.largest_risky_share)
    return RISKY, settings.largest_risky_share


def by_investment(trials: Trials, settings: Settings) -> StrategyResult:
    """With a balance sheet: the most in equity, in whole percent, that meets the targets."""
    key, limit = investment_lever(trials.project, settings)
    if key == RISKY:
        return _by_share(trials, key, limit, {})
    grid = np.unique(np.minimum(np.linspace(0, 1, 11), math.floor(100 * limit + 1e-9) / 100)).tolist()
    return _by_lever(trials, key, grid, {})


def combination(trials: Trials, settings: Settings, found: Landscape, safest: Values) -> StrategyResult:
    """The most profitable pair of shares that meets the target; if none does, the safest with more capital."""
    if not outcome(trials, safest).meets_target:
        return _by_capital(trials, safest)
    level, ceded = math.log(1 - trials.project.target), found.ceded_shares
    fixed = {key: value for key, value in safest.items() if key == RETENTION}
    pairs = []
    for risky, column in zip(found.risky_shares, found.log_ruin.T, strict=True):
        if column.min() <= level:
            first = int(np.argmax(column <= level))
            around = [first, max(first - 1, 0)]
            pairs.append({**fixed, RISKY: risky, CEDED: float(np.interp(level, column[around], ceded[around]))})

    def profit(values: Values) -> float:
        return expected_profit(trials.company(values))

    shares = {safest[RISKY], round(max(pairs, key=profit, default=safest)[RISKY], 10)}
    tried = [_by_share(trials, CEDED, settings.largest_ceded_share, {**fixed, RISKY: each}) for each in sorted(shares)]
    if fixed:
        # The safest retention is far lower, and dearer, than the target needs.
        for share in sorted(shares):
            tried.append(_by_retention(trials, settings, {RISKY: share, CEDED: 0.0}))
            tried.append(_by_share(trials, CEDED, settings.largest_ceded_share, {RISKY: share, RETENTION: math.inf}))
    return max([*tried, outcome(trials, safest)], key=lambda each: (each.meets_target, each.expected_profit))


def _by_capital(trials: Trials, fixed: Values) -> StrategyResult:
    capital = trials.assessed(fixed).required_capital
    if trials.least_ratio:
        company = trials.with_rules(fixed)
        capital = max(capital, Standing.of(company).own_funds - payable(company, trials.least_ratio))
    if capital > variable(trials.project, "capital").bounds[1] / 2:
        return outcome(trials, fixed)
    return confirmed(trials, "capital", capital, math.inf, fixed)


def _by_retention(trials: Trials, settings: Settings, fixed: Values) -> StrategyResult:
    unlimited = outcome(trials, {**fixed, RETENTION: math.inf})
    grid = np.unique(np.geomspace(*retention_range(trials.project, settings), 16)).tolist()
    return unlimited if unlimited.meets_target else _by_lever(trials, RETENTION, grid, fixed)


def _by_share(trials: Trials, key: str, limit: float, fixed: Values) -> StrategyResult:
    grid = sorted({limit * part for part in search_grid(trials.project, variable(trials.project, key))})
    # A company beyond the limit is brought within it, even where that cannot save it.
    held = max(trials.project.get(each) for each in spelled_out(trials.project, key))
    return _by_lever(trials, key, grid, {**fixed, key: limit} if held > limit else fixed)


def _by_lever(trials: Trials, key: str, grid: Sequence[float], fixed: Values) -> StrategyResult:
    shortfall = trials.along(key, fixed)
    intervals = intervals_met(shortfall, grid, monotone=key == LOADING and not trials.least_ratio)
    if not intervals:
        best = lowest(shortfall, grid)
        rounded = min(max(round(best, _decimals(key, best)), grid[0]), grid[-1])
        closest = {**fixed, key: rounded}
        return outcome(trials, closest if trials.ruin(closest) < 1 else fixed)
    cheapest, dearest = intervals[-1][::-1] if key in (RETENTION, EQUITY) else intervals[0]
    return confirmed(trials, key, cheapest, dearest, fixed)


def _decimals(key: str, value: float) -> int:
    return formatting.decimals_for(value, 4) if key in ("capital", RETENTION) else 2 if key == EQUITY else 4


def confirmed(trials: Trials, key: str, edge: float, inside: float, fixed: Values) -> StrategyResult:
    """Rounds from the edge towards the inside, so that the value as shown meets the target."""
    decimals, direction = _decimals(key, edge), 1 if inside > edge else -1
    first = math.ceil(direction * edge * 10.0**decimals - 1e-9)
    rounded = [round(direction * (first + steps) / 10.0**decimals, decimals) for steps in (0, 1, 3, 10, 30)]
    within = [value for value in rounded if direction * (inside - value) >= 0]
    for value in (*within, (edge + inside) / 2 if math.isfinite(inside) else edge):
        reached = outcome(trials, {**fixed, key: value})
        if reached.meets_target:
            break
    return reached
