"""A balance sheet on scenarios: what its holdings earn, and the SCR that each scenario leaves.

The provisions and the risk margin follow the years ahead, as `engines.outlook` expects them. The assets keep their mix,
and at the start of each year are the scenario's own funds plus those liabilities. Their result is One year's own view,
spread over the year: normal, with the yield as its mean and the formula's charges as its 1-in-200 loss. In an economy
with a yield curve, shares follow its index and bonds and the claims provision its curve, and only the rest is normal.

A scenario's SCR is the plan's, plus what its own assets and its own reserves each add. Claims and run-off beyond the
expected stay in the reserves until they are paid, and until then the assets that will pay them are still held.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np

from core.base.arrays import Floats, Integers
from core.company.balance import Business
from core.engines.outlook.plan import years_ahead
from core.engines.outlook.standing import Standing
from core.engines.projection.economy import Economy, EconomyPaths, TermStructureEconomy
from core.engines.standard_formula.assessment import assess
from core.engines.standard_formula.position import Position
from core.project import economy as parameters

_SCORE = NormalDist().inv_cdf(0.995)
_ROUNDING = 1e-9
_ASSET_MULTIPLES = np.array([0, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2, 4, 1000])
_RESERVE_MULTIPLES = np.array([0, 0.8, 1, 1.2, 1.5, 2, 4, 1000])
_SHARES, _BONDS = ("equity", "other_equity"), ("government_bond", "bond")


class SheetFlows(NamedTuple):
    """A period's investment result is the assets at the start of its year times `returns`, less `interest`."""

    returns: Floats
    interest: Floats
    """These two are [period, scenario], and the rest by period."""
    liabilities: Floats
    """At the start of the period's year."""
    margin_rise: Floats


@dataclass(frozen=True)
class Sheet:
    """The company's balance sheet today and at the end of each year of its plan."""

    expected: tuple[Standing, ...]
    price_rise: float = 0.0
    """Of the premium in each year after the first, for the same cover."""

    @classmethod
    def ahead(cls, today: Standing, years: int, price_rise: float = 0.0) -> Self:
        """With the company's growth, tax and dividends."""
        plan = today.company.plan.model_copy(update={"years": years})
        return cls((today, *(year.end for year in years_ahead(today, plan))), price_rise)

    @classmethod
    def next_year(cls, today: Standing) -> Self:
        """As One year sees it: the risk margin stays as it is."""
        return cls((today, today))

    @cached_property
    def _dates(self) -> list["_Date"]:
        today = self.expected[0].position
        return [_Date.of(each, today, year, self.price_rise) for year, each in enumerate(self.expected)]

    def flows(self, economy: Economy, moves: EconomyPaths, step: float, random: np.random.Generator) -> SheetFlows:
        """On the scenarios of these `moves`, whose periods last `step` years."""
        years = _years_of(step, len(moves.prices))
        scores = math.sqrt(step) * random.standard_normal(moves.prices.shape)
        returns, interest = np.zeros((2, *scores.shape))
        for year in range(years[-1] + 1):
            date, rows = self._dates[year], np.flatnonzero(years == year)
            if isinstance(economy, TermStructureEconomy):
                earned, interest[rows] = date.in_economy(economy, moves, rows, step, scores[rows])
            else:
                earned, interest[rows] = date.in_own_view(step, scores[rows])
            if date.assets > 0:
                returns[rows] = earned / date.assets
            else:
                interest[rows] -= earned
        liabilities = np.array([each.liabilities for each in self._dates])
        return SheetFlows(returns, interest, liabilities[years], self.margin_rise(step, len(years)))

    def margin_rise(self, step: float, periods: int) -> Floats:
        """Of the risk margin in each period."""
        return step * np.diff([each.risk_margin for each in self._dates])[_years_of(step, periods)]

    def scr(self, own_funds: Floats, surprises: Floats, step: float) -> Floats:
        """In the shape of `own_funds`, whose first row is today's.

        `surprises`, [period, scenario], are the retained claims and the run-off less what was expected.
        """
        due = self.expected[0].position.net_payments
        kept = max(1 - due[0] / due.sum(), 0.0) ** step if due.any() else 0.0
        found, unpaid = np.empty_like(own_funds), np.zeros(own_funds.shape[1])
        found[0] = self.expected[0].scr
        for period, surprise in enumerate(surprises, start=1):
            unpaid = kept * unpaid + math.sqrt(kept) * surprise
            year = math.ceil(period * step - _ROUNDING)
            start, end = (each.scr(own_funds[period], unpaid) for each in self._dates[year - 1 : year + 1])
            found[period] = end + (year - period * step) * (start - end)
        return found


