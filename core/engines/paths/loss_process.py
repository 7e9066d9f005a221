"""A book in continuous time, against a steady income or random premiums. Time is in years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.company.book import Book, LineRisk
from core.company.clocks import STEADY, cluster_rate, on_clock
from core.company.treaties import Cover
from core.engines.paths import moves, steps
from core.engines.paths.stages import Stage, cluster_rates, events_a_year, exact_stage, later_stage
from core.engines.pricing.prices import LinePrices, prices_of
from core.kernels.sampling import normal_table
from core.kernels.streams import generator, lane_states
from core.laws.law import Law
from core.project.company import Company

SMALL_BOOK = 512
"""Up to this many claims a year, paths are exact throughout."""

_EXACT_CLAIMS = 256
_MOVES_IN_A_BATCH, _LONGEST_PATH = 30_000, 5e6
_SECONDS_A_DRAW = 2e-8
_MANY_HITS, _LOST_IN_NOISE = 2048, 0.02


class Premiums(NamedTuple):
    """A compound Poisson income of `factor` times amounts from `law`."""

    rate: float
    law: Law
    factor: float


class Paths(NamedTuple):
    moves: Floats
    """[move, moves.END…]."""
    starts: Integers


@dataclass(frozen=True)
class LossProcess:
    """Net claims and reinstatement premiums less the income, as paths from time 0 to `horizon`."""

    book: Book
    income: float
    """A year, before reinstatement premiums."""
    horizon: float
    layer_premiums: tuple[tuple[float, ...], ...] = ()
    """Of each line's `covers`, for reinstatements. Without them none are charged."""
    nodes: int = 1
    """Moves end at each of so many equal steps."""
    memory: float = 1.0
    """Paths are drawn no more coarsely than suits this time. Strong returns on capital make it less than a year."""
    premiums: Premiums | None = None

    @classmethod
    def of(cls, company: Company, horizon: float) -> Self:
        """The company's new business, for `horizon` years."""
        book = Book.of(company).without_reserves()
        pairs = zip(book.lines, prices_of(company), strict=True)
        lines, incomes, premiums = zip(*(_drawable(*pair, book.common_variation) for pair in pairs), strict=True)
        return cls(replace(book, lines=lines), sum(incomes), horizon, premiums)

    @property
    def _outside(self) -> tuple[LineRisk, ...]:
        """The Poisson streams that no clock moves."""
        perils, income = tuple(peril for line in self.book.lines for peril in line.perils), self.premiums
        return (*perils, LineRisk(income.rate, income.law, retained_share=-income.factor)) if income else perils

    @cached_property
    def stage_ends(self) -> list[float]:
        rate = sum(row.rate for row in (*self.book.lines, *self._outside))
        ends = [_EXACT_CLAIMS / rate] if rate * self.memory > SMALL_BOOK else []
        while ends and ends[-1] < self.memory:
            ends.append(2 * ends[-1])
        return [*(end for end in ends if end < self.horizon), self.horizon]

    @property
    def exact(self) -> bool:
        return len(self.stage_ends) == 1

    def _later(self) -> Iterator[tuple[float, float]]:
        """The age for which each later stage is drawn, and its length."""
        for start, end in zip(self.stage_ends, self.stage_ends[1:], strict=False):
            yield min(start, self.memory), end - start

    @cached_property
    def _work(self) -> tuple[float, float]:
        """A path's moves, and its draws."""
        paid = sum(row.rate for row in self._outside)
        first = cluster_rates(self.book)[1] + paid, sum(line.rate for line in self.book.lines) + paid
        work = self.stage_ends[0] * np.array([first[0], sum(first) / 2])
        for age, length in self._later():
            work += length * np.array(events_a_year(self.book, self._outside, age))
        nodes = self.nodes + len(self.stage_ends) + (self.horizon if self.book.has_yearly_terms else 0)
        if work[0] + nodes > _LONGEST_PATH:
            raise UserError(_("The horizon is too long to simulate even one path. Shorten it."))
        return float(work[0] + nodes), float(work[1] + nodes)

    @property
    def seconds_a_path(self) -> float:
        """Roughly, of processor time."""
        return _SECONDS_A_DRAW * (self._work[1] + 4)

    def batches(self, count: int, seed: int, *chunk: int) -> Iterator[Paths]:
        """`count` paths, a few at a time so that they stay in the processor's cache. Each overwrites the last."""
        size = min(math.ceil(_MOVES_IN_A_BATCH / self._work[0]), count)
        terms, stages, nodes = self._packed
        events = size * float(np.diff(nodes.times, prepend=0.0) @ stages.rates[nodes.stages, -1])
        room = np.empty((math.ceil(events + 12 * math.sqrt(events) + 50) + (size + 1) * len(nodes.times), 4))
        states, random = lane_states(seed, *chunk, 0), generator(seed, *chunk, 1)
        work = moves.workspace(terms, stages)
        for first in range(0, count, size):
            starts = np.zeros(min(size, count - first) + 1, np.int64)
            moves.fill(terms, stages, nodes, work, normal_table(), states, random, room, starts)
            yield Paths(room, starts)

    def by_step(self, count: int, seed: int, *chunk: int) -> Floats:
        """[path, step between nodes, steps.TOTAL…]. Capital earns nothing."""
        return self._summed(self.nodes, count, seed, *chunk)

    def falls(self, count: int, seed: int, *chunk: int) -> tuple[Floats, Floats]:
        """Each path's largest loss at any moment, and its loss at the horizon."""
        whole = self._summed(1, count, seed, *chunk)[:, 0].T.copy()
        return whole[steps.DEEPEST], whole[steps.TOTAL]

    def _summed(self, parts: int, count: int, *key: int) -> Floats:
        summed, first = np.zeros((count, parts, 3)), 0
        for batch in self.batches(count, *key):
            steps.add_up(*batch, float(self.horizon), summed[first:])
            first += len(batch.starts) - 1
        return summed

    @property
    def overshoots(self) -> Floats:
        """By stage: the mean deficit where the small claims ruin a path."""
        return self._packed[1].overshoots[:, 0].copy()

    @cached_property
    def _packed(self) -> tuple[moves.Terms, moves.Stages, moves.Nodes]:
        later = [later_stage(self.book, self._outside, age) for age, _length in self._later()]
        ends, years = np.array(self.stage_ends), np.arange(1.0, self.horizon if self.book.has_yearly_terms else 0)
        times = np.unique(np.concatenate([np.linspace(0, self.horizon, self.nodes + 1)[1:], ends, years]))
        nodes = moves.Nodes(times, np.searchsorted(ends, times), np.isin(times, years).astype(np.int64))
        return self._terms(), self._stages([exact_stage(self.book, self._outside), *later]), nodes

    def _terms(self) -> moves.Terms:
        lines, rates = self.book.lines, cluster_rates(self.book)[0]
        everyone = (*lines, *self._outside)
        rows, layers = np.zeros((len(everyone) + 1, moves.PAYER + 1)), []
        quoted = self.layer_premiums or [[0.0] * len(line.covers) for line in lines]
        own = [[paid for _stream, paid in line.by_stream(each)] for line, each in zip(lines, quoted, strict=True)]
        premiums = [*(each[0] for each in own), *(paid for each in own for paid in each[1:])]
        payers = [place for place, line in enumerate(lines) for _peril in line.perils]
        rows[:, moves.PAYER] = np.arange(len(rows))
        rows[len(lines) : len(premiums), moves.PAYER] = payers
        for place, (row, line) in enumerate(zip(rows, everyone, strict=False)):
            row[moves.KEPT], row[moves.CAP] = line.retained_share, getattr(line.gross, "largest", math.inf)
            row[moves.LOWEST] = min((layer.attachment for layer in line.layers), default=math.inf)
            row[moves.VARIANCE], row[moves.SPREAD] = _clock(line.rate, line.variation)
            row[moves.CLUSTERS] = sum(rates[: place + 1]) / sum(rates)
            if line.stop_loss:
                row[moves.STOP_FROM], row[moves.STOP_LIMIT] = line.stop_loss.attachment, line.stop_loss.limit
            for order, each in enumerate(line.layers):
                price = premiums[place][order] * each.reinstatement_price
                yearly = each.aggregate_deductible, each.yearly_limit, each.reinstated_limit
                layers.append((each.attachment, each.limit, *yearly, price))
        rows[-1, moves.VARIANCE], rows[-1, moves.SPREAD] = _clock(sum(rates), self.book.common_variation)
        first_layer = np.cumsum([0, *(len(line.layers) for line in everyone)], dtype=np.int64)
        stopped = np.array([place for place, line in enumerate(lines) if line.stop_loss], np.int64)
        return moves.Terms(rows, len(lines), first_layer, np.array(layers, float).reshape(-1, 6), stopped)

    def _stages(self, stages: Sequence[Stage]) -> moves.Stages:
        rates = np.array([row.rate for row in (*self.book.lines, *self._outside)])
        pool: list[Floats] = []
        kinds, used = [], 0
        for sampler in (sizes.sampler for stage in stages for sizes in stage.sizes):
            kinds.append(sampler.kind)
            for part in (sampler.table, sampler.values, sampler.cumulative):
                kinds += [used, used := used + len(part)]
                pool.append(part)
        creeps, overshoots = zip(*map(self._creep, stages), strict=True)
        return moves.Stages(
            rates=np.cumsum([stage.rates for stage in stages], axis=1),
            least=np.array([stage.least for stage in stages]),
            large_rates=rates * np.array([[sizes.large_share for sizes in stage.sizes] for stage in stages]),
            small=_with_skew(np.array([stage.small for stage in stages])),
            creep=np.array(creeps),
            overshoots=np.array(overshoots),
            kinds=np.array(kinds, np.int64).reshape(len(stages), len(rates), 7),
            shifts=np.array([[sizes.sampler.shift for sizes in stage.sizes] for stage in stages], float),
            pool=np.concatenate(pool),
        )

    def _creep(self, stage: Stage) -> tuple[Floats, Floats]:
        lines = self.book.lines
        means = np.zeros(len(stage.creep))
        means[: len(lines)] = [line.rate * line.retained.mean for line in lines]
        own, stopped = np.column_stack([stage.creep, means]), [n for n, line in enumerate(lines) if line.stop_loss]
        parts = np.vstack([np.delete(own, stopped, axis=0).sum(axis=0), own[stopped], (0.0, *stage.common, 0.0)])
        parts[0, moves.MEAN] -= self.income
        spread = stage.creep[: len(lines), 1].sum()
        common = np.array(on_clock((means.sum(), spread, 0.0), (0.0, *stage.common)))
        if not stopped:
            parts[0, :3] += common
        thirds = np.append(stage.creep[:, 2], common[2])
        noise = stage.creep[:, 1].sum() + common[1]
        return _with_skew(parts), np.array([thirds[thirds > 0].sum(), -thirds[thirds < 0].sum()]) / (3 * noise or 1.0)


