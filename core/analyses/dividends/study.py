"""Turns a strategy into rules and evaluates them, for one model and horizon."""

from dataclasses import replace

import numpy as np

from core.analyses.dividends import rules
from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.enumeration import enumerated_outcome
from core.analyses.dividends.frontier import Frontier, largest_dividend
from core.analyses.dividends.recursion import Recursion, RuinAndDividends, outcome_of
from core.analyses.dividends.rules import Rule
from core.base.arrays import Floats
from core.base.task import Task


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
            return rules.constant(amount)
        if kind == "constrained":
            return self.over_lookahead.rule(setting, capital)
        return {"constant": rules.constant, "percent": rules.percent, "barrier": rules.barrier}[kind](setting)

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
