"""Where a chart's values fall on the screen."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from core.presentation import axes
from core.presentation.chart import Chart

# Qt's rasteriser misdraws coordinates far beyond this many plot widths.
_FAR = 1e3


@dataclass(frozen=True)
class Span:
    """A stretch of one axis."""

    low: float
    high: float
    log: bool

    @classmethod
    def of(cls, chart: Chart, *, vertical: bool) -> Self:
        low, high = axes.limits(chart, vertical=vertical)
        log = (chart.y if vertical else chart.x).log
        if log and low <= 0:
            low, high = (high * 1e-6, high) if high > 0 else (0.1, 1.0)
        return cls(low, high if high > low else low + (abs(low) or 1.0), log)

    def share(self, values: Any) -> Any:
        """0 at `low` and 1 at `high`. On a log scale, whatever is not positive lies far below."""
        with np.errstate(all="ignore"):
            if self.log:
                shares = np.log(np.maximum(values, 0.0) / self.low) / np.log(self.high / self.low)
            else:
                shares = (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)
        return np.clip(shares, -_FAR, _FAR)

    def value(self, share: float) -> float:
        return self.low * (self.high / self.low) ** share if self.log else self.low + share * (self.high - self.low)


@dataclass(frozen=True)
class Frame:
    x: Span
    y: Span
    width: float
    height: float

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def across(self, x: Any) -> Any:
        return self.width * self.x.share(x)

    def down(self, y: Any) -> Any:
        return self.height * (1 - self.y.share(y))

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(float(self.across(x)), float(self.down(y)))

    def values_at(self, point: QPointF) -> tuple[float, float]:
        return self.x.value(point.x() / self.width), self.y.value(1 - point.y() / self.height)
