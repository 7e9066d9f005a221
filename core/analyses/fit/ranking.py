"""Every law fitted to the sample, with the capital that the company would need under it."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from core.analyses.fit import quality
from core.analyses.fit.chosen import Chosen
from core.analyses.fit.sample import Sample, adopting
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.experience import totals
from core.experience.fitting.censored import fit_censored
from core.experience.fitting.laws import Options
from core.experience.fitting.likelihood import NoFit
from core.experience.severity import Parametric, ParetoTail, Severity
from core.laws.chebyshev import ChebyshevLaw


@dataclass(frozen=True)
class Fitted:
    size: Severity | None = None
    failure: str = ""
    """Not yet translated."""
    at_edge: bool = False
    errors: dict[str, Any] | None = None
    log_likelihood: float | None = None
    aic: float | None = None
    kolmogorov_smirnov: float | None = None
    anderson_darling: float | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        if self.size is None:
            return {}
        law = self.size.distribution
        if isinstance(law, ChebyshevLaw):
            return {"degree": law.degree}
        start = {"threshold": self.size.threshold} if isinstance(self.size, ParetoTail) else {}
        return start | quality.estimated(self.size)


@dataclass(frozen=True)
class Candidate:
    name: str
    fitted: Fitted
    changes: dict[str, Any]
    """What makes it the model's law, in the whole project's keys."""
    in_use: bool = False
    capital: float | None = None
    """Infinite where none is enough; None where it cannot be worked out."""
    capital_error: float = 0.0


def options_of(name: str, settings: Settings) -> Options:
    return Options(
        settings.threshold or 0.0,
        settings.tail_start if name == "pareto_tail" else None,
        settings.components if name == "exponential_mixture" else None,
        settings.degree if name == "chebyshev" else None,
    )


@lru_cache(maxsize=4 * len(LAW_NAMES))
def fitted(name: str, sample: Numbers, options: Options, at_limit: Numbers | None = None) -> Fitted:
    try:
        size, at_edge = fit_censored(name, sample, at_limit, options)
    except NoFit as failure:
        return Fitted(failure=str(failure))
    if name in ("empirical", "predictive"):
        return Fitted(size)
    height = aic = None
    with np.errstate(all="ignore"):
        if isinstance(size, Parametric):
            height = quality.height_at(size.distribution, sample, at_limit)
            free = sum(np.size(value) - (key == "weights") for key, value in quality.estimated(size).items())
            aic = 2 * free - 2 * height
        errors = {} if at_edge else quality.standard_errors(size, sample, at_limit)
        if at_limit is not None and isinstance(size, Parametric | ParetoTail):
            return Fitted(
                size, "", at_edge, errors, height, aic, quality.censored_gap(size.distribution, sample, at_limit)
            )
        distances = quality.distances(size.distribution, sample, options.threshold)
    return Fitted(size, "", at_edge, errors, height, aic, *distances)


def _of_totals(law: totals.TotalsLaw) -> Fitted:
    found = law.found
    if found is None:
        return Fitted(law.size)
    errors = {"sigma" if found.family == "lognormal" else "shape": found.shape * found.shape_error}
    return Fitted(law.size, "", found.at_edge, errors if found.shape_error else {}, found.log_likelihood, found.aic)


def ranked(chosen: Chosen, sample: Sample, task: Task) -> list[Candidate]:
    """By AIC; then the laws built on the sample, which have none; then the failures."""
    line, candidates = chosen.alone, []
    of_totals = totals.laws_of(line.line.data.claims) if line.line.data.claims and sample.totals else None
    for done, name in enumerate(of_totals or LAW_NAMES):
        task.progress(done / len(LAW_NAMES))
        if of_totals:
            fit = _of_totals(of_totals[name])
        else:
            fit = fitted(name, sample.fitted, options_of(name, line.settings(Settings)), sample.at_limit)
        candidates.append(_candidate(chosen, sample, name, fit))
    return sorted(
        candidates, key=lambda each: (not each.fitted.size, math.inf if each.fitted.aic is None else each.fitted.aic)
    )


def _candidate(chosen: Chosen, sample: Sample, name: str, fit: Fitted) -> Candidate:
    if fit.size is None:
        return Candidate(name, fit, {})
    line, target = chosen.alone, chosen.whole.target
    changes = chosen.restated(adopting(line, sample, fit.size))
    in_use = line.line.claims is not None and line.line.claims.size.resembles(fit.size)
    try:
        solution = solve(RiskProcess.of(chosen.whole.edited(changes)))
    except UserError:
        return Candidate(name, fit, changes, in_use)
    capital = solution.capital_for(target)
    return Candidate(name, fit, changes, in_use, capital, solution.capital_error(target) if capital < math.inf else 0.0)
