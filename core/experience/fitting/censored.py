"""Maximum likelihood where some claims stopped at a policy limit: each adds log P(X > limit) in place of log f."""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.i18n import N_
from core.experience.claims import Claims
from core.experience.fitting.laws import Options, fit_law
from core.experience.fitting.likelihood import FEWEST_IN_TAIL, INFINITE_MEAN, NoFit, Tally, tail_start
from core.experience.severity import ParetoTail, Severity
from core.laws import grouped
from core.laws.law import Law
from core.laws.parametric import GeneralisedPareto
from core.parameters.declaration import variants


def uncensored(sample: Numbers, at_limit: Numbers) -> Floats:
    """The ascending sample without those of its claims that are at a limit."""
    limits = at_limit.ascending
    repeats = np.arange(len(limits)) - np.searchsorted(limits, limits)
    return np.delete(sample.ascending, np.searchsorted(sample.ascending, limits) + repeats)


def log_likelihood(exact: Floats, limits: Floats) -> Callable[[Law], float]:
    """Of ascending amounts."""
    seen, capped = Tally.of(exact), Tally.of(limits) if len(limits) else None

    def height(law: Law) -> float:
        beyond = capped.size * capped.mean(np.log(law.sf(capped.amounts))) if capped else 0.0
        return seen.size * seen.mean(law.log_density(seen.amounts)) + beyond

    return height


def kaplan_meier(sample: Numbers, at_limit: Numbers) -> tuple[Floats, Floats, Floats]:
    """The distinct amounts that were seen in full, with the share of losses from each up, and beyond each."""
    amounts, counts = np.unique(uncensored(sample, at_limit), return_counts=True)
    beyond = np.cumprod(1 - counts / (len(sample) - np.searchsorted(sample.ascending, amounts)), dtype=float)
    return amounts, np.append(1.0, beyond)[:-1], beyond


def fit_censored(name: str, sample: Numbers, at_limit: Numbers | None, options: Options) -> tuple[Severity, bool]:
    """As `fit_law`. The sample itself and its series stay laws of what was paid."""
    if at_limit is None or name in ("empirical", "predictive", "chebyshev"):
        return fit_law(name, sample, options)
    exact = uncensored(sample, at_limit)
    if len(exact) == 0 or exact[0] == exact[-1]:
        raise NoFit(N_("It needs claims of different amounts."))
    if name == "exponential_mixture":
        raise NoFit(N_("It is not fitted to censored claims."))
    try:
        with np.errstate(all="ignore"):
            if name == "pareto_tail":
                return _tail(sample, exact, at_limit.ascending, options.tail_start or tail_start(sample))
            return _whole(name, exact, at_limit.ascending, options.threshold)
    except (ValueError, ArithmeticError) as error:
        raise NoFit(N_("The best parameters lie outside the range that can be computed.")) from error


def _whole(name: str, exact: Floats, limits: Floats, floor: float) -> tuple[Severity, bool]:
    found = grouped.likeliest(name, log_likelihood(exact, limits), float(exact.mean()), floor)
    if found is None:
        raise ArithmeticError
    if name == "pareto" and found.at_edge:
        light = N_("The claims have no heavier a tail than the exponential law.")
        raise NoFit(INFINITE_MEAN if found.shape < 2 else light)
    size = variants(Claims, "size")[name].model_validate(found.parameters)
    assert isinstance(size, Severity)
    return size, found.at_edge


def _tail(sample: Numbers, exact: Floats, limits: Floats, start: float) -> tuple[Severity, bool]:
    excesses = exact[exact > start] - start
    if len(excesses) < FEWEST_IN_TAIL:
        raise NoFit(N_("It needs at least 10 claims above the start of the tail."))
    height, unit = log_likelihood(excesses, limits[limits > start] - start), float(excesses.mean())

    def depth(point: Floats) -> float:
        value = height(GeneralisedPareto(point[0], unit * math.exp(point[1])))
        return -value if math.isfinite(value) else 1e300

    options = {"xatol": 1e-6, "fatol": 1e-8, "initial_simplex": 0.2 * np.eye(3, 2, -1) + [0.1, 0.0]}
    found = optimize.minimize(depth, [0.1, 0.0], method="Nelder-Mead", bounds=[(-0.5, 5), (-30, 30)], options=options)
    shape, log_scale = found.x.tolist()
    if shape >= 1:
        raise NoFit(INFINITE_MEAN)
    return ParetoTail(values=sample, threshold=start, shape=shape, scale=unit * math.exp(log_scale)), shape < -0.499
