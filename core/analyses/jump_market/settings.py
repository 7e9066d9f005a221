from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.severity import AnySeverity
from core.parameters.declaration import Parameter, Section, Unit
from core.project.model import AnalysisSettings
from core.project.sampling import Seed, path_count

HIGHEST_ORDER = 8


class Premiums(Section):
    heading: ClassVar[str] = N_("Random premiums")
    rate: Annotated[
        float,
        Parameter(
            N_("Number of premiums"),
            N_("The average number of premiums received in a unit of time."),
            "λ₁",
            Unit.PER_TIME,
            at_least=1e-9,
            at_most=1e12,
            slider=True,
        ),
    ]
    size: Annotated[
        AnySeverity, Parameter(N_("Law of premium size"), N_("The law of one premium, before reinsurance."))
    ]


class Settings(AnalysisSettings):
    """What the Jump market page lets the user choose."""

    analysis: ClassVar[str] = "jump_market"
    heading: ClassVar[str] = N_("Jump market")
    question: ClassVar[str] = N_("How much to hold in a stock whose price jumps, and how large can ruin be?")
    example: ClassVar[str] = "jump-market"

    jump_rate: Annotated[
        float | None,
        Parameter(
            N_("Jump rate"),
            N_("The average number of price jumps. Each is large: it moves the log price by a standard normal amount."),
            "κ",
            Unit.PER_TIME,
            at_least=0,
            at_most=1e6,
            when_empty=N_("1 in 5 years"),
        ),
    ] = None
    reversion: Annotated[
        float | None,
        Parameter(
            N_("Speed of recovery"),
            N_("The rate at which the effect of a jump on the price fades."),
            "b",
            Unit.PER_TIME,
            at_least=1e-12,
            at_most=1e6,
            when_empty=N_("2 a year"),
        ),
    ] = None
    clip: Annotated[
        float | None,
        Parameter(
            N_("Limit on the recovery"),
            N_("The price returns no faster than it would after one jump of this size in its logarithm."),
            "N",
            above=0,
            when_empty=N_("no limit"),
            rare=True,
        ),
    ] = None
    order: Annotated[
        int | None,
        Parameter(
            N_("Order of the bound"),
            N_("The bound falls as capital to the power −2m. A higher order is better only for a large capital."),
            "m",
            Unit.COUNT,
            at_least=1,
            at_most=HIGHEST_ORDER,
            rare=True,
            when_empty=N_("the best"),
        ),
    ] = None
    risky_share: Annotated[
        float | None,
        Parameter(
            N_("Share in the stock"),
            N_("The rest of the capital earns the riskless rate. Leave it empty for the share with the least bound."),
            "w",
            Unit.PERCENT,
            at_least=0,
            at_most=1,
            when_empty=N_("the best"),
        ),
    ] = None
    horizon: Annotated[
        float | None,
        Parameter(
            N_("Simulated horizon"),
            N_("How far the simulation runs. The bound holds for an unlimited time."),
            "T",
            Unit.TIME,
            at_least=1e-6,
            at_most=1e7,
            when_empty=N_("automatic"),
        ),
    ] = None
    paths: Annotated[int | None, path_count(20, 10**7, when_empty=N_("automatic"))] = None
    seed: Seed = 1
    premiums: Premiums | None = None
    """None estimates them from the premium file, or failing that from the company's premium income."""

    def company_keys(self) -> tuple[str, ...]:
        market = ("market.per", "market.riskless_rate", "market.risky_return")
        premium = "premium.expenses" if self.premiums else "premium"
        return ("capital", "target", "claims", "common_variation", premium, *market, "reinsurance", "perils")
