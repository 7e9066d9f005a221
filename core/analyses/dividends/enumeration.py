"""A noise with few values makes ψ a staircase, which a mesh blurs. So the first periods are followed exactly."""

import numpy as np

from core.analyses.dividends.dynamics import Dynamics
from core.analyses.dividends.recursion import Recursion, RuinAndDividends
from core.analyses.dividends.rules import Rule
from core.analyses.dividends.transition import CAPITAL, DIVIDENDS, RUIN

_MOST_CAPITALS = 50_000


def enumerated_outcome(dynamics: Dynamics, rule: Rule, periods: int, capital: float, fineness: int) -> RuinAndDividends:
    """The recursion takes over from the many capitals that can be reached, few of which lie near a step."""
    shocks, chances = dynamics.noise.knots[::2], np.diff(dynamics.noise.cdf)[::2]
    capitals, weights, ruin, dividends = np.array([capital], dtype=float), np.ones(1), 0.0, 0.0
    while periods and 0 < len(capitals) * len(shocks) <= _MOST_CAPITALS:
        paid = rule.pay(capitals)
        dividends += float(weights @ paid)
        means = capitals + dynamics.gain(capitals) - paid + dynamics.slack
        reached = (means[:, None] + np.outer(dynamics.spread(capitals), shocks)).ravel()
        weights = np.outer(weights, chances).ravel()
        ruin += float(weights[reached < 0].sum())
        capitals, weights, periods = reached[reached >= 0], weights[reached >= 0], periods - 1
    if not (periods and len(capitals)):
        return RuinAndDividends(min(ruin, 1.0), 1e-12 * ruin, dividends, 1e-12 * dividends, float(weights @ capitals))
    rest = Recursion(dynamics, rule, periods, float(capitals.max()), fineness)
    values, errors = ((weights @ each).tolist() for each in rest.at(capitals))
    return RuinAndDividends(
        min(ruin + values[RUIN], 1.0), errors[RUIN], dividends + values[DIVIDENDS], errors[DIVIDENDS], values[CAPITAL]
    )
