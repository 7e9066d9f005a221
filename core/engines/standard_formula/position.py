"""The company at one date, reduced to what its balance sheet and its SCR depend on. Amounts are for a year."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from core.base.arrays import Floats
from core.base.i18n import _
from core.company.balance import Business, Holdings, SpotCurve
from core.company.treaties import Cover
from core.engines.pricing.prices import LinePrices, prices_of
from core.project.balance_sheet import Asset, BalanceSheet, Reinsurer
from core.project.business import Line, Segment
from core.project.company import Company
from core.project.perils import Peril
from core.project.regulator import Regulator
from core.project.rule_sets import Factors

RETURN_PERIOD = 200
ASSUMED_SEGMENT: Segment = "miscellaneous"
"""For a line without one. No direct segment is correlated more with the others."""
ASSUMED_RATING = "A"


class EventCost(NamedTuple):
    """What one event of a peril costs."""

    peril: str
    gross: float
    recovered: float
    """From the quota share and the peril's layers."""
    reinstatement_premium: float

    @property
    def net(self) -> float:
        return self.gross - self.recovered + self.reinstatement_premium


@dataclass(frozen=True)
class Exposure:
    """A peril with its treaties."""

    peril: Peril
    retained_share: float
    premiums: tuple[float, ...]
    """Of its layers."""

    def cost(self, years: float, multiple: float = 1.0) -> EventCost:
        """Of the 1-in-`years` event, with its gross loss times `multiple`."""
        gross = multiple * self.peril.event(years)
        recovered, reinstated = (1 - self.retained_share) * gross, 0.0
        for cover, premium in zip(map(Cover.of, self.peril.layers), self.premiums, strict=True):
            paid = cover.recovery(cover.part_of(np.array(self.retained_share * gross)))
            recovered += float(paid)
            reinstated += premium * float(cover.reinstatement_premium(paid))
        return EventCost(self.peril.name, gross, recovered, reinstated)

    @cached_property
    def standard_event(self) -> EventCost:
        return self.cost(RETURN_PERIOD)


@dataclass(frozen=True, eq=False)
class Position:
    """A stress or a year of the plan changes this, and `assess` works everything out again from it."""

    lines: tuple[Business, ...]
    perils: tuple[Exposure, ...]
    holdings: Holdings
    curve: SpotCurve
    other_liabilities: float
    reinsurers: tuple[Reinsurer, ...]
    """Their shares add up to 1, or there are none since nothing is ceded."""
    regulator: Regulator
    factors: Factors
    premium_year_before: float | None
    has_sheet: bool
    """Without one the assets are unknown, so the provisions alone make no interest rate risk."""

    @classmethod
    def of(cls, company: Company, prices: tuple[LinePrices, ...] | None = None) -> Self:
        """As the balance sheet is typed. `position_of` also pays in or out the cash that a set capital asks for."""
        sheet, regulator = company.balance_sheet or BalanceSheet(), company.regulator
        return cls(
            *underwriting_of(company, prices or prices_of(company)),
            holdings=Holdings.of(sheet.assets),
            curve=SpotCurve.of(sheet.curve),
            other_liabilities=sheet.other_liabilities,
            reinsurers=_panel(company, sheet.reinsurers),
            regulator=regulator,
            factors=regulator.factors_in_use,
            premium_year_before=regulator.premium_year_before,
            has_sheet=company.balance_sheet is not None,
        )

    def factor(self, name: str) -> float:
        return self.factors["single"][name][0]

    def with_cash(self, amount: float) -> Self:
        """With a row of cash that is paid in, or out if it is negative."""
        about = Holdings.of((*self.holdings.about.rows, _cash_row(_("Cash paid in or out")))).about
        return replace(self, holdings=Holdings(about, np.append(self.holdings.values, amount)))

    def shifted(self, rates: float, spreads: float) -> Self:
        """With the whole curve moved by `rates` points, and each `bond` valued at `spreads` points above that."""
        if not (rates or spreads):
            return self
        about = self.holdings.about
        before = self.curve.rate(about.durations)
        holdings = self.holdings.revalued(before, before + rates + spreads * about.among("bond"))
        return replace(self, holdings=holdings, curve=self.curve.shifted(rates))

    @cached_property
    def payments(self) -> Floats:
        """[line, year]: the shares of the reserves that are paid, at mid-year."""
        shares = np.zeros((len(self.lines), max(len(line.payments) for line in self.lines)))
        for row, line in zip(shares, self.lines, strict=True):
            row[: len(line.payments)] = line.payments
        return shares

    @cached_property
    def payment_dates(self) -> Floats:
        return np.arange(0.5, self.payments.shape[1], dtype=float)

    @cached_property
    def net_payments(self) -> Floats:
        """By year, of all lines."""
        return np.array([line.reserve for line in self.lines]) @ self.payments

    @cached_property
    def discounts(self) -> list[float]:
        """By line: what a unit of reserve is worth today."""
        return (self.payments @ self.curve.discount(self.payment_dates)).tolist()

    @cached_property
    def claims_provision(self) -> float:
        return sum(line.reserve * worth for line, worth in zip(self.lines, self.discounts, strict=True))

    @cached_property
    def recoverables(self) -> float:
        return sum(line.ceded_reserve * worth for line, worth in zip(self.lines, self.discounts, strict=True))

    @property
    def premium_provision(self) -> float:
        return sum(line.premium_provision for line in self.lines)

    @property
    def investment_result(self) -> float:
        """Expected in a year: the assets' yield, less the interest that the claims provision takes."""
        earned = float(self.holdings.values @ self.holdings.rates(self.curve))
        return earned - float(self.curve.rate(1.0)) * self.claims_provision


