"""Every law fitted to the sample: how well it fits, its standard errors, and the capital that it would need."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from core.analyses.fit.sample import Chosen, Sample, adopting
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.task import Task
from core.engines.solver import RiskProcess, solve
from core.experience import totals
from core.experience.fitting.censored import fit_censored, kaplan_meier, log_likelihood, uncensored
from core.experience.fitting.laws import Options
from core.experience.fitting.likelihood import NoFit
from core.experience.severity import Parametric, ParetoTail, Predictive, Severity
from core.laws.chebyshev import ChebyshevLaw
from core.laws.law import Law
from core.laws.parametric import GeneralisedPareto
from core.project.model import Project

_STEP = 2e-4


def distances(law: Law, sample: Numbers, floor: float) -> tuple[float, float | None]:
    """Kolmogorov–Smirnov and Anderson–Darling. The second is not defined for a law with atoms."""
    claims, size = sample.ascending, len(sample)
    tail = law.sf(claims)
    if law.atoms[1]:
        after = 1 - np.searchsorted(claims, claims, side="right") / size
        before = 1 - np.searchsorted(claims, claims) / size
        return float(max(np.abs(tail - after).max(), np.abs(law.sf(np.nextafter(claims, 0)) - before).max())), None
    gaps = 1 - tail - np.arange(size) / size
    # A claim exactly at the threshold has F = 0, which would make the second statistic infinite for every law.
    first = np.searchsorted(claims, floor, side="right")
    claims, tail, beyond = claims[first:], tail[first:], size - first
    logs = _log_small(1 - tail, 1e-13, law, claims) + _log_small(tail, 1e-280, law, claims)[::-1]
    darling = -beyond - np.sum((2 * np.arange(beyond) + 1) * logs) / beyond
    return float(max(gaps.max(), 1 / size - gaps.min())), float(darling)


def censored_gap(law: Law, sample: Numbers, at_limit: Numbers) -> float:
    """Kolmogorov–Smirnov, against the Kaplan–Meier estimate."""
    amounts, before, after = kaplan_meier(sample, at_limit)
    return float(max(np.abs(law.sf(amounts) - after).max(), np.abs(law.sf(np.nextafter(amounts, 0)) - before).max()))


def height_at(law: Law, sample: Numbers, at_limit: Numbers | None) -> float:
    """The log-likelihood, from the claims themselves."""
    if at_limit is None:
        return float(law.log_density(sample.ascending).sum())
    return float(law.log_density(uncensored(sample, at_limit)).sum() + np.log(law.sf(at_limit.array)).sum())


def _log_small(chances: Floats, least: float, law: Law, claims: Floats) -> Floats:
    """Where a tail is lost to rounding, it is the density over the slope of the density's logarithm."""
    logs, lost = np.log(np.maximum(chances, least)), chances < least
    if lost.any():
        here = law.log_density(claims[lost])
        with np.errstate(all="ignore"):
            slopes = np.abs(law.log_density(claims[lost] * (1 + 1e-6)) - here) / (1e-6 * claims[lost])
            logs[lost] = np.where(np.isfinite(here), np.minimum(here - np.log(slopes), math.log(least)), -np.inf)
    return logs


def estimated(size: Severity) -> dict[str, Any]:
    """The parameters that maximum likelihood finds."""
    if not isinstance(size, Parametric | ParetoTail):
        return {}
    return {key: value for key, value in size if key not in ("law", "above", "values", "threshold")}


def standard_errors(size: Severity, sample: Numbers, at_limit: Numbers | None = None) -> dict[str, Any]:
    """In the shape of `estimated`. Empty where the likelihood has no clear peak."""
    exact = sample.ascending if at_limit is None else uncensored(sample, at_limit)
    limits = exact[:0] if at_limit is None else at_limit.ascending
    if isinstance(size, ParetoTail):
        of_tail = log_likelihood(*(each[each > size.threshold] - size.threshold for each in (exact, limits)))
        return _errors(estimated(size), lambda shape, scale: of_tail(GeneralisedPareto(shape, scale)), additive="shape")
    if not isinstance(size, Parametric):
        return {}
    of_law, floor = log_likelihood(exact, limits), np.array([size.above])

    def height(**parameters: Any) -> float:
        law = size.model_copy(update=parameters).whole()
        return of_law(law) - len(sample) * math.log(law.sf(floor)[0])

    return _errors(estimated(size), height, additive="mu")


