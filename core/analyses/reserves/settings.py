from typing import Annotated, ClassVar

from core.base.i18n import N_
from core.experience.triangle import Triangle
from core.parameters.declaration import Parameter, declared
from core.project.model import AnalysisSettings


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "reserves"
    heading: ClassVar[str] = N_("Reserves")
    question: ClassVar[str] = N_("What may old claims still cost?")
    example: ClassVar[str] = "three-lines"
    live: ClassVar[bool] = True
    line: Annotated[
        str,
        Parameter(
            N_("Line"),
            N_("The line whose triangle is shown."),
            when_empty=N_("the first that has a triangle"),
        ),
    ] = ""

    def company_keys(self) -> tuple[str, ...]:
        of_triangle = (f"reserve.triangle.{name}" for name in declared(Triangle))
        return (*of_triangle, "reserve", "reinsurance.ceded_share", "common_variation")
