"""The Simulation page's charts and tables."""

from dataclasses import replace

import numpy as np

from core.analyses.simulation.analysis import Simulation
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.base.intervals import wilson_interval
from core.editing.fields import readable_unit, time_span, time_text
from core.engines.paths import CHECKPOINTS, DEFICIT_BINS_PER_OCTAVE, SMALLEST_DEFICIT_OCTAVE, TIME_BINS
from core.narrative import ruin_charts, ruin_wording
from core.presentation.axes import nice_ceiling
from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Ink, Layer, Line, Paths, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project.model import Project

_SHOWN_PATHS = 60
_BINS_IN_A_BAR = 3
_ROWS = 10


def views(project: Project, result: Simulation) -> list[Chart | Table]:
    after_ruin = [_time_of_ruin(project, result), *_deficit(project, result)] if result.ruin else []
    return [
        _trajectories(project, result),
        _against_solver(project, result),
        _by_horizon(project, result),
        _map(project, result),
        *(replace(chart, group=_("Ruin")) for chart in after_ruin),
        _table(project, result),
        _convergence(result),
    ]


def _error(result: Simulation) -> float:
    """The largest standard error that a simulated probability can have."""
    return 0.5 / result.paths**0.5


def _time_axis(project: Project, result: Simulation, label: str) -> tuple[Axis, float]:
    """And what turns the project's times into the axis's."""
    unit, factor = readable_unit(result.horizon, project.time_unit)
    return Axis(label, Style.NUMBER, time_span(unit), limits=(0.0, factor * result.horizon)), factor


def _trajectories(project: Project, result: Simulation) -> Chart:
    across, factor = _time_axis(project, result, _("Time"))
    times = factor * np.append(0.0, result.times)
    capital, (moments, deficits) = result.fates[:, : TIME_BINS + 1], result.fates[:, TIME_BINS + 1 :].T
    ruined_at = moments * times[-1]
    fan = np.percentile(np.nan_to_num(capital), [5, 25, 50, 75, 95], axis=0)
    shown = np.arange(min(len(capital), _SHOWN_PATHS))
    lost, kept = shown[np.isfinite(ruined_at[shown])], shown[np.isnan(ruined_at[shown])]
    lost_times, lost_capital = np.tile(times, (len(lost), 1)), capital[lost]
    last = np.arange(len(lost)), np.minimum(np.isfinite(lost_capital).sum(axis=1), TIME_BINS)
    lost_times[last], lost_capital[last] = ruined_at[lost], -deficits[lost]
    layers: list[Layer] = [
        Band(_("5 to 95 % of paths"), times, fan[0], fan[4], opacity=0.12),
        Band(_("25 to 75 %"), times, fan[1], fan[3], opacity=0.25),
    ]
    if len(kept):
        layers.append(Paths(_("Surviving paths"), np.tile(times, (len(kept), 1)), capital[kept]))
    layers += [Line(_("Median"), times, fan[2], bold=True), Rule("", 0.0, colour=Ink.TEXT, dashes=0)]
    if len(lost):
        layers.append(Paths(_("Ruined paths"), lost_times, lost_capital, Ink.DANGER))
        layers.append(Points(_("Ruin"), ruined_at[lost], -deficits[lost], Ink.DANGER, "cross", 9))
    # A lucky path must not flatten all the others.
    top = 1.2 * fan[4].max() or project.mean_claim
    bottom = -min(max(1.3 * deficits[lost].max(initial=0.0), 0.04 * top), top)
    note = _("The first {shown} paths are drawn. The fan is of the first {recorded}, with ruined ones at zero.")
    note = note.format(shown=len(shown), recorded=formatting.count(len(capital)))
    return Chart(
        "trajectories",
        _("Paths"),
        _("Capital over time"),
        across,
        Axis(_("Capital"), Style.MONEY, project.currency, limits=(bottom, top)),
        layers,
        " ".join([note, *ruin_wording.run_off_texts(project)]),
    )


