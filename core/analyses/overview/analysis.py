"""Gathers the ratio and what the other pages say of it, the quickest first."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from core.analyses.overview.assumed import Assumed, by_effect, range_from, with_rises
from core.analyses.overview.fan import Fan, fan_of
from core.analyses.overview.ruin import MANY_LINES, equilibrium_of, solution_of, unlimited_trials
from core.base.errors import UserError
from core.base.results import INTERNAL
from core.base.task import Task
from core.editing.stress_sets import stresses_of
from core.engines.estimation import data_range
from core.engines.outlook import Standing, breaking_multiples, stressed, years_ahead
from core.engines.pricing import expected_lines
from core.engines.solver import RiskProcess, Solution
from core.engines.standard_formula import fixed_margin, premium_and_reserve
from core.engines.year import (
    AssumedLimit,
    LossSources,
    Year,
    assumed_limit,
    capital_range,
    loss_sources,
    predictive,
    predictive_project,
    year_as_stated,
    year_of,
)
from core.project.model import Project
from core.project.outlook import Stress
from core.sensitivity.assumed_ratio import Assumption, parameter_uncertainty
from core.sensitivity.crossing import Crossing
from core.sensitivity.tornado import Tornado, tornado
from core.sensitivity.trials import RoughYearTrials

STEP = 0.1


@dataclass(frozen=True)
class Measure:
    capital: float
    """Infinite where none is enough."""
    range: tuple[float, float] | None = None
    """What the claims files leave open."""


@dataclass(frozen=True)
class LineFigures:
    """Amounts are for a year."""

    premium: float
    combined_ratio: float
    """Before reinsurance."""
    net_combined_ratio: float
    """One less the expected profit over the premium that reinsurance leaves."""
    expected_profit: float
    """After reinsurance, before investment income."""
    net_premium: float = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Stressed:
    ratio: float
    breaks_at: float
    """The multiple of the stress at which the ratio falls to 100 %; infinite if it never does."""
    stress: Stress = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Overview:
    """Without a balance sheet, `own_funds` is the capital and `scr` the unexpected loss."""

    ratio: float
    ratio_range: tuple[float, float] | None
    """From the assumptions and the parameter uncertainty together. None where there is neither."""
    target_ratio: float | None
    own_funds: float
    scr: float
    stresses: dict[str, Stressed]
    """The worst first."""
    plan: list[float]
    """The ratio today and at each year's end."""
    assumptions: tuple[Assumed, ...]
    capital: float
    measures: dict[str, Measure]
    """`one_year`, `standard_formula` where every line has a segment, `fixed_margin`, and once solved `unlimited`."""
    lines: dict[str, LineFigures]
    insolvency: float
    assumed_limit: AssumedLimit | None
    today: Standing = field(metadata=INTERNAL)
    estimated: tuple[Assumption, ...] = field(metadata=INTERNAL)
    """The parameter uncertainty's part in the range."""
    year: Year = field(metadata=INTERNAL)
    process: RiskProcess = field(metadata=INTERNAL)
    sources: LossSources | None = field(default=None, metadata=INTERNAL)
    """Of the unexpected loss, where that is the requirement. This and the rest are None until they are worked out."""
    survival: float | None = None
    equilibrium: Crossing | None = None
    solution: Solution | None = field(default=None, metadata=INTERNAL)
    fan: Fan | None = field(default=None, metadata=INTERNAL)
    drivers: Tornado | None = None

    @property
    def has_ratio(self) -> bool:
        """Something is required, and the capital is not made up."""
        company = self.today.company
        return self.scr > 0 and (company.balance_sheet is not None or "capital" not in company.placeholders)

    @property
    def leading(self) -> str:
        """The model's own measure that asks for more, as long as some capital meets it."""
        unlimited = self.measures["unlimited"].capital
        return "unlimited" if self.measures["one_year"].capital < unlimited < math.inf else "one_year"


def estimated_seconds(project: Project) -> float:
    return 1.0 + 0.15 * len(project.lines)


