"""The company model that feeds every page."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import field_validator

from core.base.errors import UserError
from core.base.i18n import N_, _
from core.project.parameters import Parameter, Section, Unit
from core.project.sizes import SMALLEST_AMOUNT, Size

TimeUnit = Literal["day", "month", "year"]
TIME_UNITS = {"day": N_("Day"), "month": N_("Month"), "year": N_("Year")}


class Claims(Section):
    heading: ClassVar[str] = N_("Claims")
    rate: Annotated[
        float,
        Parameter(
            N_("Claim rate"),
            N_("The average number of claims in a unit of time."),
            "λ",
            Unit.PER_TIME,
            at_least=1e-9,
            at_most=1e10,
            slider=True,
        ),
    ]
    size: Annotated[
        Size,
        Parameter(
            N_("Law of claim size"),
            N_("A law chosen here keeps the mean and the spread. The Data page fits each law to your claims."),
        ),
    ]


class Premium(Section):
    """Gross of reinsurance. One of the two fields is held, and the other follows from the expected claims."""

    heading: ClassVar[str] = N_("Premium")
    exclusive: ClassVar[tuple[str, ...]] = ("loading", "rate")
    loading: Annotated[
        float | None,
        Parameter(
            N_("Safety loading"),
            N_("By how much the premium that is left to pay claims, after expenses, exceeds the expected claims."),
            "θ",
            Unit.PERCENT,
            at_least=-1,
            at_most=1e6,
            slider=(-0.2, 1.5),
        ),
    ] = None
    rate: Annotated[
        float | None,
        Parameter(
            N_("Premium income"),
            N_("Premium in a unit of time, before reinsurance. It and the loading follow each other."),
            "c",
            Unit.MONEY_PER_TIME,
            at_least=0,
        ),
    ] = None

    def check(self) -> None:
        if (self.loading is None) == (self.rate is None):
            raise ValueError(_("must hold either a loading or a rate"))


class Market(Section):
    heading: ClassVar[str] = N_("Market")
    per: Annotated[
        TimeUnit,
        Parameter(N_("Returns are quoted per"), N_("The time to which the rates below refer."), choices=TIME_UNITS),
    ] = "year"
    riskless_rate: Annotated[
        float,
        Parameter(
            N_("Riskless rate"),
            N_("The return on deposits and government bonds, compounded continuously."),
            "r",
            Unit.RETURN,
            at_least=-1000,
            at_most=1000,
            slider=(0, 0.3),
        ),
    ] = 0.0
    risky_return: Annotated[
        float,
        Parameter(
            N_("Risky return"),
            N_("The expected return on the risky asset, compounded continuously."),
            "μ",
            Unit.RETURN,
            at_least=-1000,
            at_most=1000,
            slider=(0, 0.6),
        ),
    ] = 0.0
    risky_volatility: Annotated[
        float,
        Parameter(
            N_("Volatility"),
            N_("The standard deviation of the risky asset's return."),
            "σ",
            Unit.VOLATILITY,
            at_least=0,
            at_most=100,
            slider=(0, 1),
        ),
    ] = 0.0


def _share(label: str, help_text: str, symbol: str) -> Parameter:
    return Parameter(label, help_text, symbol, Unit.PERCENT, at_least=0, at_most=1, slider=(0, 1))


class Investment(Section):
    heading: ClassVar[str] = N_("Investment")
    riskless_share: Annotated[
        float, _share(N_("Riskless share"), N_("The share of capital that earns the riskless rate."), "β")
    ] = 0.0
    risky_share: Annotated[
        float, _share(N_("Risky share"), N_("The share of capital in the risky asset. The rest is cash."), "α")
    ] = 0.0

    def check(self) -> None:
        if self.riskless_share + self.risky_share > 1 + 1e-9:
            raise ValueError(_("the riskless and risky shares must not add up to more than 100 %"))


class Reinsurance(Section):
    heading: ClassVar[str] = N_("Reinsurance")
    ceded_share: Annotated[
        float, _share(N_("Ceded share"), N_("The quota share: the part of every claim that the reinsurer pays."), "γ")
    ] = 0.0
    retention: Annotated[
        float | None,
        Parameter(
            N_("Retention per claim"),
            N_("Excess of loss: the most that the company pays on one claim, after the quota share."),
            "M",
            Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("no limit"),
        ),
    ] = None
    loading: Annotated[
        float | None,
        Parameter(
            N_("Reinsurer's loading"),
            N_("By how much the reinsurer's premium exceeds the claims that it expects to pay."),
            "ξ",
            Unit.PERCENT,
            at_least=-1,
            at_most=1e6,
            slider=(0, 1.5),
            when_empty=N_("same as θ"),
        ),
    ] = None


class Company(Section):
    heading: ClassVar[str] = N_("Company")
    capital: Annotated[
        float,
        Parameter(
            N_("Capital"),
            N_("The free funds that stand behind the claims today."),
            "u",
            Unit.MONEY,
            at_least=0,
            slider=True,
        ),
    ] = 0.0
    target: Annotated[
        float,
        Parameter(
            N_("Target survival"),
            N_("The probability of never being ruined that the company must reach."),
            "φ*",
            Unit.PERCENT,
            above=0,
            at_most=1 - 1e-9,
            slider=(0.8, 0.999),
        ),
    ] = 0.95
    time_unit: Annotated[
        TimeUnit,
        Parameter(N_("Unit of time"), N_("The unit of the claim rate, premium and horizons."), choices=TIME_UNITS),
    ] = "year"
    claims: Claims | None = None
    premium: Premium | None = None
    market: Market = Market()
    investment: Investment = Investment()
    reinsurance: Reinsurance = Reinsurance()

    @field_validator("market", "investment", "reinsurance", mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        return {} if given is None else given

    def required_claims(self) -> Claims:
        if self.claims is None:
            raise UserError(_("The project has no claims yet. Open a claims file or an example."))
        return self.claims

    def required_premium(self) -> Premium:
        if self.premium is None:
            raise UserError(_("The project has no premium yet. Enter a loading or a premium rate."))
        return self.premium

    @property
    def expected_claims(self) -> float:
        """λm, per unit of time."""
        claims = self.required_claims()
        return claims.rate * claims.size.distribution.mean

    @property
    def loading(self) -> float:
        premium = self.required_premium()
        return (premium.rate or 0.0) / self.expected_claims - 1 if premium.loading is None else premium.loading

    @property
    def premium_rate(self) -> float:
        """Gross of reinsurance, per unit of time."""
        premium = self.required_premium()
        return (1 + (premium.loading or 0.0)) * self.expected_claims if premium.rate is None else premium.rate

    @property
    def reinsurer_loading(self) -> float:
        return self.loading if self.reinsurance.loading is None else self.reinsurance.loading


class Scenario(Company):
    """The company's parameters, pinned under a name."""

    name: str
