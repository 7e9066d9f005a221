"""The page's questions and controls. Each choice comes with the whole settings that it leads to, so none is invalid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError

from core.analyses.sweep.settings import BY_INVESTMENT, BY_REMAINDER, GOALS, Settings
from core.base.i18n import N_, _
from core.editing.fields import Field
from core.narrative.solvency_wording import ratio_name
from core.parameters.declaration import Parameter, Unit, declared
from core.presentation.change import Change
from core.project.model import Project
from core.sensitivity.sheet_variables import DURATION, EQUITY, RATES, RESERVES
from core.sensitivity.variables import LOADING, RETAINED, RETENTION, RISKY, VOLATILITY, Variable, variables

KEY = "analyses.sweep"
QUESTION = Parameter(N_("Question"), N_("A ready-made sweep. The choices below adjust it."))
PLOT = Parameter(
    N_("Plot"), N_("The target's own measure, the equilibrium, or the value of a parameter that meets the target.")
)

_FRESH_RANGE: dict[str, Any] = {"start": None, "end": None, "values": ()}
_FRESH_FAMILY: dict[str, Any] = {"family": None, "family_values": ()}
_SURVIVAL: dict[str, Any] = {"solve_for": None, "equilibrium": False}
_BY_SHARES = (BY_INVESTMENT, BY_REMAINDER)


@dataclass(frozen=True)
class Option:
    """An entry of a menu: the edit that it makes, and whether that is in effect."""

    change: Change
    chosen: bool


def questions(project: Project) -> list[Option]:
    """The ready-made questions that suit this company."""
    settings = _asked(project)
    known = _variables(project, "unlimited")
    return [
        Option(Change(_(preset.question), {KEY: preset.applied_to(settings)}), name == preset_of(settings))
        for name, preset in PRESETS.items()
        if preset.vary in known or not (known or preset.of_ratio)
    ]


def goal_options(project: Project) -> list[Option]:
    """Where the other choices need the goal that is being left, they go back to the first question's."""
    settings, options = _asked(project), list[Option]()
    used = {settings.vary, settings.solve_for, settings.family} - {None, *_BY_SHARES}
    afresh = {"vary": LOADING} | _FRESH_RANGE | _FRESH_FAMILY | _SURVIVAL
    for goal, name in GOALS.choices.items():
        if goal != "ratio" or project.ratio_target or project.balance_sheet or settings.goal == goal:
            fits = used <= set(_variables(project, goal)) and not (goal == "ratio" and settings.family in _BY_SHARES)
            options += _options(project, [(_(name), {"goal": goal})], {} if fits else afresh, (afresh,))
    return options


def varied_options(project: Project) -> list[Option]:
    """The choices of what to vary."""
    wishes = [(each.name, {"vary": key}) for key, each in _variables(project).items()]
    return list(_options(project, wishes, _FRESH_RANGE, (_FRESH_FAMILY, _SURVIVAL, _FRESH_FAMILY | _SURVIVAL)))


def plot_options(project: Project) -> list[Option]:
    """The choices of what to plot."""
    plain = ratio_name(project) if _asked(project).goal == "ratio" else _("Survival")
    wishes = [(plain, _SURVIVAL), (_("Equilibrium capital"), _SURVIVAL | {"equilibrium": True})]
    for key, each in _variables(project).items():
        wishes.append((_("{parameter} for the target").format(parameter=each.name), _SURVIVAL | {"solve_for": key}))
    return list(_options(project, wishes, {}, (_FRESH_FAMILY,)))


def family_options(project: Project) -> list[Option]:
    """The choices of a second parameter, with a curve for each of its values."""
    named = {None: _("One curve only"), BY_INVESTMENT: _("Way to invest"), BY_REMAINDER: _("Rest of the capital")}
    if _asked(project).goal == "ratio" and project.balance_sheet:
        named = {None: named[None]}
    named |= {key: each.name for key, each in _variables(project).items()}
    return list(_options(project, [(name, {"family": key}) for key, name in named.items()], {"family_values": ()}, ()))


