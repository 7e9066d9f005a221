"""The claims that stand behind a line's law, and how well they fix its mean."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from core.base.columns import Numbers
from core.experience import totals
from core.experience.claims import Claims
from core.experience.fitting.laws import Options, fit_law
from core.experience.fitting.likelihood import INFINITE_MEAN, NoFit
from core.experience.fitting.registers import from_threshold
from core.experience.from_register import scaled, usable
from core.experience.observation import observe
from core.experience.on_level import on_level, rate_of
from core.experience.registers import Register
from core.experience.severity import FromSample, Parametric, Pareto, Severity
from core.laws.law import Law

_ORDINARY = 10
"""All but this many of the largest claims. The error of those is the tail's."""
_MOST_SPREAD = 4.0


class Totals(NamedTuple):
    """What a file of totals says in place of single claims."""

    claims: float
    shape_error: float
    """Of the logarithm of the law's shape."""

    def reshaped(self, size: Parametric, score: float, mean: float | None = None) -> Law:
        """The law with its shape moved by `score` standard errors, at this mean or its own."""
        moved, key = size, "sigma" if hasattr(size, "sigma") else "shape"
        if self.shape_error:
            shape = getattr(size, key) * math.exp(self.shape_error * score)
            moved = size.model_copy(update={key: max(shape, 1.01) if isinstance(size, Pareto) else shape})
        return scaled(moved, (mean or size.distribution.mean) / moved.build().mean).build()


@dataclass(frozen=True)
class LossExperience:
    """A line's law with the claims that it stands for, at next year's prices."""

    size: Severity
    sample: Numbers | Totals
    leverage: float = 1.0
    """By how much carrying a trend on multiplies the error of the claim rate."""

    @staticmethod
    def of(claims: Claims, register: Register) -> "LossExperience | None":
        """None where the register holds no claim that the law stands for."""
        return _experience(claims.size, register)

    @property
    def count(self) -> int:
        return round(self.sample.claims) if isinstance(self.sample, Totals) else len(self.sample)

    @cached_property
    def largest_seen(self) -> float:
        """Totals do not show it, so there the one that the law expects stands for it."""
        if isinstance(self.sample, Numbers):
            return float(self.sample.ascending[-1])
        law = self.size.distribution
        return max(law.var(1 - 1 / (self.sample.claims + 1)), law.mean)

    @property
    def lacks_mean(self) -> bool:
        return isinstance(self.sample, Numbers) and lacks_mean(self.sample)

    @cached_property
    def mean_error(self) -> float:
        """The relative standard error of the expected claims, from their number and the mean of the ordinary ones."""
        if isinstance(self.sample, Totals):
            spread = min(self.size.distribution.variation, _MOST_SPREAD)
        else:
            claims = self.sample.ascending
            ordinary = np.minimum(claims / claims[-1], claims[-min(_ORDINARY, len(claims) // 4) - 1] / claims[-1])
            spread = float(ordinary.std() / ordinary.mean()) if ordinary.any() else 0.0
        return math.sqrt((self.leverage**2 + spread**2) / max(self.count, 1))


@lru_cache(maxsize=128)
def _experience(size: Severity, register: Register) -> LossExperience | None:
    leverage = rate_of(register).leverage if usable(register) else 1.0
    if isinstance(size, FromSample):
        return LossExperience(size, size.values, leverage)
    assert isinstance(size, Parametric)
    if len(observe(register).positive) == 0:
        return None
    rows = on_level(register)
    if rows.counts is None:
        reaches = rows.amounts.ascending[-1] > size.above
        return LossExperience(size, from_threshold(rows.amounts, size.above), leverage) if reaches else None
    own = totals.laws_of(register).get(dict(size)["law"])
    known = Totals(observe(register).claims, own.found.shape_error if own and own.found else 0.0)
    return LossExperience(size, known, leverage)


@lru_cache(maxsize=128)
def lacks_mean(sample: Numbers) -> bool:
    """A Pareto fit finds a tail too heavy to have a mean."""
    # Many tiny claims also draw a Pareto law over the whole sample there, so a fit to the tail alone overrules it.
    for name in ("pareto_tail", "pareto"):
        try:
            fit_law(name, from_threshold(sample, np.finfo(float).tiny), Options())
            return False
        except NoFit as failure:
            if str(failure) == INFINITE_MEAN:
                return True
    return False
