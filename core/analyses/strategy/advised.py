"""The most profitable way to invest and reinsure that meets the target, and that a manager could keep to.

A few round risky shares are each tried with the reinsurance in force, with a quota share alone and with a retention
alone. A choice counts only if a small slip would not throw the company far from its target. Of choices whose profits
cannot be told apart, the one that changes least wins.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.strategy.optimum import can_set_retention, retention_range
from core.analyses.strategy.outcome import StrategyResult, expected_profit, outcome
from core.analyses.strategy.settings import Settings
from core.analyses.strategy.ways import by_investment, investment_lever
from core.base import formatting
from core.base.task import Task
from core.engines.outlook import equity_share
from core.sensitivity.search import edge
from core.sensitivity.sheet_variables import EQUITY
from core.sensitivity.trials import Trials, Values
from core.sensitivity.variables import CEDED, RETENTION, RISKY

SLIP = 0.05
"""So much more in the risky asset, or ceded, may at most double the risk that the target allows."""
SAME_PROFIT = 0.01

_RISKY_SHARES = (0.0, 0.05, *(step / 10 for step in range(1, 11)))
_EQUITY_STEPS = (-1.0, -0.05, 0.0, 0.05, 0.15)
_RETENTIONS = 13


def advised(trials: Trials, settings: Settings, task: Task) -> StrategyResult | None:
    """None if nothing within the limits meets the target."""
    choices = [
        each for each in (outcome(trials, values) for values in _choices(trials, settings, task)) if each.meets_target
    ]
    if not choices:
        return None
    best = max(each.expected_profit for each in choices)
    alike = [each for each in choices if each.expected_profit >= best - SAME_PROFIT * abs(best)]
    return min(alike, key=lambda each: (len(each.levers), _covers(each), -each.expected_profit))


def _covers(choice: StrategyResult) -> int:
    return sum(0 < value < math.inf for value in choice.levers.values())


def _choices(trials: Trials, settings: Settings, task: Task) -> Iterator[Values]:
    project, mixes = trials.project, _mixes(trials, settings)
    if max(line.reinsurance.ceded_share for line in project.lines) <= settings.largest_ceded_share:
        yield from (mix for mix in mixes if _slack(trials, mix) <= 0)
    shares = np.unique(np.minimum(np.arange(0, 1.001, SLIP).round(2), settings.largest_ceded_share)).tolist()
    if not can_set_retention(project):
        yield from _least_cover(trials, mixes, CEDED, shares, {}, task)
        return
    low, high = retention_range(project, settings)
    retentions = [math.inf, *np.unique(np.geomspace(low, high, _RETENTIONS))[::-1].tolist()]
    yield from _least_cover(trials, mixes, CEDED, shares, {RETENTION: math.inf}, task.part(0, 0.5))
    found = list(_least_cover(trials, mixes, RETENTION, retentions, {CEDED: 0.0}, task.part(0.5, 1)))
    yield from found or _least_cover(trials, mixes, CEDED, shares, {RETENTION: low}, task.silent())


def _mixes(trials: Trials, settings: Settings) -> list[Values]:
    """Holdings are tried around the most equity that the present reinsurance allows. The empty mix is today's."""
    project, (key, limit) = trials.project, investment_lever(trials.project, settings)
    shares, now = _RISKY_SHARES, project.investment.risky_share
    if key == EQUITY:
        now = equity_share(project)
        most = by_investment(trials, settings).levers.get(EQUITY, now)
        shares = tuple(max(round(most + step, 2), 0.0) for step in _EQUITY_STEPS)
    mixes: list[Values] = [{key: share} for share in sorted({min(share, limit) for share in shares})]
    return [*mixes, {}] if now <= limit + 1e-9 else mixes


def _least_cover(
    trials: Trials, mixes: Sequence[Values], key: str, steps: Sequence[float], fixed: Values, task: Task
) -> Iterator[Values]:
    """With the most profitable investment, and with the present one. `steps` go from the least cover to the most."""
    brackets: dict[int, tuple[float, float]] = {}
    profits: dict[int, float] = {}
    for place, step in enumerate(steps):
        before = steps[max(place - 1, 0)]
        for number, mix in enumerate(mixes):
            met, unmet = ({**fixed, **mix, key: value} for value in (step, before))
            if number not in brackets and (inside := _slack(trials, met)) <= 0:
                brackets[number] = step, before
                share = inside / (inside - _slack(trials, unmet)) if place else 0.0
                ends = [expected_profit(trials.company(values)) for values in (met, unmet)]
                profits[number] = ends[0] + share * (ends[1] - ends[0])
        task.progress((place + 1) / len(steps))
    plain = {number for number in brackets if not any(mixes[number].values())}
    for number in sorted({max(profits, key=profits.__getitem__), *plain} if brackets else ()):
        yield _rounded_edge(trials, {**fixed, **mixes[number]}, key, *brackets[number])


def _rounded_edge(trials: Trials, fixed: Values, key: str, met: float, unmet: float) -> Values:
    """A whole percent, or a retention of two digits, on the side that meets the target."""
    if met != unmet and unmet < math.inf:
        found = edge(lambda value: _slack(trials, {**fixed, key: value}), met, unmet, tolerance=2e-3)
        scale = 10.0 ** (2 if key == CEDED else formatting.decimals_for(found, 2))
        rounded = math.ceil(found * scale - 1e-9) / scale if key == CEDED else math.floor(found * scale) / scale
        if min(met, unmet) <= rounded <= max(met, unmet) and _slack(trials, {**fixed, key: rounded}) <= 0:
            met = float(f"{rounded:.12g}")
    return {**fixed, key: met}


def _slack(trials: Trials, values: Values) -> float:
    """At most zero where the target is met, and no cliff is near."""
    shortfall = trials.shortfall(values)
    for key in (RISKY, EQUITY, CEDED):
        if shortfall <= 0 and 0 < values.get(key, 0.0) < 1:
            slipped = {**values, key: min(round(values[key] + SLIP, 10), 1.0)}
            shortfall = max(shortfall, trials.goal_shortfall(slipped) - math.log(2))
    return shortfall
