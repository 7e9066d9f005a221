"""The companies that the claims files could as well have shown: other claim rates and laws, the same premiums."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from core.base.columns import Numbers
from core.company.book import Book
from core.engines.estimation import refits
from core.laws.law import Law
from core.laws.slices import capped
from core.project.business import Line, Premium
from core.project.company import Company
from core.project.observation import observe
from core.project.sizes import FromSample, Parametric, ParetoTail, SizeLaw

CAP_OVER_LARGEST = 10


class Resample(NamedTuple):
    factor: float
    """On the claim rate in use."""
    law: Law | None
    """Before the cap. None where the mean claim is infinite, which takes a law without a cap."""


@dataclass(frozen=True)
class Evidence:
    """The claims behind a line's law."""

    size: SizeLaw
    sample: Numbers
    cap: float
    cap_assumed: bool
    """The line has no largest possible claim, so `cap` is a multiple of the largest that was seen."""

    @classmethod
    def of(cls, line: Line, *, cap_fitted: bool = True) -> Self | None:
        """None without a claims file. Without `cap_fitted`, a law with a tail of its own gets no assumed cap."""
        if line.data.claims is None:
            return None
        claims = line.required_claims()
        size = claims.size
        sample = size.values if isinstance(size, FromSample) else observe(line.data.claims).positive
        if len(sample) == 0 or sample.ascending[-1] <= getattr(size, "above", 0.0):
            return None
        if claims.largest or (isinstance(size, Parametric | ParetoTail) and not cap_fitted):
            return cls(size, sample, claims.largest or math.inf, False)
        return cls(size, sample, CAP_OVER_LARGEST * float(sample.ascending[-1]), True)

    def resample(self, seed: int, place: int, index: int) -> Resample:
        """`place` is the line's, so that lines err independently."""
        return _resample(self, seed, place, index)


@lru_cache(maxsize=64)
def _refit(evidence: Evidence) -> refits.Refit:
    size, ascending = evidence.size, evidence.sample.ascending
    if isinstance(size, FromSample):
        return refits.of_sample(size, evidence.cap)
    assert isinstance(size, Parametric)
    return refits.of_parametric(size, ascending[np.searchsorted(ascending, size.above) :], evidence.cap)


@lru_cache(maxsize=2048)
def _resample(evidence: Evidence, seed: int, place: int, index: int) -> Resample:
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, place)))
    with np.errstate(all="ignore"):
        # A file without claims would never have been loaded.
        while not (drawn := Resample(*_refit(evidence)(generator))).factor:
            pass
    return drawn


class _Drawn(SizeLaw):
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
        evidence = tuple(Evidence.of(line, cap_fitted=cap_fitted) for line in company.book)
        return cls(company, evidence, seed) if any(evidence) else None

    def book(self, index: int) -> Book:
        """Takes capped laws, whose means are finite."""
        book = Book.of(self.original)
        lines = list(book.lines)
        for place, evidence in enumerate(self.evidence):
            if evidence:
                factor, law = evidence.resample(self.seed, place, index)
                assert law
                lines[place] = replace(lines[place], rate=lines[place].rate * factor, gross=capped(law, evidence.cap))
        return replace(book, lines=tuple(lines))

    def company(self, index: int) -> Company | None:
        """It charges the same premium whatever its true claims are. None where a mean claim is infinite."""
        changes: list[dict[str, Any]] = []
        for place, (line, evidence) in enumerate(zip(self.original.book, self.evidence, strict=True)):
            changes.append({})
            if evidence:
                factor, law = evidence.resample(self.seed, place, index)
                if law is None:
                    return None
                claims, largest = line.required_claims(), evidence.cap if evidence.cap < math.inf else None
                drawn = {"rate": claims.rate * factor, "size": _Drawn(drawn=law), "largest": largest}
                held = Premium(rate=line.premium_rate, expenses=line.required_premium().expenses)
                changes[-1] = {"claims": claims.model_copy(update=drawn), "premium": held}
        if not self.original.lines:
            return self.original.model_copy(update=changes[0])
        lines = tuple(line.model_copy(update=own) for line, own in zip(self.original.lines, changes, strict=True))
        return self.original.model_copy(update={"lines": lines})
