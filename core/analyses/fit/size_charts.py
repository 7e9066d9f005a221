"""The claims' sizes beside the laws. However large the sample, a chart has a few hundred points."""

import math
from dataclasses import dataclass, replace

import numpy as np

from core.analyses.fit.analysis import Fit
from core.analyses.fit.sample import Sample
from core.analyses.fit.settings import LAW_NAMES, Settings
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.year import rules_of, uncertainty_of
from core.experience.fitting.censored import kaplan_meier
from core.experience.on_level import on_level
from core.experience.registers import Register
from core.experience.severity import Empirical, Predictive
from core.experience.totals import distinct_bands
from core.laws.law import Law
from core.laws.predictive import BAND, LIMIT_OVER_LARGEST, tail_posterior, with_tail
from core.laws.samples import SampleLaw, SplicedLaw
from core.presentation.chart import Axis, Band, Bars, Chart, Ink, Layer, Line, Points, Rule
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
_MOST_BANDS = 20
_MOST_POINTS = 1500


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
    leading = [_density(claims, laws, amount), _tail(claims, steps, laws, amount)]
    if largest := _largest_claims(project, result):
        leading.insert(0 if project.get("claims.size.law") == "predictive" else 2, largest)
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
        if each.law and (each.in_use or any(each is other for other in chosen)):
            label = (_("{law} (in use)") if each.in_use else "{law}").format(law=_(LAW_NAMES[each.name]))
            laws.append(Drawn(label, each.law, _COLOURS[each.name], each.in_use))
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


def _largest_claims(project: Project, result: Fit) -> Chart | None:
    """By return period, against the predictive law. None for a sample without a tail."""
    sample, claims, whole = result.sample.fitted, project.line.claims, result.chosen.whole
    found = uncertainty_of(whole)[result.chosen.index] if whole.is_complete else None
    stated = claims.largest if claims and not (found and found.largest_assumed) else None
    largest = found.largest if found else stated or LIMIT_OVER_LARGEST * float(sample.ascending[-1])
    posterior, rate = tail_posterior(sample, largest), result.data.claim_rate or (claims and claims.rate)
    if not (rate and posterior.mean and posterior.band):
        return None
    years = len(result.sample.positive) / (rate * project.periods_a_year)
    top = sample.ascending[::-1][: round(posterior.mean.tails[0] * len(sample))]
    own = 1 / (1 - rules_of(whole).level)
    periods = np.geomspace(years / len(top), max(2 * own, 2 * years), _POINTS)
    chances = years / periods / len(sample)
    middle, low, high = (
        np.minimum(with_tail(SampleLaw(sample), curve).isf(chances), largest)
        for curve in (posterior.mean, *posterior.band)
    )
    layers: list[Layer] = [
        Band(_("{share} band").format(share=formatting.percent(BAND)), periods, low, np.maximum(high, middle)),
        Line(_("Predictive law"), periods, middle, 0, bold=True),
        Points(_("Claims"), years / np.arange(1, len(top) + 1), top, Ink.TEXT, size=5),
        Rule(_("Largest possible claim") if stated else _("Largest possible claim, assumed"), largest),
    ]
    if claims and not isinstance(claims.size, Empirical | Predictive):
        of_law = np.minimum(1 / (periods * claims.rate * project.periods_a_year), 1.0)
        layers.insert(2, Line(_("The model's present law"), periods, claims.law.isf(of_law), 1))
    note = _(
        "The claim that is exceeded once in so many years. The curve is never below the file's own claims. To the "
        "right of them it decides the one-year capital and the price of high layers."
    )
    return Chart(
        "largest_claims",
        _("Largest claims"),
        _("The largest claims by return period"),
        Axis(_("Return period"), unit=_("years"), log=True, limits=(0.9 * periods[0], float(periods[-1]))),
        Axis(_("Claim size"), Style.MONEY, project.currency, log=True),
        layers,
        note,
    )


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
        elif each.law.atoms[1]:
            # It follows the bars, but for a tail that the other charts show.
            continue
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
