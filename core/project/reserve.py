"""What a line still owes on old claims."""

from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.triangle import Triangle
from core.parameters.declaration import Parameter, Section, Unit, yearly_variation


class Reserve(Section):
    heading: ClassVar[str] = N_("Reserve")
    amount: Annotated[
        float,
        Parameter(
            N_("Reserve"),
            N_("What old claims are still expected to cost, net of reinsurance and undiscounted."),
            "R",
            Unit.MONEY,
            at_least=0,
            slider=True,
        ),
    ] = 0.0
    variation: Annotated[
        float,
        yearly_variation(
            N_("Reserve's variation"),
            N_("The standard deviation of the reserve's run-off over one year, as a share of the reserve."),
            "vᵣ",
        ),
    ] = 0.0
    triangle: Triangle | None = None
