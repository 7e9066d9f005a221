"""What to vary, what to plot, and which curves to draw."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self

from core.base.i18n import N_, _
from core.parameters.declaration import Parameter, Section, Unit
from core.project.balance_sheet import TRADED
from core.project.company import Company
from core.sensitivity.goal import GOAL, Goal, GoalSettings
from core.sensitivity.sheet_variables import EQUITY, OTHER_LIABILITIES
from core.sensitivity.variables import LOADING, RISKY, decides

MOST_POINTS, MOST_CURVES = 1000, 8
BY_INVESTMENT, BY_REMAINDER = "investment", "remainder"
REMAINDERS = {"unchanged": N_("As now"), "cash": N_("Cash"), "riskless": N_("Riskless asset")}
_AMPLE = 50
"""A capital of so many mean claims survives at nearly any loading."""


def _never(settings: Section) -> bool:
    """The choices and units of these fields depend on the company, so `controls` lists them for the page."""
    return False


GOALS = replace(
    GOAL,
    help=N_("The Survival page's target, the capital of the One year page, or the target ratio."),
    choices={**GOAL.choices, "ratio": N_("Target ratio")},
    shown=_never,
)


class Settings(GoalSettings):
    """What the What if page lets the user choose."""

    analysis: ClassVar[str] = "sweep"
    heading: ClassVar[str] = N_("What if")
    question: ClassVar[str] = N_("How does the answer change when one assumption does?")
    live: ClassVar[bool] = True

    goal: Annotated[Literal[Goal, "ratio"], GOALS] = "unlimited"  # type: ignore[assignment]
    vary: Annotated[
        str,
        Parameter(
            N_("Vary"),
            N_("The parameter along the horizontal axis. Left empty it is the loading, or the opening question's."),
            shown=_never,
        ),
    ] = ""
    start: Annotated[
        float | None,
        Parameter(N_("Range start"), N_("The first value of the range."), when_empty=N_("automatic"), shown=_never),
    ] = None
    end: Annotated[
        float | None,
        Parameter(N_("Range end"), N_("The last value of the range."), when_empty=N_("automatic"), shown=_never),
    ] = None
    values: Annotated[
        tuple[float, ...],
        Parameter(N_("Values"), N_("The exact values to try, in place of a range."), shown=_never),
    ] = ()
    solve_for: Annotated[
        str | None,
        Parameter(
            N_("Solve for"),
            N_("The parameter whose value must meet the target. Without one, survival is plotted."),
            shown=_never,
        ),
    ] = None
    equilibrium: Annotated[
        bool,
        Parameter(N_("Equilibrium"), N_("Plot the equilibrium capital and the survival at it."), shown=_never),
    ] = False
    family: Annotated[
        str | None,
        Parameter(
            N_("A curve for each"),
            N_("Draws several curves: one for each way to invest, or for each value of a second parameter."),
            shown=_never,
        ),
    ] = None
    family_values: Annotated[
        tuple[float, ...],
        Parameter(N_("Values of the curves"), N_("The second parameter's values."), shown=_never),
    ] = ()
    remainder: Annotated[
        Literal["unchanged", "cash", "riskless"],
        Parameter(
            N_("Rest of the capital"),
            N_("Where the capital outside the risky asset goes while the risky share changes."),
            choices=REMAINDERS,
            shown=lambda settings: settings.moves_risky_share and settings.family != BY_REMAINDER,
        ),
    ] = "unchanged"
    points: Annotated[
        int,
        Parameter(
            N_("Points on a curve"),
            N_("How many evenly spaced values of the range are solved."),
            unit=Unit.COUNT,
            at_least=2,
            at_most=MOST_POINTS,
            shown=lambda settings: not settings.values,
        ),
    ] = 41
    tornado_step: Annotated[
        float,
        Parameter(
            N_("Tornado step"),
            N_("The tornado chart moves each assumption down and up by this share of its value."),
            unit=Unit.PERCENT,
            at_least=0.001,
            at_most=0.9,
        ),
    ] = 0.1

    def company_keys(self) -> tuple[str, ...]:
        unused = ("target", "ruin_counts_reserves") if self.looks_a_year_ahead else ()
        own = tuple(key for key in super().company_keys() if key not in unused)
        return (*own, "target_ratio") if self.goal == "ratio" else own

    def idle_fields(self, company: Company) -> tuple[str, ...]:
        return ("tornado_step",) if self.asked_of(company).goal == "ratio" else ()

    @property
    def looks_a_year_ahead(self) -> bool:
        return self.goal != "unlimited"

    def asked_of(self, project: Company) -> Self:
        """With `vary` filled in. Until a question is chosen, it is one whose answer for this company is not flat."""
        if self.vary:
            return self
        chosen = self.looks_a_year_ahead or self.solve_for or self.equilibrium or self.family or self.values
        opening: dict[str, Any] = {"vary": LOADING}
        if project.is_complete and not chosen:
            if project.balance_sheet:
                trades = any(row.value and row.kind in TRADED for row in project.balance_sheet.assets)
                opening = {"goal": "ratio", "vary": EQUITY if trades else OTHER_LIABILITIES}
            elif self.start is None and self.end is None and project.capital > _AMPLE * project.mean_claim:
                opening["solve_for"] = "capital"
        return self.model_copy(update=opening)

    @property
    def moves_risky_share(self) -> bool:
        return RISKY in (self.vary, self.solve_for, self.family)

    def check(self) -> None:
        used = [decides(key) for key in (self.vary or LOADING, self.solve_for, self.family) if key]
        if len(set(used)) < len(used):
            raise ValueError(_("what is varied, what is solved for and what the curves differ in must be independent"))
        if self.solve_for == "target":
            raise ValueError(_("the target cannot be solved for; plot survival instead"))
        if self.equilibrium and (self.solve_for or {"capital", "target", BY_INVESTMENT} & set(used)):
            raise ValueError(
                _("the equilibrium has nothing to solve for, and does not depend on capital, target or invested shares")
            )
        if self.looks_a_year_ahead and (self.equilibrium or "target" in used):
            raise ValueError(_("the equilibrium and the target survival belong to the unlimited horizon"))
        if self.family == BY_REMAINDER and not self.moves_risky_share:
            raise ValueError(_("curves for the rest of the capital need the risky share to be varied or solved for"))
        if len(self.values) > MOST_POINTS or len(self.family_values) > MOST_CURVES:
            message = _("there can be at most {points} points and {curves} curves")
            raise ValueError(message.format(points=MOST_POINTS, curves=MOST_CURVES))
        if self.start is not None and self.start == self.end:
            raise ValueError(_("the two ends of the range must differ"))
