"""Paid and reserve by origin, the development curves, the payments by year and the residuals."""

import numpy as np
from numpy.typing import ArrayLike

from core.analyses.reserves.analysis import Reserves
from core.analyses.reserves.tables import diagonal_name, link_change, reserve_name
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.data.triangles.shape import month_of, period_name
from core.presentation.change import Change
from core.presentation.chart import Axis, Bars, Chart, Ink, Layer, Line, Paths, Points, Rule
from core.presentation.styles import Style
from core.project.model import Project

_NORMAL_95 = 1.6448536269514722
_MOST_LABELLED = 14
_MOST_CLICKABLE = 300


def likely_range(reserves: ArrayLike, errors: ArrayLike) -> tuple[Floats, Floats]:
    """The middle 90 % of a lognormal law; of a normal one for a reserve that is not positive."""
    mean, error = np.asarray(reserves, float), np.asarray(errors, float)
    spread = np.sqrt(np.log1p((error / np.where(mean > 0, mean, np.inf)) ** 2))
    low, high = (
        np.where(mean > 0, mean * np.exp(way * spread - spread**2 / 2), mean + way * error)
        for way in (-_NORMAL_95, _NORMAL_95)
    )
    return low, high


def _period_axis(label: str, names: list[str]) -> Axis:
    """Of many periods only some are named."""
    every = -(-len(names) // _MOST_LABELLED)
    return Axis(
        label,
        limits=(-0.6, len(names) - 0.4),
        categories=[name if place % every == 0 else "" for place, name in enumerate(names)],
    )


def by_origin(project: Project, result: Reserves) -> Chart:
    projection = result.estimate.projection
    reserves, ultimates = projection.reserves, projection.ladder.latest + projection.to_come
    places, base = np.arange(len(reserves), dtype=float), ultimates - reserves
    low, high = likely_range(reserves, result.estimate.mack.by_origin * (not projection.uses_premium))
    gaps, whiskers = np.full(len(places), np.nan), np.where(high > low, places, np.nan)
    x = np.column_stack([whiskers, whiskers, gaps, *(whiskers - 0.1, whiskers + 0.1, gaps) * 2]).ravel()
    y = (base[:, None] + np.column_stack([low, high, gaps, low, low, gaps, high, high, gaps])).ravel()
    layers: list[Layer] = [
        Bars(_("Paid") if projection.case_reserves is not None else _("Incurred"), places, base, 0.7),
        Bars(reserve_name(result), places, ultimates, 0.7, base, 1),
    ]
    layers += [Line(_("90 % range"), x, y, Ink.TEXT)] if (high > low).any() else []
    return Chart(
        "by_origin",
        _("Chart"),
        _("Claims of each origin: so far, and still to come"),
        _period_axis(_("Origin"), [origin.origin for origin in result.origins]),
        Axis(_("Claims"), Style.MONEY, project.currency),
        layers,
        group=_("By origin"),
    )


def development(result: Reserves) -> Chart:
    projection = result.estimate.projection
    ladder, ages = projection.ladder, np.array(projection.triangle.ages)
    ultimates = (ladder.latest + projection.to_come)[:, None]
    seen = (ultimates > 0) & (np.arange(len(ages)) <= ladder.positions[:, None])
    shares = np.divide(ladder.known, ultimates, np.full(ladder.known.shape, np.nan), where=seen)
    return Chart(
        "development",
        _("Development"),
        _("How each origin has approached its ultimate"),
        Axis(_("Age"), unit=_("months")),
        Axis(_("Share of the ultimate"), Style.PERCENT),
        [
            Rule("", 1.0),
            Paths(_("Origins"), np.broadcast_to(ages, shares.shape), shares),
            Line(_("Pattern in use"), ages, ladder.pattern[:-1], bold=True, dots=len(ages) <= 40),
        ],
        group=_("Checks"),
        appendix=True,
    )


def payments(project: Project, result: Reserves, amounts: Floats) -> Chart:
    triangle = result.estimate.projection.triangle
    names = [str(year + 1) for year in range(len(amounts))]
    if triangle.start:
        first = month_of(triangle.start) + round(triangle.months_covered)
        names = [period_name(first + 12 * year, 12) for year in range(len(amounts))]
    texts = [formatting.money(float(f"{amount:.3g}")) for amount in amounts] if len(amounts) <= _MOST_LABELLED else []
    return Chart(
        "payments",
        _("Payments"),
        _("Expected payments on old claims, by year"),
        _period_axis(_("Year") if triangle.start else _("Years after the latest diagonal"), names),
        Axis(_("Payments"), Style.MONEY, project.currency),
        [Bars(_("Expected payments"), np.arange(len(amounts), dtype=float), amounts, 0.7, colour=1, texts=texts)],
        _("The tail is taken to be paid at the pace of the triangle's last year.") if triangle.tail != 1 else "",
        appendix=True,
    )


def residuals(project: Project, result: Reserves) -> Chart | None:
    projection, found = result.estimate.projection, result.checks.residuals
    triangle, used, seen = projection.triangle, projection.ladder.used, ~np.isnan(found)
    if not (seen & used).any():
        return None
    diagonals = triangle.rows.shape.diagonals(*triangle.rows.array.shape)[:, 1:]
    first = int(diagonals[seen].min())
    places = diagonals - first
    counts, sums = (np.bincount(places[seen & used], each) for each in (None, found[seen & used]))
    means = np.divide(sums, counts, np.full(len(sums), np.nan), where=counts > 0)
    layers: list[Layer] = [Rule("", 0.0)]
    for label, shown, colour, shape in (
        (_("Link ratios"), seen & used & ~result.checks.unusual, Ink.MUTED, "circle"),
        (_("Unusual"), result.checks.unusual, Ink.DANGER, "diamond"),
        (_("Left out"), seen & ~used, Ink.MUTED, "cross"),
    ):
        links = np.argwhere(shown).tolist() if seen.sum() <= _MOST_CLICKABLE else []
        changes = [link_change(project, result, *link) or Change(_("Leave out the link ratio"), {}) for link in links]
        size = 3.0 if not links else 9.0 if colour is Ink.DANGER else 6.0
        layers += (
            [Points(label, places[shown].astype(float), found[shown], colour, shape, size, changes)]
            if shown.any()
            else []
        )
    layers.append(Line(_("Mean of the period"), np.arange(len(means), dtype=float), means, bold=True))
    names = [diagonal_name(triangle, first + place) for place in range(int(places[seen].max()) + 1)]
    return Chart(
        "residuals",
        _("Residuals"),
        _("Link ratios against their factors, by calendar period"),
        _period_axis(_("Calendar period"), names),
        Axis(_("Standard deviations")),
        layers,
        _(
            "The mean should wander about zero. A drift or a step shows inflation, or a change in how claims are "
            "settled."
        ),
        group=_("Checks"),
        appendix=True,
    )
