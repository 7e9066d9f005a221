"""A chart as data. pyqtgraph draws it on screen and matplotlib into files.

Every text is plain and already translated. A layer with a `label` appears in the legend. NaN breaks a line.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from core.base.arrays import Floats
from core.presentation.change import Change
from core.presentation.styles import Style, titled


class Ink(Enum):
    """A layer's colour is a role here or, as a number, a place in the palette, which also sets its dashes."""

    TEXT = "text"
    MUTED = "muted"
    DANGER = "danger"
    GOOD = "good"


Colour = int | Ink


@dataclass(frozen=True)
class Axis:
    """A chart's axis: its name, its scale and how its numbers are written."""

    label: str
    style: Style = Style.NUMBER
    unit: str = ""
    log: bool = False
    limits: tuple[float, float] | None = None
    """None fits the layers."""
    categories: Sequence[str] = ()
    """Names for the positions 0, 1, 2…"""
    error: float = 0.0
    """Of the values along it, where they are estimates. The read-out shows no more digits than it supports."""

    @property
    def title(self) -> str:
        return titled(self.label, self.unit)


@dataclass(frozen=True)
class Line:
    """A curve through the points."""

    label: str
    x: Floats
    y: Floats
    colour: Colour = 0
    bold: bool = False
    dashes: int | None = None
    """A place in `palette.DASHES`, where 0 is solid. None follows the colour."""
    dots: bool = False


@dataclass(frozen=True)
class Band:
    """A shaded area between two curves."""

    label: str
    x: Floats
    low: Floats
    high: Floats
    colour: Colour = 0
    opacity: float = 0.2


@dataclass(frozen=True)
class Paths:
    """Many thin lines in one colour; `x` and `y` have a row for each."""

    label: str
    x: Floats
    y: Floats
    colour: Colour = Ink.MUTED


@dataclass(frozen=True)
class Points:
    """Markers, each of which may offer an edit when clicked."""

    label: str
    x: Floats
    y: Floats
    colour: Colour = 0
    shape: str = "circle"
    """circle, square, diamond, triangle, cross or star."""
    size: float = 6.0
    """In screen pixels. About 12 marks a single point."""
    changes: Sequence[Change] = ()
    """One per point, if any: a click selects the point and offers its change."""


@dataclass(frozen=True)
class Bars:
    """Bars from `base` to `top` at `positions`: a histogram, one layer of a stack, or a tornado if horizontal."""

    label: str
    positions: Floats
    top: Floats
    width: float | Floats
    base: float | Floats = 0.0
    colour: Colour = 0
    horizontal: bool = False
    texts: Sequence[str] = ()
    """One for each bar, if any, written beyond its upper or right end; below a bar that hangs from zero."""

    def written(self) -> Iterator[tuple[str, float, float, int]]:
        """Each text with its x and y, and the way (1 or −1) in which it stands off along the bar."""
        for text, place, top, base in zip(
            self.texts, *np.broadcast_arrays(self.positions, self.top, self.base), strict=False
        ):
            way = -1 if top < 0 and base == 0 else 1
            end = float(top if way < 0 else max(top, base))
            if text and math.isfinite(end):
                yield (text, end, float(place), way) if self.horizontal else (text, float(place), end, way)


@dataclass(frozen=True)
class Rule:
    """A reference line across the whole chart."""

    label: str
    value: float
    vertical: bool = False
    colour: Colour = Ink.MUTED
    dashes: int = 1


@dataclass(frozen=True)
class Note:
    """A few characters written at a point, such as a contour's level."""

    text: str
    x: float
    y: float


@dataclass(frozen=True)
class HeatMap:
    """`values[row, column]` at `y[row]` and `x[column]`, both evenly spaced cell centres, on linear axes."""

    x: Floats
    y: Floats
    values: Floats
    scale: Axis
    """The colour bar."""


Layer = Line | Band | Paths | Points | Bars | Rule | Note | HeatMap


@dataclass(frozen=True)
class Strip:
    """A low plot beneath a chart, on the same x axis. Only the chart's own layers make the legend."""

    y: Axis
    layers: Sequence[Layer]


@dataclass(frozen=True)
class Chart:
    """A chart as data, which pyqtgraph draws on screen and matplotlib into files."""

    key: str
    """Stable and in ASCII: it keeps the user's tab and zoom across results and names exported files."""
    tab: str
    """One or two words."""
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    """Drawn in this order."""
    note: str = ""
    in_report: bool = True
    on_click: Callable[[float, float], Change | None] | None = None
    """The edit that a click at (x, y) makes at once."""
    group: str = ""
    """Views of one group share a tab of this name, in which a switch offers each by its `tab`."""
    appendix: bool = False
    """A diagnostic, which a report puts in its appendix."""
    strip: Strip | None = None
    opens: Sequence[str] = ()
    """For each category of the x axis, the key of the view that a click on its bar turns to; empty for none."""
