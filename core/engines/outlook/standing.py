"""Where the company stands. With a balance sheet the ratio is own funds over the SCR.

Without one it is the capital over One year's unexpected loss, and the capital and the reserves stand for the assets.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Self

from core.company.accounts import Ledger
from core.company.balance import Holdings
from core.editing.scenarios import companies
from core.engines.pricing.prices import LinePrices, expected_lines, prices_of
from core.engines.standard_formula.assessment import Solvency, assess, solvency_of
from core.engines.standard_formula.position import Position, underwriting_of
from core.engines.year.capital import year_of
from core.engines.year.uncertainty import predictive
from core.experience.observation import DAYS_IN
from core.parameters import keys
from core.project.balance_sheet import Asset
from core.project.company import Investment
from core.project.model import Project

_RISKLESS = ("cash", "government_bond", "bond")
_RISKY = {"equity": "equity_type_1", "other_equity": "equity_type_2", "property": "property"}
"""With the name of each kind's factor."""


@dataclass(frozen=True, eq=False)
class Standing:
    """The company at one date, as it is or as a stress or the plan leaves it."""

    company: Project
    """For its underwriting. What it owns and owes is in `position`."""
    position: Position
    prices: tuple[LinePrices, ...]
    yardstick: float = 1.0
    """The unexpected loss over the quick one, which counts yearly terms at their average."""

    @classmethod
    def of(cls, project: Project) -> Self:
        prices = prices_of(project)
        if project.balance_sheet:
            return cls(project, solvency_of(project, prices).position, prices)
        position = Position.of(project, prices)
        holdings = _invested(project, position.claims_provision + position.premium_provision)
        quick = cls(project, replace(position, holdings=holdings), prices)
        year = year_of(project)
        return replace(quick, yardstick=year.unexpected_loss / quick.scr) if year.is_simulated and quick.scr else quick

    def writing(self, company: Project) -> Self:
        """With another company's premiums, claims, treaties and reserves, and the same assets."""
        prices = prices_of(company)
        lines, perils = underwriting_of(company, prices)
        position = replace(self.position, lines=lines, perils=perils)
        return replace(self, company=company, position=position, prices=prices)

    def changed(self, **changes: object) -> Self:
        """With these fields of the position replaced."""
        return replace(self, position=replace(self.position, **changes))  # type: ignore[arg-type]

    def with_cash(self, amount: float) -> Self:
        """Paid in, or out if it is negative."""
        return replace(self, position=self.position.with_cash(amount))

    @cached_property
    def solvency(self) -> Solvency | None:
        """None without a balance sheet."""
        return assess(self.position) if self.company.balance_sheet else None

    @property
    def own_funds(self) -> float:
        if self.solvency:
            return self.solvency.own_funds
        position = self.position
        owed = position.claims_provision + position.premium_provision + position.other_liabilities
        return position.holdings.total() - owed

    @cached_property
    def scr(self) -> float:
        """Or the unexpected loss, where there is no balance sheet."""
        if self.solvency:
            return self.solvency.scr
        return self.yardstick * max(replace(year_of(self.company), averaged=True).unexpected_loss, 0.0)

    @property
    def ratio(self) -> float:
        """Infinite, with the sign of own funds, where nothing is required."""
        return self.own_funds / self.scr if self.scr else math.copysign(math.inf, self.own_funds)

    def above(self, ratio: float) -> float:
        """The own funds that it has beyond those that this ratio takes."""
        return self.own_funds - ratio * self.scr

    @cached_property
    def underwriting(self) -> Ledger:
        """Expected for the coming year, as One year has it: with the large claims that the files have yet to show."""
        company = predictive(self.company, self.company)
        return sum(expected_lines(company, self.prices if company is self.company else ()), Ledger())

    @property
    def underwriting_result(self) -> float:
        return float(self.underwriting.underwriting_result)


def _invested(project: Project, provisions: float) -> Holdings:
    market, shares, capital = project.market, project.investment, project.capital

    def row(kind: str, value: float, rate: float) -> Asset:
        yearly = math.expm1(min(rate * DAYS_IN["year"] / DAYS_IN[market.per], 50.0))
        return Asset.model_construct(None, **{"kind": kind, "value": value, "yield": yearly})

    idle = capital * (1 - shares.riskless_share - shares.risky_share) + provisions
    return Holdings.of(
        (
            row("government_bond", shares.riskless_share * capital, market.riskless_rate),
            row("equity", shares.risky_share * capital, market.risky_return),
            row("cash", idle, 0.0),
        )
    )


def with_own_funds(project: Project) -> Project:
    """With a balance sheet: own funds as the capital; its mix and yields as the shares and the market, unless typed.

    A rate of the market counts as typed unless it is zero or was made up.
    """
    if not (project.balance_sheet and project.is_complete):
        return project
    solvency, market = solvency_of(project), project.market
    rates = {
        name: rate
        for name, rate in sheet_market(solvency.position, market.per).items()
        if not getattr(market, name) or any(keys.overlap(f"market.{name}", key) for key in project.placeholders)
    }
    changes = {"capital": max(solvency.own_funds, 0.0), "market": market.model_copy(update=rates)}
    if project.investment == Investment():
        changes["investment"] = sheet_mix(solvency.position)
    return project.model_copy(update=changes)


def sheet_mix(position: Position) -> Investment:
    """Shares and real estate are risky, and bonds and cash riskless."""
    holdings = position.holdings
    if (whole := holdings.total()) <= 0:
        return Investment()
    risky = min(holdings.total(*_RISKY) / whole, 1.0)
    riskless = min(max(holdings.total(*_RISKLESS) / whole, 0.0), 1 - risky)
    return Investment(riskless_share=riskless, risky_share=risky)


def sheet_market(position: Position, per: str) -> dict[str, float]:
    """The fields of `Market` in which the sheet's mix earns what its assets do.

    The volatility is that at which the formula's fall in the risky holdings comes once in 200 years.
    """
    holdings, years = position.holdings, DAYS_IN[per] / DAYS_IN["year"]
    earned = holdings.times(holdings.rates(position.curve))

    def rate(kinds: Iterable[str]) -> float:
        held = holdings.total(*kinds)
        yearly = earned.total(*kinds) / held if held > 0 else float(position.curve.rate(1.0))
        return years * math.log1p(max(yearly, -0.99))

    held = holdings.total(*_RISKY)
    lost = sum(holdings.total(kind) * position.factor(name) for kind, name in _RISKY.items())
    fall = min(lost / held if held else position.factor(_RISKY["equity"]), 0.99)
    volatility = -math.log1p(-fall) / NormalDist().inv_cdf(0.995) * math.sqrt(years)
    riskless, risky = rate(_RISKLESS), rate(_RISKY)
    # A sheet with no curve and no yields says nothing of the market, and volatility alone would make ruin certain.
    return {"riskless_rate": riskless, "risky_return": risky, "risky_volatility": volatility * bool(riskless or risky)}


def pinned_companies(project: Project) -> dict[str, Project]:
    """By name: the project as each scenario has it, with its own funds."""
    return {name: with_own_funds(each) for name, each in companies(project).items()}
