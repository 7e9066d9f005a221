"""The run-off loss of one reserve in a year out of 200, under the law that One year gives it.

The reserve R ends as R·T. Given the company's gamma clock T₀, T is gamma with shape T₀/v² and scale v², so P(T > t) is
one integral over T₀, taken here by the trapezoid rule in T₀'s normal score.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaincc, gammainccinv, ndtr

from core.base.arrays import Floats
from core.company.book import reserve_clock

CHANCE = 0.005
USUAL_COMMON_VARIATION = 0.08
_SCORES = np.arange(-6, 6, 0.03)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# Beside a clock twenty times as variable, another moves the shape of the law by under 10⁻⁴.
_NEGLIGIBLE = 0.05


@lru_cache(maxsize=256)
def loss_share(variation: float, common_variation: float) -> float:
    """As a share of the reserve. A company without a common variation is given the usual one."""
    from scipy.optimize import brentq

    common = common_variation or USUAL_COMMON_VARIATION
    own, whole = reserve_clock(variation, common), max(variation, common, 1e-6) ** 2
    as_gamma = float(whole * gammainccinv(1 / whole, CHANCE))
    if min(own, common) <= _NEGLIGIBLE * max(own, common) or common < 1e-6:
        return as_gamma - 1
    shapes, reach = _common_clock(common) / own**2, math.sqrt(whole)

    def excess(level: float) -> float:
        return float(_WEIGHTS @ gammaincc(shapes, level / own**2)) - CHANCE

    return float(brentq(excess, max(as_gamma - 2 * reach, 1), as_gamma + 2 * reach, xtol=1e-9 * reach)) - 1


@lru_cache(maxsize=8)
def _common_clock(variation: float) -> Floats:
    return variation**2 * gammainccinv(1 / variation**2, ndtr(_SCORES))
