import math
from dataclasses import dataclass, field, replace
from typing import Self

from core.analyses.one_year.bridge import Bridge, bridge_of
from core.analyses.one_year.horizons import Horizons, horizons_of
from core.base.results import INTERNAL
from core.base.task import Task
from core.company.book import Book
from core.engines.aggregate import Distribution, mean_error
from core.engines.outlook import pinned_companies
from core.engines.standard_formula import FixedMargin, PremiumAndReserve, fixed_margin, premium_and_reserve, solvency_of
from core.engines.year import (
    AssumedLimit,
    Exact,
    LineShare,
    Sources,
    Year,
    assumed_limit,
    by_line,
    capital_range,
    rules_of,
    sources_of,
    uncertainty_of,
    year_as_stated,
    year_of,
)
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
    """The lattice's, or half the 95 % interval of a simulation."""
    ratio: float
    """The company's one ratio, as Overview has it."""
    solvency_ratio: float
    """The capital over `required_capital`, for scripts. It credits the profit, so no page shows it."""
    insolvency: float
    unexpected_loss: float
    expected_profit: float
    """Without investment income."""
    capital: float = field(metadata=INTERNAL)
    year: Year = field(metadata=INTERNAL)

    @classmethod
    def of(cls, company: Company, year: Year) -> Self:
        needed, held, required = year.required_capital, company.capital, year.unexpected_loss
        if company.balance_sheet:
            # Own funds may be below zero, where the capital stops.
            held, required = solvency_of(company).own_funds, solvency_of(company).scr
        return cls(
            required_capital=needed,
            required_capital_error=year.capital_error,
            ratio=held / required if required > 0 else math.nan,
            solvency_ratio=company.capital / needed if needed else math.inf,
            insolvency=year.insolvency(held),
            unexpected_loss=year.unexpected_loss,
            expected_profit=year.profit,
            capital=held,
            year=year,
        )


@dataclass(frozen=True)
class OneYear(Standing):
    level: float
    required_capital_range: tuple[float, float] | None
    """How far the claims files leave it open; None without a file, and until `refine`."""
    assumed_limit: AssumedLimit | None
    gross: Claims
    net: Claims
    without_estimation_error: Standing | None
    """None where no allowance is made."""
    sources: Sources
    lines: dict[str, LineShare]
    standard_formula: PremiumAndReserve
    fixed_margin: FixedMargin
    bridge: Bridge | None
    """None without a balance sheet."""
    horizons: Horizons
    scenarios: dict[str, Standing]
    resamples: int
    """Always 0. Scripts may still read it."""
    simulated_years: int
    converged: bool
    mean_error: float
    """The share by which the lattices miss the exact mean."""


def run(project: Project, task: Task) -> OneYear:
    year = replace(year_of(project, task=task.part(0.1, 0.9)), whole=True)
    current, outcomes = Standing.of(project, year), year.outcomes
    rest, scenarios = replace(year, task=task.silent()), pinned_companies(project)
    allows = year.rules.estimation_error and any(uncertainty_of(project))
    stated = year_as_stated(project, task=rest.task) if allows else rest
    pinned = {name: replace(year_of(each, task=rest.task), whole=True) for name, each in scenarios.items()}
    return OneYear(
        **vars(current),
        level=year.level,
        required_capital_range=None,
        assumed_limit=assumed_limit(project, rest),
        gross=Claims.of(rest.gross()),
        net=Claims.of(year),
        without_estimation_error=Standing.of(project, replace(stated, whole=True)) if allows else None,
        sources=sources_of(rest, stated),
        lines=dict(zip((line.title for line in project.lines), by_line(rest), strict=True)),
        standard_formula=premium_and_reserve(project),
        fixed_margin=fixed_margin(project),
        bridge=bridge_of(rest, stated, solvency_of(project)) if project.balance_sheet else None,
        horizons=Horizons(project.target, project.ruin_counts_reserves),
        scenarios={name: Standing.of(each, pinned[name]) for name, each in scenarios.items()},
        resamples=0,
        simulated_years=year.rules.simulated_years if year.is_simulated else 0,
        converged=outcomes.loss.converged,
        mean_error=mean_error(outcomes.aggregate, outcomes.loss) if isinstance(outcomes, Exact) else 0.0,
    )


def refine(project: Project, result: OneYear, task: Task) -> OneYear:
    """The range, and the other pages' capitals. They stand in one line and one table, so a slider does not wait."""
    stated, within = (result.without_estimation_error or result).year, capital_range(project, result.year)
    task.check()
    return replace(result, required_capital_range=within, horizons=horizons_of(project, stated))


def estimated_seconds(project: Project) -> float:
    if not (project.is_complete and Book.of(project).has_yearly_terms):
        return 0.0
    from core.engines.generator import seconds_for

    # The company and its lines alone, with and without parameter uncertainty.
    return 4 * rules_of(project).simulated_years * seconds_for(Book.of(project))
