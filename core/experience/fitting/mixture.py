"""Maximum likelihood for a mixture of exponential laws.

The excess over a threshold t is a mixture with the same means and with weights in proportion to w·exp(−t/mean), so the
excesses are fitted and the weights converted. Components are added one at a time, each where it raises the likelihood
fastest, and all parameters are then refined together.
"""

import math

import numpy as np
from scipy import optimize, special

from core.base.arrays import Floats
from core.base.i18n import N_
from core.experience.fitting.likelihood import MaximumLikelihood, NoFit, Tally
from core.experience.severity import MOST_COMPONENTS

_CANDIDATES = 40
_LEAST_GAIN = 1e-3
"""In log-likelihood: a component that adds less repeats another."""


def mixture(excesses: Tally, floor: float, components: int | None) -> MaximumLikelihood:
    """With at most `components`, or else with as many as lower the BIC. AIC would add one for a single tiny claim."""
    mean = excesses.mean(excesses.amounts)
    # A claim exactly at the threshold would otherwise draw a component of zero width.
    smallest = min(max(float(excesses.amounts.min()), floor / 50), mean)
    bounds = math.log(smallest), math.log(excesses.amounts.max())
    log_weights, log_means, height = np.zeros(1), np.log([mean]), -math.log(mean) - 1
    penalty = math.log(excesses.size)
    while len(log_means) < (components or MOST_COMPONENTS):
        tried = [_refined(excesses, *start, bounds) for start in _starts(excesses, log_weights, log_means, bounds)]
        best = max(tried, key=lambda each: each[2])
        if excesses.size * (best[2] - height) < (_LEAST_GAIN if components or len(log_means) == 1 else penalty):
            break
        log_weights, log_means, height = best
    if len(log_means) == 1:
        raise NoFit(N_("No mixture fits better than a single exponential law."))
    order = np.argsort(log_means)
    means = np.exp(log_means[order])
    weights = special.softmax(log_weights[order] + floor / means)
    return MaximumLikelihood({"weights": weights, "means": means}, bool(log_means.min() <= bounds[0] + 1e-9))


def refitted(excesses: Tally, floor: float, weights: Floats, means: Floats) -> tuple[Floats, Floats]:
    """The nearest maximum to a mixture that is nearly right, which is far quicker to find than the highest."""
    lowest = min(max(float(excesses.amounts.min()), floor / 50), means.min())
    bounds = math.log(lowest), math.log(max(excesses.amounts.max(), means.max()))
    start = special.log_softmax(np.log(np.maximum(weights, 1e-300)) - floor / means).clip(-40)
    log_weights, log_means, _height = _refined(excesses, start, np.log(means), bounds, 1e-3 / excesses.size)
    return special.softmax(log_weights + floor * np.exp(-log_means)), np.exp(log_means)


def _log_densities(excesses: Tally, log_means: Floats) -> Floats:
    return -log_means[:, None] - np.exp(-log_means)[:, None] * excesses.amounts


def _starts(
    excesses: Tally, log_weights: Floats, log_means: Floats, bounds: tuple[float, float]
) -> list[tuple[Floats, Floats]]:
    """The mixture with one more component, at each of the two best peaks of the likelihood's slope."""
    present = np.logaddexp.reduce(log_weights[:, None] + _log_densities(excesses, log_means))
    candidates = np.linspace(*bounds, _CANDIDATES)
    slopes = np.log(np.exp(np.minimum(_log_densities(excesses, candidates) - present, 600)) @ excesses.shares)
    around = np.pad(slopes, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((slopes >= around[:-2]) & (slopes >= around[2:]))
    chosen = candidates[peaks[np.argsort(-slopes[peaks])][:2]]
    # The component with the largest mean must take only a sliver of the weight, or the search loses it.
    shares = [min(0.05, 0.05 * math.exp(log_means.max() - each)) for each in chosen]
    return [
        (np.append(log_weights, math.log(share)), np.append(log_means, each))
        for each, share in zip(chosen, shares, strict=True)
    ]


def _refined(
    excesses: Tally, log_weights: Floats, log_means: Floats, bounds: tuple[float, float], tolerance: float = 1e-15
) -> tuple[Floats, Floats, float]:
    """Weights are left free, and their sum is subtracted from the mean log-likelihood: it comes to 1 by itself."""
    count = len(log_means)

    def loss(point: Floats) -> tuple[float, Floats]:
        weights, rates = np.exp(point[:count]), np.exp(-point[count:])
        terms = point[:count, None] + _log_densities(excesses, point[count:])
        top = terms.max(axis=0)
        parts = np.exp(terms - top)
        totals = parts.sum(axis=0)
        parts *= excesses.shares / totals
        held = parts.sum(axis=1)
        slope = np.append(weights - held, held - rates * (parts * excesses.amounts).sum(axis=1))
        return weights.sum() - 1 - excesses.mean(top + np.log(totals)), slope

    found = optimize.minimize(
        loss,
        np.append(log_weights, log_means),
        jac=True,
        method="L-BFGS-B",
        bounds=[(-40, 2)] * count + [bounds] * count,
        options={"ftol": tolerance, "gtol": 1e-10, "maxiter": 500, "maxcor": 30},
    )
    return special.log_softmax(found.x[:count]), found.x[count:], -float(found.fun)
