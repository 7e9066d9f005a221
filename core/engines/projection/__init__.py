"""The company through time, on many scenarios: an economy, the underwriting and a policy give its accounts.

    underwriting = CompanyUnderwriting(company, step=1 / 12, periods=36)
    found = projected(MarketEconomy(company.market), underwriting, Policy.of(company), company.capital, 1000, seed=1)
    found.ledger.profit, found.net_assets      # a row for each period, a column for each scenario

A page's model is a choice of the three parts, and of a `Sheet`. `expected_year` is the same ledger without chance.
"""

from core.engines.projection.economy import Economy, EconomyPaths, MarketEconomy, TermStructureEconomy, yields
from core.engines.projection.projection import Policy, Projection, projected
from core.engines.projection.sheet import Sheet, SheetFlows
from core.engines.projection.underwriting import CompanyUnderwriting, Underwritten, expected_year

__all__ = [
    "CompanyUnderwriting",
    "Economy",
    "EconomyPaths",
    "MarketEconomy",
    "Policy",
    "Projection",
    "Sheet",
    "SheetFlows",
    "TermStructureEconomy",
    "Underwritten",
    "expected_year",
    "projected",
    "yields",
]
