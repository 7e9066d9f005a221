"""Draws the program's icon and the style sheet's marks: python -m build_scripts.icons"""

import io

from PIL import Image
from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QLinearGradient, QPainter, QPainterPath, QPen

import resources

_MARKS = {
    "down": ("#808b9a", [(20, 36), (50, 66), (80, 36)]),
    "up": ("#808b9a", [(20, 64), (50, 34), (80, 64)]),
    "tick": ("#ffffff", [(24, 52), (43, 70), (77, 32)]),
}


def _canvas(size: int) -> tuple[QImage, QPainter]:
    """Painted in hundredths of its side."""
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(size / 100, size / 100)
    return image, painter


def _pen(colour: str, width: float) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def _picture(image: QImage, painter: QPainter) -> Image.Image:
    painter.end()
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return Image.open(io.BytesIO(buffer.data().data()))


def program_icon() -> Image.Image:
    """A survival curve that crosses its target."""
    image, painter = _canvas(256)
    sky = QLinearGradient(0, 0, 100, 100)
    sky.setColorAt(0, QColor("#1a82d8"))
    sky.setColorAt(1, QColor("#084a86"))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(sky)
    painter.drawRoundedRect(QRectF(3, 3, 94, 94), 21, 21)
    painter.strokePath(_line([(20, 37), (81, 37)]), _pen("#7fb9ea", 3))
    curve = QPainterPath(QPointF(20, 78))
    curve.cubicTo(30, 40, 48, 27, 81, 25)
    painter.strokePath(curve, _pen("#ffffff", 8))
    painter.setPen(_pen("#ffffff", 3.5))
    painter.setBrush(QColor("#f2ab3d"))
    painter.drawEllipse(QPointF(44, 37), 8.5, 8.5)
    return _picture(image, painter)


def _line(points: list[tuple[int, int]]) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for point in points[1:]:
        path.lineTo(*point)
    return path


def main() -> None:
    icon = program_icon()
    icon.save(resources.FOLDER / "icon.png", optimize=True)
    icon.save(resources.FOLDER / "icon.ico", sizes=[(side, side) for side in (16, 24, 32, 48, 64, 256)])
    for name, (colour, points) in _MARKS.items():
        image, painter = _canvas(36)
        painter.strokePath(_line(points), _pen(colour, 13))
        _picture(image, painter).save(resources.FOLDER / "style" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
