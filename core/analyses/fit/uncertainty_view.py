"""The bootstrap band, as a chart and in words."""

import math

import numpy as np

from core.analyses.fit.bootstrap import WIDENING, Uncertainty
from core.analyses.fit.settings import LAW_NAMES
from core.base import formatting
from core.base.i18n import _
from core.narrative import ruin_charts
from core.narrative.ruin_wording import survival_text
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Band, Chart, Layer, Line
from core.project.model import Project


def _capital(amount: float, project: Project) -> str:
    """The ends of the band are good for about two digits."""
    return formatting.money(float(f"{amount:.2g}"), project.currency, digits=2)


def uncertainty_sentence(project: Project, band: Uncertainty) -> str:
    low, high = band.required_capital
    if math.isinf(low):
        text = _("In {share} of the resamples no capital reaches the target.")
    elif math.isinf(high):
        text = _(
            "The required capital is at least {low}, with no upper bound: in {share} of the resamples none is enough."
        )
    else:
        text = _("In {level} of the resamples the required capital lies between {low} and {high}.")
    share, level = formatting.percent(band.out_of_reach, 0), formatting.percent(band.level)
    return text.format(low=_capital(low, project), high=_capital(high, project), share=share, level=level)


def uncertainty_chart(project: Project, band: Uncertainty) -> Chart:
    level = formatting.percent(band.level)
    layers: list[Layer] = [
        Band(_("{level} of resamples").format(level=level), band.capitals, *band.band),
        Line(_("Fitted: {law}").format(law=_(LAW_NAMES[band.law])), band.capitals, band.central, bold=True),
        ruin_charts.target_rule(project),
        ruin_charts.capital_rule(project),
    ]
    ends, largest = np.array(band.required_capital), float(band.capitals[-1])
    if math.isfinite(ends[1]):
        largest = min(max(nice_ceiling(1.05 * ends[1]) if ends[1] else 0.0, largest / WIDENING), largest)
        layers.append(Line(_("Range of required capital"), ends, np.full(2, project.target), 1, True, 0, dots=True))
    low, high = (survival_text(1 - each, 0.002) for each in band.survival)
    notes = [
        _("Survival at the present capital: from {low} to {high}.").format(low=low, high=high) if low != high else "",
        _("Resamples: {count}.").format(count=formatting.count(band.resamples)),
        _("Of them, {count} could not be fitted and are left out.").format(count=formatting.count(band.failed))
        if band.failed
        else "",
        _("The largest possible claim is assumed to be {amount}, ten times the largest seen.").format(
            amount=_capital(band.assumed_largest, project)
        )
        if band.assumed_largest
        else "",
        _("Only this line's claims are resampled.") if project.has_several_lines else "",
        _("Premium income is held fixed. The band misses a wrong law and a trend."),
    ]
    axes = ruin_charts.capital_axis(project, largest), ruin_charts.survival_axis()
    return Chart(
        "uncertainty",
        _("Uncertainty"),
        _("How far the data can be trusted"),
        *axes,
        layers,
        " ".join(filter(None, notes)),
    )
