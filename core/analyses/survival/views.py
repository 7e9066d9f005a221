"""The Survival page's charts and tables."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from core.analyses.survival.analysis import Outlook, Survival
from core.analyses.survival.walk import STEPS
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.solver import SMALLEST_RUIN
from core.narrative import ruin_charts, ruin_wording
from core.narrative.equilibrium_views import equilibrium_marker
from core.presentation.bars import waterfall
from core.presentation.chart import Axis, Chart, Ink, Layer, Line, Points, Rule, Strip
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.sensitivity.modes import INVESTMENT_MODES

_POINTS = 241
_FIRST_SCENARIO_COLOUR = 4
_LINE_WIDTH = 0.01
"""As a share of the chart's height."""


def charts(project: Project, result: Survival) -> list[Chart]:
    # Closer together near zero, where the curves bend most.
    capitals = result.largest_capital * np.linspace(0, 1, _POINTS) ** 1.5
    capitals = np.unique(np.append(capitals, min(project.capital, result.largest_capital)))
    drawn = [(label, each, each.solution.ruin(capitals), colour) for label, each, colour in _drawn(result)]
    axis = ruin_charts.capital_axis(project, result.largest_capital)
    upwards = ruin_charts.axis_near_target(project, result.current.solution)
    strip, below = _gain_strip(result, capitals, drawn)
    survival = [Line(label, capitals, 1 - ruin, colour, bold=colour == 0) for label, _each, ruin, colour in drawn]
    # The chart's legend serves the strip too.
    needed = [layer.label for layer in strip.layers if isinstance(layer, Line)] if strip else []
    survival, hidden = _told_apart(survival, upwards, needed)
    floor = result.current.solution.tolerance.smallest_ruin
    ruins = [
        Line(label, capitals, ruin_charts.visible_ruin(ruin, floor), colour, bold=colour == 0)
        for label, _each, ruin, colour in drawn
    ]
    downwards = ruin_charts.ruin_axis(ruins)
    ruins, hidden_ruins = _told_apart(ruins, downwards)
    return [
        Chart(
            "survival",
            _("Survival"),
            _("Probability of never being ruined, by starting capital"),
            axis,
            upwards,
            [*survival, *_marks(project, result, as_ruin=False)],
            f"{below} {hidden}".strip(),
            strip=strip,
        ),
        Chart(
            "ruin",
            _("Ruin, log scale"),
            _("Probability of ruin, by starting capital"),
            axis,
            downwards,
            [*ruins, *_lundberg_bound(result, capitals), *_marks(project, result, as_ruin=True)],
            hidden_ruins,
            appendix=True,
        ),
    ]


def _told_apart(lines: list[Line], axis: Axis, needed: Sequence[str] = ()) -> tuple[list[Line], str]:
    """Without those that the current one, the first, would cover or that miss the axis; and a note that names them."""
    assert axis.limits
    scaled = np.log if axis.log else np.asarray
    low, high = scaled(axis.limits)
    heights = [np.clip(np.nan_to_num((scaled(line.y) - low) / (high - low)), 0, 1) for line in lines]
    x, across = lines[0].x, _LINE_WIDTH / 3 * lines[0].x[-1]
    sides = np.array([np.interp(x + shift, x, heights[0]) for shift in (-across, across)])
    least, most = sides.min(axis=0) - _LINE_WIDTH, sides.max(axis=0) + _LINE_WIDTH
    kept, covered, off_axis = lines[:1], list[Line](), list[Line]()
    for line, height in zip(lines[1:], heights[1:], strict=True):
        if line.label in needed:
            kept.append(line)
        elif np.all((least <= height) & (height <= most)):
            covered.append(line)
        else:
            (kept if height.any() else off_axis).append(line)
    notes = {
        _("Too close to the current curve to draw: {names}."): covered,
        _("Below the axis throughout: {names}."): off_axis,
    }
    named = ((text, ", ".join(f"“{line.label}”" for line in group)) for text, group in notes.items())
    return kept, " ".join(text.format(names=names) for text, names in named if names)