def range_fields(project: Project) -> list[Field]:
    """The fields for the varied parameter's range, in its own unit."""
    settings = _asked(project)
    varied = _variables(project).get(settings.vary)
    names = ("values",) if settings.values else ("start", "end")
    # A range typed before any question is picked would ask the default one instead of the opening one.
    is_steady = project.settings(Settings).model_copy(update={"start": 0.0}).asked_of(project).solve_for
    return [_field(settings, name, varied) for name in names] if varied and is_steady == settings.solve_for else []


def family_fields(project: Project) -> list[Field]:
    """The field for the second parameter's values, if there is one."""
    settings = _asked(project)
    second = _variables(project).get(settings.family or "")
    return [_field(settings, "family_values", second)] if second else []


def _asked(project: Project) -> Settings:
    return project.settings(Settings).asked_of(project)


def _variables(project: Project, goal: str = "") -> dict[str, Variable]:
    """The papers' market and shares do not reach a balance sheet's ratio."""
    goal = goal or _asked(project).goal
    known = variables(project, one_year=goal != "unlimited") if project.is_complete else {}
    idle = ("market.", "investment.") if goal == "ratio" and project.balance_sheet else ()
    return {key: each for key, each in known.items() if not key.startswith(idle)}


def _options(
    project: Project,
    wishes: list[tuple[str, dict[str, Any]]],
    reset: dict[str, Any],
    concessions: tuple[dict[str, Any], ...],
) -> Iterator[Option]:
    """`concessions` are tried in turn where a wish conflicts with the other choices."""
    now = dict(_asked(project))
    for label, wish in wishes:
        chosen = now | wish == now
        for concession in ({}, *concessions):
            try:
                settings = Settings.model_validate(now if chosen else now | reset | concession | wish)
            except ValidationError:
                continue
            yield Option(Change(label, {KEY: settings}), chosen)
            break


_IN_UNITS: dict[tuple[str, Unit], Parameter] = {}
"""A form keeps a row for as long as its parameter is the same object."""


def _field(settings: Settings, name: str, of: Variable) -> Field:
    unit, value = of.parameter.unit, getattr(settings, name)
    parameter = _IN_UNITS.setdefault((name, unit), replace(declared(Settings)[name], unit=unit))
    return Field(f"{KEY}.{name}", "", parameter, value, tuple if isinstance(value, tuple) else float, {}, of.unit)


@dataclass(frozen=True)
class Preset:
    question: str
    vary: str
    solve_for: str | None = None
    family: str | None = BY_INVESTMENT
    equilibrium: bool = False
    of_ratio: bool = False

    def applied_to(self, settings: Settings) -> Settings:
        goal = "ratio" if self.of_ratio else "one_year" if settings.one_year and not self.equilibrium else "unlimited"
        kept = {"points": settings.points, "tornado_step": settings.tornado_step, "goal": goal}
        return Settings.model_validate(kept | {name: getattr(self, name) for name in _DEFINING})


_DEFINING = ("vary", "solve_for", "family", "equilibrium")

PRESETS = {
    "ratio_by_equity": Preset(N_("How much can I hold in equity?"), EQUITY, family=None, of_ratio=True),
    "ratio_by_duration": Preset(N_("Which duration suits the bonds?"), DURATION, family=None, of_ratio=True),
    "ratio_by_rates": Preset(N_("What if interest rates move?"), RATES, family=None, of_ratio=True),
    "ratio_by_reserves": Preset(N_("What if the reserves prove short?"), RESERVES, family=None, of_ratio=True),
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
    asked = (settings.vary or LOADING, settings.solve_for, settings.equilibrium, settings.goal == "ratio")
    defined = {name: (each.vary, each.solve_for, each.equilibrium, each.of_ratio) for name, each in PRESETS.items()}
    return next((name for name, each in defined.items() if each == asked), None)
