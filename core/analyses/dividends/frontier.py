"""Pairs of a capital and a constant dividend whose ruin is exactly a given risk.

The least capital x(c) is read off one solution for the dividend c. The largest dividend c(x) is its inverse, and
as a function of the current capital it is the risk-constrained strategy.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.optimize import brentq
from scipy.special import ndtri

from core.analyses.dividends.dynamics import Dynamics, Rule
from core.analyses.dividends.recursion import Recursion, outcome_of
from core.analyses.dividends.transition import RUIN
from core.base.arrays import Floats
from core.base.task import Task

_MOST_LEVELS = 400


def probit(probability: Floats | float) -> Floats:
    """On this scale ruin is nearly linear in capital and in dividends."""
    return ndtri(np.minimum(np.maximum(probability, 1e-30), 1 - 1e-12))


def last_safe(ruin: Callable[[float], float], risk: float, highest: float) -> float:
    """The largest argument up to `highest` whose ruin, which never falls and is safe at 0, is within the risk."""
    safe = [0.0]

    @cache
    def excess(argument: float) -> float:
        probability = ruin(argument)
        gap = float(probit(probability) - probit(risk))
        if probability > risk:
            return max(gap, 1e-12)
        safe.append(argument)
        # Never zero, or the search would stop anywhere on a step that equals the risk.
        return min(gap, -1e-12)

    if excess(highest) > 0 > excess(0.0):
        brentq(excess, 0.0, highest, xtol=1e-7 * highest, rtol=1e-7, disp=False)
    return max(safe)


def ruinous_dividend(dynamics: Dynamics, capital: float) -> float:
    """A dividend that the first period cannot cover."""
    best = capital + dynamics.gain(capital) + dynamics.best_shock(capital)
    return max(float(best), 0.0) + dynamics.grain


def largest_dividend(
    dynamics: Dynamics, periods: int, capital: float, risk: float, task: Task, fineness: int = 1
) -> float:
    """0 where even paying nothing exceeds the risk."""

    def ruin(amount: float) -> float:
        task.check()
        return outcome_of(dynamics, Rule.constant(amount), periods, capital, fineness).ruin

    return last_safe(ruin, risk, ruinous_dividend(dynamics, capital))


def _interpolated(place: float, places: list[float], values: list[float]) -> float:
    """Lagrange's polynomial through a few points."""
    return sum(
        value * math.prod((place - other) / (own - other) for other in places if other != own)
        for own, value in zip(places, values, strict=True)
    )


