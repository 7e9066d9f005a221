"""The economy's parameters, and the series from which they were estimated. One step is a month."""

from typing import Annotated, ClassVar, Literal

from core.base.i18n import N_, _
from core.experience.registers import Series
from core.parameters.declaration import Parameter, Section, Unit

A_YEAR, A_MONTH = N_("a year"), N_("a month")
FEWEST_MONTHS = 24
LEAST_PRICING_REVERSION = -0.05
"""Below this b + λ, bond prices fall so fast with maturity that they mean nothing."""

RATE_SCALES = {"percent": N_("Percent: 8.5 means 8.5 %"), "fraction": N_("Fraction: 0.085 means 8.5 %")}
INFLATION_SCALES = RATE_SCALES | {"hundred": N_("Base 100: 108.5 means 8.5 %")}
INFLATION_BASES = {
    "month": N_("Change on the previous month"),
    "year": N_("Change on a year earlier"),
    "level": N_("Price level, such as a CPI"),
}


class History(Series):
    """A monthly economic series to which a model is fitted."""

    last_months: Annotated[
        int | None,
        Parameter(
            N_("Months to use"),
            N_("Only this many of the latest months are used, for when the distant past is no guide."),
            unit=Unit.COUNT,
            at_least=FEWEST_MONTHS,
            when_empty=N_("all"),
        ),
    ] = None

    def __hash__(self) -> int:
        """Calibrations are cached by their series, whose origin cannot be hashed."""
        return hash(self.values)


class RateHistory(History):
    """A history of the short rate."""

    scale: Annotated[
        Literal["percent", "fraction"],
        Parameter(N_("Written as"), N_("How the file writes its rates."), choices=RATE_SCALES),
    ]
    observed_yield: Annotated[
        float | None,
        Parameter(
            N_("Bond yield today"),
            N_("A zero-coupon government yield, compounded continuously. It sets the market price of risk."),
            unit=Unit.PERCENT,
            unit_text=A_YEAR,
            above=0,
            at_most=2,
            when_empty=N_("not known"),
        ),
    ] = None
    observed_maturity: Annotated[
        float,
        Parameter(
            N_("Its maturity"),
            N_("The time until that bond is repaid."),
            unit_text=N_("years"),
            at_least=0.05,
            at_most=30,
        ),
    ] = 1.0


class InflationHistory(History):
    """A history of prices or of inflation."""

    basis: Annotated[
        Literal["month", "year", "level"],
        Parameter(N_("The figures are"), N_("What each figure in the file measures."), choices=INFLATION_BASES),
    ]
    scale: Annotated[
        Literal["percent", "fraction", "hundred"] | None,
        Parameter(N_("Written as"), N_("How the file writes its rates."), choices=INFLATION_SCALES),
    ] = None

    def check(self) -> None:
        super().check()
        if self.basis != "level" and self.scale is None:
            raise ValueError(_("must say in “scale” whether the figures are percent or fractions"))


def _yearly(label: str, help_text: str, symbol: str, least: float) -> Parameter:
    return Parameter(label, help_text, symbol, Unit.PERCENT, A_YEAR, at_least=least, at_most=3)


_LONG_RUN, _LONG_RUN_HELP = N_("Long-run level"), N_("The level to which it tends to return.")
_SHOCK = N_("Monthly volatility")
_Reversion = Annotated[
    float,
    Parameter(
        N_("Mean reversion"),
        N_("The part of the gap to the long-run level that closes in a month."),
        "b",
        Unit.PERCENT,
        A_MONTH,
        at_least=0,
        below=2,
    ),
]


class ShortRate(Section):
    """The model of the short interest rate, which reverts to its mean."""

    heading: ClassVar[str] = N_("Short rate")
    start: Annotated[float, _yearly(N_("Rate today"), N_("The yield of the shortest government bonds."), "i", 0)] = 0.05
    mean: Annotated[float, _yearly(_LONG_RUN, _LONG_RUN_HELP, "μ", 0)] = 0.05
    reversion: _Reversion = 0.05
    volatility: Annotated[
        float,
        Parameter(
            _SHOCK,
            N_("Times the square root of the rate, it is the standard deviation of the rate's change in a month."),
            "σ",
            at_least=0,
            at_most=1,
        ),
    ] = 0.015
    risk_price: Annotated[
        float,
        Parameter(
            N_("Market price of risk"),
            N_("It shapes the yield curve: the more negative it is, the more long bonds yield."),
            "λ",
            unit_text=A_MONTH,
            at_least=-3,
            at_most=10,
        ),
    ] = 0.0
    history: RateHistory | None = None

    def check(self) -> None:
        if self.reversion + self.risk_price < LEAST_PRICING_REVERSION - 1e-9:
            raise ValueError(_("the market price of risk is too far below zero for this mean reversion"))


class Inflation(Section):
    """The model of inflation, which reverts to its mean."""

    heading: ClassVar[str] = N_("Inflation")
    start: Annotated[
        float, _yearly(N_("Inflation today"), N_("Twelve times the latest month's rise in prices."), "π", -1)
    ] = 0.04
    mean: Annotated[float, _yearly(_LONG_RUN, _LONG_RUN_HELP, "μ", -1)] = 0.04
    reversion: _Reversion = 0.5
    volatility: Annotated[
        float,
        Parameter(
            _SHOCK,
            N_("The standard deviation of the unexpected change in a month."),
            "σ",
            Unit.PERCENT,
            at_least=0,
            at_most=2,
        ),
    ] = 0.02
    history: InflationHistory | None = None


class Index(Section):
    """The model of the stock index."""

    heading: ClassVar[str] = N_("Stock index")
    start: Annotated[
        float, Parameter(N_("Index today"), N_("The latest value of the stock index."), "I", at_least=1e-9)
    ] = 100.0
    intercept: Annotated[
        float,
        Parameter(
            N_("Constant term"),
            N_("Next month's logarithm of the index is a + β ln I + γt, plus a shock."),
            "a",
            at_least=-100,
            at_most=100,
        ),
    ] = 0.005
    persistence: Annotated[
        float,
        Parameter(
            N_("Persistence"),
            N_("At 1 the index is a random walk. Below 1 it returns to its trend."),
            "β",
            above=-1,
            at_most=1,
        ),
    ] = 1.0
    trend: Annotated[
        float,
        Parameter(
            N_("Trend term"),
            N_("Next month's logarithm of the index is a + β ln I + γt, plus a shock."),
            "γ",
            at_least=-1,
            at_most=1,
        ),
    ] = 0.0
    elapsed: Annotated[
        int,
        Parameter(
            N_("Age of the trend"),
            N_("The value of t today: the months since the first observation."),
            "t",
            Unit.COUNT,
            N_("months"),
            at_least=0,
            at_most=12_000,
            shown=lambda index: index.trend != 0,
        ),
    ] = 0
    volatility: Annotated[
        float,
        Parameter(
            _SHOCK,
            N_("The standard deviation of the unexpected change in a month."),
            "σ",
            Unit.PERCENT,
            at_least=0,
            at_most=1,
        ),
    ] = 0.06
    history: History | None = None


class Economy(Section):
    """The interest rate, inflation and stock index of a projection."""

    rate: ShortRate = ShortRate()
    inflation: Inflation = Inflation()
    index: Index = Index()