def _drawn(result: Survival) -> list[tuple[str, Outlook, int]]:
    """A way of investing that is the current one is drawn once, under both names."""
    current = result.current
    same = next(
        (mode for mode, each in result.modes.items() if each.company.investment == current.company.investment), ""
    )
    label = _("Current: {mode}").format(mode=_(INVESTMENT_MODES[same]).lower()) if same else _("Current strategy")
    others = [
        (_(INVESTMENT_MODES[mode]), outlook, ruin_charts.MODE_COLOURS[mode])
        for mode, outlook in result.modes.items()
        if mode != same
    ]
    pinned = [
        (name, outlook, _FIRST_SCENARIO_COLOUR + place % 4)
        for place, (name, outlook) in enumerate(result.scenarios.items())
    ]
    return [(label, current, 0), *others, *pinned]


def _marks(project: Project, result: Survival, *, as_ruin: bool) -> list[Layer]:
    marks: list[Layer] = [ruin_charts.target_rule(project, as_ruin=as_ruin), *ruin_charts.held_capital_rules(project)]
    needed = result.required_capital
    if 0 < needed <= result.largest_capital:
        label = _("Required capital")
        height = 1 - project.target if as_ruin else project.target
        marks.append(Points(label, np.array([needed]), np.array([height]), 0, "circle", 11))
    if (result.equilibrium.capital or math.inf) <= result.largest_capital:
        marks += equilibrium_marker(result.equilibrium, as_ruin=as_ruin)
    return marks


def _lundberg_bound(result: Survival, capitals: Floats) -> list[Layer]:
    if result.lundberg_bound is None:
        return []
    bound = ruin_charts.visible_ruin(result.lundberg_bound.ruin(capitals))
    return [Line(_("Lundberg bound"), capitals, bound, Ink.TEXT, dashes=2)]


def _survival_cell(outlook: Outlook, ruin: float) -> Quantity:
    solution = outlook.solution
    survival = ruin_wording.survival_value(ruin, exact=solution.exact)
    return Quantity(survival, Style.PROBABILITY, _survival_decimals(solution.error))


@lru_cache(maxsize=16)
def _survival_decimals(error: float) -> int:
    return max(formatting.decimals_for(1.0, 4, 100 * error), 0)


def _ruin_cell(outlook: Outlook, ruin: float) -> Cell | Quantity:
    solution = outlook.solution
    if not solution.vouches_for(ruin):
        return ruin_wording.ruin_text(0.0, solution.ruin_error(ruin))
    if solution.converged:
        return ruin if solution.exact else min(ruin, 1 - SMALLEST_RUIN)
    return Quantity(ruin, Style.PROBABILITY, formatting.decimals_for(1.0, 30, 100 * solution.ruin_error(ruin)))


def curve_table(project: Project, result: Survival) -> Table:
    current, *others = _drawn(result)
    columns = [
        Column(_("Capital"), Style.MONEY, project.currency),
        Column(_("Survival"), Style.PROBABILITY),
        Column(_("Ruin"), Style.PROBABILITY),
        *(Column(label, Style.PROBABILITY) for label, _outlook, _colour in others),
    ]
    beside = [(outlook, outlook.solution.ruin(result.capitals)) for _label, outlook, _colour in others]
    rows = [
        [
            float(capital),
            _survival_cell(result.current, float(result.ruin[row])),
            _ruin_cell(result.current, float(result.ruin[row])),
            *(_survival_cell(outlook, float(ruins[row])) for outlook, ruins in beside),
        ]
        for row, capital in enumerate(result.capitals)
    ]
    own = np.flatnonzero(result.capitals == project.capital)
    note = _("Survival and ruin are for “{current}”. The further columns are survival.").format(current=current[0])
    title = _("Survival by starting capital")
    return Table(
        "table", _("Table"), title, columns, rows, note, highlighted=int(own[0]) if len(own) else None, appendix=True
    )


def comparison_table(project: Project, result: Survival) -> Table:
    columns = [
        Column(_("Scenario")),
        Column(_("Capital"), Style.MONEY, project.currency),
        Column(_("Safety loading"), Style.PERCENT),
        Column(_("Survival"), Style.PROBABILITY),
        Column(_("Target"), Style.PERCENT),
        Column(_("Required capital"), Style.MONEY, project.currency),
        Column(_("Expected profit a year"), Style.MONEY, project.currency),
    ]
    rows = [_comparison_row(label, outlook) for label, outlook, _colour in _drawn(result)]
    title = _("Ways of investing and pinned scenarios") if result.scenarios else _("Ways of investing")
    note = _("Expected profit is premium less expenses and claims, net of reinsurance, plus the return on capital.")
    return Table("comparison", _("Comparison"), title, columns, rows, note, highlighted=0)


