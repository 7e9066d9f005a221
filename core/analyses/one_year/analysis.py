import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

from core.analyses.one_year.breakdown import LineShare, Sources, by_line, sources_of
from core.analyses.one_year.horizons import Horizons, horizons_of, with_survival
from core.base.results import INTERNAL
from core.base.task import Task
from core.company.book import Book
from core.editing.scenarios import companies
from core.engines.aggregate import choice
from core.engines.aggregate.distribution import Distribution
from core.engines.regulator import FixedMargin, StandardFormula, fixed_margin, standard_formula
from core.engines.year.capital import Year, rules_of, year_of
from core.engines.year.outcomes import Exact
from core.project.company import Company
from core.project.model import Project

RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 250, 500, 1000)
ALWAYS_REFINES = True


@dataclass(frozen=True)
class Claims:
    mean: float
    value_at_risk: float
    tail_value_at_risk: float
    by_return_period: dict[int, float]
    distribution: Distribution = field(metadata=INTERNAL)

    @classmethod
    def of(cls, year: Year) -> Self:
        law = year.claims
        periods = {period: law.var(1 - 1 / period) for period in RETURN_PERIODS}
        return cls(year.net_claims, law.var(year.level), law.tvar(year.level), periods, law)


@dataclass(frozen=True)
class Standing:
    """One company's next year."""

    required_capital: float
    required_capital_error: float
    solvency_ratio: float
    """Infinite where no capital is required."""
    insolvency: float
    unexpected_loss: float
    expected_profit: float
    """Without investment income."""
    capital: float = field(metadata=INTERNAL)
    year: Year = field(metadata=INTERNAL)

    @classmethod
    def of(cls, company: Company, year: Year) -> Self:
        needed, held = year.required_capital, company.capital
        ratio = held / needed if needed else math.inf
        return cls(
            needed, year.capital_error, ratio, year.insolvency(held), year.unexpected_loss, year.profit, held, year
        )


@dataclass(frozen=True)
class OneYear(Standing):
    level: float
    gross: Claims
    net: Claims
    without_estimation_error: Standing | None
    """None where no allowance is made."""
    sources: Sources
    lines: dict[str, LineShare]
    standard_formula: StandardFormula
    fixed_margin: FixedMargin
    horizons: Horizons
    scenarios: dict[str, Standing]
    resamples: int
    simulated_years: int
    converged: bool
    mean_error: float
    """The share by which the lattices miss the exact mean."""


def run(project: Project, task: Task) -> OneYear:
    year = replace(year_of(project, task=task.part(0.1, 0.9)), whole=True)
    if year.doubt and not year.is_simulated:
        for so_far in year.doubt.growing():
            task.progress(0.5 * so_far.count / year.doubt.count)
            task.partial(partial(_result, project, replace(year, doubt=so_far), task, {}))
    elif year.doubt:
        year.fitted.loss  # noqa: B018 - the first simulation, so that there is something to show during the second
        task.partial(partial(_result, project, replace(year, doubt=None), task, {}))
    return _result(project, year, task, companies(project))


def refine(project: Project, result: OneYear, task: Task) -> OneYear:
    """Survival's capital stands in one table only, so a slider does not wait for the solver."""
    return replace(result, horizons=with_survival(result.horizons, project))


def _result(project: Project, year: Year, task: Task, scenarios: dict[str, Project]) -> OneYear:
    current, fitted = Standing.of(project, year), year.fitted
    rest = replace(year, task=task.silent())
    pinned = {name: replace(year_of(each, task=rest.task), whole=True) for name, each in scenarios.items()}
    exact = isinstance(fitted, Exact)
    return OneYear(
        **vars(current),
        level=year.level,
        gross=Claims.of(rest.gross()),
        net=Claims.of(year),
        without_estimation_error=Standing.of(project, replace(rest, doubt=None)) if year.doubt else None,
        sources=sources_of(rest),
        lines=dict(zip((line.title for line in project.lines), by_line(rest), strict=True)),
        standard_formula=standard_formula(project),
        fixed_margin=fixed_margin(project),
        horizons=horizons_of(rest, project.target),
        scenarios={name: Standing.of(each, pinned[name]) for name, each in scenarios.items()},
        resamples=year.doubt.count if year.doubt else 0,
        simulated_years=0 if exact else year.rules.simulated_years,
        converged=fitted.loss.converged,
        mean_error=choice.mean_error(fitted.total, fitted.loss) if isinstance(fitted, Exact) else 0.0,
    )


def estimated_seconds(project: Project) -> float:
    if not (project.is_complete and Book.of(project).has_yearly_terms):
        return 0.0
    from core.engines.generator.periods import seconds_for

    # The company and its lines alone, with and without the data's error.
    return 4 * rules_of(project).simulated_years * seconds_for(Book.of(project))
