"""The company's accounts, month by month.

A month's profit is its underwriting result (premium less claims and expenses) plus the gain on bonds and stocks, and
tax takes a share of it where it is positive. The underwriting result less tax is the month's cash flow. At the month's
end a surplus repays what was drawn from the reserve, and the rest is split among cash, bonds and stocks. A shortfall
is met from cash and then from the reserve. Where the opening net assets are invested there is no reserve to draw on,
so bonds and stocks are first sold in proportion.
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


class Rules(NamedTuple):
    opening: float
    tax: float
    invest_opening: bool


class Ledger(NamedTuple):
    """Laid out as `Flows`. Net assets are what is held at the month's end, less what is owed."""

    income: Floats
    tax: Floats
    net_assets: Floats


def empty_ledger(flows: Flows) -> Ledger:
    return Ledger(*(np.empty_like(flows.underwriting) for _field in Ledger._fields))


@kernel
def keep_accounts(flows: Flows, rules: Rules, bond_share: float, stock_share: float, ledger: Ledger) -> None:
    months, paths = flows.underwriting.shape
    invested = rules.opening if rules.invest_opening else 0.0
    reserve, cash_share = rules.opening - invested, 1 - bond_share - stock_share
    cash, drawn = np.full(paths, invested * cash_share), np.zeros(paths)
    bonds, stocks = np.full(paths, invested * bond_share), np.full(paths, invested * stock_share)
    for month in range(months):
        results, bond_returns, stock_returns = (
            flows.underwriting[month],
            flows.bond_returns[month],
            flows.stock_returns[month],
        )
        incomes, taxes, net_assets = ledger.income[month], ledger.tax[month], ledger.net_assets[month]
        for path in range(paths):
            bond_gain, stock_gain = bonds[path] * bond_returns[path], stocks[path] * stock_returns[path]
            in_bonds, in_stocks = bonds[path] + bond_gain, stocks[path] + stock_gain
            tax = rules.tax * max(results[path] + bond_gain + stock_gain, 0.0)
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
            net_assets[path] = reserve - drawn[path] + cash[path] + bonds[path] + stocks[path]


@kernel
def break_even_tariffs(claims: Floats, earned: Floats, tax: float) -> Floats:
    """For each scenario, the p at which Σ (r − tax·max(r, 0)) is zero, where r = p·earned − claims in each month.

    The sum is concave, rising and piecewise linear in p, so Newton's method from the tariff without tax ends exactly:
    as soon as a step leaves the same months in profit.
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
