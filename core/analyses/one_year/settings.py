from typing import ClassVar

from core.base.i18n import N_
from core.project.company import Company
from core.project.model import COMPANY_KEYS
from core.project.one_year import YearRules


class Settings(YearRules):
    analysis: ClassVar[str] = "one_year"
    heading: ClassVar[str] = N_("One year")
    question: ClassVar[str] = N_("What capital survives next year 199 times in 200?")
    example: ClassVar[str] = "three-lines"
    live: ClassVar[bool] = True

    def company_keys(self) -> tuple[str, ...]:
        return COMPANY_KEYS

    def ignored_keys(self) -> tuple[str, ...]:
        return ("growth", "plan")

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        has_file = any(line.data.claims for line in company.lines)
        return ("resamples",) if has_file else ("estimation_error", "resamples")
