"""Turns strategies into rules, evaluates them, and finds the best setting of each.

A family runs from paying nothing to paying all it can, and ruin rises along it. The search finds where ruin reaches
the tolerance. Expected dividends may peak earlier, since capital that is kept earns and the ruined pay nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from core.analyses.dividends.dynamics import NOTHING, Dynamics, Rule
from core.analyses.dividends.frontier import Frontier, largest_dividend, last_safe, probit, ruinous_dividend
from core.analyses.dividends.recursion import Recursion, RuinAndDividends, enumerated_outcome, outcome_of
from core.analyses.dividends.settings import LEAST_RISK, MOST_RISK
from core.analyses.dividends.transition import DIVIDENDS, RUIN
from core.base.arrays import Floats
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task

_SCAN = (0.12, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99)
_ALIKE = 0.005
_RISKS = (0.02, 0.05, 0.1, 0.2, 0.3)
_SHARES = (0.01, 0.05, 0.1, 0.15, 0.2)
_STEPS = 50
JOINED = slice(_STEPS // 5, None, _STEPS // 5)
"""The capitals that the plane joins."""


class Study:
    """A strategy is a kind with its one setting. Only the stationary one has a different rule for each start."""

    def __init__(self, dynamics: Dynamics, periods: int, lookahead: int, task: Task) -> None:
        self.dynamics, self.periods, self._task = dynamics, periods, task
        self.over_horizon = Frontier(dynamics, periods, task)
        self.over_lookahead = self.over_horizon if lookahead == periods else Frontier(dynamics, lookahead, task)
        # A short sample makes ψ a staircase, whose error falls slowly, but its rows are cheap.
        self._fineness = 6 if dynamics.noise.stepwise and len(dynamics.noise.knots) <= 100 else 1
        self._closer_frontier = Frontier(dynamics, lookahead, task, min(self._fineness, 2), density=2)

    def rule(self, kind: str, setting: float, capital: float) -> Rule:
        return self._uncut_rule(kind, setting, capital).leaving(self.dynamics.floor)

    def _uncut_rule(self, kind: str, setting: float, capital: float) -> Rule:
        if kind == "stationary":
            amount = largest_dividend(self.dynamics, self.periods, capital, setting, self._task, self._fineness)
            return Rule.constant(amount)
        if kind == "constrained":
            return self.over_lookahead.rule(setting, capital)
        return {"constant": Rule.constant, "percent": Rule.percent, "barrier": Rule.barrier}[kind](setting)

    def outcome(self, rule: Rule, capital: float) -> RuinAndDividends:
        """The error includes that of a rule which is itself computed."""
        self._task.check()
        outcome = self._outcome(rule, capital)
        if rule.kind != "constrained":
            return outcome
        closer_rule = self._closer_frontier.rule(rule.setting, capital).leaving(self.dynamics.floor)
        closer = self._outcome(closer_rule, capital)
        return replace(
            closer,
            ruin_error=closer.ruin_error + abs(closer.ruin - outcome.ruin),
            dividends_error=closer.dividends_error + abs(closer.dividends - outcome.dividends),
        )

    def _outcome(self, rule: Rule, capital: float) -> RuinAndDividends:
        solve = enumerated_outcome if self._fineness > 1 and not self.dynamics.returns else outcome_of
        return solve(self.dynamics, rule, self.periods, capital, self._fineness)

    def over_time(self, kind: str, setting: float, capitals: Floats) -> Floats:
        """Values by horizon, capital and column, good enough to draw."""
        self._task.check()
        top = float(capitals.max())
        if kind != "stationary":
            return Recursion(self.dynamics, self.rule(kind, setting, top), self.periods, top).over_time(capitals)
        amounts = self.over_horizon.rule(setting, top).pay(capitals)
        parts = [self.over_time("constant", amount, capitals[amounts == amount]) for amount in np.unique(amounts)]
        return np.concatenate(parts, axis=1)[:, np.argsort(np.argsort(amounts, kind="stable"))]


@dataclass(frozen=True)
class Candidate:
    kind: str
    setting: float
    outcome: RuinAndDividends
    first_dividend: float
    rule: Rule = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Family:
    kind: str
    best: Candidate | None
    """None if none of its settings pays anything within the tolerance."""
    largest_safe: float
    """The most generous setting within the tolerance."""
    curve: list[RuinAndDividends]
    """From the most cautious setting that was tried to the most generous."""


def compare(
    dynamics: Dynamics, frontier: Frontier, periods: int, capital: float, risk: float, task: Task
) -> list[Family]:
    ruinous = ruinous_dividend(dynamics, capital)
    lowest, highest = probit(LEAST_RISK), probit(MOST_RISK)

    def constrained(boldness: float) -> Rule:
        own_risk = float(ndtr(lowest + boldness * (highest - lowest)))
        return frontier.rule(min(max(own_risk, LEAST_RISK), MOST_RISK), capital)

    makers: dict[str, Callable[[float], Rule]] = {
        "constant": lambda boldness: Rule.constant(boldness * ruinous),
        "constrained": constrained,
        "percent": Rule.percent,
        "barrier": lambda boldness: Rule.barrier(dynamics.floor + ruinous * (1 - boldness) / boldness),
    }
    idle = outcome_of(dynamics, NOTHING, periods, capital)

    def searched(kind: str) -> Family:
        return _Search(dynamics, makers[kind], periods, capital, idle, task).family(kind, risk)

    families = []
    for family in map_chunks(searched, makers, task):
        families.append(family)
        task.progress(len(families) / len(makers))
    return families


def ranked(families: list[Family], floor: float) -> list[Candidate]:
    """From the one that pays most. Cut at a floor, any bold rule becomes a barrier, and is listed only as that."""
    found = sorted((family.best for family in families if family.best), key=lambda each: -each.outcome.dividends)
    barrier = next((each for each in found if each.kind == "barrier"), None)
    if not (floor and barrier):
        return found
    others = [each for each in found if abs(each.outcome.dividends / barrier.outcome.dividends - 1) > _ALIKE]
    return sorted([barrier, *others], key=lambda each: -each.outcome.dividends)


class _Search:
    """Over a boldness from 0, which pays nothing, to 1."""

    def __init__(
        self,
        dynamics: Dynamics,
        make: Callable[[float], Rule],
        periods: int,
        capital: float,
        idle: RuinAndDividends,
        task: Task,
    ) -> None:
        self._dynamics, self._make, self._periods, self._capital, self._task = dynamics, make, periods, capital, task
        self._tried = {0.0: (NOTHING, idle)}

    def family(self, kind: str, risk: float) -> Family:
        def ruin(outcome: RuinAndDividends) -> float:
            """Where the error is more than a trifle, it counts against the setting."""
            return outcome.ruin + max(outcome.ruin_error - 0.02 * risk, 0.0)

        edge = last_safe(lambda boldness: ruin(self._outcome(boldness)), risk, 1.0)
        best = None
        if edge:
            self._seek_peak(edge)
            safe = [each for each in self._tried.values() if ruin(each[1]) <= risk]
            rule, outcome = max(safe, key=lambda each: each[1].dividends)
            if outcome.dividends > 1e-3 * self._dynamics.grain:
                best = Candidate(kind, rule.setting, outcome, rule.pay_at(self._capital), rule)
        shown = min(max(3 * risk, 1.5 * self._outcome(0.0).ruin), (1 + self._outcome(0.0).ruin) / 2)
        self._fill_in(shown)
        curve = [outcome for _boldness, (_rule, outcome) in sorted(self._tried.items())]
        return Family(kind, best, self._tried[edge][0].setting, curve)

    def _outcome(self, boldness: float) -> RuinAndDividends:
        if boldness not in self._tried:
            self._task.check()
            rule = self._make(boldness).leaving(self._dynamics.floor)
            self._tried[boldness] = rule, outcome_of(self._dynamics, rule, self._periods, self._capital)
        return self._tried[boldness][1]

    def _seek_peak(self, edge: float) -> None:
        places = [0.0, *(edge * share for share in _SCAN), edge]
        paid = [self._outcome(place).dividends for place in places]
        peak = max(range(len(places)), key=lambda index: (paid[index], index))
        # Cut at the floor, all bold settings pay alike, and what looks like a peak is the mesh's error.
        flat = self._dynamics.floor and paid[peak] - paid[-1] <= self._outcome(edge).dividends_error
        if 0 < peak < len(places) - 1 and not flat:
            minimize_scalar(
                lambda boldness: -self._outcome(float(boldness)).dividends,
                bounds=(places[peak - 1], places[peak + 1]),
                options={"xatol": 1e-3 * edge},
            )

    def _fill_in(self, shown: float) -> None:
        """Tries settings where a chord could stray furthest from the curve, up to a ruin of `shown`."""
        for _point in range(10):
            places = sorted(self._tried)
            outcomes = [self._tried[place][1] for place in places]
            most = max(each.dividends for each in outcomes if each.ruin <= shown or each is outcomes[0]) or 1.0
            gaps = [
                abs(min(second.ruin, shown) - first.ruin) / shown * abs(second.dividends - first.dividends) / most
                if first.ruin < shown
                else 0.0
                for first, second in pairwise(outcomes)
            ]
            if max(gaps) < 0.003:
                return
            widest = gaps.index(max(gaps))
            self._outcome((places[widest] + places[widest + 1]) / 2)


@dataclass(frozen=True)
class Track:
    """One strategy's way across the plane as the starting capital grows."""

    kind: str
    setting: float
    ruin: Floats
    dividends: Floats


