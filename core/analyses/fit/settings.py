from dataclasses import replace
from typing import Annotated, ClassVar, Literal

from core.base.i18n import N_
from core.experience.claims import Claims
from core.experience.observation import observe
from core.experience.registers import TAIL_START, THRESHOLD
from core.experience.severity import MOST_COMPONENTS, Chebyshev
from core.parameters.declaration import Parameter, Unit, declared, variants
from core.project.company import Company
from core.project.model import AnalysisSettings
from core.project.sampling import SEED

LAW_NAMES = {tag: kind.heading for tag, kind in variants(Claims, "size").items()}
_DRAWN = {"best": N_("The best three"), "all": N_("All laws")} | LAW_NAMES
del _DRAWN["empirical"]


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "fit"
    heading: ClassVar[str] = N_("Data")
    question: ClassVar[str] = N_("What do the claims and premiums say, and which law fits the claims?")
    example: ClassVar[str] = "large-losses"
    live: ClassVar[bool] = True

    amounts: ClassVar[tuple[str, ...]] = ("threshold", "tail_start")
    """The fields that a claims file may hold for itself."""

    line: str = ""
    """A line's name; without one, the first that has a claims file."""
    threshold: Annotated[float | None, THRESHOLD] = None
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
            "predictive",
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
    tail_start: Annotated[float | None, TAIL_START] = None
    components: Annotated[
        int | None,
        Parameter(
            N_("Mixture components"),
            N_("The number of exponential laws in the mixture."),
            unit=Unit.COUNT,
            at_least=2,
            at_most=MOST_COMPONENTS,
            when_empty=N_("from the data"),
            rare=True,
        ),
    ] = None
    degree: Annotated[int | None, replace(declared(Chebyshev)["degree"], label=N_("Chebyshev degree"), rare=True)] = (
        None
    )

    def company_keys(self) -> tuple[str, ...]:
        return tuple(key for key in super().company_keys() if key != "capital" or self.bootstrap)

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        register = None if company.has_several_lines else company.line.data.claims
        if register and register.counts is not None and observe(register).counts is not None:
            return (*self.amounts, "components", "degree")
        return tuple(name for name in self.amounts if company.has_several_lines and getattr(self, name) is None)
