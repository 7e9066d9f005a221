"""A line's claims: their frequency and their severity."""

from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.severity import SMALLEST_AMOUNT, AnySeverity
from core.laws.law import Law
from core.parameters.declaration import Parameter, Section, Unit, yearly_variation


class Claims(Section):
    """A line's frequency and severity."""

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
        AnySeverity,
        Parameter(
            N_("Law of claim size"),
            N_("A law chosen here keeps the mean and the spread. The Data page fits each law to your claims."),
        ),
    ]
    largest: Annotated[
        float | None,
        Parameter(
            N_("Largest possible claim"),
            N_("The highest sum insured or policy limit. A claim that the law puts above it is paid at this amount."),
            unit=Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("no limit"),
            rare=True,
        ),
    ] = None
    variation: Annotated[
        float,
        yearly_variation(
            N_("Own variation"),
            N_("How much this line's claim rate differs from year to year, beyond chance and the common variation."),
            "v",
        ),
    ] = 0.0

    @property
    def law(self) -> Law:
        """Of a claim before reinsurance."""
        return self.size.up_to(self.largest)
