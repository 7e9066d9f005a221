"""How one-year capital is measured. The One year page sets it, and every page that quotes that capital follows."""

from dataclasses import replace
from typing import Annotated, Literal

from core.base.i18n import N_
from core.project.model import AnalysisSettings
from core.project.parameters import Parameter, Unit
from core.project.sampling import SEED

MEASURES = {"value_at_risk": N_("Value at risk"), "tail_value_at_risk": N_("Tail value at risk")}


class YearRules(AnalysisSettings):
    level: Annotated[
        float,
        Parameter(
            N_("Level"),
            N_("The share of years that the capital must survive. 99.5 % is 199 years in 200."),
            unit=Unit.PERCENT,
            at_least=0.5,
            at_most=0.999999,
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
            N_("Allow for the data's error"),
            N_("Average the year over the claim rates and laws that the claims files could as well have shown."),
        ),
    ] = True
    resamples: Annotated[
        int | None,
        Parameter(
            N_("Resamples"),
            N_("How many times the claims files are drawn again. Four times as many halve the error that they leave."),
            unit=Unit.COUNT,
            at_least=32,
            at_most=2048,
            when_empty=N_("automatic"),
            shown=lambda rules: rules.estimation_error,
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
            at_most=8_000_000,
            rare=True,
        ),
    ] = 200_000
    seed: Annotated[int, replace(SEED, rare=True)] = 1

    @property
    def on_tail(self) -> bool:
        return self.measure == "tail_value_at_risk"
