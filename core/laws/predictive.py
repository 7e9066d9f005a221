"""The predictive law: a sample or a chosen law in the body, and above a threshold what the claims say of the tail.

Over each of three thresholds u, which leave the k = 10, 30 and 100 largest of the n claims above them,

    P(X > x) = (k/n)·E[(1 + ξ(x − u)/σ)^(−1/ξ) | the k excesses],

with the posterior of the generalised Pareto law on a grid. The three curves are averaged, and never taken below the
sample's own. The prior is flat in ln σ. In ξ it mixes a light tail and a heavy one: the light one weighs more in a
small file, whose largest claims are still ordinary ones, and the hundred largest claims weigh the two again for the
higher thresholds. The back-test in `tests/benchmarks/back_test.py` set these numbers.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.laws.law import Law
from core.laws.samples import SampleLaw

LIMIT_OVER_LARGEST = 10
"""Where nobody has stated the largest possible claim, it is taken as this many times the largest that was seen."""
BAND = 0.9
"""The share of the posterior that lies between a band's two ends."""

_IN_TAIL = (100, 30, 10)
# Shifted, so that no shape is exactly 0.
_SHAPES = np.linspace(-0.2, 1.5, 18) + 1e-6
_LIGHT, _HEAVY = (0.1, 0.2), (0.75, 0.3)
_LOG_SCALES = np.linspace(-1, 1, 25)
_STEP = 0.02
_MOST_STEPS = 1500
_DRAWS = 200


@dataclass(frozen=True, eq=False)
class TailCurve:
    """P(X > amount) at ascending amounts, straight between them. The last amount is the largest possible claim."""

    amounts: Floats
    tails: Floats


def tail_amounts(start: float, largest: float) -> Floats:
    """Amounts close enough together for a `TailCurve`."""
    span = math.log(largest / start)
    return np.append(start * np.exp(np.arange(0, span - 1e-9, max(_STEP, span / _MOST_STEPS))), largest)


class _Excesses(NamedTuple):
    """The posterior over one threshold, as points with weights."""

    threshold: float
    exceedances: int
    shapes: Floats
    scales: Floats
    weights: Floats

    def sf(self, amounts: Floats, points: np.ndarray | slice = slice(None)) -> Floats:
        """Of a claim that is known to exceed the threshold: a row for each point."""
        return np.exp(_log_sf(self.shapes[points, None], (amounts - self.threshold) / self.scales[points, None]))


@np.errstate(divide="ignore")
def _log_sf(shapes: Floats, scaled: Floats) -> Floats:
    return np.log1p(np.maximum(shapes * scaled, -1.0)) / -shapes


