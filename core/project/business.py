"""One line of business: its claims, premium, reinsurance, reserve and files."""

import math
from typing import Annotated, Any, ClassVar, Literal

from pydantic import field_validator

from core.base.errors import UserError
from core.base.i18n import N_, _
from core.experience.claims import Claims
from core.experience.registers import Data
from core.parameters.declaration import Parameter, Section, Unit
from core.project.reserve import HeldReserve, Reserve, held
from core.project.treaties import Reinsurance

Segment = Literal[
    "motor_liability",
    "other_motor",
    "marine",
    "property",
    "general_liability",
    "credit",
    "legal_expenses",
    "assistance",
    "miscellaneous",
    "casualty_reinsurance",
    "marine_reinsurance",
    "property_reinsurance",
]
SEGMENTS = {
    "motor_liability": N_("Motor liability"),
    "other_motor": N_("Other motor"),
    "marine": N_("Marine, aviation and transport"),
    "property": N_("Fire and other property"),
    "general_liability": N_("General liability"),
    "credit": N_("Credit and suretyship"),
    "legal_expenses": N_("Legal expenses"),
    "assistance": N_("Assistance"),
    "miscellaneous": N_("Miscellaneous financial loss"),
    "casualty_reinsurance": N_("Casualty reinsurance"),
    "marine_reinsurance": N_("Marine reinsurance"),
    "property_reinsurance": N_("Property reinsurance"),
}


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
            N_("Premium in a unit of time, before expenses and reinsurance. It and the loading follow each other."),
            "c",
            Unit.MONEY_PER_TIME,
            at_least=0,
        ),
    ] = None
    expenses: Annotated[
        float,
        Parameter(
            N_("Expenses"),
            N_("The share of gross premium that goes on expenses and commission."),
            "e",
            Unit.PERCENT,
            at_least=0,
            below=1,
            slider=(0, 0.6),
        ),
    ] = 0.0
    last_year: Annotated[
        float | None,
        Parameter(
            N_("Last year's premium"),
            N_("Earned in the last twelve months, gross. The standard formula takes it where it is the larger."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("as next year's"),
            rare=True,
        ),
    ] = None
    provision: Annotated[
        float | None,
        Parameter(
            N_("Premium provision"),
            N_("What the cover still to be given on today's policies is expected to cost, net and discounted."),
            unit=Unit.MONEY,
            when_empty=N_("not entered"),
            rare=True,
        ),
    ] = None

    def check(self) -> None:
        if (self.loading is None) == (self.rate is None):
            raise ValueError(_("must hold either a loading or a rate"))


class Underwriting(Section):
    """What a line and the whole company both have. Amounts are gross of reinsurance, per unit of time."""

    @property
    def expected_claims(self) -> float:
        raise NotImplementedError

    @property
    def premium_rate(self) -> float:
        raise NotImplementedError

    @property
    def expense_rate(self) -> float:
        raise NotImplementedError

    @property
    def loading(self) -> float:
        """After expenses."""
        return (self.premium_rate - self.expense_rate) / self.expected_claims - 1

    @property
    def loss_ratio(self) -> float:
        """Before reinsurance, like the combined ratio."""
        return self.expected_claims / self.premium_rate if self.premium_rate else math.inf

    @property
    def combined_ratio(self) -> float:
        return self.loss_ratio + (self.expense_rate / self.premium_rate if self.premium_rate else 0.0)


class Line(Underwriting):
    """A line of business."""

    heading: ClassVar[str] = N_("Line of business")

    name: str = ""
    segment: Annotated[
        Segment | None,
        Parameter(
            N_("Regulator's segment"),
            N_("The Solvency II segment that the line belongs to. Only the regulator's figures use it."),
            choices=SEGMENTS,
            when_empty=N_("not chosen"),
        ),
    ] = None
    growth: Annotated[
        float,
        Parameter(
            N_("Growth"),
            N_("By how much the line's business grows each year after the next. Only plans over several years use it."),
            "g",
            Unit.PERCENT,
            above=-1,
            at_most=10,
            slider=(-0.2, 0.4),
        ),
    ] = 0.0
    claims: Claims | None = None
    premium: Premium | None = None
    reinsurance: Reinsurance = Reinsurance()
    reserve: Reserve = Reserve()
    data: Data = Data()

    @field_validator("reinsurance", "reserve", mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        return {} if given is None else given

    @property
    def title(self) -> str:
        """The one line of a company needs no name."""
        return self.name or _("All business")

    @property
    def held_reserve(self) -> HeldReserve:
        return held(self.reserve, self.reinsurance.ceded_share)

    def reserve_times(self, factor: float) -> Reserve:
        """With the net and the ceded amounts in force multiplied."""
        now = self.held_reserve
        return self.reserve.model_copy(update={"amount": factor * now.amount, "ceded": factor * now.ceded})

    @property
    def awaits(self) -> list[str]:
        """The kinds of file that a template asks for, and that have not come yet."""
        held = {"claims": self.claims, "premiums": self.data.premiums, "triangle": self.reserve.triangle}
        return [expected.kind for expected in self.data.awaited if held[expected.kind] is None]

    def required_claims(self) -> Claims:
        if self.claims is None and "claims" in self.awaits:
            raise UserError(
                _("The template still needs your claims. Drop the file on the window, or use “solvency-cli update”.")
            )
        if self.claims is None and self.name and not self.data.awaited:
            raise UserError(_("The line “{name}” has no claims yet.").format(name=self.name))
        if self.claims is None:
            raise UserError(_("The project has no claims yet. Open a claims file or an example."))
        return self.claims

    def required_premium(self) -> Premium:
        if self.premium is None and self.name:
            raise UserError(_("The line “{name}” has no premium yet.").format(name=self.name))
        if self.premium is None:
            raise UserError(_("The project has no premium yet. Enter a loading or a premium rate."))
        return self.premium

    @property
    def expected_claims(self) -> float:
        """λm, per unit of time."""
        claims = self.required_claims()
        return claims.rate * claims.law.mean

    @property
    def premium_rate(self) -> float:
        """Before expenses and reinsurance, per unit of time."""
        premium = self.required_premium()
        if premium.rate is not None:
            return premium.rate
        return (1 + (premium.loading or 0.0)) * self.expected_claims / (1 - premium.expenses)

    @property
    def expense_rate(self) -> float:
        return self.premium_rate * self.required_premium().expenses

    @property
    def loading(self) -> float:
        """After expenses."""
        if self.premium and self.premium.loading is not None:
            return self.premium.loading
        return super().loading

    @property
    def reinsurer_loading(self) -> float:
        return self.loading if self.reinsurance.loading is None else self.reinsurance.loading


LINE_KEYS = tuple(key for key in Line.model_fields if key != "name")
"""A file of one line holds these at its top level, and a dotted key then needs no `lines.0.` before them."""
