"""Choosing lattices for a total, checking them, and joining them into its distribution.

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
GROUPS = 32
"""The number of resamples is a multiple of this."""

_SIZE = 2048
_LARGEST_SIZE = 2**17
_WIDENING = 8
# The resamples' own error is far above that of any lattice, so theirs are coarse and need no check.
_RESAMPLED_SIZE = 512
_RESAMPLED_OUTER_SIZE = 256
_RESAMPLED_WIDENING = 4
_MOST_LATTICES = 14


class _Piece(NamedTuple):
    lattice: Lattice
    amounts: Floats
    tails: Floats
    excesses: Floats

    def amount_at(self, chance: float) -> float:
        return Distribution(self.amounts, self.tails, self.excesses, 0.0).var(1 - chance)


_DISTRIBUTIONS: BoundedCache[Distribution] = BoundedCache(1_500_000, lambda found: max(len(found.amounts), 1000))


def distribution_of(total: AggregateLoss, level: float = 0.995, whole: bool = True) -> Distribution:
    """Checked at the value at risk. Unless it is to be `whole`, only what lies around that is resolved."""
    return _DISTRIBUTIONS.get((total, level, whole), lambda: _distribution_of(total, level, whole))


def _distribution_of(total: AggregateLoss, level: float, whole: bool) -> Distribution:
    if total.chance_of_any <= 0:
        return Distribution.certain(0.0)
    main, error, converged = _checked(total, level)
    size, factor = (_RESAMPLED_OUTER_SIZE, _RESAMPLED_WIDENING) if total.is_resampled else (_SIZE, _WIDENING)
    pieces = [main]
    rarest = RAREST if whole else (1 - level) / 8
    while pieces[-1].tails[-1] > rarest and len(pieces) < _MOST_LATTICES:
        pieces.append(_piece(total, spanning(total.floor, factor * pieces[-1].lattice.width, size)))
    usual = 0.7 * total.chance_of_any
    while whole and len(pieces) < _MOST_LATTICES and _share(pieces[0], usual) < USABLE / factor:
        pieces.insert(0, _piece(total, spanning(total.floor, pieces[0].lattice.width / factor, size)))
    return Distribution(*_joined(total, pieces), total.mean, error, converged, main.lattice.size)


class Beyond(NamedTuple):
    excess: float
    """E[(S − amount)₊]."""
    passed: float
    """P(S > amount)."""
    reached: float
    """P(S ≥ amount)."""


def beyond(total: AggregateLoss, amount: float, unit: float = math.inf) -> Beyond:
    """On a lattice made for that amount. The total may have atoms there, or at the multiples of `unit`."""
    position = amount + total.reserves
    if position <= total.floor or total.chance_of_any <= 0:
        return Beyond(max(total.mean - amount, 0.0), total.chance_of_any, float(position <= total.floor))
    if amount == math.inf:
        return Beyond(0.0, 0.0, 0.0)
    step = max(position - total.floor, min(position, total.rough_amount(0.3)[1])) / _SIZE
    unit = unit if step < unit < position else position
    step = unit / max(math.floor(unit / step + 1e-9), 1)
    piece = _piece(total, Lattice(step, 2 * _SIZE, math.floor(total.floor / step)))
    place = int(np.searchsorted(piece.amounts, position))
    points, excesses = piece.amounts - step / 2, piece.excesses + step * piece.tails / 2
    if piece.tails[place - 1] < 1e-13:
        return Beyond(0.0, 0.0, 0.0)
    return Beyond(
        float(np.interp(position, points, excesses)), float(piece.tails[place]), float(piece.tails[place - 1])
    )


def contributions(total: AggregateLoss, level: float) -> list[float]:
    """Each part's mean in the worst 1 − level of the outcomes, less its mean in all."""
    if total.chance_of_any <= 1 - level:
        return [total.years * float(np.mean(part.means)) * level / (1 - level) for part in total.parts]
    piece = _checked(total, level)[0]
    # Read against the probability, an atom at the value at risk is shared out as it should be.
    return [
        float(np.interp(1 - level, piece.tails[::-1], surplus[::-1])) / (1 - level)
        for surplus in total.surpluses(piece.lattice)
    ]


