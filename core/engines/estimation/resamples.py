"""The companies that the claims files could as well have shown: other claim rates and laws, the same premiums."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from core.base.columns import Numbers
from core.experience import totals
from core.experience.claims import Claims
from core.experience.fitting import refits
from core.experience.observation import observe
from core.experience.on_level import claim_sample, on_level
from core.experience.severity import FromSample, Parametric, ParetoTail, Severity
from core.laws.law import Law
from core.project.business import Line, Premium
from core.project.company import Company

CAP_OVER_LARGEST = 10


class Resample(NamedTuple):
    factor: float
    """On the claim rate in use."""
    law: Law | None
    """Before the cap. None where the mean claim is infinite, which takes a law without a cap."""


@dataclass(frozen=True)
class Evidence:
    """The claims behind a line's law."""

    size: Severity
    sample: Numbers | refits.Totals
    cap: float
    cap_assumed: bool
    """The line has no largest possible claim, so `cap` is a multiple of the largest that was seen."""

    @classmethod
    def of(cls, line: Line, *, cap_fitted: bool = True) -> Self | None:
        """None without a claims file. Without `cap_fitted`, a law with a tail of its own gets no assumed cap."""
        register = line.data.claims
        if register is None:
            return None
        claims = line.required_claims()
        if isinstance(claims.size, FromSample):
            return cls.of_sample(claims, claims.size.values, cap_fitted)
        if len(observe(register).positive) == 0:
            return None
        if on_level(register).counts is None:
            sample = claim_sample(register)
            return cls.of_sample(claims, sample, cap_fitted) if sample.ascending[-1] > claims.size.above else None
        own, count = totals.laws_of(register).get(claims.size.law), observe(register).claims
        known = refits.Totals(count, own.found.shape_error if own and own.found else 0.0)
        # The largest claim was not seen, so the one that the law expects stands for it.
        law = claims.size.distribution
        largest = max(float(law.isf(np.array([1 / (count + 1)]))[0]), law.mean)
        return cls(claims.size, known, *_cap(claims, largest, cap_fitted))

    @classmethod
    def of_sample(cls, claims: Claims, sample: Numbers, cap_fitted: bool) -> Self:
        return cls(claims.size, sample, *_cap(claims, float(sample.ascending[-1]), cap_fitted))

    def resample(self, seed: int, place: int, index: int) -> Resample:
        """`place` is the line's, so that lines err independently."""
        return _resample(self, seed, place, index)


def _cap(claims: Claims, largest_seen: float, cap_fitted: bool) -> tuple[float, bool]:
    if claims.largest or (isinstance(claims.size, Parametric | ParetoTail) and not cap_fitted):
        return claims.largest or math.inf, False
    return CAP_OVER_LARGEST * largest_seen, True


@lru_cache(maxsize=64)
def _refit(evidence: Evidence) -> refits.Refit:
    size, sample = evidence.size, evidence.sample
    if isinstance(size, FromSample):
        return refits.of_sample(size, evidence.cap)
    assert isinstance(size, Parametric)
    if isinstance(sample, refits.Totals):
        return refits.of_totals(size, sample)
    return refits.of_parametric(size, sample.ascending[np.searchsorted(sample.ascending, size.above) :], evidence.cap)


@lru_cache(maxsize=2048)
def _resample(evidence: Evidence, seed: int, place: int, index: int) -> Resample:
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, place)))
    with np.errstate(all="ignore"):
        # A file without claims would never have been loaded.
        while not (drawn := Resample(*_refit(evidence)(generator))).factor:
            pass
    return drawn


class _Drawn(Severity):
    """A resample's law in a project's clothes. It is never saved."""

    drawn: Any

    @property
    def distribution(self) -> Law:
        return self.drawn


@dataclass(frozen=True, eq=False)
class Resamples:
    """Resample number `index` depends on the seed and the index alone. Lines without a claims file stay as they are."""

    original: Company
    evidence: tuple[Evidence | None, ...]
    """By line."""
    seed: int = 1

    @classmethod
    def of(cls, company: Company, seed: int = 1, *, cap_fitted: bool = True) -> Self | None:
        """None if no line has a claims file."""
        evidence = tuple(Evidence.of(line, cap_fitted=cap_fitted) for line in company.lines)
        return cls(company, evidence, seed) if any(evidence) else None

    def company(self, index: int) -> Company | None:
        """It charges the same premium whatever its true claims are. None where a mean claim is infinite."""
        changes: list[dict[str, Any]] = []
        for place, (line, evidence) in enumerate(zip(self.original.lines, self.evidence, strict=True)):
            changes.append({})
            if evidence:
                factor, law = evidence.resample(self.seed, place, index)
                if law is None:
                    return None
                claims, largest = line.required_claims(), evidence.cap if evidence.cap < math.inf else None
                drawn = {"rate": claims.rate * factor, "size": _Drawn(drawn=law), "largest": largest}
                held = Premium(rate=line.premium_rate, expenses=line.required_premium().expenses)
                changes[-1] = {"claims": claims.model_copy(update=drawn), "premium": held}
        return self.original.with_changed_lines(dict(enumerate(changes)))
