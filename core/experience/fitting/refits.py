"""One law, fitted again to resampled claims.

Each claim enters a resample a Poisson(1) number of times. A law's parameters move from the values in use by as much as
the resample's fit moves from the sample's, so a law that the user has adjusted keeps her adjustment.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.experience.fitting import likelihood, mixture
from core.experience.fitting.laws import OF_CLAIMS, in_currency
from core.experience.fitting.likelihood import FEWEST_IN_TAIL, Tally
from core.experience.fitting.tails import pareto_under
from core.experience.loss_experience import Totals
from core.experience.severity import ExponentialMixture, FromSample, Parametric, Pareto, ParetoTail, Predictive
from core.laws.law import Law
from core.laws.parametric import Truncated
from core.laws.predictive import PredictiveLaw, tail_posterior
from core.laws.samples import SampleLaw, SplicedLaw

Refit = Callable[[np.random.Generator], tuple[float, Law | None]]
"""Gives the number of claims as a share of the sample's, and their law before the cap. None has no finite mean."""

_BINS = 128
_ATOMS = 2000
# The shape fitted to n claims falls short by about 2/n, and a resample's falls short of that. The back-test set this.
_SHAPE_BIAS = 3


def of_sample(size: FromSample, cap: float) -> Refit:
    """A sample holds no claim above its largest, so a Pareto tail takes the place of its top tenth."""
    ascending = size.values.ascending
    own_tail = isinstance(size, ParetoTail)
    start = size.threshold if isinstance(size, ParetoTail) else _top_tenth(ascending)
    place = int(np.searchsorted(ascending, start, side="right"))
    body = _body(ascending[:place])
    unit = float(ascending[place:].mean() - start) if place < len(ascending) else 1.0
    excesses = Tally.of((ascending[place:] - start) / unit, _BINS) if place < len(ascending) else None
    shift, factor = 0.0, unit
    if isinstance(size, ParetoTail) and excesses:
        shape, scale = _tail(excesses, excesses.size)
        shift, factor = size.shape - shape, size.scale / scale

    def refit(generator: np.random.Generator) -> tuple[float, Law | None]:
        small, large = body.resampled(generator), excesses.resampled(generator) if excesses else None
        if excesses is None or large is None or large.size == 0:
            return small.size / len(ascending), SampleLaw(Numbers(_atoms(small, 0, start))) if small.size else None
        shape, scale = _tail(large, excesses.size)
        shape += _SHAPE_BIAS / max(excesses.size, FEWEST_IN_TAIL)
        overshoot = pareto_under(cap, max(shape + shift, -0.9) if own_tail else shape, scale * factor)
        law = overshoot and SplicedLaw(Numbers(_atoms(small, large.size, start + unit)), start, overshoot)
        return (small.size + large.size) / len(ascending), law

    return refit


def of_predictive(size: Predictive, cap: float, mean_error: float) -> Refit:
    """Its tail is a posterior already, so nothing is fitted again: a tail is drawn from it, and a rate by its error."""

    def refit(generator: np.random.Generator) -> tuple[float, Law | None]:
        curve = tail_posterior(size.values, cap).draw(generator)
        return generator.gamma(mean_error**-2, mean_error**2), PredictiveLaw(size.body, curve) if curve else size.body

    return refit


