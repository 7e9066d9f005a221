"""One period of capital, before dividends: x + gain(x) + spread(x)·Z.

    gain(x) = rate·x + beta·√x + shift,      spread(x)² = sd² + (volatility·x)².

The three forms are special cases. (1 + ξ)x − g has the mean of ξ as `rate`, its deviation as `volatility` and
shift = −g.

A company with risky assets has two independent shocks, sd·Z + volatility·x·W, where W has the shape `returns`. Then
spread(x) is only the deviation of their sum.

Where ruin inside a period is counted, the dividend c is paid first, and it is x − c that goes through the period.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.analyses.dividends.noise import Noise
from core.base.arrays import Floats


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
    floor: float = 0.0
    """The capital that a dividend must leave; 0 lets it leave a debt, as in the paper."""
    ruin_ever: Callable[[Floats], Floats] | None = None
    """ψ of the company in continuous time with nothing paid. With it, ruin at any moment is counted."""

    def at_work(self, capital: Any, paid: Any) -> Any:
        """The capital that earns in the period."""
        return capital - paid if self.ruin_ever else capital

    def ruin_if_kept(self, capitals: Floats) -> Floats:
        """The ruin still to come from these capitals once dividends stop."""
        if not self.ruin_ever:
            return np.zeros_like(capitals)
        return np.where(capitals < 0, 1.0, self.ruin_ever(np.maximum(capitals, 0.0)))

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
