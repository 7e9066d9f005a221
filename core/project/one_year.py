"""How one-year capital is measured. The One year page sets it, and every page that quotes that capital follows."""

from dataclasses import replace
from typing import Annotated, Literal

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Unit
from core.project.model import AnalysisSettings
from core.project.sampling import SEED

LOWEST_LEVEL, HIGHEST_LEVEL = 0.5, 0.999999
MOST_YEARS = 5_000_000
MEASURES = {"value_at_risk": N_("Value at risk"), "tail_value_at_risk": N_("Tail value at risk")}


class YearRules(AnalysisSettings):
    """The settings by which the one-year capital is measured."""

    level: Annotated[
        float,
        Parameter(
            N_("Level"),
            N_("The share of years that the capital must survive. 99.5 % is 199 years in 200."),
            unit=Unit.PERCENT,
            at_least=LOWEST_LEVEL,
            at_most=HIGHEST_LEVEL,
            slider=(0.9, 0.999),
        ),
    ] = 0.995
    measure: Annotated[
        Literal["value_at_risk", "tail_value_at_risk"],
        Parameter(
            N_("Measure"),
            N_("Value at risk covers the year at the level. Tail value at risk covers the average of the worse years."),
            choices=MEASURES,
        ),
    ] = "value_at_risk"
    estimation_error: Annotated[
        bool,
        Parameter(
            N_("Allow for parameter uncertainty"),
            N_("A claims file fixes neither the claim rate nor the tail. Count that in the capital and in the prices."),
        ),
    ] = True
    resamples: Annotated[
        int | None,
        Parameter(
            N_("Resamples"),
            N_("No longer used: the allowance for parameter uncertainty needs no resamples."),
            unit=Unit.COUNT,
            at_least=32,
            at_most=2048,
            when_empty=N_("automatic"),
            shown=lambda rules: False,
            rare=True,
        ),
    ] = None
    years: Annotated[
        int,
        Parameter(
            N_("Simulated years"),
            N_("Used only where a treaty has yearly terms. Four times as many halve the error."),
            unit=Unit.COUNT,
            at_least=1000,
            at_most=MOST_YEARS,
            rare=True,
        ),
    ] = 200_000
    seed: Annotated[int, replace(SEED, rare=True)] = 1

    @property
    def simulated_years(self) -> int:
        """At a high level more than were asked for, so that a hundred lie beyond it."""
        return max(self.years, min(round(100 / (1 - self.level)), MOST_YEARS))

    @property
    def on_tail(self) -> bool:
        return self.measure == "tail_value_at_risk"
