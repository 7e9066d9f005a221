"""A chart's legend, in as many rows as its width needs."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from core.presentation.chart import Chart, Ink, Layer
from gui.views import look

_INDENT = look.SWATCH_WIDTH + 6
_GAP = 18


class Legend(QWidget):
    """The names of a chart's layers, each beside its mark."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: dict[str, Layer] = {}
        self._places: list[QRectF] = []

    def show_chart(self, chart: Chart) -> None:
        self.entries = {}
        for layer in chart.layers:
            if label := getattr(layer, "label", ""):
                self.entries.setdefault(label, layer)
        self.setAccessibleName(", ".join(self.entries))
        self._arrange()
        self.update()

    def _arrange(self) -> None:
        metrics = self.fontMetrics()
        line, rows = metrics.height() + 4, list[list[int]]()
        for label in self.entries:
            width = min(_INDENT + metrics.horizontalAdvance(label) + 2, self.width())
            if not rows or sum(rows[-1]) + _GAP * len(rows[-1]) + width > self.width():
                rows.append([])
            rows[-1].append(width)
        self._places = []
        for index, widths in enumerate(rows):
            left = (self.width() - sum(widths) - _GAP * (len(widths) - 1)) // 2
            for width in widths:
                self._places.append(QRectF(left, index * line, width, line))
                left += width + _GAP
        self.setFixedHeight(line * len(rows))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for (label, layer), place in zip(self.entries.items(), self._places, strict=True):
                look.draw_swatch(painter, layer, QPointF(place.left(), place.center().y()))
                room = place.adjusted(_INDENT, 0, 0, 0)
                text = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, int(room.width()))
                painter.setPen(look.colour(Ink.TEXT))
                painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
