"""A quantile of very many values, exactly, without keeping them."""

import math

import numpy as np

from core.base.arrays import Floats

# The chance that later values carry the quantile out of so many standard errors is about 10⁻¹⁵.
_WINDOW = 10


class Quantile:
    """The least amount that at most the share `exceeding` of the values exceeds. Only those near it are kept."""

    def __init__(self, exceeding: float) -> None:
        self._exceeding, self._count = exceeding, 0
        self._low, self._high, self._from_high = -math.inf, math.inf, 0
        self._between: Floats = np.empty(0)

    def add(self, values: Floats) -> None:
        self._count += len(values)
        self._between = np.append(self._between, self._sifted(values))
        centre = self._count * self._exceeding
        reach = _WINDOW * (math.sqrt(centre * (1 - self._exceeding)) + 5)
        if len(self._between) > 4 * reach:
            self._high, self._low = self._from_top(math.floor(centre - reach), math.ceil(centre + reach))
            self._between = self._sifted(self._between)

    def _sifted(self, values: Floats) -> Floats:
        below = values < self._high
        self._from_high += len(values) - int(np.count_nonzero(below))
        return values[below & (values > self._low)]

    def _from_top(self, *ranks: int) -> list[float]:
        """The values that have so many above them. Outside the window, only ties with its ends can be meant."""
        ranked = np.concatenate([[self._high], np.sort(self._between)[::-1], [self._low]])
        return ranked[np.clip(np.array(ranks) - self._from_high + 1, 0, len(ranked) - 1)].tolist()

    def estimate(self) -> tuple[float, float, float]:
        """The quantile and its 95 % interval, which assumes nothing of the law. Infinite where values are too few."""
        from scipy.special import bdtrik

        count, share = self._count, self._exceeding
        fewest, most = (bdtrik(level, count, share) for level in (0.025, 0.975))
        enough = count * math.log1p(-share) < math.log(0.025)
        ranks = math.floor(count * share + 1e-6), math.ceil(most) if most < count else count, math.floor(fewest)
        value, low, high = self._from_top(*ranks)
        return value if ranks[0] else math.inf, max(low, 0.0), high if enough else math.inf
