"""What invested capital earns: over t years it grows by G, with ln G ~ N((drift − volatility²/2)·t, volatility²·t)."""

import math
from typing import NamedTuple

from core.experience.observation import DAYS_IN
from core.project.company import Company


class Returns(NamedTuple):
    drift: float
    volatility: float


def returns_of(company: Company, per: str = "year") -> Returns:
    market, shares = company.market, company.investment
    periods = DAYS_IN[per] / DAYS_IN[market.per]
    drift = periods * (shares.riskless_share * market.riskless_rate + shares.risky_share * market.risky_return)
    return Returns(drift, math.sqrt(periods) * shares.risky_share * market.risky_volatility)
