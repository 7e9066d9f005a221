from dataclasses import dataclass, field, replace
from typing import Any

from core.analyses.analysis import INTERNAL
from core.analyses.fit.bootstrap import Uncertainty, bootstrap
from core.analyses.fit.facts import Facts, facts_of
from core.analyses.fit.history import Amounts, Counts, amounts_of, counts_of
from core.analyses.fit.ranking import Candidate, ranked
from core.analyses.fit.sample import Sample, sample_of
from core.analyses.fit.settings import Settings
from core.base.i18n import _
from core.base.task import Task
from core.project.model import Project


@dataclass(frozen=True)
class Fit:
    data: Facts
    threshold: float
    fitted_claims: int
    best: str | None
    """The law with the least AIC."""
    laws: dict[str, dict[str, Any]]
    """In the order of their rank."""
    counts: Counts | None
    uncertainty: Uncertainty | None
    sample: Sample = field(metadata=INTERNAL)
    candidates: list[Candidate] = field(metadata=INTERNAL)
    amounts: Amounts | None = field(metadata=INTERNAL)


def run(project: Project, task: Task) -> Fit:
    settings, sample, register = project.settings(Settings), sample_of(project), project.data.claims
    candidates = ranked(project, sample, task.part(0, 0 if settings.bootstrap else 1))
    result = Fit(
        data=facts_of(project, sample),
        threshold=settings.threshold or 0.0,
        fitted_claims=len(sample.fitted),
        best=None if candidates[0].fitted.aic is None else candidates[0].name,
        laws={each.name: _stated(each) for each in candidates},
        counts=counts_of(register) if register else None,
        uncertainty=None,
        sample=sample,
        candidates=candidates,
        amounts=amounts_of(register, project.data.premiums) if register else None,
    )
    if not settings.bootstrap:
        return result
    solved = {each.name: each for each in candidates if each.capital is not None}
    chosen = solved.get(project.get("claims.size.law")) or solved.get("empirical")
    if chosen is None:
        return result
    band = bootstrap(project, sample.fitted, chosen, task, lambda band: replace(result, uncertainty=band))
    return replace(result, uncertainty=band)


def estimated_seconds(project: Project) -> float:
    settings, register = project.settings(Settings), project.data.claims
    size = len(register.values if register else getattr(project.get("claims.size"), "values", ()))
    each = 0.003 + 5e-8 * size + (0.03 if project.get("claims.size.law") == "exponential_mixture" else 0)
    return 1.5e-6 * size + (settings.resamples * each if settings.bootstrap else 0.0)


def _stated(candidate: Candidate) -> dict[str, Any]:
    fit = candidate.fitted
    if fit.size is None:
        return {"failure": _(fit.failure)}
    return fit.parameters | {
        "standard_errors": fit.errors,
        "at_edge": fit.at_edge,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "kolmogorov_smirnov": fit.kolmogorov_smirnov,
        "anderson_darling": fit.anderson_darling,
        "mean_claim": fit.size.distribution.mean,
        "required_capital": candidate.capital,
        "required_capital_error": candidate.capital_error,
        "in_use": candidate.in_use,
    }
