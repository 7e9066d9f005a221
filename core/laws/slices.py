"""What is left of a claim, or what a reinsurer pays of it: shares of the claim's slices."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.laws.law import Law

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_THIN = 1e-4


class Slice(NamedTuple):
    """A stretch of a claim's amount, and the share of it that is taken."""

    start: float
    end: float
    share: float


@dataclass(frozen=True)
class Sliced(Law):
    """Y = Σ share·min(max(X − start, 0), end − start). The slices ascend, do not overlap and have positive shares."""

    whole: Law
    slices: tuple[Slice, ...]

    def of(self, claims: Floats) -> Floats:
        """Y for these values of X."""
        total = np.zeros(np.shape(claims))
        for start, end, share in self.slices:
            total += share * (np.clip(claims, start, end) - start)
        return total

    @cached_property
    def _reached(self) -> Floats:
        """Y at the start of each slice, and at the end of the last."""
        return np.cumsum([0.0, *(share * (end - start) for start, end, share in self.slices)])

    @property
    def largest(self) -> float:
        return float(self._reached[-1])

    def claim_for(self, y: Floats) -> Floats:
        """The X above which Y exceeds y. From `largest` on, where none does, the end of the last slice."""
        if not self.slices:
            return np.zeros(np.shape(y))
        starts, ends, shares = np.array(self.slices).T
        place = np.clip(np.searchsorted(self._reached, y, side="right") - 1, 0, len(starts) - 1)
        return np.minimum(starts[place] + (y - self._reached[place]) / shares[place], ends[place])

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return self.largest < math.inf or self.whole.light_tailed

    def sf(self, y: Floats) -> Floats:
        return np.where(y < self.largest, self.whole.sf(self.claim_for(y)), 0.0)

    @property
    def _uncut(self) -> bool:
        return len(self.slices) == 1 and self.slices[0][:2] == (0, math.inf)

    def moment(self, power: int) -> float:
        return self.slices[0].share * self.whole.mean if self._uncut and power == 1 else super().moment(power)

    def exponential_moment(self, r: float) -> float | None:
        return self.whole.exponential_moment(r * self.slices[0].share) if self._uncut else None

    def isf(self, probability: Floats) -> Floats:
        return self.of(self.whole.isf(probability))

    @cached_property
    def atoms(self) -> tuple[Floats, float]:
        amounts, weight = self.whole.atoms
        return self.of(amounts), weight

    @cached_property
    def table(self) -> tuple[Floats, Floats]:
        amounts, chances = self.whole.table
        return self.of(amounts), chances

    @cached_property
    def lumps(self) -> tuple[tuple[float, float], ...]:
        """Y stands still between two slices, and after the last."""
        starts = [*(each.start for each in self.slices[1:]), math.inf]
        return tuple(
            (float(amount), self._smooth_at(each.end) - self._smooth_at(following))
            for amount, each, following in zip(self._reached[1:], self.slices, starts, strict=False)
            if following > each.end
        )

    def _smooth_at(self, claim: float) -> float:
        return float(self.whole.smooth_sf(np.array([claim]))[0]) if claim < math.inf else 0.0

    def smooth_sf(self, y: Floats) -> Floats:
        rest = self.whole.smooth_sf(self.claim_for(y))
        for amount, probability in self.lumps:
            rest = rest - probability * (y < amount)
        return np.where(y < self.largest, np.maximum(rest, 0.0), 0.0)

    @property
    def kinks(self) -> tuple[float, ...]:
        inner = self.of(np.array(self.whole.kinks)).tolist()
        return tuple(each for each in (*inner, *self._reached.tolist()) if 0 < each < math.inf)

    def excess(self, y: Floats) -> Floats:
        if self._uncut:
            share = self.slices[0].share
            return np.where(y < math.inf, share * self.whole.excess(np.maximum(y, 0.0) / share), 0.0)
        claims = self.claim_for(y)
        beyond, total = self.whole.excess(claims), np.zeros(np.shape(y))
        for (start, end, share), (at_start, at_end) in zip(self.slices, self._excesses, strict=True):
            within = np.where(claims < end, np.where(claims > start, beyond, at_start) - at_end, 0.0)
            if end - start < _THIN * at_start:
                # The difference has lost its digits, but the tail hardly falls across the slice.
                least, most = self.whole.sf(np.array([end, start]))
                left = end - np.clip(claims, start, end)
                within = np.clip(within, least * left, most * left)
            total += share * within
        return np.maximum(total, 0.0)

    @cached_property
    def _excesses(self) -> list[list[float]]:
        return [
            [float(self.whole.excess(np.array([edge]))[0]) if edge < math.inf else 0.0 for edge in each[:2]]
            for each in self.slices
        ]

    def moment_above(self, power: int, y: Floats) -> Floats:
        total = y**power * self.sf(y)
        if power < 2:
            return total + self.excess(y) if power else total
        claims = self.claim_for(y)
        # ∫ power·Yᵖ⁻¹·T dY over each slice, on which Y = offset + share·X.
        for (start, end, share), reached in zip(self.slices, self._reached, strict=False):
            offset, low = reached - share * start, np.clip(claims, start, end)
            if end == math.inf and math.isinf(self.whole.moment(power)):
                return np.full(np.shape(y), math.inf)
            for order in range(1, power + 1):
                factor = math.comb(power, order) * offset ** (power - order) * share**order
                total = total + (factor * _limited_gain(self.whole, order, low, end) if factor else 0.0)
        return total


