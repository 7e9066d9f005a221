"""One period of capital, before dividends: x + gain(x) + spread(x)·Z.

    gain(x) = rate·x + beta·√x + shift,      spread(x)² = sd² + (volatility·x)².

The three forms are special cases. (1 + ξ)x − g has the mean of ξ as `rate`, its deviation as `volatility` and
shift = −g.

A company with risky assets has two independent shocks, sd·Z + volatility·x·W, where W has the shape `returns`. Then
spread(x) is only the deviation of their sum.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.analyses.dividends.noise import Noise


@dataclass(frozen=True)
class Dynamics:
    rate: float = 0.0
    beta: float = 0.0
    shift: float = 0.0
    sd: float = 0.0
    volatility: float = 0.0
    noise: Noise = field(default_factory=Noise)
    typical_capital: float = 1.0
    """Gives a scale of money where the noise has none of its own."""
    returns: Noise | None = None

    def gain(self, capital: Any) -> Any:
        return self.rate * capital + self.beta * np.sqrt(np.maximum(capital, 0.0)) + self.shift

    def spread(self, capital: Any) -> Any:
        return np.hypot(self.sd, self.volatility * np.maximum(capital, 0.0))

    def best_shock(self, capital: float) -> float:
        if self.returns:
            return self.noise.range[1] * self.sd + self.returns.range[1] * self.volatility * capital
        return self.noise.range[1] * float(self.spread(capital))

    @property
    def normal(self) -> bool:
        """Only then does the recursion converge regularly."""
        return self.noise.normal and not self.returns

    @property
    def grain(self) -> float:
        """The smallest spread that has to be told apart."""
        return self.sd or self.volatility * max(abs(self.shift), 0.02 * self.typical_capital)

    @property
    def slack(self) -> float:
        """Added to each period's capital, so that rounding cannot turn exactly zero into ruin."""
        return 1e-9 * self.grain if self.noise.stepwise else 0.0
