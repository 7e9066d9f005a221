"""The claims' sizes beside the fitted laws. However large the sample, a chart has a few hundred points."""

from dataclasses import dataclass, replace

import numpy as np

from core.analyses.fit.analysis import Fit
from core.analyses.fit.sample import Sample
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base.arrays import Floats
from core.base.i18n import _
from core.experience.fitting.censored import kaplan_meier
from core.laws.law import Law
from core.laws.predictive import PredictiveLaw
from core.laws.samples import SplicedLaw
from core.presentation.chart import Axis, Bars, Chart, Ink, Layer, Line, Points
from core.presentation.styles import Style
from core.project.model import Project

_COLOURS: dict[str, int | Ink] = {
    "lognormal": 0,
    "pareto": 1,
    "exponential_mixture": 2,
    "gamma": 3,
    "weibull": 4,
    "pareto_tail": 5,
    "chebyshev": 6,
    "exponential": 7,
    "predictive": Ink.TEXT,
}
_POINTS = 300


@dataclass(frozen=True)
class Drawn:
    label: str
    law: Law
    colour: int | Ink
    bold: bool = False

    def line(self, x: Floats, y: Floats) -> Line:
        # The palette's eighth colour would be solid, like its first.
        return Line(self.label, x, y, self.colour, self.bold, dashes=6 if self.colour == 7 else None)


