"""The limits within which the safest strategy is sought."""

from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.project.model import AnalysisSettings
from core.project.parameters import Parameter, Unit
from core.project.sizes import SMALLEST_AMOUNT


def _limit(label: str, help_text: str) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=0, at_most=1, slider=(0, 1))


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "strategy"
    heading: ClassVar[str] = N_("Strategy")
    question: ClassVar[str] = N_("How should we invest and reinsure to meet the target?")
    live: ClassVar[bool] = True

    largest_risky_share: Annotated[
        float, _limit(N_("Largest risky share"), N_("The most that the company may hold in the risky asset."))
    ] = 1.0
    largest_ceded_share: Annotated[
        float, _limit(N_("Largest ceded share"), N_("The largest quota share that the company may cede."))
    ] = 1.0
    search_retention: Annotated[
        bool,
        Parameter(
            N_("Choose the retention too"),
            N_("Search the excess-of-loss retention together with the two shares. Otherwise it stays as it is."),
        ),
    ] = False
    lowest_retention: Annotated[
        float | None,
        Parameter(
            N_("Lowest retention"),
            N_("The lowest excess-of-loss retention per claim that a reinsurer would accept."),
            unit=Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("mean claim"),
        ),
    ] = None
