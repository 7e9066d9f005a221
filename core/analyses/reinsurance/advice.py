"""The programme to advise: the safe one with the most profit after the cost of capital."""

import math
from collections.abc import Sequence

from core.analyses.reinsurance.frontier import Point
from core.analyses.reinsurance.joint import JointSearch
from core.analyses.reinsurance.limits import Limits
from core.analyses.reinsurance.programmes import ProgrammeResult, ratio_floor
from core.analyses.reinsurance.settings import Settings
from core.base.task import Task
from core.project.model import Project

_MOST_VERIFIED = 4


def for_company(
    project: Project, index: int, points: Sequence[Point], current: ProgrammeResult, task: Task
) -> tuple[ProgrammeResult | None, float | None]:
    """The advice, or None if nothing tried is safe; and the ratio that it keeps.

    That is the target. Where the company is under it and nothing restores it, the ratio must at least not fall.
    """
    target, limits = ratio_floor(project), Limits(project, task)
    search = JointSearch(project, current, limits, task) if len(project.lines) + len(project.perils) > 1 else None
    floors = [target, current.advised_ratio] if target is not None and current.advised_ratio < target else [target]
    for floor in floors:
        best = _jointly(project, search, current, floor, task) if search else current
        # The frontier is finer than the joint search, and must not show a plainly better point than the advice.
        if advice := for_line(project, index, points, best, floor, task, limits):
            return advice, floor
    return None, target


def _jointly(
    project: Project, search: JointSearch, current: ProgrammeResult, floor: float | None, task: Task
) -> ProgrammeResult:
    to_beat = _to_beat(project, current, floor)
    for treaties in search.programmes(floor)[:_MOST_VERIFIED]:
        outcome = ProgrammeResult.of(project, treaties, task) if treaties else current
        if outcome is current and to_beat > -math.inf:
            break
        if outcome.is_safe(project, floor) and outcome.worth(project.settings(Settings).cost_of_capital) > to_beat:
            return outcome
    return current


def _to_beat(project: Project, held: ProgrammeResult, floor: float | None) -> float:
    cost = project.settings(Settings).cost_of_capital
    return held.worth(cost) + held.doubt(cost) if held.is_safe(project, floor) else -math.inf


def for_line(
    project: Project,
    index: int,
    points: Sequence[Point],
    held: ProgrammeResult,
    floor: float | None,
    task: Task,
    limits: Limits | None = None,
) -> ProgrammeResult | None:
    """A point of the line's frontier or else `held`; None if none is safe.

    Among those that cannot be told apart `held` stays, and otherwise the simplest is taken.
    """
    cost, tests = project.settings(Settings).cost_of_capital, limits or Limits(project, task)
    doubt, to_beat = held.doubt(cost), _to_beat(project, held, floor)

    def worth(point: Point) -> float:
        return point.expected_profit - cost * point.required_capital

    def passes(point: Point) -> bool:
        treaties = {index: point.treaties}
        return (floor is None or tests.ratio(treaties) >= floor) and tests.survival_lack(treaties) <= 0

    affordable = [each for each in points if each.required_capital <= tests.held and worth(each) > to_beat]
    left = sorted(affordable, key=worth, reverse=True)
    for _attempt in range(_MOST_VERIFIED):
        left = left[next((place for place, each in enumerate(left) if passes(each)), len(left)) :]
        if not left:
            break
        simpler = (each for each in left if worth(each) >= worth(left[0]) - doubt and each.covers < left[0].covers)
        chosen = next(filter(passes, sorted(simpler, key=lambda each: each.covers)), left[0])
        outcome = ProgrammeResult.of(project, {index: chosen.treaties}, task)
        if outcome.is_safe(project, floor) and outcome.worth(cost) > to_beat:
            return outcome
        left.remove(chosen)
    return held if held.is_safe(project, floor) else None
