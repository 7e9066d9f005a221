"""The thesis's relations and a few more, each as the question that it answers."""

from dataclasses import dataclass

from core.analyses.sweep.settings import BY_INVESTMENT, BY_REMAINDER, Settings
from core.base.i18n import N_
from core.sensitivity.variables import LOADING, RETAINED, RETENTION, RISKY, VOLATILITY


@dataclass(frozen=True)
class Preset:
    question: str
    vary: str
    solve_for: str | None = None
    family: str | None = BY_INVESTMENT
    equilibrium: bool = False

    def applied_to(self, settings: Settings) -> Settings:
        goal = "unlimited" if self.equilibrium else settings.goal
        kept = {"points": settings.points, "tornado_step": settings.tornado_step, "goal": goal}
        return Settings.model_validate(kept | {name: getattr(self, name) for name in _DEFINING})


_DEFINING = ("vary", "solve_for", "family", "equilibrium")

PRESETS = {
    "loading_by_capital": Preset(N_("What loading do I need for each capital?"), "capital", LOADING),
    "survival_by_loading": Preset(N_("How does survival grow with the loading?"), LOADING),
    "survival_by_riskless_rate": Preset(N_("What if the riskless rate changes?"), "market.riskless_rate"),
    "survival_by_risky_return": Preset(N_("What if the risky return changes?"), "market.risky_return"),
    "survival_by_volatility": Preset(N_("How much volatility can I bear?"), VOLATILITY),
    "equilibrium_by_volatility": Preset(
        N_("How does volatility move the equilibrium capital?"), VOLATILITY, family=None, equilibrium=True
    ),
    "survival_by_risky_share": Preset(N_("Which risky share is the safest?"), RISKY, family=BY_REMAINDER),
    "risky_share_by_capital": Preset(N_("What risky share suits each capital?"), "capital", RISKY, BY_REMAINDER),
    "survival_by_retained_share": Preset(N_("What if I keep less of each claim?"), RETAINED),
    "retained_share_by_capital": Preset(N_("What share can I keep with each capital?"), "capital", RETAINED),
    "capital_by_loading": Preset(N_("What capital do I need for each loading?"), LOADING, "capital"),
    "capital_by_expenses": Preset(N_("What if expenses change?"), "premium.expenses", "capital", family=None),
    "capital_by_variation": Preset(N_("What if years differ more?"), "common_variation", "capital", family=None),
    "capital_by_retention": Preset(N_("What capital does a limit per claim save?"), RETENTION, "capital"),
}


def preset_of(settings: Settings) -> str | None:
    """The preset that these settings answer, whatever their range and curves."""
    asked = (settings.vary, settings.solve_for, settings.equilibrium)
    return next(
        (name for name, each in PRESETS.items() if (each.vary, each.solve_for, each.equilibrium) == asked), None
    )
