from typing import ClassVar

from core.base.i18n import N_
from core.project.model import AnalysisSettings


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "solvency"
    heading: ClassVar[str] = N_("Balance sheet")
    question: ClassVar[str] = N_("Do own funds cover the SCR?")
    example: ClassVar[str] = "three-lines"
    live: ClassVar[bool] = True

    def company_keys(self) -> tuple[str, ...]:
        sheet = ("capital", "target_ratio", "valuation_date", "balance_sheet", "regulator", "perils")
        return (*sheet, "segment", "premium", "reserve", "reinsurance", "claims", "common_variation")

    def ignored_keys(self) -> tuple[str, ...]:
        return ("reserve.variation",)

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",)
