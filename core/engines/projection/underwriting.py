"""The underwriting legs of the ledger: in the expected year, and period by period on scenarios.

All that is known of the company comes through `Book`, `prices_of` and the generator, so a risk or a cost that is added
there reaches every projection.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from core.base.arrays import Floats, Integers
from core.company.accounts import Ledger
from core.company.assets import returns_of
from core.company.book import Book
from core.company.growth import grown
from core.engines.generator.periods import Period, Scenarios, seconds_for
from core.engines.paths.loss_process import LossProcess
from core.engines.pricing.prices import LinePrices, expected_lines, prices_of
from core.project.company import Company

_ROUNDING = 1e-9
_FOLLOWED = 6, 2
"""Periods followed claim by claim for each scenario, so that few share one: today, and after growth."""
_DIPS = 7


def expected_year(company: Company) -> Ledger:
    """The company's next year without chance, with what today's capital earns, before tax and dividends.

    A later year of a plan is `expected_year(grown(company, years)).appropriated(tax_rate, dividend_share)`.
    """
    earned = company.capital * (returns_of(company).mean_growth(1.0) - 1)
    return sum(expected_lines(company), Ledger(investment=earned))


@dataclass(frozen=True)
class Underwritten:
    """Legs have a row for each period and a column for each scenario, or broadcast to that."""

    lines: tuple[Ledger, ...]
    """A line that is counted in contracts has the ledger of one."""
    total: Ledger
    dips: Floats | None = None
    """How far own funds fall inside each period, before tax. None where only its end is checked."""


class Underwriting(Protocol):
    """The business that is written in `periods` periods of `step` years."""

    step: float
    periods: int

    def draw(self, prices: Floats, seed: int, *chunk: int) -> Underwritten:
        """On as many scenarios as the price level, [period, scenario], has columns."""


class CompanyUnderwriting:
    """The company's own lines, with their claims, treaties, growth and reserves.

    A year's premium is earned evenly, as its claims occur. New claims refill the reserves as old ones are paid, so each
    year's run-off is on reserves that have grown with the line: but on no less than what is unpaid of today's, and no
    more than that with all the claims since. Treaties are renewed each year; their amounts and premiums then rise with
    prices, and stay fixed until the next renewal.

    `steady` makes every year like the next one, and leaves out the reserves. `any_moment` adds the dips inside periods.
    `price_rise` raises the premium of each year after the first, for the same cover.
    """

    def __init__(
        self,
        company: Company,
        step: float,
        periods: int,
        *,
        steady: bool = False,
        any_moment: bool = False,
        price_rise: float = 0.0,
    ) -> None:
        self.step, self.periods, self._any_moment = step, periods, any_moment
        self._year_of = (np.arange(periods) * step + _ROUNDING).astype(int)
        stretch_of = np.zeros(periods, int) if steady else self._year_of
        self._stretches: list[_Stretch] = []
        reserves, paid = [line.held_reserve for line in company.lines], np.zeros(periods)
        for year in range(stretch_of[-1] + 1):
            then, rows = grown(company, year), np.flatnonzero(stretch_of == year)
            book = Book.of(then)
            unpaid = np.array([held.amount * sum(held.payments[year:]) for held in reserves])
            incurred = np.sum([[own.retained_claims for own in each.lines] for each in self._stretches], axis=0)
            owed = (
                np.clip([line.held_reserve.amount for line in then.lines], unpaid, unpaid + incurred) * (not steady)
            ).tolist()
            book = replace(book, lines=tuple(replace(risk, reserve=owed[at]) for at, risk in enumerate(book.lines)))
            paid[rows] = step * sum(held.amount * sum(held.payments[year : year + 1]) for held in reserves)
            rise = (1 + price_rise) ** year
            lines = [
                replace(own, premium=rise * own.premium, expenses=rise * own.expenses) for own in expected_lines(then)
            ]
            self._stretches.append(_Stretch(book, prices_of(then), lines, step, slice(rows[0], rows[-1] + 1)))
        self.old_claims_paid = paid
        """Expected, by period. They come out of the reserves, and so are no leg of the ledger."""

    @cached_property
    def expected(self) -> tuple[Ledger, ...]:
        """Of each line at today's prices, with an entry for each period."""
        lengths = [each.rows.stop - each.rows.start for each in self._stretches]
        by_line = zip(*(each.lines for each in self._stretches), strict=True)
        return tuple(first.map(lambda *legs: self.step * np.repeat(legs, lengths), *rest) for first, *rest in by_line)

    @property
    def seconds(self) -> float:
        """Roughly, of processor time, for all the periods of one scenario."""
        drawing = sum(
            (each.rows.stop - each.rows.start) * seconds_for(each.book, self.step) for each in self._stretches
        )
        return drawing + sum(count * process.seconds_a_path for process, count in self._followed.items())

    @cached_property
    def _followed(self) -> dict[LossProcess, int]:
        """Years of the same business share the periods that are followed."""
        processes = dict.fromkeys(each.process for each in self._stretches if self._any_moment)
        return {process: _FOLLOWED[place > 0] for place, process in enumerate(processes)}

    def draw(self, prices: Floats, seed: int, *chunk: int, counts: Integers | None = None) -> Underwritten:
        """See `Underwriting`. `counts`, [line, period, scenario], dictates the numbers of claims."""
        today, inflation, renewal = self._stretches[0].book, prices, None
        if (prices != 1).any():
            prices = np.maximum(prices, 1e-100)
            renewal = np.vstack([np.ones(prices.shape[1]), prices])[np.searchsorted(self._year_of, self._year_of)]
            inflation = prices / renewal
        drawn = [
            each.draw(today, inflation[each.rows], None if counts is None else counts[:, each.rows], seed, *chunk, year)
            for year, each in enumerate(self._stretches)
        ]
        claims, ceded, run_off = (np.hstack(leg) if len(leg) > 1 else leg[0] for leg in zip(*drawn, strict=True))
        if renewal is not None:
            claims, ceded = claims * renewal, ceded * renewal
        lines = tuple(
            Ledger(each.premium[:, None], each.expenses[:, None], *legs)
            for each, *legs in zip(self.expected, ceded, claims, run_off, strict=True)
        )
        total = sum(lines[1:], lines[0])
        if not self._any_moment:
            return Underwritten(lines, total)
        retained, losses = total.retained_claims / prices, -total.underwriting_result / prices
        followed = {
            process: process.falls(count * prices.shape[1], seed, *chunk, place, _DIPS)
            for place, (process, count) in enumerate(self._followed.items())
        }
        dips = [each.dips(retained[each.rows], losses[each.rows], *followed[each.process]) for each in self._stretches]
        return Underwritten(lines, total, np.vstack(dips) * prices)


