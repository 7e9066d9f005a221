from dataclasses import dataclass, field, replace

from core.base.results import INTERNAL
from core.base.task import Task
from core.editing.stress_sets import stresses_of
from core.engines.outlook import (
    Standing,
    breaking_multiples,
    capital_to_spare,
    fastest_growth,
    largest_dividend_share,
    recovering,
    stressed,
    years_ahead,
)
from core.project.model import Project
from core.project.outlook import Stress

ALWAYS_REFINES = True


@dataclass(frozen=True)
class AfterStress:
    own_funds: float
    scr: float
    ratio: float
    breaks_at: float
    """The multiple of the stress at which the ratio falls to 100 %; infinite if it never does."""
    reaches_target_at: float | None
    stress: Stress = field(metadata=INTERNAL)
    standing: Standing = field(metadata=INTERNAL)
    plan_ratio: tuple[float, ...] = ()
    """From just after the stress, and at each year's end."""


@dataclass(frozen=True)
class YearsAhead:
    """The first three start with today; the rest have one item for each year."""

    own_funds: list[float]
    scr: list[float]
    ratio: list[float]
    underwriting: list[float]
    investment: list[float]
    tax: list[float]
    dividends: list[float]


@dataclass(frozen=True)
class Limits:
    """What keeps the target, or 100 % without one, at each year's end, with the rest of the plan as it is."""

    growth: float
    dividend_share: float
    """Both are NaN where none does."""
    capital_to_raise: float
    capital_to_spare: float


@dataclass(frozen=True)
class StressTests:
    own_funds: float
    scr: float
    ratio: float
    stresses: dict[str, AfterStress]
    plan: YearsAhead
    today: Standing = field(metadata=INTERNAL)
    limits: Limits | None = None


def run(project: Project, task: Task) -> StressTests:
    today, found = Standing.of(project), {}
    for stress in stresses_of(project):
        task.check()
        after = stressed(today, stress)
        at_whole, *at_target = breaking_multiples(today, stress, 1.0, *filter(None, [project.ratio_target]))
        figures = after.own_funds, after.scr, after.ratio
        found[stress.name] = AfterStress(*figures, at_whole, at_target[0] if at_target else None, stress, after)
    years = list(years_ahead(today, project.plan))
    ends = [today, *(year.end for year in years)]
    ahead = YearsAhead(
        *([getattr(end, name) for end in ends] for name in ("own_funds", "scr", "ratio")),
        *(
            [float(getattr(year.accounts, leg)) for year in years]
            for leg in ("underwriting_result", "investment", "tax", "dividends")
        ),
    )
    return StressTests(today.own_funds, today.scr, today.ratio, found, ahead, today)


def refine(project: Project, result: StressTests, task: Task) -> StressTests:
    today, floor, stresses = result.today, project.ratio_target or 1.0, {}
    for name, each in result.stresses.items():
        task.check()
        years = years_ahead(recovering(today, each.stress), project.plan)
        stresses[name] = replace(each, plan_ratio=(each.ratio, *(year.end.ratio for year in years)))
    spare = capital_to_spare(today, project.plan, floor)
    task.check()
    growth, share = (
        fastest_growth(today, project.plan, floor),
        largest_dividend_share(today, project.plan, floor),
    )
    return replace(result, stresses=stresses, limits=Limits(growth, share, max(-spare, 0.0), max(spare, 0.0)))
