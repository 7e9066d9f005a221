"""The numbers behind a chart, as a table."""

import datetime
import math
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
from numpy.typing import ArrayLike

from core.base.i18n import _
from core.presentation.axes import strip_of
from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Layer, Line, Paths, Points, Rule
from core.presentation.styles import EPOCH, Style
from core.presentation.table import Cell, Column, Table

_Filled = tuple[Column, list[Cell]]


@dataclass
class _Block:
    """Columns whose rows belong together. Layers over the same positions share one column of them."""

    columns: list[_Filled]
    positions: _Filled | None = None


def numbers_of(chart: Chart) -> Table:
    """Every drawn value, whatever the zoom, in blocks of columns side by side."""
    blocks: list[_Block] = []
    for block in _blocks_of(chart):
        shared = next((other for other in blocks if block.positions and other.positions == block.positions), None)
        if shared:
            shared.columns += block.columns
        else:
            blocks.append(block)
    filled = [each for block in blocks for each in ([block.positions] if block.positions else []) + block.columns]
    rows = list(zip_longest(*(cells for _column, cells in filled)))
    # The columns are named as in the legend, which need not say what is measured.
    measured = _("The vertical axis shows: {quantity}").format(quantity=chart.y.title) if chart.y.label else ""
    note = " ".join(filter(None, [chart.note, measured]))
    return Table(chart.key, chart.tab, chart.title, [column for column, _cells in filled], rows, note)


def _blocks_of(chart: Chart) -> list[_Block]:
    blocks = [_block_of(chart, layer) for layer in sorted(_with_bars_joined(chart), key=_rank)]
    if strip := strip_of(chart):
        for layer in strip.layers:
            if isinstance(layer, Line | Band | Points):
                name = ": ".join(filter(None, (strip.y.label, _name(chart, layer))))
                blocks.append(_block_of(strip, replace(layer, label=name)))
    return [block for block in blocks if block]


def _with_bars_joined(chart: Chart) -> list[Layer]:
    """Bars by category are a layer each, for their colours, and the lines between them say nothing more."""
    single = [layer for layer in chart.layers if isinstance(layer, Bars) and len(layer.texts) == 1 and not layer.label]
    if not single:
        return list(chart.layers)
    places, tops, bases = np.array([(bar.positions[0], bar.top[0], np.ravel(bar.base)[0]) for bar in single]).T
    joined = replace(single[0], positions=places, top=tops, base=bases)
    return [joined, *(layer for layer in chart.layers if getattr(layer, "label", ""))]


def _rank(layer: Layer) -> int:
    """The chart's subject comes first, then what surrounds it; sample paths are the least wanted."""
    return {HeatMap: 0, Bars: 1, Line: 2, Band: 3, Points: 4, Rule: 5}.get(type(layer), 6)


def _name(chart: Chart, layer: Line | Band | Points) -> str:
    """A layer that the legend does not name belongs to the named line of its colour."""
    owners = (other.label for other in chart.layers if isinstance(other, Line) and other.colour == layer.colour)
    return layer.label or next(filter(None, owners), "")


def _is_stacked(chart: Chart, bars: Bars) -> bool:
    return any(isinstance(other, Bars) and np.array_equal(other.top, bars.base) for other in chart.layers)


def _block_of(chart: Chart, layer: Layer) -> _Block | None:
    x, y = chart.x, chart.y
    match layer:
        case Line() | Points():
            return _Block([_filled(y, layer.y, _name(chart, layer))], _filled(x, layer.x))
        case Band():
            return _Block(_bounds(y, _name(chart, layer), layer.low, layer.high), _filled(x, layer.x))
        case Bars():
            along, across = (y, x) if layer.horizontal else (x, y)
            base = np.broadcast_to(layer.base, np.shape(layer.top))
            if _is_stacked(chart, layer):
                return _Block([_filled(across, layer.top - base, layer.label)], _filled(along, layer.positions))
            if np.any(base) and not (across.log and np.ptp(base) == 0):
                return _Block(_bounds(across, layer.label, base, layer.top), _filled(along, layer.positions))
            return _Block([_filled(across, layer.top, layer.label)], _filled(along, layer.positions))
        case Paths():
            times, values = np.broadcast_arrays(layer.x, layer.y)
            drawn = np.isfinite(times) & np.isfinite(values)
            path = _filled(Axis(_("Path number"), Style.COUNT), np.nonzero(drawn)[0] + 1)
            return _Block([path, _filled(x, times[drawn]), _filled(y, values[drawn], layer.label)])
        case Rule():
            return _Block([_filled(x if layer.vertical else y, [layer.value], layer.label)]) if layer.label else None
        case HeatMap():
            columns, rows = np.meshgrid(layer.x, layer.y)
            return _Block([_filled(x, columns), _filled(y, rows), _filled(layer.scale, layer.values)])
    return None


def _bounds(axis: Axis, label: str, low: ArrayLike, high: ArrayLike) -> list[_Filled]:
    name = label or axis.label
    return [
        _filled(axis, low, _("{name} (from)").format(name=name)),
        _filled(axis, high, _("{name} (to)").format(name=name)),
    ]


def _filled(axis: Axis, values: ArrayLike, label: str = "") -> _Filled:
    numbers = np.asarray(values, dtype=float).ravel().tolist()
    cells = [None if math.isnan(value) else _cell(axis, value) for value in numbers]
    # An axis of counts has whole ticks, but an expected count drawn on it need not be whole.
    fractional = axis.style is Style.COUNT and any(value % 1 > 0 for value in numbers)
    style = Style.TEXT if axis.categories else Style.NUMBER if fractional else axis.style
    return Column(label or axis.label, style, axis.unit), cells


def _cell(axis: Axis, value: float) -> Cell:
    if axis.categories and math.isfinite(value) and 0 <= round(value) < len(axis.categories):
        return axis.categories[round(value)]
    if axis.style is Style.DATE and math.isfinite(value):
        return EPOCH + datetime.timedelta(days=math.floor(value))
    return value
