"""Keeps the accounts through time: the underwriting result, then investment, tax and dividends under a policy.

Tax is set aside each period on the year's profit so far, less the losses of earlier years, so a bad period takes some
back. Dividends are a share of a year's profit after tax, paid at its end, and never more than the net assets.

Investments are either brought back to the policy's shares each period, or bought and held. Then a period's surplus
repays what was drawn from the opening net assets, and the rest is split among cash, bonds and stocks. A shortfall is
met from cash and then from the opening net assets; where those are invested, holdings are first sold in proportion.
A company with a balance sheet holds its assets instead, and each period takes its part of the rise in the risk margin.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from core.base.arrays import Floats
from core.company.accounts import Ledger
from core.engines.projection.economy import Economy, EconomyPaths
from core.engines.projection.sheet import Sheet, SheetFlows
from core.engines.projection.underwriting import Underwriting, Underwritten
from core.kernels import kernel
from core.kernels.streams import generator
from core.project.company import Company

_ECONOMY, _HOLDINGS = 0, 1
_NO_SHEET = SheetFlows(np.empty((0, 0)), np.empty((0, 0)), np.empty(0), np.empty(0))


class Policy(NamedTuple):
    """What the company does with its money."""

    bonds: float = 0.0
    stocks: float = 0.0
    """Shares of what is invested. The rest is cash, which earns nothing."""
    tax: float = 0.0
    dividend_share: float = 0.0
    yearly_tax: bool = True
    """If not, each period in profit pays tax for good."""
    rebalances: bool = True
    """If not, investments are bought and held."""
    invests_opening: bool = True
    invests_surplus: bool = True
    """Whether the opening net assets are invested, and whether what the business adds to them is."""

    @classmethod
    def of(cls, company: Company) -> Self:
        """All net assets are kept in the company's investment shares, with no tax or dividends."""
        return cls(float(company.investment.riskless_share), float(company.investment.risky_share))


@dataclass(frozen=True)
class Projection:
    """Scenarios of the company. Arrays have a row for each period and a column for each scenario."""

    economy: EconomyPaths
    underwritten: Underwritten
    policy: Policy
    opening: float
    step: float
    sheet: SheetFlows | None = None
    """It stands in for the policy's investment."""

    @cached_property
    def ledger(self) -> Ledger:
        """Of the whole company, with every leg."""
        investment, tax, dividends = self._whole[0][:3]
        margin = self.sheet.margin_rise[:, None] if self.sheet else 0.0
        return replace(self.underwritten.total, investment=investment, tax=tax, dividends=dividends, risk_margin=margin)

    @property
    def net_assets(self) -> Floats:
        """With a first row for today. A scenario goes on below zero, where what is owed bears no interest."""
        held = self._whole[0][3]
        return np.vstack([np.full(held.shape[1], self.opening), held])

    @property
    def lowest(self) -> Floats:
        """Of each scenario's net assets, the dips inside periods included."""
        return self._whole[1]

    def outcome_under(self, policy: Policy) -> tuple[Floats, Floats]:
        """On the same scenarios under another policy: the closing net assets with all dividends, and the lowest."""
        last, lowest, paid_out = self._kept(policy, 1)
        return last[3, 0] + paid_out, lowest

    @cached_property
    def _whole(self) -> tuple[Floats, Floats, Floats]:
        return self._kept(self.policy, len(self.economy.prices))

    @cached_property
    def _flows(self) -> tuple[Floats, Floats, Floats, Floats]:
        nothing, business = np.zeros_like(self.economy.prices), self.underwritten
        results, dips = business.total.underwriting_result + nothing, business.dips
        return results, nothing if dips is None else dips, self.economy.bond_returns, self.economy.stock_returns

    def _kept(self, policy: Policy, rows: int) -> tuple[Floats, Floats, Floats]:
        # One set of types, so that the kernel is compiled once.
        typed = Policy._make(kind(each) for kind, each in zip(Policy.__annotations__.values(), policy, strict=True))
        books = np.empty((4, rows, self.economy.prices.shape[1]))
        sheet, periods_a_year = self.sheet or _NO_SHEET, max(round(1 / self.step), 1)
        return books, *_keep_accounts(*self._flows, sheet, typed, float(self.opening), periods_a_year, books)


def projected(
    economy: Economy,
    underwriting: Underwriting,
    policy: Policy,
    opening: float,
    paths: int,
    seed: int,
    *chunk: int,
    sheet: Sheet | None = None,
) -> Projection:
    """Draws `paths` scenarios from these opening net assets. They depend on `seed` and `chunk`, and not on `policy`."""
    moves = economy.draw(underwriting.step, underwriting.periods, paths, generator(seed, *chunk, _ECONOMY))
    flows = (
        sheet.flows(economy, moves, underwriting.step, generator(seed, *chunk, _ECONOMY, _HOLDINGS)) if sheet else None
    )
    return Projection(moves, underwriting.draw(moves.prices, seed, *chunk), policy, opening, underwriting.step, flows)


