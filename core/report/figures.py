"""A chart as a PNG, SVG or PDF file: on white, at an exact size, with its text kept as text."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import matplotlib
from matplotlib.backends import backend_agg, backend_pdf, backend_svg
from matplotlib.figure import Figure

from core.base.errors import UserError
from core.base.i18n import _
from core.presentation.chart import Axis, Chart
from core.report.document import INK, QUIET_INK
from core.report.figure_layout import PAGE_FONT_SIZE, Crowded, Layout
from core.report.paper import CM_PER_INCH, WORD_PAGE, Paper
from core.report.text import writable

_SMALLEST_FONT_SIZE = 4.5
# Named here, not looked up by matplotlib, so that the installer finds them.
_CANVASES = {"png": backend_agg.FigureCanvasAgg, "svg": backend_svg.FigureCanvasSVG, "pdf": backend_pdf.FigureCanvasPdf}
# Without a date the same chart gives the same file.
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
# matplotlib's settings and font caches belong to the whole process.
_LOCK = threading.RLock()


def render(
    chart: Chart,
    file_format: str = "png",
    paper: Paper = WORD_PAGE,
    *,
    title: bool = True,
    note: bool = True,
    parameters: str = "",
) -> bytes:
    """The file's content. `parameters` is a line of small print at the foot. Any thread may call it."""
    paper.check(file_format)
    with drawn(chart, paper, chart.title if title else "", (chart.note if note else "", parameters)) as figure:
        if file_format == "png":
            # Agg cuts a fraction of a pixel off instead of rounding it.
            figure.set_size_inches([(side + 0.01) / paper.dpi for side in paper.pixels])  # type: ignore[arg-type]
        content = io.BytesIO()
        metadata = {"Title": writable(chart.title), **_UNDATED[file_format]}
        _CANVASES[file_format](figure).print_figure(content, format=file_format, dpi=paper.dpi, metadata=metadata)
        return content.getvalue()


@contextmanager
def drawn(chart: Chart, paper: Paper, title: str, footers: tuple[str, ...]) -> Iterator[Figure]:
    """The finished figure, in the largest type that leaves the plot its room. It is valid only inside the block."""
    chart = replace(chart, x=_drawable(chart.x), y=_drawable(chart.y))
    font_size = paper.type_size
    while font_size >= _SMALLEST_FONT_SIZE:
        with _LOCK, matplotlib.rc_context(_settings(font_size)):
            figure = Figure((paper.width_cm / CM_PER_INCH, paper.height_cm / CM_PER_INCH), dpi=144)
            backend_agg.FigureCanvasAgg(figure)
            try:
                Layout(figure, chart, font_size).build(title, footers)
            except Crowded:
                font_size *= 0.9
                continue
            yield figure
            return
    message = _("The chart “{title}” does not fit this size with its legend and notes. Make it larger.")
    raise UserError(message.format(title=chart.title))


def _drawable(axis: Axis) -> Axis:
    """Limits that the axis cannot show give way to the range of the data."""
    if axis.limits and (axis.limits[0] == axis.limits[1] or (axis.log and min(axis.limits) <= 0)):
        return replace(axis, limits=None)
    return axis


def _settings(font_size: float) -> Any:
    """Starts from matplotlib's defaults, so that a matplotlibrc on the user's machine changes nothing."""
    scale = font_size / PAGE_FONT_SIZE
    settings: dict[str, Any] = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    for axis in ("xtick", "ytick"):
        settings |= {f"{axis}.color": QUIET_INK, f"{axis}.labelcolor": INK, f"{axis}.major.pad": 2.5 * scale}
        settings |= {f"{axis}.major.size": 2.5 * scale, f"{axis}.major.width": 0.6 * scale}
    return settings | {
        # An SVG names the others for a reader who lacks the first.
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": font_size,
        "text.color": INK,
        "text.parse_math": False,
        "text.hinting": "none",
        "axes.edgecolor": QUIET_INK,
        "axes.linewidth": 0.6 * scale,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "grid.color": "#e1e5ea",
        "grid.linewidth": 0.5 * scale,
        "hatch.linewidth": 0.6,
        "agg.path.chunksize": 20_000,
        "svg.fonttype": "none",
        "svg.hashsalt": "chart",
        "pdf.fonttype": 42,
    }