def _errors(best: dict[str, Any], height: Callable[..., float], additive: str) -> dict[str, Any]:
    """Every parameter but the additive one moves on a log scale. The first weight stays, as only ratios matter."""
    moving = [(key, place) for key, value in best.items() for place in range(key == "weights", np.size(value))]

    def moved(shifts: Floats) -> dict[str, Any]:
        arrays = {key: np.array(value, ndmin=1) for key, value in best.items()}
        for (key, place), shift in zip(moving, shifts, strict=True):
            arrays[key][place] += shift if key == additive else arrays[key][place] * math.expm1(shift)
        if "weights" in arrays:
            arrays["weights"] /= arrays["weights"].sum()
        return {key: tuple(array) if isinstance(best[key], tuple) else array[0] for key, array in arrays.items()}

    steps, information = _STEP * np.eye(len(moving)), np.zeros((len(moving), len(moving)))
    for row, column in combinations_with_replacement(range(len(moving)), 2):
        corners = [a * b * height(**moved(a * steps[row] + b * steps[column])) for a in (1, -1) for b in (1, -1)]
        information[row, column] = information[column, row] = -sum(corners) / (2 * _STEP) ** 2
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < 1e-3:
        return {}
    covariance, errors = np.linalg.inv(information), {}
    for key in best:
        slopes = np.array([np.subtract(moved(step)[key], moved(-step)[key]) for step in steps]) / (2 * _STEP)
        errors[key] = np.sqrt(np.sum(slopes * (covariance @ slopes), axis=0)).tolist()
    return errors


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
        return start | estimated(self.size)


@dataclass(frozen=True)
class Candidate:
    name: str
    fitted: Fitted
    changes: dict[str, Any]
    """What makes it the model's law, in the whole project's keys."""
    law: Law | None = None
    """Before any limit, but for a predictive tail, which ends at the largest possible claim."""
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
            height = height_at(size.distribution, sample, at_limit)
            free = sum(np.size(value) - (key == "weights") for key, value in estimated(size).items())
            aic = 2 * free - 2 * height
        errors = {} if at_edge else standard_errors(size, sample, at_limit)
        if at_limit is not None and isinstance(size, Parametric | ParetoTail):
            return Fitted(size, "", at_edge, errors, height, aic, censored_gap(size.distribution, sample, at_limit))
        gaps = distances(size.distribution, sample, options.threshold)
    return Fitted(size, "", at_edge, errors, height, aic, *gaps)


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
    claims, changes = chosen.alone.line.claims, chosen.restated(adopting(chosen.alone, sample, fit.size))
    in_use = claims is not None and claims.size.resembles(fit.size)
    law = (
        fit.size.up_to(claims.largest if claims else None)
        if isinstance(fit.size, Predictive)
        else fit.size.distribution
    )
    try:
        return Candidate(name, fit, changes, law, in_use, *survival_capital(chosen.whole.edited(changes)))
    except UserError:
        return Candidate(name, fit, changes, law, in_use)


def survival_capital(project: Project) -> tuple[float, float]:
    """The Survival page's required capital, and its error."""
    solution = solve(RiskProcess.of(project))
    capital = solution.capital_for(project.target)
    return capital, solution.capital_error(project.target) if capital < math.inf else 0.0


def present_law(chosen: Chosen, candidates: list[Candidate]) -> Candidate | None:
    """The model's own law, where it is none of the fits, so that the ranking shows what Survival does."""
    claims = chosen.alone.line.claims
    if claims is None or any(each.in_use for each in candidates):
        return None
    own = Candidate(dict(claims.size)["law"], Fitted(claims.size), {}, claims.size.distribution, True)
    try:
        capital, error = survival_capital(chosen.whole)
    except UserError:
        return own
    return replace(own, capital=capital, capital_error=error)