@dataclass(frozen=True)
class _Date:
    position: Position
    """The plan's, from which a scenario's is scaled."""
    liabilities: float
    risk_margin: float
    asset_risk: float
    planned_scr: float

    @classmethod
    def of(cls, planned: Standing, today: Position, year: int, price_rise: float) -> Self:
        position = replace(planned.position, other_liabilities=today.other_liabilities)
        if year and price_rise:
            position = replace(position, lines=tuple(_dearer(line, price_rise, year) for line in position.lines))
        owed = position.claims_provision + position.premium_provision + position.other_liabilities
        if year and position.holdings.total() < owed and today.holdings.total() > 0:
            # A plan that loses all its assets must still give their mix to the scenarios that keep some.
            position = replace(position, holdings=today.holdings.times(owed / today.holdings.total()))
        found = assess(position)
        return cls(position, owed + found.risk_margin, found.risk_margin, found.asset_risk, found.scr)

    @cached_property
    def assets(self) -> float:
        return self.position.holdings.total()

    def in_own_view(self, step: float, scores: Floats) -> tuple[Floats, float]:
        """What the assets earn in each period, and the interest that the claims provision takes."""
        interest = float(self.position.curve.rate(1.0)) * self.position.claims_provision
        return step * (self.position.investment_result + interest) + self.asset_risk / _SCORE * scores, step * interest

    def in_economy(
        self, economy: TermStructureEconomy, moves: EconomyPaths, rows: Integers, step: float, scores: Floats
    ) -> tuple[Floats, Floats]:
        """The same where the economy moves. Bonds keep their mean duration, and their yield above the curve."""
        position, holdings, about = self.position, self.position.holdings, self.position.holdings.about

        def gain(amounts: Floats, terms: Floats) -> Floats:
            term = np.array(max(amounts @ terms / (amounts.sum() or 1.0), 1.001 * step))
            later = (term - step) * economy.yields(moves.rate[rows + 1], term - step)
            return amounts.sum() * np.expm1(term * economy.yields(moves.rate[rows], term) - later)

        bonds = holdings.values * about.among(*_BONDS)
        steady = (holdings.values * ~about.among(*_SHARES)) @ holdings.rates(position.curve)
        steady -= bonds @ position.curve.rate(np.where(about.durations, about.durations, 1))
        moved = holdings.total(*_SHARES) * moves.stock_returns[rows] + gain(bonds, about.durations)
        owed = position.net_payments * position.curve.discount(position.payment_dates)
        rest = self._risk_beside(economy.model) / _SCORE * scores
        return step * steady + moved + rest, gain(owed, position.payment_dates)

    def _risk_beside(self, model: parameters.Economy) -> float:
        """A rate or an index without volatility leaves its risk to the formula."""
        regulator, volatile = (
            self.position.regulator,
            {"interest": model.rate.volatility, "equity": model.index.volatility},
        )
        given = regulator.given.model_copy(update={part: 0.0 for part in volatile if volatile[part]})
        return assess(replace(self.position, regulator=regulator.model_copy(update={"given": given}))).asset_risk

    def scr(self, own_funds: Floats, unpaid: Floats) -> Floats:
        """With these own funds, and reserves higher than the plan's by `unpaid`."""
        found, reserves = np.full_like(own_funds, self.planned_scr), self.position.net_payments.sum()
        if self.assets > 0:
            found = np.interp((own_funds + self.liabilities + unpaid) / self.assets, _ASSET_MULTIPLES, self._by_assets)
        if reserves:
            found += np.interp(1 + unpaid / reserves, _RESERVE_MULTIPLES, self._by_reserves) - self.planned_scr
        return np.maximum(found, 0.0)

    @cached_property
    def _by_assets(self) -> list[float]:
        holdings = self.position.holdings
        return [assess(replace(self.position, holdings=holdings.times(each))).scr for each in _ASSET_MULTIPLES]

    @cached_property
    def _by_reserves(self) -> list[float]:
        def lines(times: float) -> tuple[Business, ...]:
            return tuple(
                replace(line, reserve=times * line.reserve, ceded_reserve=times * line.ceded_reserve)
                for line in self.position.lines
            )

        return [assess(replace(self.position, lines=lines(each))).scr for each in _RESERVE_MULTIPLES.tolist()]


def _years_of(step: float, periods: int) -> Integers:
    return (np.arange(periods) * step + _ROUNDING).astype(int)


def _dearer(line: Business, rise: float, years: int) -> Business:
    more = line.gross_premium * ((1 + rise) ** years - 1)
    last = line.last_premium * (1 + rise) ** (years - 1)
    return replace(
        line, gross_premium=line.gross_premium + more, net_premium=line.net_premium + more, last_premium=last
    )
