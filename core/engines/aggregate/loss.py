"""A period's net claims plus run-off loss, S, on one lattice. `core.company.clocks` gives the transform."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from core.base.arrays import Floats
from core.base.cache import BoundedCache
from core.company.book import Book, LineRisk
from core.company.clocks import Cumulants, clock_slope, clocked, yearly_cumulants, yearly_exponent
from core.company.treaties import Cover, retained_law
from core.engines.aggregate import severities
from core.engines.aggregate.lattice import BELOW, Lattice, drift_tails, slope_transform, transform
from core.laws.slices import Sliced

_LOG_NEVER = math.log(1e-14)
_NEGLIGIBLE = 1e-22
"""Claims that get past a cover as rarely as this have amounts that are lost in rounding."""
_TILTS = np.geomspace(0.5, 500, 16)


@dataclass(frozen=True)
class Part:
    """What one line adds."""

    rate: float
    law: Sliced
    variation: float = 0.0
    reserve: float = 0.0
    reserve_variation: float = 0.0
    perils: tuple["Part", ...] = ()
    """The line's, which come outside the clocks."""

    @classmethod
    def of(cls, line: LineRisk, paid_shares: Sequence[float] = ()) -> Self:
        """`paid_shares` follow the line's `covers`."""

        def retained(stream: LineRisk, paid: Sequence[float]) -> Sliced:
            in_full = all(share == 1 for share in paid)
            return (
                stream.retained if in_full else retained_law(stream.gross, stream.retained_share, stream.layers, paid)
            )

        own, *others = line.by_stream(paid_shares or [1.0] * len(line.covers))
        perils = tuple(cls(peril.rate, retained(peril, paid)) for peril, paid in others)
        return cls(line.rate, retained(*own), line.variation, line.reserve, line.reserve_variation, perils)

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        return severities.outline(self.law)

    @property
    def mean(self) -> float:
        """Of a year's claims and events."""
        return self.rate * self.law.mean + sum(each.mean for each in self.perils)


