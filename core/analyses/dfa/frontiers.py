"""The mathematics of the three studies: break-even tariffs, and the two efficient frontiers.

Lines. With w the lines' shares of the premium, the book's loss ratio has mean w·m and variance w·Cw. For each mean the
frontier takes the w ≥ 0 of least variance: non-negative least squares on a root of C, with the two equalities as
heavily weighted rows.

Investment. Income is not linear in the shares, since tax and shortfalls intervene, so the allocations of a grid are
each run through the accounts on the same scenarios, and the frontier is their upper hull.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from core.analyses.dfa.settings import SHARE_SLACK, Limits
from core.base.arrays import Floats
from core.engines.projection import Policy
from core.kernels import kernel

_MIXES = 21
_EQUALITY_WEIGHT = 1e5
_RIDGE = 1e-7
_CHORD_SLACK = 1e-3
_GRID_STEPS = (0.01, 0.02, 0.05, 0.1)


def break_even_tariffs(claims: Floats, earned: Floats, policy: Policy) -> Floats:
    """For each scenario, the p at which the results p·earned − claims add up to their tax.

    With losses carried forward, all the tax comes to its rate times the highest profit to date at the end of a year.
    """
    if not policy.yearly_tax:
        return _under_monthly_tax(claims, earned, policy.tax)
    ends = [*range(11, len(earned) - 1, 12), -1]
    paid, income = claims.cumsum(axis=0)[ends], earned.cumsum()[ends, None]
    return ((paid[-1] - policy.tax * paid) / (income[-1] - policy.tax * income)).max(axis=0)


@kernel
def _under_monthly_tax(claims: Floats, earned: Floats, tax: float) -> Floats:
    """The result after tax is concave, rising and piecewise linear in p.

    So Newton's method from the tariff without tax ends exactly: as soon as a step leaves the same months in profit.
    """
    months, paths = claims.shape
    tariffs = np.empty(paths)
    for path in range(paths):
        tariff = 0.0
        for _step in range(months + 2):
            weighted_claims = weighted_earned = 0.0
            for month in range(months):
                weight = 1 - tax if tariff * earned[month] > claims[month, path] else 1.0
                weighted_claims += weight * claims[month, path]
                weighted_earned += weight * earned[month]
            if weighted_claims / weighted_earned <= tariff:
                break
            tariff = weighted_claims / weighted_earned
        tariffs[path] = tariff
    return tariffs


def efficient_mixes(means: Floats, covariance: Floats) -> Floats:
    """A row of premium shares for each point, from the steadiest mix to the one of least loss ratio."""
    values, vectors = np.linalg.eigh(covariance)
    root = np.sqrt(np.maximum(values, 0.0) / (values.max() if values.max() > 0 else 1.0))[:, None] * vectors.T
    # The ridge picks one answer where several mixes are equally steady.
    root = np.vstack([root, _RIDGE * np.eye(len(means))])
    costs = (means - means.min()) / (np.ptp(means) or 1.0)

    def steadiest(cost: float | None) -> Floats:
        rows = [np.ones(len(means))] if cost is None else [np.ones(len(means)), costs - cost]
        system = np.vstack([_EQUALITY_WEIGHT * np.array(rows), root])
        wanted = np.zeros(len(system))
        wanted[0] = _EQUALITY_WEIGHT
        shares = nnls(system, wanted, maxiter=100 * len(means))[0]
        shares[shares < 1e-7] = 0.0
        return shares / shares.sum()

    highest = float(steadiest(None) @ costs)
    mixes = np.array([steadiest(cost) for cost in np.linspace(highest, 0, _MIXES if highest > 1e-6 else 1)])
    return mixes[undominated(-mixes @ means, mix_sd(mixes, covariance))]


def mix_sd(mixes: Floats, covariance: Floats) -> Floats:
    return np.sqrt(np.maximum(((mixes @ covariance) * mixes).sum(axis=-1), 0.0))


def undominated(gains: Floats, risks: Floats) -> NDArray[np.intp]:
    """The places, by rising risk, of the points that gain more than every point of no greater risk."""
    order = np.lexsort((-gains, risks))
    best_before = np.append(-np.inf, np.maximum.accumulate(gains[order])[:-1])
    return order[gains[order] > best_before]


def upper_hull(gains: Floats, risks: Floats) -> list[int]:
    """The undominated points less those under a chord, which only the gaps in a grid leave unbeaten."""
    hull: list[int] = []
    for place in undominated(gains, risks).tolist():
        while len(hull) > 1:
            first, middle = hull[-2:]
            chord = np.interp(risks[middle], risks[[first, place]], gains[[first, place]])
            if gains[middle] >= chord - _CHORD_SLACK * (gains[place] - gains[first]):
                break
            hull.pop()
        hull.append(place)
    return hull


def allocation_grid(limits: Limits) -> Floats:
    """Rows of (bonds, stocks): round shares within the limits, and the limits' own edges and corners."""
    (least_cash, most_cash), (least_bonds, most_bonds), (least_stocks, most_stocks) = limits.ranges
    lowest, highest = max(least_stocks, 1 - most_cash - most_bonds), min(most_stocks, 1 - least_cash - least_bonds)
    corners = (1 - least_cash - most_bonds, 1 - most_cash - least_bonds)
    levels = {*_round_shares(lowest, highest), *(round(each, 9) for each in corners if lowest < each < highest)}
    return np.array(
        [
            (bonds, stocks)
            for stocks in sorted(levels)
            for bonds in _round_shares(
                max(least_bonds, 1 - most_cash - stocks), min(most_bonds, 1 - least_cash - stocks)
            )
        ]
    )


def _round_shares(low: float, high: float) -> list[float]:
    step = next(step for step in _GRID_STEPS if high - low <= 10 * step + SHARE_SLACK)
    inside = (step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1))
    return sorted({max(round(share, 9), 0.0) + 0.0 for share in (low, *inside, high)})
