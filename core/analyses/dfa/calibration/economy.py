"""Least squares for the three economic series.

The rate and inflation follow x′ = c + (1 − b)x + shock, so μ = c/b, with its error by the delta method. The rate's
rows are divided by √i, which makes its shocks equal. Where no return to a level shows (b ≤ 0, or μ out of range), μ is
the series' average and b is estimated again with it held. λ makes the model's curve pass through an observed yield.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from core.analyses.dfa.calibration.monthly import inflation_rates, label_of, log_levels, short_rates, without_season
from core.analyses.dfa.calibration.outcome import Calibration, Check, Coefficient
from core.analyses.dfa.calibration.regression import Fit, dickey_fuller, residual_checks, with_constant
from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.projection import yields
from core.project.economy import (
    LEAST_PRICING_REVERSION,
    History,
    InflationHistory,
    RateHistory,
    ShortRate,
)

# With fewer years, the twelve seasonal terms would soak up most of the shocks.
_SEASONAL_MONTHS = 35
_SEASONAL_TERMS = 11
_TINY_RATE = 0.003


@lru_cache(maxsize=8)
def calibrate(block: str, history: History) -> Calibration:
    if isinstance(history, RateHistory):
        coefficients, checks, remarks, months = _rate(history)
    elif isinstance(history, InflationHistory):
        coefficients, checks, remarks, months = _inflation(history)
    else:
        coefficients, checks, remarks, months = _index(history)
    if history.dates is None:
        remarks.append("undated")
    return Calibration(block, months, tuple(coefficients), checks, tuple(remarks), history.origin.file)


_Parts = tuple[list[Coefficient], tuple[Check, ...], list[str], int]


def _rate(history: RateHistory) -> _Parts:
    rates = short_rates(history)
    coefficients, checks, remarks = _reverting(history, rates, rates[:-1] ** -0.5, lowest_mean=0.0)
    if history.scale == "percent" and np.median(rates) < _TINY_RATE:
        remarks.append("tiny")
    if history.observed_yield is None:
        remarks.append("no_yield")
        risk_price = 0.0
    else:
        model = ShortRate.model_construct(None, **{each.name: each.value for each in coefficients})
        risk_price = risk_price_for(model, history.observed_yield, history.observed_maturity)
    return [*coefficients, Coefficient("risk_price", risk_price)], checks, remarks, len(rates)


def _inflation(history: InflationHistory) -> _Parts:
    rates = inflation_rates(history).values
    adjusted = history.basis != "year" and len(rates) >= _SEASONAL_MONTHS
    series = without_season(rates) if adjusted else rates
    coefficients, checks, remarks = _reverting(
        history, series, np.ones(len(rates) - 1), lowest_mean=-1.0, spent=_SEASONAL_TERMS if adjusted else 0
    )
    if not adjusted:
        remarks.append("yearly_inflation" if history.basis == "year" else "season_kept")
    if history.scale == "percent" and np.median(np.abs(rates)) < _TINY_RATE:
        remarks.append("tiny")
    return coefficients, checks, remarks, len(rates)


def _reverting(
    history: History, series: Floats, weights: Floats, lowest_mean: float, spent: int = 0
) -> tuple[list[Coefficient], tuple[Check, ...], list[str]]:
    """`spent` degrees of freedom went on the season, which the errors and the size of the shocks allow for."""
    design = with_constant(series[:-1])
    fit = _noisy_fit(history, series[1:] * weights, design * weights[:, None])
    widening = math.sqrt(fit.freedom / (fit.freedom - spent))
    constant, speed = float(fit.coefficients[0]), float(1 - fit.coefficients[1])
    remarks = []
    if speed > 0 and lowest_mean < constant / speed < max(2 * series.max(), 0.1):
        slopes = np.array([1 / speed, constant / speed**2])
        mean = Coefficient("mean", constant / speed, widening * math.sqrt(slopes @ fit.covariance @ slopes))
        reversion = Coefficient("reversion", speed, widening * float(fit.errors[1]))
    else:
        remarks.append("no_reversion")
        mean = Coefficient("mean", float(series.mean()))
        held = Fit.of(np.diff(series) * weights, ((mean.value - series[:-1]) * weights)[:, None])
        reversion = Coefficient("reversion", float(held.coefficients[0]), widening * float(held.errors[0]))
        if reversion.value <= 0:
            reversion = Coefficient("reversion", 0.0)
            held = Fit.of(np.diff(series) * weights, np.zeros((len(weights), 1)))
        fit = held
    volatility = Coefficient("volatility", widening * fit.sigma, widening**2 * fit.sigma_error)
    checks = (dickey_fuller(series), *residual_checks(series[1:], design, weights))
    return [Coefficient("start", float(series[-1])), mean, reversion, volatility], checks, remarks


def _index(history: History) -> _Parts:
    logs = log_levels(history)
    steps = len(logs) - 1
    design = with_constant(logs[:-1], np.arange(steps, dtype=float))
    fit, remarks = _noisy_fit(history, logs[1:], design), []
    if abs(fit.coefficients[1]) < 1:
        estimates = zip(("intercept", "persistence", "trend"), fit.coefficients, fit.errors, strict=True)
        terms = [Coefficient(name, float(value), float(error)) for name, value, error in estimates]
    else:
        remarks.append("random_walk")
        fit = Fit.of(np.diff(logs), np.ones((steps, 1)))
        drift = Coefficient("intercept", float(fit.coefficients[0]), float(fit.errors[0]))
        terms = [drift, Coefficient("persistence", 1.0), Coefficient("trend", 0.0)]
    coefficients = [
        Coefficient("start", math.exp(logs[-1])),
        *terms,
        Coefficient("elapsed", steps),
        Coefficient("volatility", fit.sigma, fit.sigma_error),
    ]
    checks = (dickey_fuller(logs, trend=True), *residual_checks(logs[1:], design, np.ones(steps)))
    return coefficients, checks, remarks, len(logs)


def _noisy_fit(history: History, response: Floats, design: Floats) -> Fit:
    fit = Fit.of(response, design)
    if fit.rank < design.shape[1] or fit.sigma <= 1e-9 * np.abs(response).max():
        message = _("“{name}” is constant or perfectly regular, so there is nothing to estimate from.")
        raise UserError(message.format(name=label_of(history)))
    return fit


def risk_price_for(model: ShortRate, observed: float, maturity: float) -> float:
    def modelled(risk_price: float) -> float:
        trial = model.model_copy(update={"risk_price": risk_price})
        return float(yields(trial, model.start, np.array([maturity]))[0])

    lowest, highest = LEAST_PRICING_REVERSION - model.reversion, 10.0
    if not modelled(highest) <= observed <= modelled(lowest):
        message = _("The model cannot give that yield. At this maturity it can give from {low} to {high}.")
        low, high = (formatting.percent(modelled(each), 2) for each in (highest, lowest))
        raise UserError(message.format(low=low, high=high))
    return float(brentq(lambda risk_price: modelled(risk_price) - observed, lowest, highest, xtol=1e-12))
