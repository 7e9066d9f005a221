from typing import ClassVar

from core.base.i18n import N_
from core.project.model import AnalysisSettings


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "stress"
    heading: ClassVar[str] = N_("Stress tests")
    question: ClassVar[str] = N_("What would break the company, and how fast may it grow?")
    example: ClassVar[str] = "three-lines"
    live: ClassVar[bool] = True

    def company_keys(self) -> tuple[str, ...]:
        sheet = ("plan", "growth", "capital", "target_ratio", "balance_sheet", "regulator", "perils", "segment")
        market = ("market.per", "market.riskless_rate", "market.risky_return")
        return (*sheet, "premium", "reserve", "reinsurance", "claims", "common_variation", *market, "investment")

    def other_analyses(self) -> tuple[str, ...]:
        return ("one_year",)
