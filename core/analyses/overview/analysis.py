"""Gathers the answers of the capital pages, the quickest first."""

import math
from dataclasses import dataclass, field, replace

from core.analyses.overview.assumed import Assumed, assumed_values
from core.analyses.overview.fan import Fan, fan_of
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.estimation.ranges import data_range
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import Solution, solve
from core.engines.standard_formula.fixed_margin import fixed_margin
from core.engines.standard_formula.underwriting import premium_and_reserve
from core.engines.year.capital import Year, year_of
from core.engines.year.ranges import AssumedLimit, assumed_limit, capital_range
from core.engines.year.uncertainty import predictive, predictive_project
from core.project.model import Project
from core.sensitivity.tornado import Tornado, tornado
from core.sensitivity.trials import RoughYearTrials, Trials

STEP = 0.1


@dataclass(frozen=True)
class Measure:
    capital: float
    """Infinite where none is enough."""
    range: tuple[float, float] | None = None
    """What the claims files leave open."""


@dataclass(frozen=True)
class LineFigures:
    premium: float
    combined_ratio: float
    """Before reinsurance."""
    expected_profit: float
    """After reinsurance, before investment income. Amounts are for a year."""


@dataclass(frozen=True)
class Overview:
    capital: float
    measures: dict[str, Measure]
    """`one_year`, `unlimited`, `standard_formula` where every line has a segment, and `fixed_margin`."""
    lines: dict[str, LineFigures]
    survival: float
    insolvency: float
    assumed_limit: AssumedLimit | None
    year: Year = field(metadata=INTERNAL)
    process: RiskProcess = field(metadata=INTERNAL)
    solution: Solution = field(metadata=INTERNAL)
    fan: Fan | None = field(default=None, metadata=INTERNAL)
    drivers: Tornado | None = None
    assumptions: tuple[Assumed, ...] | None = None
    """The last three are None until they are worked out."""

    @property
    def leading(self) -> str:
        """The model's own measure that asks for more, as long as some capital meets it."""
        unlimited = self.measures["unlimited"].capital
        return "unlimited" if self.measures["one_year"].capital < unlimited < math.inf else "one_year"


def estimated_seconds(project: Project) -> float:
    return 0.5 * len(project.lines)


def run(project: Project, task: Task) -> Overview:
    result = _measured(project, task)
    kind = RoughYearTrials if result.leading == "one_year" else Trials

    def show(done: float) -> None:
        task.progress(done)
        task.partial(lambda: result, now=True)

    show(0.2)
    result = replace(result, fan=fan_of(predictive_project(project), task))
    show(0.3)
    result = replace(result, measures=_with_unlimited_range(project, result, task.silent()))
    show(0.7)
    result = replace(result, assumptions=assumed_values(project, result.year, result.assumed_limit, task))
    show(0.8)
    return replace(result, drivers=tornado(project, STEP, task, kind))


def _measured(project: Project, task: Task) -> Overview:
    process, year = RiskProcess.of(project), year_of(project, task=task.silent())
    solution, formula = solve(process), premium_and_reserve(project).premium_and_reserve
    measures = {
        "one_year": Measure(year.required_capital, capital_range(project, year)),
        "unlimited": Measure(solution.capital_for(project.target)),
        **({} if formula is None else {"standard_formula": Measure(formula)}),
        "fixed_margin": Measure(fixed_margin(project).required),
    }
    lines = {
        line.title: LineFigures(line.premium_rate * project.periods_a_year, line.combined_ratio, prices.profit)
        for line, prices in zip(predictive(project, project).lines, year.prices, strict=True)
    }
    survival, insolvency = 1 - solution.ruin_at(project.capital), year.insolvency(project.capital)
    limit = assumed_limit(project, year)
    return Overview(project.capital, measures, lines, survival, insolvency, limit, year, process, solution)


def _with_unlimited_range(project: Project, result: Overview, task: Task) -> dict[str, Measure]:
    found = data_range(project, task)
    unlimited = replace(result.measures["unlimited"], range=found.required_capital if found else None)
    return result.measures | {"unlimited": unlimited}
