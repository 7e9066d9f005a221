"""Years that differ. Claims arrive on a gamma clock of their line, which is read at the company's gamma clock.

With K(x) = −ln(1 − v²x)/v² for a clock of variation v, and Mᵢ the transform of line i's claim, a year's total S has

    ln E exp(zS) = K₀(Σᵢ Kᵢ(λᵢ(Mᵢ(z) − 1))).

Over t years it is t times that. A reserve R that ends as R·T, on a clock of its own, adds K(R·z) inside K₀.

Differentiating gives the cumulants. If a year of the clock brings cumulants c, and the clock's own are t, then

    κ₁ = t₁c₁,      κ₂ = t₁c₂ + t₂c₁²,      κ₃ = t₁c₃ + 3t₂c₁c₂ + t₃c₁³,      with t = (1, v², 2v⁴) for a whole clock.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from core.base.arrays import Floats

# Below this a clock cannot be told from a steady one, and its square would underflow.
STEADY = 1e-9


def clocked(exponent: Any, variation: float) -> Any:
    """K, for real or complex values. It keeps its digits where v²x is tiny, which numpy's complex log1p does not."""
    if variation < STEADY:
        return exponent
    shift = exponent * -(variation**2)
    if not np.iscomplexobj(shift):
        return np.log1p(shift) / -(variation**2)
    real, imaginary = shift.real, shift.imag
    logarithm = np.empty_like(shift)
    logarithm.real = 0.5 * np.log1p(real * (2 + real) + imaginary * imaginary)
    logarithm.imag = np.arctan2(imaginary, 1 + real)
    return logarithm * -(variation**-2)


def clock_slope(exponent: Any, variation: float) -> Any:
    """K′."""
    return 1 / (1 - variation**2 * exponent)


def yearly_exponent(common_variation: float, terms: Iterable[tuple[Any, float]]) -> Any:
    """ln E exp(zS), from each term λ(M(z) − 1) or R·z with the variation of its own clock."""
    return clocked(sum(clocked(exponent, variation) for exponent, variation in terms), common_variation)


class Cumulants(NamedTuple):
    """The first three. The second and third may be infinite."""

    mean: float
    variance: float
    third: float


def on_clock(amounts: Sequence[float], clock: Sequence[float]) -> Cumulants:
    """Of what has the cumulants `amounts` in a year of a clock whose own year has the cumulants `clock`."""
    (first, second, third), (speed, variance, skew) = amounts, clock
    # A steady clock adds nothing, even to an infinite variance.
    crossed = 3 * variance * first * second if variance * first else 0.0
    return Cumulants(speed * first, speed * second + variance * first**2, speed * third + crossed + skew * first**3)


def yearly_cumulants(common_variation: float, terms: Iterable[tuple[Sequence[float], float]]) -> Cumulants:
    """Of S, from each term's cumulants with the variation of its own clock. Over t years they are t times these.

    A line's are λ·E[Yᵏ] for k = 1, 2, 3, and a reserve's (R, 0, 0).
    """
    own = [on_clock(amounts, _gamma(variation)) for amounts, variation in terms]
    return on_clock([sum(each[order] for each in own) for order in range(3)], _gamma(common_variation))


def _gamma(variation: float) -> Cumulants:
    return Cumulants(1.0, variation**2, 2 * variation**4)


def cluster_rate(rate: float, variation: float) -> float:
    """How often events of this rate come in clusters, on a clock of this variation: −K(−rate)."""
    return -float(clocked(-rate, variation))


def ticks(generator: np.random.Generator, elapsed: Floats, variation: float) -> Floats:
    """Draws how far a clock runs while the one that it is read at runs by `elapsed` years."""
    return elapsed if variation < STEADY else generator.gamma(elapsed / variation**2, variation**2)