def _drawable(line: LineRisk, prices: LinePrices, common: float) -> tuple[LineRisk, float, tuple[float, ...]]:
    """The line, its income and its layers' premiums, less the yearly terms that are dear to draw and change nothing.

    Each claim that reaches a layer with yearly terms must be drawn singly. Where thousands do, and the terms are lost
    in the noise of their total, the layer is used up at once, or its deductible is. That effect goes to the income.
    """
    layers, premiums, income = [], [], prices.income
    for layer, price in zip(line.layers, prices.layers, strict=True):
        part = line.in_layer(layer)
        hits = line.rate * float(part.sf(np.zeros(1))[0]) if layer.has_yearly_terms else 0.0
        limited = layer.reinstatements < math.inf
        at_stake = layer.aggregate_deductible
        at_stake += layer.yearly_limit + price.expected_premium - price.premium if limited else 0.0
        # No more than the deviation of the layer's yearly total.
        noise = line.rate * part.mean * math.sqrt(1 / hits + line.variation**2 + common**2) if hits else 0.0
        if hits > _MANY_HITS and at_stake < _LOST_IN_NOISE * noise:
            if limited:
                income += price.expected_recovery - (price.expected_premium - price.premium)
                continue
            layer, income = Cover(layer.attachment, layer.limit), income - layer.aggregate_deductible
        layers.append(layer)
        premiums.append(price.premium)
    return replace(line, layers=tuple(layers)), income, (*premiums, *(each.premium for each in prices.peril_layers))


def _clock(rate: float, variation: float) -> tuple[float, float]:
    return (variation**2, variation**2 * cluster_rate(rate, variation)) if variation >= STEADY else (0.0, 0.0)


def _with_skew(cumulants: Floats) -> Floats:
    """The third gives way to the coefficient of z² that brings it about."""
    variances = cumulants[..., moves.NOISE]
    cumulants[..., moves.SKEW] /= 6 * np.where(variances > 0, variances, math.inf)
    return cumulants
