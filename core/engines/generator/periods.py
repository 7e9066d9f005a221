"""Many futures of a book, a period at a time.

Each clock and each line has a random stream of its own, and none depends on the treaties. So two programmes on the
same lines meet the very same claims.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from core.base.arrays import Floats, Integers
from core.company.book import Book, LineRisk
from core.company.clocks import ticks
from core.company.treaties import Cover
from core.engines.generator.sizes import Sizes, share_for, sizes_of
from core.engines.generator.totals import add_large, add_small
from core.kernels.sampling import draw_many, normal_table
from core.kernels.streams import Bits, generator, lane_states

ALL_SINGLY = 512
"""Up to this many expected claims of a line in a period, none are drawn together."""
_SINGLY, _QUEUED = 128, 16
_STREAM = 0xC1A135
_PERILS = 100
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Period:
    """Arrays are [line, scenario]. Tuples hold an array [cover, scenario] for each line, which has its perils in it."""

    counts: Floats
    gross: Floats
    quota_share: Floats
    """What it takes of the claims."""
    recoveries: tuple[Floats, ...]
    reinstatements: tuple[Floats, ...]
    """The reinstatement premiums, as multiples of each layer's own premium."""
    stop_loss: Floats
    net: Floats
    """The claims after all treaties."""
    run_off: Floats
    """The loss on the reserves, of mean 0."""

    def reinstatement_premiums(self, premiums: Sequence[Sequence[float]]) -> Floats:
        """[line, scenario], given the premiums of each line's layers."""
        return np.array([np.array(own) @ due for own, due in zip(premiums, self.reinstatements, strict=True)])

    def __add__(self, later: Self) -> Self:
        def both(one: Floats | tuple[Floats, ...], other: Floats | tuple[Floats, ...]) -> object:
            return tuple(map(np.add, one, other)) if isinstance(one, tuple) else one + other

        return type(self)(*map(both, vars(self).values(), vars(later).values()))  # type: ignore[arg-type]


class Scenarios:
    """`count` futures of a book, which depend on `seed` and `chunk` alone.

    `grown_from` is the same lines before they grew. Its very claims are then among these, so that a comparison of the
    two shows the growth and not the luck of the draw.
    """

    def __init__(self, book: Book, count: int, seed: int, *chunk: int, grown_from: Book | None = None) -> None:
        self.book, self.count = book, count
        self._common = generator(seed, *chunk, _STREAM)
        self._lines = [
            _Line(line, before.rate, count, (seed, *chunk, _STREAM, place))
            for place, (line, before) in enumerate(zip(book.lines, (grown_from or book).lines, strict=True))
        ]
        self._left_of_year = 1.0

    def advance(self, years: float = 1.0, *, inflation: Floats | float = 1.0, run_off: bool = False) -> Period:
        """The next period. Yearly terms start afresh at each whole year.

        `inflation` multiplies the claims' sizes, and is broadcast to [line, scenario].
        """
        factors = np.broadcast_to(np.maximum(inflation, 1e-300), (len(self._lines), self.count))
        total = None
        while total is None or years > _ROUNDING:
            length = years if years < self._left_of_year + _ROUNDING else self._left_of_year
            part = self._within_a_year(length, factors, run_off)
            total = part if total is None else total + part
            years -= length
            self._left_of_year -= length
            if self._left_of_year < _ROUNDING:
                self._left_of_year = 1.0
                for line in self._lines:
                    line.renew()
        return total

    def given(self, counts: Integers, years: float) -> Period:
        """Periods of `years` with these numbers of claims, [line, scenario]. For the treaties each counts as a year."""
        rows = []
        for line, numbers in zip(self._lines, counts, strict=True):
            line.renew()
            rows.append(
                (numbers, *line.settle(line.draw_exactly(numbers), years, np.ones(self.count)), np.zeros(self.count))
            )
        return _period(rows)

    def _within_a_year(self, length: float, factors: Floats, run_off: bool) -> Period:
        elapsed = ticks(self._common, np.full(self.count, float(length)), self.book.common_variation)
        rows = []
        for line, factor in zip(self._lines, factors, strict=True):
            counts, sums = line.draw(length, elapsed, factor.copy())
            loss = line.run_off(length, elapsed) if run_off else np.zeros(self.count)
            rows.append((counts, *line.settle(sums, length, factor), loss))
        return _period(rows)


