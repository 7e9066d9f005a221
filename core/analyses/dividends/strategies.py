"""The dividend strategies, as a project states them."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Section, Unit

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
    heading: ClassVar[str] = N_("Stationary")
    kind: Literal["stationary"] = "stationary"
    risk: _Risk = None


class Constrained(Kind):
    heading: ClassVar[str] = N_("Risk-constrained")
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
    heading: ClassVar[str] = N_("Barrier")
    kind: Literal["barrier"] = "barrier"
    level: Annotated[
        float,
        Parameter(
            N_("Barrier level"), N_("Whatever capital exceeds it is paid."), "b", Unit.MONEY, at_least=0, slider=True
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
