"""The yield curve of Cox, Ingersoll and Ross.

In years, κ = 12b, s = √12·σ, k = κ + 12λ and G = √(k² + 2s²). A zero-coupon bond due in T costs A·exp(−B·i), where

    B = 2(1 − e^(−GT)) / D,    ln A = (2κμ/s²)·((k − G)T/2 + ln(2G/D)),    D = (k + G)(1 − e^(−GT)) + 2G·e^(−GT).

This is the usual form divided through by e^(GT), which would overflow.
"""

import math

import numpy as np

from core.arrays import Floats
from core.dfa.economy_settings import ShortRate

# ln A is 0/0 without volatility. This much keeps half the digits and moves a five-year price by about 10⁻⁸.
_LEAST_VOLATILITY = 1e-4


def log_prices(model: ShortRate, rate: Floats | float, years: Floats) -> Floats:
    speed, volatility = 12 * model.reversion, max(math.sqrt(12) * model.volatility, _LEAST_VOLATILITY)
    pricing_speed = speed + 12 * model.risk_price
    root = math.sqrt(pricing_speed**2 + 2 * volatility**2)
    decay = np.exp(-root * years)
    gone = -np.expm1(-root * years)
    denominator = (pricing_speed + root) * gone + 2 * root * decay
    log_a = (pricing_speed - root) * years / 2 + np.log(2 * root / denominator)
    return 2 * speed * model.mean / volatility**2 * log_a - 2 * gone / denominator * np.maximum(rate, 0.0)


def yields(model: ShortRate, rate: Floats | float, years: Floats) -> Floats:
    """Compounded continuously."""
    return -log_prices(model, rate, years) / years
