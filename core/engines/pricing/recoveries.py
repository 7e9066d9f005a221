"""What a layer or a stop loss pays in a year. Nothing here depends on a price, so it is kept for each risk."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.company.book import Book, LineRisk
from core.company.clocks import yearly_exponent
from core.company.treaties import Cover
from core.engines.aggregate.choice import Beyond, beyond, distribution_of
from core.engines.aggregate.loss import AggregateLoss

_SIMULATED_YEARS = (50_000, 400_000)
_SIMULATED_SECONDS = 0.04


class Recovery:
    """Z, for one cover. Each figure is worked out when it is first asked for."""

    mean: float
    paid_share: float = 1.0
    """Of a layer: E[Z]/E[Σz]."""
    reinstated: float = 0.0
    """The expected reinstatement premium, as a multiple of the cover's own."""
    deviation: float
    hit: float
    """The chance of any recovery in a year."""
    used_up: float
    """That the year's cover is used up; with unlimited reinstatements, that a claim takes all the limit."""
    error: float = 0.0
    """Of `mean` where it is simulated: half its 95 % interval."""


@dataclass(frozen=True)
class _OfAggregate(Recovery):
    """Z = min((S − start)₊, width)."""

    aggregate: AggregateLoss
    start: float
    width: float
    unit: float

    @cached_property
    def _ends(self) -> tuple[Beyond, Beyond]:
        return beyond(self.aggregate, self.start, self.unit), beyond(self.aggregate, self.start + self.width, self.unit)

    @cached_property
    def mean(self) -> float:  # type: ignore[override]
        return min(max(self._ends[0].excess - self._ends[1].excess, 0.0), self.width)

    @cached_property
    def hit(self) -> float:  # type: ignore[override]
        return self._ends[0].passed

    @cached_property
    def used_up(self) -> float:  # type: ignore[override]
        return self._ends[1].reached

    @cached_property
    def deviation(self) -> float:  # type: ignore[override]
        aggregate, unlimited = self.aggregate, self.width == math.inf
        if unlimited and (self.start <= aggregate.floor or aggregate.variance == math.inf):
            return math.sqrt(aggregate.variance)
        law = distribution_of(aggregate)
        square = law.squared_excess(self.start, self.start + self.width)
        if unlimited:
            # Beyond the table, one claim makes the total.
            end = np.array([max(law.amounts[-1], self.start) - aggregate.mean])
            for part in aggregate.streams:
                above = part.law.moment_above(2, end) - end**2 * part.law.sf(end)
                square += part.rate * float((above - 2 * (self.start - aggregate.mean) * part.law.excess(end))[0])
        mean = float(law.excess(self.start) - (0.0 if unlimited else law.excess(self.start + self.width)))
        return math.sqrt(max(square - mean**2, 0.0))


@dataclass(frozen=True)
class _OfLayer(_OfAggregate):
    layer: Cover

    @cached_property
    def paid_share(self) -> float:  # type: ignore[override]
        return min(self.mean / self.aggregate.mean, 1.0) if self.aggregate.mean else 1.0

    @cached_property
    def reinstated(self) -> float:  # type: ignore[override]
        layer = self.layer
        if not (layer.reinstatement_rate and layer.reinstatements):
            return 0.0
        last = beyond(self.aggregate, self.start + layer.reinstatements * layer.limit, self.unit)
        return layer.reinstatement_rate * max(self._ends[0].excess - last.excess, 0.0) / layer.limit

    @cached_property
    def used_up(self) -> float:  # type: ignore[override]
        if self.width < math.inf or self.layer.limit == math.inf:
            return self._ends[1].reached
        (part,) = self.aggregate.parts
        whole = part.rate * part.law.sf(np.array([self.layer.limit * (1 - 1e-9)]))[0]
        return -math.expm1(yearly_exponent(self.aggregate.common_variation, [(-whole, part.variation)]))


class _Plain(_OfLayer):
    """Without yearly terms the mean needs no lattice."""

    @property
    def mean(self) -> float:  # type: ignore[override]
        return self.aggregate.mean

    @property
    def deviation(self) -> float:  # type: ignore[override]
        return math.sqrt(self.aggregate.variance)


@lru_cache(maxsize=512)
def layer_recovery(line: LineRisk, layer: Cover, common_variation: float) -> Recovery:
    """The law of what a layer pays in a year, with its yearly terms."""
    kind = _OfLayer if layer.has_yearly_terms else _Plain
    aggregate = AggregateLoss.in_layer(line, layer, common_variation)
    return kind(aggregate, layer.aggregate_deductible, layer.yearly_limit, layer.limit, layer)


@lru_cache(maxsize=128)
def stop_loss_recovery(line: LineRisk, common_variation: float) -> Recovery:
    """Exact, unless the layers beneath it have yearly terms of their own."""
    assert line.stop_loss
    book = Book((line,), common_variation).without_reserves()
    if any(layer.has_yearly_terms for layer in line.covers):
        return _Simulated(book)
    return _OfAggregate(AggregateLoss.of(book), line.stop_loss.attachment, line.stop_loss.limit, line.retained.largest)


class _Simulated(Recovery):
    """Always on the same random numbers, so that a price does not depend on any page's seed."""

    def __init__(self, book: Book) -> None:
        # On use, as it loads the compiler.
        from core.engines.generator.periods import Scenarios, seconds_for

        (line,) = book.lines
        assert line.stop_loss
        years = 2 ** round(math.log2(np.clip(_SIMULATED_SECONDS / seconds_for(book), *_SIMULATED_YEARS)))
        period = Scenarios(book, years, 0).advance()
        paid, left = period.stop_loss[0], period.stop_loss[0] + period.net[0]
        unlimited = line.stop_loss.limit == math.inf
        # The sample holds none of the claims that are rarer than its worst year.
        worst = np.array([max(left.max(), line.stop_loss.attachment)])
        unseen = sum(each.rate * float(each.retained.excess(worst)[0]) for each in line.streams)
        # The exact mean of what the layers leave shows how far the other years are off.
        kept = sum(each.retained_share * each.rate * each.gross.mean for each in line.streams)
        kept -= sum(
            layer_recovery(each, layer, book.common_variation).mean for each in line.streams for layer in each.layers
        )
        missed = kept - unseen - float(left.mean())
        slope = float(np.clip(np.cov(paid, left)[0, 1] / (left.var() or 1.0), 0.0, 1.0))
        mean = float(paid.mean()) + slope * missed + (unseen if unlimited else 0.0)
        self.mean = min(max(mean, 0.0), line.stop_loss.limit)
        self.deviation = math.inf if unlimited and AggregateLoss.of(book).variance == math.inf else float(paid.std())
        self.hit, self.used_up = float(np.mean(paid > 0)), float(np.mean(paid >= line.stop_loss.limit))
        self.error = 1.96 * float(np.std(paid - slope * left)) / math.sqrt(years)