@dataclass(frozen=True)
class Pictures:
    """The numbers behind the charts over a range of starting capitals."""

    capitals: Floats
    ruin: Floats
    """Of the examined strategy, by horizon and capital, like `dividends`."""
    dividends: Floats
    tracks: list[Track]
    largest_dividends: Floats
    ruin_map: tuple[Floats, Floats]
    """Capitals and ruin again, over a range that is narrow enough to show where ruin passes the tolerance."""


def pictures(study: Study, kind: str, setting: float, family: str, risk: float, span: float, task: Task) -> Pictures:
    capitals = np.linspace(0, span, _STEPS + 1)
    maps = study.over_time(kind, setting, capitals)
    largest = study.over_horizon.rule(risk, span).leaving(study.dynamics.floor).pay(capitals)
    members, tracks = _members(family, span, float(largest[-1]) or study.dynamics.grain), []
    for place, member in enumerate(members):
        task.progress(place / len(members))
        values = study.over_time(*member, capitals)[-1]
        tracks.append(Track(*member, values[:, RUIN], values[:, DIVIDENDS]))
    ruin_map = _zoomed(study, kind, setting, risk, capitals, maps[:, :, RUIN])
    return Pictures(capitals, maps[:, :, RUIN], maps[:, :, DIVIDENDS], tracks, largest, ruin_map)


def _zoomed(
    study: Study, kind: str, setting: float, risk: float, capitals: Floats, ruin: Floats
) -> tuple[Floats, Floats]:
    """A contour within the first few cells would be drawn wherever the grid put it."""
    for _zoom in range(12):
        # Under a barrier ruin levels off, perhaps at the tolerance itself.
        level = max(risk, 1.1 * ruin[-1, -1])
        if ruin[-1, 0] <= level or ruin[-1, _STEPS // 10] > level:
            break
        capitals = capitals / 5
        ruin = study.over_time(kind, setting, capitals)[:, :, RUIN]
    return capitals, ruin


def _members(family: str, span: float, dividend: float) -> list[tuple[str, float]]:
    if family == "both":
        return [("constrained", 0.02), ("percent", 0.1), ("constrained", 0.3)]
    settings = {
        "constant": tuple(float(f"{dividend * share:.2g}") for share in (0.25, 0.5, 0.75, 1, 1.25)),
        "barrier": tuple(span * share for share in (1, 0.8, 0.6, 0.4, 0.2)),
        "percent": _SHARES,
    }
    return [(family, setting) for setting in settings.get(family, _RISKS)]
