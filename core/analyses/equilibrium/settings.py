from typing import ClassVar

from core.base.i18n import N_
from core.project.model import AnalysisSettings
from core.sensitivity.goal import RUIN_KEYS


class Settings(AnalysisSettings):
    analysis: ClassVar[str] = "equilibrium"
    heading: ClassVar[str] = N_("Equilibrium capital")
    question: ClassVar[str] = N_("Up to what capital is the risky asset the safer one?")
    live: ClassVar[bool] = True

    def company_keys(self) -> tuple[str, ...]:
        return tuple(key for key in RUIN_KEYS if key not in ("target", "investment"))
