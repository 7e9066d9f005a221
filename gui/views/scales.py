"""The user's zoom and choice of scale for one chart."""

from dataclasses import dataclass, replace

import numpy as np

from core.base.arrays import Floats
from core.presentation.chart import Axis, Bars, Chart, HeatMap, Line, Points
from core.presentation.styles import Style
from gui.views.frame import Span

Limits = tuple[float, float]

# By `vertical`: the ratio of the largest value to the smallest from which a log scale shows more.
_WORTH_A_LOG = {False: 2000.0, True: 30.0}
_DEEPEST_LOG = 1e-12


@dataclass
class AxisChoice:
    log: bool | None = None
    zoom: Limits | None = None


def axis_of(chart: Chart, vertical: bool) -> Axis:
    return chart.y if vertical else chart.x


def with_axis(chart: Chart, vertical: bool, axis: Axis) -> Chart:
    return replace(chart, y=axis) if vertical else replace(chart, x=axis)


def can_switch_scale(chart: Chart, vertical: bool) -> bool:
    axis = axis_of(chart, vertical)
    if axis.log:
        return True
    if axis.categories or axis.style is Style.DATE or any(isinstance(layer, HeatMap) for layer in chart.layers):
        return False
    if any(isinstance(layer, Bars) and (layer.horizontal or not vertical) for layer in chart.layers):
        return False
    values = _values(chart, vertical)
    if not vertical and (values == 0).any():
        return False
    positive = values[values > 0]
    return bool(len(positive) and values.min() >= 0 and positive.max() > _WORTH_A_LOG[vertical] * positive.min())


def rescaled(chart: Chart, vertical: bool, log: bool | None) -> Chart:
    axis = axis_of(chart, vertical)
    if log is None or log == axis.log:
        return chart
    chart = with_axis(chart, vertical, replace(axis, log=log, limits=None))
    span = Span.of(chart, vertical=vertical)
    high = min(span.high, axis.limits[1]) if axis.limits and axis.limits[1] > span.low else span.high
    limits = (max(span.low, high * _DEEPEST_LOG) if log else span.low), high
    return with_axis(chart, vertical, replace(axis, log=log, limits=limits))


def _values(chart: Chart, vertical: bool) -> Floats:
    parts = [layer.y if vertical else layer.x for layer in chart.layers if isinstance(layer, Line | Points)]
    parts += [layer.top for layer in chart.layers if isinstance(layer, Bars)]
    values = np.concatenate([np.empty(0), *parts])
    return values[np.isfinite(values)]
