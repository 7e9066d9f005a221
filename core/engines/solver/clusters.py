"""Several lines in varying years, as one compound Poisson process whose claims come in clusters.

A year's exponent ln E exp(zS) is ∫(eᶻˣ − 1)·ν(dx), so its inverse transform is the clusters' measure ν. No one lattice
spans a heavy tail and a million small claims, so each level of the solver's mesh has a lattice of its own, which serves
its upper half. A claim goes to the three lattice points of its panel with the weights that keep its first two moments.
That is of second order even where a step is far longer than a claim, and keeps |M| ≤ 1, so the logarithms are safe.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.cache import BoundedCache
from core.company.clocks import clock_slope, clocked
from core.engines.solver.cells import (
    LEVELS,
    LOWEST_OCTAVE,
    POWERS,
    TABLE_ROOM,
    Cells,
    mesh,
    panel_moments,
    tail_table,
)
from core.laws.law import Law
from core.laws.slices import Sliced

_PANELS_IN_A_CELL = 8
_FIRST_LEVEL = -10 - LOWEST_OCTAVE
_DAMPING = 14.0
"""What wraps round the transform is cut by e⁻¹⁴, and rounding errors grow by e⁷ at most."""
_NOISE = 1e-12
_COMPANIONS_MATTER_UP_TO = 2.0**14
"""In multiples of what a claim's companions add to it on average."""


class Stream(NamedTuple):
    rate: float
    """A year."""
    law: Sliced
    variation: float
    is_peril: bool = False
    """Its events come singly, outside the clocks."""

    def term(self, claims: Any) -> Any:
        """Its part of a year's exponent, from its M(z) − 1, before the common clock."""
        return self.rate * claims if self.is_peril else clocked(self.rate * claims, self.variation)


@dataclass(frozen=True)
class Clusters(Law):
    streams: tuple[Stream, ...]
    common_variation: float

    def exponent(self, claims: Iterable[Any]) -> Any:
        """ln E exp(zS) for a year, from each stream's M(z) − 1."""
        return self.joined(each.term(own) for each, own in zip(self.streams, claims, strict=True))

    def joined(self, terms: Iterable[Any]) -> Any:
        """The same, from each stream's `term`."""
        sums = [0.0, 0.0]
        for each, term in zip(self.streams, terms, strict=True):
            sums[each.is_peril] += term
        return clocked(sums[False], self.common_variation) + sums[True]

    @property
    def _clocked(self) -> list[Stream]:
        return [each for each in self.streams if not each.is_peril]

    @cached_property
    def rate(self) -> float:
        """Clusters a year."""
        return -float(self.exponent([-1.0] * len(self.streams)))

    @cached_property
    def mean(self) -> float:
        return sum(each.rate * each.law.mean for each in self.streams) / self.rate

    @property
    def light_tailed(self) -> bool:  # type: ignore[override]
        return all(each.law.light_tailed for each in self.streams)

    @property
    def companions(self) -> float:
        """A bound on the mean total of the other claims in a claim's cluster."""
        return sum((self.common_variation**2 + each.variation**2) * each.rate * each.law.mean for each in self._clocked)

    @property
    def single_shares(self) -> list[float]:
        """The share of clusters that are one claim of each stream."""
        inner = sum(clocked(-each.rate, each.variation) for each in self._clocked)
        common = clock_slope(inner, self.common_variation)
        alone = (1.0 if each.is_peril else common * clock_slope(-each.rate, each.variation) for each in self.streams)
        return [share * each.rate / self.rate for share, each in zip(alone, self.streams, strict=True)]

    @cached_property
    def unit(self) -> float:
        """Near the smallest mean claim, and such that the commonest exact amount falls on a cell's edge."""
        # The mesh must reach the largest line's capital, however little another line keeps.
        least = 1e-12 * max(max(each.rate, 1.0) * each.law.mean for each in self.streams)
        smallest = max(min(each.law.mean for each in self.streams), least)
        halts = [
            (each.rate * float(each.law.whole.sf(np.array([piece.end]))[0]), amount)
            for each in self.streams
            for piece, (amount, _probability) in zip(each.law.slices, each.law.lumps, strict=False)
        ]
        frequency, amount = max(halts, default=(0.0, 0.0))
        return amount / 2.0 ** round(math.log2(amount / smallest)) if frequency else smallest

    @cached_property
    def last_level(self) -> int:
        """Beyond it a cluster's tail is that of its one large claim, or nothing."""
        largest = max(float(each.law.isf(np.array([1e-14]))[0]) for each in self.streams)
        reach = min(_COMPANIONS_MATTER_UP_TO * self.companions, 32 * (self.companions + largest)) / self.unit
        return min(math.ceil(math.log2(max(reach, 1e-30))) - LOWEST_OCTAVE, LEVELS - 1)


@lru_cache(maxsize=16)
def cluster_cells(clusters: Clusters, per_octave: int) -> Cells:
    unit = clusters.unit
    tables = [tail_table(each.law, unit, per_octave) for each in clusters.streams]
    fine = sum(each.rate / clusters.rate * table.fine for each, table in zip(clusters.streams, tables, strict=True))
    assert isinstance(fine, np.ndarray)
    if clusters.last_level > _FIRST_LEVEL:
        _gather(clusters, per_octave, fine)
    parts = tuple(zip(clusters.single_shares, tables, strict=True))
    return Cells(clusters, unit, math.inf, fine, parts)


