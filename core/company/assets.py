"""What invested capital earns: over t years it grows by G, with ln G ~ N((drift − volatility²/2)·t, volatility²·t)."""

import math
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.experience.observation import DAYS_IN
from core.project.company import Company, Market

# Beyond it a capital would overflow within a few periods.
_LARGEST_POWER = 200.0


class Returns(NamedTuple):
    """Of an asset or of a mix. The drift is the expected return, compounded continuously."""

    drift: float
    volatility: float

    def growth(self, length: float, scores: Floats | float = 0.0) -> Floats:
        """G over a time of this length, at these values of a standard normal variable."""
        power = (self.drift - self.volatility**2 / 2) * length + self.volatility * math.sqrt(length) * scores
        return np.exp(np.clip(power, -_LARGEST_POWER, _LARGEST_POWER))

    def mean_growth(self, length: float) -> float:
        """E G over a time of this length."""
        return float(Returns(self.drift, 0.0).growth(length))


class AssetResult(NamedTuple):
    """A year's result of a balance sheet's assets, with default and operational risk: normal, independent of claims."""

    mean: float
    deviation: float


def asset_returns(market: Market, per: str = "year") -> tuple[Returns, Returns]:
    """Of the riskless asset and of the risky one, for the unit of time `per`."""
    periods = DAYS_IN[per] / DAYS_IN[market.per]
    risky = Returns(periods * market.risky_return, math.sqrt(periods) * market.risky_volatility)
    return Returns(periods * market.riskless_rate, 0.0), risky


def returns_of(company: Company, per: str = "year") -> Returns:
    """Of the company's capital, kept in its investment shares, for the unit of time `per`."""
    (riskless, risky), shares = asset_returns(company.market, per), company.investment
    drift = shares.riskless_share * riskless.drift + shares.risky_share * risky.drift
    return Returns(drift, shares.risky_share * risky.volatility)
