from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.severity import SMALLEST_AMOUNT
from core.parameters.declaration import Parameter, Unit
from core.project.model import AnalysisSettings
from core.sensitivity.goal import RUIN_KEYS


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "survival"
    heading: ClassVar[str] = N_("Survival")
    question: ClassVar[str] = N_("How likely is the company to survive, and what capital does it need?")
    live: ClassVar[bool] = True

    largest_capital: Annotated[
        float | None,
        Parameter(
            N_("Draw up to capital"),
            N_("Where the charts end."),
            unit=Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("automatic"),
        ),
    ] = None
    capitals: Annotated[
        tuple[float, ...],
        Parameter(
            N_("Capitals in the table"),
            N_("The rows of the table. Leave it empty for even steps."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("automatic"),
        ),
    ] = ()

    def company_keys(self) -> tuple[str, ...]:
        return RUIN_KEYS