def _period(lines: list[tuple[Any, ...]]) -> Period:
    counts, gross, ceded, recoveries, reinstatements, stop_loss, net, run_off = zip(*lines, strict=True)
    return Period(
        np.array(counts),
        np.array(gross),
        np.array(ceded),
        recoveries,
        reinstatements,
        np.array(stop_loss),
        np.array(net),
        np.array(run_off),
    )


class _Line:
    def __init__(self, risk: LineRisk, former_rate: float, count: int, key: tuple[int, ...]) -> None:
        self.risk = risk
        self._numbers, self._reserve_numbers = generator(*key, 0), generator(*key, 1)
        self._states = lane_states(*key, 2)
        self._former_rate, self._growth_numbers = min(risk.rate, former_rate), generator(*key, 3)
        self._perils = [_Line(each, each.rate, count, (*key, _PERILS + at)) for at, each in enumerate(risk.perils)]
        self._edges = np.array([(0.0, math.inf), *(gross_edges(layer, risk.retained_share) for layer in risk.layers)])
        self._in_layers = np.zeros((len(risk.layers), count))
        """Σz since the year began."""
        self._before_stop_loss = np.zeros(count)

    def renew(self) -> None:
        self._in_layers[:], self._before_stop_loss[:] = 0.0, 0.0
        for peril in self._perils:
            peril.renew()

    def draw(self, length: float, elapsed: Floats, inflation: Floats) -> tuple[Floats, Floats]:
        """The number of claims; and rows with their total and with their gross part in each layer."""
        clock = ticks(self._numbers, elapsed, self.risk.variation)
        sizes, expected = _sizes_for(self.risk, self._former_rate * length), self._former_rate * clock
        large = self._numbers.poisson(expected * sizes.large_share)
        counts, sums = self._small(sizes, self._states, expected, inflation)
        add_large(sizes.sampler, float(sizes.cap), self._states, large, inflation, self._edges, sums)
        if self.risk.rate == self._former_rate:
            return counts + large, sums
        more, added = self._of_growth(length, clock, inflation)
        return counts + large + more, sums + added

    def _of_growth(self, length: float, clock: Floats, inflation: Floats) -> tuple[Floats, Floats]:
        """What growth adds. Each scenario's large claims stand in a queue, of which more growth reaches more."""
        rate, seed = self.risk.rate - self._former_rate, int(self._growth_numbers.integers(2**62))
        sizes = sizes_of(self.risk.gross, share_for(max(rate, self._former_rate) * length, _QUEUED / 2))
        counts, sums = self._small(sizes, lane_states(seed, 0), rate * clock, inflation)
        random, states, left = generator(seed, 1), lane_states(seed, 2), rate * clock * sizes.large_share
        for _place in range(_QUEUED):
            left -= random.standard_exponential(len(left))
            if not (reached := left > 0).any():
                break
            claims = reached * inflation * np.minimum(draw_many(sizes.sampler, states, len(left)), sizes.cap)
            sums += np.clip(claims - self._edges[:, :1], 0.0, np.diff(self._edges))
            counts += reached
        rest = random.poisson(np.maximum(left, 0.0))
        add_large(sizes.sampler, float(sizes.cap), states, rest, inflation, self._edges, sums)
        return counts + rest, sums

    def draw_exactly(self, counts: Integers) -> Floats:
        sizes, unchanged = _sizes_for(self.risk, float(counts.mean())), np.ones(len(counts))
        large = self._numbers.binomial(counts, sizes.large_share)
        drawn, sums = self._small(sizes, self._states, counts.astype(float), unchanged)
        # The mean of the small claims drawn stands for that of the number wanted.
        sums *= (counts - large) / np.maximum(drawn, 1.0)
        add_large(sizes.sampler, float(sizes.cap), self._states, large, unchanged, self._edges, sums)
        return sums

    def _small(self, sizes: Sizes, states: Bits, expected: Floats, inflation: Floats) -> tuple[Floats, Floats]:
        edges = self._edges
        counts, sums = np.zeros(len(expected)), np.zeros((len(edges), len(expected)))
        if len(sizes.small):
            amounts, probabilities = sizes.together
            add_small(amounts, probabilities, normal_table(), states, expected, inflation, edges, sums, counts)
            for row in 1 + np.flatnonzero(edges[1:, 0] < sizes.small[-1] * inflation.max()):
                factors = inflation if np.ptp(inflation) else inflation[:1]
                lost = np.subtract(*sizes.lost_above(edges[row, :, None] / factors))
                sums[row] = np.maximum(sums[row] + sums[0] * lost / (amounts @ probabilities), 0.0)
        return counts, sums

    def settle(self, sums: Floats, length: float, inflation: Floats) -> tuple[Floats, ...]:
        """The fields of `Period` from `gross` to `net`, with the perils' events of the period."""
        risk, (gross, recoveries, reinstatements) = self.risk, self._through_layers(sums)
        for peril in self._perils:
            events = peril._through_layers(peril.draw(length, np.full(len(gross), float(length)), inflation.copy())[1])
            gross, recoveries = gross + events[0], np.concatenate([recoveries, events[1]])
            reinstatements = np.concatenate([reinstatements, events[2]])
        left, stopped = np.maximum(risk.retained_share * gross - recoveries.sum(axis=0), 0.0), np.zeros_like(gross)
        if risk.stop_loss:
            before = risk.stop_loss.part_of(self._before_stop_loss)
            self._before_stop_loss += left
            stopped = risk.stop_loss.part_of(self._before_stop_loss) - before
        return gross, (1 - risk.retained_share) * gross, recoveries, reinstatements, stopped, left - stopped

    def _through_layers(self, sums: Floats) -> tuple[Floats, Floats, Floats]:
        """The gross claims, and each layer's recoveries and reinstatement premiums."""
        risk = self.risk
        recoveries, reinstatements = risk.retained_share * sums[1:], np.zeros_like(sums[1:])
        for place, layer in enumerate(risk.layers):
            if layer.has_yearly_terms:
                before = layer.recovery(self._in_layers[place])
                self._in_layers[place] += recoveries[place]
                after = layer.recovery(self._in_layers[place])
                recoveries[place] = after - before
                reinstatements[place] = layer.reinstatement_premium(after) - layer.reinstatement_premium(before)
        return sums[0], recoveries, reinstatements

    def run_off(self, length: float, elapsed: Floats) -> Floats:
        if not self.risk.reserve:
            return np.zeros_like(elapsed)
        return self.risk.reserve * (ticks(self._reserve_numbers, elapsed, self.risk.reserve_variation) - length)


def gross_edges(layer: Cover, retained_share: float) -> tuple[float, float]:
    """The gross claims at which the layer starts and stops paying."""
    return (
        (layer.attachment / retained_share, (layer.attachment + layer.limit) / retained_share)
        if retained_share
        else (0.0, 0.0)
    )


def _sizes_for(line: LineRisk, expected: float) -> Sizes:
    return sizes_of(line.gross, 1.0 if expected <= ALL_SINGLY or line.is_peril else share_for(expected, _SINGLY))


def seconds_for(book: Book, years: float = 1.0) -> float:
    """Roughly, of processor time, for one period of one scenario."""
    parts = math.ceil(years - _ROUNDING) or 1
    streams = [each for line in book.lines for each in line.streams]
    claims = (min(each.rate * years / parts, math.inf if each.is_peril else ALL_SINGLY) for each in streams)
    return (
        parts
        * 1e-9
        * sum(100 + count * (1.5 + 0.3 * len(each.layers)) for count, each in zip(claims, streams, strict=True))
    )
