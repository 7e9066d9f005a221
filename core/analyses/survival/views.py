"""The Survival page's charts and tables."""

import math

import numpy as np

from core.analyses.survival.analysis import Outlook, Survival
from core.analyses.survival.walk import STEPS
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.engines.solver.solver import SMALLEST_RUIN
from core.narrative import ruin_charts, ruin_wording
from core.narrative.equilibrium_views import equilibrium_marker
from core.narrative.ruin_charts import MODE_COLOURS
from core.presentation.bars import waterfall
from core.presentation.chart import Axis, Chart, Ink, Layer, Line, Points, Rule, Strip
from core.presentation.headline import rounded_money
from core.presentation.styles import Style
from core.presentation.table import Cell, Column, Quantity, Table
from core.project.model import Project
from core.sensitivity.modes import INVESTMENT_MODES

_POINTS = 241
_FIRST_SCENARIO_COLOUR = 4


def charts(project: Project, result: Survival) -> list[Chart]:
    # Closer together near zero, where the curves bend most.
    capitals = result.largest_capital * np.linspace(0, 1, _POINTS) ** 1.5
    capitals = np.unique(np.append(capitals, min(project.capital, result.largest_capital)))
    curves = [(label, outlook.solution.ruin(capitals), colour) for label, outlook, colour in _drawn(result)]
    axis = ruin_charts.capital_axis(project, result.largest_capital)
    survival = [Line(label, capitals, 1 - ruin, colour, bold=colour == 0) for label, ruin, colour in curves]
    floor = result.current.solution.tolerance.smallest_ruin
    ruins = [
        Line(label, capitals, ruin_charts.visible_ruin(ruin, floor), colour, bold=colour == 0)
        for label, ruin, colour in curves
    ]
    strip, note = _gain_strip(result, capitals)
    return [
        Chart(
            "survival",
            _("Survival"),
            _("Probability of never being ruined, by starting capital"),
            axis,
            ruin_charts.axis_near_target(project, result.current.solution),
            [*survival, *_marks(project, result, as_ruin=False)],
            note,
            strip=strip,
        ),
        Chart(
            "ruin",
            _("Ruin, log scale"),
            _("Probability of ruin, by starting capital"),
            axis,
            ruin_charts.ruin_axis(ruins),
            [*ruins, *_lundberg_bound(result, capitals), *_marks(project, result, as_ruin=True)],
            appendix=True,
        ),
    ]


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
    decimals = max(formatting.decimals_for(1.0, 4, 100 * solution.error), 0)
    return Quantity(ruin_wording.survival_value(ruin, exact=solution.exact), Style.PROBABILITY, decimals)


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


def _gain_strip(result: Survival, capitals: Floats) -> tuple[Strip | None, str]:
    """With its note. The gain is a share of the risk, so that a crossing is as plain where ruin is rare."""
    cash, current = result.modes["none"], result.current

    def gain(ruin: Floats, at: Floats) -> Floats:
        base = cash.solution.ruin(at)
        return 1 - ruin / np.where(base >= cash.solution.tolerance.smallest_ruin, base, np.nan)

    others = {mode: each for mode, each in result.modes.items() if each.process != current.process}
    drawn = [
        (_("Current strategy"), current, 0),
        *((_(INVESTMENT_MODES[mode]), each, MODE_COLOURS[mode]) for mode, each in others.items()),
    ]
    lines = [
        Line(label, capitals, gain(each.solution.ruin(capitals), capitals), colour, bold=colour == 0)
        for label, each, colour in drawn
        if each.process != cash.process
    ]
    # Far beyond the capitals that matter the gains run to ±100 %, and would flatten the crossing.
    found, needed = result.equilibrium, current.capital_within_reach
    matter = capitals <= (2 * max(found.capital or 0.0, needed) or math.inf)
    gains = np.concatenate([[0.0], *(line.y[matter] for line in lines)])
    best, worst = float(np.nanmax(gains)), float(np.nanmin(gains))
    if max(best, -worst) < 1e-6:
        return None, ""
    layers: list[Layer] = [Rule("", 0.0, colour=Ink.MUTED, dashes=0), *lines]
    note = _("Below: the share of the risk of ruin that each way of investing removes, against no investment.")
    if found.ruin and found.capital and found.capital <= capitals[-1]:
        place = np.array([found.capital])
        layers.append(Points(_("Equilibrium"), place, gain(np.array([found.ruin]), place), Ink.TEXT, "diamond", 11))
    # A risky asset's ruin can be many times that of cash.
    low = max(worst, -(best or 1.0)) if math.isfinite(worst) else -1.0
    margin = 0.12 * (best - low)
    return Strip(Axis(_("Risk removed"), Style.PERCENT, limits=(low - margin, best + margin)), layers), note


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
