"""The values that a sweep tries when the user names none. They follow the company, so any currency and time will do."""

import math

import numpy as np

from core.base.errors import UserError
from core.experience.observation import DAYS_IN
from core.parameters.declaration import Unit
from core.presentation.axes import nice_ceiling
from core.project.model import Project
from core.project.spelling import split_line_key
from core.sensitivity.sheet_variables import DURATION, EQUITY, OTHER_LIABILITIES, RATES, RESERVES
from core.sensitivity.variables import LOADING, RETAINED, RETENTION, SHARES, VOLATILITY, Variable, edits

MONOTONE = (
    "capital",
    LOADING,
    "premium.rate",
    "premium.expenses",
    "reinsurance.loading",
    "market.riskless_rate",
    "market.risky_return",
)
"""More of these can only help, or only harm."""

_LIMITS = (RETENTION, "claims.largest")
_SHARE_GRID = (0.0, 0.001, 0.01, 0.025, *(step / 20 for step in range(1, 20)), 0.975, 0.99, 0.999, 1.0)
_LOADING_GRID = (-1, -0.5, -0.2, 0, 0.003, 0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.45, 0.7, 1, 1.5, 3, 10, 100, 1e3, 1e4)
_SHEET_GRIDS = {
    EQUITY: np.linspace(0, 1, 21),
    DURATION: np.array([0, 0.5, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50]),
    RATES: np.array([-10, -5, -3, -2, -1, 0, 1, 2, 3, 5, 10, 20]) / 100,
    RESERVES: np.array([-1, -0.5, -0.2, 0, 0.1, 0.2, 0.5, 1, 3, 10]),
}
_SHEET_RANGES = {EQUITY: (0.0, 0.5), DURATION: (0.0, 10.0), RATES: (-0.02, 0.03), RESERVES: (-0.1, 0.4)}


def usual_size(project: Project, variable: Variable) -> float:
    """A positive amount of the order of the variable's values."""
    years = DAYS_IN[project.market.per] / DAYS_IN["year"]
    mean = _mean_claim(project, variable)
    if variable.key == OTHER_LIABILITIES:
        return project.capital / 2 or project.expected_claims * project.periods_a_year
    usual = {
        Unit.PERCENT: 0.25,
        Unit.RETURN: 0.05 * years,
        Unit.VOLATILITY: 0.2 * math.sqrt(years),
        Unit.MONEY: mean,
        Unit.MONEY_PER_TIME: _expected_claims(project, variable),
    }
    return max(abs(variable.value or 0.0), usual.get(variable.parameter.unit, 0.0)) or 1.0


def largest_claim(project: Project, probability: float = 1e-9) -> float:
    """The amount that a claim exceeds only with this probability."""
    return max(float(line.required_claims().law.isf(np.array([probability]))[0]) for line in project.lines)


def _lines_of(project: Project, variable: Variable) -> Project:
    index = split_line_key(variable.key)[0]
    return project if index is None else project.model_copy(update={"lines": project.lines[index : index + 1]})


def _mean_claim(project: Project, variable: Variable) -> float:
    return _lines_of(project, variable).mean_claim


def _expected_claims(project: Project, variable: Variable) -> float:
    return _lines_of(project, variable).expected_claims


def search_grid(project: Project, variable: Variable) -> list[float]:
    """Where to look for the values that meet the target."""
    size, key = usual_size(project, variable), variable.kind
    if key in SHARES:
        return list(_SHARE_GRID)
    if key in _SHEET_GRIDS:
        return np.unique(np.clip(_SHEET_GRIDS[key], *variable.bounds)).tolist()
    if key in (LOADING, "reinsurance.loading"):
        return [float(loading) for loading in _LOADING_GRID]
    if key == "premium.rate":
        return [(1 + loading) * _expected_claims(project, variable) for loading in _LOADING_GRID]
    if key == "premium.expenses":
        return [share for share in _SHARE_GRID if share < 1]
    if key.endswith("variation"):
        return [0.0, *np.geomspace(0.003, variable.bounds[1], 16).tolist()]
    if key in _LIMITS:
        mean = _mean_claim(project, variable)
        grid = np.geomspace(mean / 100, max(largest_claim(_lines_of(project, variable)), mean), 20)
    elif variable.parameter.unit is Unit.RETURN:
        grid = size * np.array([-1000, -8, -1, 0, *2.0 ** np.arange(-4, 13)])
    elif key == VOLATILITY:
        grid = size * np.array([0, *2.0 ** np.arange(-4, 8, 0.5)])
    elif key == "claims.size.mu":
        grid = (variable.value or 0.0) + np.linspace(-8, 8, 17)
    else:
        grid = size * 2.0 ** np.arange(-10.0, 11)
        grid = np.append(grid, [0, -0.3, -0.9]) if variable.bounds[0] < 0 else grid
    return [
        value for value in np.unique(np.clip(grid, *variable.bounds)).tolist() if _allowed(project, variable.key, value)
    ]


