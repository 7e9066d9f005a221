"""The limits within which a strategy is sought."""

from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.severity import SMALLEST_AMOUNT
from core.parameters.declaration import Parameter, Unit
from core.sensitivity.goal import GoalSettings


def _limit(label: str, help_text: str) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=0, at_most=1, slider=(0, 1))


class Settings(GoalSettings):
    analysis: ClassVar[str] = "strategy"
    heading: ClassVar[str] = N_("Strategy")
    question: ClassVar[str] = N_("How should we invest and reinsure to meet the target?")
    live: ClassVar[bool] = True

    largest_risky_share: Annotated[
        float, _limit(N_("Largest risky share"), N_("The most that the company may hold in risky assets."))
    ] = 1.0
    largest_ceded_share: Annotated[
        float, _limit(N_("Largest ceded share"), N_("The largest quota share that the company may cede."))
    ] = 1.0
    search_retention: Annotated[
        bool,
        Parameter(
            N_("Retention in the safest mix"),
            N_("Search the safest mix over the retention as well as the two shares. The advice always tries one."),
            rare=True,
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

    def company_keys(self) -> tuple[str, ...]:
        return (*super().company_keys(), "target_ratio")
