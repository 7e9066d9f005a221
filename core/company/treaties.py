"""What a cover pays.

    per claim   z = min(max(y − attachment, 0), limit),      y being the claim after the quota share
    per year    Z = min(max(Σz − aggregate_deductible, 0), (reinstatements + 1)·limit)
    reinstatement premium = premium·reinstatement_rate·min(Z, reinstatements·limit)/limit

A stop loss is the first line alone, with the year's total for y. All three are `part_in` of some band, and the kernels
compile that very function, so it must stay within what numba knows of numpy.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from core.base.arrays import Floats
from core.laws.law import Law
from core.laws.slices import Slice, Sliced, sliced
from core.project.treaties import Layer, Treaty

_NEVER = 1e-12
"""What gets past a cover more rarely has a mean too small to set any mesh or lattice by."""


def part_in(amount: Any, start: float, width: float) -> Any:
    """What lies in the band from `start` to `start + width`, of a number or of each in an array."""
    return np.minimum(np.maximum(amount - start, 0.0), width)


def part_added(so_far: Any, amount: Any, start: float, width: float) -> Any:
    """What a further amount adds to the part in the band of the year's total."""
    return part_in(so_far + amount, start, width) - part_in(so_far, start, width)


@dataclass(frozen=True)
class Cover:
    """The terms without the price, so that what is worked out from them survives a change of price."""

    attachment: float
    limit: float = math.inf
    aggregate_deductible: float = 0.0
    reinstatements: float = math.inf
    reinstatement_rate: float = 0.0

    @classmethod
    def of(cls, treaty: Treaty) -> Self:
        if not isinstance(treaty, Layer):
            return cls(treaty.attachment, treaty.limit or math.inf)
        times = math.inf if treaty.reinstatements is None else treaty.reinstatements
        limit = treaty.limit or math.inf
        return cls(treaty.attachment, limit, treaty.aggregate_deductible, times, treaty.reinstatement_rate)

    @property
    def has_yearly_terms(self) -> bool:
        return self.aggregate_deductible > 0 or self.reinstatements < math.inf

    @property
    def yearly_limit(self) -> float:
        return (self.reinstatements + 1) * self.limit

    @property
    def reinstated_limit(self) -> float:
        """So much of a year's recoveries is reinstated."""
        return self.reinstatements * self.limit

    @property
    def reinstatement_price(self) -> float:
        """Of each unit reinstated, as a multiple of the cover's premium."""
        return self.reinstatement_rate / self.limit

    def part_of(self, amounts: Floats) -> Floats:
        """z."""
        return part_in(amounts, self.attachment, self.limit)

    def recovery(self, parts: Floats) -> Floats:
        """Z, from Σz since the year began."""
        return part_in(parts, self.aggregate_deductible, self.yearly_limit)

    def reinstatement_premium(self, recovery: Floats) -> Floats:
        """As a multiple of the cover's premium."""
        return self.reinstatement_price * part_in(recovery, 0.0, self.reinstated_limit)


def layer_law(gross: Law, retained_share: float, layer: Cover) -> Sliced:
    """Of z."""
    return sliced(gross, (_slice(layer, retained_share, retained_share),) if retained_share else ())


def retained_law(
    gross: Law, retained_share: float, layers: Sequence[Cover], paid_shares: Sequence[float] = ()
) -> Sliced:
    """Of a claim after the quota share and the layers. Each pays all of its z, or its entry in `paid_shares`."""
    slices, reached = [], 0.0
    pairs = zip(layers, paid_shares or [1.0] * len(layers), strict=True)
    for layer, paid in sorted(pairs, key=lambda pair: pair[0].attachment) if retained_share else ():
        own = _slice(layer, retained_share, retained_share * (1 - paid))
        # Layers that meet must leave no sliver of rounding between them.
        start = reached if own.start <= reached * (1 + 1e-12) else own.start
        slices += [Slice(reached, start, retained_share), own._replace(start=start)]
        reached = own.end
    net = sliced(gross, (*slices, Slice(reached, math.inf, retained_share)))
    never_reached = net.slices and net.slices[0].start and net.sf(np.zeros(1))[0] < _NEVER
    return sliced(gross, ()) if never_reached else net


def _slice(layer: Cover, retained_share: float, share: float) -> Slice:
    return Slice(layer.attachment / retained_share, (layer.attachment + layer.limit) / retained_share, share)
