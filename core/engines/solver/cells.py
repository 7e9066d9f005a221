"""The claim's tail T(y) = P(Y > y), reduced to its moments over the cells of the solver's mesh.

Amounts are in a unit near the mean claim. Level ℓ covers [0, 2^(ℓ + LOWEST_OCTAVE)] with 2·K equal cells, so its first
K cells are the level below, merged in pairs. `moments[ℓ, j, k]` is ∫₀¹ tᵏ T((j + t)·h) dt, h being the cell's width.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.base.arrays import Floats, sums_by
from core.base.cache import BoundedCache
from core.kernels import kernel
from core.laws.law import Law
from core.laws.slices import Sliced

LOWEST_OCTAVE, HIGHEST_OCTAVE = -44, 72
LEVELS = HIGHEST_OCTAVE - LOWEST_OCTAVE + 1
POWERS = 6
TABLE_ROOM = 6144
"""For the lines' own tables, in cells per octave: over 60 lines, gross and net, on the first two meshes."""

_STEEP_DROP = 0.05
_CAREFUL_PANELS = 128


@dataclass(frozen=True, eq=False)
class Cells:
    law: Law
    unit: float
    """In the law's own amounts."""
    cap: float
    """In units: a power of two, so that it falls on a cell's edge, or infinite."""
    fine: Floats
    """The moments of each cell of the whole `mesh`."""
    parts: tuple[tuple[float, "Cells"], ...] = ()
    """For clusters, each line's own table, with the share of clusters that are one of its claims."""

    @property
    def per_octave(self) -> int:
        return len(self.fine) // (LEVELS + 1)

    @cached_property
    def moments(self) -> Floats:
        return _merged(self.fine, self.per_octave, _HALVES)

    @cached_property
    def steps(self) -> Floats:
        """The amounts at which T jumps, ascending and in the law's own unit."""
        amounts = max(self.law.atoms[0], self.law.table[0], key=len)
        lumps = [amount for amount, probability in self.law.lumps if probability]
        return np.insert(amounts, np.searchsorted(amounts, lumps), lumps) if lumps else amounts

    @cached_property
    def distinct(self) -> tuple[Floats, Floats, Floats]:
        """The start, width and moments of each cell that holds some of the tail, at its finest level."""
        starts, widths = mesh(self.per_octave, 0, LEVELS - 1)
        used = self.fine[:, 0] > 0
        return starts[used], widths[used], self.fine[used]

    @cached_property
    def series(self) -> Floats:
        """For each of the `distinct` cells, ∫ exp(r·(y − start))·T(y) dy over it, in rising powers of r."""
        _starts, widths, moments = self.distinct
        return moments * np.cumprod(widths[:, None] / np.maximum(np.arange(POWERS), 1), axis=1)

    @cached_property
    def mean(self) -> float:
        above_cap = float(self.excess(np.array([self.cap]))[0]) if self.cap < math.inf else 0.0
        return self.law.mean / self.unit - above_cap

    def excess(self, y: Floats) -> Floats:
        """∫ T beyond y, up to a constant."""
        return self.law.excess(self.unit * np.minimum(y, self.cap)) / self.unit


@lru_cache(maxsize=64)
def mesh(per_octave: int, first_level: int, last_level: int) -> tuple[Floats, Floats]:
    """Starts and widths: all the cells of the first level, then the upper half of each further one."""
    level_widths = 2.0 ** (np.arange(first_level, last_level + 1) + LOWEST_OCTAVE) / (2 * per_octave)
    widths = np.repeat(np.append(level_widths[0], level_widths), per_octave)
    places = np.append(np.arange(per_octave), np.tile(np.arange(per_octave, 2 * per_octave), len(level_widths)))
    return places * widths, widths


def unmerged(moments: Floats, first_level: int, last_level: int) -> Floats:
    """The moments of the cells of `mesh`."""
    half = moments.shape[1] // 2
    return np.concatenate([moments[first_level, :half], *moments[first_level : last_level + 1, half:]])


@lru_cache(maxsize=24)
def cells_of(law: Law, largest: float, per_octave: int) -> Cells:
    """For Y = min(X, largest)."""
    unit, cap = law.mean, math.inf
    if largest < law.mean * 2.0**HIGHEST_OCTAVE:
        cap = 2.0 ** max(round(math.log2(largest / law.mean)), 0)
        unit = largest / cap
    return _tabulated(law, unit, cap, per_octave)


_tail_tables = BoundedCache[Cells](TABLE_ROOM, lambda cells: cells.per_octave)


def tail_table(law: Sliced, unit: float, per_octave: int) -> Cells:
    """In a unit that several lines share."""
    return _tail_tables.get(
        (law, unit, per_octave), lambda: _tabulated(law, unit, math.inf, per_octave, law.largest / unit)
    )


def _tabulated(law: Law, unit: float, cap: float, per_octave: int, end: float = math.inf) -> Cells:
    starts, widths = mesh(per_octave, 0, LEVELS - 1)
    used = int(np.searchsorted(starts, min(cap, end) * (1 - 1e-12)))
    fine = np.zeros((len(starts), POWERS))
    fine[:used] = _moments(law, unit * starts[:used], unit * widths[:used], _PLAIN)
    return Cells(law, unit, cap, fine)


