from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from core.base.i18n import N_
from core.project.business import Claims
from core.project.model import AnalysisSettings
from core.project.parameters import Parameter, Unit, declared, variants
from core.project.sampling import SEED
from core.project.sizes import MOST_COMPONENTS, SMALLEST_AMOUNT, Chebyshev

LAW_NAMES = {tag: kind.heading for tag, kind in variants(Claims, "size").items()}
_DRAWN = {"best": N_("The best three"), "all": N_("All laws")} | LAW_NAMES
del _DRAWN["empirical"]


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "fit"
    heading: ClassVar[str] = N_("Data")
    question: ClassVar[str] = N_("What do the claims and premiums say, and which law fits the claims?")
    example: ClassVar[str] = "large-losses"
    live: ClassVar[bool] = True

    threshold: Annotated[
        float | None,
        Parameter(
            N_("Reporting threshold"),
            N_("Claims below it never reach the file, as with a deductible. The laws are fitted on that condition."),
            unit=Unit.MONEY,
            at_least=0,
            when_empty=N_("none"),
        ),
    ] = None
    drawn: Annotated[
        Literal[
            "best",
            "all",
            "exponential",
            "gamma",
            "lognormal",
            "weibull",
            "pareto",
            "exponential_mixture",
            "chebyshev",
            "pareto_tail",
        ],
        Parameter(N_("Laws on the charts"), N_("Which fitted laws are drawn beside the claims."), choices=_DRAWN),
    ] = "best"
    bootstrap: Annotated[
        bool,
        Parameter(
            N_("Uncertainty band"),
            N_("Resample the claims many times, to see how far survival and the required capital can be trusted."),
        ),
    ] = False
    resamples: Annotated[
        int,
        Parameter(
            N_("Resamples"),
            N_("More resamples make the ends of the band steadier."),
            unit=Unit.COUNT,
            at_least=40,
            at_most=10_000,
            shown=lambda settings: settings.bootstrap,
        ),
    ] = 400
    seed: Annotated[int, replace(SEED, at_most=2**32 - 1, shown=lambda settings: settings.bootstrap)] = 1
    tail_start: Annotated[
        float | None,
        Parameter(
            N_("Pareto tail starts at"),
            N_("Choose an amount beyond which the mean excess chart is close to a straight line."),
            unit=Unit.MONEY,
            at_least=SMALLEST_AMOUNT,
            when_empty=N_("from the data"),
        ),
    ] = None
    components: Annotated[
        int | None,
        Parameter(
            N_("Mixture components"),
            N_("The number of exponential laws in the mixture."),
            unit=Unit.COUNT,
            at_least=2,
            at_most=MOST_COMPONENTS,
            when_empty=N_("from the data"),
        ),
    ] = None
    degree: Annotated[int | None, replace(declared(Chebyshev)["degree"], label=N_("Chebyshev degree"))] = None
