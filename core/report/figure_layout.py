"""Shares a figure's area out between the title, the plot, the legend and the footer, so that none covers another.

All lengths are in points, from the bottom left corner.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from core.presentation.axes import heat_limits, limits, strip_of, ticks
from core.presentation.chart import Axis, Chart, HeatMap
from core.report.document import QUIET_INK
from core.report.figure_layers import Painter, heat_colours
from core.report.text import drawable, wrapped

PAGE_FONT_SIZE = 8.5
_LEADING = 1.3
_LEAST_PLOT_SHARE = 0.36
_STRIP_SHARE = 0.27
_SAMPLE_LENGTH, _SAMPLE_GAP, _COLUMN_GAP = 2.8, 0.6, 1.6

Ticks = list[tuple[float, str]]


class Crowded(Exception):
    """At this size of text too little room is left for the plot."""


@lru_cache(maxsize=4096)
def _width_in_ems(text: str, bold: bool) -> float:
    font = FontProperties(family=["DejaVu Sans"], size=100, weight="bold" if bold else "normal")
    return text_to_path.get_text_width_height_descent(drawable(text), font, ismath=False)[0] / 100


@dataclass(frozen=True)
class Type:
    size: float
    bold: bool = False

    def width(self, text: str) -> float:
        return self.size * max(_width_in_ems(line, self.bold) for line in text.split("\n"))

    def height(self, text: str) -> float:
        return self.size * _LEADING * len(text.splitlines())

    def wrap(self, text: str, width: float) -> str:
        return "\n".join(wrapped(drawable(text), 0.98 * width, self.width))


class Layout:
    """Each step takes its room from the edges of what is still free."""

    def __init__(self, figure: Figure, chart: Chart, font_size: float) -> None:
        self._figure, self._chart, self._strip = figure, chart, strip_of(chart)
        self._type = Type(font_size)
        self._em = font_size
        self._width, self._height = (72 * float(side) for side in figure.get_size_inches())
        margin = 0.6 * font_size
        self._left, self._right, self._bottom, self._top = margin, self._width - margin, margin, self._height - margin

    def build(self, title: str, footers: Sequence[str]) -> None:
        painter = Painter(self._chart, self._em / PAGE_FONT_SIZE)
        self._title(title)
        for footer in reversed(footers):
            self._footer(footer)
        self._legend(painter.legend())
        painter.draw(self._plot())

    def _write(self, x: float, y: float, text: str, kind: Type, **style: object) -> None:
        weight = "bold" if kind.bold else "normal"
        self._figure.text(
            x / self._width, y / self._height, drawable(text), None, size=kind.size, weight=weight, **style
        )

    def _title(self, title: str) -> None:
        kind = Type(1.2 * self._em, bold=True)
        for line in kind.wrap(title, self._right - self._left).splitlines():
            self._write(self._left, self._top - 0.85 * kind.size, line, kind)
            self._top -= kind.height(" ")
        self._top -= (0.9 if title else 0.3) * self._em

    def _footer(self, footer: str) -> None:
        kind = Type(0.85 * self._em)
        for line in reversed(kind.wrap(footer, self._right - self._left).splitlines()):
            self._write(self._left, self._bottom + 0.25 * kind.size, line, kind, color=QUIET_INK)
            self._bottom += kind.height(" ")
        self._bottom += 0.4 * self._em if footer else 0

    def _legend(self, samples: dict[str, Artist]) -> None:
        if not samples:
            return
        room, sample = self._right - self._left, (_SAMPLE_LENGTH + _SAMPLE_GAP) * self._em
        labels = [self._type.wrap(label, room - sample) for label in samples]
        widths = [sample + self._type.width(label) for label in labels]
        legend = self._figure.legend(
            list(samples.values()),
            labels,
            loc="lower center",
            bbox_to_anchor=(0.5, self._bottom / self._height),
            ncols=_legend_columns(widths, 0.98 * room, _COLUMN_GAP * self._em),
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handlelength=_SAMPLE_LENGTH,
            handleheight=0.9,
            handletextpad=_SAMPLE_GAP,
            columnspacing=_COLUMN_GAP,
            labelspacing=0.4,
        )
        self._bottom += legend.get_window_extent().height * 72 / self._figure.dpi + 0.8 * self._em

    def _plot(self) -> Axes:
        chart, kind, em = self._chart, self._type, self._em
        x_range, y_range = limits(chart, vertical=False), limits(chart, vertical=True)
        x_title = kind.wrap(chart.x.title, 0.75 * (self._right - self._left))
        x_title_at = self._bottom
        self._bottom += kind.height(x_title) + 2.0 * em
        self._check_room()

        strip_title = kind.wrap(self._strip.y.title, 0.8 * (self._right - self._left)) if self._strip else ""
        strip_height = _STRIP_SHARE * (self._top - self._bottom) if self._strip else 0.0
        below = strip_height + kind.height(strip_title) + em if self._strip else 0.0
        height = self._top - self._bottom - below
        y_title = kind.wrap(chart.y.title, height + em)
        y_title_at = self._left
        y_ticks = self._upright_ticks(chart.y, y_range, height)
        strip_ticks = []
        if self._strip:
            strip_ticks = self._upright_ticks(self._strip.y, limits(self._strip, vertical=True), strip_height)
        self._left += kind.height(y_title) + self._widest(y_ticks + strip_ticks) + 1.1 * em
        heat = next((layer for layer in chart.layers if isinstance(layer, HeatMap)), None)
        bar_edge = self._right
        self._right -= self._colour_bar_room(heat) if heat else 0

        # The last label is centred on its tick and may stand out beyond the plot.
        x_ticks = self._level_ticks(chart.x, x_range)
        if x_ticks and not heat:
            beyond = (1 - _share(chart.x, x_range, x_ticks[-1][0])) * (self._right - self._left)
            self._right -= max(kind.width(x_ticks[-1][1]) / 2 - beyond, 0)
        self._bottom += max((kind.height(label) - kind.height(" ") for _place, label in x_ticks), default=0)
        self._check_room()

        self._write((self._left + self._right) / 2, x_title_at, x_title, kind, ha="center", va="bottom")
        if self._strip:
            lower = self._ruled_axes(self._strip, x_range, x_ticks, strip_ticks, strip_height)
            Painter(self._strip, em / PAGE_FONT_SIZE).draw(lower)
            self._write(self._left, self._bottom + strip_height + 0.3 * em, strip_title, kind, va="bottom")
            self._bottom += below
            x_ticks = [(place, "") for place, _label in x_ticks]
        middle_y = (self._bottom + self._top) / 2
        self._write(y_title_at, middle_y, y_title, kind, ha="center", va="top", rotation=90, rotation_mode="anchor")
        axes = self._ruled_axes(chart, x_range, x_ticks, y_ticks, self._top - self._bottom)
        if heat:
            axes.grid(False)
            self._colour_bar(heat, bar_edge)
        return axes

    def _ruled_axes(
        self, chart: Chart, x_range: tuple[float, float], x_ticks: Ticks, y_ticks: Ticks, height: float
    ) -> Axes:
        axes = self._add_axes(self._left, self._right - self._left, height)
        axes.set(xscale="log" if chart.x.log else "linear", yscale="log" if chart.y.log else "linear")
        for axis, described, marks in ((axes.xaxis, chart.x, x_ticks), (axes.yaxis, chart.y, y_ticks)):
            axis.set_ticks([place for place, _label in marks], [drawable(label) for _place, label in marks])
            axis.grid(not described.categories)
        axes.minorticks_off()
        axes.set(xlim=x_range, ylim=limits(chart, vertical=True), autoscale_on=False)
        return axes

    def _add_axes(self, left: float, width: float, height: float) -> Axes:
        box = (left / self._width, self._bottom / self._height, width / self._width, height / self._height)
        return self._figure.add_axes(box)

    def _check_room(self) -> None:
        if min((self._top - self._bottom) / self._height, (self._right - self._left) / self._width) < _LEAST_PLOT_SHARE:
            raise Crowded

    def _widest(self, marks: Ticks) -> float:
        return max((self._type.width(label) for _place, label in marks), default=0.0)

    def _upright_ticks(self, axis: Axis, span: tuple[float, float], height: float) -> Ticks:
        marks = ticks(axis, min(span), max(span), min(round(height / (2.2 * self._em)), 9))
        marks = [(place, self._type.wrap(label, 0.36 * self._width)) for place, label in marks]
        needed = max((self._type.height(label) for _place, label in marks), default=0.0)
        if axis.categories and len(marks) * 0.9 * needed > height:
            if len(marks) <= 30:
                raise Crowded
            return marks[:: math.ceil(len(marks) * needed / height)]
        return marks

    def _level_ticks(self, axis: Axis, span: tuple[float, float]) -> Ticks:
        width = self._right - self._left
        marks: Ticks = []
        for most in range(10, 2, -1):
            marks = ticks(axis, min(span), max(span), most)
            if axis.categories and marks:
                slot = width / max(abs(span[1] - span[0]), 1) - 0.5 * self._em
                word = max((self._type.width(word) for _place, label in marks for word in label.split(" ")), default=0)
                # Names cannot be guessed from their neighbours as numbers can, so try smaller type before thinning.
                if word > slot and len(marks) <= 8 and self._em > 6:
                    raise Crowded
                marks = [(place, self._type.wrap(label, max(slot, 1.03 * word))) for place, label in marks]
                break
            if self._apart(axis, span, marks, 1.2 * self._em):
                return marks
        strides = (marks[::stride] for stride in range(1, len(marks) + 1))
        return next((kept for kept in strides if self._apart(axis, span, kept, 0.3 * self._em)), [])

    def _apart(self, axis: Axis, span: tuple[float, float], marks: Ticks, gap: float) -> bool:
        boxes = [(_share(axis, span, at) * (self._right - self._left), self._type.width(text)) for at, text in marks]
        return all(abs(b - a) >= (a_width + b_width) / 2 + gap for (a, a_width), (b, b_width) in pairwise(boxes))

    def _colour_bar_marks(self, heat: HeatMap) -> tuple[Ticks, str]:
        span = heat_limits(heat)
        marks = self._upright_ticks(
            replace(heat.scale, log=heat.scale.log and span[0] > 0), span, self._top - self._bottom
        )
        return marks, self._type.wrap(heat.scale.title, self._top - self._bottom)

    def _colour_bar_room(self, heat: HeatMap) -> float:
        marks, title = self._colour_bar_marks(heat)
        return 3.4 * self._em + self._widest(marks) + self._type.height(title)

    def _colour_bar(self, heat: HeatMap, edge: float) -> None:
        marks, title = self._colour_bar_marks(heat)
        place = self._add_axes(self._right + 1.2 * self._em, 1.1 * self._em, self._top - self._bottom)
        bar = self._figure.colorbar(ScalarMappable(**heat_colours(heat)), cax=place)
        bar.set_ticks([place for place, _label in marks], labels=[drawable(label) for _place, label in marks])
        bar.minorticks_off()
        bar.ax.spines[:].set_visible(False)
        middle = (self._bottom + self._top) / 2
        self._write(edge, middle, title, self._type, ha="center", va="bottom", rotation=90, rotation_mode="anchor")


def _share(axis: Axis, span: tuple[float, float], value: float) -> float:
    """How far along the axis a value lies, from 0 to 1."""
    low, high, at = (math.log(each) if axis.log else each for each in (*span, value))
    return (at - low) / (high - low)


def _legend_columns(widths: Sequence[float], room: float, gap: float) -> int:
    """The fewest columns that give the fewest rows. matplotlib fills column by column, the longer ones first."""
    for rows in range(1, len(widths)):
        columns = math.ceil(len(widths) / rows)
        short, longer = divmod(len(widths), columns)
        starts = [column * short + min(column, longer) for column in range(columns + 1)]
        if sum(max(widths[start:end]) for start, end in pairwise(starts)) + gap * (columns - 1) <= room:
            return columns
    return 1
