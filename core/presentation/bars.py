"""Bars by category, with their values written on them. The axis of the categories takes their names."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from core.presentation.chart import Axis, Bars, Chart, Colour, Ink, Layer, Line, Rule

_WIDTH, _TEXT_ROOM, _LONG_NAME = 0.62, 0.36, 24


def category_bars(
    values: Sequence[float],
    write: Callable[[float], str],
    colours: Sequence[Colour] = (),
    *,
    horizontal: bool = False,
) -> list[Layer]:
    """At 0, 1, 2…, from the left or from the bottom. A value that is not finite has its text and no bar."""
    return [
        _bar(place, 0.0, value if np.isfinite(value) else 0.0, write(value), colour, horizontal)
        for place, (value, colour) in enumerate(zip(values, colours or [0] * len(values), strict=True))
    ]


def with_room_for_texts(chart: Chart) -> Chart:
    """Horizontal bars whose values stay clear of them, and inside the chart, even where that is drawn small."""
    bars = [each for each in chart.layers if isinstance(each, Bars)]
    ends = np.hstack([0.0, *(end for each in bars for end in (each.top, each.base))])
    ends = np.append(ends, [each.value for each in chart.layers if isinstance(each, Rule) and each.vertical])
    low, high = float(np.nanmin(ends)), float(np.nanmax(ends))
    # Long names leave less of the width to the bars, and the texts do not shrink with them.
    longest = max(map(len, chart.y.categories), default=0)
    room = (high - low) * _TEXT_ROOM * (2 if longest > _LONG_NAME else 1)
    return replace(chart, x=replace(chart.x, limits=(low - room * (low < 0), high + room))) if room else chart


def without_noise(levels: Sequence[float]) -> list[float]:
    """A level that differs from the one before only by rounding is that level."""
    kept = list(levels[:1])
    for level in levels[1:]:
        kept.append(kept[-1] if math.isclose(level, kept[-1]) else level)
    return kept


def waterfall_chart(
    key: str,
    tab: str,
    title: str,
    names: Sequence[str],
    levels: Sequence[float],
    amounts: Axis,
    write: Callable[[float], str],
    note: str = "",
    *,
    horizontal: bool = False,
) -> Chart:
    """From the first level to the last, step by step. `names` has one for each level, and one for the closing bar."""
    layers = waterfall(levels, write, horizontal=horizontal)
    if horizontal:
        return Chart(key, tab, title, amounts, Axis("", categories=names[::-1]), layers, note)
    return Chart(key, tab, title, Axis("", categories=names), amounts, layers, note)


def waterfall(levels: Sequence[float], write: Callable[[float], str], *, horizontal: bool = False) -> list[Layer]:
    """The first level, the step to each further one, and the last level: from the left, or from the top."""
    heights = [level if np.isfinite(level) else np.nan for level in without_noise(levels)]
    places = np.arange(len(levels) + 1)[:: -1 if horizontal else 1]
    layers: list[Layer] = [_bar(places[0], 0.0, np.nan_to_num(heights[0]), write(levels[0]), 0, horizontal)]
    for place in range(1, len(levels)):
        before, after = heights[place - 1], heights[place]
        if np.isnan(after - before):
            layers.append(_bar(places[place], 0.0, np.nan_to_num(after), write(levels[place]), Ink.MUTED, horizontal))
        else:
            sign = "+" if after > before else "−" if after < before else ""
            text = sign + write(abs(after - before))
            colour = 1 if after > before else 2
            layers.append(_bar(places[place], before, after, text, colour, horizontal))
    layers.append(_bar(places[-1], 0.0, np.nan_to_num(heights[-1]), write(levels[-1]), 0, horizontal))
    along = np.ravel([(place + _WIDTH / 2, place + 1 - _WIDTH / 2, np.nan) for place in range(len(levels))])
    across = np.repeat(heights, 3)
    x, y = (across, len(levels) - along) if horizontal else (along, across)
    return [Line("", x, y, Ink.MUTED), *layers]


def _bar(place: int, base: float, top: float, text: str, colour: Colour, horizontal: bool) -> Bars:
    return Bars("", np.array([float(place)]), np.array([top]), _WIDTH, base, colour, horizontal, (text,))