class Frontier:
    """Keeps its solutions, so that each further risk costs little."""

    def __init__(self, dynamics: Dynamics, periods: int, task: Task, fineness: int = 1, density: int = 1) -> None:
        """`fineness` refines the mesh of capital, and `density` the dividends between which a rule interpolates."""
        self._density = density
        self._crossings: dict[tuple[float, float], float] = {}
        self._dynamics, self._periods, self._task, self._fineness = dynamics, periods, task, fineness
        self._zoomed: dict[tuple[float, float, float], Floats] = {}
        self._solved: dict[float, tuple[Recursion, Floats, Floats]] = {}

    def least_capital(self, amount: float, risk: float) -> tuple[float, float]:
        """With its error. Infinite where no capital is enough."""
        capital = max(self._crossing(amount, risk), 0.0)
        if not 0 < capital < math.inf:
            return capital, 0.0
        error = float(self._solution(amount)[0].at(np.array([capital]))[1][0, RUIN])
        error = min(error, risk / 2)
        gap = self._crossing(amount, risk - error) - max(self._crossing(amount, risk + error), 0.0)
        scale = min(self._dynamics.grain, capital) if self._dynamics.ruin_ever else self._dynamics.grain
        return capital, gap / 2 + scale * (4e-3 if self._dynamics.noise.stepwise else 2e-4)

    def rule(self, risk: float, capital: float) -> Rule:
        """Pays the largest constant that would keep ruin within the risk. Good for starts up to `capital`."""
        dynamics = self._dynamics
        far = 2 * capital + 4 * max(float(dynamics.spread(capital)), dynamics.grain) * math.sqrt(self._periods)
        pairs = {self._crossing(amount, risk): amount for amount in self._levels(risk, far)}
        capitals = np.array(sorted(filter(math.isfinite, pairs)))
        amounts = np.array([pairs[each] for each in capitals])
        if len(capitals) < 2:
            return Rule("constrained", risk, np.zeros_like)
        known = self._straightened(capitals)
        slopes = np.diff(amounts) / np.diff(known)
        curve: Callable[[Floats], Floats] = lambda places: np.interp(places, known, amounts)  # noqa: E731
        if not dynamics.noise.stepwise:
            # A spline is the more accurate, but swings about a corner.
            smooth = dynamics.normal and np.all(np.abs(np.diff(np.log(np.abs(slopes)))) < 0.7)
            curve = (CubicSpline if smooth else PchipInterpolator)(known, amounts)

        def pay(current: Floats) -> Floats:
            places = self._straightened(current)
            inside = np.clip(places, known[0], known[-1])
            beyond = (places - inside) * np.where(places > inside, slopes[-1], slopes[0])
            return np.maximum(curve(inside) + beyond, 0.0)

        return Rule("constrained", risk, pay, max(float(capitals[0]), 0.0) if amounts[0] == 0 else 0.0)

    def _straightened(self, capitals: Floats) -> Floats:
        """A scale of capital on which the square root leaves no corner at zero."""
        return capitals + max(self._dynamics.beta, 0.0) * np.sqrt(np.maximum(capitals, 0.0))

    def _levels(self, risk: float, far: float) -> list[float]:
        """Dividends whose least capitals run from just below zero to beyond `far`, with no wide gap."""
        dynamics = self._dynamics
        centre, unit = max(dynamics.shift, 0.0), dynamics.grain / math.sqrt(self._periods)
        spacing = (0.25 if dynamics.noise.normal or dynamics.run_off else 0.125) / self._density
        amounts, beyond, negative = [centre], 0, 0
        for level in range(1, _MOST_LEVELS * self._density):
            distance = unit * math.sinh(spacing * level)
            if beyond < 2:
                amounts.append(centre + distance)
                beyond += self._crossing(amounts[-1], risk) > far
            if negative < 2 and amounts[0] > 0:
                amounts.insert(0, centre - distance if centre - distance > spacing * unit / 4 else 0.0)
                negative += self._crossing(amounts[0], risk) < 0
            elif beyond == 2:
                break
        # Where capital shrinks by itself, a little more dividend needs far more capital.
        place = 0
        while place < len(amounts) - 1:
            low, high = amounts[place : place + 2]
            left, right = self._crossing(low, risk), self._crossing(high, risk)
            widest = (unit * self._periods + max(left, 0.0)) / self._density
            if right > 0 and left < far and right - left > widest and high - low > 1e-3 * unit:
                amounts.insert(place + 1, (low + high) / 2)
            else:
                place += 1
        return amounts

    def _crossing(self, amount: float, risk: float) -> float:
        if (amount, risk) not in self._crossings:
            self._crossings[amount, risk] = self._find_crossing(amount, risk)
        return self._crossings[amount, risk]

    def _find_crossing(self, amount: float, risk: float) -> float:
        """The capital from which ruin stays within the risk. It may be negative, to keep the curve smooth at 0."""
        recursion, capitals, ruin = self._solution(amount)
        unsafe = np.flatnonzero(ruin > risk)
        if len(unsafe) == 0 or unsafe[-1] == len(capitals) - 1:
            return math.inf if len(unsafe) else -math.inf
        dynamics, stepwise = self._dynamics, self._dynamics.noise.stepwise
        if not dynamics.sd and capitals[unsafe[-1]] < 0:
            # Without capital, nothing is random.
            return (amount - dynamics.shift) / (1 + dynamics.rate)
        around = slice(max(unsafe[-1] - 2, 0), unsafe[-1] + 4)
        scores = probit(ruin[around])
        steps = -np.diff(scores)
        if dynamics.normal and capitals[around][0] > 0 and len(steps) == 5 and steps.max() < 1.5 * steps.min():
            return _interpolated(float(probit(risk)), scores.tolist(), capitals[around].tolist())
        slopes = (steps / np.diff(capitals[around]))[1:4]
        if dynamics.run_off and len(steps) == 5 and slopes.max() < 2.5 * slopes.min():
            return float(PchipInterpolator(-scores[1:5], capitals[around][1:5])(-probit(risk)))
        last, near = int(unsafe[-1]), 0.3 if dynamics.run_off else 0.05
        for _zoom in range(6):
            capitals = np.linspace(capitals[last], capitals[last + 1], 33 if stepwise else 13)
            cell = amount, capitals[0], capitals[-1]
            if cell not in self._zoomed:
                self._zoomed[cell] = recursion.at(capitals)[0][:, RUIN]
            ruin = self._zoomed[cell]
            last = int(np.flatnonzero(ruin[:-1] > risk).max(initial=0))
            # Ruin inside a period can fall from 1 to nothing within one cell of the mesh.
            if not dynamics.ruin_ever or probit(ruin[last]) - probit(ruin[last + 1]) < near:
                break
        if stepwise:
            return float(capitals[last + 1])
        return float(np.interp(-probit(risk), -probit(ruin[last : last + 2]), capitals[last : last + 2]))

    def _solution(self, amount: float) -> tuple[Recursion, Floats, Floats]:
        self._task.check()
        if amount not in self._solved:
            dynamics = self._dynamics
            needed = self._needed_without_noise(amount) + (amount if dynamics.ruin_ever else 0.0)
            needed += dynamics.floor if dynamics.ruin_ever and math.isfinite(dynamics.floor) else 0.0
            needed += dynamics.run_off.edges[-1] if dynamics.run_off else 0.0
            needed += 3 * float(dynamics.spread(needed)) * math.sqrt(self._periods)
            recursion = Recursion(dynamics, Rule.constant(amount), self._periods, needed, self._fineness)
            capitals = np.concatenate([-dynamics.grain * np.sinh(np.arange(12, 0, -1) * 0.4), recursion.nodes])
            self._solved[amount] = recursion, capitals, recursion.at(capitals)[0][:, RUIN]
        return self._solved[amount]

    def _needed_without_noise(self, amount: float) -> float:
        dynamics, capital = self._dynamics, 0.0
        slope = max(1 + dynamics.rate, 1e-3)
        for _period in range(self._periods):
            owed = max(capital + amount - dynamics.shift, 0.0)
            root = (math.sqrt(dynamics.beta**2 + 4 * slope * owed) - dynamics.beta) / (2 * slope)
            capital = min(root**2, 1e12 * dynamics.grain)
        return capital
