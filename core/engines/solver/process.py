"""The company reduced to the few numbers on which its survival depends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache
from typing import Self

from core.company.assets import returns_of
from core.company.book import Book
from core.engines.pricing.averaged import averaged_lines
from core.engines.pricing.prices import prices_of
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
    """Why no capital is enough."""

    VOLATILITY = "volatility"
    PREMIUM = "premium"
    NEGATIVE_RETURN = "negative_return"


@dataclass(frozen=True)
class RiskProcess:
    """Capital earns `drift` with `volatility`, gains `premium`, and loses min(kept·X, retention) at `claim_rate`.

    Rates are per the company's unit of time. For several lines, layers or varying years, X is a cluster of net claims.
    The equation knows no calendar, so yearly terms are averaged.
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
        """Raises `UserError` for a company that lacks claims or a premium."""
        book, prices, periods = Book.of(company), prices_of(company), company.periods_a_year
        averaged = averaged_lines(book, prices)
        streams = [
            Stream(each.rate, law, each.variation, each.is_peril)
            for line, net in zip(book.lines, averaged, strict=True)
            for each, law in zip(line.streams, net.retained, strict=True)
        ]
        rate, law, retained_share, retention, mean = _net_claims(book, [each for each in streams if each.law.mean > 0])
        income = sum(line.income for line in averaged)
        reach = _YEARS_OF_CLAIMS_WITHIN_REACH * sum(
            max(each.rate, 1.0) * each.gross.mean for line in book.lines for each in line.streams
        )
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


def _net_claims(book: Book, streams: Sequence[Stream]) -> tuple[float, Law, float, float, float]:
    """A year's rate, law, kept, retention and retained mean."""
    if not streams:
        return book.lines[0].rate, book.lines[0].gross, 0.0, math.inf, 0.0
    rate, net, variation, _is_peril = streams[0]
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
