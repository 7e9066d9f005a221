"""The plot area of a chart: drawing, zoom, the cursor and the keyboard."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QGraphicsItem

from core.presentation.chart import Bars, Chart, HeatMap, Ink, Line, Points
from gui.views import look
from gui.views.frame import Frame, Span
from gui.views.layers import draw_bar_texts, draw_layer, heat_span
from gui.views.plot_items import Surface, TitledAxis, ZoomBox
from gui.views.readout import Readout, draw_readout, nearest_point, opened_at, read
from gui.views.scales import Limits

_CLOSEST_ZOOM = 1e-3
_KEY_STEPS = 50
_OVERHANG = 8
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


class Plot(pg.GraphicsLayoutWidget):
    """The area in which a chart's layers are drawn and zoomed."""

    zoomed = Signal(object, object)
    """The limits of x and of y; None for the whole range."""
    clicked = Signal(QPointF)
    laid_out = Signal()

    def __init__(self, *, is_strip: bool = False) -> None:
        super().__init__()
        self._is_strip = is_strip
        self.chart: Chart | None = None
        self.selected: tuple[float, float] | None = None
        self._whole = (Span(0, 1, False), Span(0, 1, False))
        self._cursor: QPointF | None = None
        self._box = ZoomBox()
        self.x_axis, self.y_axis, self.colour_bar = TitledAxis("bottom"), TitledAxis("left"), TitledAxis("right")
        self.ci.setContentsMargins(0, 7 if is_strip else 10, 12, 0)
        self.ci.setSpacing(0)
        for item, row, column in ((self.y_axis, 0, 0), (self._box, 0, 1), (self.colour_bar, 0, 2), (self.x_axis, 1, 1)):
            self.ci.addItem(item, row, column)
        self._layers, self._overlay = Surface(self._box, self._draw_layers), Surface(self._box, self._draw_overlay)
        # Moving the cursor then repaints the read-out alone.
        self._layers.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self._layers.setZValue(-200)
        self._box.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        self._box.sigResized.connect(self._refresh)
        self._box.sigRangeChangedManually.connect(self._report_zoom)
        self.scene().sigMouseClicked.connect(self._scene_clicked)
        self.setBackground(look.background())
        self.setStyleSheet("border: none; padding: 0")
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(240, 104 if is_strip else 110)

    def show_chart(self, chart: Chart, zooms: tuple[Limits | None, Limits | None]) -> None:
        self.chart = chart
        self._whole = Span.of(chart, vertical=False), Span.of(chart, vertical=True)
        x, y = (
            [float(span.share(end)) for end in zoom] if zoom else [0, 1]
            for span, zoom in zip(self._whole, zooms, strict=True)
        )
        self._box.zoomed = any(zooms)
        self._box.setLimits(
            xMin=min(x[0], 0),
            xMax=max(x[1], 1),
            yMin=min(y[0], 0),
            yMax=max(y[1], 1),
            minXRange=_CLOSEST_ZOOM,
            minYRange=_CLOSEST_ZOOM,
        )
        self._box.setRange(xRange=x, yRange=y, padding=0)
        self._refresh()

    @property
    def frame(self) -> Frame:
        x, y = (
            Span(span.value(low), span.value(high), span.log)
            for span, (low, high) in zip(self._whole, self._box.viewRange(), strict=True)
        )
        return Frame(x, y, max(self._box.width(), 1), max(self._box.height(), 1))

    def position_of(self, x: float, y: float) -> QPointF:
        """In the widget's coordinates."""
        return self._box.mapToScene(self.frame.point(x, y))

    def readout(self) -> Readout:
        return read(self.chart, self.frame, self._cursor) if self.chart and self._cursor is not None else Readout()

    def select(self, point: tuple[float, float] | None) -> None:
        self.selected = point
        self._overlay.update()

    def _refresh(self, *_unused: Any) -> None:
        if self.chart is None:
            return
        frame = self.frame
        heat = next((layer for layer in self.chart.layers if isinstance(layer, HeatMap)), None)
        self.colour_bar.setVisible(heat is not None)
        if heat:
            self.colour_bar.show_axis(heat.scale, heat_span(heat), frame.height)
        else:
            self.colour_bar.setFixedWidth(0)
        self.y_axis.show_axis(self.chart.y, frame.y, frame.height, bare=self._is_strip)
        self.x_axis.show_axis(self.chart.x, frame.x, frame.width, bare=self.chart.strip is not None)
        for surface in (self._layers, self._overlay):
            surface.setGeometry(self.frame.rect.adjusted(-_OVERHANG, -_OVERHANG, _OVERHANG, _OVERHANG))
            surface.update()
        self.laid_out.emit()

    def _draw_layers(self, painter: QPainter) -> None:
        if self.chart is None:
            return
        frame = self.frame
        painter.translate(_OVERHANG, _OVERHANG)
        grid = look.colour(Ink.MUTED, 0.16)
        for share, _label in () if self.chart.x.categories else self.x_axis.ticks:
            painter.fillRect(int(share * frame.width), 0, 1, int(frame.height), grid)
        for share, _label in () if self.chart.y.categories else self.y_axis.ticks:
            painter.fillRect(0, int((1 - share) * frame.height), int(frame.width), 1, grid)
        painter.fillRect(0, int(frame.height), int(frame.width), 1, look.colour(Ink.MUTED, 0.7))
        for layer in self.chart.layers:
            # A marker or a line that lies on the edge is drawn whole.
            spill = _OVERHANG if isinstance(layer, Points) else 1 if isinstance(layer, Line) else 0
            painter.setClipRect(frame.rect.toRect().adjusted(-spill, -spill, spill, spill))
            draw_layer(painter, layer, frame)
        for layer in self.chart.layers:
            if isinstance(layer, Bars):
                draw_bar_texts(painter, layer, frame, self.chart.layers)

    def _draw_overlay(self, painter: QPainter) -> None:
        frame = self.frame
        painter.translate(_OVERHANG, _OVERHANG)
        if self.selected:
            painter.setPen(look.pen(look.colour(Ink.TEXT), 2))
            painter.drawEllipse(frame.point(*self.selected), 9, 9)
        if self._cursor is not None:
            draw_readout(painter, self.readout(), frame, self._cursor)

    def _report_zoom(self, *_unused: Any) -> None:
        frame = self.frame
        whole = [low <= 1e-9 and high >= 1 - 1e-9 for low, high in self._box.viewRange()]
        spans = zip((frame.x, frame.y), whole, strict=True)
        self.zoomed.emit(*(None if is_whole else (span.low, span.high) for span, is_whole in spans))

    def _scene_clicked(self, event: Any) -> None:
        point = self._box.mapFromScene(event.scenePos())
        if event.button() != Qt.MouseButton.LeftButton or not self._on_plot(point):
            return
        if not event.double():
            self.clicked.emit(point)
        elif self.chart and not self.chart.on_click:
            self.zoomed.emit(None, None)

    def _on_plot(self, point: QPointF) -> bool:
        return self.frame.rect.adjusted(-3, -3, 3, 3).contains(point)

    def _move_cursor(self, point: QPointF | None) -> None:
        self._cursor = point
        chart = self.chart
        frame, acts = self.frame, False
        if chart and point is not None:
            acts = bool(
                chart.on_click or opened_at(chart, frame, point) or nearest_point(chart, frame, point, offering=True)
            )
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if acts else Qt.CursorShape.ArrowCursor)
        self._overlay.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        point = self._box.mapFromScene(event.position())
        self._move_cursor(point if self._on_plot(point) and not event.buttons() else None)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._move_cursor(None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self._move_cursor(self.frame.rect.center())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._move_cursor(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, frame = Qt.Key(event.key()), self.frame
        cursor = frame.rect.center() if self._cursor is None else self._cursor
        if key in _ARROWS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            (x, y), seen = _ARROWS[key], self._box.viewRect()
            self._box.translateBy(x=0.1 * x * seen.width(), y=-0.1 * y * seen.height())
            self._report_zoom()
        elif key in _ARROWS:
            self._move_cursor(self._stepped(cursor, *_ARROWS[key]))
            self.setAccessibleDescription(self.readout().text)
        elif key in _ZOOM_KEYS:
            self._box.scaleBy((_ZOOM_KEYS[key],) * 2, self._box.mapSceneToView(self._box.mapToScene(cursor)))
            self._report_zoom()
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.zoomed.emit(None, None)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self._cursor is not None:
            self.clicked.emit(cursor)
        else:
            event.ignore()

    def _stepped(self, cursor: QPointF, right: int, down: int) -> QPointF:
        """The next point that offers a change or bar that opens, if there is one that way; otherwise a small step."""
        frame = self.frame

        def ahead(point: QPointF) -> float:
            return right * (point.x() - cursor.x()) + down * (point.y() - cursor.y())

        offering = [
            layer for layer in (self.chart.layers if self.chart else ()) if isinstance(layer, Points) and layer.changes
        ]
        points = [frame.point(x, y) for layer in offering for x, y in zip(layer.x, layer.y, strict=True)]
        opening = [place for place, key in enumerate(self.chart.opens if self.chart else ()) if key]
        points += [QPointF(float(frame.across(place)), cursor.y()) for place in opening]
        if points := [point for point in points if ahead(point) > 1e-6 and self._on_plot(point)]:
            return min(points, key=ahead)
        x, y = cursor.x() + right * frame.width / _KEY_STEPS, cursor.y() + down * frame.height / _KEY_STEPS
        return QPointF(min(max(x, 0), frame.width), min(max(y, 0), frame.height))
