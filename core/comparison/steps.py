"""The capitals and the solvency ratio of the earlier project, of the present one, and after each change between."""

import math
from dataclasses import dataclass, replace

from core.base.task import Task
from core.comparison.stages import stages
from core.editing import units
from core.engines.outlook import with_own_funds
from core.engines.solver import RiskProcess, solve
from core.engines.standard_formula import solvency_of
from core.engines.year import required_capital
from core.project.model import Project


@dataclass(frozen=True)
class Capitals:
    one_year: float
    unlimited: float
    """Infinite where none is enough."""
    own_funds: float | None = None
    scr: float | None = None
    ratio: float | None = None
    """These three are None without a balance sheet."""


@dataclass(frozen=True)
class Step:
    changes: tuple[str, ...]
    """Several where the company between them could not survive at all, and there is no ratio to follow."""
    after: Capitals


@dataclass(frozen=True)
class Comparison:
    earlier: Capitals
    now: Capitals
    steps: tuple[Step, ...]

    @property
    def has_ratios(self) -> bool:
        """Both projects have a balance sheet."""
        return self.earlier.ratio is not None and self.now.ratio is not None


def compare(earlier: Project, project: Project, task: Task) -> Comparison:
    """The steps lead from `earlier` to `project`, so their effects add up to the whole change."""
    earlier = aligned(earlier, project)
    ends = Comparison(_capitals(earlier, task), _capitals(project, task), ())
    between, steps, waiting = list(stages(earlier, project)), [], list[str]()
    shows_all = ends.has_ratios or math.isinf(ends.earlier.unlimited + ends.now.unlimited)
    for done, (name, company) in enumerate(between, start=1):
        task.progress(done / (len(between) + 1))
        after = ends.now if done == len(between) else _capitals(company, task)
        waiting.append(name)
        if shows_all or math.isfinite(after.unlimited):
            steps.append(Step(tuple(waiting), after))
            waiting.clear()
    return replace(ends, steps=tuple(steps))


def _capitals(project: Project, task: Task) -> Capitals:
    company = with_own_funds(project)
    unlimited = solve(RiskProcess.of(company)).capital_for(company.target)
    found = Capitals(required_capital(company, task=task.silent()), unlimited)
    if not company.balance_sheet:
        return found
    solvency = solvency_of(company)
    return replace(found, own_funds=solvency.own_funds, scr=solvency.scr, ratio=solvency.ratio)


def aligned(earlier: Project, project: Project) -> Project:
    """In the project's units of time. Two companies of one line have the same line, whatever it is called."""
    earlier = units.with_market_period(units.with_time_unit(earlier, project.time_unit), project.market.per)
    return (
        earlier
        if earlier.has_several_lines or project.has_several_lines
        else earlier.edited({"line_name": project.line.name})
    )
