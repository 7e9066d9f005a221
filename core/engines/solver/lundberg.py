"""The adjustment coefficient R, the positive root of λ·(E[exp(R·Y)] − 1) = c·R, for which ψ(u) ≤ exp(−R·u).

Riskless interest only helps, so the bound stands with it. A risky asset or a heavy tail leaves no such bound.
R is that of new business. With a run-off X the bound is E min(1, exp(−R·(u − X))), which is finite whatever X's tail.
"""

import math
from functools import cache, lru_cache

import numpy as np

from core.engines.solver.cells import POWERS, Cells
from core.engines.solver.clusters import Clusters
from core.engines.solver.curves import Curve, Exponential
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import retained_cells, settled


def lundberg_bound(process: RiskProcess) -> Curve | None:
    """A curve that ruin never exceeds, run-off included; None where there is no adjustment coefficient."""
    coefficient = adjustment_coefficient(process)
    return settled(Exponential(coefficient), process.run_off) if coefficient else None


def adjustment_coefficient(process: RiskProcess) -> float | None:
    """R, per unit of money; None where it does not exist."""
    return _root(process.new_business)


@lru_cache(maxsize=8)
def _root(process: RiskProcess) -> float | None:
    from scipy.optimize import brentq

    bounded = process.retention < math.inf
    if (
        process.volatility
        or process.drift < 0
        or process.margin <= 0
        or not process.retained_share
        or process.certain_ruin
    ):
        return None
    if not (bounded or process.law.light_tailed):
        return None
    cells = retained_cells(process, 32)
    money = cells.unit * process.retained_share
    premium = process.premium / process.claim_rate / money

    @cache
    def excess(r: float) -> float:
        return _tilted_mean(cells, r) / premium - 1

    # exp(x) − 1 ≥ x + x²/2 puts the root below this.
    low, high = 0.0, 2 * (premium - cells.mean) / cells.mean**2
    while high - low > 1e-10 * high and high > 1e-200:
        if low and 0 <= excess(high) < 10:
            return float(brentq(excess, low, high, xtol=1e-11 * low)) / money
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    # A jump instead of a crossing means that the table's far end, not the law, decided.
    return low / money if low and excess(high) < 0.001 else None


def _tilted_mean(cells: Cells, r: float) -> float:
    """∫ exp(r·y)·T(y) dy; infinite where the table does not reach far enough to tell."""
    if isinstance(cells.law, Clusters):
        return _clustered_exponent(cells.law, [table for _share, table in cells.parts], r) / cells.law.rate / r
    closed = cells.law.exponential_moment(r / cells.unit) if cells.cap == math.inf else None
    if closed is not None:
        return closed / r
    starts, _widths, moments = cells.distinct
    with np.errstate(divide="ignore"):
        terms = np.exp(np.minimum(r * starts + np.log(cells.series @ r ** np.arange(POWERS)), 600.0))
    total = float(terms.sum())
    return math.inf if moments[-1, 0] < 1e-100 and terms[-1] > 1e-9 * total else total


def _clustered_exponent(clusters: Clusters, tables: list[Cells], r: float) -> float:
    with np.errstate(all="ignore"):
        exponent = float(clusters.exponent(r * _tilted_mean(table, r) for table in tables))
    # Past a clock's pole the logarithm is of a negative number.
    return math.inf if math.isnan(exponent) else exponent
