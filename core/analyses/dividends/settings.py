"""The page's settings, with the dividend strategies as a project states them."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from core.analyses.dividends.forms import Automatic, Empirical, Growth, Linear, NoiseChoice, Normal
from core.base.i18n import N_, _
from core.experience.registers import Series
from core.parameters.declaration import Parameter, Section, Unit
from core.presentation.change import Change
from core.project.company import TIME_UNITS
from core.project.model import AnalysisSettings
from core.project.sampling import SEED, path_count
from core.sensitivity.goal import RUIN_KEYS

MOST_PERIODS = 1000
LEAST_RISK = 1e-9
MOST_RISK = 0.99

_Risk = Annotated[
    float | None,
    Parameter(
        N_("Risk in the rule"),
        N_("The probability of ruin for which the rule works out the largest constant dividend."),
        "ε",
        Unit.PERCENT,
        at_least=LEAST_RISK,
        at_most=MOST_RISK,
        when_empty=N_("as tolerated"),
    ),
]
KEY = "analyses.dividends"
_MOST_CAPITALS = 200


class Kind(Section):
    tag: ClassVar[str] = "kind"


class Best(Kind):
    heading: ClassVar[str] = N_("The one that pays most")
    kind: Literal["best"] = "best"


class Constant(Kind):
    heading: ClassVar[str] = N_("Constant")
    kind: Literal["constant"] = "constant"
    amount: Annotated[
        float,
        Parameter(N_("Dividend"), N_("The amount paid each period."), "c", Unit.MONEY, at_least=0, slider=True),
    ] = 0.0

    @classmethod
    def succeeding(cls, previous: Section, project: Any) -> Self:
        return cls(amount=project.capital / 10)


class Stationary(Kind):
    heading: ClassVar[str] = N_("Largest constant")
    kind: Literal["stationary"] = "stationary"
    risk: _Risk = None


class Constrained(Kind):
    heading: ClassVar[str] = N_("Largest sustainable")
    kind: Literal["constrained"] = "constrained"
    risk: _Risk = None
    lookahead: Annotated[
        int | None,
        Parameter(
            N_("Look-ahead"),
            N_("Each period the rule pays what it could keep paying for this many periods within its risk."),
            "t′",
            Unit.COUNT,
            at_least=1,
            at_most=MOST_PERIODS,
            when_empty=N_("the horizon"),
        ),
    ] = None


class Percent(Kind):
    heading: ClassVar[str] = N_("Percent of capital")
    kind: Literal["percent"] = "percent"
    share: Annotated[
        float,
        Parameter(
            N_("Share paid"),
            N_("The share of current capital that is paid each period."),
            unit=Unit.PERCENT,
            at_least=0,
            at_most=1,
            slider=(0, 0.5),
        ),
    ] = 0.1


class Barrier(Kind):
    heading: ClassVar[str] = N_("Surplus above a level")
    kind: Literal["barrier"] = "barrier"
    level: Annotated[
        float,
        Parameter(
            N_("Capital kept"), N_("Whatever capital exceeds it is paid."), "b", Unit.MONEY, at_least=0, slider=True
        ),
    ] = 0.0

    @classmethod
    def succeeding(cls, previous: Section, project: Any) -> Self:
        return cls(level=project.capital)


Strategy = Annotated[Best | Constant | Stationary | Constrained | Percent | Barrier, Field(discriminator="kind")]

NAMES = {
    "constant": Constant.heading,
    "stationary": Stationary.heading,
    "constrained": Constrained.heading,
    "percent": Percent.heading,
    "barrier": Barrier.heading,
}
SETTING_KEYS = {
    "constant": "amount",
    "stationary": "risk",
    "constrained": "risk",
    "percent": "share",
    "barrier": "level",
}


class Settings(AnalysisSettings):
    """What the Dividends page lets the user choose."""

    analysis: ClassVar[str] = "dividends"
    heading: ClassVar[str] = N_("Dividends")
    question: ClassVar[str] = N_("How much can be paid out at a given risk of ruin?")
    example: ClassVar[str] = "dividends"
    as_released: ClassVar[dict[str, Any]] = {"rules": "paper"}

    risk: Annotated[
        float,
        Parameter(
            N_("Tolerated ruin"),
            N_("The largest probability of ruin that the owners accept for the sake of dividends."),
            unit=Unit.PERCENT,
            at_least=LEAST_RISK,
            at_most=MOST_RISK,
            slider=(0.001, 0.3),
        ),
    ] = 0.05
    periods: Annotated[
        int,
        Parameter(
            N_("Horizon in periods"),
            N_("A dividend is paid once in each period."),
            "t",
            Unit.COUNT,
            at_least=1,
            at_most=MOST_PERIODS,
        ),
    ] = 10
    period: Annotated[
        Literal["day", "month", "quarter", "year"],
        Parameter(
            N_("Length of a period"),
            N_("How much of the company's premiums, claims and returns falls into one period."),
            choices={
                "day": TIME_UNITS["day"],
                "month": TIME_UNITS["month"],
                "quarter": N_("Quarter"),
                "year": TIME_UNITS["year"],
            },
            shown=lambda settings: settings.uses_company,
        ),
    ] = "year"
    rules: Annotated[
        Literal["company", "paper"],
        Parameter(
            N_("Rules of payment"),
            N_(
                "The company's leave the capital that its target needs, and count ruin at any moment. The paper's "
                "may pay out everything, and check for ruin only at the end of each period."
            ),
            choices={"company": N_("The company's"), "paper": N_("The paper's")},
            shown=lambda settings: settings.noise_from_company,
            rare=True,
        ),
    ] = "company"
    keep_one_year: Annotated[
        bool,
        Parameter(
            N_("Leave the one-year capital too"),
            N_("Dividends also leave the capital that the One year page requires, which covers the reserves."),
            shown=lambda settings: settings.keeps_floor,
            rare=True,
        ),
    ] = True
    keep_regulator: Annotated[
        bool,
        Parameter(
            N_("Leave the regulator's figures too"),
            N_("They also leave the fixed-ratio margin, and the Solvency II figure where the lines have segments."),
            shown=lambda settings: settings.keeps_floor,
            rare=True,
        ),
    ] = True
    strategy: Annotated[
        Strategy,
        Parameter(N_("Strategy to examine"), N_("The maps, the paths and the table of capitals show this strategy.")),
    ] = Best()
    growth: Annotated[
        Growth,
        Parameter(
            N_("Growth of capital"),
            N_("What capital x becomes in one period, before dividends; ξ is the noise."),
            rare=True,
        ),
    ] = Linear()
    noise: Annotated[
        NoiseChoice,
        Parameter(N_("Noise"), N_("The random part of a period's result, drawn anew each period."), "ξ", rare=True),
    ] = Automatic()
    wanted_dividend: Annotated[
        float,
        Parameter(
            N_("Wanted dividend"),
            N_("The page gives the least capital that can pay this much each period within the tolerated ruin."),
            unit=Unit.MONEY,
            at_least=0,
        ),
    ] = 0.0
    capitals: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Capitals to compare"),
            N_("The starting capitals in the table. The charts reach the largest of them."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("automatic"),
            rare=True,
        ),
    ] = ()
    family: Annotated[
        Literal["both", "constant", "stationary", "constrained", "percent", "barrier"],
        Parameter(
            N_("Strategies by capital"),
            N_("The strategies whose dividends and ruin are drawn as the starting capital grows."),
            choices={"both": N_("Largest sustainable and percent"), **NAMES},
            rare=True,
        ),
    ] = "both"
    paths: Annotated[int, replace(path_count(100, 10**8), rare=True)] = 10_000
    seed: Annotated[int, replace(SEED, rare=True)] = 1
    history: Series | None = None
    """Capital at the end of each period, oldest first, as it would be had no dividends been paid."""

    def check(self) -> None:
        if len(self.capitals) > _MOST_CAPITALS:
            raise ValueError(_("must list at most {count} capitals").format(count=_MOST_CAPITALS))

    @property
    def coefficient(self) -> float | None:
        """The growth form's parameter, if it is typed."""
        return getattr(self.growth, self.growth.coefficient)

    @property
    def noise_is_typed(self) -> bool:
        if isinstance(self.noise, Normal):
            return self.noise.mean is not None and self.noise.sd is not None
        return isinstance(self.noise, Empirical) and bool(self.noise.values)

    @property
    def uses_company(self) -> bool:
        earns_returns = self.growth.form == "linear" and self.coefficient is None
        return self.history is None and (earns_returns or not self.noise_is_typed)

    @property
    def noise_from_company(self) -> bool:
        return self.history is None and not self.noise_is_typed

    @property
    def keeps_floor(self) -> bool:
        return self.rules == "company" and self.noise_from_company

    @property
    def counts_any_moment(self) -> bool:
        """Only where nothing typed makes the model differ from the company."""
        own_growth = self.growth.form == "linear" and self.coefficient is None
        return self.keeps_floor and own_growth and not isinstance(self.noise, Normal)

    @property
    def lookahead(self) -> int:
        return (self.strategy.lookahead if isinstance(self.strategy, Constrained) else None) or self.periods

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",) if self.noise_from_company else ()

    def company_keys(self) -> tuple[str, ...]:
        if self.keeps_floor:
            return (*RUIN_KEYS, "target_ratio", *(("segment",) if self.keep_regulator else ()))
        elsewhere = ("capital", "target", "market", "investment")
        claims = [key for key in RUIN_KEYS if key not in elsewhere] if self.noise_from_company else []
        returns = self.history is None and self.growth.form == "linear" and self.coefficient is None
        return ("capital", *claims, *(("market", "investment") if returns else ()))

    def fitting(self, history: Series) -> Change:
        """Loads a history, and empties the typed parameters so that it decides them."""
        values = {"history": history, "growth": type(self.growth)(), "noise": type(self.noise)()}
        return Change(_("Load a history of capital"), {f"{KEY}.{name}": value for name, value in values.items()})
