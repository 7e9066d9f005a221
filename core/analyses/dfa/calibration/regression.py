"""Least squares, and the tests of a fitted equation.

unit root         augmented Dickey–Fuller, lags by Akaike's criterion, p from MacKinnon's (1994) approximation
autocorrelation   Ljung–Box Q over min(12, n/5) lags
variance          White's n·R², on the regressors, their squares and their products
form              Ramsey's RESET, an F test of the fitted values' squares and cubes
normality         Jarque–Bera
"""

import itertools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import stats

from core.analyses.dfa.calibration.outcome import SIGNIFICANCE, Check
from core.base.arrays import Floats

# By whether there is a trend: the statistic's range, where the two fits meet, and each fit's polynomial.
_MACKINNON = {
    False: ((-18.83, 2.74), -1.61, (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)),
    True: ((-16.18, 0.7), -2.89, (3.2512, 1.6047, 0.049588), (2.5261, 0.61654, -0.37956, -0.060285)),
}


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    covariance: Floats
    residuals: Floats
    rank: int

    @classmethod
    def of(cls, response: Floats, design: Floats) -> Self:
        lengths = np.linalg.norm(design, axis=0)
        lengths[lengths == 0] = 1.0
        inverse, rank = np.linalg.pinv(design / lengths, rcond=1e-11), np.linalg.matrix_rank(design / lengths, 1e-11)
        coefficients = inverse @ response / lengths
        residuals = response - design @ coefficients
        variance = residuals @ residuals / (len(response) - rank)
        return cls(coefficients, variance * (inverse @ inverse.T) / np.outer(lengths, lengths), residuals, int(rank))

    @property
    def squares(self) -> float:
        return max(float(self.residuals @ self.residuals), 1e-300)

    @property
    def freedom(self) -> int:
        return len(self.residuals) - self.rank

    @property
    def sigma(self) -> float:
        return math.sqrt(self.squares / self.freedom)

    @property
    def sigma_error(self) -> float:
        """√((kurtosis − 1)/4n)·σ, which is σ/√(2n) only for normal shocks."""
        kurtosis = float(np.mean((self.residuals / math.sqrt(self.squares / len(self.residuals))) ** 4))
        return self.sigma * math.sqrt(max(kurtosis - 1, 0.0) / (4 * self.freedom))

    @property
    def errors(self) -> Floats:
        return np.sqrt(np.diag(self.covariance))


def with_constant(*columns: Floats) -> Floats:
    return np.column_stack([np.ones(len(columns[0])), *columns])


def dickey_fuller(series: Floats, *, trend: bool = False) -> Check:
    """Passed when a unit root is rejected."""
    changes = np.diff(series)

    def fit(lags: int, first: int) -> Fit:
        earlier = [changes[first - lag : len(changes) - lag] for lag in range(1, lags + 1)]
        time = [np.arange(first, len(changes), dtype=float)] if trend else []
        return Fit.of(changes[first:], with_constant(series[first:-1], *time, *earlier))

    most = min(math.ceil(12 * (len(series) / 100) ** 0.25), len(series) // 6)
    lags = min(range(most + 1), key=lambda lags: (len(changes) - most) * math.log(fit(lags, most).squares) + 2 * lags)
    chosen = fit(lags, lags)
    statistic = float(chosen.coefficients[1] / max(chosen.errors[1], 1e-150))
    limits, joint, small, large = _MACKINNON[trend]
    score = np.polynomial.polynomial.polyval(np.clip(statistic, *limits), small if statistic <= joint else large)
    p_value = float(stats.norm.cdf(score))
    return Check("unit_root", statistic, p_value, p_value < SIGNIFICANCE)


def residual_checks(response: Floats, design: Floats, weights: Floats) -> tuple[Check, ...]:
    """Of the regression in which each row is multiplied by its weight. The design's first column is the constant."""
    weighted = design * weights[:, None]
    fit = Fit.of(response * weights, weighted)
    fitted = _standardised(design @ fit.coefficients)
    wider = Fit.of(response * weights, np.column_stack([weighted, fitted**2 * weights, fitted**3 * weights]))
    added = max(wider.rank - fit.rank, 1)
    ratio = max(fit.squares - wider.squares, 0.0) / added / wider.sigma**2
    return (
        _ljung_box(fit.residuals),
        _white(fit.residuals, design),
        Check.of("functional_form", ratio, stats.f.sf(ratio, added, wider.freedom)),
        Check.of("normality", *stats.jarque_bera(fit.residuals)),
    )


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / (values.std() or 1.0)


def _ljung_box(residuals: Floats) -> Check:
    count, centred = len(residuals), residuals - residuals.mean()
    lags = np.arange(1, min(12, count // 5) + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    statistic = count * (count + 2) * np.sum(correlations**2 / (count - lags))
    return Check.of("autocorrelation", statistic, stats.chi2.sf(statistic, len(lags)))


def _white(residuals: Floats, design: Floats) -> Check:
    columns = [_standardised(column) for column in design.T[1:]]
    products = [first * second for first, second in itertools.combinations_with_replacement(columns, 2)]
    squares = residuals**2
    fit = Fit.of(squares, with_constant(*columns, *products))
    statistic = len(squares) * (1 - fit.squares / max(len(squares) * squares.var(), fit.squares))
    return Check.of("heteroscedasticity", statistic, stats.chi2.sf(statistic, fit.rank - 1))
