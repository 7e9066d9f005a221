"""The line that the page is about: its claims, the rates that its files give, and the edit that adopts a law."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from core.analyses.fit.settings import Settings
from core.base import formatting
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.editing import lines
from core.experience import totals
from core.experience.fitting.registers import at_limits, from_threshold
from core.experience.from_register import claim_rate_of
from core.experience.observation import DAYS_IN, observe
from core.experience.on_level import on_level, rate_of
from core.experience.registers import Register
from core.experience.severity import FromSample, Parametric, Severity
from core.presentation.change import Change
from core.project.business import Line
from core.project.following import planned_premium
from core.project.model import Project


@dataclass(frozen=True)
class Chosen:
    whole: Project
    index: int
    alone: Project
    """The line as a company, whose settings hold the amounts that were chosen for its file."""

    @classmethod
    def of(cls, project: Project) -> Self:
        settings, names = project.settings(Settings), [line.name for line in project.lines]
        if settings.line and settings.line not in names and project.has_several_lines:
            message = _("There is no line “{name}”. Choose one of: {choices}.")
            raise UserError(message.format(name=settings.line, choices=", ".join(names)))
        first_with_file = next((place for place, line in enumerate(project.lines) if line.data.claims), 0)
        index = names.index(settings.line) if settings.line in names else first_with_file
        alone = lines.alone(project, index)
        own = {key: getattr(alone.line.data.claims, key, None) for key in Settings.amounts}
        settings = settings.model_copy(update={key: value for key, value in own.items() if value is not None})
        return cls(project, index, alone.model_copy(update={"analyses": {"fit": settings}}))

    def restated(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Edits of `alone`, for the whole project."""
        return lines.changes_for(self.whole, self.index, changes)

    def change(self, label: str, changes: Mapping[str, Any]) -> Change:
        return Change(label, self.restated(changes))


@dataclass(frozen=True)
class Sample:
    positive: Numbers
    """Every claim with a positive amount."""
    fitted: Numbers
    """Those from the reporting threshold up."""
    at_limit: Numbers | None = None
    """Those of them that are censored."""
    totals: bool = False
    """The amounts are those of rows that hold several claims."""


def positive_amounts(line: Line) -> Numbers:
    size = line.claims.size if line.claims else None
    if line.data.claims:
        return on_level(line.data.claims).amounts
    if isinstance(size, FromSample):
        return from_threshold(size.values, np.finfo(float).tiny)
    raise UserError(_("There are no claims to fit. Open a claims file."))


def sample_of(project: Project) -> Sample:
    positive, register = positive_amounts(project.line), project.line.data.claims
    if register and on_level(register).counts is not None:
        return Sample(positive, positive, totals=True)
    threshold = project.settings(Settings).threshold or 0.0
    if threshold > positive.ascending[-1]:
        message = _("The reporting threshold is above the largest claim, {amount}.")
        raise UserError(message.format(amount=formatting.money(positive.ascending[-1], project.currency)))
    return Sample(positive, from_threshold(positive, threshold), at_limits(register, threshold) if register else None)


def adopting(project: Project, sample: Sample, size: Severity) -> dict[str, Any]:
    """The claim rate follows the law where that stands for more or fewer of the claims than the present one."""
    register, claims = project.line.data.claims, project.line.claims
    if claims is None:
        assert register
        rate = claim_rate_of(register, project.time_unit) * len(sample.fitted) / len(sample.positive)
        return {"claims": {"rate": rate, "size": size}}
    changes: dict[str, Any] = {"claims.size": size}
    if sample.totals:
        return changes
    counted = _claims_in_model(project, sample)
    if counted != len(sample.fitted):
        changes["claims.rate"] = claims.rate * len(sample.fitted) / counted
    if register is None and isinstance(claims.size, FromSample) and getattr(size, "values", None) != claims.size.values:
        # The law held the only copy of the sample.
        years = counted / claims.rate * DAYS_IN[project.time_unit] / DAYS_IN["year"]
        changes["data.claims"] = Register(values=claims.size.values, years=min(max(years, 1e-3), 1000))
        changes["placeholders"] = (*project.placeholders, "data.claims.years")
    return changes


def _claims_in_model(project: Project, sample: Sample) -> int:
    size = project.line.required_claims().size
    if isinstance(size, FromSample) and project.line.data.claims is None:
        return len(size.values)
    floor = size.above if isinstance(size, Parametric) else size.values.ascending[0]
    return int(len(sample.positive) - np.searchsorted(sample.positive.ascending, floor)) or len(sample.positive)


def likely_threshold(sample: Numbers) -> float | None:
    """A round amount just below the smallest claim, if the claims start abruptly there."""
    if len(sample) < 30:
        return None
    least, fifth, median = (float(sample.ascending[int(share * len(sample))]) for share in (0, 0.2, 0.5))
    if not (least > 0.25 * median and 0 < (fifth - least) / 0.2 < (median - fifth) / 0.3):
        return None
    # The threshold lies within a few gaps between claims of the smallest one.
    reach = 5 * (fifth - least) / (0.2 * len(sample))
    steps = (10.0 ** (np.floor(np.log10(least)) - digits) for digits in range(12))
    rounded = (float(f"{np.floor(least / step * (1 + 1e-13)) * step:.13g}") for step in steps)
    return next((each for each in rounded if 0 <= least - each <= reach), least)


@dataclass(frozen=True)
class Facts:
    """Rates are per the project's unit of time, and None without the file. Errors are standard errors."""

    claims: int
    mean: float
    mean_error: float
    start: datetime.date | None = None
    end: datetime.date | None = None
    claim_rate: float | None = None
    claim_rate_error: float | None = None
    premium_rate: float | None = None
    loading: float | None = None
    loading_error: float | None = None


def facts_of(line: Line, time_unit: str) -> Facts:
    """At next year's level. The loading is after the line's expenses."""
    size, mean, squared = _sizes(line)
    mean_error = mean * math.sqrt(squared / (size - 1)) if size > 1 else math.nan
    register = line.data.claims
    if register is None:
        return Facts(size, mean, mean_error)
    observed, rate, premium_rate = (
        observe(register),
        claim_rate_of(register, time_unit),
        planned_premium(line, time_unit),
    )
    leverage, loading, loading_error = rate_of(register).leverage, None, None
    if premium_rate is not None:
        loading = premium_rate * (1 - (line.premium.expenses if line.premium else 0.0)) / (rate * mean) - 1
        # The variance of a compound Poisson total is the sum of the squared claims.
        loading_error = abs(1 + loading) * math.sqrt((leverage**2 + squared) / size)
    rates = rate, rate * leverage / math.sqrt(size), premium_rate, loading, loading_error
    return Facts(size, mean, mean_error, observed.start, observed.end, *rates)


def _sizes(line: Line) -> tuple[int, float, float]:
    """The number of claims, their mean, and their variance over its square."""
    register = line.data.claims
    if register and on_level(register).counts is not None:
        law = next(iter(totals.laws_of(register).values())).size.distribution
        return max(round(observe(register).claims), 1), totals.mean_claim(register), min(law.variation, 20.0) ** 2
    amounts = positive_amounts(line).array
    mean = float(amounts.mean())
    return len(amounts), mean, float(np.var(amounts / mean))
