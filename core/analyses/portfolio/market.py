"""The equally likely rows of returns from which a period's returns are drawn, and what they say about each asset.

An asset's μ and σ are those of the geometric Brownian motion that has the same mean and variance of log return.
"""

import datetime
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri

from core.analyses.portfolio import prices
from core.analyses.portfolio.settings import Settings
from core.base.arrays import Floats
from core.base.intervals import Z_95
from core.company.assets import asset_returns
from core.experience.observation import DAYS_IN
from core.project.model import Project

_NORMAL_QUANTILES = 2**16


@dataclass(frozen=True)
class AssetStatistics:
    """Per year."""

    name: str
    expected_return: float
    return_error: float
    """Half the width of the 95 % interval; NaN where the return is not an estimate."""
    volatility: float


@dataclass(frozen=True)
class Returns:
    source: Literal["prices", "returns", "company"]
    count: int
    assets: list[AssetStatistics]
    correlations: Floats
    first_date: datetime.date | None = None
    last_date: datetime.date | None = None
    rescaled: bool = False
    """The prices are rarer than the periods."""


def market_of(project: Project) -> tuple[Floats, Returns]:
    """Growth factors with a row per scenario and a column per asset, riskless first; and their description."""
    settings = project.settings(Settings)
    period = settings.period_unit(project.time_unit)
    (riskless, stocks), length = asset_returns(project.market), DAYS_IN[period] / DAYS_IN["year"]
    if settings.assets:
        risky, described = _from_prices(settings, period)
    elif settings.returns:
        risky = np.column_stack([values.array for values in settings.returns.values()])
        with np.errstate(divide="ignore"):
            moves = np.log1p(risky)
        statistics = _statistics(settings.risky_names, moves, np.full(len(risky), DAYS_IN[period]))
        described = Returns("returns", len(risky), *statistics)
    else:
        scores = ndtri((np.arange(_NORMAL_QUANTILES) + 0.5) / _NORMAL_QUANTILES)
        shocks = stocks._replace(drift=stocks.volatility**2 / 2).growth(length, scores)
        risky = (stocks.mean_growth(length) * shocks / shocks.mean() - 1)[:, None]
        own = AssetStatistics(settings.risky_names[0], stocks.drift, math.nan, stocks.volatility)
        described = Returns("company", len(risky), [own], np.ones((1, 1)))
    return np.column_stack([np.full(len(risky), riskless.mean_growth(length)), 1 + risky]), described


def _from_prices(settings: Settings, period: str) -> tuple[Floats, Returns]:
    history = prices.aligned(settings.assets, settings.rows_per_year)
    risky = prices.period_returns(history, period)
    statistics = _statistics(settings.risky_names, np.diff(history.log_prices, axis=0), history.gaps)
    dated = settings.assets[0].prices.dates is not None
    first, last = (history.dates[0].item(), history.dates[-1].item()) if dated else (None, None)
    return risky, Returns("prices", len(risky), *statistics, first, last, history.rarer_than(period))


@np.errstate(divide="ignore", invalid="ignore")
def _statistics(names: list[str], moves: Floats, days: Floats) -> tuple[list[AssetStatistics], Floats]:
    """`moves` are log returns over `days`. A total loss, or a single move, leaves NaN."""
    years = days.sum() / DAYS_IN["year"]
    drift = moves.sum(axis=0) / years
    residuals = moves - drift * days[:, None] / DAYS_IN["year"]
    covariance = np.einsum("ti,tj->ij", residuals, residuals) / (years * (1 - 1 / len(days)))
    volatility = np.sqrt(np.diag(covariance))
    assets = [
        AssetStatistics(name, float(mean + sigma**2 / 2), float(Z_95 * sigma / math.sqrt(years)), float(sigma))
        for name, mean, sigma in zip(names, drift, volatility, strict=True)
    ]
    moving = np.where(volatility > 1e-9, volatility, np.nan)
    return assets, covariance / np.outer(moving, moving)
