"""How one-year capital is measured. The One year page sets it, and every page that quotes that capital follows."""

from dataclasses import replace
from typing import Annotated, Literal

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Section, Unit
from core.project.business import Segment
from core.project.model import AnalysisSettings
from core.project.sampling import SEED

LOWEST_LEVEL, HIGHEST_LEVEL = 0.5, 0.999999
MOST_YEARS = 5_000_000
MEASURES = {"value_at_risk": N_("Value at risk"), "tail_value_at_risk": N_("Tail value at risk")}


def _overruling(label: str, help_text: str, unit: Unit) -> Parameter:
    most = 1 if unit is Unit.PERCENT else None
    return Parameter(label, help_text, unit=unit, at_least=0, at_most=most, when_empty=N_("standard"))


class SegmentRules(Section):
    """What the user puts in place of the standard formula's own values."""

    premium_volume: Annotated[
        float | None, _overruling(N_("Premium volume"), N_("A year's premium, net of reinsurance."), Unit.MONEY)
    ] = None
    reserve_volume: Annotated[
        float | None, _overruling(N_("Reserve volume"), N_("The claims reserve, net of reinsurance."), Unit.MONEY)
    ] = None
    premium_deviation: Annotated[
        float | None, _overruling(N_("Premium σ"), N_("The standard deviation for premium risk, gross."), Unit.PERCENT)
    ] = None
    reserve_deviation: Annotated[
        float | None, _overruling(N_("Reserve σ"), N_("The standard deviation for reserve risk."), Unit.PERCENT)
    ] = None
    np_factor: Annotated[
        float | None,
        _overruling(N_("NP factor"), N_("The adjustment of the premium σ for excess-of-loss cover."), Unit.PERCENT),
    ] = None


def _ratio(label: str, help_text: str) -> Parameter:
    return Parameter(label, help_text, unit=Unit.PERCENT, at_least=0, at_most=1, rare=True)


class RegulatorRules(Section):
    premium_share: Annotated[
        float,
        _ratio(N_("Fixed margin: on premium"), N_("The margin is at least this share of a year's gross premium.")),
    ] = 0.16
    claims_share: Annotated[
        float, _ratio(N_("Fixed margin: on claims"), N_("The margin is at least this share of a year's gross claims."))
    ] = 0.23
    least_kept: Annotated[
        float,
        _ratio(
            N_("Fixed margin: least net share"),
            N_("The margin is multiplied by net over gross claims, taken as at least this."),
        ),
    ] = 0.5
    segments: dict[Segment, SegmentRules] = {}  # noqa: RUF012 - pydantic copies defaults


class YearRules(AnalysisSettings):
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

    regulator: RegulatorRules = RegulatorRules()

    @property
    def simulated_years(self) -> int:
        """At a high level more than were asked for, so that a hundred lie beyond it."""
        return max(self.years, min(round(100 / (1 - self.level)), MOST_YEARS))

    @property
    def on_tail(self) -> bool:
        return self.measure == "tail_value_at_risk"
