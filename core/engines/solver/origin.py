"""Where the march starts when the premium does not cover the claims.

Below the capital whose interest makes up the shortfall, φ grows like exp(∫κ du), with κ the root of

    noise·u²·κ + premium + interest·u = ∫ exp(−κy)·T(y) dy.

That growth can span thousands of powers of ten, and at a premium of zero or less φ(0) = 0. So the march starts at the
capital from which φ has only e³⁰ left to grow. Treating less as ruin changes φ by about e⁻³⁰.
"""

import math
from functools import lru_cache

import numpy as np

from core.base.arrays import Floats
from core.engines.solver.cells import Cells
from core.engines.solver.march import Equation

_GROWTH = 30.0
_LOG_RATES = np.linspace(-70, 30, 301) * math.log(2)


def _transform(cells: Cells, rates: Floats) -> Floats:
    starts, widths, moments = cells.distinct
    centroids = starts + widths * moments[:, 1] / moments[:, 0]
    return np.exp(-np.minimum(np.outer(rates, centroids), 700.0)) @ (widths * moments[:, 0])


@lru_cache(maxsize=8)
def _tabulated(cells: Cells) -> Floats:
    return _transform(cells, np.exp(_LOG_RATES))


def _capital_at(equation: Equation, rates: Floats, transform: Floats) -> Floats:
    shortfall = np.maximum(transform - equation.premium, 0.0)
    return 2 * shortfall / (equation.interest + np.sqrt(equation.interest**2 + 4 * equation.noise * rates * shortfall))


def shifted(equation: Equation, cells: Cells) -> Equation:
    """The same equation from a better origin, if it needs one."""
    rates = np.exp(_LOG_RATES)
    capitals = _capital_at(equation, rates, _tabulated(cells))
    growth = np.cumsum(np.maximum(-np.diff(capitals), 0.0) * np.sqrt(rates[1:] * rates[:-1]))
    enough = min(int(np.searchsorted(growth, _GROWTH)) + 1, len(rates) - 1)
    rate, origin = float(rates[enough]), float(capitals[enough])
    if origin == 0:
        return equation
    premium = float(_tabulated(cells)[enough]) - equation.noise * rate * origin**2
    return equation._replace(premium=premium, origin=origin, slope=rate)
