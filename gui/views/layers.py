"""Paints a chart's layers in screen coordinates, where any range of values and either scale draw alike."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath, QPen, QPixmap

from core.base.arrays import Floats
from core.presentation import axes, palette
from core.presentation.chart import Band, Bars, HeatMap, Ink, Layer, Line, Note, Paths, Points, Rule
from gui.views import look
from gui.views.frame import Frame, Span

_STRAIGHT_WITHIN = 0.12
"""Pixels by which a line may cut a corner."""
_JAGGED = 600
"""Corners beyond which a solid line is drawn piece by piece, as one outline would take too long to fill."""


def draw_layer(painter: QPainter, layer: Layer, frame: Frame) -> None:
    match layer:
        case Line():
            _line(painter, layer, frame)
        case Band():
            _band(painter, layer, frame)
        case Paths():
            _paths(painter, layer, frame)
        case Points():
            _points(painter, layer, frame)
        case Bars():
            for left, top, right, bottom in zip(*bar_sides(layer, frame), strict=True):
                gap = 0.5 if right - left > 4 and not layer.horizontal else 0.0
                bar = QRectF(QPointF(left + gap, top), QPointF(right - gap, bottom))
                if np.isfinite(left + top + right + bottom):
                    painter.fillRect(bar & frame.rect, look.fill(layer))
        case Rule():
            _rule(painter, layer, frame)
        case Note():
            _note(painter, layer, frame)
        case HeatMap():
            _heat_map(painter, layer, frame)


def draw_bar_texts(painter: QPainter, bars: Bars, frame: Frame, layers: Iterable[Layer]) -> None:
    """An upright rule among the layers passes behind them."""
    metrics = painter.fontMetrics()
    rules = [frame.across(each.value) for each in layers if isinstance(each, Rule) and each.vertical]
    painter.setPen(look.colour(Ink.TEXT))
    for text, x, y, way in bars.written():
        end, box = frame.point(x, y), QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height())
        if not frame.rect.adjusted(-1, -1, 1, 1).contains(end):
            continue
        off = QPointF(box.width() / 2 + 2, 0) if bars.horizontal else QPointF(0, -box.height() / 2 - 2)
        box.moveCenter(end + off * way)
        box.moveLeft(min(max(box.left(), 0), frame.width - box.width()))
        box.moveTop(max(box.top(), 0))
        if any(box.left() < place < box.right() for place in rules):
            painter.fillRect(box.adjusted(3, 0, -3, 0), look.background())
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def bar_sides(bars: Bars, frame: Frame) -> tuple[Floats, Floats, Floats, Floats]:
    """Left, top, right and bottom of each bar."""
    sides = bars.positions - bars.width / 2, bars.positions + bars.width / 2
    ends = np.broadcast_arrays(bars.base, bars.top)
    x, y = (ends, sides) if bars.horizontal else (sides, ends)
    (left, right), (top, bottom) = np.sort(frame.across(np.array(x)), 0), np.sort(frame.down(np.array(y)), 0)
    return left, top, right, bottom


def _path(x: Floats, y: Floats) -> QPainterPath:
    return pg.arrayToQPath(x, y, connect="finite")


def _corners(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The line without the points at which it barely turns. A wide pen's cost grows with every corner."""
    for _pass in range(4):
        if len(x) < 5:
            break
        dx, dy = x[2::2] - x[:-2:2], y[2::2] - y[:-2:2]
        px, py = x[1:-1:2] - x[:-2:2], y[1:-1:2] - y[:-2:2]
        along = np.clip((px * dx + py * dy) / (dx * dx + dy * dy + 1e-12), 0, 1)
        kept = np.ones(len(x), dtype=bool)
        kept[1:-1:2] = ~(np.hypot(px - along * dx, py - along * dy) < _STRAIGHT_WITHIN)
        x, y = x[kept], y[kept]
    return x, y


def _line(painter: QPainter, line: Line, frame: Frame) -> None:
    if len(line.x) == 0:
        return
    x, y = _corners(frame.across(line.x), frame.down(np.where(line.y > 0, line.y, np.nan) if frame.y.log else line.y))
    pen = look.line_pen(line)
    if len(x) > _JAGGED and pen.style() == Qt.PenStyle.SolidLine:
        for start in range(0, len(x) - 1, 16):
            painter.strokePath(_path(x[start : start + 17], y[start : start + 17]), pen)
    else:
        painter.strokePath(_path(x, y), pen)
    if line.dots:
        _points(painter, Points("", line.x, line.y, line.colour, size=7 if len(line.x) < 60 else 5), frame)


