"""How a parameter is declared. Forms, messages, reports and docs all read its name, unit and range from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Any, ClassVar, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator, model_validator

from core.base import formatting
from core.base.i18n import _


class Unit(Enum):
    """What a parameter measures, which decides how it is typed, shown and converted."""

    NONE = auto()
    COUNT = auto()
    PERCENT = auto()
    """Stored as a fraction, typed and shown in percent, like the two below."""
    RETURN = auto()
    """Percent per `market.per`."""
    VOLATILITY = auto()
    """Percent per square root of `market.per`."""
    MONEY = auto()
    MONEY_PER_TIME = auto()
    PER_TIME = auto()
    TIME = auto()
    """In the project's `time_unit`, like the two above."""

    @property
    def in_percent(self) -> bool:
        return self in (Unit.PERCENT, Unit.RETURN, Unit.VOLATILITY)


@dataclass(frozen=True, eq=False)
class Parameter:
    """Goes into a field's `Annotated[...]`. Texts are marked with `N_` and translated where they are shown."""

    label: str
    help: str
    symbol: str = ""
    unit: Unit = Unit.NONE
    unit_text: str = ""
    """Words for a unit that `Unit` lacks, such as "months"; written after the unit's own."""
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    slider: tuple[float, float] | bool = False
    """The slider's usual range, or True for a range that follows the size of the value."""
    when_empty: str = ""
    """What None means, for a field that may be left empty."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Names by value, for a `Literal` field."""
    shown: Callable[[Any], bool] | None = None
    """Given the field's section: does the field matter now?"""
    rare: bool = False
    """Seldom needed, so a form folds it away while it holds its default."""

    def check(self, value: float) -> None:
        def write(limit: float) -> str:
            if self.unit.in_percent:
                return f"{formatting.number(100 * limit, 12)}{formatting.NBSP}%"
            return formatting.number(limit, 12)

        if self.at_least is not None and value < self.at_least:
            raise ValueError(_("must be at least {limit}").format(limit=write(self.at_least)))
        if self.above is not None and value <= self.above:
            raise ValueError(_("must be above {limit}").format(limit=write(self.above)))
        if self.at_most is not None and value > self.at_most:
            raise ValueError(_("must be at most {limit}").format(limit=write(self.at_most)))
        if self.below is not None and value >= self.below:
            raise ValueError(_("must be below {limit}").format(limit=write(self.below)))


def share(label: str, help_text: str, symbol: str) -> Parameter:
    """The declaration of a fraction from 0 to 1, with a slider."""
    return Parameter(label, help_text, symbol, Unit.PERCENT, at_least=0, at_most=1, slider=(0, 1))


def yearly_variation(label: str, help_text: str, symbol: str) -> Parameter:
    """A standard deviation over a year, as a share of the mean."""
    return Parameter(label, help_text, symbol, Unit.PERCENT, at_least=0, at_most=3, slider=(0, 0.4))


LARGEST_NUMBER = 1e30
"""No parameter goes beyond this, so that squares and products of parameters cannot overflow."""


class Section(BaseModel):
    """A frozen part of the project. A validator's `ValueError` says what "must be", in lower case and translated."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    heading: ClassVar[str] = ""
    """Its name in forms and reports; for one of several variants, its name among the choices."""
    tag: ClassVar[str] = ""
    """For a variant, the `Literal` field that tells it from the others."""
    exclusive: ClassVar[tuple[str, ...]] = ()
    """Fields of which setting one clears the others."""

    @classmethod
    def succeeding(cls, previous: "Section", project: Any) -> Self | None:
        """This variant as it starts when the user picks it in place of `previous`; None if it cannot be picked."""
        shared = {name: value for name, value in previous if name in cls.model_fields and name != cls.tag}
        return cls(**shared)

    @model_validator(mode="before")
    @classmethod
    def _numbers_are_numbers(cls, given: Any) -> Any:
        # Left to itself, pydantic reads true as 1.
        for name, value in given.items() if isinstance(given, dict) else ():
            if (
                isinstance(value, bool)
                and (info := cls.model_fields.get(name))
                and bool not in types_in(info.annotation)
            ):
                raise ValueError(_("“{key}” cannot be true or false").format(key=name))
        return given

    @field_validator("*")
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        parameter = declared(cls).get(info.field_name or "")
        if parameter:
            for item in value if isinstance(value, tuple) else (value,):
                if isinstance(item, int | float):
                    parameter.check(item)
                    if abs(item) > LARGEST_NUMBER:
                        raise ValueError(_("is too large"))
        return value

    def model_post_init(self, context: Any, /) -> None:
        self.check()

    def check(self) -> None:
        """Raises `ValueError` where fields that are each valid do not fit together."""


@cache
def declared(section: type[Section]) -> dict[str, Parameter]:
    """The section's parameters by field name, in the order of declaration."""
    return {
        name: entry
        for name, info in section.model_fields.items()
        for entry in info.metadata
        if isinstance(entry, Parameter)
    }


@cache
def variants(section: type[Section], name: str) -> dict[str, type[Section]]:
    """The variants that a field may hold, by tag. Empty for an ordinary field."""
    found = types_in(section.model_fields[name].annotation)
    return {kind.model_fields[kind.tag].default: kind for kind in found if issubclass(kind, Section) and kind.tag}


def types_in(annotation: Any) -> list[type]:
    """The classes that an annotation mentions, however nested."""
    arguments = get_args(annotation)
    if arguments:
        return [found for argument in arguments for found in types_in(argument)]
    return [annotation] if isinstance(annotation, type) else []
