"""The sweep's curves."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.analyses.sweep.analysis import Curve
from core.analyses.sweep.labels import Labelled
from core.analyses.sweep.points import Point
from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.narrative import ruin_charts
from core.presentation.chart import Axis, Band, Chart, Ink, Layer, Line, Points, Rule
from core.presentation.styles import Style
from core.sensitivity.variables import SHARES

_FEW_POINTS = 12
_VISIBLE_IN_A_RATIO = 0.01
_FARTHEST_TARGET = 3
"""In heights of the curves. A line further off would flatten them."""
_WIDE_SPREAD, _WIDEST_SPREAD = 100, 1e5


def sweep_charts(sweep: Labelled) -> list[Chart]:
    curves, project = sweep.result.curves, sweep.project
    lines = [_line(sweep, curve, curve.results) for curve in curves]
    ruins = [_line(sweep, curve, ruin_charts.visible_ruin(curve.ruin)) for curve in curves]
    survival = Axis(sweep.quantity if sweep.settings.one_year else _("Survival probability"), Style.PROBABILITY)
    if sweep.solved:
        return [_requirement_chart(sweep, lines)]
    if sweep.plots_ratio:
        return [_ratio_chart(sweep, lines)]
    if sweep.plots_survival:
        targets = (
            [] if sweep.target_moves else [ruin_charts.target_rule(project, as_ruin=each) for each in (False, True)]
        )
        low, high = _drawn_range(lines)
        note = ""
        if targets and 0 < _FARTHEST_TARGET * (high - low) < max(low - project.target, project.target - high):
            note = _("The target of {target} lies outside the chart.").format(target=sweep.target)
        ruins = [replace(line, label=_("Ruin")) if line.label == sweep.quantity else line for line in ruins]
        return [
            _chart(sweep, "sweep", _("Chart"), survival, lines if note else [*lines, *targets[:1]], note),
            _chart(sweep, "ruin", _("Ruin, log scale"), _ruin_axis(ruins), [*ruins, *targets[1:]]),
        ]
    axis = _scaled(replace(sweep.variables["capital"].axis(), label=sweep.quantity), lines)
    gaps = _shaded(sweep, axis, _("No crossing"), Ink.MUTED)
    survivals = [_line(sweep, curve, 1 - curve.ruin) for curve in curves]
    if len(curves) == 1:
        survivals, ruins = ([replace(each[0], label="")] for each in (survivals, ruins))
    at_crossing = replace(survival, label=_("Survival at the equilibrium"))
    ruin_axis = replace(_ruin_axis(ruins), label=_("Ruin at the equilibrium"))
    return [
        _chart(sweep, "sweep", _("Chart"), axis, [*gaps, *lines]),
        _chart(sweep, "survival", _("Survival"), at_crossing, survivals),
        replace(_chart(sweep, "ruin", _("Ruin, log scale"), ruin_axis, ruins), in_report=False),
    ]


def _ratio_chart(sweep: Labelled, lines: list[Line]) -> Chart:
    """Next year's ratio is drawn where it is the lower, since the target is then judged by it."""
    layers: list[Layer] = [*lines]
    for curve, line in zip(sweep.result.curves, lines, strict=True):
        later = np.array([curve.points[place].advised_ratio for place in sweep.order])
        if (line.y - later > _VISIBLE_IN_A_RATIO).any():
            label = "" if len(layers) > len(lines) else _("A year on, where lower")
            layers.append(replace(line, label=label, y=later, bold=False, dashes=2, dots=False))
    target = sweep.project.ratio_target
    if target and target != 1:
        layers.append(Rule(_("Target {target}").format(target=sweep.target), target, colour=Ink.TEXT))
    layers.append(Rule(formatting.percent(1.0), 1.0, colour=Ink.DANGER))
    return _chart(sweep, "sweep", _("Chart"), Axis(sweep.quantity, Style.PERCENT), layers)


def _line(sweep: Labelled, curve: Curve, y: Floats) -> Line:
    y = y[sweep.order]
    dots = len(sweep.result.values) <= _FEW_POINTS or np.isfinite(y).sum() == 1
    return Line(sweep.label(curve), sweep.x, y, sweep.colour(curve), bold=curve.is_current, dots=bool(dots))


