"""The economies in which a projection can run: the company's own market, or one with a yield curve and inflation.

The second moves month by month, with independent standard normal Z:

    short rate   i′ = i + b(μ − i) + σ√max(i, 0)·Z
    inflation    π′ = π + b(μ − π) + σZ
    index        ln I′ = a + β ln I + γt + σZ
    stocks       return = i/12 + beta·(I′/I − 1 − i/12), and never below −100 %

Its curve is that of Cox, Ingersoll and Ross. In years, κ = 12b, s = √12·σ, k = κ + 12λ and G = √(k² + 2s²). A
zero-coupon bond due in T costs A·exp(−B·i), where

    B = 2h / (2G − δh),    ln A = −(2κμ/s²)·(δT/2 + ln(1 − δh/2G)),    h = 1 − e^(−GT),    δ = G − k = 2s²/(G + k).

This is the usual form, rearranged so that nothing cancels when s is small. It is even in G, which takes k's sign.
"""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.company.assets import asset_returns
from core.project import economy as parameters
from core.project.company import Market

_LARGEST_LOG_MOVE = 100.0
# ln A is 0/0 without any volatility.
_LEAST_VOLATILITY = 1e-7


@dataclass(frozen=True)
class EconomyPaths:
    """Every array has a row for each period and a column for each scenario."""

    rate: Floats
    inflation: Floats
    index: Floats
    """These three have a first row for today."""
    prices: Floats
    """The price level, today's being 1."""
    bond_returns: Floats
    stock_returns: Floats


class Economy(Protocol):
    """What moves prices and the returns on assets."""

    def draw(self, step: float, periods: int, paths: int, random: np.random.Generator) -> EconomyPaths:
        """For periods of `step` years."""

    def yields(self, rate: Floats | float, years: Floats) -> Floats:
        """Of zero-coupon bonds at these maturities, given the short rate. They are compounded continuously."""


@dataclass(frozen=True)
class MarketEconomy:
    """The company's market, as on every page: bonds are its riskless asset, stocks its risky one, and prices stay."""

    market: Market

    def draw(self, step: float, periods: int, paths: int, random: np.random.Generator) -> EconomyPaths:
        (riskless, risky), shape = asset_returns(self.market), (periods + 1, paths)
        growth = risky.growth(step, random.standard_normal((periods, paths)))
        moved = np.vstack([np.zeros(paths), np.log(growth).cumsum(axis=0)])
        if max(moved.max(), riskless.drift * step * periods) > _LARGEST_LOG_MOVE:
            raise UserError(_("Invested capital grows off the scale. Check the market's rates and their unit of time."))
        bond_returns = np.full_like(growth, riskless.mean_growth(step) - 1)
        rate, index = np.full(shape, riskless.drift), 100 * np.exp(moved)
        return EconomyPaths(rate, np.zeros(shape), index, np.ones_like(growth), bond_returns, growth - 1)

    def yields(self, rate: Floats | float, years: Floats) -> Floats:
        return rate + np.zeros_like(years)


@dataclass(frozen=True)
class TermStructureEconomy:
    """A random short rate, inflation and stock index, in steps of a month. Bonds are due at the horizon."""

    model: parameters.Economy
    beta: float = 1.0
    """How strongly the stocks held follow the index."""

    def draw(self, step: float, periods: int, paths: int, random: np.random.Generator) -> EconomyPaths:
        assert math.isclose(step, 1 / 12), "the parameters are a month's"
        short, prices, market = self.model.rate, self.model.inflation, self.model.index
        rate, inflation, log_index = np.empty((3, periods + 1, paths))
        rate[0], inflation[0], log_index[0] = short.start, prices.start, np.log(market.start)
        for month in range(periods):
            shocks = random.standard_normal((3, paths))
            spread = short.volatility * np.sqrt(np.maximum(rate[month], 0.0))
            rate[month + 1] = rate[month] + short.reversion * (short.mean - rate[month]) + spread * shocks[0]
            pull = prices.reversion * (prices.mean - inflation[month])
            inflation[month + 1] = inflation[month] + pull + prices.volatility * shocks[1]
            drift = market.intercept + market.trend * (market.elapsed + month)
            log_index[month + 1] = drift + market.persistence * log_index[month] + market.volatility * shocks[2]
        if np.abs(log_index - log_index[0]).max() > _LARGEST_LOG_MOVE:
            raise UserError(_("The stock index runs off the scale. Check its constant term, persistence and trend."))

        years_left = np.arange(periods, -1, -1)[:, None] / 12
        riskless = rate[:-1] / 12
        index_returns = np.expm1(np.diff(log_index, axis=0))
        return EconomyPaths(
            rate=rate,
            inflation=inflation,
            index=np.exp(log_index),
            prices=np.maximum(1 + inflation[1:] / 12, 0.0).cumprod(axis=0),
            bond_returns=np.expm1(np.diff(log_prices(short, rate, years_left), axis=0)),
            stock_returns=np.maximum(riskless + self.beta * (index_returns - riskless), -1.0),
        )

    def yields(self, rate: Floats | float, years: Floats) -> Floats:
        return yields(self.model.rate, rate, years)


def log_prices(model: parameters.ShortRate, rate: Floats | float, years: Floats) -> Floats:
    """Of zero-coupon bonds that pay 1 after so many years."""
    speed, volatility = 12 * model.reversion, max(math.sqrt(12) * model.volatility, _LEAST_VOLATILITY)
    pricing_speed = speed + 12 * model.risk_price
    root = math.copysign(math.sqrt(pricing_speed**2 + 2 * volatility**2), pricing_speed)
    gap, gone = 2 * volatility**2 / (root + pricing_speed), -np.expm1(-root * years)
    log_a = -2 * speed * model.mean / volatility**2 * (gap * years / 2 + np.log1p(-gap * gone / (2 * root)))
    return log_a - 2 * gone / (2 * root - gap * gone) * np.maximum(rate, 0.0)


def yields(model: parameters.ShortRate, rate: Floats | float, years: Floats) -> Floats:
    """Of those bonds, compounded continuously."""
    return -log_prices(model, rate, years) / years
