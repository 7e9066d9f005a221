"""A look at what the fitted form leaves unexplained in the history of capital."""

import numpy as np
from scipy.special import ndtri

from core.analyses.dividends.history import Fit
from core.analyses.dividends.settings import Settings
from core.base import formatting
from core.base.i18n import _
from core.presentation.answer import Finding, Tone
from core.presentation.chart import Axis, Chart, Ink, Line, Points, Rule
from core.presentation.styles import Style
from core.project.model import Project

_SIGNIFICANT = 0.05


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
    settings, texts = project.settings(Settings), []
    assert settings.history is not None
    if fit.normality_p < _SIGNIFICANT and settings.noise.law != "empirical":
        text = _("The residuals do not look normal (p = {p}). Compare with the empirical noise.")
        texts.append(text.format(p=formatting.number(fit.normality_p, 2)))
    if fit.independence_p < _SIGNIFICANT:
        text = _("Neighbouring residuals are correlated ({correlation}), but the model takes periods as independent.")
        texts.append(text.format(correlation=formatting.fixed(fit.autocorrelation, 2)))
    if settings.history.dates is not None:
        gaps = np.diff(settings.history.dates.array).astype(float)
        if gaps.min() <= 0 or gaps.max() > 1.5 * gaps.min():
            texts.append(_("The history's dates are unevenly spaced, yet each row counts as one period."))
    return [Finding(text, Tone.WARNING) for text in texts]
