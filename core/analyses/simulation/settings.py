from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.parameters.declaration import Parameter, Unit
from core.project.model import AnalysisSettings
from core.project.sampling import Seed, path_count
from core.sensitivity.goal import RUIN_KEYS


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "simulation"
    heading: ClassVar[str] = N_("Simulation")
    question: ClassVar[str] = N_("How likely is ruin within a given time, when does it come, and how deep is it?")

    horizon: Annotated[
        float | None,
        Parameter(
            N_("Horizon"),
            N_("How far ahead to simulate. Left empty, it is long enough to hold most of the risk of ruin."),
            "T",
            Unit.TIME,
            at_least=1e-9,
            when_empty=N_("automatic"),
        ),
    ] = None
    paths: Annotated[int | None, path_count(1, 10**12, when_empty=N_("automatic"))] = None
    seed: Seed = 1

    def company_keys(self) -> tuple[str, ...]:
        return RUIN_KEYS