def _comparison_row(label: str, outlook: Outlook) -> list[Cell | Quantity]:
    company, needed = outlook.company, outlook.capital_within_reach
    return [
        label,
        company.capital,
        company.loading,
        _survival_cell(outlook, outlook.ruin),
        Quantity(company.target, Style.PERCENT, len(f"{100 * company.target:.7f}".rstrip("0").partition(".")[2])),
        needed if math.isfinite(needed) else _("Out of reach"),
        outlook.process.expected_profit(company.capital) * company.periods_a_year,
    ]


def _gain_strip(
    result: Survival, capitals: Floats, drawn: list[tuple[str, Outlook, Floats, int]]
) -> tuple[Strip | None, str]:
    """What investing gains over holding cash, with its note. The curves themselves lie too close together to show it.

    The gain is a share of the risk, so that a crossing is as plain where ruin is rare.
    """
    cash, current, found = result.modes["none"], result.current, result.equilibrium

    def gain(ruin: Floats, base: Floats) -> Floats:
        return 1 - ruin / np.where(base >= cash.solution.tolerance.smallest_ruin, base, np.nan)

    base = cash.solution.ruin(capitals)
    lines = [
        Line(label, capitals, gain(ruin, base), colour, bold=colour == 0)
        for label, each, ruin, colour in drawn
        if colour < _FIRST_SCENARIO_COLOUR
        and each.process != cash.process
        and (each is current or each.process != current.process)
    ]
    gains = np.nan_to_num([np.zeros(len(capitals)), *(line.y for line in lines)])
    matter = capitals <= (2 * max(found.capital or 0.0, current.capital_within_reach) or math.inf)
    usual = gains[:, matter].max() if gains[:, matter].max() > 1e-6 else min(-gains[:, matter].min(), 1.0)
    if usual <= 1e-6:
        return None, ""
    # Further on the gains run to 100 % or to many times the risk, and would flatten the crossing.
    within = np.maximum.accumulate(np.abs(gains).max(axis=0)) <= 2 * usual
    end = max(int(np.count_nonzero(within | (capitals <= 1.2 * (found.capital or 0.0)))), 2)
    layers: list[Layer] = [Rule("", 0.0, colour=Ink.MUTED, dashes=0)]
    layers += [replace(line, x=line.x[:end], y=line.y[:end]) for line in lines]
    if found.ruin and found.capital and found.capital <= capitals[-1]:
        place = np.array([found.capital])
        height = gain(np.array([found.ruin]), cash.solution.ruin(place))
        layers.append(Points(_("Equilibrium"), place, height, Ink.TEXT, "diamond", 11))
    low, high = float(gains[:, :end].min()), float(gains[:, :end].max())
    margin = 0.12 * (high - low)
    note = _("Below: the share of the risk of ruin that each way of investing removes, against no investment.")
    return Strip(Axis(_("Risk removed"), Style.PERCENT, limits=(low - margin, high + margin)), layers), note


def walk_charts(project: Project, result: Survival) -> list[Chart]:
    """None for a company that is the textbook's."""
    if len(result.walk) == 1:
        return []
    layers = waterfall(
        [each.required_capital for each in result.walk],
        lambda amount: rounded_money(amount) if math.isfinite(amount) else _("Out of reach"),
    )
    names = [*(_(STEPS[each.step]) for each in result.walk), _("The company")]
    title = _("Capital for {target}: from the textbook to the company").format(
        target=formatting.percent(project.target)
    )
    note = _(
        "The classical model leaves the whole premium for claims, takes all years as alike, and neither reinsures nor "
        "invests. Each step adds one part to those before it."
    )
    x, y = Axis("", categories=names), Axis(_("Required capital"), Style.MONEY, project.currency)
    return [Chart("walk", _("Step by step"), title, x, y, layers, note)]
