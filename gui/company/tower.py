"""The picture of a line's layers."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from core.base import formatting
from core.presentation.tower import Floor, Tower
from gui import theme

_CENTRE = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TowerPicture(QWidget):
    """Heights follow the square root of the amounts, so that a thin low layer can still be read."""

    def __init__(self) -> None:
        super().__init__()
        self.towers: Sequence[Tower] = ()
        self.setMinimumHeight(260)

    def show_towers(self, towers: Sequence[Tower]) -> None:
        self.towers = towers
        self.setAccessibleName("; ".join(floor.text for tower in towers for floor in tower.floors))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        width = self.width() / max(len(self.towers), 1)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for place, tower in enumerate(self.towers):
                self._draw(painter, tower, QRectF(place * width, 0, width - theme.S, self.height()))

    def _draw(self, painter: QPainter, tower: Tower, area: QRectF) -> None:
        metrics, line = self.fontMetrics(), self.fontMetrics().height()
        marks = [formatting.money(amount) for amount in (0, *(floor.high for floor in tower.floors))]
        indent = max(map(metrics.horizontalAdvance, marks)) + theme.S
        left, width = area.left() + indent, area.width() - indent
        painter.setPen(QColor(theme.colours().text))
        flags = Qt.AlignmentFlag.AlignHCenter.value | Qt.TextFlag.TextWordWrap.value
        bottom = area.bottom() - 2 * line - theme.XS
        painter.drawText(QRectF(left, bottom + theme.XS, width, 2 * line), flags, tower.title)
        edges = [bottom]
        for floor, height in zip(tower.floors, _heights(tower.floors, bottom - line, line + theme.S), strict=True):
            edges.append(edges[-1] - height)
            self._draw_floor(painter, floor, QRectF(left, edges[-1] + 1, width, height - 2))
        painter.setPen(QColor(theme.colours().muted))
        for edge, mark in zip(edges, marks, strict=True):
            painter.drawText(QRectF(area.left(), edge - line / 2, indent - theme.XS, line), _RIGHT, mark)

    def _draw_floor(self, painter: QPainter, floor: Floor, box: QRectF) -> None:
        colours, metrics = theme.colours(), self.fontMetrics()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.accent if floor.ceded else colours.border))
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(QColor(colours.on_accent if floor.ceded else colours.text))
        texts = [floor.text, floor.detail][: 2 if floor.detail and box.height() > 2 * metrics.height() else 1]
        fitted = (metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()) - 4) for text in texts)
        painter.drawText(box, _CENTRE, "\n".join(fitted))


def _heights(floors: Sequence[Floor], room: float, least: float) -> list[float]:
    sizes = [math.sqrt(floor.high) - math.sqrt(floor.low) for floor in floors]
    known = sum(size for size in sizes if math.isfinite(size)) or 1.0
    sizes = [size if math.isfinite(size) else known / 4 for size in sizes]
    least = min(least, room / max(len(sizes), 1))
    return [least + (room - least * len(sizes)) * size / (sum(sizes) or 1.0) for size in sizes]
