import math
from collections.abc import Sequence

import numpy as np

from core.analyses.reinsurance.analysis import Review
from core.analyses.reinsurance.frontier import Point
from core.analyses.reinsurance.names import capitalised, programme_name, share_name
from core.analyses.reinsurance.places import cedes, edits_for
from core.analyses.reinsurance.programmes import ProgrammeResult
from core.analyses.reinsurance.settings import Settings
from core.base import formatting
from core.base.i18n import _
from core.narrative import capital_wording as words
from core.presentation.change import Change
from core.presentation.chart import Axis, Bars, Chart, Colour, Ink, Layer, Line, Points, Rule
from core.presentation.styles import Style
from core.project.model import Project

_SHAPES = ("circle", "square", "triangle", "diamond")
_FIRST_NAMED_COLOUR = 3
_FEWEST_DRAWN = 30
_NEAR = 0.04
"""A click within this share of the chart takes a point."""


def point_change(project: Project, point: Point) -> Change:
    index = project.settings(Settings).line_in(project)
    label = _("Use {programme}").format(programme=programme_name(point.treaties))
    return Change(label, edits_for(project, {index: point.treaties}))


def frontier(project: Project, result: Review) -> Chart:
    points = _worth_drawing([each for each in result.frontier if math.isfinite(each.required_capital)], result)
    layers: list[Layer] = [Line("", *_places([each for each in points if each.efficient]), Ink.MUTED)]
    for place, share in enumerate(sorted({each.ceded_share for each in points})):
        label = capitalised(share_name(share)) if share else _("No quota share")
        own = [each for each in points if each.ceded_share == share]
        layers.append(Points(label, *_places(own), (0, 4, 3, 6)[place % 4], _SHAPES[place % 4], 5))
    if result.programmes:
        layers.append(Points(_("Kept programmes"), *_places(list(result.programmes.values())), Ink.TEXT, "cross", 11))
    layers.append(Points(_("Current"), *_places([result.net]), 1, "diamond", 14))
    if result.company_advice and result.company_advice.treaties:
        layers.append(Points(_("Advised"), *_places([result.company_advice]), Ink.GOOD, "star", 16))
    capitals, profits = _places([*points, result.net])
    if "capital" not in project.placeholders and project.capital < 1.2 * capitals.max(initial=0.0):
        layers.append(Rule(_("Capital held"), project.capital, vertical=True, dashes=1))

    def nearest(capital: float, profit: float) -> Change | None:
        if not points:
            return None
        across, up = (
            (own[: len(points)] - at) / (np.ptp(own) or 1.0) for own, at in ((capitals, capital), (profits, profit))
        )
        distances = np.hypot(across, up / 2)
        change = point_change(project, points[int(distances.argmin())])
        return change if distances.min() < _NEAR and change.values else None

    note = _("Each point is the company with one layer and a quota share in place of the present covers.")
    advised = result.company_advice.treaties if result.company_advice else {}
    if advised.keys() - {project.settings(Settings).line_in(project)}:
        note += " " + _("The advice changes other covers too, so it may lie off this frontier.")
    others = [each for each in result.net.year.book.lines if each.has_yearly_terms]
    own_line = result.net.year.book.lines[project.settings(Settings).line_in(project)]
    if len(others) > own_line.has_yearly_terms or any(each.has_yearly_terms for each in own_line.perils):
        note += " " + _(
            "Other covers have yearly terms, so only the large marks are simulated, and the rest is a guide."
        )
    title = (
        _("Profit against capital, by the programme of {line}")
        if project.has_several_lines
        else _("Profit against capital")
    )
    return Chart(
        "frontier",
        _("Chart"),
        title.format(line=result.line),
        Axis(_("Required capital for one year"), Style.MONEY, project.currency),
        Axis(_("Expected profit"), Style.MONEY, project.currency),
        layers,
        note,
        on_click=nearest,
        group=_("Frontier"),
    )


def _worth_drawing(points: list[Point], result: Review) -> list[Point]:
    """Those that cost profit and add capital too would squeeze the rest into a corner."""
    if not points:
        return []
    by_profit = sorted(points, key=lambda each: -each.expected_profit)
    most, least = max(by_profit[0].required_capital, result.net.required_capital), by_profit[:_FEWEST_DRAWN][-1]
    return [each for each in points if each.required_capital <= most or each.expected_profit >= least.expected_profit]


def _places(found: Sequence[Point | ProgrammeResult]) -> tuple[np.ndarray, np.ndarray]:
    finite = [each for each in found if math.isfinite(each.required_capital)]
    return np.array([each.required_capital for each in finite]), np.array([each.expected_profit for each in finite])


def results(project: Project, result: Review) -> Chart:
    drawn: list[tuple[str, ProgrammeResult, Colour]] = [(_("Gross"), result.gross, 1)]
    if cedes(project):
        drawn.append((_("Net"), result.net, 0))
    if result.company_advice and result.company_advice.treaties:
        drawn.append((_("Advised"), result.company_advice, 2))
    drawn += [
        (name, each, _FIRST_NAMED_COLOUR + place % 5) for place, (name, each) in enumerate(result.programmes.items())
    ]
    shapes = [each.year.closing for _name, each, _colour in drawn]
    ranges = np.array([words.result_range(shape, 0.0, result.net.year.level) for shape in shapes])
    edges = words.bands(ranges.min(), ranges.max(), 160)
    centres = (edges[:-1] + edges[1:]) / 2
    layers: list[Layer] = [
        Line(name, centres, words.band_chances(shape, 0.0, edges), colour, bold=each is result.net)
        for (name, each, colour), shape in zip(drawn, shapes, strict=True)
    ]
    note = _("Before investment. The height is the share of years in a band {width} wide.")
    return Chart(
        "results",
        _("Gross and net"),
        _("Next year's result with and without reinsurance"),
        Axis(_("The year's result"), Style.MONEY, project.currency, limits=(edges[0], edges[-1])),
        Axis(_("Share of years"), Style.PERCENT),
        [*layers, Rule("", 0.0, vertical=True, dashes=0)],
        note.format(width=formatting.money(edges[1] - edges[0], project.currency)),
        group=_("Programmes"),
    )


def past_years(project: Project, result: Review) -> list[Chart]:
    years = result.past_years[result.line]
    if len(years) < 2 or not project.lines[project.settings(Settings).line_in(project)].reinsurance.cedes:
        return []
    places = np.arange(len(years), dtype=float)
    net, gross = np.array([(each.net, each.gross) for each in years]).T
    title = (
        _("What the programme of {line} would have paid")
        if project.has_several_lines
        else _("What the programme would have paid")
    )
    return [
        Chart(
            "past_years",
            _("Past years"),
            title.format(line=result.line),
            Axis(_("Year"), categories=[f"{each.year}{'*' if each.observed < 1 else ''}" for each in years]),
            Axis(_("A year's claims"), Style.MONEY, project.currency),
            [Bars(_("Kept"), places, net, 0.7), Bars(_("Paid by reinsurers"), places, gross, 0.7, net, 1)],
            _("* is only part of a year.") if any(each.observed < 1 for each in years) else "",
            group=_("Covers"),
        )
    ]
