"""Fits a form of growth to a history of capital, by least squares on the change from one period to the next.

linear            x′ − x      = r·x    + ξ
square root       x′ − x      = β·√x   + ξ
multiplicative   (x′ − x) / x = −g / x + ξ

Its charts and findings look at what the fitted form leaves unexplained.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from core.analyses.dividends.settings import Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.results import INTERNAL
from core.presentation.answer import Finding, Tone
from core.presentation.chart import Axis, Chart, Ink, Line, Points, Rule
from core.presentation.styles import Style
from core.project.model import Project

FEWEST_VALUES = 6
_SIGNIFICANT = 0.05


@dataclass(frozen=True)
class Fit:
    """An error is a standard error, and None for a parameter that was typed."""

    coefficient: float
    coefficient_error: float | None
    mean: float
    mean_error: float | None
    sd: float
    sd_error: float
    skewness: float
    autocorrelation: float
    independence_p: float
    """Ljung and Box's test at lag 1."""
    normality_p: float
    """Shapiro and Wilk's test."""
    residuals: Floats = field(metadata=INTERNAL)


def fit(capitals: Floats, form: str, coefficient: float | None, mean: float | None) -> Fit:
    """A coefficient or a mean that is given is held."""
    from scipy.stats import shapiro

    regressor, changes = _regression(capitals, form)
    size = float(np.abs(regressor).max()) or 1.0
    columns, scales = np.column_stack([regressor / size, np.ones(len(changes))]), np.array([size, 1.0])
    free = np.array([coefficient is None, mean is None])
    estimates, errors = np.array([coefficient or 0.0, mean or 0.0]) * scales, np.full(2, np.nan)
    solution, _sum, rank, _singular = np.linalg.lstsq(columns[:, free], changes - columns @ estimates, rcond=1e-10)
    estimates[free] = solution
    residuals, count = changes - columns @ estimates, len(changes)
    if rank < free.sum() or residuals.std() <= 1e-9 * np.abs(changes).max():
        raise UserError(_("The history of capital has no random variation from which to estimate the noise."))
    freedom = count - int(free.sum())
    sd = math.sqrt(residuals @ residuals / freedom)
    errors[free] = sd * np.sqrt(np.diag(np.linalg.inv(columns[:, free].T @ columns[:, free])))
    coefficient_error, mean_error = (None if math.isnan(error) else float(error) for error in errors / scales)
    scores = (residuals - residuals.mean()) / residuals.std()
    correlation = float(scores[1:] @ scores[:-1]) / count
    return Fit(
        coefficient=float(estimates[0] / size),
        coefficient_error=coefficient_error,
        mean=float(estimates[1]),
        mean_error=mean_error,
        sd=sd,
        sd_error=sd / math.sqrt(2 * freedom),
        skewness=float(np.mean(scores**3)),
        autocorrelation=correlation,
        independence_p=math.erfc(abs(correlation) * math.sqrt(count * (count + 2) / (count - 1) / 2)),
        # The test's tables end at 5,000 values.
        normality_p=float(shapiro(scores[-5000:]).pvalue),
        residuals=residuals,
    )


def _regression(capitals: Floats, form: str) -> tuple[Floats, Floats]:
    if len(capitals) < FEWEST_VALUES:
        message = _("A history of capital needs at least {least} values, and this one has {count}.")
        raise UserError(message.format(least=FEWEST_VALUES, count=len(capitals)))
    before, changes = capitals[:-1], np.diff(capitals)
    if form == "linear":
        return before, changes
    if before.min() < 0 or (form == "multiplicative" and before.min() == 0):
        message = _("The history holds a capital of {capital}, which only the linear form can be fitted to.")
        raise UserError(message.format(capital=formatting.money(before.min())))
    return (np.sqrt(before), changes) if form == "sqrt" else (-1 / before, changes / before)


def charts(project: Project, fit: Fit) -> list[Chart]:
    settings, residuals = project.settings(Settings), fit.residuals
    assert settings.history is not None
    style, unit = (Style.PERCENT, "") if settings.growth.form == "multiplicative" else (Style.MONEY, project.currency)
    vertical, dates = Axis(_("Residual"), style, unit), settings.history.dates
    times = np.arange(1.0, len(residuals) + 1) if dates is None else dates.array[1:].astype(float)
    band = [Rule(_("Two standard deviations"), 2 * fit.sd), Rule("", -2 * fit.sd)]
    expected = fit.sd * ndtri((np.arange(len(residuals)) + 0.5) / len(residuals))
    return [
        Chart(
            "residuals",
            _("Residuals"),
            _("What the form leaves unexplained in the history"),
            Axis(_("Period"), Style.COUNT) if dates is None else Axis(_("Date"), Style.DATE),
            vertical,
            [*band, Line("", times, residuals, dots=len(residuals) <= 200)],
            _("The model fits if the residuals show no trend, no runs and no change of spread."),
        ),
        Chart(
            "normality",
            _("Normality"),
            _("Residuals against a normal law"),
            Axis(_("Normal quantile"), style, unit),
            vertical,
            [Line(_("Normal law"), expected, expected, Ink.MUTED), Points("", expected, np.sort(residuals))],
            _("Points under the line on the left are losses that a normal noise understates."),
        ),
    ]


def findings(project: Project, fit: Fit) -> list[Finding]:
    settings, texts = project.settings(Settings), {}
    assert settings.history is not None
    if fit.normality_p < _SIGNIFICANT and settings.noise.law != "empirical":
        text = _("The residuals do not look normal (p = {p}). Compare with the empirical noise.")
        texts["residuals_not_normal"] = text.format(p=formatting.number(fit.normality_p, 2))
    if fit.independence_p < _SIGNIFICANT:
        text = _("Neighbouring residuals are correlated ({correlation}), but the model takes periods as independent.")
        texts["residuals_correlated"] = text.format(correlation=formatting.fixed(fit.autocorrelation, 2))
    if settings.history.dates is not None:
        gaps = np.diff(settings.history.dates.array).astype(float)
        if gaps.min() <= 0 or gaps.max() > 1.5 * gaps.min():
            texts["uneven_dates"] = _("The history's dates are unevenly spaced, yet each row counts as one period.")
    return [Finding(text, Tone.WARNING, kind=kind) for kind, text in texts.items()]