def size_charts(project: Project, result: Fit) -> list[Chart]:
    claims, laws = result.sample.fitted.ascending, drawn_laws(project, result)
    if claims[0] == claims[-1]:
        return []
    amount = Axis(_("Claim size"), Style.MONEY, project.currency, log=bool(claims[-1] > 8 * claims[len(claims) // 2]))
    steps = _steps(result.sample)
    leading = _density(claims, laws, amount), _tail(claims, steps, laws, amount)
    diagnostics = _quantiles(claims, steps, laws, amount), _mean_excess(claims, laws, amount)
    return [
        replace(chart, group=_("Sizes"))
        for chart in (*leading, *(replace(each, appendix=True) for each in diagnostics))
    ]


def _steps(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """Some of the claims, with the share of all from each up, and the share beyond its middle."""
    if sample.at_limit is not None and len(sample.at_limit) < len(sample.fitted):
        amounts, before, after = kaplan_meier(sample.fitted, sample.at_limit)
        ranks = _ranks(len(amounts))
        return amounts[ranks], before[ranks], (before + after)[ranks] / 2
    claims = sample.fitted.ascending
    ranks = _ranks(len(claims))
    return claims[ranks], 1 - np.searchsorted(claims, claims[ranks]) / len(claims), 1 - (ranks + 0.5) / len(claims)


def drawn_laws(project: Project, result: Fit) -> list[Drawn]:
    choice = project.settings(Settings).drawn
    fits = [each for each in result.candidates if each.fitted.size and each.name in _COLOURS]
    chosen = {"best": fits[:3], "all": fits}.get(choice, [each for each in fits if each.name == choice])
    laws = []
    for each in fits:
        if each.fitted.size and (each.in_use or any(each is other for other in chosen)):
            label = (_("{law} (in use)") if each.in_use else "{law}").format(law=_(LAW_NAMES[each.name]))
            laws.append(Drawn(label, each.fitted.size.distribution, _COLOURS[each.name], each.in_use))
    if project.line.claims and not any(each.in_use for each in result.candidates):
        laws.append(Drawn(_("The model's present law"), project.line.claims.size.distribution, Ink.TEXT))
    return laws


def _spread(low: float, high: float, count: int, axis: Axis) -> Floats:
    return np.geomspace(low, high, count) if axis.log else np.linspace(low, high, count)


def _ranks(size: int) -> np.ndarray:
    """Places in the sorted sample: evenly through its body, and every one of the extreme claims."""
    from_an_end = np.geomspace(1, size, _POINTS // 2)
    places = np.concatenate([np.linspace(0, size - 1, _POINTS // 3), size - from_an_end, from_an_end[::4] - 1])
    return np.unique(np.round(places).astype(int))


def _density(claims: Floats, laws: list[Drawn], amount: Axis) -> Chart:
    bins = int(np.clip(2 * len(claims) ** 0.4, 4, 60))
    edges = _spread(claims[0], claims[-1], bins + 1, amount)
    shares = np.diff(np.append(np.searchsorted(claims, edges[:-1]), len(claims))) / len(claims)
    layers: list[Layer] = [Bars(_("Claims"), (edges[1:] + edges[:-1]) / 2, shares, np.diff(edges), colour=Ink.MUTED)]
    # A law's line is the height that a bar centred there would have.
    starts, ends = _spread(edges[0], edges[-2], _POINTS, amount), _spread(edges[1], edges[-1], _POINTS, amount)
    for each in laws:
        heights = each.law.sf(starts) - each.law.sf(ends)
        if isinstance(each.law, SplicedLaw):
            heights[starts < each.law.threshold] = np.nan
        elif isinstance(each.law, PredictiveLaw):
            heights[starts < each.law.start] = np.nan
        layers.append(each.line((starts + ends) / 2, heights))
    note = _("Each line is the height that the bars would have under that law.")
    return Chart(
        "density", _("Density"), _("Claims by size"), amount, Axis(_("Share of claims"), Style.PERCENT), layers, note
    )


def _tail(claims: Floats, steps: tuple[Floats, ...], laws: list[Drawn], amount: Axis) -> Chart:
    (shown, places), size = np.unique(steps[0], return_index=True), len(claims)
    amounts = _spread(claims[0], 1.5 * claims[-1], _POINTS, amount)
    layers: list[Layer] = [Points(_("Claims"), shown, steps[1][places], Ink.MUTED, size=5)]
    for each in laws:
        tail = each.law.sf(amounts)
        layers.append(each.line(amounts, np.where(tail > 1e-3 / size, tail, np.nan)))
    axis = Axis(_("Share at least this large"), Style.PROBABILITY, log=True, limits=(0.2 / size, 1.5))
    note = _("The tail sets the capital. A line below the points on the right understates large claims.")
    return Chart("tail", _("Tail"), _("How often claims are large"), amount, axis, layers, note)


def _quantiles(claims: Floats, steps: tuple[Floats, ...], laws: list[Drawn], amount: Axis) -> Chart:
    shown, _from_each, chances = steps
    layers: list[Layer] = [Line(_("Perfect fit"), claims[[0, -1]], claims[[0, -1]], Ink.MUTED)]
    shapes = ("circle", "square", "triangle", "diamond")
    for place, each in enumerate(laws):
        layers.append(Points(each.label, shown, each.law.isf(chances), each.colour, shapes[place % 4], 5))
    limits = (claims[0] / 3, claims[-1] * 3) if amount.log else None
    axis = Axis(_("Size under the law"), Style.MONEY, amount.unit, amount.log, limits)
    note = _("Points below the line are claims that are larger than the law expects.")
    return Chart("quantiles", _("QQ plot"), _("Each claim against the law's quantile"), amount, axis, layers, note)


def _mean_excess(claims: Floats, laws: list[Drawn], amount: Axis) -> Chart:
    # An average of the last few claims is noise.
    last = max(np.searchsorted(claims, claims[-min(5, len(claims) // 2)]) - 1, 0)
    levels = np.unique(np.minimum(claims[_ranks(len(claims))], claims[last]))
    above = len(claims) - np.searchsorted(claims, levels, side="right")
    excesses = np.cumsum(claims[::-1])[above - 1] / above - levels
    layers: list[Layer] = [Points(_("Claims"), levels, excesses, Ink.MUTED, size=5)]
    amounts = np.linspace(levels[0], levels[-1] if len(levels) > 1 else claims[-1], _POINTS)
    for each in laws:
        tail = each.law.sf(amounts)
        layers.append(each.line(amounts, each.law.excess(amounts) / np.where(tail > 1e-250, tail, np.nan)))
    axis = Axis(_("Mean excess"), Style.MONEY, amount.unit, limits=(0, 1.4 * float(excesses.max())))
    level = Axis(_("Level"), Style.MONEY, amount.unit)
    note = _("Points at one height mean an exponential tail; points that rise in a straight line mean a Pareto tail.")
    return Chart(
        "mean_excess", _("Mean excess"), _("By how much claims exceed a level, on average"), level, axis, layers, note
    )