def resampling_errors(total: AggregateLoss, level: float) -> tuple[float, float]:
    """The standard errors, from one seed to another, of the chance of exceeding the value at risk and of the excess."""
    piece = _checked(total, level)[0]
    amount, tails = piece.amount_at(1 - level), total.tails(piece.lattice, GROUPS)
    chances = [np.interp(amount, piece.amounts, row) for row in tails]
    means = total.years * np.reshape(sum(part.means for part in total.parts), (GROUPS, -1)).mean(axis=1)
    excesses = means - piece.lattice.step * tails[:, piece.amounts < amount].sum(axis=1)
    chance_error, excess_error = np.std([chances, excesses], axis=1, ddof=1) / math.sqrt(GROUPS)
    return float(chance_error), float(excess_error)


def mean_error(total: AggregateLoss, whole: Distribution) -> float:
    """By what share the area under the tail misses the exact mean. Beyond the table, one claim makes the total."""
    beyond = np.array([max(whole.amounts[-1] - total.mean, 0.0)])
    rest = total.years * sum(part.rate * float(part.law.excess(beyond)[0]) for part in total.parts)
    area = whole.amounts[0] + float(np.trapezoid(whole.tails, whole.amounts)) + rest
    return abs(area - total.mean) / (total.mean + total.reserves) if total.mean else 0.0


def _size(total: AggregateLoss) -> int:
    return _RESAMPLED_SIZE if total.is_resampled else _SIZE


@lru_cache(maxsize=32)
def _checked(total: AggregateLoss, level: float) -> tuple[_Piece, float, bool]:
    """The main piece, its error, and whether that is within the tolerance."""
    chance = min(1 - level, 0.7 * total.chance_of_any)
    piece = _fitted(total, chance)
    if total.is_resampled:
        return piece, 0.0, True
    while True:
        finer = _piece(total, spanning(total.floor, piece.lattice.width, 2 * piece.lattice.size))
        amount = finer.amount_at(chance)
        error = abs(amount - piece.amount_at(chance)) if chance == 1 - level else 0.0
        converged = error <= TOLERANCE * max(abs(amount - total.reserves - total.mean), (amount - total.floor) / 10)
        if converged or finer.lattice.size >= _LARGEST_SIZE:
            return finer, error, converged
        piece = finer


def _fitted(total: AggregateLoss, chance: float) -> _Piece:
    """A piece in the upper part of which the tail falls to `chance`."""
    width = max(total.rough_amount(chance)[0] - total.floor, 1e-9 * total.mean) / 0.5
    for _attempt in range(60):
        piece = _piece(total, spanning(total.floor, width, _size(total)))
        share = _share(piece, chance)
        if USABLE / 5 < share < 0.95 * USABLE:
            break
        width = piece.lattice.width * (2 if share > USABLE / 2 else max(share, 1e-3) / 0.5)
    return piece


def _share(piece: _Piece, chance: float) -> float:
    """How far along its lattice the tail falls to `chance`."""
    return (piece.amount_at(chance) / piece.lattice.step - piece.lattice.start) / piece.lattice.size


def _piece(total: AggregateLoss, lattice: Lattice) -> _Piece:
    tails = total.tails(lattice)[0]
    above_start = total.mean + total.reserves - (lattice.start - BELOW) * lattice.step
    excesses = above_start - lattice.step * (np.cumsum(tails) - tails / 2)
    # Beside an atom the stencil rings, and in the far tail there is rounding.
    tails = np.clip(np.maximum.accumulate(tails[::-1])[::-1], 0.0, 1.0)
    return _Piece(lattice, lattice.amounts, tails, np.maximum(excesses, 0.0))


def _joined(total: AggregateLoss, pieces: list[_Piece]) -> tuple[Floats, Floats, Floats]:
    """Amounts, tails and excesses, each from the narrowest piece that reaches it."""
    reached = total.floor
    columns = [np.array([[reached], [total.chance_of_any], [total.mean + total.reserves - reached]])]
    for piece in pieces:
        columns.append(np.array(piece[1:])[:, piece.amounts > reached])
        reached = piece.amounts[-1]
    amounts, tails, excesses = np.concatenate(columns, axis=1)
    tails = np.minimum.accumulate(tails)
    end = int(np.count_nonzero(tails > RAREST / 100)) + 1
    return amounts[:end] - total.reserves, tails[:end], np.minimum.accumulate(excesses[:end])
