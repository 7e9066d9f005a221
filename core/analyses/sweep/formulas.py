"""A curve summarised as Σ cᵢ·fᵢ(x) by recursive least squares.

Each point updates the triangular factor of the normal equations by one orthogonal step. That is the square-root form
of the recursion: it needs no starting guess, and keeps its digits in bases as nearly dependent as these. Every second
point is held back, so that the largest error also covers points that the fit has not seen.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import N_
from core.sensitivity.variables import CEDED, LOADING, RETAINED

CELL = "A2"
FEWEST_POINTS = 7
BASES = {
    "powers": N_("Powers"),
    "capital": N_("Inverse powers of capital"),
    "retention": N_("Inverse powers of the retained share"),
    "loading": N_("Exponential in the loading"),
}
_TERMS = 6
_DIGITS = 13
"""Over a narrow range the terms are large and nearly cancel."""


@dataclass(frozen=True)
class Formula:
    basis: str
    terms: tuple[str, ...]
    """What follows each coefficient in a spreadsheet, with x in `CELL`."""
    coefficients: tuple[float, ...]
    start: float
    end: float
    largest_error: float

    def for_spreadsheet(self) -> str:
        """With the decimal mark of the current language."""
        pairs = zip(self.coefficients, self.terms, strict=True)
        # The spaces let a table wrap it.
        text = " ".join(f"{'-' if value < 0 else '+'} {abs(value):.{_DIGITS}G}{term}" for value, term in pairs)
        return "=" + text.replace(" ", "", 1).removeprefix("+").replace(".", formatting.decimal_mark())


Basis = dict[str, Callable[[Floats], Floats]]


def recursive_least_squares(design: Floats, observed: Floats) -> Floats:
    sizes = np.abs(design).max(axis=0)
    terms = design.shape[1]
    factor = np.zeros((terms + 1, terms + 1))
    for row in np.column_stack([design / sizes, observed]):
        factor = np.asarray(np.linalg.qr(np.vstack([factor, row]), mode="r"))
    return np.linalg.lstsq(factor[:terms, :terms], factor[:terms, terms], rcond=1e-11)[0] / sizes


def fitted_formulas(key: str, x: Floats, y: Floats) -> tuple[Formula, ...]:
    """In powers and in the thesis's basis for this variable, the closest first. NaN marks points to leave out."""
    x, first = np.unique(x, return_index=True)
    y = y[first]
    found = (_fitted(name, basis, x, y) for name, basis in _bases(key, x).items())
    return tuple(sorted((formula for formula in found if formula), key=lambda formula: formula.largest_error))


def _powers(base: str, of: Callable[[Floats], Floats], exponents: range) -> Basis:
    def written(exponent: int) -> str:
        power = base if abs(exponent) == 1 else f"{base}^{abs(exponent)}"
        return "" if exponent == 0 else f"*{power}" if exponent > 0 else f"/{power}"

    def raised(exponent: int) -> Callable[[Floats], Floats]:
        return lambda x: of(x) ** float(exponent)

    return {written(exponent): raised(exponent) for exponent in exponents}


def _bases(key: str, x: Floats) -> dict[str, Basis]:
    # The thesis divides capital by 100; any other currency needs its own power of ten.
    unit = 10.0 ** math.floor(math.log10(np.abs(x).mean() or 1.0))
    scaled = f"({CELL}/{unit:G})"
    plain = 0.01 <= unit <= 1
    bases = {"powers": _powers(CELL if plain else scaled, lambda x: x if plain else x / unit, range(_TERMS))}
    if key == "capital":
        bases["capital"] = _powers(scaled, lambda x: x / unit, range(1, 1 - _TERMS, -1))
    elif key == RETAINED:
        bases["retention"] = _powers(CELL, lambda x: x, range(0, -_TERMS, -1))
    elif key == CEDED:
        bases["retention"] = _powers(f"(1-{CELL})", lambda x: 1 - x, range(0, -_TERMS, -1))
    elif key == LOADING:
        exponential: Basis = {f"*EXP({CELL}/(1+{CELL}))": lambda x: np.exp(x / (1 + x))}
        bases["loading"] = exponential | _powers(CELL, lambda x: x, range(1, 3))
    return bases


def _fitted(name: str, basis: Basis, x: Floats, y: Floats) -> Formula | None:
    with np.errstate(all="ignore"):
        design = np.column_stack([function(x) for function in basis.values()])
    usable = _longest_run(np.isfinite(y) & np.isfinite(design).all(axis=1))
    x, y, design = x[usable], y[usable], design[usable]
    if len(x) < FEWEST_POINTS or np.ptp(y) <= 1e-12 * np.abs(y).max():
        return None
    seen = np.unique(np.append(np.arange(0, len(x), 2), len(x) - 1))
    design = design[:, : len(seen)]
    coefficients = tuple(float(f"{value:.{_DIGITS}G}") for value in recursive_least_squares(design[seen], y[seen]))
    error = float(np.abs(design @ coefficients - y).max())
    return Formula(name, tuple(basis)[: len(coefficients)], coefficients, float(x[0]), float(x[-1]), error)


def _longest_run(usable: np.ndarray) -> slice:
    edges = np.flatnonzero(np.diff(np.concatenate([[0], usable.astype(int), [0]]))).reshape(-1, 2)
    return slice(*max(edges, key=lambda run: run[1] - run[0], default=(0, 0)))
