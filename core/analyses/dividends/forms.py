"""The forms of capital dynamics and the laws of noise, as a project states them. What is left empty is estimated."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, model_validator

from core.base.i18n import N_, _
from core.experience.severity import SMALLEST_AMOUNT
from core.parameters.declaration import Parameter, Section, Unit

_ESTIMATED = N_("estimated")


class Form(Section):
    tag: ClassVar[str] = "form"
    coefficient: ClassVar[str]
    """The name of its one parameter."""
    symbol: ClassVar[str]

    @model_validator(mode="before")
    @classmethod
    def _symbol_as_key(cls, given: Any) -> Any:
        """The formula's own letter may stand for the key."""
        if isinstance(given, dict) and cls.symbol in given and given.get(cls.coefficient) is None:
            return {key: value for key, value in given.items() if key != cls.symbol} | {
                cls.coefficient: given[cls.symbol]
            }
        return given


class Linear(Form):
    heading: ClassVar[str] = N_("Linear: (1 + r)x + ξ")
    coefficient: ClassVar[str] = "rate"
    symbol: ClassVar[str] = "r"
    form: Literal["linear"] = "linear"
    rate: Annotated[
        float | None,
        Parameter(
            N_("Growth rate"),
            N_("What capital earns in one period. Left empty, it comes from the history or the company's investments."),
            "r",
            Unit.PERCENT,
            above=-1,
            at_most=10,
            when_empty=_ESTIMATED,
        ),
    ] = None


class SquareRoot(Form):
    heading: ClassVar[str] = N_("Square root: x + β√x + ξ")
    coefficient: ClassVar[str] = "beta"
    symbol: ClassVar[str] = "β"
    form: Literal["sqrt"] = "sqrt"
    beta: Annotated[
        float | None,
        Parameter(
            N_("Growth coefficient"),
            N_("Capital x earns β√x in a period, so β depends on the unit of money. Left empty, it is fitted."),
            "β",
            when_empty=_ESTIMATED,
        ),
    ] = None


class Multiplicative(Form):
    heading: ClassVar[str] = N_("Multiplicative: (1 + ξ)x − g")
    coefficient: ClassVar[str] = "outflow"
    symbol: ClassVar[str] = "g"
    form: Literal["multiplicative"] = "multiplicative"
    outflow: Annotated[
        float | None,
        Parameter(
            N_("Fixed outflow"),
            N_("What the company spends each period whatever its capital. Left empty, it is fitted."),
            "g",
            Unit.MONEY,
            when_empty=_ESTIMATED,
        ),
    ] = None


class NoiseLaw(Section):
    tag: ClassVar[str] = "law"


class Automatic(NoiseLaw):
    """Normal for a history of capital; for the company, the law that its claims give."""

    heading: ClassVar[str] = N_("Automatic")
    law: Literal["automatic"] = "automatic"


class Normal(NoiseLaw):
    heading: ClassVar[str] = N_("Normal")
    law: Literal["normal"] = "normal"
    mean: Annotated[
        float | None,
        Parameter(
            N_("Mean of the noise"),
            N_("A period's average profit. In the multiplicative form it is a return, and 0.05 means 5 %."),
            when_empty=_ESTIMATED,
        ),
    ] = None
    sd: Annotated[
        float | None,
        Parameter(
            N_("Deviation of the noise"),
            N_("The standard deviation of a period's profit or, in the multiplicative form, of its return."),
            above=0,
            when_empty=_ESTIMATED,
        ),
    ] = None

    def check(self) -> None:
        if self.sd is not None and self.sd < SMALLEST_AMOUNT:
            raise ValueError(_("the deviation of the noise is too small"))


class Empirical(NoiseLaw):
    heading: ClassVar[str] = N_("Empirical")
    law: Literal["empirical"] = "empirical"
    values: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Values of the noise"),
            N_("Equally likely values. Left empty, they are the history's residuals, or follow the company's claims."),
            when_empty=_ESTIMATED,
        ),
    ] = ()

    def check(self) -> None:
        if self.values and max(self.values) - min(self.values) < SMALLEST_AMOUNT:
            raise ValueError(_("must hold at least two different values"))


def _with_law(given: Any) -> Any:
    if isinstance(given, dict) and given.get("law", "automatic") == "automatic" and set(given) - {"law"}:
        return given | {"law": "empirical" if "values" in given else "normal"}
    return given


Growth = Annotated[Linear | SquareRoot | Multiplicative, Field(discriminator="form")]
NoiseChoice = Annotated[Automatic | Normal | Empirical, Field(discriminator="law"), BeforeValidator(_with_law)]