@kernel
def _keep_accounts(
    results: Floats,
    dips: Floats,
    bond_returns: Floats,
    stock_returns: Floats,
    sheet: SheetFlows,
    policy: Policy,
    opening: float,
    periods_a_year: int,
    books: Floats,
) -> tuple[Floats, Floats]:
    """Fills `books` with investment, tax, dividends and net assets; a single row keeps the last.

    Gives the lowest net assets, and all the dividends.
    """
    periods, paths = results.shape
    in_bonds, in_stocks, in_cash = policy.bonds, policy.stocks, 1 - policy.bonds - policy.stocks
    invested = opening if policy.invests_opening else 0.0
    # Under rebalancing `fund` is all that is invested. Otherwise the holdings are followed one by one.
    fund, drawn = np.full(paths, invested), np.zeros(paths)
    cash, bonds, stocks = fund * in_cash, fund * in_bonds, fund * in_stocks
    taxable, set_aside = np.zeros(paths), np.zeros(paths)
    held, year_ago, lowest = np.full(paths, opening), np.full(paths, opening), np.full(paths, opening)
    paid_out, into_margin = np.zeros(paths), 0.0
    joins, sells = 1.0 if policy.invests_surplus else 0.0, 1.0 if policy.invests_opening else 0.0
    for period in range(periods):
        row = min(period, books.shape[1] - 1)
        gains, taxes, dividends, net_assets = books[0, row], books[1, row], books[2, row], books[3, row]
        result, dip, on_bonds, on_stocks = results[period], dips[period], bond_returns[period], stock_returns[period]
        margin = 0.0
        if len(sheet.liabilities):
            margin = sheet.margin_rise[period]
            for path in range(paths):
                assets = max(year_ago[path] + sheet.liabilities[period], 0.0)
                gains[path] = assets * sheet.returns[period, path] - sheet.interest[period, path]
        elif policy.rebalances:
            for path in range(paths):
                gains[path] = max(fund[path], 0.0) * (in_bonds * on_bonds[path] + in_stocks * on_stocks[path])
        else:
            for path in range(paths):
                bond_gain, stock_gain = bonds[path] * on_bonds[path], stocks[path] * on_stocks[path]
                gains[path] = bond_gain + stock_gain
                bonds[path] += bond_gain
                stocks[path] += stock_gain

        if period % periods_a_year == 0 or not policy.yearly_tax:
            for path in range(paths):
                taxable[path], set_aside[path] = min(taxable[path], 0.0) if policy.yearly_tax else 0.0, 0.0
        for path in range(paths):
            # Net assets can pass zero only in a year of loss, when the tax set aside has come back.
            lowest[path] = min(lowest[path], held[path] + set_aside[path] - dip[path])
        for path in range(paths):
            taxable[path] += result[path] + gains[path]
            taxes[path] = policy.tax * max(taxable[path], 0.0) - set_aside[path]
            set_aside[path] += taxes[path]
            held[path] += result[path] + gains[path] - taxes[path] - margin
        dividends[:] = 0.0
        into_margin += margin
        if (period + 1) % periods_a_year == 0:
            for path in range(paths):
                profit = held[path] - year_ago[path] + into_margin
                dividends[path] = max(min(policy.dividend_share * profit, held[path]), 0.0)
                year_ago[path] = held[path] = held[path] - dividends[path]
                paid_out[path] += dividends[path]
            into_margin = 0.0
        for path in range(paths):
            net_assets[path], lowest[path] = held[path], min(lowest[path], held[path])

        if policy.rebalances:
            for path in range(paths):
                fund[path] += gains[path] + joins * (result[path] - taxes[path] - dividends[path])
            continue
        for path in range(paths):
            balance = joins * (result[path] - taxes[path] - dividends[path]) - drawn[path]
            surplus, shortfall, holdings = max(balance, 0.0), max(-balance, 0.0), bonds[path] + stocks[path]
            from_cash = min(cash[path], shortfall)
            sold = sells * min(holdings, shortfall - from_cash)
            kept = 1 - sold / max(holdings, 1e-300)
            drawn[path] = shortfall - from_cash - sold
            cash[path] += surplus * in_cash - from_cash
            bonds[path] = bonds[path] * kept + surplus * in_bonds
            stocks[path] = stocks[path] * kept + surplus * in_stocks
    return lowest, paid_out
