"""Draws a chart's layers on matplotlib axes, and gives the samples that stand for them in the legend."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from core.base.arrays import Floats
from core.presentation import palette
from core.presentation.axes import cell_edges, heat_limits
from core.presentation.chart import Band, Bars, Chart, Colour, HeatMap, Layer, Line, Note, Paths, Points, Rule
from core.report.text import drawable

_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "cross": "X", "star": "*"}
_MARKER_SIZES = {"square": 0.9, "diamond": 0.8, "star": 1.35}
# Colours of equal lightness merge in grey print, so every colour of bars after the first has a pattern.
_HATCHES = ("", "////", "....", "\\\\\\\\", "xxxx", "----", "||||", "++++")
# Beyond this a vector file grows slow to open, so the layer goes into it as a picture.
_MOST_VECTOR_POINTS = 5_000
_MOST_VECTOR_VERTICES = 100_000


def heat_colours(heat: HeatMap) -> dict[str, Any]:
    low, high = heat_limits(heat)
    norm = LogNorm(low, high) if heat.scale.log and low > 0 else Normalize(low, high)
    return {"norm": norm, "cmap": LinearSegmentedColormap.from_list("heat", palette.HEAT)}


class Painter:
    """`scale` is the size of text relative to a page's; lines and markers grow with it."""

    def __init__(self, chart: Chart, scale: float) -> None:
        self._chart = replace(chart, layers=_with_own_shapes(_with_own_dashes(chart.layers)))
        self._scale = scale
        self._over_heat = any(isinstance(layer, HeatMap) for layer in chart.layers)
        self._bar_colours = list(dict.fromkeys(layer.colour for layer in chart.layers if isinstance(layer, Bars)))

    def legend(self) -> dict[str, Artist]:
        samples: dict[str, Artist] = {}
        for layer in self._chart.layers:
            if not isinstance(layer, Note | HeatMap) and layer.label and layer.label not in samples:
                samples[layer.label] = self._sample(layer)
        return samples

    def draw(self, axes: Axes) -> None:
        for order, layer in enumerate(self._chart.layers):
            self._draw(axes, layer).set_zorder(3 + order)
            if isinstance(layer, Bars):
                self._write_on(axes, layer)

    def _write_on(self, axes: Axes, bars: Bars) -> None:
        ruled = any(isinstance(each, Rule) and each.vertical for each in self._chart.layers)
        for text, x, y, way in bars.written():
            gap = 2.5 * self._scale * way
            axes.annotate(
                drawable(text),
                (x, y),
                (gap, 0) if bars.horizontal else (0, gap),
                textcoords="offset points",
                ha=("left" if way > 0 else "right") if bars.horizontal else "center",
                va="center" if bars.horizontal else "bottom" if way > 0 else "top",
                zorder=3 + len(self._chart.layers),
                annotation_clip=True,
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5} if ruled else None,
            )

    def _draw(self, axes: Axes, layer: Layer) -> Artist:
        match layer:
            case Line():
                return axes.plot(*self._placed(layer.x, layer.y), **self._line(layer), **self._halo(layer.bold))[0]
            case Points():
                many = len(layer.x) > _MOST_VECTOR_POINTS
                return axes.plot(*self._placed(layer.x, layer.y), **self._points(layer), rasterized=many)[0]
            case Rule():
                draw = axes.axvline if layer.vertical else axes.axhline
                return draw(layer.value, **self._rule(layer), **self._halo(bold=False))
            case Band():
                return axes.fill_between(
                    layer.x, layer.low, layer.high, facecolor=_tint(layer.colour, layer.opacity), linewidth=0
                )
            case Paths():
                points = np.stack(np.broadcast_arrays(*self._placed(layer.x, layer.y)), axis=-1)
                lines = LineCollection(list(points), colors=[_tint(layer.colour, 0.5)], linewidths=0.45 * self._scale)
                lines.set_rasterized(np.size(layer.y) > _MOST_VECTOR_VERTICES)
                return axes.add_collection(lines, autolim=False)
            case Bars():
                return axes.add_collection(PolyCollection(_corners(layer), **self._bars(layer)), autolim=False)
            case Note():
                plate = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
                place = (layer.x, layer.y)
                return axes.annotate(
                    drawable(layer.text),
                    place,
                    ha="center",
                    va="center",
                    size="small",
                    bbox=plate,
                    annotation_clip=True,
                )
            case HeatMap():
                return axes.imshow(
                    layer.values,
                    **heat_colours(layer),
                    extent=(*cell_edges(layer.x), *cell_edges(layer.y)),
                    origin="lower",
                    aspect="auto",
                    interpolation="nearest",
                )

    def _sample(self, layer: Line | Band | Paths | Points | Bars | Rule) -> Artist:
        match layer:
            case Line():
                return Line2D([], [], **self._line(layer))
            case Points():
                return Line2D([], [], **self._points(layer))
            case Rule(vertical=True) if self._has_level_twin(layer):
                # Upright, as in the chart, so that it cannot be taken for the level line.
                upright = {"marker": "|", "markersize": 9 * self._scale, "markeredgewidth": self._scale}
                return Line2D([], [], color=palette.colour_of(layer.colour), linestyle="none", **upright)  # type: ignore[arg-type]
            case Rule():
                return Line2D([], [], **self._rule(layer))
            case Band():
                return Patch(facecolor=_tint(layer.colour, self._opacity_seen(layer)), linewidth=0)
            case Paths():
                return Line2D([], [], color=_tint(layer.colour, 0.8), linewidth=0.6 * self._scale)
            case Bars():
                return Patch(**self._bars(layer))

    def _placed(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """A logarithmic axis has no place for zero, so the line breaks there."""
        return (
            np.where(np.greater(x, 0), x, np.nan) if self._chart.x.log else x,
            np.where(np.greater(y, 0), y, np.nan) if self._chart.y.log else y,
        )

    def _line(self, line: Line) -> dict[str, Any]:
        dashes = palette.dashes_of(line)
        return {
            "color": palette.colour_of(line.colour),
            "linewidth": (2.1 if line.bold else 1.3) * self._scale,
            "linestyle": (0, dashes) if dashes else "solid",
            "marker": "o" if line.dots else "",
            "markersize": 3.2 * self._scale,
        }

    def _rule(self, rule: Rule) -> dict[str, Any]:
        return self._line(_as_line(rule)) | {"linewidth": 0.9 * self._scale}

    def _has_level_twin(self, rule: Rule) -> bool:
        level = (other for other in self._chart.layers if isinstance(other, Rule) and not other.vertical)
        return any(other.label and other.dashes == rule.dashes for other in level)

    def _halo(self, bold: bool) -> dict[str, Any]:
        """A dark line would vanish on the dark end of a heat map."""
        stroke = patheffects.withStroke(linewidth=(3.3 if bold else 2.3) * self._scale, foreground="white", alpha=0.7)
        return {"path_effects": [stroke]} if self._over_heat else {}

    def _points(self, points: Points) -> dict[str, Any]:
        return {
            "linestyle": "none",
            "marker": _MARKERS[points.shape],
            "markersize": 0.68 * points.size * _MARKER_SIZES.get(points.shape, 1.0) * self._scale,
            "color": palette.colour_of(points.colour),
            "markeredgecolor": "white",
            "markeredgewidth": 0.7 * self._scale if points.size >= 8 else 0,
        }

    def _bars(self, bars: Bars) -> dict[str, Any]:
        # A bar that its text and its category tell from the others needs no pattern.
        pattern = 0 if bars.texts and not bars.label else self._bar_colours.index(bars.colour)
        return {
            "facecolor": _tint(bars.colour, 0.8),
            "edgecolor": "white",
            "linewidth": 0.4 * self._scale if len(bars.positions) <= 120 else 0,
            "hatch": _HATCHES[pattern % len(_HATCHES)] or None,
        }

    def _opacity_seen(self, band: Band) -> float:
        """An inner band of a fan is seen through the bands around it."""
        clear = 1.0
        for other in self._chart.layers:
            alike = isinstance(other, Band) and other.colour == band.colour and np.array_equal(other.x, band.x)
            if isinstance(other, Band) and alike and not np.any((other.low > band.low) | (other.high < band.high)):
                clear *= 1 - other.opacity
        return 1 - clear


def _as_line(layer: Line | Rule) -> Line:
    return layer if isinstance(layer, Line) else Line("", np.empty(0), np.empty(0), layer.colour, dashes=layer.dashes)


def _with_own_dashes(layers: Sequence[Layer]) -> list[Layer]:
    """For grey print: of two named lines that differ only in colour, the later takes dashes that are still free."""

    def look(layer: Line | Rule) -> tuple[Any, int, Colour]:
        kind = layer.vertical if isinstance(layer, Rule) else (layer.bold, layer.dots)
        return kind, palette.DASHES.index(palette.dashes_of(_as_line(layer))), layer.colour

    named = list(dict.fromkeys(look(layer) for layer in layers if isinstance(layer, Line | Rule) and layer.label))
    free = [place for place in range(1, len(palette.DASHES)) if place not in {each[1] for each in named}]
    clashing = [each for place, each in enumerate(named) if each[:2] in [earlier[:2] for earlier in named[:place]]]
    moved = dict(zip(clashing, free, strict=False))
    return [
        replace(layer, dashes=moved[look(layer)]) if isinstance(layer, Line | Rule) and look(layer) in moved else layer
        for layer in layers
    ]


def _with_own_shapes(layers: Sequence[Layer]) -> list[Layer]:
    """The same for points."""
    free = [shape for shape in _MARKERS if all(getattr(layer, "shape", "") != shape for layer in layers)]
    colours: dict[tuple[str, float], Colour] = {}
    shaped: list[Layer] = []
    for layer in layers:
        if isinstance(layer, Points) and layer.label and free:
            first = colours.setdefault((layer.shape, layer.size), layer.colour)
            layer = layer if first == layer.colour else replace(layer, shape=free.pop(0))
        shaped.append(layer)
    return shaped


def _tint(colour: Colour, opacity: float) -> tuple[float, float, float, float]:
    return to_rgba(palette.colour_of(colour), opacity)


def _corners(bars: Bars) -> list[Floats]:
    left, right, base, top = np.broadcast_arrays(
        bars.positions - bars.width / 2, bars.positions + bars.width / 2, bars.base, bars.top
    )
    corners = np.array([(left, base), (left, top), (right, top), (right, base)], dtype=float).transpose(2, 0, 1)
    corners = corners[np.isfinite(corners).all(axis=(1, 2))]
    return list(corners[..., ::-1] if bars.horizontal else corners)
