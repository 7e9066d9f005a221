"""Where the capital comes from: by kind of risk, and by line."""

import math
from dataclasses import dataclass, replace

from core.company.book import Book
from core.engines.year.capital import Year


@dataclass(frozen=True)
class LossSources:
    """They add up to the unexpected loss. The first four are of each line alone, before reinsurance."""

    chance: float
    varying_years: float
    catastrophes: float
    reserves: float
    reinsurance: float
    diversification: float
    estimation_error: float


@dataclass(frozen=True)
class Sources(LossSources):
    """They add up to the required capital; or, where that is 0, to minus the profit that the bad year still leaves.

    Here reinsurance has the reinstatement premiums, and parameter uncertainty what it takes from the profit.
    """

    investment: float
    """With a balance sheet, what market, default and operational risk add. Without, its risk less its return."""
    asset_income: float
    """With a balance sheet, minus the assets' expected result."""
    expected_profit: float


@dataclass(frozen=True)
class LineShare:
    """One line's part in the company's unexpected loss."""

    alone: float
    """Its unexpected loss as a company of its own."""
    tail_contribution: float
    contribution: float
    """Its share of the unexpected loss."""
    expected_profit: float
    return_on_capital: float
    """On its contribution."""


def loss_sources(year: Year, stated: Year) -> LossSources:
    """Each line alone and gross takes on its risks one by one. Then come the treaties, the other lines and the rest.

    `stated` is the year with its laws taken as true. All the steps are its own, but for parameter uncertainty.
    """
    lines = [replace(stated, whole=False).alone(index) for index in range(len(year.book.lines))]
    gross = [line.gross() for line in lines]

    def summed(books: list[Book]) -> float:
        return sum(_unexpected_loss_of(line, book) for line, book in zip(gross, books, strict=True))

    new = [line.book.without_reserves() for line in gross]
    steady = summed([book.without_perils().without_variation() for book in new])
    varying, with_perils = summed([book.without_perils() for book in new]), summed(new)
    with_reserves = summed([line.book for line in gross])
    net = sum(line.unexpected_loss for line in lines) if len(lines) > 1 else stated.unexpected_loss
    return LossSources(
        chance=steady,
        varying_years=varying - steady,
        catastrophes=with_perils - varying,
        reserves=with_reserves - with_perils,
        reinsurance=net - with_reserves,
        diversification=stated.unexpected_loss - net,
        estimation_error=year.unexpected_loss - stated.unexpected_loss,
    )


def _unexpected_loss_of(gross: Year, part: Book) -> float:
    """Of a part of a year's book that has no reinsurance, over that part's own mean."""
    lacking = sum(peril.rate * peril.gross.mean for line in gross.book.lines for peril in line.perils)
    kept = any(line.perils for line in part.lines)
    return replace(gross, book=part).unexpected_loss + (0.0 if kept else lacking)


def sources_of(year: Year, stated: Year) -> Sources:
    """From `loss_sources` on to the required capital."""
    loss, underwriting = loss_sources(year, stated), replace(stated, assets=None) if stated.assets else stated
    reinstating = underwriting.shortfall - (stated.unexpected_loss - stated.profit) if year.is_simulated else 0.0
    income = stated.assets.mean if stated.assets else 0.0
    changed = {"reinsurance": loss.reinsurance + reinstating, "estimation_error": _signed(year) - _signed(stated)}
    return Sources(
        **vars(loss) | changed,
        investment=_signed(stated) - underwriting.shortfall + income,
        asset_income=-income,
        expected_profit=-stated.profit,
    )


def _signed(year: Year) -> float:
    return year.required_capital or year.shortfall


def by_line(year: Year) -> list[LineShare]:
    """The unexpected loss shared among the lines, by their contributions to the tail."""
    tails, whole = year.tail_contributions, year.unexpected_loss
    shares = []
    for index, (tail, prices) in enumerate(zip(tails, year.prices, strict=True)):
        alone = replace(year, whole=False).alone(index).unexpected_loss if len(tails) > 1 else whole
        own = whole * tail / sum(tails) if sum(tails) > 0 else 0.0
        shares.append(LineShare(alone, tail, own, prices.profit, prices.profit / own if own > 0 else math.nan))
    return shares
