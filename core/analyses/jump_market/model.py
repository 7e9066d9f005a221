"""The company and its market, reduced to numbers per the project's unit of time.

Reinsurance cuts each claim to min(kept·η, retention), and takes the same part of every premium.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from core.analyses.jump_market.premiums import Source, premiums_of
from core.analyses.jump_market.settings import Settings
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.solver.process import RiskProcess
from core.laws.law import Law
from core.project.model import Project
from core.project.observation import DAYS_IN

MEAN_JUMP = math.sqrt(math.e) - 1
"""E[eᵃ − 1] for a standard normal a."""

_JUMPS_A_YEAR, _REVERSION_A_YEAR, _YEARS = 0.2, 2.0, 30.0
_PAYMENTS_IN_A_PATH = 5e4


@dataclass(frozen=True)
class Payments:
    """A compound Poisson process of amounts min(factor·X, cap)."""

    rate: float
    law: Law
    factor: float
    cap: float = math.inf

    def log_moment(self, power: int) -> float:
        """log(rate·E[amount^power]), which may be infinite either way."""
        if self.factor == 0:
            return -math.inf
        try:
            with np.errstate(over="ignore", invalid="ignore"):
                moment = self.law.moment(power) if self.cap == math.inf else self._capped_moment(power)
        except OverflowError:
            return math.inf
        return math.log(self.rate * moment) + power * math.log(self.factor) if moment > 0 else math.inf

    def _capped_moment(self, power: int) -> float:
        """∫ P(X > y) d(y^power) up to the cap, which is finite under any law."""
        top = self.cap / self.factor
        edges = np.append(0.0, np.geomspace(1e-6 * min(top, self.law.mean), top, 40_000))
        return float((self.law.tail((edges[1:] + edges[:-1]) / 2) * np.diff(edges**power)).sum())


@dataclass(frozen=True)
class JumpModel:
    premiums: Payments
    claims: Payments
    premium_source: Source
    margin: float
    """Expected premiums less expected claims."""
    riskless_rate: float
    risky_return: float
    jump_rate: float
    reversion: float
    clip: float
    horizon: float

    @property
    def event_rate(self) -> float:
        return self.premiums.rate + self.claims.rate

    @property
    def stock_drift(self) -> float:
        """Of the log price between jumps, before their pull."""
        return self.risky_return - self.jump_rate * MEAN_JUMP

    @classmethod
    def of(cls, project: Project) -> Self:
        settings = project.settings(Settings)
        project.required_claims()
        premiums, source = premiums_of(project)
        income = premiums.rate * premiums.size.distribution.mean
        process = RiskProcess.of(project.edited({"premium": {"rate": income}}))
        if process.premium <= 0:
            raise UserError(_("The reinsurer takes all of the premium. Cede less, or lower the reinsurer's loading."))
        years = DAYS_IN[project.time_unit] / DAYS_IN["year"]
        periods = DAYS_IN[project.time_unit] / DAYS_IN[project.market.per]
        return cls(
            premiums=Payments(premiums.rate, premiums.size.distribution, process.premium / income),
            claims=Payments(process.claim_rate, process.law, process.kept, process.retention),
            premium_source=source,
            margin=process.margin if abs(process.margin) > 1e-12 * income else 0.0,
            riskless_rate=project.market.riskless_rate * periods,
            risky_return=project.market.risky_return * periods,
            jump_rate=_JUMPS_A_YEAR * years if settings.jump_rate is None else settings.jump_rate,
            reversion=settings.reversion or _REVERSION_A_YEAR * years,
            clip=settings.clip or math.inf,
            horizon=settings.horizon or _affordable_years((premiums.rate + process.claim_rate) / years) / years,
        )


def _affordable_years(payments_a_year: float) -> float:
    """A large company meets its ruin early, so many short paths tell more than a few long ones."""
    return min(math.ceil(_PAYMENTS_IN_A_PATH / payments_a_year), _YEARS)