def panel_moments(law: Law, unit: float, per_octave: int, first_level: int, last_level: int) -> Floats:
    """[level, cell, k] for k = 0 and 1, on a mesh so fine that two points integrate a cell."""
    starts, widths = mesh(per_octave, first_level, last_level)
    fine = _moments(law, unit * starts, unit * widths, _ROUGH)[:, :2].reshape(-1, per_octave, 2)
    moments = np.empty((len(fine) - 1, 2 * per_octave, 2))
    moments[:, per_octave:], moments[0, :per_octave] = fine[1:], fine[0]
    pairs = np.concatenate(_HALVES[:, :2, :2], axis=1).T
    for level in range(1, len(moments)):
        moments[level, :per_octave] = moments[level - 1].reshape(per_octave, 4) @ pairs
    return moments


def _moments(law: Law, starts: Floats, widths: Floats, rule: tuple[Floats, Floats]) -> Floats:
    moments = _smooth_moments(law, starts, widths, rule)
    for amounts, weight in (law.atoms, *((np.array([amount]), weight) for amount, weight in law.lumps)):
        if len(amounts) and weight:
            _add_atoms(amounts, weight, starts, widths, moments)
    return moments + _of_table(*law.table, starts, widths) if len(law.table[0]) else moments


def _of_table(amounts: Floats, chances: Floats, starts: Floats, widths: Floats) -> Floats:
    """As `_add_atoms`, where each amount has a probability of its own."""
    cells, powers = np.searchsorted(starts + widths, amounts), np.arange(1, POWERS + 1)
    beyond = np.cumsum(sums_by(cells, chances, len(starts) + 1)[::-1])[::-1][1:]
    inside, moments = cells < len(starts), np.outer(beyond, 1 / powers)
    own = cells[inside]
    within = np.maximum(amounts[inside] - starts[own], 0.0) / widths[own]
    np.add.at(moments, own, chances[inside, None] * within[:, None] ** powers / powers)
    return moments


def _quadrature(panels: int, order: int = POWERS) -> tuple[Floats, Floats]:
    """Gauss points on [0, 1], and the weights that turn values there into moments."""
    points, weights = np.polynomial.legendre.leggauss(order)
    points = ((np.arange(panels)[:, None] + (points + 1) / 2) / panels).ravel()
    return points, np.tile(weights / 2 / panels, panels)[:, None] * points[:, None] ** np.arange(POWERS)


_ROUGH, _PLAIN, _CAREFUL = _quadrature(1, 2), _quadrature(1), _quadrature(_CAREFUL_PANELS)

# The moments of a merged cell from those of its left and right halves.
_HALVES = np.array(
    [
        [[math.comb(k, i) * side ** max(k - i, 0) / 2 ** (k + 1) for i in range(POWERS)] for k in range(POWERS)]
        for side in (0, 1)
    ]
)


def _smooth_moments(law: Law, starts: Floats, widths: Floats, rule: tuple[Floats, Floats]) -> Floats:
    at_edges = law.smooth_sf(np.append(starts, starts[-1] + widths[-1]))
    drops = -np.diff(at_edges)
    moments = at_edges[:-1, None] / np.arange(1, POWERS + 1)
    careful = drops > _STEEP_DROP * at_edges[0]
    careful[np.searchsorted(starts, law.kinks, side="right") - 1] = True
    for chosen, (points, weights) in (((drops > 0) & ~careful, rule), (careful, _CAREFUL)):
        moments[chosen] = law.smooth_sf(starts[chosen, None] + widths[chosen, None] * points) @ weights
    return moments


@kernel
def _add_atoms(amounts: Floats, weight: float, starts: Floats, widths: Floats, moments: Floats) -> None:
    """Exactly: an atom at t within a cell adds tᵏ⁺¹/(k + 1), and one beyond it 1/(k + 1)."""
    atom = 0
    for cell in range(len(starts)):
        first = second = third = fourth = fifth = sixth = 0.0
        end, per_width = starts[cell] + widths[cell], 1 / widths[cell]
        while atom < len(amounts) and amounts[atom] <= end:
            t = (amounts[atom] - starts[cell]) * per_width
            square = t * t
            cube = square * t
            first, second, third = first + t, second + square, third + cube
            fourth, fifth, sixth = fourth + square * square, fifth + square * cube, sixth + cube * cube
            atom += 1
        for power, inside in enumerate((first, second, third, fourth, fifth, sixth)):
            moments[cell, power] += weight * (inside + (len(amounts) - atom)) / (power + 1)


@kernel
def _merged(fine: Floats, half: int, halves: Floats) -> Floats:
    moments = np.zeros((LEVELS, 2 * half, POWERS))
    for level in range(LEVELS):
        for cell in range(2 * half):
            for k in range(POWERS):
                if level == 0 or cell >= half:
                    moments[level, cell, k] = fine[level * half + cell, k]
                    continue
                for side in range(2):
                    for i in range(k + 1):
                        moments[level, cell, k] += halves[side, k, i] * moments[level - 1, 2 * cell + side, i]
    return moments
