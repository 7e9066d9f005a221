"""A slider over round real values."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from core.parameters.declaration import Parameter

_FEWEST_STEPS = 100


def _round_below(value: float) -> float:
    """The largest of 1, 2, 5, 10… within the value."""
    power = 10.0 ** math.floor(math.log10(value) + 1e-9)
    return next(power * digit for digit in (5, 2, 1) if power * digit <= value * (1 + 1e-8))


class ValueSlider(QSlider):
    moved = Signal(float, object)
    """The value, and a token that stays the same throughout one drag."""

    def __init__(self, parameter: Parameter, *, whole: bool) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._parameter = parameter
        self._smallest_step = 1.0 if whole else 0.0
        self._step = 1.0
        self._top = 0.0
        self._gesture = object()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self._report)
        self.sliderPressed.connect(self._new_gesture)
        self.sliderReleased.connect(self._new_gesture)

    def show_value(self, value: float, typical: float = 1.0) -> None:
        """`typical` gives the range a size while the value is zero."""
        if self.isSliderDown():
            return
        low, high = self._span(value, typical)
        self._step = max(_round_below((high - low) / _FEWEST_STEPS), self._smallest_step)
        first, last = math.ceil(low / self._step - 1e-6), math.floor(high / self._step + 1e-6)
        first += not self._allows(first)
        last -= not self._allows(last)
        self.blockSignals(True)
        self.setRange(first, last)
        self.setValue(min(max(round(value / self._step), first), last))
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # The wheel scrolls the panel; it must not edit whatever passes under the pointer.
        event.ignore()

    def _span(self, value: float, typical: float) -> tuple[float, float]:
        if isinstance(self._parameter.slider, tuple):
            low, high = self._parameter.slider
            return min(low, value), max(high, value)
        if not self._top or (value and not self._top / 20 <= abs(value) <= self._top * 0.95):
            self._top = 2 * _round_below(2 * (abs(value) or typical))
        limit = self._parameter.at_most or self._parameter.below or math.inf
        return min(value, 0.0), min(self._top, limit)

    def _allows(self, position: int) -> bool:
        try:
            self._parameter.check(position * self._step)
        except ValueError:
            return False
        return True

    def _report(self, position: int) -> None:
        self.moved.emit(float(f"{position * self._step:.12g}"), self._gesture if self.isSliderDown() else None)

    def _new_gesture(self) -> None:
        self._gesture = object()
