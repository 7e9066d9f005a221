"""Choosing lattices for an aggregate loss, checking them, and joining them into its distribution.

The main lattice starts where the total does, and ends a little beyond the value at risk. Wider ones follow the tail,
and narrower ones the body, where one lattice cannot span both.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.cache import BoundedCache
from core.engines.aggregate.distribution import Distribution
from core.engines.aggregate.lattice import BELOW, USABLE, Lattice, spanning
from core.engines.aggregate.loss import AggregateLoss

TOLERANCE = 1e-4
"""For the value at risk, as a share of its distance from the mean."""
RAREST = 1e-9

_SIZE = 2048
_LARGEST_SIZE = 2**17
_WIDENING = 8
_MOST_LATTICES = 14


class _Piece(NamedTuple):
    lattice: Lattice
    amounts: Floats
    tails: Floats
    excesses: Floats

    def amount_at(self, chance: float) -> float:
        return Distribution(self.amounts, self.tails, self.excesses, 0.0).var(1 - chance)


_DISTRIBUTIONS: BoundedCache[Distribution] = BoundedCache(1_500_000, lambda found: max(len(found.amounts), 1000))


def distribution_of(aggregate: AggregateLoss, level: float = 0.995, whole: bool = True) -> Distribution:
    """Checked at the value at risk. Unless it is to be `whole`, only what lies around that is resolved."""
    return _DISTRIBUTIONS.get((aggregate, level, whole), lambda: _distribution_of(aggregate, level, whole))


def _distribution_of(aggregate: AggregateLoss, level: float, whole: bool) -> Distribution:
    if aggregate.chance_of_any <= 0:
        return Distribution.certain(0.0)
    main, error, converged = _checked(aggregate, level)
    pieces = [main]
    rarest = RAREST if whole else (1 - level) / 8
    while pieces[-1].tails[-1] > rarest and len(pieces) < _MOST_LATTICES:
        pieces.append(_piece(aggregate, spanning(aggregate.floor, _WIDENING * pieces[-1].lattice.width, _SIZE)))
    usual = 0.7 * aggregate.chance_of_any
    while whole and len(pieces) < _MOST_LATTICES and _share(pieces[0], usual) < USABLE / _WIDENING:
        pieces.insert(0, _piece(aggregate, spanning(aggregate.floor, pieces[0].lattice.width / _WIDENING, _SIZE)))
    return Distribution(*_joined(aggregate, pieces), aggregate.mean, error, converged, main.lattice.size)


class Beyond(NamedTuple):
    """What an aggregate loss S does beyond an amount."""

    excess: float
    """E[(S − amount)₊]."""
    passed: float
    """P(S > amount)."""
    reached: float
    """P(S ≥ amount)."""


def beyond(aggregate: AggregateLoss, amount: float, unit: float = math.inf) -> Beyond:
    """On a lattice made for that amount. The total may have atoms there, or at the multiples of `unit`."""
    position = amount + aggregate.reserves
    if position <= aggregate.floor or aggregate.chance_of_any <= 0:
        return Beyond(max(aggregate.mean - amount, 0.0), aggregate.chance_of_any, float(position <= aggregate.floor))
    if amount == math.inf:
        return Beyond(0.0, 0.0, 0.0)
    step = max(position - aggregate.floor, min(position, aggregate.rough_amount(0.3)[1])) / _SIZE
    unit = unit if step < unit < position else position
    step = unit / max(math.floor(unit / step + 1e-9), 1)
    piece = _piece(aggregate, Lattice(step, 2 * _SIZE, math.floor(aggregate.floor / step)))
    place = int(np.searchsorted(piece.amounts, position))
    points, excesses = piece.amounts - step / 2, piece.excesses + step * piece.tails / 2
    if piece.tails[place - 1] < 1e-13:
        return Beyond(0.0, 0.0, 0.0)
    return Beyond(
        float(np.interp(position, points, excesses)), float(piece.tails[place]), float(piece.tails[place - 1])
    )


def contributions(aggregate: AggregateLoss, level: float) -> list[float]:
    """Each part's mean in the worst 1 − level of the outcomes, less its mean in all."""
    if aggregate.chance_of_any <= 1 - level:
        return [aggregate.years * part.mean * level / (1 - level) for part in aggregate.parts]
    piece = _checked(aggregate, level)[0]
    # Read against the probability, an atom at the value at risk is shared out as it should be.
    return [
        float(np.interp(1 - level, piece.tails[::-1], surplus[::-1])) / (1 - level)
        for surplus in aggregate.surpluses(piece.lattice)
    ]


