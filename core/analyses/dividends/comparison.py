"""For each family of strategies, the setting that pays most while its realised ruin stays within the tolerance.

A family runs from paying nothing to paying all it can, and ruin rises along it. The search finds where ruin reaches
the tolerance. Expected dividends may peak earlier, since capital that is kept earns and the ruined pay nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from scipy.optimize import minimize_scalar
from scipy.special import ndtr

from core.analyses.dividends import rules
from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.frontier import Frontier, last_safe, probit, ruinous_dividend
from core.analyses.dividends.recursion import RuinAndDividends, outcome_of
from core.analyses.dividends.rules import Rule
from core.analyses.dividends.strategies import LEAST_RISK, MOST_RISK
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task

_SCAN = (0.12, 0.25, 0.4, 0.55, 0.7, 0.85, 0.99)
_ALIKE = 0.005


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
        "constant": lambda boldness: rules.constant(boldness * ruinous),
        "constrained": constrained,
        "percent": rules.percent,
        "barrier": lambda boldness: rules.barrier(dynamics.floor + ruinous * (1 - boldness) / boldness),
    }
    idle = outcome_of(dynamics, rules.NOTHING, periods, capital)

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
        self._tried = {0.0: (rules.NOTHING, idle)}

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
        if 0 < peak < len(places) - 1:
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
