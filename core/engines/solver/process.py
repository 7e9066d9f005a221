"""The company reduced to the few numbers on which its survival depends."""

import math
from dataclasses import dataclass
from enum import Enum
from typing import Self

import numpy as np

from core.laws.law import Law
from core.project.company import Company
from core.project.observation import DAYS_IN

# Two sides that agree this closely were typed to be equal, and only rounding tells them apart.
_ROUNDING = 1e-12


class CertainRuin(Enum):
    VOLATILITY = "volatility"
    PREMIUM = "premium"
    NEGATIVE_RETURN = "negative_return"


@dataclass(frozen=True)
class RiskProcess:
    """Capital earns `drift` with `volatility`, gains `premium`, and loses min(kept·X, retention) at `claim_rate`.

    Rates are per the company's unit of time.
    """

    claim_rate: float
    law: Law
    kept: float
    retention: float
    retained_mean: float
    premium: float
    """After the reinsurer is paid."""
    drift: float
    volatility: float

    @classmethod
    def of(cls, company: Company) -> Self:
        claims, market, shares = company.required_claims(), company.market, company.investment
        law, kept = claims.size.distribution, 1 - company.reinsurance.ceded_share
        retention = company.reinsurance.retention or math.inf
        above_retention = float(law.excess(np.array([retention / kept]))[0]) if kept and retention < math.inf else 0.0
        retained_mean = kept * (law.mean - above_retention)
        # The same as the premium less (1 + ξ)·λ·E[X − Y], without losing digits when nearly all is ceded.
        loading, reinsurer_loading = company.loading, company.reinsurer_loading
        premium = claims.rate * ((loading - reinsurer_loading) * law.mean + (1 + reinsurer_loading) * retained_mean)
        periods = DAYS_IN[company.time_unit] / DAYS_IN[market.per]
        drift = periods * (shares.riskless_share * market.riskless_rate + shares.risky_share * market.risky_return)
        volatility = math.sqrt(periods) * shares.risky_share * market.risky_volatility
        return cls(claims.rate, law, kept, retention, retained_mean, premium, drift, volatility)

    @property
    def margin(self) -> float:
        """The expected underwriting profit."""
        return self.premium - self.claim_rate * self.retained_mean

    def expected_profit(self, capital: float) -> float:
        return self.margin + self.drift * capital

    @property
    def certain_ruin(self) -> CertainRuin | None:
        if self.kept == 0 and self.premium >= 0:
            return None
        if self.drift < 0:
            return CertainRuin.NEGATIVE_RETURN
        if self.volatility > 0 and 2 * self.drift <= self.volatility**2 * (1 + _ROUNDING):
            return CertainRuin.VOLATILITY
        if self.drift == 0 and self.margin <= _ROUNDING * abs(self.premium):
            return CertainRuin.PREMIUM
        return None
