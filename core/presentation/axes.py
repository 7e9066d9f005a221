"""An axis's range and ticks, worked out once for both renderers."""

import datetime
import math
from dataclasses import replace

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Layer, Line, Note, Points, Rule
from core.presentation.styles import EPOCH, Style, written

_MARGIN = 0.04
_ROOM_FOR_TEXTS = {True: 0.08, False: 0.14}
# Further down, the ratio of the two ends of an axis could overflow.
_LEAST_ON_LOG_AXIS = 1e-200
_SHARES = (Style.PERCENT, Style.PROBABILITY)


def nice_ceiling(value: float, steps: tuple[float, ...] = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)) -> float:
    """The least round number that is not below a positive value."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-12))


def limits(chart: Chart, *, vertical: bool) -> tuple[float, float]:
    """The axis's own limits, or else the range of the layers with a margin."""
    axis = chart.y if vertical else chart.x
    if axis.limits:
        return axis.limits
    values = np.concatenate([np.empty(0), *(_extent(layer, vertical) for layer in chart.layers)])
    values = values[np.isfinite(values) & ((values > _LEAST_ON_LOG_AXIS) | (not axis.log))]
    if len(values) == 0:
        return (0.1, 1.0) if axis.log else (0.0, 1.0)
    low, high = float(values.min()), float(values.max())
    if axis.log:
        margin = (high / low) ** _MARGIN if high > low else 2.0
        return low / margin, high * margin
    if any(isinstance(layer, HeatMap) for layer in chart.layers) and high > low:
        return low, high
    flat = high - low <= 1e-12 * abs(high)
    margin = (0.1 * abs(high) or 1.0) if flat else _MARGIN * (high - low)
    bars = (layer for layer in chart.layers if isinstance(layer, Bars) and layer.horizontal != vertical)
    ways = {way for layer in bars for *_place, way in layer.written()}
    room = _ROOM_FOR_TEXTS[vertical] * (high - low)
    return (low if low == 0 and not flat else low - margin) - room * (-1 in ways), high + margin + room * (1 in ways)


def strip_of(chart: Chart) -> Chart | None:
    """The strip as a chart of its own, whose vertical axis fits what lies within the chart's width."""
    if chart.strip is None:
        return None
    low, high = limits(chart, vertical=False)
    x, y = replace(chart.x, limits=(low, high)), chart.strip.y
    seen = [
        replace(layer, y=np.where((layer.x >= low) & (layer.x <= high), layer.y, np.nan))
        if isinstance(layer, Line | Points)
        else layer
        for layer in chart.strip.layers
    ]
    y = replace(y, limits=limits(Chart(chart.key, chart.tab, chart.title, x, y, seen), vertical=True))
    return Chart(chart.key, chart.tab, chart.title, x, y, chart.strip.layers)


def heat_limits(heat: HeatMap) -> tuple[float, float]:
    """The values at the two ends of a heat map's colour scale."""
    if heat.scale.limits:
        return heat.scale.limits
    values = heat.values[np.isfinite(heat.values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    return (low, high) if high > low else (low, low + (0.01 * abs(low) or 1.0))


def cell_edges(centres: Floats) -> tuple[float, float]:
    """The outer edges of a heat map's evenly spaced cells."""
    half = (centres[-1] - centres[0]) / (len(centres) - 1) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)


def ticks(axis: Axis, low: float, high: float, most: int) -> list[tuple[float, str]]:
    """At most about `most` round positions within the range, with their labels."""
    if axis.categories:
        return [(float(place), name) for place, name in enumerate(axis.categories) if low <= place <= high]
    if not (math.isfinite(high - low) and high > low):
        return []
    most = max(most, 3)
    if axis.style is Style.DATE:
        return _date_ticks(low, high, most)
    if axis.log and low > 0 and high / low > 8:
        return [(value, _log_label(axis, value)) for value in _log_positions(low, high, most)]
    step = nice_ceiling((high - low) / most, (1, 2, 5, 10))
    if axis.style is Style.COUNT:
        step = max(step, 1.0)
    positions = [index * step for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    if len(positions) < 2 and most < 6 and axis.style is not Style.COUNT:
        # One tick gives no scale.
        return ticks(axis, low, high, most + 1)
    return [(value, _linear_label(axis, value, step, max(abs(low), abs(high)))) for value in positions]


def _extent(layer: Layer, vertical: bool) -> Floats:
    if isinstance(layer, Rule):
        return np.array([layer.value] if layer.vertical != vertical else [])
    if isinstance(layer, Bars):
        if layer.horizontal != vertical:
            return np.append(layer.top, layer.base)
        return np.append(layer.positions - layer.width / 2, layer.positions + layer.width / 2)
    if isinstance(layer, Band):
        return np.append(layer.low, layer.high) if vertical else layer.x
    if isinstance(layer, HeatMap):
        return np.array(cell_edges(layer.y if vertical else layer.x))
    if isinstance(layer, Note):
        return np.empty(0)
    return np.ravel(layer.y if vertical else layer.x)


def _linear_label(axis: Axis, value: float, step: float, largest: float) -> str:
    if axis.style in _SHARES:
        return formatting.percent(value, max(formatting.decimals_for(100 * step * 1.001, 1), 0))
    if value == 0:
        return "0"
    if not 1e-4 <= largest < 1e15:
        return formatting.scientific(value, 2 + round(math.log10(largest / step)))
    size, pattern = formatting.multiple_for(largest) if largest >= 1e5 else (1.0, "{number}")
    decimals = max(formatting.decimals_for(step / size * 1.001, 1), 0)
    return pattern.format(number=formatting.fixed(value / size, decimals))


def _log_positions(low: float, high: float, most: int) -> list[float]:
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    decades = math.log10(high / low)
    multiples = (1, 2, 5) if 3 * decades <= most else (1, 3) if decades < 2 else (1,)
    stride = math.ceil(decades / most)
    values = [each * 10.0**power for power in range(first, last + 1) if power % stride == 0 for each in multiples]
    return [value for value in values if low * (1 - 1e-9) <= value <= high * (1 + 1e-9)]


def _log_label(axis: Axis, value: float) -> str:
    if axis.style in _SHARES:
        decimals = max(formatting.decimals_for(100.1 * value, 1), 0)
        return formatting.percent(value, decimals) if value >= 0.99e-6 else formatting.scientific(value)
    if axis.style is Style.SCIENTIFIC and value != 1:
        return formatting.scientific(value)
    size, pattern = formatting.multiple_for(value) if 1e4 <= value < 1e15 else (1.0, "{number}")
    return pattern.format(number=formatting.number(value / size))


def _date_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    low, high = max(low, -300_000.0), min(high, 2_000_000.0)
    days = (high - low) / most
    if days <= 0:
        return []
    if days < 15:
        step = next(each for each in (1, 2, 7, 15) if each >= days)
        return [(float(day), written(day, Style.DATE)) for day in range(math.ceil(low), math.floor(high) + 1, step)]
    months = next((each for each in (1, 2, 3, 6) if 30.5 * each >= days), 0)
    months = months or 12 * round(nice_ceiling(max(days / 365, 1), (1, 2, 5, 10)))
    first, last = (EPOCH + datetime.timedelta(days=day) for day in (low, high))
    indices = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
    starts = [datetime.date(index // 12, index % 12 + 1, 1) for index in indices if index % months == 0]
    precision = "year" if months >= 12 else "month"
    return [(float((day - EPOCH).days), formatting.date(day, precision)) for day in starts if day >= first]
