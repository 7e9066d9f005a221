"""What one period does to capital, and the rules that pay dividends out of it.

Before dividends, capital x becomes x + gain(x) + spread(x)·Z, where Z is standard normal or has a tabulated shape:

    gain(x) = rate·x + beta·√x + shift,      spread(x)² = sd² + (volatility·x)².

The three forms are special cases. (1 + ξ)x − g has the mean of ξ as `rate`, its deviation as `volatility` and
shift = −g. A company with risky assets has two independent shocks, sd·Z + volatility·x·W, where W has the shape
`returns`. Then spread(x) is only the deviation of their sum.

Where ruin inside a period is counted, the dividend c is paid first, and it is x − c that goes through the period.

The reserves' run-off X is drawn once, at the start, and no rule ever sees it. So x is the capital in the books, with
the reserves as they stand today, and ruin is x < X. Nothing is paid out of a release, or held back for a loss that
could not have been known.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy.special import ndtr, ndtri

from core.base.arrays import Floats
from core.engines.aggregate import Distribution
from core.engines.run_off import RunOff

# A normal falls below the first with probability 10⁻¹⁹. Gains matter less: what exceeds the second counts as it.
_NORMAL_RANGE = (-9.0, 6.0)
_EVEN_KNOTS = 600
_MOST_BANDS = 20

Curve = Callable[[Floats], Floats]
"""A probability or a dividend at each capital."""


@dataclass(frozen=True, eq=False)
class Noise:
    """The shape Z, of mean 0.

    P(Z ≤ knot) = cdf, linear in between; a knot that stands twice is an atom. No knots mean the normal law.
    """

    knots: Floats = field(default_factory=lambda: np.empty(0))
    cdf: Floats = field(default_factory=lambda: np.empty(0))
    stepwise: bool = False
    """It is a sample, so probabilities jump as capital grows."""
    accuracy: float = 0.0
    """The relative error of its probabilities, where the table only approximates a law."""
    neglected: float = 1e-18
    """The probability of ruin that one period may overlook."""

    @classmethod
    def of_sample(cls, values: Floats) -> Self:
        atoms, counts = np.unique((values - values.mean()) / values.std(), return_counts=True)
        steps = np.concatenate([[0], np.cumsum(counts)]) / len(values)
        return cls(np.repeat(atoms, 2), np.repeat(steps, 2)[1:-1], stepwise=True)

    @classmethod
    def of_outgo(cls, outgo: Distribution, mean: float, usual: float) -> tuple[Self, float]:
        """Of (mean − outgo) / spread, and that spread: the deviation, less what lies far beyond the `usual` one.

        Knots at even steps of the normal score keep the relative accuracy of the tail; evenly spaced ones, its gaps.
        """
        amounts, tails = np.append(outgo.amounts[0], outgo.amounts), np.append(1.0, outgo.tails)
        scored = np.minimum(np.searchsorted(-tails, -ndtr(np.arange(6, -6.7, -0.02))), len(tails) - 1)
        even = np.linspace(scored[0], scored[-1], _EVEN_KNOTS).astype(np.intp)
        kept = np.unique(np.concatenate([scored, np.maximum(scored - 1, 0), even]))[::-1]
        gains, cdf = mean - amounts[kept], tails[kept]
        cdf[0], cdf[-1] = 0.0, 1.0
        spread = math.sqrt(np.diff(cdf) @ np.maximum((gains[1:] + gains[:-1]) / 2, -30 * usual) ** 2)
        return cls(gains / spread, cdf), spread

    @classmethod
    def lognormal(cls, variation: float) -> Self:
        """Of a factor with this deviation over its mean."""
        scores, variance = np.arange(_NORMAL_RANGE[0], _NORMAL_RANGE[1] + 0.005, 0.01), math.log1p(variation**2)
        cdf = ndtr(scores)
        cdf[0], cdf[-1] = 0.0, 1.0
        return cls(np.expm1(math.sqrt(variance) * scores - variance / 2) / variation, cdf)

    @property
    def normal(self) -> bool:
        return len(self.knots) == 0

    @property
    def range(self) -> tuple[float, float]:
        return _NORMAL_RANGE if self.normal else (float(self.knots[0]), float(self.knots[-1]))

    @cached_property
    def areas(self) -> Floats:
        """E[(knot − Z)₊]."""
        return np.concatenate([[0.0], np.cumsum(np.diff(self.knots) * (self.cdf[1:] + self.cdf[:-1]) / 2)])

    def quantile(self, probability: Floats) -> Floats:
        return ndtri(probability) if self.normal else np.interp(probability, self.cdf, self.knots)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        return random.standard_normal(count) if self.normal else self.quantile(random.random(count))

    def log_moment(self, rate: float) -> float:
        """ln E[exp(−rate·Z)], for a positive rate."""
        if self.normal:
            return rate**2 / 2
        widths = np.maximum(rate * np.diff(self.knots), 1e-300)
        terms = np.diff(self.cdf) * np.exp(-rate * (self.knots[:-1] - self.knots[0])) * -np.expm1(-widths) / widths
        return math.log(terms.sum()) - rate * float(self.knots[0])


class RunOffBands:
    """X in bands, for each of which the recursion is solved. Within a band X is taken as even and as drawn anew each
    period, which errs on the safe side and keeps ruin smooth in capital."""

    def __init__(self, law: RunOff, neglected: float, grain: float, ruin_ever: tuple[Curve, Curve] | None) -> None:
        """A loss rarer than `neglected` counts in the last band. `ruin_ever` is ψ without X and with it."""
        self.law, self.neglected = law, neglected
        self.ruin: Curve = ruin_ever[1] if ruin_ever else law.sf
        """With nothing paid, and exactly: all that follows from these capitals, or only what X does at once."""
        *releases, top = law.isf(np.array([0.995, 0.85, neglected]))
        top = max(top, law.deviation)
        count = min(max(math.ceil(4 * top / grain), 4), _MOST_BANDS)
        self.edges = np.unique(np.append(releases, np.linspace(0, top, count + 1)))
        self.chances = -np.diff(np.concatenate([[1.0], law.sf(self.edges[1:-1]), [0.0]]))
        self._widths = np.diff(self.edges)
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        self.losses = middles - self.chances @ middles
        self._places = self._areas = np.zeros(1)
        if ruin_ever:
            self._places = np.append(0.0, np.geomspace(1e-6 * min(top, grain), 1e4 * max(top, grain), 6000))
            cells = np.diff(self._places) * ruin_ever[0]((self._places[1:] + self._places[:-1]) / 2)
            self._areas = np.append(np.cumsum(cells[::-1])[::-1], 0.0)

    def exceed(self, capitals: Floats) -> Floats:
        """P(X > capital), by capital and band."""
        return np.clip((self.edges[1:] - capitals[:, None]) / self._widths, 0.0, 1.0)

    def ruin_by_band(self, capitals: Floats) -> Floats:
        """`ruin`, by capital and band, from the area under ψ."""
        areas = np.interp(capitals - self.edges[:, None], self._places, self._areas).T
        return np.minimum(self.exceed(capitals) + (areas[:, 1:] - areas[:, :-1]) / self._widths, 1.0)


@dataclass(frozen=True)
class Dynamics:
    """The model of capital in numbers."""

    rate: float = 0.0
    beta: float = 0.0
    shift: float = 0.0
    sd: float = 0.0
    volatility: float = 0.0
    noise: Noise = field(default_factory=Noise)
    typical_capital: float = 1.0
    """Gives a scale of money where the noise has none of its own."""
    returns: Noise | None = None
    floor: float = 0.0
    """The capital that a dividend must leave; 0 lets it leave a debt, as in the paper."""
    ruin_ever: Curve | None = None
    """ψ of the new business in continuous time with nothing paid. With it, ruin at any moment is counted."""
    run_off: RunOffBands | None = None

    def at_work(self, capital: Any, paid: Any) -> Any:
        """The capital that earns in the period."""
        return capital - paid if self.ruin_ever else capital

    def ruin_if_kept(self, capitals: Floats) -> Floats:
        """The ruin still to come from these capitals once dividends stop, without the run-off."""
        if not self.ruin_ever:
            return np.zeros_like(capitals)
        return np.where(capitals < 0, 1.0, self.ruin_ever(np.maximum(capitals, 0.0)))

    def gain(self, capital: Any) -> Any:
        return self.rate * capital + self.beta * np.sqrt(np.maximum(capital, 0.0)) + self.shift

    def spread(self, capital: Any) -> Any:
        return np.hypot(self.sd, self.volatility * np.maximum(capital, 0.0))

    def best_shock(self, capital: float) -> float:
        if self.returns:
            return self.noise.range[1] * self.sd + self.returns.range[1] * self.volatility * capital
        return self.noise.range[1] * float(self.spread(capital))

    @property
    def normal(self) -> bool:
        """Only then does the recursion converge regularly."""
        return self.noise.normal and not (self.returns or self.run_off)

    @property
    def grain(self) -> float:
        """The smallest spread that has to be told apart."""
        return self.sd or self.volatility * max(abs(self.shift), 0.02 * self.typical_capital)

    @property
    def slack(self) -> float:
        """Added to each period's capital, so that rounding cannot turn exactly zero into ruin."""
        return 1e-9 * self.grain if self.noise.stepwise else 0.0


@dataclass(frozen=True)
class Rule:
    """A strategy with its setting fixed: what it pays at each capital."""

    kind: str
    setting: float
    """The amount, share, level or risk."""
    pay: Curve = field(compare=False)
    starts_at: float = 0.0
    """The capital above which it pays."""

    def pay_at(self, capital: float) -> float:
        return float(self.pay(np.array([capital], dtype=float))[0])

    def leaving(self, floor: float) -> "Rule":
        """Cut wherever it would leave less than `floor`."""
        if not floor or self == NOTHING:
            return self

        def pay(capital: Floats) -> Floats:
            return np.minimum(self.pay(capital), np.maximum(capital - floor, 0.0))

        return replace(self, pay=pay, starts_at=max(self.starts_at, floor))

    @staticmethod
    def constant(amount: float) -> "Rule":
        return Rule("constant", amount, lambda capital: np.full(np.shape(capital), float(amount)))

    @staticmethod
    def percent(share: float) -> "Rule":
        return Rule("percent", share, lambda capital: share * capital)

    @staticmethod
    def barrier(level: float) -> "Rule":
        return Rule("barrier", level, lambda capital: np.maximum(capital - level, 0.0), level)


NOTHING = Rule.constant(0.0)