@dataclass(frozen=True)
class AggregateLoss:
    """The aggregate loss of several lines over `years`. `choice.distribution_of` gives its distribution."""

    parts: tuple[Part, ...]
    common_variation: float = 0.0
    years: float = 1.0

    @classmethod
    def of(cls, book: Book, years: float = 1.0, paid_shares: Sequence[Sequence[float]] = ()) -> Self:
        """Each layer pays all of its part of a claim, or its share in `paid_shares`. A stop loss is left out."""
        shares = paid_shares or [()] * len(book.lines)
        parts = (Part.of(line, paid) for line, paid in zip(book.lines, shares, strict=True))
        # A reserve that cannot vary has no run-off.
        parts = (
            each if each.reserve_variation or book.common_variation else replace(each, reserve=0.0) for each in parts
        )
        return cls(tuple(parts), book.common_variation, years)

    @classmethod
    def in_layer(cls, line: LineRisk, layer: Cover, common_variation: float) -> Self:
        """Σz of a year."""
        return cls((Part(line.rate, line.in_layer(layer), line.variation),), 0.0 if line.is_peril else common_variation)

    @cached_property
    def perils(self) -> list[Part]:
        return [peril for part in self.parts for peril in part.perils]

    @property
    def streams(self) -> list[Part]:
        """Each line's claims, and then each peril."""
        return [*self.parts, *self.perils]

    def _yearly(self, claims: Callable[[Part], Any], reserves: Any = 0.0) -> Any:
        """A year's ln E exp(zS), from a stream's λ(M(z) − 1); the reserves count where `reserves` gives z."""
        terms = [(claims(part), part.variation) for part in self.parts]
        terms += [(part.reserve * reserves, part.reserve_variation) for part in self.parts]
        return yearly_exponent(self.common_variation, terms) + sum(map(claims, self.perils))

    @cached_property
    def mean(self) -> float:
        return self.years * sum(part.mean for part in self.parts)

    @cached_property
    def variance(self) -> float:
        """It may be infinite."""
        return self.cumulants(
            [(part.rate * part.law.mean, part.rate * part.law.moment(2), 0.0) for part in self.streams]
        ).variance

    def cumulants(self, moments: Sequence[Sequence[float]]) -> Cumulants:
        """Of the total plus its reserves, from λ·E[Yᵏ] for k = 1, 2, 3 of each of its `streams`."""
        terms = [(own, part.variation) for part, own in zip(self.parts, moments, strict=False)]
        terms += [((part.reserve, 0.0, 0.0), part.reserve_variation) for part in self.parts]
        summed = zip(yearly_cumulants(self.common_variation, terms), *moments[len(self.parts) :], strict=True)
        return Cumulants(*(self.years * sum(each) for each in summed))

    @property
    def reserves(self) -> float:
        """The lattice holds S plus this, which is never negative."""
        return self.years * sum(part.reserve for part in self.parts)

    @cached_property
    def chance_of_any(self) -> float:
        """That the lattice's total is above 0."""
        if self.reserves:
            return 1.0
        chance = -math.expm1(self.years * self._yearly(lambda part: -part.rate * part.law.sf(np.zeros(1))[0]))
        return chance if chance > _NEGLIGIBLE else 0.0

    def rough_amount(self, chance: float) -> tuple[float, float]:
        """Roughly what the lattice's total exceeds with this chance, and its spread without claims that rare."""
        moments, largest = [], 0.0
        for part in self.streams:
            amounts, weights = part.outline
            rates = part.rate * weights
            rarer = int(np.searchsorted(self.years * np.cumsum(rates[::-1]), chance))
            cap = float(amounts[max(len(amounts) - 1 - rarer, 0)])
            capped = np.minimum(amounts, cap)
            moments.append((float(rates @ capped), float(rates @ capped**2), 0.0))
            largest = max(largest, cap)
        spread = math.sqrt(max(self.cumulants(moments).variance, 0.0))
        above = max(largest, spread * math.sqrt(-1.5 * math.log(chance)))
        return self.reserves + self.years * sum(each[0] for each in moments) + above, spread

    @cached_property
    def floor(self) -> float:
        """The lattice's total is next to never below this, by Chernoff's bound."""
        spread = self.rough_amount(0.3)[1]
        if self.chance_of_any < 1 or spread <= 0:
            return 0.0
        tilts = _TILTS / spread
        exponent = self._yearly(
            lambda part: part.rate * (part.outline[1] @ np.expm1(-np.outer(part.outline[0], tilts))), -tilts
        )
        bounds = (_LOG_NEVER - self.years * exponent) / tilts
        return max(float(bounds.max()), 0.0)

    def tails(self, lattice: Lattice) -> Floats:
        """P(S + reserves > amount) at the lattice's amounts."""
        exponent = self._exponents(lattice)[1]
        # expm1 is slow, and matters only where claims are rare.
        rest = -np.expm1(exponent) if self.chance_of_any < 0.01 else 1 - np.exp(exponent)
        tails = lattice.invert(rest)
        tails[:BELOW] += 1
        return tails

    def surpluses(self, lattice: Lattice) -> list[Floats]:
        """For each part, E[Sᵢ − its mean; S + reserves > amount], from the derivative of the transform."""
        (inner, exponent), (step, size, _start) = self._exponents(lattice), lattice
        whole, outer = np.exp(exponent), clock_slope(inner, self.common_variation)
        found = []
        for part in self.parts:
            slope = outer * _slope(part, step, size) + sum(_slope(peril, step, size) for peril in part.perils)
            rest = self.years * whole * (part.mean + part.reserve - step * slope)
            found.append(lattice.invert(rest))
        return found

    def _exponents(self, lattice: Lattice) -> tuple[Any, Any]:
        """Inside the common clock and outside it."""
        inner = sum(_exponent(part, lattice.step, lattice.size) for part in self.parts)
        events = sum(_exponent(peril, lattice.step, lattice.size) for peril in self.perils)
        return inner, lattice.from_start(self.years * (clocked(inner, self.common_variation) + events))


_TRANSFORMS: BoundedCache[Any] = BoundedCache(4_000_000, np.size)


def _exponent(part: Part, step: float, size: int) -> Any:
    """Kept, like the transforms of a claim, so that a change of one line or one rate leaves the rest made."""

    def make() -> Any:
        exponent = clocked(part.rate * _transform(transform, part.law, step, size), part.variation)
        if not part.reserve:
            return exponent
        return exponent + clocked(transform(drift_tails(part.reserve / step), size), part.reserve_variation)

    return _TRANSFORMS.get((part, step, size), make)


def _slope(part: Part, step: float, size: int) -> Any:
    """The derivative of `_exponent`."""

    def make() -> Any:
        claim, weighted = (_transform(kind, part.law, step, size) for kind in (transform, slope_transform))
        slope = part.rate * clock_slope(part.rate * claim, part.variation) * weighted
        if not part.reserve:
            return slope
        tails = drift_tails(part.reserve / step)
        return slope + clock_slope(transform(tails, size), part.reserve_variation) * slope_transform(tails, size)

    return _TRANSFORMS.get((_slope, part, step, size), make)


def _transform(kind: Callable[[Floats, int], Any], law: Sliced, step: float, size: int) -> Any:
    return _TRANSFORMS.get((kind, law, step, size), lambda: kind(severities.tails_on(law, step, size), size))
