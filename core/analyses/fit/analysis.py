from dataclasses import dataclass, field, replace
from typing import Any

from core.analyses.fit.history import (
    Amounts,
    Counts,
    Sizes,
    ThinEnd,
    amounts_of,
    counts_of,
    incomplete_periods,
    sizes_of,
    thin_end,
)
from core.analyses.fit.perils import PerilFacts, perils_of
from core.analyses.fit.ranking import Candidate, present_law, ranked
from core.analyses.fit.sample import Chosen, Facts, Sample, facts_of, sample_of
from core.analyses.fit.settings import Settings
from core.analyses.fit.uncertainty import Uncertainty, bootstrap
from core.base.errors import UserError
from core.base.i18n import _
from core.base.results import INTERNAL
from core.base.task import Task
from core.experience.history import Reported
from core.experience.severity import FromSample
from core.experience.variation import Variation, variation_of
from core.project.model import Project


@dataclass(frozen=True)
class Fit:
    line: str
    data: Facts
    threshold: float
    fitted_claims: int
    best: str | None
    """The law with the least AIC."""
    laws: dict[str, dict[str, Any]]
    """In the order of their rank."""
    counts: Counts | None
    sizes: Sizes | None
    variation: Variation | None
    uncertainty: Uncertainty | None
    lines: dict[str, Facts]
    """Where there are several, of each that has claims to show."""
    perils: dict[str, PerilFacts]
    chosen: Chosen = field(metadata=INTERNAL)
    sample: Sample = field(metadata=INTERNAL)
    candidates: list[Candidate] = field(metadata=INTERNAL)
    present_law: Candidate | None = field(metadata=INTERNAL)
    amounts: Amounts | None = field(metadata=INTERNAL)
    thin_end: ThinEnd | None = field(metadata=INTERNAL)
    incomplete: tuple[Reported, ...] = field(metadata=INTERNAL)


@dataclass(frozen=True)
class PerilsAlone:
    """All that there is to show where the line has no claims to fit."""

    perils: dict[str, PerilFacts]


def run(project: Project, task: Task) -> Fit | PerilsAlone:
    chosen = Chosen.of(project)
    line = chosen.alone
    if project.perils and not (line.line.data.claims or isinstance(line.get("claims.size"), FromSample)):
        return PerilsAlone(perils_of(project))
    settings, sample, register = line.settings(Settings), sample_of(line), line.line.data.claims
    candidates = ranked(chosen, sample, task.part(0, 0 if settings.bootstrap else 1))
    data, counts = facts_of(line.line, project.time_unit), counts_of(register) if register else None
    result = Fit(
        line=line.line.name,
        data=data,
        threshold=0.0 if sample.totals else settings.threshold or 0.0,
        fitted_claims=data.claims if sample.totals else len(sample.fitted),
        best=None if candidates[0].fitted.aic is None else candidates[0].name,
        laws={each.name: _stated(each) for each in candidates},
        counts=counts,
        sizes=sizes_of(register) if register else None,
        variation=variation_of(register) if register else None,
        uncertainty=None,
        lines=_of_every_line(project),
        perils=perils_of(project),
        chosen=chosen,
        sample=sample,
        candidates=candidates,
        present_law=present_law(chosen, candidates),
        amounts=amounts_of(register, line.line.data.premiums) if register else None,
        thin_end=thin_end(counts) if counts else None,
        incomplete=incomplete_periods(line.line),
    )
    if not settings.bootstrap:
        return result
    solved = {each.name: each for each in candidates if each.capital is not None}
    law = solved.get(line.get("claims.size.law")) or solved.get("empirical") or next(iter(solved.values()), None)
    if law is None:
        return result
    return replace(
        result, uncertainty=bootstrap(chosen, sample, law, task, lambda band: replace(result, uncertainty=band))
    )


def _of_every_line(project: Project) -> dict[str, Facts]:
    found = {}
    for line in project.lines if project.has_several_lines else ():
        try:
            found[line.name] = facts_of(line, project.time_unit)
        except UserError:
            continue
    return found


def estimated_seconds(project: Project) -> float:
    settings, line = project.settings(Settings), Chosen.of(project).alone
    size = len(
        line.line.data.claims.values if line.line.data.claims else getattr(line.get("claims.size"), "values", ())
    )
    clustered = project.common_variation or any(each.claims and each.claims.variation for each in project.lines)
    each = 0.01 * len(project.lines) if clustered else 0.003 * len(project.lines)
    return 1.5e-6 * size + (settings.resamples * each if settings.bootstrap else 0.0)


def _stated(candidate: Candidate) -> dict[str, Any]:
    fit = candidate.fitted
    if candidate.law is None:
        return {"failure": _(fit.failure)}
    return fit.parameters | {
        "standard_errors": fit.errors,
        "at_edge": fit.at_edge,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "kolmogorov_smirnov": fit.kolmogorov_smirnov,
        "anderson_darling": fit.anderson_darling,
        "mean_claim": candidate.law.mean,
        "required_capital": candidate.capital,
        "required_capital_error": candidate.capital_error,
        "in_use": candidate.in_use,
    }
