"""What a calibration gives."""

from dataclasses import dataclass, field
from typing import Any

from core.base.results import INTERNAL

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Coefficient:
    name: str
    """A field of the block's settings."""
    value: float
    standard_error: float | None = None
    """None where the value is observed or fixed, not estimated."""


@dataclass(frozen=True)
class Check:
    """A statistical test at the 5 % level."""

    name: str
    statistic: float
    p_value: float
    passed: bool

    @classmethod
    def of(cls, name: str, statistic: float, p_value: float) -> "Check":
        """A test whose null hypothesis is that the model is right."""
        return cls(name, float(statistic), float(p_value), bool(p_value >= SIGNIFICANCE))


@dataclass(frozen=True)
class Calibration:
    """One block of the business plan's model as fitted to a history, with the tests of that fit."""

    block: str
    """"rate", "inflation", "index" or "line"."""
    months: int
    coefficients: tuple[Coefficient, ...]
    checks: tuple[Check, ...]
    remarks: tuple[str, ...] = ()
    """Keys of `wording.REMARKS`."""
    source: str = field(default="", metadata=INTERNAL)
    line: str = ""
    in_use: bool = True
    """The plan's parameters are still these estimates."""

    @property
    def values(self) -> dict[str, Any]:
        return {each.name: each.value for each in self.coefficients}
