"""The company's accounts, month by month.

A month's profit is its underwriting result (premium less claims and expenses) plus the gain on bonds and stocks. Tax
is set aside each month on the year's profit so far, less the losses of earlier years, so a bad month takes some back.
Under the thesis's rule each month in profit pays it for good.

The underwriting result less tax is the month's cash flow. At the month's end a surplus repays what was drawn from the
opening net assets, and the rest is split among cash, bonds and stocks. A shortfall is met from cash and then from the
opening net assets. Where those are invested, bonds and stocks are first sold in proportion.
"""

from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.kernels import kernel


class Flows(NamedTuple):
    """Each has a row for each month and a column for each scenario."""

    underwriting: Floats
    bond_returns: Floats
    stock_returns: Floats
    dips: Floats
    """How far net assets fall inside the month, before tax."""


class Rules(NamedTuple):
    opening: float
    tax: float
    invest_opening: bool
    yearly_tax: bool


class Ledger(NamedTuple):
    """Laid out as `Flows`. Net assets are what is held at the month's end, less what is owed."""

    income: Floats
    tax: Floats
    net_assets: Floats
    lowest: Floats
    """Of each scenario's net assets, the dips included."""


def empty_ledger(flows: Flows) -> Ledger:
    income, tax, net_assets = np.empty((3, *flows.underwriting.shape))
    return Ledger(income, tax, net_assets, np.empty(net_assets.shape[1]))


@kernel
def keep_accounts(flows: Flows, rules: Rules, bond_share: float, stock_share: float, ledger: Ledger) -> None:
    months, paths = flows.underwriting.shape
    invested = rules.opening if rules.invest_opening else 0.0
    idle, cash_share = rules.opening - invested, 1 - bond_share - stock_share
    cash, drawn = np.full(paths, invested * cash_share), np.zeros(paths)
    bonds, stocks = np.full(paths, invested * bond_share), np.full(paths, invested * stock_share)
    taxable, set_aside, held, lowest = np.zeros(paths), np.zeros(paths), np.full(paths, rules.opening), ledger.lowest
    lowest[:] = rules.opening
    for month in range(months):
        if month % 12 == 0 or not rules.yearly_tax:
            for path in range(paths):
                taxable[path], set_aside[path] = min(taxable[path], 0.0) if rules.yearly_tax else 0.0, 0.0
        dips = flows.dips[month]
        results, bond_returns, stock_returns = (
            flows.underwriting[month],
            flows.bond_returns[month],
            flows.stock_returns[month],
        )
        incomes, taxes, net_assets = ledger.income[month], ledger.tax[month], ledger.net_assets[month]
        for path in range(paths):
            bond_gain, stock_gain = bonds[path] * bond_returns[path], stocks[path] * stock_returns[path]
            in_bonds, in_stocks = bonds[path] + bond_gain, stocks[path] + stock_gain
            # Net assets can pass zero only in a year of loss, when the tax set aside has come back.
            deepest = held[path] + set_aside[path] - dips[path]
            taxable[path] += results[path] + bond_gain + stock_gain
            tax = rules.tax * max(taxable[path], 0.0) - set_aside[path]
            set_aside[path] += tax
            balance = results[path] - tax - drawn[path]
            surplus, shortfall = max(balance, 0.0), max(-balance, 0.0)
            from_cash = min(cash[path], shortfall)
            sold = min(in_bonds + in_stocks, shortfall - from_cash) if rules.invest_opening else 0.0
            kept = 1 - sold / (in_bonds + in_stocks) if sold > 0 else 1.0
            drawn[path] = shortfall - from_cash - sold
            cash[path] += surplus * cash_share - from_cash
            bonds[path] = in_bonds * kept + surplus * bond_share
            stocks[path] = in_stocks * kept + surplus * stock_share
            incomes[path], taxes[path] = bond_gain + stock_gain, tax
            net_assets[path] = held[path] = idle - drawn[path] + cash[path] + bonds[path] + stocks[path]
            lowest[path] = min(lowest[path], deepest, held[path])


def break_even_tariffs(claims: Floats, earned: Floats, rules: Rules) -> Floats:
    """For each scenario, the p at which the results p·earned − claims add up to their tax.

    With losses carried forward, all the tax comes to its rate times the highest profit to date at the end of a year.
    """
    if not rules.yearly_tax:
        return _under_monthly_tax(claims, earned, rules.tax)
    ends = [*range(11, len(earned) - 1, 12), -1]
    paid, income = claims.cumsum(axis=0)[ends], earned.cumsum()[ends, None]
    return ((paid[-1] - rules.tax * paid) / (income[-1] - rules.tax * income)).max(axis=0)


@kernel
def _under_monthly_tax(claims: Floats, earned: Floats, tax: float) -> Floats:
    """The result after tax is concave, rising and piecewise linear in p.

    So Newton's method from the tariff without tax ends exactly: as soon as a step leaves the same months in profit.
    """
    months, paths = claims.shape
    tariffs = np.empty(paths)
    for path in range(paths):
        tariff = 0.0
        for _step in range(months + 2):
            weighted_claims = weighted_earned = 0.0
            for month in range(months):
                weight = 1 - tax if tariff * earned[month] > claims[month, path] else 1.0
                weighted_claims += weight * claims[month, path]
                weighted_earned += weight * earned[month]
            if weighted_claims / weighted_earned <= tariff:
                break
            tariff = weighted_claims / weighted_earned
        tariffs[path] = tariff
    return tariffs
