"""How closely a law follows a sample, and how well its parameters are known.

With F the law's distribution function and x₁ ≤ … ≤ xₙ the claims, Kolmogorov–Smirnov is the largest gap between F and
the sample's steps, and Anderson–Darling is −n − Σ (2i − 1)(log F(xᵢ) + log(1 − F(xₙ₊₁₋ᵢ)))/n. Standard errors come from
the inverse of the log-likelihood's curvature at its maximum.
"""

import math
from collections.abc import Callable
from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.experience.fitting.censored import kaplan_meier, log_likelihood, uncensored
from core.experience.severity import Parametric, ParetoTail, Severity
from core.laws.law import Law
from core.laws.parametric import GeneralisedPareto
from core.laws.samples import SampleLaw

_STEP = 2e-4


def distances(law: Law, sample: Numbers, floor: float) -> tuple[float, float | None]:
    """Kolmogorov–Smirnov and Anderson–Darling. The second is not defined for a law with atoms."""
    claims, size = sample.ascending, len(sample)
    tail = law.sf(claims)
    if isinstance(law, SampleLaw):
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