def run(project: Project, task: Task) -> Overview:
    result = _verdict(project, task)

    def show(done: float) -> None:
        task.progress(done)
        task.partial(lambda: result, now=True)

    # The verdict does not wait for the solver.
    show(0.1)
    result = _with_survival(project, result)
    if not project.balance_sheet:
        result = replace(result, sources=loss_sources(result.year, year_as_stated(project, task=task.silent())))
    show(0.3)
    # The paths of many lines take much memory, so they are drawn only where the page has no stresses to show.
    if len(project.lines) < MANY_LINES or not result.has_ratio:
        result = replace(result, fan=fan_of(predictive_project(project), task))
    result = replace(result, measures=_with_ranges(project, result, task.silent()))
    show(0.7)
    kind = RoughYearTrials if result.leading == "one_year" else unlimited_trials(project)
    assumptions = with_rises(project, result.assumptions, result.year, result.assumed_limit, task)
    return replace(result, assumptions=assumptions, drivers=tornado(project, STEP, task, kind))


def _verdict(project: Project, task: Task) -> Overview:
    year, formula = year_of(project, task=task.silent()), premium_and_reserve(project).premium_and_reserve
    # First, so that a simulated year is worked out where it can be stopped.
    measures = {
        "one_year": Measure(year.required_capital),
        **({} if formula is None else {"standard_formula": Measure(formula)}),
        "fixed_margin": Measure(fixed_margin(project).required),
    }
    today, limit = Standing.of(project), assumed_limit(project, year)
    assumptions, estimated = by_effect(today, limit, task), parameter_uncertainty(today)
    return Overview(
        ratio=today.ratio,
        ratio_range=range_from(today.ratio, (*assumptions, *estimated)),
        target_ratio=project.ratio_target,
        own_funds=today.own_funds,
        scr=today.scr,
        stresses=_stresses(today, task),
        plan=[today.ratio, *(each.end.ratio for each in years_ahead(today, project.plan))],
        assumptions=assumptions,
        capital=project.capital,
        measures=measures,
        lines=_lines(project, year),
        insolvency=year.insolvency(today.own_funds if today.solvency else project.capital),
        assumed_limit=limit,
        today=today,
        estimated=estimated,
        year=year,
        process=RiskProcess.of(project),
    )


def _stresses(today: Standing, task: Task) -> dict[str, Stressed]:
    found = []
    for stress in stresses_of(today.company):
        task.check()
        # One that names a peril or a reinsurer that has gone must not cost the company its verdict.
        with suppress(UserError):
            found.append(Stressed(stressed(today, stress).ratio, breaking_multiples(today, stress, 1.0)[0], stress))
    return {each.stress.name: each for each in sorted(found, key=lambda each: each.ratio)}


def _lines(project: Project, year: Year) -> dict[str, LineFigures]:
    company, found = predictive(project, project), {}
    for line, ledger, prices in zip(company.lines, expected_lines(company, year.prices), year.prices, strict=True):
        premium, net = float(ledger.premium), float(ledger.premium - ledger.ceded_premium)
        ratio = 1 - prices.profit / net if net > 0 else math.nan
        found[line.title] = LineFigures(premium, line.combined_ratio, ratio, prices.profit, net)
    return found


def _with_survival(project: Project, result: Overview) -> Overview:
    solution = solution_of(project, result.process)
    own = {"one_year": result.measures["one_year"], "unlimited": Measure(solution.capital_for(project.target))}
    return replace(
        result,
        measures=own | result.measures,
        survival=1 - solution.ruin_at(project.capital),
        equilibrium=equilibrium_of(project),
        solution=solution,
    )


def _with_ranges(project: Project, result: Overview, task: Task) -> dict[str, Measure]:
    found = data_range(project, task)
    ranges = {"one_year": capital_range(project, result.year), "unlimited": found.required_capital if found else None}
    return {name: replace(each, range=ranges.get(name)) for name, each in result.measures.items()}
