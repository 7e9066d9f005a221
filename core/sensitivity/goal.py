"""Which target an analysis works towards: never to be ruined, or to be solvent at the end of next year."""

from typing import Annotated, Literal

from core.base.i18n import N_
from core.parameters.declaration import Parameter
from core.project.model import FLOW_KEYS, AnalysisSettings, Project
from core.project.one_year import YearRules

RUIN_KEYS = tuple(dict.fromkeys((*FLOW_KEYS, "reserve", "ruin_counts_reserves")))
"""All that bears on ruin at any moment."""

Goal = Literal["unlimited", "one_year"]
GOAL = Parameter(
    N_("Target to meet"),
    N_("The Survival page's target, or the capital of the One year page with that page's settings."),
    choices={"unlimited": N_("Unlimited horizon"), "one_year": N_("One year")},
)


class GoalSettings(AnalysisSettings):
    """The settings of an analysis that aims either at survival for ever or at the one-year capital."""

    goal: Annotated[Goal, GOAL] = "unlimited"

    @property
    def one_year(self) -> bool:
        return self.goal == "one_year"

    def company_keys(self) -> tuple[str, ...]:
        return RUIN_KEYS

    def other_analyses(self) -> tuple[str, ...]:
        """A company without a balance sheet has its ratio by One year's settings, whatever the goal."""
        return ("one_year",)


def aimed(project: Project, one_year: bool) -> Project:
    """With the goal's level as its target."""
    rules = project.analyses.get("one_year") or YearRules()
    return project.model_copy(update={"target": rules.level}) if one_year else project
