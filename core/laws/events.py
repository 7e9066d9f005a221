"""The loss of one catastrophe event: a few or many amounts, each with a probability of its own."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core.base.arrays import Floats, sums_by
from core.base.columns import Numbers
from core.laws.law import Law

MOST_AMOUNTS = 4096
"""More are gathered into narrow bands, each at its mean, so that the engines' work does not grow with the table."""
_BANDS_AN_E_FOLD = 128
_EXACT_BETAS, _BETA_STEPS = 400, 24
_EVENTS_AT_ONCE = 20_000


@dataclass(frozen=True)
class EventLaw(Law):
    """`amounts` ascend and are positive, and `chances` add up to 1."""

    amounts: Numbers
    chances: Numbers

    @classmethod
    def of(cls, losses: Floats, rates: Floats) -> Self:
        """From events in any order. Those without a loss or a rate are no events."""
        real = (losses > 0) & (rates > 0)
        amounts, places = np.unique(losses[real], return_inverse=True)
        weights = sums_by(places, rates[real])
        if len(amounts) > MOST_AMOUNTS:
            weights, sums = _banded(amounts, weights, amounts[-1])
            amounts, weights = sums[weights > 0] / weights[weights > 0], weights[weights > 0]
        return cls(Numbers(amounts), Numbers(weights / weights.sum()))

    def times(self, factor: float) -> Self:
        return self if factor == 1 else type(self)(Numbers(factor * self.amounts.array), self.chances)

    def _sums_from(self, power: int) -> Floats:
        return np.append(np.cumsum((self.chances.array * self.amounts.array**power)[::-1])[::-1], 0.0)

    @cached_property
    def _sums(self) -> tuple[Floats, Floats]:
        return np.minimum(self._sums_from(0), 1.0), self._sums_from(1)

    def sf(self, y: Floats) -> Floats:
        return self.moment_above(0, y)

    @property
    def table(self) -> tuple[Floats, Floats]:
        return self.amounts.array, self.chances.array

    def smooth_sf(self, y: Floats) -> Floats:
        return np.zeros(np.shape(y))

    def moment_above(self, power: int, y: Floats) -> Floats:
        sums = self._sums[power] if power < 2 else self._sums_from(power)
        return sums[np.searchsorted(self.amounts.array, y, side="right")]

    def isf(self, probability: Floats) -> Floats:
        places = np.searchsorted(-self._sums[0][1:], -np.asarray(probability) * (1 + 1e-12))
        return self.amounts.array[np.minimum(places, len(self.amounts) - 1)]


def _banded(losses: Floats, rates: Floats, top: float) -> tuple[Floats, Floats]:
    """The rate and the expected loss in each band, over the six tenfold steps below `top`."""
    places = (MOST_AMOUNTS - 1) * (1 + np.log10(np.maximum(losses / top, 1e-6)) / 6)
    bands = np.minimum(places, MOST_AMOUNTS - 1).astype(np.intp)
    return sums_by(bands, rates, MOST_AMOUNTS), sums_by(bands, rates * losses, MOST_AMOUNTS)


def between_points(losses: Floats, rates: Floats) -> tuple[Floats, Floats]:
    """Events whose loss is straight in the logarithm of the rate at which it is exceeded, and at most the last."""
    logarithms = -np.log(rates)
    count = math.ceil(_BANDS_AN_E_FOLD * (logarithms[-1] - logarithms[0])) + 1
    edges = np.union1d(logarithms, np.linspace(logarithms[0], logarithms[-1], count))
    widths = np.diff(edges)
    # Within a band the rate falls, so the mean lies a little before the middle.
    middles = np.append(edges[:-1] + widths / 2 - widths**2 / 12, edges[-1])
    return np.interp(middles, logarithms, losses), -np.diff(np.exp(-edges), append=0.0)


def too_wide_for_beta(losses: Floats, deviations: Floats, exposures: Floats) -> np.ndarray:
    """The events whose deviation no beta law on (0, exposure) has, and is cut."""
    return deviations > _widest(losses, exposures)


def _widest(losses: Floats, exposures: Floats) -> Floats:
    return 0.99 * np.sqrt(losses * np.maximum(exposures - losses, 0.0))


def with_deviations(losses: Floats, rates: Floats, deviations: Floats, exposures: Floats) -> tuple[Floats, Floats]:
    """Parts each event into losses that follow a beta law on (0, exposure). The expected loss stays exact."""
    deviations = np.minimum(deviations, _widest(losses, exposures))
    varies = deviations > 1e-4 * losses
    if not varies.any():
        return losses, rates
    sure = losses[~varies], rates[~varies]
    losses, rates, shares = losses[varies], rates[varies], losses[varies] / exposures[varies]
    sizes = shares * (1 - shares) * (exposures[varies] / deviations[varies]) ** 2 - 1
    # Among many events, those of nearly one shape share a table.
    steps = 1e6 if len(losses) <= _EXACT_BETAS else _BETA_STEPS if len(losses) <= 5 * _EXACT_BETAS else 8
    a, b = (np.round(steps * np.log(sizes * each)) for each in (shares, 1 - shares))
    shapes, kinds = np.unique(a + 1j * b, return_inverse=True)
    multiples, chances = _beta_bands(np.exp(shapes.real / steps), np.exp(shapes.imag / steps))
    top, weights, sums = float(exposures[varies].max()), np.zeros(MOST_AMOUNTS), np.zeros(MOST_AMOUNTS)
    top = min(top, float((losses * multiples[kinds, -1]).max()))
    for part in (slice(first, first + _EVENTS_AT_ONCE) for first in range(0, len(losses), _EVENTS_AT_ONCE)):
        drawn = (losses[part, None] * multiples[kinds[part]]).ravel()
        more = _banded(drawn, np.outer(rates[part], chances).ravel(), top)
        weights, sums = weights + more[0], sums + more[1]
    return np.append(sums[weights > 0] / weights[weights > 0], sure[0]), np.append(weights[weights > 0], sure[1])


def _beta_bands(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """For each law, the mean in each band of probability over the whole mean; and the bands' probabilities."""
    from scipy.special import betainc, betaincinv

    count = 128 if len(a) <= _EXACT_BETAS else 16
    beyond = np.concatenate([np.linspace(1, 0.25, count, endpoint=False), np.geomspace(0.25, 1e-5, 2 * count), [0.0]])
    chances = -np.diff(beyond)
    edges = betaincinv(a[:, None], b[:, None], 1 - beyond)
    edges[:, 0], edges[:, -1] = 0.0, 1.0
    multiples = np.diff(betainc(a[:, None] + 1, b[:, None], edges)) / chances
    # Where many quantiles coincide at 1, their share of the mean would all fall into the first of them.
    multiples = np.maximum.accumulate(np.minimum(multiples, (1 + b / a)[:, None]), axis=1)
    return multiples / (multiples @ chances)[:, None], chances
