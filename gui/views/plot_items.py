"""The pyqtgraph items of a plot: its surfaces, its axes and its colour bar."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QLinearGradient, QPainter
from PySide6.QtWidgets import QApplication

from core.presentation import axes, palette
from core.presentation.chart import Axis, Ink
from gui.views import look
from gui.views.frame import Span

_GAP = 6
_BAR_WIDTH = 14
_WIDEST_LABEL = 260
_MOST_ROWS = 3
_ELIDE = Qt.TextElideMode.ElideRight


class Surface(pg.GraphicsWidget):
    """Covers a view box, and is painted by a function in the box's own pixels."""

    def __init__(self, box: pg.ViewBox, draw: Callable[[QPainter], None]) -> None:
        super().__init__(box)
        self._draw = draw
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(self, painter: QPainter, *_unused: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(QApplication.font())
        self._draw(painter)


class TitledAxis(pg.GraphicsWidget):
    """Ticks and title as plain text. pyqtgraph's own axis reads its title as HTML and drops labels that overhang."""

    def __init__(self, side: str) -> None:
        super().__init__()
        self._side, self._title = side, ""
        self.ticks: list[tuple[float, str]] = []
        """The share of the way along the axis, and the label."""
        self._shown: tuple[Axis, Span, float, bool] | None = None
        self.wanted_width = self._least_width = 0
        self._metrics = QFontMetrics(QApplication.font())
        self._bar = _BAR_WIDTH + 2 * _GAP if side == "right" else 0

    def show_axis(self, axis: Axis, span: Span, length: float, *, bare: bool = False) -> None:
        """Where a chart has a strip, its own x axis is `bare` of labels and title, and the strip's y axis of title."""
        # A colour bar is given no width while it is hidden, so it cannot rely on what it last showed.
        if self._shown == (axis, span, length, bare) and self.maximumWidth():
            return
        self._shown = axis, span, length, bare
        metrics, line = self._metrics, self._metrics.height()
        flat = self._side == "bottom"
        most = int(length / (5.5 * line if flat else 2.1 * line))
        ticks = axes.ticks(axis, span.low, span.high, most)
        pitch = max(length / max(len(ticks), 1), 1)
        needed = max((metrics.horizontalAdvance(label) + _GAP for _value, label in ticks), default=0) if flat else line
        # Crowded labels are thinned out, but a category's name is shortened first.
        stride = int((min(needed, 4 * line) if axis.categories else needed) / pitch) + 1
        room = int(stride * pitch) - _GAP + 1 if flat else _WIDEST_LABEL
        rows = 1 if not axis.categories else _MOST_ROWS if flat else min(max(int(pitch / line), 1), 2)
        self.ticks = [
            (float(span.share(at)), "" if flat and bare else self._fitted(label, room, rows))
            for at, label in ticks[::stride]
        ]
        self._title = "" if bare else self._fitted(axis.title, int(length), 1 if flat else 2)
        title = int(self._size_of(self._title).height()) + _GAP if self._title else 0
        sizes = [self._size_of(label) for _share, label in self.ticks]
        if flat:
            self.setFixedHeight(max((size.height() for size in sizes), default=line) * (not bare) + _GAP + 1 + title)
        else:
            widest = int(max((size.width() for size in sizes), default=0))
            # Growing in steps keeps the plot still while a slider changes the labels.
            self.wanted_width = self._bar + 16 * (widest // 16 + 1) + _GAP + title
            self.setFixedWidth(max(self.wanted_width, self._least_width))
        self.update()

    def widen_to(self, width: int) -> None:
        """So that two plots, one above the other, start at the same place."""
        if width != self._least_width:
            self._least_width = width
            self.setFixedWidth(max(self.wanted_width, width))

    def _fitted(self, label: str, room: int, most_rows: int) -> str:
        rows: list[str] = []
        for word in label.split(" "):
            if rows and (len(rows) == most_rows or self._metrics.horizontalAdvance(f"{rows[-1]} {word}") <= room):
                rows[-1] += f" {word}"
            else:
                rows.append(word)
        return "\n".join(self._metrics.elidedText(row, _ELIDE, room) for row in rows)

    def _size_of(self, label: str) -> QSizeF:
        rows = label.split("\n")
        return QSizeF(max(map(self._metrics.horizontalAdvance, rows)) + 2, len(rows) * self._metrics.height())

    def boundingRect(self) -> QRectF:
        reach = (60, 0) if self._side == "bottom" else (0, 12)
        return self.rect().adjusted(-reach[0], -reach[1], *reach)

    def paint(self, painter: QPainter, *_unused: Any) -> None:
        width, height = self.size().width(), self.size().height()
        painter.setFont(QApplication.font())
        if self._bar:
            shades = QLinearGradient(0, height, 0, 0)
            shades.setStops([(place / (len(palette.HEAT) - 1), QColor(ink)) for place, ink in enumerate(palette.HEAT)])
            painter.fillRect(QRectF(2 * _GAP, 0, _BAR_WIDTH, height), shades)
        painter.setPen(look.colour(Ink.TEXT, 0.75))
        for share, label in self.ticks:
            size, tall = self._size_of(label).width(), self._size_of(label).height()
            if self._side == "bottom":
                last = self.parentWidget().size().width() - self.x() - size
                place = QRectF(min(share * width - size / 2, last), _GAP, size, tall)
            else:
                left = self._bar + _GAP if self._bar else width - _GAP - size
                place = QRectF(left, (1 - share) * height - tall / 2, size, tall)
            side = Qt.AlignmentFlag.AlignRight if self._side == "left" else Qt.AlignmentFlag.AlignHCenter
            painter.drawText(place, side | Qt.AlignmentFlag.AlignVCenter, label)
        tall = self._size_of(self._title).height()
        if self._side == "bottom":
            place = QRectF(0, height - tall, width, tall)
        else:
            painter.rotate(-90)
            place = QRectF(-height, width - tall if self._bar else 0, height, tall)
        painter.setPen(look.colour(Ink.TEXT))
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, self._title)


class ZoomBox(pg.ViewBox):
    """Its coordinates are shares of the chart's whole range. Dragging frames a part, or moves a zoomed chart."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.zoomed = False
        self.rbScaleBox.setPen(pg.mkPen(look.colour(0)))
        self.rbScaleBox.setBrush(look.colour(0, 0.12))

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        if event.isStart():
            framing = not self.zoomed or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.setMouseMode(self.RectMode if framing else self.PanMode)
        moved = event.pos() - event.buttonDownPos()
        if event.isFinish() and self.state["mouseMode"] == self.RectMode and min(abs(moved.x()), abs(moved.y())) < 4:
            self.rbScaleBox.hide()
            return
        super().mouseDragEvent(event, axis)
        if event.isFinish():
            self.sigRangeChangedManually.emit([True, True])
