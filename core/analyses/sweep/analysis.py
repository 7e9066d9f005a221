"""Solves a sweep, point by point."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from core.analyses.sweep import plan
from core.analyses.sweep.formulas import Formula, fitted_formulas
from core.analyses.sweep.points import Point, Relation, Value
from core.analyses.sweep.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.pool import map_chunks
from core.base.results import INTERNAL
from core.base.task import Task
from core.project.model import Project
from core.sensitivity.search import Interval, intervals_met
from core.sensitivity.tornado import Tornado, tornado
from core.sensitivity.trials import trials_for
from core.sensitivity.variables import RETAINED, RETENTION, variable

_SECONDS_PER_POINT = {False: 0.003, True: 0.01}


@dataclass(frozen=True)
class Curve:
    member: str | float | None
    results: Floats
    errors: Floats
    elasticities: Floats
    ruin: Floats
    intervals: tuple[tuple[Interval, ...], ...]
    """For each point, the values of `solve_for` that meet the target."""
    edge: str
    """Which of those values `results` holds: "least" or "greatest"."""
    points: tuple[Point, ...] = field(metadata=INTERNAL)
    now: Point | None = field(metadata=INTERNAL)
    """At the company's own value of the varied parameter."""
    is_current: bool = field(metadata=INTERNAL)
    target_met: tuple[Interval, ...] = ()
    """Where survival or the ratio is plotted: the stretches of the range that meet the target."""
    formulas: tuple[Formula, ...] = ()
    survival_formulas: tuple[Formula, ...] = ()
    """For the survival at the equilibrium."""

    def value_of(self, point: Point) -> Value:
        return point.least if self.edge == "least" else point.greatest


@dataclass(frozen=True)
class Sweep:
    goal: str
    vary: str
    solve_for: str | None
    values: Floats
    results: Floats
    elasticities: Floats
    """Like `results`, of the first curve."""
    curves: tuple[Curve, ...]
    searched: Interval | None
    """The values of `solve_for` that were tried."""
    tornado: Tornado
    complete: bool = field(metadata=INTERNAL)


def estimated_seconds(project: Project) -> float:
    settings = project.settings(Settings).asked_of(project)
    searches = settings.equilibrium or settings.solve_for not in (None, "capital")
    return (len(settings.values) or settings.points) * (4 if settings.family else 1) * _SECONDS_PER_POINT[searches]


def run(project: Project, task: Task) -> Sweep:
    project = plan.prepared(project)
    settings = project.settings(Settings)
    varied = variable(project, settings.vary, one_year=settings.looks_a_year_ahead)
    solved = variable(project, settings.solve_for, one_year=settings.looks_a_year_ahead) if settings.solve_for else None
    family = plan.members(project, settings, task)
    values = plan.values_of(project, settings, family)
    relations = [Relation(member.trials, varied, solved, settings.equilibrium) for member in family]
    swings = Tornado(math.nan, ())
    if settings.goal != "ratio":
        swings = tornado(project, settings.tornado_step, task, trials_for(settings.goal))
    nows = [None if varied.value is None else relation.at(varied.value) for relation in relations]
    points: list[list[Point]] = [[] for _member in family]

    def so_far() -> list[Curve]:
        return [_curve(*each, settings, len(values)) for each in zip(family, points, nows, strict=True)]

    def result(curves: list[Curve], *, complete: bool) -> Sweep:
        first, grid = curves[0], relations[0].grid
        searched = Interval(grid[0], grid[-1]) if grid else None
        arrays = np.array(values), first.results, first.elasticities
        return Sweep(
            settings.goal, settings.vary, settings.solve_for, *arrays, tuple(curves), searched, swings, complete
        )

    for place, row in enumerate(map_chunks(lambda value: [each.at(value) for each in relations], values, task)):
        for point, solved_points in zip(row, points, strict=True):
            solved_points.append(point)
        task.progress((place + 1) / (len(values) + 1))
        task.partial(lambda: result(so_far(), complete=False))
    curves = [_summarised(*each, settings, np.array(values)) for each in zip(so_far(), family, strict=True)]
    return result(curves, complete=True)


def _curve(member: plan.Member, points: list[Point], now: Point | None, settings: Settings, length: int) -> Curve:
    edge = _edge(points, settings)
    padded = [*points, *[Point()] * (length - len(points))]
    chosen = [getattr(point, edge) for point in padded]
    results, errors, elasticities = np.array([(each.value, each.error, each.elasticity) for each in chosen]).T
    ruin, intervals = np.array([point.ruin for point in padded]), tuple(point.intervals for point in points)
    return Curve(
        member.name, results, errors, elasticities, ruin, intervals, edge, tuple(points), now, member.is_current
    )


def _edge(points: list[Point], settings: Settings) -> str:
    """The least value that meets the target (of a retention, the greatest), unless only the other end ever binds."""
    usual, other = (
        ("greatest", "least") if (settings.solve_for or "").endswith((RETAINED, RETENTION)) else ("least", "greatest")
    )

    def binds(edge: str) -> bool:
        return any(point.intervals and not getattr(point, edge).at_limit for point in points)

    return other if binds(other) and not binds(usual) else usual


def _summarised(curve: Curve, member: plan.Member, settings: Settings, values: Floats) -> Curve:
    # A formula describes the part that bends, not the flat stretches beside it.
    flat = [curve.value_of(point).at_limit or point.exact for point in curve.points]
    curve = replace(curve, formulas=fitted_formulas(settings.vary, values, np.where(flat, math.nan, curve.results)))
    if settings.equilibrium:
        return replace(curve, survival_formulas=fitted_formulas(settings.vary, values, 1 - curve.ruin))
    if settings.solve_for:
        return curve
    grid = sorted({value for value, point in zip(values.tolist(), curve.points, strict=True) if point.solved})
    # A few typed values say nothing of what lies between them.
    grid = sorted({*grid, *np.linspace(grid[0], grid[-1], 21).tolist()}) if 0 < len(grid) < 21 else grid
    if not grid:
        raise UserError(_("The survival equation cannot be solved for such extreme parameters. Check their units."))
    return replace(curve, target_met=intervals_met(member.trials.along(settings.vary), grid))