@dataclass(frozen=True)
class _Stretch:
    """Periods in which the company stays the same."""

    book: Book
    prices: tuple[LinePrices, ...]
    lines: list[Ledger]
    """An expected year of each."""
    step: float
    rows: slice

    def draw(self, today: Book, inflation: Floats, counts: Integers | None, *key: int) -> tuple[Floats, ...]:
        """Retained claims, ceded premium and run-off, [line, period, scenario], at the prices of the last renewal."""
        reinstated = [each.income - each.expected_income for each in self.prices]
        upfront = self.step * np.subtract([line.ceded_premium for line in self.lines], reinstated)[:, None]

        def legs(period: Period) -> tuple[Floats, ...]:
            due = period.reinstatement_premiums([each.layer_premiums for each in self.prices])
            return period.net, upfront + due, period.run_off

        if self.book.has_yearly_terms and counts is None:
            scenarios = Scenarios(self.book, inflation.shape[1], *key, grown_from=today)
            periods = [legs(scenarios.advance(self.step, inflation=level, run_off=True)) for level in inflation]
            return tuple(np.stack(leg, axis=1) for leg in zip(*periods, strict=True))
        # Nothing ties the periods together, so they are drawn side by side.
        scenarios = Scenarios(self.book, inflation.size, *key, grown_from=today)
        if counts is None:
            period = scenarios.advance(self.step, inflation=inflation.ravel(), run_off=True)
        else:
            period = scenarios.given(counts.reshape(len(counts), -1), self.step)
        return tuple(leg.reshape(-1, *inflation.shape) for leg in legs(period))

    @cached_property
    def process(self) -> LossProcess:
        reinstated = math.fsum(each.income - each.expected_income for each in self.prices)
        income = float(sum(self.lines, Ledger()).net_income + reinstated)
        return LossProcess(self.book.without_reserves(), income, self.step)

    def dips(self, claims: Floats, losses: Floats, falls: Floats, ends: Floats) -> Floats:
        """How far own funds fall inside periods of which only these retained claims and losses in all are known.

        Other periods were followed claim by claim, to these `falls` and `ends`, and each takes the fall of the one
        whose claims are nearest. What still parts their results counts by fall / (fall + recovery): in full if the
        worst came at the period's end, and not at all if own funds never fell.
        """
        income = self.process.income * self.step
        if income <= 0:
            return np.maximum(losses, 0.0)
        # Rounding must not tell apart periods without claims.
        nearest = _nearest(np.round(ends / income + 1, 9), claims / income)
        fall, end = falls[nearest], ends[nearest]
        return fall + (losses - end) * fall / np.maximum(2 * fall - end, 1e-300)


def _nearest(among: Floats, values: Floats) -> Integers:
    """The place of each value's nearest. Equally near ones take turns."""
    order = np.argsort(among, kind="stable")
    middles = (among[order][1:] + among[order][:-1]) / 2
    first, last = (np.searchsorted(middles, values + side * 1e-9) for side in (-1, 1))
    return order[first + np.arange(values.size).reshape(values.shape) % (last - first + 1)]