def _gather(clusters: Clusters, per_octave: int, fine: Floats) -> None:
    """Turns the table of claims that come singly into that of their clusters."""
    on_lattices, noise = _on_lattices(clusters, per_octave)
    lost = np.flatnonzero(on_lattices[:, 0] < noise)
    first = (_FIRST_LEVEL + 1) * per_octave
    end = first + (lost[0] if len(lost) else len(on_lattices))
    starts, widths = mesh(per_octave, 0, LEVELS - 1)
    # Below the finest lattice the tail keeps the claims' own shape, and falls from 1 to where that lattice begins.
    level = 1 / np.arange(1, POWERS + 1)
    at_zero = sum(each.rate for each in clusters.streams) / clusters.rate
    drop = at_zero - fine[first, 0]
    slope = (1 - on_lattices[0, 0]) / drop if drop > 1e-9 * at_zero else 0.0
    fine[:first] = level - slope * (at_zero * level - fine[:first])
    if len(lost) and end - first >= per_octave:
        last = slice(end - per_octave // 4, end)
        _carry_on(clusters, fine, starts + widths / 2, last, on_lattices[last.start - first : end - first, 0])
    fine[first:end] = on_lattices[: end - first]
    # A thin loading magnifies any error in the mean, which is known.
    edge = clusters.unit * np.array([starts[end - 1] + widths[end - 1]])
    beyond = sum(each.rate * float(each.law.excess(edge)[0]) for each in clusters.streams) / clusters.rate
    fine[:end] *= (clusters.mean - beyond) / clusters.unit / (widths[:end] @ fine[:end, 0])


def _carry_on(clusters: Clusters, fine: Floats, middles: Floats, last: slice, tails: Floats) -> None:
    """Raises the single claims' tail beyond the `last` cells that rounding spares, where the clusters' is `tails`.

    So far out a cluster is one large claim with its companions, whose share of it falls as 1/x. Without them the tail
    would drop at a place that depends on the mesh, and two meshes would never agree.
    """
    alone, places = fine[last, 0].sum(), middles[last]
    if alone > 0:
        # More than the companions can explain is the clusters' bulk, which dies out far sooner.
        shifted = np.interp(places - clusters.companions / clusters.unit, middles, fine[:, 0]).sum()
        gain = min(max(min(tails.sum(), shifted) / alone - 1, 0.0), 1.0)
        fine[last.stop :] *= 1 + gain * places.mean() / middles[last.stop :, None]


def _on_lattices(clusters: Clusters, per_octave: int) -> tuple[Floats, Floats]:
    """The moments of the upper cells of each level from the first on, and the size of their rounding errors."""
    from scipy import fft

    panels, levels = _PANELS_IN_A_CELL * per_octave, clusters.last_level - _FIRST_LEVEL + 1
    points = 4 * panels
    damping, step = _damping(points)
    # Rounded up, so that a stream's transform serves while the others' parameters move.
    spare = min(4 * math.ceil(clusters.last_level / 4), LEVELS - 1)
    terms = (_term(each, clusters.unit, spare, per_octave)[:levels] for each in clusters.streams)
    transform = clusters.joined(terms) * (1 / (step * clusters.rate))
    tails = fft.irfft(transform)[:, points // 2 : points] / damping[points // 2 :]
    noise = np.repeat(_NOISE * np.abs(transform[:, 0]), per_octave)
    return tails.reshape(-1, 2 * _PANELS_IN_A_CELL) @ _CELL_MOMENTS, noise


@lru_cache(maxsize=8)
def _damping(points: int) -> tuple[Floats, np.ndarray]:
    """wᵏ at the lattice's points, and w − 1 round the circle on which the transform is taken."""
    step = np.expm1(-(_DAMPING + 2j * np.pi * np.arange(points + 1)) / (2 * points))
    return np.exp(-_DAMPING * np.arange(points) / (2 * points)), step


_transforms = BoundedCache[np.ndarray](TABLE_ROOM, lambda table: table.shape[1] // (4 * _PANELS_IN_A_CELL))
_terms = BoundedCache[np.ndarray](8_000_000, lambda table: table.nbytes)


def _term(stream: Stream, unit: float, last_level: int, per_octave: int) -> np.ndarray:
    """The stream's part of the exponent, on its own clock. It is kept, as a slider leaves most streams as they were."""
    lattices = unit, last_level, per_octave

    def on_its_clock() -> np.ndarray:
        claims = _transforms.get((stream.law, *lattices), lambda: _claim_transform(stream.law, *lattices))
        return stream.term(claims)

    return _terms.get((stream, *lattices), on_its_clock)


def _claim_transform(law: Law, unit: float, last_level: int, per_octave: int) -> np.ndarray:
    """M − 1 on the lattice of each level."""
    from scipy import fft

    moments = panel_moments(law, unit, _PANELS_IN_A_CELL * per_octave, _FIRST_LEVEL, last_level)
    tails = (moments @ _LATTICE_TAILS).reshape(len(moments), -1)
    damping, step = _damping(tails.shape[1])
    return step * fft.rfft(tails * damping, 2 * tails.shape[1])


_LATTICE_TAILS = np.array([[3.0, -1.0], [-4.0, 4.0]])
"""From ∫T and ∫t·T over a panel to the lattice law's tail at its first two points."""


def _cell_moments() -> Floats:
    """The way back: T is the straight line in each panel that has those two tails."""
    points, weights = np.polynomial.legendre.leggauss(4)
    points, weights = (points + 1) / 2, weights / 2
    lines = np.linalg.inv(_LATTICE_TAILS) @ np.array([4 - 6 * points, 12 * points - 6])
    places = (np.arange(_PANELS_IN_A_CELL)[:, None] + points) / _PANELS_IN_A_CELL
    moments = np.einsum("jq,q,pqk->pjk", lines, weights, places[..., None] ** np.arange(POWERS))
    return moments.reshape(-1, POWERS) / _PANELS_IN_A_CELL


_CELL_MOMENTS = _cell_moments()