@dataclass(frozen=True)
class TailPosterior:
    """What a sample says of the chance of large claims, up to the largest possible one."""

    values: Numbers
    largest: float

    @property
    def _claims(self) -> Floats:
        return self.values.ascending

    @cached_property
    def _fits(self) -> list[_Excesses]:
        """From the lowest threshold up. One that no claim exceeds, or none can, is left out."""
        claims, size = self._claims, len(self._claims)
        light = 0.1 + 0.9 / (1 + size / 150)
        priors = np.array([np.exp(-(((_SHAPES - mean) / spread) ** 2) / 2) for mean, spread in (_LIGHT, _HEAVY)])
        priors /= priors.sum(axis=1, keepdims=True)
        odds, fits = np.array([light, 1 - light]), list[_Excesses]()
        for wanted in _IN_TAIL:
            in_tail = max(min(wanted, size // 4), 1)
            threshold = float(claims[-in_tail - 1]) if size > 1 else 0.0
            above = claims[np.searchsorted(claims, threshold, side="right") :]
            if len(above) == 0 or threshold >= self.largest:
                break
            scales, likelihood = _likelihood(above - threshold)
            weights = (odds @ priors)[:, None] * likelihood
            if not fits:
                odds = odds * (priors @ likelihood.sum(axis=1))
            rows, columns = np.nonzero(weights > 1e-9 * weights.max())
            kept = weights[rows, columns]
            fits.append(_Excesses(threshold, len(above), _SHAPES[rows], scales[columns], kept / kept.sum()))
        return fits

    @cached_property
    def _seen(self) -> TailCurve:
        """The sample's own curve, each step of it sloping down just after its claim."""
        claims, first = self._claims, self._fits[0]
        above = np.minimum(claims[-first.exceedances :], self.largest)
        amounts = np.unique([first.threshold, *above, *tail_amounts(first.threshold or above[0], self.largest)])
        tails = 1 - np.searchsorted(claims, amounts) / len(claims)
        tails[0] = first.exceedances / len(claims)
        return TailCurve(amounts, tails)

    @cached_property
    def mean(self) -> TailCurve | None:
        """The predictive curve. None where the largest claims are all alike, so that the sample has no tail."""
        if not self._fits:
            return None
        amounts, seen = self._seen.amounts, self._seen.tails
        curves = np.tile(seen, (len(_IN_TAIL), 1))
        for curve, fit in zip(curves, self._fits, strict=False):
            beyond = amounts > fit.threshold
            curve[beyond] = fit.exceedances / len(self._claims) * (fit.weights @ fit.sf(amounts[beyond]))
        return TailCurve(amounts, np.maximum(curves.mean(axis=0), seen))

    @cached_property
    def band(self) -> tuple[TailCurve, TailCurve] | None:
        """At each amount, the ends of the middle `BAND` of the posterior. The high one is never below the sample."""
        from scipy.special import gammaincinv

        if self.mean is None:
            return None
        amounts, seen = self._seen.amounts, self._seen.tails
        # Evenly spread points in place of random ones: the golden ratio pairs a shape with a number of claims.
        evenly = (np.arange(_DRAWS) + 0.5) / _DRAWS
        paired = evenly[np.argsort(np.arange(_DRAWS) * (5**0.5 - 1) / 2 % 1)]
        curves = np.tile(seen, (len(_IN_TAIL), _DRAWS, 1))
        for rows, fit in zip(curves, self._fits, strict=False):
            beyond, points = amounts > fit.threshold, np.searchsorted(np.cumsum(fit.weights), evenly)
            shares = gammaincinv(fit.exceedances, paired) / len(self._claims)
            rows[:, beyond] = shares[:, None] * fit.sf(amounts[beyond], points)
        low, high = np.quantile(curves.reshape(-1, len(amounts)), [(1 - BAND) / 2, (1 + BAND) / 2], axis=0)
        low, high = (np.minimum.accumulate(each) for each in (np.minimum(low, self.mean.tails), high))
        return TailCurve(amounts, low), TailCurve(amounts, np.maximum(high, seen))

    def draw(self, generator: np.random.Generator) -> TailCurve | None:
        """One of the tails that `mean` averages."""
        if not self._fits:
            return None
        (amounts, seen), place = (self._seen.amounts, self._seen.tails), int(generator.integers(len(_IN_TAIL)))
        tails = seen.copy()
        for fit in self._fits[place : place + 1]:
            beyond, point = amounts > fit.threshold, generator.choice(len(fit.weights), 1, p=fit.weights)
            tails[beyond] = generator.gamma(fit.exceedances) / len(self._claims) * fit.sf(amounts[beyond], point)[0]
        return TailCurve(amounts, np.minimum.accumulate(tails))


@lru_cache(maxsize=128)
def tail_posterior(values: Numbers, largest: float) -> TailPosterior:
    """One object for equal arguments, so that it is worked out once."""
    return TailPosterior(values, largest)


def _likelihood(excesses: Floats) -> tuple[Floats, Floats]:
    """The scales, and a row of likelihoods for each shape."""
    scales = np.median(excesses) * np.exp(_LOG_SCALES * (0.7 + 6 / math.sqrt(len(excesses))))
    shapes = _SHAPES[:, None, None]
    terms = _log_sf(shapes, excesses / scales[:, None]) * (1 + shapes)
    heights = terms.sum(axis=-1) - len(excesses) * np.log(scales)
    return scales, np.exp(heights - heights.max())


@dataclass(frozen=True)
class PredictiveLaw(Law):
    """`body`, with `curve` in the place of its tail. A chosen law keeps its own tail wherever that is the heavier.

    The claims that the curve puts above its last amount lie just above that amount.
    """

    body: Law
    curve: TailCurve

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """It meets the body at both ends."""
        amounts, tails, body = self.curve.amounts, self.curve.tails, self.body
        if body.sf(amounts[:1])[0] < tails[0] * (1 - 1e-9):
            start = min(float(body.isf(tails[:1])[0]), amounts[0] * (1 - 1e-9))
            amounts, tails = np.append(start, amounts), np.append(tails[0], tails)
        amounts = np.append(amounts, 1.001 * amounts[-1])
        own = body.sf(amounts)
        tails = np.maximum(np.append(tails, 0.0), own[-1] if type(body) is SampleLaw else own)
        return amounts, np.minimum.accumulate(np.append(own[0], tails[1:]))

    @property
    def start(self) -> float:
        """Up to here it is the body."""
        return float(self._table[0][0])

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.body.light_tailed

    @cached_property
    def atoms(self) -> tuple[Floats, float]:
        amounts, weight = self.body.atoms
        return amounts[: np.searchsorted(amounts, self.start, side="right")], weight

    @cached_property
    def kinks(self) -> tuple[float, ...]:
        amounts, tails = self._table
        densities = np.concatenate([[0.0], -np.diff(tails) / np.diff(amounts), [0.0]])
        sharp = np.abs(np.diff(densities)) > 0.3 * np.maximum(densities[1:], densities[:-1])
        return (*self.body.kinks, *amounts[sharp].tolist())

    def sf(self, y: Floats) -> Floats:
        amounts, tails = self._table
        return np.where((y >= amounts[0]) & (y < amounts[-1]), np.interp(y, amounts, tails), self.body.sf(y))

    def smooth_sf(self, y: Floats) -> Floats:
        if not self.body.atoms[1]:
            return self.sf(y)
        start = np.array([self.start])
        below = self.body.smooth_sf(np.minimum(y, start[0])) - self.body.smooth_sf(start)[0]
        return below + self.sf(np.maximum(y, start[0]))

    def isf(self, probability: Floats) -> Floats:
        amounts, tails = self._table
        within = (probability < tails[0]) & (probability > tails[-1])
        return np.where(within, np.interp(probability, tails[::-1], amounts[::-1]), self.body.isf(probability))

    def moment_above(self, power: int, y: Floats) -> Floats:
        amounts, tails = self._table
        at_start = self.body.moment_above(power, amounts[:1])[0]
        if at_start == math.inf:
            return np.full(np.shape(y), math.inf)

        def average(low: Floats, high: Floats) -> Floats:
            return np.sum([low**order * high ** (power - order) for order in range(power + 1)], axis=0) / (power + 1)

        sums = np.append(np.cumsum((-np.diff(tails) * average(amounts[:-1], amounts[1:]))[::-1])[::-1], 0.0)
        inside, after = self._located(y)
        table = sums[after] + (np.interp(inside, amounts, tails) - tails[after]) * average(inside, amounts[after])
        below = self.body.moment_above(power, np.minimum(y, amounts[0])) - at_start
        return below + table + self.body.moment_above(power, np.maximum(y, amounts[-1]))

    def excess(self, y: Floats) -> Floats:
        (amounts, tails), (areas, at_start, at_end) = self._table, self._areas
        inside, after = self._located(y)
        table = areas[after] + (amounts[after] - inside) * (np.interp(inside, amounts, tails) + tails[after]) / 2
        own = self.body.excess(y)
        return table + np.where(y < amounts[0], own - at_start + at_end, np.minimum(own, at_end))

    @cached_property
    def _areas(self) -> tuple[Floats, float, float]:
        """Under the table from each amount on, and under the body beyond the table's two ends."""
        amounts, tails = self._table
        cells = np.diff(amounts) * (tails[1:] + tails[:-1]) / 2
        at_start, at_end = self.body.excess(amounts[[0, -1]])
        return np.append(np.cumsum(cells[::-1])[::-1], 0.0), at_start, at_end

    def _located(self, y: Floats) -> tuple[Floats, np.ndarray]:
        """The nearest amounts within the table, and the place of the table's next."""
        amounts = self._table[0]
        inside = np.clip(y, amounts[0], amounts[-1])
        return inside, np.searchsorted(amounts, inside)


@lru_cache(maxsize=256)
def with_tail(body: Law, curve: TailCurve | None) -> Law:
    """The predictive law of this body; the body itself where there is no curve."""
    return PredictiveLaw(body, curve) if curve else body
