"""Strips, bars by category and headline figures."""

import math

import numpy as np
import pytest

from core.base import formatting
from core.presentation import axes
from core.presentation.bars import category_bars, waterfall
from core.presentation.chart import Axis, Bars, Chart, Line, Strip
from core.presentation.headline import money_range, rounded_money
from core.report.chart_numbers import numbers_of
from core.report.figures import drawn
from core.report.paper import WORD_PAGE

X = np.linspace(0, 10, 11)
STRIPPED = Chart(
    "a",
    "A",
    "A",
    Axis("x", limits=(0, 5)),
    Axis("y"),
    [Line("Curve", X, X)],
    strip=Strip(Axis("Gain"), [Line("", X, X**2)]),
)


def test_a_strip_fits_what_is_in_sight_and_is_exported_under_its_chart():
    assert 25 < axes.strip_of(STRIPPED).y.limits[1] < 27
    with drawn(STRIPPED, WORD_PAGE, "", ()) as figure:
        lower, upper = figure.axes
        assert lower.get_xlim() == upper.get_xlim() == (0, 5)
        assert lower.get_position().intervalx.tolist() == upper.get_position().intervalx.tolist()
        assert lower.get_position().y1 < upper.get_position().y0
    assert [column.label for column in numbers_of(STRIPPED).columns] == ["x", "Curve", "Gain: Curve"]


def test_on_screen_a_strip_keeps_under_its_chart_through_a_zoom(qtbot):
    from gui.views.chart_view import ChartView

    view = ChartView()
    qtbot.addWidget(view)
    view.show()
    view.show_chart(STRIPPED)
    view.strip.zoomed.emit((1.0, 3.0), None)
    qtbot.wait(10)
    assert view.current_chart().x.limits == (1, 3)
    for x in (1.0, 2.5):
        assert view.strip.position_of(x, 0).x() == pytest.approx(view.plot.position_of(x, 0).x(), abs=1)


def test_a_waterfall_writes_its_steps_and_survives_a_level_out_of_reach():
    def texts(levels):
        return [bar.texts[0] for bar in waterfall(levels, formatting.money) if isinstance(bar, Bars)]

    assert texts([1e6, 1e6 + 1e-9])[1] == "0"
    assert texts([100, 400, 350]) == ["100", "+300", "−50", "350"]
    assert texts([100, math.inf, 350]) == ["100", "∞", "350", "350"]


@pytest.mark.parametrize("horizontal", [False, True])
def test_values_on_bars_stay_inside_the_exported_plot(horizontal):
    named, amounts = Axis("", categories=["a", "b"]), Axis("Capital")
    bars = category_bars([-250_000, 999_000], formatting.money, horizontal=horizontal)
    chart = Chart("b", "B", "B", *((amounts, named) if horizontal else (named, amounts)), bars)
    with drawn(chart, WORD_PAGE, "", ()) as figure:
        (plot,) = figure.axes
        assert [text.get_text() for text in plot.texts] == ["−250,000", "999,000"]
        assert all(plot.bbox.contains(*corner) for text in plot.texts for corner in text.get_window_extent().corners())
    assert [row[:2] for row in numbers_of(chart).rows] == [("a", -250_000), ("b", 999_000)]


@pytest.mark.parametrize(
    ("within", "text"),
    [(None, "147,000"), ((118e3, 181e3), "150,000"), ((146.5e3, 147.4e3), "147,000"), ((9e4, math.inf), "150,000")],
)
def test_a_headline_keeps_the_digits_that_its_range_supports(within, text):
    assert rounded_money(146_983, within) == text


def test_a_range_is_written_as_roughly_as_its_figure():
    assert money_range((118_345, 181_022)) == "120,000 to 180,000"


@pytest.mark.parametrize("language", ["en", "ru"])
def test_fields_and_cards_group_digits_alike(language):
    from core.base import i18n

    i18n.set_language(language)
    assert [formatting.editable(amount) for amount in (1400, 400_000)] == [*map(formatting.money, (1400, 400_000))]
