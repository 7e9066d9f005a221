"""One-year capital, for the One year page and for every page that quotes it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from core.base.task import Task
from core.company.assets import AssetResult, Returns, returns_of
from core.company.book import Book
from core.engines.aggregate.distribution import Distribution
from core.engines.pricing.averaged import averaged_loss
from core.engines.pricing.prices import LinePrices, prices_of
from core.engines.standard_formula.assessment import asset_result
from core.engines.year.closing import ClosingCapital
from core.engines.year.outcomes import Exact, Outcomes, Simulated, Simulation, simulate
from core.engines.year.uncertainty import predictive, rules_of
from core.project.company import Company
from core.project.model import Project
from core.project.one_year import YearRules


@dataclass(frozen=True, eq=False)
class Year:
    """Next year for one company. Each figure is worked out when it is first asked for."""

    book: Book
    prices: tuple[LinePrices, ...]
    returns: Returns
    rules: YearRules
    whole: bool = False
    """Resolve the whole distribution, and not only what the capital needs."""
    averaged: bool = False
    """Count yearly terms at what they pay on average, which needs no simulation but is only a guide."""
    task: Task = field(default_factory=Task)
    assets: AssetResult | None = None
    """With a balance sheet it stands in place of `returns`."""

    @property
    def level(self) -> float:
        return self.rules.level

    @property
    def is_simulated(self) -> bool:
        return self.book.has_yearly_terms and not self.averaged

    @property
    def profit(self) -> float:
        """Expected, without investment income."""
        return sum(each.profit for each in self.prices)

    @property
    def net_claims(self) -> float:
        return sum(each.net_claims for each in self.prices)

    def alone(self, index: int) -> Self:
        """One line as a company of its own."""
        book = replace(self.book, lines=(self.book.lines[index],))
        return replace(self, book=book, prices=(self.prices[index],), assets=None)

    def gross(self) -> Self:
        """Without reinsurance."""
        prices = tuple(each.gross for each in self.prices)
        return replace(self, book=self.book.without_reinsurance(), prices=prices)

    @cached_property
    def outcomes(self) -> Outcomes:
        """Exact, or simulated where treaties have yearly terms."""
        if self.is_simulated:
            premiums = tuple(
                tuple(price.premium if cover.reinstatement_rate else 0.0 for cover, price in pairs)
                for pairs in (
                    zip(a.covers, b.covers, strict=True) for a, b in zip(self.book.lines, self.prices, strict=True)
                )
            )
            plan = Simulation(self.book, premiums, self.level, self.rules.simulated_years, self.rules.seed)
            return simulate(plan, self.task)
        self.task.check()
        return Exact(averaged_loss(self.book, self.prices)[0], self.level, self.whole)

    @property
    def loss(self) -> Distribution:
        """Net claims plus the run-off loss."""
        return self.outcomes.loss

    @cached_property
    def claims(self) -> Distribution:
        """Net, without the run-off."""
        if isinstance(self.outcomes, Simulated):
            return self.outcomes.claims
        book = self.book.without_reserves()
        return self.loss if book == self.book else replace(self, book=book).loss

    @cached_property
    def closing(self) -> ClosingCapital:
        if self.is_simulated:
            outgo, income = self.outcomes.outgo, sum(each.income for each in self.prices)
        else:
            outgo, income = self.loss, self.profit + self.loss.mean
        if self.assets is None:
            return ClosingCapital(outgo, income, self.returns)
        return ClosingCapital(outgo.plus_normal(self.assets.deviation), income + self.assets.mean, Returns(0.0, 0.0))

    def measured(self, distribution: Distribution) -> float:
        """Its value at risk or its tail value at risk, as the rules say."""
        return distribution.tvar(self.level) if self.rules.on_tail else distribution.var(self.level)

    @cached_property
    def unexpected_loss(self) -> float:
        return self.measured(self.loss) - self.net_claims

    @cached_property
    def shortfall(self) -> float:
        """What the bad year takes beyond the income, before investment. Below 0, that year still ends in profit."""
        return self.measured(self.closing.outgo) - self.closing.income

    @cached_property
    def required_capital(self) -> float:
        return self.closing.capital_for(self.level, on_tail=self.rules.on_tail)

    @cached_property
    def capital_error(self) -> float:
        """The lattice's error, or half the 95 % interval that the seed leaves."""
        return self.outcomes.tail_error if self.rules.on_tail else self.outcomes.error

    @cached_property
    def tail_contributions(self) -> list[float]:
        """By line. They add up to the tail value at risk less the mean."""
        own = [tail - each.net_claims for tail, each in zip(self.outcomes.tail_means, self.prices, strict=True)]
        whole = self.loss.tvar(self.level) - self.net_claims
        return [each * whole / sum(own) for each in own] if sum(own) > 0 else own

    def insolvency(self, capital: float) -> float:
        return self.closing.below(capital)


def year_of(project: Project, company: Company | None = None, task: Task | None = None) -> Year:
    """At the project's One year settings. `company` is an edited project or a scenario, and the project by default.

    With `estimation_error` on, its book and its prices are both those of the predictive laws.
    """
    company = company or project
    return _year(project, predictive(project, company), asset_result(company), task)


def year_as_stated(project: Project, company: Company | None = None, task: Task | None = None) -> Year:
    """The same with the company's laws taken as true, whatever `estimation_error` says."""
    company = company or project
    return _year(project, company, asset_result(company), task)


def _year(project: Project, company: Company, assets: AssetResult | None, task: Task | None) -> Year:
    returns = Returns(0.0, 0.0) if assets else returns_of(company)
    return Year(Book.of(company), prices_of(company), returns, rules_of(project), task=task or Task(), assets=assets)


def required_capital(project: Project, company: Company | None = None, task: Task | None = None) -> float:
    """The capital that the One year page leads with."""
    return year_of(project, company, task).required_capital
