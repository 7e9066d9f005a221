"""Fits one kind of law to a sample, and states it as the project does."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from core.base.columns import Numbers
from core.base.i18n import N_
from core.experience.claims import Claims
from core.experience.fitting import likelihood
from core.experience.fitting.likelihood import MaximumLikelihood, NoFit, Tally
from core.experience.fitting.mixture import mixture
from core.experience.severity import Severity
from core.parameters.declaration import variants

OF_CLAIMS = {
    "exponential": likelihood.exponential,
    "gamma": likelihood.gamma,
    "lognormal": likelihood.lognormal,
    "weibull": likelihood.weibull,
}


@dataclass(frozen=True)
class Options:
    """The settings that a law's fit depends on."""

    threshold: float = 0.0
    tail_start: float | None = None
    components: int | None = None
    degree: int | None = None
    logarithmic: bool = True


def fit_law(name: str, sample: Numbers, options: Options) -> tuple[Severity, bool]:
    """The law, and whether a parameter ended at the edge of its range. Raises `NoFit`."""
    try:
        with np.errstate(all="ignore"):
            estimate = _estimate(name, sample, options)
        size = variants(Claims, "size")[name](**estimate.parameters)
    except (ValueError, ArithmeticError) as error:
        raise NoFit(N_("The best parameters lie outside the range that can be computed.")) from error
    assert isinstance(size, Severity)
    return size, estimate.at_edge


@lru_cache(maxsize=2)
def tally_of(sample: Numbers, less: float = 0.0) -> Tally:
    """Of the amounts less a threshold, in units of the sample's mean."""
    return Tally.of((sample.ascending - less) / sample.ascending.mean())


def _estimate(name: str, sample: Numbers, options: Options) -> MaximumLikelihood:
    if name in ("empirical", "predictive"):
        return MaximumLikelihood({"values": sample})
    ascending, floor = sample.ascending, options.threshold
    if ascending[-1] <= (floor if name == "exponential" else ascending[0]):
        raise NoFit(N_("It needs claims of different amounts."))
    unit = float(ascending.mean())
    if name == "chebyshev":
        return MaximumLikelihood({"values": sample, "degree": options.degree, "logarithmic": options.logarithmic})
    if name == "pareto_tail":
        return likelihood.sample_with_tail(sample, options.tail_start)
    if name in OF_CLAIMS:
        estimate = OF_CLAIMS[name](tally_of(sample, 0.0), floor / unit)
    elif name == "pareto":
        estimate = likelihood.pareto(tally_of(sample, floor), floor / unit)
    else:
        estimate = mixture(tally_of(sample, floor), floor / unit, options.components)
    return in_currency(estimate, unit, above=floor)


def in_currency(estimate: MaximumLikelihood, unit: float, **given: Any) -> MaximumLikelihood:
    for key, value in estimate.parameters.items():
        stated = value + math.log(unit) if key == "mu" else value * unit if key in ("mean", "means", "scale") else value
        given[key] = tuple(stated.tolist()) if np.ndim(stated) else float(stated)
    return MaximumLikelihood(given, estimate.at_edge)
