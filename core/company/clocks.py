"""Years that differ. Claims arrive on a gamma clock of their line, which is read at the company's gamma clock.

With K(x) = −ln(1 − v²x)/v² for a clock of variation v, and Mᵢ the transform of line i's claim, a year's total S has

    ln E exp(zS) = K₀(Σᵢ Kᵢ(λᵢ(Mᵢ(z) − 1))).

Over t years it is t times that. A reserve R that ends as R·T, on a clock of its own, adds K(R·z) inside K₀.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from core.base.arrays import Floats

# Below this a clock cannot be told from a steady one, and its square would underflow.
_STEADY = 1e-9


def clocked(exponent: Any, variation: float) -> Any:
    """K, for real or complex values. It keeps its digits where v²x is tiny, which numpy's complex log1p does not."""
    if variation < _STEADY:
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


def ticks(generator: np.random.Generator, elapsed: Floats, variation: float) -> Floats:
    """Draws how far a clock runs while the one that it is read at runs by `elapsed` years."""
    return elapsed if variation < _STEADY else generator.gamma(elapsed / variation**2, variation**2)
