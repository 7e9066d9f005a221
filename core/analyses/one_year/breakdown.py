"""Where the capital comes from: by kind of risk, and by line."""

import math
from dataclasses import dataclass, replace

from core.company.book import Book
from core.engines.year.capital import Year


@dataclass(frozen=True)
class Sources:
    """They add up to the required capital; or, where that is 0, to minus the profit that the bad year still leaves."""

    chance: float
    varying_years: float
    reserves: float
    investment: float
    estimation_error: float
    reinsurance: float
    diversification: float
    expected_profit: float


@dataclass(frozen=True)
class LineShare:
    alone: float
    """Its unexpected loss as a company of its own."""
    tail_contribution: float
    contribution: float
    """Its share of the unexpected loss."""
    expected_profit: float
    return_on_capital: float
    """On its contribution."""


def sources_of(year: Year, stated: Year) -> Sources:
    """Each line alone and gross takes on its risks one by one. Then come the treaties, the other lines and the rest.

    `stated` is the year with its laws taken as true. All the steps are its own, but for parameter uncertainty.
    """
    lines = [replace(stated, whole=False).alone(index) for index in range(len(year.book.lines))]
    gross = [line.gross() for line in lines]

    def summed(books: list[Book]) -> float:
        return sum(replace(line, book=book).unexpected_loss for line, book in zip(gross, books, strict=True))

    steady = summed([line.book.without_reserves().without_variation() for line in gross])
    varying = summed([line.book.without_reserves() for line in gross])
    with_reserves = summed([line.book for line in gross])
    net = sum(line.unexpected_loss for line in lines) if len(lines) > 1 else stated.unexpected_loss
    reinstating = stated.shortfall - (stated.unexpected_loss - stated.profit) if year.is_simulated else 0.0
    return Sources(
        chance=steady,
        varying_years=varying - steady,
        reserves=with_reserves - varying,
        investment=_signed(stated) - stated.shortfall,
        estimation_error=_signed(year) - _signed(stated),
        reinsurance=net - with_reserves + reinstating,
        diversification=stated.unexpected_loss - net,
        expected_profit=-stated.profit,
    )


def _signed(year: Year) -> float:
    return year.required_capital or year.shortfall


def by_line(year: Year) -> list[LineShare]:
    tails, whole = year.tail_contributions, year.unexpected_loss
    shares = []
    for index, (tail, prices) in enumerate(zip(tails, year.prices, strict=True)):
        alone = replace(year, whole=False).alone(index).unexpected_loss if len(tails) > 1 else whole
        own = whole * tail / sum(tails) if sum(tails) > 0 else 0.0
        shares.append(LineShare(alone, tail, own, prices.profit, prices.profit / own if own > 0 else math.nan))
    return shares
