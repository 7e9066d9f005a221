"""A file of totals beside the fitted laws: the share of each size band, or the mean claim of each row."""

import math

import numpy as np

from core.analyses.fit.analysis import Fit
from core.analyses.fit.size_charts import drawn_laws
from core.base import formatting
from core.base.i18n import _
from core.experience.on_level import on_level
from core.experience.registers import Register
from core.experience.totals import distinct_bands
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line, Points
from core.presentation.styles import Style
from core.project.model import Project

_MOST_BANDS = 20
_MOST_POINTS = 1500


def totals_chart(project: Project, result: Fit) -> Chart:
    register = project.line.data.claims
    assert register
    if register.lower is not None and len(distinct_bands(register)[0]) <= _MOST_BANDS:
        return _bands(project, result, register)
    return _means(project, result, register)


def _bands(project: Project, result: Fit, register: Register) -> Chart:
    lower, upper, counts = distinct_bands(register)
    places, bounded = np.arange(len(counts), dtype=float), np.isfinite(upper)
    layers: list[Layer] = [Bars(_("Claims"), places, counts / counts.sum(), 0.7, colour=Ink.MUTED)]
    for each in drawn_laws(project, result):
        shares = each.law.sf(lower) - np.where(bounded, each.law.sf(np.where(bounded, upper, lower)), 0.0)
        layers.append(Line(each.label, places, shares, each.colour, each.bold, dots=True))
    names = [
        f"{formatting.money(low)} – {formatting.money(high)}" if math.isfinite(high) else f"> {formatting.money(low)}"
        for low, high in zip(lower, upper, strict=True)
    ]
    axes = Axis(_("Claim size"), unit=project.currency, categories=names), Axis(_("Share of claims"), Style.PERCENT)
    note = _("Each line is the height that the bars would have under that law.")
    return Chart("bands", _("Sizes"), _("Claims by size"), *axes, layers, note)


def _means(project: Project, result: Fit, register: Register) -> Chart:
    rows, law = (
        on_level(register),
        next(each.fitted.size for each in result.candidates if each.fitted.size).distribution,
    )
    assert rows.counts is not None
    step = math.ceil(len(rows.counts) / _MOST_POINTS)
    counts, means = rows.counts[::step], (rows.amounts.array / rows.counts)[::step]
    sizes = np.geomspace(rows.counts.min() / 1.2, rows.counts.max() * 1.2, 100)
    variances = np.log1p(min(law.variation, 20.0) ** 2 / sizes)
    low, high = (law.mean * np.exp(way * np.sqrt(variances) - variances / 2) for way in (-1.96, 1.96))
    layers: list[Layer] = [
        Band(_("About 95 % of rows, by chance"), sizes, low, high),
        Points(_("Rows"), counts, means, Ink.MUTED, size=5 if len(counts) > 50 else 8),
        Line(_("Mean claim"), sizes[[0, -1]], np.full(2, law.mean), bold=True),
    ]
    across = Axis(_("Claims in the row"), Style.COUNT, log=bool(sizes[-1] > 8 * sizes[0]))
    up = Axis(_("Mean claim"), Style.MONEY, project.currency, log=bool(high.max() > 8 * low.min()))
    note = _(
        "Small rows show the spread of one claim. Large rows outside the band differ in their risk, not by chance."
    )
    return Chart("means", _("Sizes"), _("The mean claim of each row"), across, up, layers, note)