def usual_range(project: Project, variable: Variable, *, from_zero: bool) -> tuple[float, float]:
    """For any variable but the capital. What the target requires is often unbounded at zero, hence `from_zero`."""
    size, key, value = usual_size(project, variable), variable.kind, variable.value or 0.0
    if key in SHARES:
        return 0.0, 1.0
    if key == "target":
        return min(0.8, value), max(0.999, value)
    if key in _SHEET_RANGES:
        low, high = _SHEET_RANGES[key]
        high = max(high, nice_ceiling(1.5 * value) if value else high)
    elif key == OTHER_LIABILITIES:
        low, high = 0.0, nice_ceiling(value + size)
    elif key in _LIMITS:
        mean = _mean_claim(project, variable)
        large = largest_claim(_lines_of(project, variable), 1e-3)
        low = max(min(mean, value or mean), variable.bounds[0])
        high = nice_ceiling(max(large, 2 * mean, 2 * low, 1.2 * value))
    elif key == VOLATILITY:
        # Past √(2μ), ruin is certain for a company that holds only the risky asset.
        low, high = 0.0, nice_ceiling(max(1.1 * math.sqrt(2 * max(project.market.risky_return, 0.0)), 1.5 * size))
    elif key == "claims.size.mu":
        low, high = value - 0.5, value + 0.5
    elif key.startswith("perils."):
        low, high = value / 4, 3 * value
    elif key == "reserve.amount":
        low, high = 0.0, nice_ceiling(2 * (value or _expected_claims(project, variable) * project.periods_a_year))
    elif variable.parameter.unit.in_percent:
        high = nice_ceiling(2 * max(value, 0.1) if key.endswith("variation") else 2 * size)
        low = 1.5 * value if value < 0 else 0.0 if from_zero or key != LOADING else min(high / 5, value or high)
    else:
        low, high = value - size / 2, value + size / 2
    return max(low, variable.bounds[0]), min(high, variable.bounds[1])


def usual_family(project: Project, variable: Variable) -> tuple[float, ...]:
    """A few values around the company's own."""
    if variable.kind in SHARES:
        return (1.0, 0.75, 0.5, 0.25) if variable.key == RETAINED else (0.0, 0.25, 0.5, 0.75)
    if variable.key in (RATES, RESERVES):
        return (-0.01, 0.0, 0.01) if variable.key == RATES else (0.0, 0.1, 0.2)
    if variable.key == "target":
        return 0.9, 0.95, 0.99, 0.995
    value = variable.value or usual_size(project, variable)
    spread = [value + step if variable.kind == "claims.size.mu" else value * (1 + step) for step in (-0.25, 0, 0.25)]
    rounded = sorted({float(f"{each:.4g}") for each in spread})
    return tuple(each for each in rounded if each <= variable.bounds[1] and _allowed(project, variable.key, each))


def rounded_range(low: float, high: float) -> tuple[float, float]:
    """The range widened to round numbers, and not below zero."""
    step = nice_ceiling((high - low) / 10, (1, 2, 5, 10))
    return max(math.floor(low / step), 0) * step, math.ceil(high / step) * step


def _allowed(project: Project, key: str, value: float) -> bool:
    try:
        project.edited(edits(project, {key: value}))
    except UserError:
        return False
    return True
