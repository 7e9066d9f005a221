"""The spread and shape of a period's net claims.

`core.company.clocks` gives the first three cumulants. Higher ones overflow, and are kept as logarithms. On a steady
clock the n-th is λE[Yⁿ]. A gamma clock has K′ = 1/(1 − v²x), so that C = K(c) obeys C′ = c′ + v²·c·C′, and Leibniz's
rule gives each cumulant from the lower ones.
"""

import math
from dataclasses import replace

import numpy as np

from core.base.arrays import Floats
from core.engines.aggregate.distribution import Distribution
from core.engines.aggregate.loss import AggregateLoss, Part
from core.laws.law import Law
from core.laws.slices import Sliced


def log_cumulants(loss: AggregateLoss, count: int) -> Floats:
    """The logarithms of the first `count` cumulants of the claims, without the run-off. They may be infinite."""

    def of(part: Part) -> Floats:
        steady = math.log(part.rate) + np.array([log_moment(part.law, k + 1) for k in range(count)])
        return _on_clock(steady, part.variation)

    lines = _on_clock(np.logaddexp.reduce([of(part) for part in loss.parts]), loss.common_variation)
    return math.log(loss.years) + np.logaddexp.reduce([lines, *map(of, loss.perils)])


def deviation_and_skewness(loss: AggregateLoss, simulated: Distribution | None = None) -> tuple[float, float]:
    """Either may be infinite. Where yearly terms were `simulated`, they are the sample's unless its tail is open."""
    claims = replace(loss, parts=tuple(replace(part, reserve=0.0) for part in loss.parts))
    _mean, second, third = claims.cumulants(
        [[part.rate * part.law.moment(k) for k in (1, 2, 3)] for part in loss.streams]
    )
    exact = math.sqrt(second), third / second**1.5 if third < math.inf else math.inf
    if simulated is None:
        return exact
    amounts = np.append(simulated.amounts[0], (simulated.amounts[1:] + simulated.amounts[:-1]) / 2)
    chances = -np.diff(simulated.tails, prepend=1.0)
    second, third = (float(chances @ (amounts - chances @ amounts) ** power) for power in (2, 3))
    open_tail = simulated.excesses[-1] > 0
    return (
        math.inf if open_tail and exact[0] == math.inf else math.sqrt(second),
        math.inf if open_tail and exact[1] == math.inf else third / second**1.5,
    )


def log_moment(law: Law, power: int) -> float:
    """log E[amount^power], which may be infinite either way."""
    if isinstance(law, Sliced) and not law.slices:
        return -math.inf
    try:
        with np.errstate(over="ignore", invalid="ignore"):
            moment = _sliced_moment(law, power) if isinstance(law, Sliced) else law.moment(power)
    except OverflowError:
        return math.inf
    return math.log(moment) if moment > 0 else math.inf


def _sliced_moment(law: Sliced, power: int) -> float:
    """∫ P(Y > y) d(y^power). Far above the last layer Y counts as its share of the whole claim, which errs upwards."""
    start, end, share = law.slices[-1]
    claim = np.array([end if end < math.inf else 1000 * start])
    top = float(law.of(claim)[0])
    edges = np.append(0.0, np.geomspace(1e-6 * min(top, law.mean), top, 40_000)) if top else np.zeros(2)
    edges = np.union1d(edges, [kink for kink in law.kinks if kink < top])
    near = float(law.sf((edges[1:] + edges[:-1]) / 2) @ np.diff(edges**power))
    if end < math.inf:
        return near
    return near + float((share**power * law.whole.moment_above(power, claim) - top**power * law.whole.sf(claim))[0])


def _on_clock(cumulants: Floats, variation: float) -> Floats:
    """The logarithms of a year's cumulants, from those on a steady clock."""
    if not variation or cumulants[0] == -math.inf:
        return cumulants
    clocked = cumulants.copy()
    for power in range(2, len(cumulants) + 1):
        terms = [
            math.log(math.comb(power - 1, k - 1)) + clocked[k - 1] + cumulants[power - k - 1] for k in range(1, power)
        ]
        clocked[power - 1] = np.logaddexp(cumulants[power - 1], 2 * math.log(variation) + np.logaddexp.reduce(terms))
    return clocked
