"""The company and its market, reduced to numbers per the project's unit of time.

Expenses and reinsurers take the same part of every premium. Varying years make claims come in clusters, which are
again compound Poisson, so the bound holds with a cluster for a claim.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from core.analyses.jump_market.premiums import Source, premiums_of
from core.analyses.jump_market.settings import HIGHEST_ORDER, Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.company.book import Book
from core.engines.aggregate import AggregateLoss, log_cumulants, log_moment
from core.engines.paths import LossProcess, Premiums, cluster_rates
from core.experience.observation import DAYS_IN
from core.project.model import Project

MEAN_JUMP = math.sqrt(math.e) - 1
"""E[eᵃ − 1] for a standard normal a."""

_JUMPS_A_YEAR, _REVERSION_A_YEAR, _YEARS = 0.2, 2.0, 30.0
_PAYMENTS_IN_A_PATH = 5e4
_YEARS_THAT_VARY = 5.0


@dataclass(frozen=True)
class JumpModel:
    process: LossProcess
    """The claims and premiums, in years."""
    years: float
    """In the project's unit of time."""
    premiums: Premiums
    event_rate: float
    """Of premiums and clusters of claims."""
    premium_source: Source
    margin: float
    """Expected premiums less the claims that the bound counts."""
    riskless_rate: float
    risky_return: float
    jump_rate: float
    reversion: float
    clip: float
    horizon: float

    def log_moment(self, power: int) -> float:
        """log(λ₁E[ρ^power] + λ₂E[η^power])."""
        rate, law, factor = self.premiums
        premiums = math.log(rate) + power * math.log(factor) + log_moment(law, power)
        return float(np.logaddexp(premiums, self._claim_cumulants[power - 1]))

    @cached_property
    def _claim_cumulants(self) -> Floats:
        return log_cumulants(_counted_claims(self.process.book, self.years), 2 * HIGHEST_ORDER)

    @property
    def stock_drift(self) -> float:
        """Of the log price between jumps, before their pull."""
        return self.risky_return - self.jump_rate * MEAN_JUMP

    @classmethod
    def of(cls, project: Project) -> Self:
        settings = project.settings(Settings)
        stream, source = premiums_of(project)
        law, years = stream.size.distribution, 1 / project.periods_a_year
        income = stream.rate * law.mean
        process = LossProcess.of(_earning(project, income) if source == "typed" else project, 1.0)
        if process.income <= 0:
            raise UserError(_("The reinsurer takes all of the premium. Cede less, or lower the reinsurer's loading."))
        book, premiums = process.book, Premiums(stream.rate, law, process.income * years / income)
        margin = years * process.income - _counted_claims(book, years).mean
        horizon = settings.horizon or _telling_years(book, (stream.rate + project.claim_rate) / years) / years
        periods = DAYS_IN[project.time_unit] / DAYS_IN[project.market.per]
        return cls(
            process=replace(
                process, income=0.0, horizon=horizon * years, premiums=premiums._replace(rate=stream.rate / years)
            ),
            years=years,
            premiums=premiums,
            event_rate=stream.rate + years * cluster_rates(book)[1],
            premium_source=source,
            margin=margin if abs(margin) > 1e-12 * income else 0.0,
            riskless_rate=project.market.riskless_rate * periods,
            risky_return=project.market.risky_return * periods,
            jump_rate=_JUMPS_A_YEAR * years if settings.jump_rate is None else settings.jump_rate,
            reversion=settings.reversion or _REVERSION_A_YEAR * years,
            clip=settings.clip or math.inf,
            horizon=horizon,
        )


def _counted_claims(book: Book, years: float) -> AggregateLoss:
    """A cover with yearly terms counts as paying nothing, so that the bound holds with it."""
    paid = [[float(not layer.has_yearly_terms) for layer in line.covers] for line in book.lines]
    return AggregateLoss.of(book.without_reserves(), years, paid)


def _earning(project: Project, income: float) -> Project:
    """The lines share this gross premium as they share the expected claims."""
    premiums = {
        project.line_key(place, "premium"): {
            "rate": income * line.expected_claims / project.expected_claims,
            "expenses": line.premium.expenses if line.premium else 0.0,
        }
        for place, line in enumerate(project.lines)
    }
    return project.edited(premiums)


def _telling_years(book: Book, payments_a_year: float) -> float:
    """A large company meets its ruin early, unless its years differ."""
    least = _YEARS_THAT_VARY if book.varies or book.has_yearly_terms else 1.0
    return min(max(math.ceil(_PAYMENTS_IN_A_PATH / payments_a_year), least), _YEARS)