def _limited_gain(law: Law, power: int, low: Floats, high: float) -> Floats:
    """E[min(X, high)^power − min(X, low)^power]."""

    def beyond(x: Floats) -> Floats:
        return law.moment_above(power, x) - x**power * law.sf(x)

    if high == math.inf:
        return beyond(low)
    top = np.array([high])
    if len((table := law.table)[0]):
        capped = np.append(np.cumsum((table[1] * np.minimum(table[0], high) ** power)[::-1])[::-1], 0.0)
        return capped[np.searchsorted(table[0], low, side="right")] - low**power * law.sf(low)
    if law.moment_above(power, top)[0] <= 1e4 * high**power * law.sf(top)[0]:
        return beyond(low) - beyond(top)[0]
    # The moment is infinite, or nearly all of it lies beyond. Such a tail is smooth enough for quadrature.
    inner = [each for each in law.kinks if each < high]
    edges = np.unique(np.concatenate([np.ravel(low), inner, np.geomspace(1e-9 * min(law.mean, high), high, 400), top]))
    halves = np.diff(edges)[:, None] / 2
    x = edges[:-1, None] + halves * (1 + _POINTS)
    panels = (halves * power * x ** (power - 1) * law.smooth_sf(x)) @ _WEIGHTS
    smooth = np.append(np.cumsum(panels[::-1])[::-1], 0.0)[np.searchsorted(edges, low)]
    amounts, weight = law.atoms
    sums = np.append(np.cumsum(np.minimum(amounts, high)[::-1] ** power)[::-1], 0.0)
    places = np.searchsorted(amounts, low, side="right")
    return smooth + weight * (sums[places] - (len(amounts) - places) * low**power)


@lru_cache(maxsize=512)
def sliced(law: Law, slices: tuple[Slice, ...]) -> Sliced:
    """Empty slices are dropped, and a cap that `law` already has is folded in."""
    if isinstance(law, Sliced):
        if law.slices != (Slice(0.0, law.largest, 1.0),):
            raise ValueError("only a capped law can be sliced again")
        return sliced(law.whole, tuple(Slice(start, min(end, law.largest), share) for start, end, share in slices))
    return Sliced(law, tuple(each for each in slices if each.end > each.start and each.share > 0))


def capped(law: Law, largest: float) -> Law:
    """min(X, largest)."""
    return law if largest == math.inf else sliced(law, (Slice(0.0, largest, 1.0),))
