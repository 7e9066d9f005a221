"""Scenarios of the economy, month by month, with independent standard normal Z.

    short rate   i′ = i + b(μ − i) + σ√max(i, 0)·Z
    inflation    π′ = π + b(μ − π) + σZ
    index        ln I′ = a + β ln I + γt + σZ
    stocks       return = i/12 + beta·(I′/I − 1 − i/12), and never below −100 %

Every array has a row for each month and a column for each scenario.
"""

from dataclasses import dataclass

import numpy as np

from core.analyses.dfa.curve import log_prices
from core.analyses.dfa.settings import Settings
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _

_LARGEST_LOG_MOVE = 100.0


@dataclass(frozen=True)
class EconomyPaths:
    rate: Floats
    inflation: Floats
    index: Floats
    """These three start at month 0, and the rest at month 1."""
    prices: Floats
    """The price level, today's being 1."""
    bond_returns: Floats
    """Of the zero-coupon bond that is due at the horizon."""
    stock_returns: Floats


def simulate_economy(settings: Settings, paths: int, random: np.random.Generator) -> EconomyPaths:
    short, prices, market = settings.economy.rate, settings.economy.inflation, settings.economy.index
    rate, inflation, log_index = np.empty((3, settings.horizon + 1, paths))
    rate[0], inflation[0], log_index[0] = short.start, prices.start, np.log(market.start)
    for month in range(settings.horizon):
        shocks = random.standard_normal((3, paths))
        spread = short.volatility * np.sqrt(np.maximum(rate[month], 0.0))
        rate[month + 1] = rate[month] + short.reversion * (short.mean - rate[month]) + spread * shocks[0]
        pull = prices.reversion * (prices.mean - inflation[month])
        inflation[month + 1] = inflation[month] + pull + prices.volatility * shocks[1]
        drift = market.intercept + market.trend * (market.elapsed + month)
        log_index[month + 1] = drift + market.persistence * log_index[month] + market.volatility * shocks[2]
    if np.abs(log_index - log_index[0]).max() > _LARGEST_LOG_MOVE:
        raise UserError(_("The stock index runs off the scale. Check its constant term, persistence and trend."))

    years_left = np.arange(settings.horizon, -1, -1)[:, None] / 12
    riskless = rate[:-1] / 12
    index_returns = np.expm1(np.diff(log_index, axis=0))
    return EconomyPaths(
        rate=rate,
        inflation=inflation,
        index=np.exp(log_index),
        prices=np.maximum(1 + inflation[1:] / 12, 0.0).cumprod(axis=0),
        bond_returns=np.expm1(np.diff(log_prices(short, rate, years_left), axis=0)),
        stock_returns=np.maximum(riskless + settings.beta * (index_returns - riskless), -1.0),
    )
