"""The claims that are fitted, and the edit that makes a fitted law the model's."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from core.analyses.fit.settings import Settings
from core.base import formatting
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.i18n import _
from core.experience.fitting.registers import at_limits, from_threshold
from core.experience.from_register import claim_rate_of
from core.experience.observation import DAYS_IN
from core.experience.on_level import on_level
from core.experience.registers import Register
from core.experience.severity import FromSample, Parametric, Severity
from core.project.business import Line
from core.project.model import Project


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
