"""The values under the cursor, and the box that shows them."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.base import formatting
from core.base.arrays import Floats
from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Ink, Layer, Line, Points
from core.presentation.styles import Style, written
from gui.views import look
from gui.views.frame import Frame
from gui.views.layers import bar_sides

_REACH = 9.0
_MOST_ROWS = 12
_PADDING = 8
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)


@dataclass(frozen=True)
class Row:
    label: str
    value: str
    layer: Layer | None = None
    mark: QPointF | None = None


@dataclass(frozen=True)
class Readout:
    rows: list[Row] = field(default_factory=list)
    across: float | None = None
    """Where the vertical hairline stands, if there is one."""

    @property
    def text(self) -> str:
        return "\n".join(f"{row.label}: {row.value}" if row.value else row.label for row in self.rows)


def value_text(axis: Axis, value: float) -> str:
    if axis.categories:
        return axis.categories[min(max(round(value), 0), len(axis.categories) - 1)]
    if axis.error and axis.style in (Style.PERCENT, Style.PROBABILITY):
        return formatting.probability(min(max(value, 1e-15), 1 - 1e-15), axis.error)
    if axis.error:
        return formatting.money(value, error=axis.error)
    return written(value, axis.style, 2 if axis.style is Style.PERCENT else None)


def nearest_point(chart: Chart, frame: Frame, cursor: QPointF, *, offering: bool = False) -> tuple[Points, int] | None:
    """The point within reach of the cursor; with `offering`, only one that has a change."""
    found, least = None, np.inf
    for layer in chart.layers:
        if isinstance(layer, Points) and len(layer.x) and (layer.changes or not offering):
            gaps = np.hypot(frame.across(layer.x) - cursor.x(), frame.down(layer.y) - cursor.y())
            index = int(np.argmin(np.nan_to_num(gaps, nan=np.inf)))
            if gaps[index] <= min(least, max(_REACH, layer.size / 2)):
                found, least = (layer, index), gaps[index]
    return found


def opened_at(chart: Chart, frame: Frame, cursor: QPointF) -> str:
    """The key of the view that a click here turns to; empty for none. A bar may be flat, so its column counts."""
    place = round(frame.values_at(cursor)[0]) if chart.opens else -1
    return chart.opens[place] if 0 <= place < len(chart.opens) else ""


def read(chart: Chart, frame: Frame, cursor: QPointF) -> Readout:
    def position(x: float, y: float) -> list[Row]:
        return [Row(chart.x.title, value_text(chart.x, x)), Row(chart.y.title, value_text(chart.y, y))]

    if found := nearest_point(chart, frame, cursor):
        points, index = found
        x, y = float(points.x[index]), float(points.y[index])
        return Readout([Row(points.label or chart.tab, "", points, frame.point(x, y)), *position(x, y)])
    x, y = frame.values_at(cursor)
    for heat in chart.layers:
        if isinstance(heat, HeatMap):
            column, row = int(np.argmin(np.abs(heat.x - x))), int(np.argmin(np.abs(heat.y - y)))
            x, y = float(heat.x[column]), float(heat.y[row])
            value = value_text(heat.scale, float(heat.values[row, column]))
            return Readout([*position(x, y), Row(heat.scale.title, value, None, frame.point(x, y))])
    rows = _bar_rows(chart, frame, cursor)
    if any(isinstance(layer, Bars) and layer.horizontal for layer in chart.layers):
        return Readout([Row(value_text(chart.y, y), ""), *rows] if rows else [])
    x = _snapped(chart, frame, x)
    rows += [] if any(getattr(layer, "texts", ()) for layer in chart.layers) else _curve_rows(chart, frame, x)
    if not rows:
        return Readout(position(*frame.values_at(cursor)))
    return Readout([Row(chart.x.title, value_text(chart.x, x)), *rows[:_MOST_ROWS]], float(frame.across(x)))


def _snapped(chart: Chart, frame: Frame, x: float) -> float:
    """The nearest place at which something was computed, so that the read-out shows results and not guesses."""
    curves = [layer.x for layer in chart.layers if isinstance(layer, Line | Band)]
    bars = [layer.positions for layer in chart.layers if isinstance(layer, Bars)]
    places = np.concatenate([np.empty(0), *(bars or curves)])
    places = places[(places >= frame.x.low) & (places <= frame.x.high)]
    return float(places[np.argmin(np.abs(frame.across(places) - frame.across(x)))]) if len(places) else x


def _bar_rows(chart: Chart, frame: Frame, cursor: QPointF) -> list[Row]:
    rows = []
    for bars in chart.layers:
        if isinstance(bars, Bars) and len(bars.positions):
            left, top, right, bottom = bar_sides(bars, frame)
            start, end, at = (top, bottom, cursor.y()) if bars.horizontal else (left, right, cursor.x())
            axis, centres = chart.x if bars.horizontal else chart.y, (start + end) / 2
            index = int(np.argmin(np.abs(centres - at)))
            if bars.texts:
                if start[index] <= at <= end[index]:
                    rows.append(Row(bars.label or axis.title, bars.texts[index], bars))
            elif abs(centres[index] - at) <= end[index] - start[index]:
                # A tornado's bar is read at its end, and a layer of a stack by its thickness.
                amounts = bars.top if bars.horizontal else bars.top - bars.base
                rows.append(Row(bars.label or axis.title, value_text(axis, float(amounts[index])), bars))
    return rows


def _curve_rows(chart: Chart, frame: Frame, x: float) -> list[Row]:
    rows = []
    named = any(isinstance(layer, Line | Band) and layer.label for layer in chart.layers)
    for layer in chart.layers:
        if not isinstance(layer, Line | Band) or (named and not layer.label):
            continue
        label = layer.label or chart.y.title
        if isinstance(layer, Line) and np.isfinite(y := _height(layer.x, layer.y, x)):
            rows.append(Row(label, value_text(chart.y, y), layer, frame.point(x, y)))
        elif isinstance(layer, Band):
            ends = [_height(layer.x, side, x) for side in (layer.low, layer.high)]
            if not np.isnan(ends).any():
                dash = f"{formatting.NBSP}–{formatting.NBSP}"
                rows.append(Row(label, dash.join(value_text(chart.y, end) for end in ends), layer))
    return rows


def _height(xs: Floats, ys: Floats, x: float) -> float:
    """NaN off the curve, and for a curve that doubles back."""
    known = ~np.isnan(xs)
    xs, ys = xs[known], ys[known]
    if len(xs) and xs[0] > xs[-1]:
        xs, ys = xs[::-1], ys[::-1]
    if len(xs) == 0 or (np.diff(xs) < 0).any():
        return np.nan
    return float(np.interp(x, xs, ys, left=np.nan, right=np.nan))


def draw_readout(painter: QPainter, readout: Readout, frame: Frame, cursor: QPointF) -> None:
    if not readout.rows:
        return
    if readout.across is not None:
        painter.setPen(look.pen(look.colour(Ink.MUTED, 0.7), 1))
        painter.drawLine(QPointF(int(readout.across) + 0.5, 0), QPointF(int(readout.across) + 0.5, frame.height))
    painter.setPen(look.pen(look.background(), 1.5))
    for row in readout.rows:
        if row.mark is not None:
            painter.setBrush(look.colour(getattr(row.layer, "colour", Ink.TEXT)))
            painter.drawEllipse(row.mark, 4.5, 4.5)

    metrics, indent = painter.fontMetrics(), look.SWATCH_WIDTH + 6
    values = max(metrics.horizontalAdvance(row.value) for row in readout.rows) + 2 * _PADDING
    labels = max(metrics.horizontalAdvance(row.label) + (indent if row.layer else 0) for row in readout.rows) + 2
    labels, line = min(labels, max(int(0.6 * frame.width) - values, 80)), metrics.height() + 2
    box = QRectF(0, 0, labels + values + 2 * _PADDING, line * len(readout.rows) + _PADDING)
    right = cursor.x() + 16
    box.moveLeft(right if right + box.width() < frame.width else max(cursor.x() - 16 - box.width(), 0))
    box.moveTop(max(min(cursor.y() + 16, frame.height - box.height() - 2), 0))
    backing = look.background()
    backing.setAlphaF(0.95)
    painter.setBrush(backing)
    painter.setPen(look.pen(look.colour(Ink.MUTED, 0.5), 1))
    painter.drawRoundedRect(QRectF(box.toRect()).translated(0.5, 0.5), 5, 5)
    for index, row in enumerate(readout.rows):
        cell = QRectF(box.left() + _PADDING, box.top() + _PADDING / 2 + index * line, labels + values, line)
        if row.layer:
            look.draw_swatch(painter, row.layer, QPointF(cell.left(), cell.center().y()))
            cell.setLeft(cell.left() + indent)
        painter.setPen(look.colour(Ink.TEXT))
        room = int(cell.width()) - values
        painter.drawText(cell, _LEFT, metrics.elidedText(row.label, Qt.TextElideMode.ElideRight, room))
        painter.drawText(cell, _RIGHT, row.value)