def _top_tenth(ascending: Floats) -> float:
    """A small sample gives the tail ten claims, or half of all."""
    in_tail = max(len(ascending) // 10, min(FEWEST_IN_TAIL, len(ascending) // 2))
    return float(ascending[-in_tail - 1])


def _tail(excesses: Tally, observed: int) -> tuple[float, float]:
    """Too few claims to show a shape get an exponential tail."""
    if observed < FEWEST_IN_TAIL or excesses.amounts[0] == excesses.amounts[-1]:
        return 0.0, excesses.mean(excesses.amounts)
    return likelihood.unbounded_tail(excesses)


def _body(ascending: Floats) -> Tally:
    size = len(ascending)
    if size <= _ATOMS:
        return Tally(ascending, np.full(size, 1 / max(size, 1)), size)
    starts = np.linspace(0, size, _ATOMS, endpoint=False).astype(int)
    counts = np.diff(np.append(starts, size))
    return Tally(np.add.reduceat(ascending, starts) / counts, counts / size, size)


def _atoms(body: Tally, in_tail: int, beyond: float) -> Floats:
    """Equally likely amounts with the body's law and mean, then amounts `beyond` it that hold the tail's share."""
    if body.size <= 2 * _ATOMS:
        amounts = np.repeat(body.amounts, np.rint(body.shares * body.size).astype(int))
    else:
        marks = max(round(in_tail * _ATOMS / body.size), min(in_tail, 1))
        count, in_tail = round(marks * body.size / in_tail) if in_tail else _ATOMS, marks
        reached, sums = np.append(0, np.cumsum(body.shares)), np.append(0, np.cumsum(body.shares * body.amounts))
        amounts = np.diff(np.interp(np.linspace(0, 1, count + 1), reached, sums)) * count
        amounts = amounts.clip(body.amounts[0], body.amounts[-1])
    return np.append(amounts, np.full(in_tail, beyond))


def of_totals(size: Parametric, known: Totals) -> Refit:
    """There are no claims to resample, so the count, the mean and the shape are drawn from their errors."""
    law = size.distribution
    squared = min(law.variation, 20.0) ** 2

    def refit(generator: np.random.Generator) -> tuple[float, Law | None]:
        count = int(generator.poisson(known.claims))
        score = float(np.clip(generator.normal(), -3, 3)) if known.shape_error else 0.0
        variance = math.log1p(squared / max(count, 1))
        mean = law.mean * math.exp(generator.normal(-variance / 2, math.sqrt(variance)))
        return count / known.claims, known.reshaped(size, score, mean)

    return refit


def of_parametric(size: Parametric, ascending: Floats, cap: float) -> Refit:
    """How to fit this law's family again to another sample like the given one."""
    unit = float(ascending.mean())
    floor = size.above / unit
    less = floor if isinstance(size, Pareto | ExponentialMixture) else 0.0
    claims = Tally.of(ascending / unit - less, _BINS)
    if isinstance(size, Pareto):
        law_of = _pareto(size, claims, unit, cap)
    elif isinstance(size, ExponentialMixture):
        law_of = _mixture(size, claims, unit)
    else:
        fit = OF_CLAIMS[dict(size)["law"]]
        law_of = _moved_by(size, lambda tally: in_currency(fit(tally, floor), unit).parameters, claims)

    def refit(generator: np.random.Generator) -> tuple[float, Law | None]:
        drawn = claims.resampled(generator)
        drawn = Tally(drawn.amounts[drawn.shares > 0], drawn.shares[drawn.shares > 0], drawn.size)
        if drawn.size < 2 or np.ptp(drawn.amounts) == 0:
            return drawn.size / claims.size, size.distribution
        return drawn.size / claims.size, law_of(drawn)

    return refit


def _moved_by(size: Parametric, fit: Callable[[Any], dict[str, Any]], sample: Any) -> Callable[[Any], Law]:
    """The law in use, moved by as much as a resample's fit differs from the sample's."""
    centre: dict[str, Any] = {}

    def law_of(resample: Any) -> Law:
        centre.update(centre or fit(sample))
        moved = {
            key: getattr(size, key) + value - centre[key] if key == "mu" else getattr(size, key) * value / centre[key]
            for key, value in fit(resample).items()
        }
        return size.model_copy(update=moved).build()

    return law_of


def _pareto(size: Pareto, excesses: Tally, unit: float, cap: float) -> Callable[[Tally], Law | None]:
    most_ratio = unit / (size.above * (1 + 1e-6)) if size.above else 1e12
    centre = likelihood.pareto_search(excesses, 0.0, most_ratio)

    def law_of(resample: Tally) -> Law | None:
        index, spread, _edge = likelihood.pareto_search(resample, 0.0, most_ratio)
        index = max(1 / size.shape + index - centre[0], 0.0)
        spread *= (size.scale + size.above) / size.shape / centre[1]
        whole = pareto_under(cap, index, max(spread - index * size.above, 1e-6 * spread))
        return Truncated(whole, size.above) if whole and size.above else whole

    return law_of


def _mixture(size: ExponentialMixture, excesses: Tally, unit: float) -> Callable[[Tally], Law]:
    floor, weights, means = size.above / unit, np.array(size.weights), np.array(size.means)
    centre = mixture.refitted(excesses, floor, weights, means / unit)

    def law_of(resample: Tally) -> Law:
        found = mixture.refitted(resample, floor, *centre)
        shares = weights * found[0] / np.maximum(centre[0], 1e-300)
        moved = {"weights": shares / shares.sum(), "means": means * found[1] / centre[1]}
        return size.model_copy(update={key: tuple(value.tolist()) for key, value in moved.items()}).build()

    return law_of
