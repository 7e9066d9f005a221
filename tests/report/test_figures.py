import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pypdf import PdfReader

from core.base.errors import UserError
from core.presentation.chart import Axis, Line
from core.report.figures import drawn, render
from core.report.paper import PRESETS, Paper
from core.report.text import wrapped

SMALL = Paper(12, 8, 72)


def svg_texts(content):
    return ["".join(each.itertext()) for each in ElementTree.fromstring(content).findall(".//{*}text")]


def test_png_is_white_and_has_the_size_and_resolution_asked_for(charts):
    picture = Image.open(io.BytesIO(render(charts["curves"], "png", Paper(16, 10, 150))))
    assert picture.size == (945, 591)
    assert picture.info["dpi"] == pytest.approx((150, 150), abs=0.1)
    assert picture.getpixel((0, 0)) == (255, 255, 255, 255)


def test_names_stay_literal_text_in_svg_and_pdf(charts, awkward_names):
    chart = replace(charts["curves"], title="Вероятность\x07неразорения")
    wanted = [*awkward_names, "Вероятность неразорения", "Capital, EUR", "A note.", "θ = 60 %"]
    assert set(wanted) <= set(svg_texts(render(chart, "svg", parameters="θ = 60 %")))
    page = PdfReader(io.BytesIO(render(chart, "pdf", parameters="θ = 60 %"))).pages[0]
    assert [text for text in wanted if text not in page.extract_text()] == []
    assert float(page.mediabox.width) == pytest.approx(16 / 2.54 * 72)


def test_money_axes_name_their_multiples_in_the_current_language(charts, russian):
    assert "2\u00a0млрд" in svg_texts(render(charts["curves"], "svg"))


def test_zoom_and_scale_are_kept(charts):
    chart = charts["curves"]
    chart = replace(chart, x=replace(chart.x, log=True, limits=(1e8, 5e9)), y=replace(chart.y, limits=(0.9, 0.96)))
    with drawn(chart, SMALL, "", ()) as figure:
        (axes,) = figure.axes
        assert (axes.get_xscale(), axes.get_xlim(), axes.get_ylim()) == ("log", (1e8, 5e9), (0.9, 0.96))


@pytest.mark.parametrize("preset", ["Half of a Word page's width", "Slide, 16:9"])
def test_nothing_overlaps_or_leaves_the_page(charts, preset):
    for chart in charts.values():
        with drawn(chart, PRESETS[preset], "A title that is long enough to wrap " * 2, ("A footer. " * 12,)) as figure:
            labels = [text for axes in figure.axes for text in (*axes.get_xticklabels(), *axes.get_yticklabels())]
            figure.draw_without_rendering()
            parts = [*figure.axes, *figure.legends, *(text for text in (*figure.texts, *labels) if text.get_text())]
            boxes = [(part, part.get_window_extent().padded(-1)) for part in parts]
            assert [part for part, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []
            assert [(a, b) for (a, first), (b, second) in combinations(boxes, 2) if first.overlaps(second)] == []


def test_each_layer_leaves_a_mark(charts):
    for chart in charts.values():
        with drawn(chart, SMALL, "", ()) as figure:
            axes = figure.axes[0]
            artists = [*axes.lines, *axes.collections, *axes.images, *axes.texts]
            pictures = set()
            for artist in sorted(artists, key=lambda each: -each.get_zorder()):
                figure.canvas.draw()
                pictures.add(bytes(figure.canvas.buffer_rgba()))
                artist.remove()
            figure.canvas.draw()
            assert len(pictures - {bytes(figure.canvas.buffer_rgba())}) == len(chart.layers)


def test_curves_and_bars_differ_by_more_than_colour(charts):
    with drawn(charts["stack"], SMALL, "", ()) as figure:
        assert len({bars.get_hatch() for bars in figure.axes[0].collections}) == 4
    twins = [replace(line, dashes=0, bold=False) for line in charts["curves"].layers[:2]]
    with drawn(replace(charts["curves"], layers=twins), SMALL, "", ()) as figure:
        assert [line.is_dashed() for line in figure.axes[0].lines] == [False, True]
    styles = [each.get("style", "") for each in ElementTree.fromstring(render(charts["curves"], "svg")).iter()]
    assert len({style.split("dasharray")[1].split(";")[0] for style in styles if "dasharray" in style}) >= 4


def test_threads_and_foreign_settings_change_nothing(charts):
    jobs = [(charts["curves"], "png", SMALL), (charts["map"], "svg", SMALL), (charts["tail"], "pdf", SMALL)]
    alone = [render(*job) for job in jobs]
    with matplotlib.rc_context({"figure.facecolor": "black", "text.usetex": True}), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: render(*job), jobs)) == alone


@pytest.mark.parametrize("values", [[np.nan, np.nan], [0, 0], [-1, np.inf], [1e-300, 1e30], []])
@pytest.mark.parametrize("log", [False, True])
def test_degenerate_values_are_drawn(charts, values, log):
    axis, values = Axis("Size", log=log), np.array(values, dtype=float)
    chart = replace(charts["empty"], x=axis, y=axis, layers=[Line("Curve", values, values)])
    assert "Curve" in svg_texts(render(chart, "svg", SMALL))


@pytest.mark.parametrize(
    ("paper", "cause"),
    [(Paper(1, 10), "between 5 and 100 cm"), (Paper(dpi=5), "resolution"), (Paper(100, 100, 1200), "too large")],
)
def test_impossible_sizes_are_refused(charts, paper, cause):
    with pytest.raises(UserError, match=cause):
        render(charts["curves"], "png", paper)


def test_a_chart_with_no_room_is_refused(charts):
    with pytest.raises(UserError, match="Make it larger"):
        render(charts["curves"], "png", Paper(5, 5), parameters="A long line. " * 80)


@given(st.text("ab \n", max_size=60), st.integers(1, 20))
def test_wrapping_keeps_every_letter_within_the_width(text, width):
    lines = wrapped(text, width, len)
    assert all(len(line) <= width for line in lines)
    assert "".join(lines).replace(" ", "") == "".join(text.split())
