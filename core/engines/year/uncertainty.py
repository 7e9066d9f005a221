"""Parameter uncertainty: the company with what its claims files leave open put into its laws.

A line with a claims file takes the predictive law of its severity. The error of its expected claims adds to its own
variation, which makes the count negative binomial. Its gross premium and its reinsurer's loading stay as they are.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, TypeVar

import numpy as np
from scipy.special import ndtri

from core.experience.loss_experience import LossExperience, Totals
from core.experience.severity import Empirical, GivenLaw, Parametric, Predictive, Severity
from core.laws.law import Law
from core.laws.predictive import BAND, LIMIT_OVER_LARGEST, TailCurve, tail_amounts, tail_posterior, with_tail
from core.project.business import Line, Premium
from core.project.company import Company
from core.project.model import Project
from core.project.one_year import YearRules

Firm = TypeVar("Firm", bound=Company)
_Curve = Literal["mean", "low", "high"]
_SCORE = float(ndtri((1 + BAND) / 2))


@dataclass(frozen=True)
class LineUncertainty:
    """What one line's claims file leaves open."""

    experience: LossExperience
    largest: float
    """The largest possible claim, at which the predictive tail ends."""
    largest_assumed: bool
    """Nobody stated it."""

    def curve(self, which: _Curve) -> TailCurve | None:
        size, sample = self.experience.size, self.experience.sample
        if isinstance(sample, Totals):
            assert isinstance(size, Parametric)
            return _curves_of_totals(size, sample, self.largest).get(which)
        posterior = tail_posterior(sample, self.largest)
        return posterior.mean if which == "mean" else posterior.band and posterior.band[which == "high"]


def rules_of(project: Project) -> YearRules:
    """The project's One year settings."""
    return project.analyses.get("one_year") or YearRules()


def uncertainty_of(project: Project, company: Company | None = None) -> tuple[LineUncertainty | None, ...]:
    """By line of `company`, whether or not the project allows for it. None for a line without a claims file.

    A scenario has no files, so its lines take those of the project's lines of their names.
    """
    company = company or project
    files = {line.name: line.data.claims for line in project.lines}
    if len(project.lines) == len(company.lines) == 1:
        files = {company.lines[0].name: project.lines[0].data.claims}
    found = [
        LossExperience.of(line.required_claims(), register)
        if (register := line.data.claims or files.get(line.name))
        else None
        for line in company.lines
    ]
    # The company's and not the line's, so that splitting a file into lines changes nothing.
    assumed = LIMIT_OVER_LARGEST * max((each.largest_seen for each in found if each), default=0.0)

    def of_line(index: int, experience: LossExperience) -> LineUncertainty:
        stated = company.lines[index].required_claims().largest
        made_up = company.line_key(index, "claims.largest") in getattr(company, "placeholders", ())
        return LineUncertainty(experience, stated or assumed, made_up or not stated)

    return tuple(of_line(index, each) if each else None for index, each in enumerate(found))


def predictive(project: Project, company: Firm) -> Firm:
    """`company` with the predictive laws put in, if the project allows for parameter uncertainty."""
    return _with_curves(project, company, "mean") if rules_of(project).estimation_error else company


def predictive_project(project: Project) -> Project:
    """The project as One year sees it, for any engine: the predictive laws put in, and the gross premiums held.

    Its allowance is switched off, so that it does not count twice. It is for computing: never save it or edit its laws.
    """
    return _as_certain(predictive(project, project))


def low_and_high(project: Project) -> tuple[Project, Project] | None:
    """The project at the two ends of its parameter uncertainty, each taken as true. None without a claims file.

    The claim rate and the tail both stand at their 5 % or their 95 % point, in every line at once, and the gross
    premiums are held. `prices_of` and `year_of` then give the range of a price or of the capital. The predictive figure
    can lie above both, where a remote chance of a heavy tail decides it: widen a range to hold the figure.
    """
    if not any(uncertainty_of(project)):
        return None
    return _as_certain(_with_curves(project, project, "low")), _as_certain(_with_curves(project, project, "high"))


def held_premium(line: Line) -> Premium:
    """The line's premium as an amount, which stays when its claims change."""
    return line.required_premium().model_copy(update={"loading": None, "rate": line.premium_rate})


def _as_certain(project: Project) -> Project:
    rules = project.get("analyses.one_year").model_copy(update={"estimation_error": False})
    return project.model_copy(update={"analyses": project.analyses | {"one_year": rules}})


def _with_curves(project: Project, company: Firm, which: _Curve) -> Firm:
    found = enumerate(uncertainty_of(project, company))
    changes = {index: _changes(company.lines[index], each, which) for index, each in found if each}
    return company.with_changed_lines(changes) if changes else company


def _changes(line: Line, uncertainty: LineUncertainty, which: _Curve) -> dict[str, Any]:
    claims, error = line.required_claims(), uncertainty.experience.mean_error
    size, largest = claims.size, claims.largest
    own: dict[str, Any] = {"size": GivenLaw(given=with_tail(_body(size), uncertainty.curve(which)))}
    # An assumed limit ends the predictive tail, but it must not cut a tail that the analyst chose.
    own["largest"] = uncertainty.largest if isinstance(size, Empirical | Predictive) else largest
    if which == "mean":
        own["variation"] = math.hypot(claims.variation, error)
    else:
        own["rate"] = claims.rate * math.exp(_SCORE * min(error, 1.0) * (1 if which == "high" else -1))
    return {
        "claims": claims.model_copy(update=own),
        "premium": held_premium(line),
        "reinsurance": line.reinsurance.model_copy(update={"loading": line.reinsurer_loading}),
    }


def _body(size: Severity) -> Law:
    return size.body if isinstance(size, Predictive) else size.distribution


@lru_cache(maxsize=64)
def _curves_of_totals(size: Parametric, totals: Totals, largest: float) -> dict[str, TailCurve]:
    """Totals show no single claim, so the law's shape varies by its standard error, at the same mean."""
    start = size.distribution.var(0.9)
    if not (totals.shape_error and 0 < start < largest):
        return {}
    amounts, (scores, weights) = tail_amounts(start, largest), np.polynomial.hermite_e.hermegauss(5)
    tails = np.array([totals.reshaped(size, score).sf(amounts) for score in (-_SCORE, _SCORE, *scores)])
    curves = {"low": tails[:2].min(axis=0), "high": tails[:2].max(axis=0), "mean": weights @ tails[2:] / weights.sum()}
    return {which: TailCurve(amounts, curve) for which, curve in curves.items()}
