"""All that can go wrong in the company's underwriting, and nothing of its prices, capital or investments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Self, TypeVar

from core.company.treaties import Cover, layer_law, retained_law
from core.laws.law import Law
from core.laws.slices import Sliced
from core.project.business import Line
from core.project.company import Company

Item = TypeVar("Item")


def reserve_clock(variation: float, common_variation: float) -> float:
    """The variation of a reserve's own clock: what the common one leaves of the reserve's."""
    return math.sqrt(max(variation**2 - common_variation**2, 0.0))


@dataclass(frozen=True)
class LineRisk:
    """One line's claims and treaties as the engines take them, by the year."""

    rate: float
    """Claims a year."""
    gross: Law
    """Capped at the largest possible claim."""
    variation: float = 0.0
    retained_share: float = 1.0
    """1 − γ."""
    layers: tuple[Cover, ...] = ()
    """In the order of `Reinsurance.tower`."""
    stop_loss: Cover | None = None
    reserve: float = 0.0
    reserve_variation: float = 0.0
    """Of the reserve's own clock: what the common variation leaves of the project's figure."""
    perils: tuple["LineRisk", ...] = ()
    """Those that the line pays for, each with the line's quota share and its own layers, under the line's stop loss."""
    is_peril: bool = False
    """Its claims are events, and come outside the clocks."""

    @classmethod
    def of(cls, line: Line, company: Company) -> Self:
        claims, treaties = line.required_claims(), line.reinsurance
        return cls(
            rate=claims.rate * company.periods_a_year,
            gross=claims.law,
            variation=claims.variation,
            retained_share=1 - treaties.ceded_share,
            layers=tuple(map(Cover.of, treaties.tower)),
            stop_loss=Cover.of(treaties.stop_loss) if treaties.stop_loss else None,
            reserve=line.held_reserve.amount,
            reserve_variation=reserve_clock(line.held_reserve.variation, company.common_variation),
            perils=tuple(
                cls(*peril.stream, 0.0, 1 - treaties.ceded_share, tuple(map(Cover.of, peril.layers)), is_peril=True)
                for peril in company.perils_of(line)
            ),
        )

    @property
    def streams(self) -> tuple["LineRisk", ...]:
        """The line's own claims, and then each of its perils."""
        return (self, *self.perils)

    @property
    def covers(self) -> tuple[Cover, ...]:
        """The layers of all its streams, in their order."""
        return tuple(layer for stream in self.streams for layer in stream.layers)

    def by_stream(self, of_covers: Sequence[Item]) -> list[tuple["LineRisk", Sequence[Item]]]:
        """Each stream with its own part of a list that follows `covers`."""
        ends = list(accumulate((len(stream.layers) for stream in self.streams), initial=0))
        assert len(of_covers) == ends[-1]
        return [(stream, of_covers[ends[at] : ends[at + 1]]) for at, stream in enumerate(self.streams)]

    def without_reinsurance(self) -> Self:
        perils = tuple(each.without_reinsurance() for each in self.perils)
        return replace(self, retained_share=1.0, layers=(), stop_loss=None, perils=perils)

    @cached_property
    def retained(self) -> Sliced:
        """A claim after the quota share and the layers, before any yearly term. `retained.of` does the arithmetic."""
        return retained_law(self.gross, self.retained_share, self.layers)

    def in_layer(self, layer: Cover) -> Sliced:
        return layer_law(self.gross, self.retained_share, layer)

    @property
    def has_yearly_terms(self) -> bool:
        return self.stop_loss is not None or any(layer.has_yearly_terms for layer in self.covers)


@dataclass(frozen=True)
class Book:
    """Hashable, so that engines can keep what they worked out for it."""

    lines: tuple[LineRisk, ...]
    common_variation: float = 0.0

    @classmethod
    def of(cls, company: Company) -> Self:
        return cls(tuple(LineRisk.of(line, company) for line in company.lines), company.common_variation)

    @property
    def has_yearly_terms(self) -> bool:
        return any(line.has_yearly_terms for line in self.lines)

    @property
    def varies(self) -> bool:
        return self.common_variation > 0 or any(line.variation > 0 for line in self.lines)

    def without_reinsurance(self) -> Self:
        return replace(self, lines=tuple(each.without_reinsurance() for each in self.lines))

    def without_perils(self) -> Self:
        return replace(self, lines=tuple(replace(each, perils=()) for each in self.lines))

    def without_reserves(self) -> Self:
        return replace(self, lines=tuple(replace(each, reserve=0.0, reserve_variation=0.0) for each in self.lines))

    def without_variation(self) -> Self:
        """A reserve keeps its own clock."""
        return replace(self, lines=tuple(replace(each, variation=0.0) for each in self.lines), common_variation=0.0)
