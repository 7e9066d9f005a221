"""Plain wrappers that the window's parts are put in."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget


def scrolling(content: QWidget) -> QScrollArea:
    """Scrolls up and down only, with no frame or background of its own."""
    area = QScrollArea(widgetResizable=True)
    area.setProperty("role", "bare")
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    content.setProperty("role", "bare")
    area.setWidget(content)
    return area


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    """Leaves room for the title bar and the frame."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(32, 64)))


class Filler(QWidget):
    """Gives its content all the room there is, and asks for `least_height` whatever the content would like."""

    def __init__(self, content: QWidget, least_height: int) -> None:
        super().__init__()
        self._content = content
        content.setParent(self)
        self.setMinimumHeight(least_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._content.resize(event.size())


class Veil(QWidget):
    """While shown, it fades its parent."""

    def __init__(self, parent: QWidget, colour: str) -> None:
        super().__init__(parent)
        self._colour = QColor(colour)
        self._colour.setAlphaF(0.62)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        parent.installEventFilter(self)
        self.hide()

    def cover(self, covered: bool) -> None:
        self.setVisible(covered)
        if covered:
            self.raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self.resize(event.size())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self._colour)
