"""The companies that the claims files could as well have shown: other claim rates and laws, the same premiums."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, Self

import numpy as np

from core.experience.fitting import refits
from core.experience.loss_experience import LossExperience, Totals
from core.experience.severity import FromSample, GivenLaw, Parametric, ParetoTail, Predictive
from core.laws.law import Law
from core.laws.predictive import LIMIT_OVER_LARGEST
from core.project.business import Line, Premium
from core.project.company import Company


class Resample(NamedTuple):
    factor: float
    """On the claim rate in use."""
    law: Law | None
    """Before the cap. None where the mean claim is infinite, which takes a law without a cap."""


@lru_cache(maxsize=64)
def _refit(experience: LossExperience, cap: float) -> refits.Refit:
    size, sample = experience.size, experience.sample
    if isinstance(size, Predictive):
        return refits.of_predictive(size, cap, experience.mean_error)
    if isinstance(size, FromSample):
        return refits.of_sample(size, cap)
    assert isinstance(size, Parametric)
    if isinstance(sample, Totals):
        return refits.of_totals(size, sample)
    return refits.of_parametric(size, sample.ascending, cap)


@lru_cache(maxsize=2048)
def _resample(experience: LossExperience, cap: float, seed: int, place: int, index: int) -> Resample:
    """`place` is the line's, so that lines err independently."""
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, place)))
    with np.errstate(all="ignore"):
        # A file without claims would never have been loaded.
        while not (drawn := Resample(*_refit(experience, cap)(generator))).factor:
            pass
    return drawn


def experience_of(line: Line) -> LossExperience | None:
    """None without a claims file."""
    return LossExperience.of(line.required_claims(), line.data.claims) if line.data.claims else None


@dataclass(frozen=True, eq=False)
class Resamples:
    """Resample number `index` depends on the seed and the index alone. Lines without a claims file stay as they are."""

    original: Company
    experience: tuple[LossExperience | None, ...]
    """By line."""
    seed: int = 1

    @classmethod
    def of(cls, company: Company, seed: int = 1) -> Self | None:
        """None if no line has a claims file."""
        experience = tuple(map(experience_of, company.lines))
        return cls(company, experience, seed) if any(experience) else None

    def assumed_cap(self, place: int) -> float | None:
        """Of a line's resampled claims, where it has no largest possible claim and its law no tail of its own."""
        own = self.experience[place]
        if (
            not own
            or self.original.lines[place].required_claims().largest
            or isinstance(own.size, Parametric | ParetoTail)
        ):
            return None
        return LIMIT_OVER_LARGEST * own.largest_seen

    def company(self, index: int) -> Company | None:
        """It charges the same premium whatever its true claims are. None where a mean claim is infinite."""
        changes: list[dict[str, Any]] = []
        for place, (line, experience) in enumerate(zip(self.original.lines, self.experience, strict=True)):
            changes.append({})
            if experience:
                claims = line.required_claims()
                largest = claims.largest or self.assumed_cap(place)
                factor, law = _resample(experience, largest or math.inf, self.seed, place, index)
                if law is None:
                    return None
                drawn = {"rate": claims.rate * factor, "size": GivenLaw(given=law), "largest": largest}
                held = Premium(rate=line.premium_rate, expenses=line.required_premium().expenses)
                changes[-1] = {"claims": claims.model_copy(update=drawn), "premium": held}
        return self.original.with_changed_lines(dict(enumerate(changes)))
