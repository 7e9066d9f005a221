"""The laws of claim size that a register of totals or of size bands gives."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.arrays import Floats
from core.experience.claims import Claims
from core.experience.on_level import on_level
from core.experience.registers import Register
from core.experience.severity import Parametric
from core.laws import grouped
from core.parameters.declaration import variants

ASSUMED_SPREAD = 2.0
"""Between ordinary motor damage and liability."""
SMALL_ROW = 10
"""The mean of a row with more claims says more of its tariff cell, or its year, than of the spread of one claim."""
_FEWEST_ROWS = 30
_FEWEST_BANDS = 3
_TIE = 2.0


@dataclass(frozen=True)
class TotalsLaw:
    """The severity behind a file that holds totals and not single claims."""

    size: Parametric
    found: grouped.Found | None = None
    """None where the spread was given or assumed."""


def distinct_bands(register: Register) -> tuple[Floats, Floats, Floats]:
    """Lower bounds, upper bounds and counts."""
    rows = on_level(register)
    assert rows.bands
    pairs, places = np.unique(np.column_stack(rows.bands), axis=0, return_inverse=True)
    return pairs[:, 0], pairs[:, 1], np.bincount(places.ravel(), rows.counts).astype(float)


@lru_cache(maxsize=64)
def _fits(register: Register) -> list[grouped.Found]:
    rows = on_level(register)
    assert rows.counts is not None
    totals, small = rows.amounts.array, rows.counts <= SMALL_ROW
    mean, found = float(totals.sum() / rows.counts.sum()), []
    if rows.bands and len(distinct_bands(register.as_read())[0]) >= _FEWEST_BANDS:
        bands = distinct_bands(register)
        found = [grouped.fit_bands(name, *bands, mean, register.amounts_known) for name in grouped.SHAPES]
    elif not rows.bands and small.sum() >= _FEWEST_ROWS and np.ptp(np.log(totals / rows.counts)[small]) > 1e-6:
        found = [grouped.fit_sums(name, totals[small], rows.counts[small], mean) for name in grouped.OF_SUMS]
    # Totals say little of the tail, so a tie goes to the lognormal law and not to a lighter one.
    return sorted(filter(None, found), key=lambda each: each.aic - _TIE * (each.family == "lognormal"))


def spread_is_assumed(register: Register) -> bool:
    """Does the file hold totals from which the spread of single claims is neither fitted nor given?"""
    return on_level(register).counts is not None and register.history.spread is None and not _fits(register)


def mean_claim(register: Register) -> float:
    """The average claim at next year's level, from single claims or from totals."""
    rows = on_level(register)
    if rows.counts is None:
        return float(rows.amounts.array.mean())
    if not register.amounts_known and (fits := _fits(register)):
        return grouped.law_of(fits[0].family, fits[0].shape, fits[0].scale, fits[0].floor).mean
    return float(rows.amounts.array.sum() / rows.counts.sum())


def laws_of(register: Register) -> dict[str, TotalsLaw]:
    """The best first."""
    kinds = {name: kind for name, kind in variants(Claims, "size").items() if issubclass(kind, Parametric)}
    if register.history.spread is None and (fits := _fits(register)):
        return {each.family: TotalsLaw(kinds[each.family].model_validate(each.parameters), each) for each in fits}
    mean, spread = mean_claim(register), register.history.spread or ASSUMED_SPREAD
    names = ("lognormal", "gamma", "weibull", *(["pareto"] if spread > 1.05 else []))
    return {name: TotalsLaw(kinds[name].matching(mean, spread)) for name in names}
