"""A strategy with its setting fixed: what it pays at each capital."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from core.base.arrays import Floats


@dataclass(frozen=True)
class Rule:
    kind: str
    setting: float
    """The amount, share, level or risk."""
    pay: Callable[[Floats], Floats] = field(compare=False)
    starts_at: float = 0.0
    """The capital above which it pays."""

    def pay_at(self, capital: float) -> float:
        return float(self.pay(np.array([capital], dtype=float))[0])

    def leaving(self, floor: float) -> "Rule":
        """Cut wherever it would leave less than `floor`."""
        if not floor or self == NOTHING:
            return self

        def pay(capital: Floats) -> Floats:
            return np.minimum(self.pay(capital), np.maximum(capital - floor, 0.0))

        return replace(self, pay=pay, starts_at=max(self.starts_at, floor))


def constant(amount: float) -> Rule:
    return Rule("constant", amount, lambda capital: np.full(np.shape(capital), float(amount)))


def percent(share: float) -> Rule:
    return Rule("percent", share, lambda capital: share * capital)


def barrier(level: float) -> Rule:
    return Rule("barrier", level, lambda capital: np.maximum(capital - level, 0.0), level)


NOTHING = constant(0.0)
