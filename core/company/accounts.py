"""The company's one set of accounts: what a period adds to its own funds, as a ledger of named legs.

    underwriting result = premium − expenses − ceded premium − retained claims − run-off
    change in own funds = underwriting result + investment − tax − dividends − rise in the risk margin

Whoever needs a result asks a `Ledger` for it, and never adds up legs of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np

Amount: TypeAlias = Any
"""A number, or an array of periods or scenarios. The legs of one ledger broadcast against each other."""


@dataclass(frozen=True)
class Ledger:
    """The accounts of a line or of the company. Each leg is positive in its usual direction: a cost is positive.

    Ledgers add leg by leg, so `sum(lines, Ledger())` is the company's, and `ledger * 0.5` is half a year's.
    """

    premium: Amount = 0.0
    """Gross, and earned as cover is given."""
    expenses: Amount = 0.0
    """All that comes off the premium before reinsurance."""
    ceded_premium: Amount = 0.0
    """What reinsurance costs, reinstatement premiums included."""
    retained_claims: Amount = 0.0
    """The period's new claims at their ultimate cost, after all treaties."""
    run_off: Amount = 0.0
    """The loss on the reserves for old claims. Its mean is 0."""
    investment: Amount = 0.0
    tax: Amount = 0.0
    dividends: Amount = 0.0
    risk_margin: Amount = 0.0
    """Its rise, which takes own funds but is no part of the profit."""

    @property
    def net_income(self) -> Amount:
        """What expenses and reinsurance leave of the premium, to pay claims with."""
        return self.premium - self.expenses - self.ceded_premium

    @property
    def underwriting_result(self) -> Amount:
        return self.net_income - self.retained_claims - self.run_off

    @property
    def profit_before_tax(self) -> Amount:
        return self.underwriting_result + self.investment

    @property
    def profit(self) -> Amount:
        """After tax."""
        return self.profit_before_tax - self.tax

    @property
    def change(self) -> Amount:
        """In own funds: the profit that is not paid out or put into the risk margin."""
        return self.profit - self.dividends - self.risk_margin

    def appropriated(self, tax_rate: float, dividend_share: float) -> Self:
        """As a year on its own: a profit pays tax, and then the share of the rest as dividends. A loss pays neither."""
        gain = np.maximum(self.profit_before_tax, 0.0)
        return replace(self, tax=tax_rate * gain, dividends=dividend_share * (1 - tax_rate) * gain)

    def map(self, function: Callable[..., Amount], *others: Self) -> Self:
        """With `function` applied to each leg, and to the same leg of any `others`."""
        return type(self)(*map(function, *(vars(each).values() for each in (self, *others))))

    def __add__(self, other: Self) -> Self:
        return self.map(lambda own, added: own + added, other)

    def __mul__(self, factor: Amount) -> Self:
        return self.map(lambda leg: leg * factor)