@lru_cache(maxsize=4)
def _cash_row(name: str) -> Asset:
    return Asset(name=name, kind="cash", value=0.0)


def underwriting_of(
    company: Company, prices: tuple[LinePrices, ...]
) -> tuple[tuple[Business, ...], tuple[Exposure, ...]]:
    """The first two fields of a `Position`."""
    lines, perils = [], []
    for line, priced in zip(company.lines, prices, strict=True):
        premiums = (each.premium for each in priced.peril_layers)
        for peril in company.perils_of(line):
            perils.append(Exposure(peril, 1 - line.reinsurance.ceded_share, tuple(islice(premiums, len(peril.layers)))))
        covers = sum(cover.premium for cover in (*priced.covers, priced.stop_loss) if cover)
        lines.append(_business(line, company.periods_a_year, covers))
    return tuple(lines), tuple(perils)


def _business(line: Line, periods: float, cover_premiums: float) -> Business:
    gross, terms, reserve = line.premium_rate * periods, line.required_premium(), line.held_reserve
    return Business(
        name=line.title,
        segment=line.segment or ASSUMED_SEGMENT,
        gross_premium=gross,
        net_premium=(1 - line.reinsurance.ceded_share) * gross - cover_premiums,
        last_premium=gross if terms.last_year is None else terms.last_year,
        premium_provision=terms.provision or 0.0,
        reserve=reserve.amount,
        ceded_reserve=reserve.ceded,
        payments=reserve.payments,
        has_layer=bool(line.reinsurance.tower),
    )


def _panel(company: Company, listed: tuple[Reinsurer, ...]) -> tuple[Reinsurer, ...]:
    """The share that no listed reinsurer takes goes to an assumed one."""
    cedes = any(line.reinsurance.cedes or line.held_reserve.ceded for line in company.lines)
    rest = 1 - sum(each.share for each in listed)
    if rest < 1e-9 or not (cedes or any(peril.layers for peril in company.perils)):
        return listed
    name = _("Other reinsurers") if listed else _("The reinsurer")
    return (*listed, Reinsurer(name=name, rating=ASSUMED_RATING, share=rest))
