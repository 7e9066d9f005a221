"""What the user sets for the business plan."""

import math
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import model_validator

from core.analyses.dfa.line_settings import BusinessLine
from core.base.i18n import N_, _
from core.experience.observation import DAYS_IN
from core.parameters.declaration import Parameter, Section, Unit
from core.project.balance_sheet import BalanceSheet
from core.project.company import Company, Market
from core.project.economy import A_YEAR, Economy
from core.project.model import AnalysisSettings
from core.project.sampling import SEED

KEY = "analyses.dfa"
NAME = "company"
"""Of a company's only line, if it has none."""
SHARE_SLACK = 1e-9


def _share(label: str, help_text: str, *, slider: bool = False) -> Parameter:
    return Parameter(
        label, help_text, unit=Unit.PERCENT, at_least=0, at_most=1, slider=slider and (0, 1), rare=not slider
    )


class Allocation(Section):
    """Cash is the rest, so that either share can be changed alone. A file may state it too."""

    heading: ClassVar[str] = N_("Allocation (the rest is cash)")
    bonds: Annotated[
        float,
        _share(N_("Bonds"), N_("The share of spare money put in government bonds due at the horizon."), slider=True),
    ] = 0.0
    stocks: Annotated[float, _share(N_("Stocks"), N_("The share of spare money put in stocks."), slider=True)] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _stated_cash_is_the_rest(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "cash" not in given:
            return given
        shares = [given.get(name, 0) for name in ("cash", "bonds", "stocks")]
        if not (all(type(share) in (int, float) for share in shares) and abs(sum(shares) - 1) <= 1e-6):
            raise ValueError(_("cash, bonds and stocks must add up to 100 %"))
        return {name: value for name, value in given.items() if name != "cash"}

    def check(self) -> None:
        if self.bonds + self.stocks > 1 + SHARE_SLACK:
            raise ValueError(_("bonds and stocks must not add up to more than 100 %"))


_LIMIT_HELP = N_("The investment frontier tries only allocations within these limits.")


class Limits(Section):
    heading: ClassVar[str] = N_("Limits on the allocation")
    least_cash: Annotated[float, _share(N_("Cash at least"), _LIMIT_HELP)] = 0.0
    most_cash: Annotated[float, _share(N_("Cash at most"), _LIMIT_HELP)] = 1.0
    least_bonds: Annotated[float, _share(N_("Bonds at least"), _LIMIT_HELP)] = 0.0
    most_bonds: Annotated[float, _share(N_("Bonds at most"), _LIMIT_HELP)] = 1.0
    least_stocks: Annotated[float, _share(N_("Stocks at least"), _LIMIT_HELP)] = 0.0
    most_stocks: Annotated[float, _share(N_("Stocks at most"), _LIMIT_HELP)] = 1.0

    @property
    def ranges(self) -> tuple[tuple[float, float], ...]:
        """Of cash, bonds and stocks."""
        return (
            (self.least_cash, self.most_cash),
            (self.least_bonds, self.most_bonds),
            (self.least_stocks, self.most_stocks),
        )

    def check(self) -> None:
        if any(least > most for least, most in self.ranges):
            raise ValueError(_("a lower limit must not be above its upper limit"))
        least, most = (sum(side) for side in zip(*self.ranges, strict=True))
        if least > 1 + SHARE_SLACK or most < 1 - SHARE_SLACK:
            raise ValueError(_("no allocation within these limits adds up to 100 %"))

    def allow(self, bonds: float, stocks: float) -> bool:
        shares = zip((1 - bonds - stocks, bonds, stocks), self.ranges, strict=True)
        return all(least - SHARE_SLACK <= share <= most + SHARE_SLACK for share, (least, most) in shares)


_ALL_CASH, _MADE_UP = Allocation(), Economy()


class Settings(AnalysisSettings):
    """What the Business plan page lets the user choose."""

    analysis: ClassVar[str] = "dfa"
    heading: ClassVar[str] = N_("Business plan")
    question: ClassVar[str] = N_("Where will net assets end, and which tariffs, lines and investments serve best?")
    example: ClassVar[str] = "dfa-2006"
    live: ClassVar[bool] = True
    as_released: ClassVar[dict[str, Any]] = {"rules": "paper", "tax_rule": "monthly", "premium_rule": "written"}

    lines: tuple[BusinessLine, ...] = ()
    """With none, the plan has the company's."""
    with_company: bool = False
    """The company's own lines stay in the plan beside the typed ones."""
    opening_net_assets: Annotated[
        float | None,
        Parameter(
            N_("Opening net assets"),
            N_("Assets less liabilities at the start of the plan."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("the capital"),
        ),
    ] = None
    horizon: Annotated[
        int,
        Parameter(
            N_("Horizon"),
            N_("The length of the plan."),
            unit=Unit.COUNT,
            unit_text=N_("months"),
            at_least=1,
            at_most=60,
            slider=(1, 60),
        ),
    ] = 12
    tariff_growth: Annotated[
        float,
        Parameter(
            N_("Rise in tariffs"),
            N_("Every tariff rises by this much at the start of each year after the first."),
            unit=Unit.PERCENT,
            unit_text=A_YEAR,
            at_least=-0.9,
            at_most=10,
            shown=lambda settings: settings.horizon > 12,
        ),
    ] = 0.0
    expenses: Annotated[
        float,
        Parameter(
            N_("Expenses"),
            N_("The share of each premium that is spent on running the business."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=0.99,
            slider=(0, 0.6),
            shown=lambda settings: bool(settings.lines) or not settings.follows_company,
        ),
    ] = 0.3
    tax_rule: Annotated[
        Literal["yearly", "monthly"],
        Parameter(
            N_("Tax falls on"),
            N_("A year's loss is set against later profits. The paper taxes each month in profit instead."),
            choices={"yearly": N_("The year's profit"), "monthly": N_("Each month's profit")},
            rare=True,
        ),
    ] = "yearly"
    premium_rule: Annotated[
        Literal["earned", "written"],
        Parameter(
            N_("Premium counts"),
            N_("For typed lines. The paper counts it when written, so growth books unearned premium as profit."),
            choices={"earned": N_("As it is earned"), "written": N_("When it is written")},
            shown=lambda settings: bool(settings.lines),
            rare=True,
        ),
    ] = "earned"
    rules: Annotated[
        Literal["company", "paper"],
        Parameter(
            N_("Rules of the plan"),
            N_(
                "The company's take its own expenses and reinsurance premiums, and count insolvency at any moment. The "
                "paper's add the plan's expenses to the net premium, and check only the end of each month."
            ),
            choices={"company": N_("The company's"), "paper": N_("The paper's")},
            shown=lambda settings: settings.has_company,
            rare=True,
        ),
    ] = "company"
    settlement_years: Annotated[
        int,
        Parameter(
            N_("Reserves are paid over"),
            N_("A reserve that has no triangle is paid in equal parts over this many years."),
            unit=Unit.COUNT,
            unit_text=N_("years"),
            at_least=1,
            at_most=50,
            # The reserve's own payment pattern has replaced it, but in projects that set it.
            shown=lambda settings: settings.has_company and settings.settlement_years != 3,
            rare=True,
        ),
    ] = 3
    confidence: Annotated[
        float,
        Parameter(
            N_("Confidence for the tariff"),
            N_("The needed tariff lets its line break even with this probability."),
            unit=Unit.PERCENT,
            at_least=0.5,
            at_most=0.999,
            slider=(0.5, 0.999),
        ),
    ] = 0.95
    tariff_line: Annotated[
        str,
        Parameter(
            N_("Tariff chart shows"),
            N_("The line whose break-even tariff is drawn. The Tariffs table has every line."),
            shown=lambda settings: False,  # The page offers the names in a list.
        ),
    ] = ""
    line: str = ""
    """The company's line whose break-even premium is drawn; the window fills it."""
    beta: Annotated[
        float,
        Parameter(
            N_("Beta of the stocks"),
            N_("How strongly the stocks held follow the index."),
            at_least=-3,
            at_most=5,
            shown=lambda settings: not settings.takes_market,
            rare=True,
        ),
    ] = 0.9
    invest_opening: Annotated[
        bool,
        Parameter(
            N_("Invest opening net assets"),
            N_("If not, they are a reserve that earns nothing, and only each month's surplus is invested."),
            shown=lambda settings: not settings.takes_investment,
        ),
    ] = False
    paths: Annotated[
        int,
        Parameter(
            N_("Scenarios"),
            N_("Four times as many scenarios halve the error."),
            unit=Unit.COUNT,
            at_least=1000,
            at_most=5_000_000,
        ),
    ] = 10_000
    seed: Annotated[int, replace(SEED, rare=True)] = 1
    allocation: Allocation = Allocation()
    limits: Limits = Limits()
    economy: Economy = Economy()

    @model_validator(mode="before")
    @classmethod
    def _the_paper_s_tax_comes_with_its_premium(cls, given: Any) -> Any:
        """So a plan that was saved from the paper's example before there was a choice keeps its figures."""
        on_paper = isinstance(given, dict) and given.get("tax_rule") == "monthly"
        return {"premium_rule": "written"} | given if on_paper else given

    def check(self) -> None:
        if len({line.name for line in self.lines}) < len(self.lines):
            raise ValueError(_("each line must have a name of its own"))
        if self.lines and not any(line.contracts for line in self.lines):
            raise ValueError(_("at least one line must have contracts"))

    @property
    def has_company(self) -> bool:
        return self.with_company or not self.lines

    @property
    def follows_company(self) -> bool:
        return self.has_company and self.rules == "company"

    @property
    def takes_investment(self) -> bool:
        """The company's investment shares hold until the plan is given an allocation."""
        return self.follows_company and self.allocation == _ALL_CASH

    @property
    def takes_market(self) -> bool:
        """And the company's market, until the plan is given an economy too."""
        return self.takes_investment and self.economy == _MADE_UP

    def holds_sheet(self, company: Company) -> bool:
        """The plan opens with the holdings of the company's balance sheet, and follows its solvency ratio."""
        return self.takes_investment and company.balance_sheet is not None

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        assumed = any(line.held_reserve.amount and line.held_reserve.payments_assumed for line in company.lines)
        economy = [f"economy.{name}.{key}" for name, block in self.economy for key in type(block).model_fields]
        return (
            *(() if assumed else ("settlement_years",)),
            *(("allocation.bonds", "allocation.stocks") if self.takes_investment else ()),
            *(("opening_net_assets",) if self.holds_sheet(company) and self.opening_net_assets is None else ()),
            *(f"limits.{name}" for name in Limits.model_fields if self.holds_sheet(company)),
            *(economy if self.takes_market else ()),
        )

    def other_analyses(self) -> tuple[str, ...]:
        """One year says whether the company's claims allow for parameter uncertainty."""
        return ("one_year",) if self.follows_company else ()

    def company_keys(self) -> tuple[str, ...]:
        used = {
            ("plan.tax",): True,
            ("plan.dividend_share",): self.horizon >= 12,
            ("capital",): self.opening_net_assets is None,
            ("target",): self.follows_company,
            ("target_ratio",): self.takes_investment,
            ("growth",): self.has_company and self.horizon > 12,
            ("claims", "common_variation", "premium", "reinsurance", "perils", "reserve"): self.has_company,
            ("market",): self.takes_market,
            ("investment",): self.takes_investment,
        }
        return tuple(key for keys, matters in used.items() if matters for key in keys)


def own_economy(company: Company) -> dict[str, Any]:
    """The edits that give the plan an economy of its own, to be changed from there. It starts as the company's."""
    market = _market_of(company.balance_sheet, company.market) if company.balance_sheet else company.market
    months = DAYS_IN["month"] / DAYS_IN[market.per]
    rate, variance = min(max(12 * months * market.riskless_rate, 0.0), 3.0), months * market.risky_volatility**2
    drift = min(max(months * market.risky_return - variance / 2, -100.0), 100.0)
    economy = {
        "rate": {"start": rate, "mean": rate, "volatility": 0.0},
        "inflation": {"start": 0.0, "mean": 0.0, "volatility": 0.0},
        "index": {"intercept": drift, "volatility": min(variance**0.5, 1.0)},
    }
    return {f"{KEY}.economy": economy, f"{KEY}.beta": 1.0}


def _market_of(sheet: BalanceSheet, market: Market) -> Market:
    """In which the holdings earn what the balance sheet says."""
    rate = float(np.interp(1.0, sheet.curve.years, sheet.curve.rates)) if sheet.curve.years else 0.0
    shares = [row for row in sheet.assets if row.kind in ("equity", "other_equity") and row.value]
    yields = [rate if (own := getattr(row, "yield")) is None else own for row in shares]
    earned = float(np.average(yields, weights=[row.value for row in shares])) if shares else rate
    volatility = market.risky_volatility * math.sqrt(DAYS_IN["year"] / DAYS_IN[market.per])
    returns = {"riskless_rate": math.log1p(rate), "risky_return": math.log1p(earned), "risky_volatility": volatility}
    return Market().model_copy(update=returns)
