"""What a path draws singly in each stage of its life, and what it lets creep.

A path starts exact: every claim is drawn, in the clusters that the clocks make. Once it has seen n claims it has
moved by √n of them, and a single small one no longer matters. So in each doubling of time only the largest 10 to 20
claims of a line, and the largest jumps of each clock ("bursts" of claims), are events. The rest creeps: it moves the
path continuously, with its exact mean and variance and its skewness.

A gamma clock of variation v jumps by x·v² years at the rate e⁻ˣ/(x·v²) dx. So its jumps above x = ℓ come at the rate
E₁(ℓ)/v², and those below have the cumulants P(1, ℓ), v²·P(2, ℓ) and 2v⁴·P(3, ℓ), P being the incomplete gamma ratio.

A path's rows are the book's lines and then the `outside` ones: Poisson streams that no clock moves.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.company.book import Book, LineRisk
from core.company.clocks import STEADY, cluster_rate, on_clock
from core.engines.generator.periods import gross_edges
from core.engines.generator.sizes import Sizes, share_for, sizes_of

_SINGLY, _BURSTS = 20, 16


class Clock(NamedTuple):
    """A gamma clock, parted at jumps of `least`·v² years. The cumulants are the small jumps', for a year."""

    least: float = math.inf
    burst_rate: float = 0.0
    speed: float = 1.0
    variance: float = 0.0
    third: float = 0.0

    @classmethod
    def over(cls, years: float, variation: float) -> "Clock":
        from scipy.special import exp1, gammainc

        if variation < STEADY:
            return cls()
        scale, levels = variation**2, np.geomspace(1e-12, 40, 600)
        least = float(np.interp(-_BURSTS * scale / years, -exp1(levels), levels))
        least = max(least, min(0.02 * years / scale, 0.2))
        speed, second, third = gammainc([1, 2, 3], least)
        return cls(least, float(exp1(least)) / scale, speed, scale * second, 2 * scale**2 * third)


@dataclass(frozen=True)
class Stage:
    """Arrays have a row for each line, and then for each outside stream."""

    sizes: tuple[Sizes, ...]
    rates: Floats
    """A year, of single claims by row, then of own bursts by row, then of common bursts or exact clusters."""
    least: Floats
    """Of the clocks by row, and last of the common one. 0 there marks the exact stage."""
    small: Floats
    """[row, k]: the cumulant k + 1 of the small net claims in a year of the line's clock."""
    creep: Floats
    """[row, k]: the same of all that creeps in a year, but for the common clock's part."""
    common: tuple[float, float]
    """The variance and third cumulant of the common clock's small jumps."""


def cluster_rates(book: Book) -> tuple[list[float], float]:
    """A year: of each line's clusters on the common clock, and of the company's."""
    rates = [cluster_rate(line.rate, line.variation) for line in book.lines]
    return rates, cluster_rate(sum(rates), book.common_variation)


def exact_stage(book: Book, outside: tuple[LineRisk, ...]) -> Stage:
    rows = (*book.lines, *outside)
    rates = np.zeros(2 * len(rows) + 1)
    rates[: len(rows)] = [row.rate for row in rows]
    if book.varies:
        rates[: len(book.lines)], rates[-1] = 0.0, cluster_rates(book)[1]
    nothing = np.zeros((len(rows), 3))
    return Stage(tuple(sizes_of(row.gross) for row in rows), rates, np.zeros(len(rows) + 1), nothing, nothing, (0, 0))


def large_shares(rows: tuple[LineRisk, ...], years: float) -> list[float]:
    """An event, and a claim that reaches a layer with yearly terms, is always drawn singly."""
    shares = []
    for row in rows:
        starts = [
            gross_edges(layer, row.retained_share)[0]
            for layer in row.layers
            if layer.has_yearly_terms and row.retained_share
        ]
        reaching = float(row.gross.sf(np.array([min(starts)]))[0]) if starts else 0.0
        needed = min(2.0 ** math.ceil(math.log2(reaching)), 1.0) if reaching > 0 else 0.0
        shares.append(1.0 if row.is_peril else max(share_for(row.rate * years, _SINGLY), needed))
    return shares


def events_a_year(book: Book, outside: tuple[LineRisk, ...], years: float) -> tuple[float, float]:
    """Roughly: of all kinds, and the draws that they take."""
    rows, common = (*book.lines, *outside), Clock.over(years, book.common_variation).burst_rate
    singles = sum(row.rate * share for row, share in zip(rows, large_shares(rows, years), strict=True))
    own = sum(Clock.over(years, row.variation).burst_rate for row in rows)
    return singles + own + common, singles + 3 * own + 4 * common * len(book.lines)


def later_stage(book: Book, outside: tuple[LineRisk, ...], years: float) -> Stage:
    """For a path that is `years` old."""
    rows, common = (*book.lines, *outside), Clock.over(years, book.common_variation)
    sizes = tuple(sizes_of(row.gross, share) for row, share in zip(rows, large_shares(rows, years), strict=True))
    singles, bursts, least, small, creep = [], [], [], [], []
    for place, (row, parted) in enumerate(zip(rows, sizes, strict=True)):
        clock, on_clocks = Clock.over(years, row.variation), place < len(book.lines)
        # An income is a row that keeps a negative share.
        amounts = row.retained.of(parted.small) if row.retained_share >= 0 else row.retained_share * parted.small
        first, second, third = (float(row.rate * parted.probabilities @ amounts**power) for power in (1, 2, 3))
        speed, mean = (common.speed, row.rate * row.retained.mean) if on_clocks else (1.0, 0.0)
        singles.append(speed * clock.speed * row.rate * parted.large_share)
        bursts.append(speed * clock.burst_rate)
        least.append(clock.least)
        small.append((first, second, third))
        # The clock's small jumps move the large claims too, whose mean is among the singles.
        moved = on_clock((mean, second, third), (clock.speed, clock.variance, clock.third))
        creep.append(speed * np.array(moved._replace(mean=clock.speed * first)))
    rates = np.array([*singles, *bursts, common.burst_rate])
    cumulants = common.variance, common.third
    return Stage(sizes, rates, np.array([*least, common.least]), np.array(small), np.array(creep), cumulants)
