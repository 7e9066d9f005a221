"""The yield curve of Cox, Ingersoll and Ross.

In years, κ = 12b, s = √12·σ, k = κ + 12λ and G = √(k² + 2s²). A zero-coupon bond due in T costs A·exp(−B·i), where

    B = 2h / (2G − δh),    ln A = −(2κμ/s²)·(δT/2 + ln(1 − δh/2G)),    h = 1 − e^(−GT),    δ = G − k = 2s²/(G + k).

This is the usual form, rearranged so that nothing cancels when s is small. It is even in G, which takes k's sign.
"""

import math

import numpy as np

from core.base.arrays import Floats
from core.project.economy import ShortRate

# ln A is 0/0 without any volatility.
_LEAST_VOLATILITY = 1e-7


def log_prices(model: ShortRate, rate: Floats | float, years: Floats) -> Floats:
    speed, volatility = 12 * model.reversion, max(math.sqrt(12) * model.volatility, _LEAST_VOLATILITY)
    pricing_speed = speed + 12 * model.risk_price
    root = math.copysign(math.sqrt(pricing_speed**2 + 2 * volatility**2), pricing_speed)
    gap, gone = 2 * volatility**2 / (root + pricing_speed), -np.expm1(-root * years)
    log_a = -2 * speed * model.mean / volatility**2 * (gap * years / 2 + np.log1p(-gap * gone / (2 * root)))
    return log_a - 2 * gone / (2 * root - gap * gone) * np.maximum(rate, 0.0)


def yields(model: ShortRate, rate: Floats | float, years: Floats) -> Floats:
    """Compounded continuously."""
    return -log_prices(model, rate, years) / years