def _within(project: Project, time: float) -> str:
    return time_text(time, project.time_unit)


def _against_solver(project: Project, result: Simulation) -> Chart:
    capitals, (low, high) = result.capitals, wilson_interval(result.ruined[-1], result.paths)
    earlier = [
        Line(_within(project, result.times[row]), capitals, 1 - result.ruined[row] / result.paths, colour)
        for colour, row in ((1, TIME_BINS // 10 - 1), (2, TIME_BINS // 4 - 1))
    ]
    layers: list[Layer] = [
        Band(_("95 % interval"), capitals, 1 - high, 1 - low, opacity=0.3),
        *earlier,
        Line(_within(project, result.horizon), capitals, 1 - result.ruin_by_capital, bold=True),
        Line(_("Solver, unlimited horizon"), capitals, 1 - result.plan.solution.ruin(capitals), Ink.TEXT, dashes=2),
        ruin_charts.target_rule(project),
        *(rule for rule in ruin_charts.held_capital_rules(project) if project.capital <= capitals[-1]),
    ]
    title = _("Simulated survival by starting capital and horizon")
    axis = ruin_charts.capital_axis(project, float(capitals[-1]))
    upwards = replace(ruin_charts.survival_axis(), error=_error(result))
    return Chart("survival", _("Survival"), title, axis, upwards, layers)


def _needed(result: Simulation) -> Floats:
    """Rows of the capital and its limits, by horizon from 0 on. NaN where the paths are too few."""
    needed = np.array([(0.0, 0.0, 0.0), *((each.value, each.low, each.high) for each in result.capital_by_horizon)])
    return np.where(np.isfinite(needed[:, 2]), needed.T, np.nan)


def _needed_label(project: Project) -> str:
    return _("Capital for {target}").format(target=formatting.percent(project.target))


def _by_horizon(project: Project, result: Simulation) -> Chart:
    across, factor = _time_axis(project, result, _("Horizon"))
    times, (value, low, high) = factor * np.append(0.0, result.horizons), _needed(result)
    layers: list[Layer] = [
        Band(_("95 % interval"), times, low, high),
        Line(_needed_label(project), times, value, bold=True, dots=True),
    ]
    ever = result.plan.solution.capital_for(project.target)
    if 0 < ever <= 3 * np.nanmax(high):
        layers.append(Rule(_("Solver, unlimited horizon"), ever, colour=Ink.TEXT, dashes=2))
    upwards = Axis(_("Capital"), Style.MONEY, project.currency, error=float(np.nanmax(high - low)) / 2)
    title = _("The capital needed, by horizon")
    return Chart("capital", _("By horizon"), title, across, upwards, layers, group=_("Capital"))


def _convergence(result: Simulation) -> Chart:
    done, ruins = result.history.T
    low, high = wilson_interval(ruins, done)
    layers: list[Layer] = [
        Band(_("95 % interval"), done, low, high),
        Line(_("Ruin within the horizon"), done, ruins / done, bold=True, dots=len(done) < 3),
    ]
    if result.ruin_ever <= 3 * high.max():
        layers.append(Rule(_("Solver, unlimited horizon"), result.ruin_ever, colour=Ink.TEXT, dashes=2))
    x = Axis(_("Paths"), Style.COUNT, log=True, limits=(done[0] / 1.1, 1.1 * result.plan.paths))
    y = Axis(_("Probability of ruin"), Style.PROBABILITY)
    return Chart("convergence", _("Convergence"), _("The estimate as paths arrive"), x, y, layers, in_report=False)


def _time_of_ruin(project: Project, result: Simulation) -> Chart:
    shares = result.tally.ruins.reshape(-1, _BINS_IN_A_BAR).sum(axis=1) / result.tally.ruins.sum()
    x, factor = _time_axis(project, result, _("Time of ruin"))
    width = factor * result.horizon / len(shares)
    layers: list[Layer] = [Bars(_("Ruins"), width * (np.arange(len(shares)) + 0.5), shares, 0.9 * width)]
    if result.mean_time_of_ruin:
        layers.append(Rule(_("Mean"), factor * result.mean_time_of_ruin.value, vertical=True, colour=Ink.TEXT))
    y = Axis(_("Share of ruins"), Style.PERCENT)
    return Chart("time_of_ruin", _("Time of ruin"), _("When ruin comes"), x, y, layers, _ruins_note(result))


def _ruins_note(result: Simulation) -> str:
    return _("Ruined paths: {ruins}.").format(ruins=formatting.count(result.tally.ruins.sum()))


def _deficit(project: Project, result: Simulation) -> list[Chart]:
    counts = result.tally.deficits
    octaves = np.arange(1, len(counts)) / DEFICIT_BINS_PER_OCTAVE + SMALLEST_DEFICIT_OCTAVE
    amounts: Floats = result.grid.deficit_unit * 2.0**octaves
    exceeding = np.cumsum(counts[::-1])[::-1][1:]
    if exceeding[0] == 0:
        return []
    largest = nice_ceiling(amounts[np.flatnonzero(exceeding >= 0.02 * exceeding[0])[-1]])
    drawn = amounts <= 1.05 * largest
    layers: list[Layer] = [
        Band(_("95 % interval"), amounts[drawn], *wilson_interval(exceeding[drawn], counts.sum())),
        Line(_("Share of ruins"), amounts[drawn], exceeding[drawn] / counts.sum(), bold=True),
    ]
    x = Axis(_("Deficit at ruin"), Style.MONEY, project.currency, limits=(0.0, largest))
    y = Axis(
        _("Share of ruins with a larger deficit"), Style.PERCENT, limits=(0.0, 1.03), error=0.5 / counts.sum() ** 0.5
    )
    return [Chart("deficit", _("Deficit"), _("How much is missing at ruin"), x, y, layers, _ruins_note(result))]


def _map(project: Project, result: Simulation) -> Chart:
    scale = Axis(_("Survival"), Style.PROBABILITY, error=_error(result))
    across, factor = _time_axis(project, result, _("Horizon"))
    heat = HeatMap(factor * result.times, result.capitals[::4], 1 - result.ruined[:, ::4].T / result.paths, scale)
    label, needed = ruin_charts.target_rule(project).label, _needed(result)[0, 1:]
    layers: list[Layer] = [heat, Line(label, factor * result.horizons, needed, Ink.DANGER, bold=True, dashes=0)]
    x, y = replace(across, limits=None), Axis(_("Capital"), Style.MONEY, project.currency)
    title = _("Survival for every capital and horizon")
    return Chart("map", _("Map"), title, x, y, layers, in_report=False, group=_("Capital"))


def _table(project: Project, result: Simulation) -> Table:
    across, factor = _time_axis(project, result, _("Horizon"))
    rows = np.array(CHECKPOINTS[-_ROWS:]) - 1
    ruins = np.cumsum(result.tally.ruins)[rows]
    low, high = wilson_interval(ruins, result.paths)
    decimals = max(formatting.decimals_for(100 * (high[-1] - low[-1]) / 2, 1), 0)
    columns = [
        Column(across.label, Style.NUMBER, across.unit),
        Column(_("Ruined paths"), Style.COUNT),
        *(Column(label, Style.PERCENT, decimals=decimals) for label in (_("Survival"), _("At least"), _("At most"))),
        Column(_needed_label(project), Style.MONEY, project.currency),
        Column(_("Error"), Style.MONEY, "±"),
    ]
    cells = np.array([factor * result.times[rows], ruins, 1 - ruins / result.paths, 1 - high, 1 - low]).T.tolist()
    for row, (value, least, most) in zip(cells, _needed(result).T[-_ROWS:], strict=True):
        error = max(most - value, value - least)
        places = formatting.decimals_for(error, 2)
        row += [round(float(each), places) if error else each for each in (value, error)]
    title, note = _("Survival by horizon, from today's capital"), _("The limits are a 95 % confidence interval.")
    return Table("table", _("Table"), title, columns, cells, note)