def _band(painter: QPainter, band: Band, frame: Frame) -> None:
    x, low, high = frame.across(band.x), frame.down(band.low), frame.down(band.high)
    known = np.concatenate([[False], np.isfinite(x + low + high), [False]])
    for start, end in np.flatnonzero(np.diff(known)).reshape(-1, 2):
        run = slice(start, end)
        outline = _corners(np.append(x[run], x[run][::-1]), np.append(low[run], high[run][::-1]))
        painter.fillPath(_path(*outline), look.fill(band))


def _paths(painter: QPainter, paths: Paths, frame: Frame) -> None:
    if np.size(paths.y) == 0:
        return
    x, y = np.broadcast_arrays(np.atleast_2d(frame.across(paths.x)), np.atleast_2d(frame.down(paths.y)))
    breaks = np.full((len(y), 1), np.nan)
    # Width 0 is one device pixel, which Qt draws many times faster than any other.
    pen = QPen(look.colour(paths.colour, 0.75 if len(y) <= 20 else 0.4), 0)
    painter.strokePath(_path(np.hstack([x, breaks]).ravel(), np.hstack([y, breaks]).ravel()), pen)


def _points(painter: QPainter, points: Points, frame: Frame) -> None:
    x, y, reach = frame.across(points.x), frame.down(points.y), points.size + 2
    seen = (x > -reach) & (x < frame.width + reach) & (y > -reach) & (y < frame.height + reach)
    places = np.unique(np.round(2 * (x[seen] + 1j * y[seen])) / 2)
    ratio = painter.device().devicePixelRatioF()
    stamp = QPixmap(round(2 * reach * ratio), round(2 * reach * ratio))
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as stamper:
        stamper.setRenderHint(QPainter.RenderHint.Antialiasing)
        stamper.translate(reach, reach)
        shape = look.symbol(points.shape, points.size)
        if points.size >= 8:
            stamper.strokePath(shape, look.pen(look.background(), 3))
        stamper.fillPath(shape, look.colour(points.colour, 1.0 if len(points.x) < 60 else 0.8))
    for place in places - reach * (1 + 1j):
        painter.drawPixmap(QPointF(place.real, place.imag), stamp)


def _rule(painter: QPainter, rule: Rule, frame: Frame) -> None:
    place = float(frame.across(rule.value) if rule.vertical else frame.down(rule.value))
    if np.isfinite(place):
        place = int(place) + 0.5
        ends = ((place, frame.height), (place, 0)) if rule.vertical else ((0, place), (frame.width, place))
        painter.setPen(look.line_pen(rule))
        painter.drawLine(QPointF(*ends[0]), QPointF(*ends[1]))


def _note(painter: QPainter, note: Note, frame: Frame) -> None:
    centre = frame.point(note.x, note.y)
    if not frame.rect.adjusted(-1, -1, 1, 1).contains(centre):
        return
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(note.text) + 8, metrics.height())
    box.moveLeft(min(max(centre.x() - box.width() / 2, 0), frame.width - box.width()))
    box.moveTop(min(max(centre.y() - box.height() / 2, 0), frame.height - box.height()))
    backing, plate = look.background(), QPainterPath()
    backing.setAlphaF(0.85)
    plate.addRoundedRect(box, 3, 3)
    painter.fillPath(plate, backing)
    painter.setPen(look.colour(Ink.TEXT))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, note.text)


def _heat_map(painter: QPainter, heat: HeatMap, frame: Frame) -> None:
    shares = heat_span(heat).share(heat.values)
    colours = pg.ColorMap(None, list(palette.HEAT)).map(np.nan_to_num(shares), mode="byte")
    colours[~np.isfinite(heat.values)] = 0
    image = pg.functions.ndarray_to_qimage(np.ascontiguousarray(colours), QImage.Format.Format_RGBA8888)
    (left, right), (first, last) = (
        frame.across(np.array(axes.cell_edges(heat.x))),
        frame.down(np.array(axes.cell_edges(heat.y))),
    )
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.translate(left, first)
    painter.scale((right - left) / len(heat.x), (last - first) / len(heat.y))
    painter.drawImage(0, 0, image)
    painter.restore()


def heat_span(heat: HeatMap) -> Span:
    low, high = axes.heat_limits(heat)
    return Span(low, high, heat.scale.log and low > 0)