def mean_error(aggregate: AggregateLoss, whole: Distribution) -> float:
    """By what share the area under the tail misses the exact mean. Beyond the table, one claim makes the total."""
    beyond = np.array([max(whole.amounts[-1] - aggregate.mean, 0.0)])
    rest = aggregate.years * sum(part.rate * float(part.law.excess(beyond)[0]) for part in aggregate.streams)
    area = whole.amounts[0] + float(np.trapezoid(whole.tails, whole.amounts)) + rest
    return abs(area - aggregate.mean) / (aggregate.mean + aggregate.reserves) if aggregate.mean else 0.0


@lru_cache(maxsize=32)
def _checked(aggregate: AggregateLoss, level: float) -> tuple[_Piece, float, bool]:
    """The main piece, its error, and whether that is within the tolerance."""
    chance = min(1 - level, 0.7 * aggregate.chance_of_any)
    piece = _fitted(aggregate, chance)
    while True:
        finer = _piece(aggregate, spanning(aggregate.floor, piece.lattice.width, 2 * piece.lattice.size))
        amount = finer.amount_at(chance)
        error = abs(amount - piece.amount_at(chance)) if chance == 1 - level else 0.0
        converged = error <= TOLERANCE * max(
            abs(amount - aggregate.reserves - aggregate.mean), (amount - aggregate.floor) / 10
        )
        if converged or finer.lattice.size >= _LARGEST_SIZE:
            return finer, error, converged
        piece = finer


def _fitted(aggregate: AggregateLoss, chance: float) -> _Piece:
    """A piece in the upper part of which the tail falls to `chance`."""
    width = max(aggregate.rough_amount(chance)[0] - aggregate.floor, 1e-9 * aggregate.mean) / 0.5
    for _attempt in range(60):
        piece = _piece(aggregate, spanning(aggregate.floor, width, _SIZE))
        share = _share(piece, chance)
        if USABLE / 5 < share < 0.95 * USABLE:
            break
        width = piece.lattice.width * (2 if share > USABLE / 2 else max(share, 1e-3) / 0.5)
    return piece


def _share(piece: _Piece, chance: float) -> float:
    """How far along its lattice the tail falls to `chance`."""
    return (piece.amount_at(chance) / piece.lattice.step - piece.lattice.start) / piece.lattice.size


def _piece(aggregate: AggregateLoss, lattice: Lattice) -> _Piece:
    tails = aggregate.tails(lattice)
    above_start = aggregate.mean + aggregate.reserves - (lattice.start - BELOW) * lattice.step
    excesses = above_start - lattice.step * (np.cumsum(tails) - tails / 2)
    # Beside an atom the stencil rings, and in the far tail there is rounding.
    tails = np.clip(np.maximum.accumulate(tails[::-1])[::-1], 0.0, 1.0)
    return _Piece(lattice, lattice.amounts, tails, np.maximum(excesses, 0.0))


def _joined(aggregate: AggregateLoss, pieces: list[_Piece]) -> tuple[Floats, Floats, Floats]:
    """Amounts, tails and excesses, each from the narrowest piece that reaches it."""
    reached = aggregate.floor
    columns = [np.array([[reached], [aggregate.chance_of_any], [aggregate.mean + aggregate.reserves - reached]])]
    for piece in pieces:
        columns.append(np.array(piece[1:])[:, piece.amounts > reached])
        reached = piece.amounts[-1]
    amounts, tails, excesses = np.concatenate(columns, axis=1)
    tails = np.minimum.accumulate(tails)
    end = int(np.count_nonzero(tails > RAREST / 100)) + 1
    return amounts[:end] - aggregate.reserves, tails[:end], np.minimum.accumulate(excesses[:end])
