"""Marches the equation for g = φ′ up the mesh, with φ = 1 at its origin:

    (noise·u²)·g′ + (premium + interest·x)·g = T(x) + ∫₀ˣ g(y)·T(x − y) dy,      u = origin + x.

g is a parabola in each cell, held as three Legendre coefficients, and the equation holds against those same three
polynomials (a discontinuous Galerkin scheme, upwind for g′). On entering a level, the solution so far is projected onto
its wider cells, so that the integral's weights depend only on the distance between two cells.
"""

from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.engines.solver.cells import LEVELS, LOWEST_OCTAVE, POWERS
from core.kernels import kernel

NEGLIGIBLE = 1e-25
"""The march ends with the level that adds less than this share of the whole."""

LEGENDRE = np.array([[1.0, 0, 0], [-1, 2, 0], [1, -6, 6]])
"""The polynomials on [0, 1], a row each, in rising powers."""


class Equation(NamedTuple):
    """Per claim and in the mesh's unit."""

    premium: float
    interest: float
    noise: float
    origin: float = 0.0
    slope: float = 0.0
    """g at the origin, which matters only where the origin is not zero."""


def _integrals() -> tuple[Floats, Floats, Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(POWERS)
    points, weights = (points + 1) / 2, weights / 2

    def basis(t: Floats) -> Floats:
        return LEGENDRE @ t ** np.arange(3)[:, None]

    def product(test: Floats, trial: Floats, weight: Floats) -> Floats:
        return (test * weight) @ trial.T

    # ∫ Pa(x + t)·Pb(x) dx is of degree five in the shift t, on either side of zero.
    ahead = [product(basis(t + (1 - t) * points), basis((1 - t) * points), (1 - t) * weights) for t in points]
    behind = [product(basis(t * points), basis(1 - t + t * points), t * weights) for t in points]
    overlap = np.einsum("kp,spab->skab", np.linalg.inv(np.vander(points, increasing=True)), np.array([ahead, behind]))
    slopes = LEGENDRE[:, 1:] @ np.array([np.ones(POWERS), 2 * points])
    transport = np.array([product(basis(points), slopes, weights * points**k) for k in range(3)])
    mass = np.array([product(basis(points), basis(points), weights * points**k) for k in range(2)])
    halves = [product(basis((side + points) / 2), basis(points), weights / 2) for side in (0, 1)]
    return np.ascontiguousarray(overlap), transport, mass, np.array(halves) * np.array([1.0, 3, 5])[:, None]


# Each integral is a fraction of this denominator. Rounding to it sheds the last bits, which depend on the processor's
# BLAS and would give the kernels below another digest on each. Adding zero sheds the sign of a zero.
_DENOMINATOR = 3360
_OVERLAP, _TRANSPORT, _MASS, _PROJECTION = (np.rint(each * _DENOMINATOR) / _DENOMINATOR + 0.0 for each in _integrals())


@kernel
def _fill_weights(moments: Floats, width: float, weights: Floats) -> int:
    """The integral's weights by distance in cells. Returns the distance from which they are all zero."""
    reach = 0
    while reach < len(moments) and (reach == 0 or moments[reach - 1, 0] > 0):
        for a in range(3):
            for b in range(3):
                total = 0.0
                for k in range(POWERS):
                    total += _OVERLAP[0, k, a, b] * moments[reach, k]
                    if reach:
                        total += _OVERLAP[1, k, a, b] * moments[reach - 1, k]
                weights[reach, a, b] = width * total
        reach += 1
    return reach


@kernel
def _solve_three(system: Floats, out: Floats) -> None:
    """Gaussian elimination with pivoting on three rows, whose fourth column is the right-hand side."""
    for column in range(2):
        for row in range(column + 1, 3):
            if abs(system[row, column]) > abs(system[column, column]):
                for k in range(4):
                    system[row, k], system[column, k] = system[column, k], system[row, k]
        for row in range(column + 1, 3):
            factor = system[row, column] / system[column, column]
            for k in range(column, 4):
                system[row, k] -= factor * system[column, k]
    out[2] = system[2, 3] / system[2, 2]
    out[1] = (system[1, 3] - system[1, 2] * out[2]) / system[1, 1]
    out[0] = (system[0, 3] - system[0, 1] * out[1] - system[0, 2] * out[2]) / system[0, 0]


@kernel
def _project(history: Floats) -> None:
    for cell in range(len(history) // 2):
        mean = tilt = bend = 0.0
        for side in range(2):
            for b in range(3):
                value = history[2 * cell + side, b]
                mean += _PROJECTION[side, 0, b] * value
                tilt += _PROJECTION[side, 1, b] * value
                bend += _PROJECTION[side, 2, b] * value
        history[cell, 0], history[cell, 1], history[cell, 2] = mean, tilt, bend


@kernel
def march(moments: Floats, first_level: int, equation: Equation) -> Floats:
    """The coefficients of g in the cells of `mesh`, from `first_level` up to where the rest is negligible."""
    half = moments.shape[1] // 2
    solution = np.empty((half * (LEVELS - first_level + 1), 3))
    history, weights, system = np.zeros((2 * half, 3)), np.zeros((2 * half, 3, 3)), np.empty((3, 4))
    inflow, whole, done = equation.slope, 1.0, 0
    for level in range(first_level, LEVELS):
        width = 2.0 ** (level + LOWEST_OCTAVE) / (2 * half)
        reach = _fill_weights(moments[level], width, weights)
        added = 0.0
        for cell in range(0 if level == first_level else half, 2 * half):
            m0, m1, m2 = moments[level, cell, 0], moments[level, cell, 1], moments[level, cell, 2]
            r0, r1, r2 = m0, 2 * m1 - m0, 6 * (m2 - m1) + m0
            for distance in range(1, min(cell + 1, reach)):
                g0, g1, g2 = history[cell - distance, 0], history[cell - distance, 1], history[cell - distance, 2]
                r0 += weights[distance, 0, 0] * g0 + weights[distance, 0, 1] * g1 + weights[distance, 0, 2] * g2
                r1 += weights[distance, 1, 0] * g0 + weights[distance, 1, 1] * g1 + weights[distance, 1, 2] * g2
                r2 += weights[distance, 2, 0] * g0 + weights[distance, 2, 1] * g1 + weights[distance, 2, 2] * g2
            u = equation.origin + cell * width
            upwind = equation.noise * u * u / width
            income = equation.premium + equation.interest * cell * width
            for a in range(3):
                for b in range(3):
                    system[a, b] = (
                        upwind * (_TRANSPORT[0, a, b] + (1 - 2 * ((a + b) & 1)))
                        + equation.noise * (2 * u * _TRANSPORT[1, a, b] + width * _TRANSPORT[2, a, b])
                        + (income * _MASS[0, a, b] + equation.interest * width * _MASS[1, a, b] - weights[0, a, b])
                    )
            system[0, 3], system[1, 3], system[2, 3] = r0 + upwind * inflow, r1 - upwind * inflow, r2 + upwind * inflow
            _solve_three(system, solution[done])
            for b in range(3):
                history[cell, b] = solution[done, b]
            inflow = solution[done, 0] + solution[done, 1] + solution[done, 2]
            added += width * abs(solution[done, 0])
            done += 1
        whole += added
        if level > first_level + 1 and not added > NEGLIGIBLE * whole:
            break
        _project(history)
    return solution[:done]
