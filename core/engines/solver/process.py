"""The company reduced to the few numbers on which its survival depends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from typing import Self

import numpy as np

from core.company.assets import returns_of
from core.company.book import Book, LineRisk
from core.company.treaties import Cover, retained_law
from core.engines.pricing.prices import LinePrices, prices_of
from core.engines.pricing.recoveries import layer_recovery
from core.engines.run_off import RunOff
from core.engines.solver.clusters import Clusters, Stream
from core.laws.law import Law
from core.laws.slices import sliced
from core.project.company import Company

# Two sides that agree this closely were typed to be equal, and only rounding tells them apart.
_ROUNDING = 1e-12
_YEARS_OF_CLAIMS_WITHIN_REACH = 1e5
_NO_RUN_OFF = RunOff()


class CertainRuin(Enum):
    VOLATILITY = "volatility"
    PREMIUM = "premium"
    NEGATIVE_RETURN = "negative_return"


@dataclass(frozen=True)
class RiskProcess:
    """Capital earns `drift` with `volatility`, gains `premium`, and loses min(kept·X, retention) at `claim_rate`.

    Rates are per the company's unit of time. For several lines, layers or varying years, X is a cluster of net claims.
    The equation knows no calendar. So a layer with yearly terms pays of every claim the share that it pays on average,
    and a stop loss returns its expected recovery; only an unlimited one also caps each claim.
    Expected profit is the same as on every other page.
    """

    claim_rate: float
    law: Law
    retained_share: float
    retention: float
    retained_mean: float
    premium: float
    """After expenses and the reinsurers are paid."""
    drift: float
    volatility: float
    reach: float = math.inf
    """No company of this size could hold more capital."""
    run_off: RunOff = _NO_RUN_OFF
    """What the old business loses at the start."""

    @classmethod
    def of(cls, company: Company) -> Self:
        book, prices, periods = Book.of(company), prices_of(company), company.periods_a_year
        streams = [_stream(*pair, book.common_variation) for pair in zip(book.lines, prices, strict=True)]
        rate, law, retained_share, retention, mean = _net_claims(book, [each for each in streams if each.law.mean > 0])
        income = sum(
            priced.profit + each.rate * each.law.mean if priced.stop_loss else priced.expected_income
            for each, priced in zip(streams, prices, strict=True)
        )
        reach = _YEARS_OF_CLAIMS_WITHIN_REACH * sum(max(line.rate, 1.0) * line.gross.mean for line in book.lines)
        drift, volatility = returns_of(company, company.time_unit)
        run_off = RunOff.of(company)
        reach += _YEARS_OF_CLAIMS_WITHIN_REACH * run_off.deviation
        claims = rate / periods, law, retained_share, retention, mean
        return cls(*claims, income / periods, drift, volatility, reach, run_off)

    @property
    def new_business(self) -> Self:
        """Without the run-off. All reserves share it, and with it the solver's work."""
        return replace(self, run_off=_NO_RUN_OFF, reach=math.inf)

    @property
    def margin(self) -> float:
        """The expected underwriting profit."""
        return self.premium - self.claim_rate * self.retained_mean

    def expected_profit(self, capital: float) -> float:
        return self.margin + self.drift * capital

    @property
    def certain_ruin(self) -> CertainRuin | None:
        if self.retained_share == 0 and self.premium >= 0:
            return None
        if self.drift < 0:
            return CertainRuin.NEGATIVE_RETURN
        if self.volatility > 0 and 2 * self.drift <= self.volatility**2 * (1 + _ROUNDING):
            return CertainRuin.VOLATILITY
        if self.drift == 0 and self.margin <= _ROUNDING * abs(self.premium):
            return CertainRuin.PREMIUM
        return None


def _stream(line: LineRisk, prices: LinePrices, common_variation: float) -> Stream:
    shares: dict[Cover, float] = {}
    for layer, price in zip(line.layers, prices.layers, strict=True):
        shares |= _paid_shares(line, layer, price.paid_share, common_variation)
    net = retained_law(line.gross, line.retained_share, list(shares), list(shares.values()))
    if line.stop_loss and line.stop_loss.limit == math.inf:
        top = float(net.claim_for(np.array([line.stop_loss.attachment]))[0])
        net = sliced(net.whole, tuple(each._replace(end=min(each.end, top)) for each in net.slices))
    return Stream(line.rate, net, line.variation)


def _paid_shares(line: LineRisk, layer: Cover, paid: float, common_variation: float) -> dict[Cover, float]:
    """By slice of the layer. No claim bears more than the whole deductible, so that falls on the lowest slice."""
    deductible = layer.aggregate_deductible
    if not (0 < deductible < layer.limit and 0 < paid < 1):
        return {layer: paid}
    lowest, rest = Cover(layer.attachment, deductible), Cover(layer.attachment + deductible, layer.limit - deductible)
    past_deductible = layer_recovery(
        line, Cover(layer.attachment, layer.limit, deductible), common_variation
    ).paid_share
    within_limit = paid / max(past_deductible, paid)
    borne = (1 - paid / within_limit) * line.in_layer(layer).mean / line.in_layer(lowest).mean
    return {lowest: within_limit * max(1 - borne, 0.0), rest: within_limit}


def _net_claims(book: Book, streams: Sequence[Stream]) -> tuple[float, Law, float, float, float]:
    """A year's rate, law, kept, retention and retained mean."""
    if not streams:
        return book.lines[0].rate, book.lines[0].gross, 0.0, math.inf, 0.0
    rate, net, variation = streams[0]
    if len(streams) == len(net.slices) == 1 and not (net.slices[0].start or variation or book.common_variation):
        return rate, net.whole, net.slices[0].share, net.largest, net.mean
    # A quota share only changes the unit, so one law serves all shares.
    retained_share = max(piece.share for each in streams for piece in each.law.slices)
    clusters = _clusters(tuple(_divided(each, retained_share) for each in streams), book.common_variation)
    return clusters.rate, clusters, retained_share, math.inf, retained_share * clusters.mean


def _divided(stream: Stream, retained_share: float) -> Stream:
    slices = tuple(piece._replace(share=piece.share / retained_share) for piece in stream.law.slices)
    return stream._replace(law=sliced(stream.law.whole, slices))


_clusters = lru_cache(maxsize=64)(Clusters)
"""One object for equal ones, so that what it has worked out is kept."""
