"""A law of claims as weighted amounts, and on a lattice. Second differences of E[(X − y)₊] keep the mean exactly."""

import math
from functools import lru_cache

import numpy as np

from core.base.arrays import Floats
from core.engines.aggregate import lattice
from core.laws.law import Law

_NEVER = 1e-24
_NOISE = 1e-5


@lru_cache(maxsize=256)
def outline(law: Law) -> tuple[Floats, Floats]:
    """A few amounts with their probabilities, enough to choose a lattice by."""
    if law.mean <= 0:
        return np.zeros(1), np.ones(1)
    amounts = _graded(law.mean / 8, _top(law, _NEVER), 8)
    return amounts, _weights(_cell_tails(law, amounts))


@lru_cache(maxsize=256)
def _top(law: Law, chance: float) -> float:
    return max(float(law.isf(np.array([chance]))[0]), law.mean) * (1 + 1e-9)


def tails_on(law: Law, step: float, size: int) -> Floats:
    """Claims of a few steps are first put on a finer grid, since their variance would not survive the lattice's."""
    if law.mean <= 0:
        return np.zeros(1)
    density = min(size // 32, 256)
    last = min(lattice.reach(size), math.ceil(_top(law, _NEVER) / step))
    first = min(density, last) if law.mean < density * step else 0
    fine = _graded(law.mean, min(first * step, _top(law, _NEVER)), density) if first else np.zeros(1)
    if first < last:
        fine[-1] = first * step
    tails = _cell_tails(law, np.append(fine, step * np.arange(first + 1, last + 1)))
    near = lattice.deposit(fine / step, _weights(tails[: len(fine) - 1]), size)
    return lattice.with_far_tails(near, first, tails[len(fine) - 1 :])


def _graded(knee: float, top: float, density: int) -> Floats:
    """From 0 to `top`: evenly up to the knee, and then in even ratios, each 1 + 1/density or so."""
    if top <= knee * (1 + 1 / density):
        return np.linspace(0.0, top, math.ceil(density * top / knee) + 1)
    span = math.log(top / knee)
    count = min(math.ceil(density * span), 40 * density)
    return knee * np.append(np.arange(density) / density, np.exp(np.arange(count + 1) * (span / count)))


def _cell_tails(law: Law, amounts: Floats) -> Floats:
    """The average of P(X > y) between each two amounts."""
    tails = -np.diff(law.excess(amounts)) / np.diff(amounts)
    if len(tails) > 1 and np.diff(tails).max() > _NOISE * tails.max():
        # A sliver of a far larger claim: the differences are mostly rounding, and the tail barely moves in a cell.
        return law.sf((amounts[:-1] + amounts[1:]) / 2)
    return tails


def _weights(tails: Floats) -> Floats:
    """Of the amounts, for the claim capped at the last."""
    return -np.diff(tails, prepend=1.0, append=0.0)