def _chart(sweep: Labelled, key: str, tab: str, y: Axis, layers: Sequence[Layer], note: str = "") -> Chart:
    low, high, varied = float(sweep.result.values.min()), float(sweep.result.values.max()), sweep.varied
    margin = 0.01 * (high - low)
    x = replace(varied.axis(), limits=(low - margin, high + margin) if margin else None)
    marks = []
    if varied.value is not None and low <= varied.value <= high:
        marks.append(Rule(_("Now: {value}").format(value=sweep.own_text(varied.value)), varied.value, True, dashes=0))
    title = _("{quantity} against “{parameter}”").format(quantity=y.label, parameter=varied.label)
    return Chart(key, tab, title, x, y, [*layers, *marks], note)


def _ruin_axis(lines: list[Line]) -> Axis:
    drawn = any(np.isfinite(line.y).any() for line in lines)
    return Axis(_("Probability of ruin"), Style.PROBABILITY, log=True, limits=None if drawn else (1e-6, 1.0))


def _drawn_range(lines: list[Line]) -> tuple[float, float]:
    values = np.concatenate([line.y[np.isfinite(line.y)] for line in lines])
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)


def _scaled(axis: Axis, lines: list[Line]) -> Axis:
    """An amount grows without bound as ruin becomes certain, and would flatten the rest of its curve."""
    low, high = _drawn_range(lines)
    if axis.style is Style.MONEY and low > 0 and high > _WIDE_SPREAD * low:
        return replace(axis, log=True, limits=(low / 1.3, 1.3 * min(high, _WIDEST_SPREAD * low)))
    margin = 0.04 * ((high - low) or abs(high) or 1.0)
    return replace(axis, limits=(low - margin, high + margin))


def _shaded(sweep: Labelled, axis: Axis, label: str, colour: Ink) -> list[Layer]:
    """Over the stretches in which no curve has an answer."""
    curves, x = sweep.result.curves, sweep.x
    empty = np.array([all(_has_none(curve.points[place]) for curve in curves) for place in sweep.order])
    if not empty.any() or axis.limits is None:
        return []
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    low, high = (np.repeat(np.where(empty, limit, math.nan), 2) for limit in axis.limits)
    return [Band(label, np.repeat(edges, 2)[1:-1], low, high, colour, 0.12)]


def _has_none(point: Point) -> bool:
    return point.solved and not point.intervals and math.isnan(point.least.value)


def _requirement_chart(sweep: Labelled, lines: list[Line]) -> Chart:
    assert sweep.solved
    axis, note = replace(sweep.solved.axis(), label=sweep.quantity), ""
    bands: list[Layer] = []
    edges: list[Line] = []
    if sweep.solved.kind in SHARES or any(point.is_bounded for curve in sweep.result.curves for point in curve.points):
        for curve, line in zip(sweep.result.curves, lines, strict=True):
            for low, high in _intervals(sweep, curve):
                bands.append(Band("", sweep.x, low, high, line.colour, 0.16 / math.sqrt(len(lines))))
                for y in (low, high):
                    inner = np.where(np.isin(y, sweep.result.searched or ()) | (y == line.y), math.nan, y)
                    edges += [replace(line, label="", y=inner, bold=False)] if np.isfinite(inner).any() else []
        note = _("The target is met in the shaded area of each curve.")
    axis = replace(axis, limits=(-0.03, 1.03)) if sweep.solved.kind in SHARES else _scaled(axis, lines + edges)
    gaps = _shaded(sweep, axis, _("The target cannot be met"), Ink.DANGER)
    return _chart(sweep, "sweep", _("Chart"), axis, [*gaps, *bands, *edges, *lines, *_ends(sweep, lines)], note)


def _intervals(sweep: Labelled, curve: Curve) -> Floats:
    """The lower and upper ends of each point's first interval, then of its second, and so on."""
    ends = np.full((max(map(len, curve.intervals)), 2, len(sweep.order)), math.nan)
    for column, place in enumerate(sweep.order):
        for row, interval in enumerate(curve.intervals[place]):
            ends[row, :, column] = interval
    return ends


def _ends(sweep: Labelled, lines: list[Line]) -> list[Layer]:
    """Marks where a curve stops because the target goes out of reach."""
    x, y = [], []
    for curve, line in zip(sweep.result.curves, lines, strict=True):
        unmet = np.pad([_has_none(curve.points[place]) for place in sweep.order], 1)
        last = np.isfinite(line.y) & (unmet[:-2] | unmet[2:])
        x += line.x[last].tolist()
        y += line.y[last].tolist()
    return [Points(_("Last point within reach"), np.array(x), np.array(y), Ink.DANGER, "cross", 9)] if x else []
