"""The colours, pens and symbols that the plot, its legend and its read-out share."""

import math
from collections.abc import Sequence
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from core.presentation import palette
from core.presentation.chart import Band, Bars, Colour, Ink, Layer, Line, Paths, Points, Rule
from gui import theme

SWATCH_WIDTH = 26

# Corners, the turn of the first from straight up, and the radii that alternate.
_POLYGONS = {
    "square": (4, 0.125, (0.62,)),
    "diamond": (4, 0.0, (0.66,)),
    "triangle": (3, 0.0, (0.68,)),
    "star": (10, 0.0, (0.75, 0.34)),
    "cross": (8, 0.125, (0.75, 0.2)),
}


def background() -> QColor:
    return QColor(theme.colours().surface)


def colour(role: Colour, opacity: float = 1.0) -> QColor:
    made = QColor(palette.colour_of(role, dark=theme.is_dark()))
    made.setAlphaF(opacity)
    return made


def fill(layer: Band | Bars) -> QColor:
    """Grey bars are a backdrop, against which lines must stand out."""
    if isinstance(layer, Band):
        return colour(layer.colour, layer.opacity)
    return colour(layer.colour, 0.4 if layer.colour is Ink.MUTED else 0.8)


def pen(ink: QColor, width: float, dashes: Sequence[float] = ()) -> QPen:
    made = QPen(ink, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.BevelJoin)
    if dashes:
        made.setDashPattern(list(dashes))
    return made


def line_pen(layer: Line | Rule) -> QPen:
    if isinstance(layer, Rule):
        return pen(colour(layer.colour), 1.2, palette.DASHES[layer.dashes % len(palette.DASHES)])
    return pen(colour(layer.colour), 2.8 if layer.bold else 1.7, palette.dashes_of(layer))


@cache
def symbol(shape: str, size: float) -> QPainterPath:
    path = QPainterPath()
    if shape not in _POLYGONS:
        path.addEllipse(QPointF(), size / 2, size / 2)
        return path
    corners, turn, radii = _POLYGONS[shape]
    polar = [(size * radii[index % len(radii)], math.tau * (turn + index / corners)) for index in range(corners)]
    path.addPolygon(QPolygonF([QPointF(reach * math.sin(angle), -reach * math.cos(angle)) for reach, angle in polar]))
    path.closeSubpath()
    return path


def draw_swatch(painter: QPainter, layer: Layer, left: QPointF) -> None:
    """A sample of the layer, `SWATCH_WIDTH` long, from the middle of its left edge."""
    middle, right = left + QPointF(SWATCH_WIDTH / 2, 0), left + QPointF(SWATCH_WIDTH, 0)
    if isinstance(layer, Line | Rule | Paths):
        painter.setPen(pen(colour(layer.colour, 0.7), 1) if isinstance(layer, Paths) else line_pen(layer))
        upright = isinstance(layer, Rule) and layer.vertical
        painter.drawLine(*((middle - QPointF(0, 8), middle + QPointF(0, 8)) if upright else (left, right)))
    elif isinstance(layer, Points):
        painter.fillPath(symbol(layer.shape, min(max(layer.size, 6), 11)).translated(middle), colour(layer.colour))
    elif isinstance(layer, Band | Bars):
        painter.fillRect(QRectF(left.x() + 3, left.y() - 5, SWATCH_WIDTH - 6, 10), fill(layer))
