"""The volume-weighted chain ladder, with Mack's variances.

Step j leads from column j to j + 1: E C[i, j+1] = f[j]·C[i, j] and Var C[i, j+1] = σ²[j]·C[i, j]. The tail is one more
step, so that nothing that follows can overlook it.
"""

from dataclasses import dataclass

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.table import Mask
from core.experience.triangle import Triangle

_FITTING_ROUNDS = 1000


@dataclass(frozen=True)
class Ladder:
    known: Floats
    """The triangle, with estimates of unknown openings added."""
    links: Mask
    """By origin and step, without the tail: both cells are known, and a whole period apart."""
    used: Mask
    estimated: Floats
    """The factors that the data give; NaN where they give none."""
    factors: Floats
    """Those in use, and last the tail. The next two are as long."""
    variances: Floats
    """σ²; NaN throughout where no step has two link ratios."""
    volumes: Floats
    """σ² over this is the variance of the estimated factor."""
    last_column: Integers
    positions: Floats
    """How far each origin has come, in columns. A latest diagonal that is cut short lies between two."""
    completed: Floats
    """Known and expected cells, and last the ultimate."""

    @property
    def latest(self) -> Floats:
        return self.known[np.arange(len(self.known)), self.last_column]

    @property
    def ultimates(self) -> Floats:
        return self.completed[:, -1]

    @property
    def pattern(self) -> Floats:
        """The share of the ultimate in each column, and last 1."""
        with np.errstate(divide="ignore"):
            return 1 / np.append(np.cumprod(self.factors[::-1])[::-1], 1.0)

    def developed_at(self, positions: Floats) -> Floats:
        """The share of the ultimate, growing evenly within a period."""
        return np.interp(positions, np.arange(-1, len(self.factors) + 1), np.append(0.0, self.pattern))

    @property
    def ratios(self) -> Floats:
        """NaN where there is no link, or it starts from zero."""
        before = self.known[:, :-1]
        return np.divide(self.known[:, 1:], before, np.full(before.shape, np.nan), where=self.links & (before != 0))


def fit(triangle: Triangle) -> Ladder:
    """Raises `UserError` where a factor can be neither estimated nor is typed."""
    known = _with_openings(triangle) if triangle.opening_unknown else triangle.rows.array
    origins, columns = known.shape
    shape, share = triangle.rows.shape, triangle.last_share
    ends = shape.diagonals(origins, columns)[:, 1:]
    pairs = ~np.isnan(known[:, :-1] + known[:, 1:])
    cut = (ends == shape.last) & (share < 1)
    links = pairs & ~cut
    before, after = np.where(pairs, known[:, :-1], 0.0), np.where(pairs, known[:, 1:], 0.0)
    # A link that is cut short speaks only where no whole one does, as if its period had gone on at the same pace.
    after = np.where(cut, before + (after - before) / share, after)
    offered = links | (pairs & ~links.any(axis=0))
    used = latest_links(offered, triangle.diagonals)
    for row, column in triangle.left_out:
        used[row, column] = False
    estimated = _factors(before, after, used)
    factors = np.append(estimated, triangle.tail)
    for step, typed in enumerate(triangle.factors):
        factors[step] = factors[step] if typed is None else typed
    for step in np.flatnonzero(~(factors > 0))[:1].tolist():
        raise UserError(_without_factor(triangle, step, bool(used[:, step].any()), (before * used)[:, step].sum()))

    variances = _variances(before, after, used)
    variances = _filled(np.where(np.isnan(variances), _variances(before, after, links), variances))
    weighed = np.where(np.isnan(estimated), offered, used)
    sums, sizes = (before * weighed).sum(axis=0), np.abs(before * weighed).sum(axis=0)
    volumes = np.divide(sums * sums, sizes, np.full(columns - 1, np.inf), where=sums != 0)
    tail_variance, tail_volume = _of_tail(factors, variances, volumes)

    unclipped = shape.last - shape.steps * np.arange(origins)
    last_column = np.minimum(unclipped, columns - 1)
    positions = np.minimum(unclipped - 1 + share, columns - 1.0)
    return Ladder(
        known,
        links,
        used,
        estimated,
        factors,
        np.append(variances, tail_variance),
        np.append(volumes, tail_volume),
        last_column,
        positions,
        _completed(known, factors, last_column, positions),
    )


def latest_links(links: Mask, count: int | None) -> Mask:
    """In each column, the last so many."""
    return links & (np.cumsum(links[::-1], axis=0)[::-1] <= (count or len(links)))


