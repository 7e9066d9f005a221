from typing import ClassVar

from core.base.i18n import N_
from core.project.model import COMPANY_KEYS, AnalysisSettings


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "overview"
    heading: ClassVar[str] = N_("Overview")
    question: ClassVar[str] = N_("Is the company solvent, and what would break it?")
    example: ClassVar[str] = "three-lines"

    def company_keys(self) -> tuple[str, ...]:
        return COMPANY_KEYS

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",)
