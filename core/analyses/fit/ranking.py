"""Every law fitted to the sample, with the capital that the company would need under it."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from core.analyses.fit import quality
from core.analyses.fit.sample import Sample, adopting
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.task import Task
from core.engines.estimation.laws import Options, fit_law
from core.engines.estimation.likelihood import NoFit
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.laws.chebyshev import ChebyshevLaw
from core.project.model import Project
from core.project.sizes import Parametric, ParetoTail, SizeLaw


@dataclass(frozen=True)
class Fitted:
    size: SizeLaw | None = None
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
    """What makes it the model's law."""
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


@lru_cache(maxsize=2 * len(LAW_NAMES))
def fitted(name: str, sample: Numbers, options: Options) -> Fitted:
    try:
        size, at_edge = fit_law(name, sample, options)
    except NoFit as failure:
        return Fitted(failure=str(failure))
    if name == "empirical":
        return Fitted(size)
    height = aic = None
    with np.errstate(all="ignore"):
        if isinstance(size, Parametric):
            height = float(size.distribution.log_density(sample.ascending).sum())
            free = sum(np.size(value) - (key == "weights") for key, value in quality.estimated(size).items())
            aic = 2 * free - 2 * height
        errors = {} if at_edge else quality.standard_errors(size, sample)
        distances = quality.distances(size.distribution, sample, options.threshold)
    return Fitted(size, "", at_edge, errors, height, aic, *distances)


def ranked(project: Project, sample: Sample, task: Task) -> list[Candidate]:
    """By AIC; then the laws built on the sample, which have none; then the failures."""
    candidates = []
    for done, name in enumerate(LAW_NAMES):
        task.progress(done / len(LAW_NAMES))
        fit = fitted(name, sample.fitted, options_of(name, project.settings(Settings)))
        candidates.append(_candidate(project, sample, name, fit))
    return sorted(
        candidates, key=lambda each: (not each.fitted.size, math.inf if each.fitted.aic is None else each.fitted.aic)
    )


def _candidate(project: Project, sample: Sample, name: str, fit: Fitted) -> Candidate:
    if fit.size is None:
        return Candidate(name, fit, {})
    changes = adopting(project, sample, fit.size)
    in_use = project.claims is not None and _same(project.claims.size, fit.size)
    try:
        solution = solve(RiskProcess.of(project.edited(changes)))
    except UserError:
        return Candidate(name, fit, changes, in_use)
    return Candidate(
        name, fit, changes, in_use, solution.capital_for(project.target), solution.capital_error(project.target)
    )


def _same(first: SizeLaw, second: SizeLaw) -> bool:
    """A project fitted on another computer may differ in the last digits."""

    def close(one: Any, other: Any) -> bool:
        if isinstance(one, float | tuple):
            return np.shape(one) == np.shape(other) and bool(np.allclose(one, other, rtol=1e-5, atol=0))
        return bool(one == other)

    return type(first) is type(second) and all(close(value, getattr(second, key)) for key, value in first)
