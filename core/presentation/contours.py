"""Contour lines of a heat map, as ordinary layers."""

import numpy as np

from core.presentation.chart import Colour, HeatMap, Ink, Layer, Line, Note


def contour(
    heat: HeatMap, level: float, *, label: str = "", text: str = "", colour: Colour = Ink.TEXT, bold: bool = False
) -> list[Layer]:
    """The line at `level`, with `label` in the legend and `text` written on it. Empty where there is none."""
    import contourpy

    if min(heat.values.shape) < 2:
        return []
    generator = contourpy.contour_generator(heat.x, heat.y, heat.values, line_type="ChunkCombinedNan")
    points = generator.lines(level)[0][0]
    if points is None:
        return []
    x, y = np.asarray(points).T
    layers: list[Layer] = [Line(label, x, y, colour, bold=bold, dashes=0)]
    if text:
        drawn = np.flatnonzero(np.isfinite(x))
        middle = drawn[len(drawn) // 2]
        layers.append(Note(text, float(x[middle]), float(y[middle])))
    return layers