def _factors(before: Floats, after: Floats, links: Mask) -> Floats:
    sums = (before * links).sum(axis=0)
    # Amounts that cancel leave a sum that is zero but for rounding.
    positive = sums > 1e-12 * np.abs(before * links).sum(axis=0)
    return np.divide((after * links).sum(axis=0), sums, np.full(len(sums), np.nan), where=positive)


def _variances(before: Floats, after: Floats, links: Mask) -> Floats:
    """A link from zero counts in the factor, but has no ratio and so no place here."""
    counted = links & (before > 0)
    misses = after - _factors(before, after, links) * before
    squares = np.divide(misses * misses, before, np.zeros(before.shape), where=counted).sum(axis=0)
    counts = counted.sum(axis=0)
    return np.divide(squares, counts - 1, np.full(len(counts), np.nan), where=counts > 1)


def _filled(variances: Floats) -> Floats:
    """By Mack's rule where a step has too few ratios; with no two steps before it, as the nearest one."""
    filled, found = variances.copy(), np.flatnonzero(~np.isnan(variances))
    for step in np.flatnonzero(np.isnan(variances)).tolist() if len(found) else ():
        if step < found[0] + 2:
            filled[step] = variances[found[0]]
        else:
            earlier, later = filled[step - 2], filled[step - 1]
            filled[step] = min(later * later / earlier, earlier, later) if earlier else 0.0
    return filled


def _of_tail(factors: Floats, variances: Floats, volumes: Floats) -> tuple[float, float]:
    """The tail is as uncertain as a step of its size in the triangle, and no less so than any smaller step."""
    sizes = np.append(0.0, np.abs(factors[:-1] - 1))
    order = np.argsort(sizes, kind="stable")
    size = abs(factors[-1] - 1)
    variance, error = (
        float(np.interp(size, sizes[order], np.maximum.accumulate(np.append(0.0, each)[order]))) if size else 0.0
        for each in (variances, variances / volumes)
    )
    return variance, variance / error if error > 0 else np.inf


def _completed(known: Floats, factors: Floats, last_column: Integers, positions: Floats) -> Floats:
    rows, reach = np.arange(len(known)), np.append(1.0, np.cumprod(factors))
    reached = np.interp(positions, np.arange(-1, len(reach)), np.append(0.0, reach))
    expected = (known[rows, last_column] / reached)[:, None] * reach
    past = np.arange(len(reach)) <= positions[:, None]
    return np.where(past, np.pad(known, ((0, 0), (0, 1))), expected)


def _with_openings(triangle: Triangle) -> Floats:
    """Fits the chain ladder's own model, origin × development, to the known increments, and reads off the rest."""
    rows, shape = triangle.rows.array, triangle.rows.shape
    seen = ~np.isnan(rows)
    increments = np.diff(np.nan_to_num(rows), prepend=0.0) * seen
    weights = seen * np.where(shape.diagonals(*rows.shape) == shape.last, triangle.last_share, 1.0)
    by_origin, by_column = increments.sum(axis=1), increments.sum(axis=0)
    levels, pattern = by_origin, np.ones(rows.shape[1])
    for _round in range(_FITTING_ROUNDS):
        previous, reached = pattern, weights @ pattern
        levels = np.divide(by_origin, reached, np.zeros(len(rows)), where=reached > 0)
        volumes = levels @ weights
        pattern = np.divide(by_column, volumes, np.zeros(len(pattern)), where=volumes > 0)
        if np.abs(pattern - previous).max() <= 1e-12 * np.abs(pattern).max():
            break
    first = seen.argmax(axis=1)
    openings = levels * np.append(0.0, np.cumsum(pattern))[first]
    known = rows + openings[:, None]
    late = np.flatnonzero(first)
    known[late, first[late] - 1] = openings[late]
    return known


def _without_factor(triangle: Triangle, step: int, has_links: bool, total: float) -> str:
    if not has_links:
        message = _("No link ratio is in use from column {column} ({age} months). Take one back, or type the factor.")
    elif total > 0:
        step += 1
        message = _("Column {column} ({age} months) sums to zero or less. Type the factor that leads to it.")
    else:
        message = _(
            "Column {column} ({age} months) sums to zero or less over the origins that have developed further, "
            "so it gives no factor. Type the factor from it, or use longer periods."
        )
    return message.format(column=step + 1, age=f"{triangle.ages[step]:g}")
