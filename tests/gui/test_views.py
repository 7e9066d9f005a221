from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication

from core.presentation import palette
from core.presentation.answer import Answer
from core.presentation.change import Change
from core.presentation.chart import Axis, Band, Bars, Chart, HeatMap, Line, Note, Paths, Points, Rule
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from gui import theme
from gui.answers.tabs import ViewTabs
from gui.views.chart_view import ChartView
from gui.views.readout import value_text
from gui.views.table_view import TableView

X = np.linspace(0, 10, 101)
LEFT = Qt.MouseButton.LeftButton


def chart(*layers, key="curve", **more):
    layers = layers or [Line("Decay", X, np.exp(-X), bold=True)]
    return Chart(key, "Tab", "<b>Title</b>", Axis("Capital"), Axis("Ruin"), layers, **more)


@pytest.fixture
def view(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(800, 500)
    view.show_chart(chart())
    view.show()
    qtbot.waitExposed(view)
    return view


def place(view, x, y):
    QApplication.processEvents()
    return view.plot.position_of(x, y).toPoint()


def distance_to(view, x, y, colour):
    point, wanted = place(view, x, y), QColor(colour)
    seen = view.plot.grab().toImage().pixelColor(point * view.devicePixelRatioF())
    return np.abs(np.subtract(seen.getRgb(), wanted.getRgb())).max()


@pytest.mark.parametrize("unit", [1e-15, 1.0, 1e20])
def test_a_line_is_drawn_where_its_values_are(view, unit):
    view.show_chart(chart(Line("", X * unit, X**2 * unit, bold=True)))
    blue = palette.colour_of(0, dark=theme.is_dark())
    assert distance_to(view, 5 * unit, 25 * unit, blue) < 90 < distance_to(view, 5 * unit, 50 * unit, blue)


def test_a_heat_map_has_its_first_row_at_the_bottom(view):
    view.show_chart(chart(HeatMap(np.arange(2.0), np.arange(2.0), np.array([[0, 0.5], [1, np.nan]]), Axis("Value"))))
    assert distance_to(view, 0, 0, palette.HEAT[0]) < 3
    assert distance_to(view, 0, 1, palette.HEAT[-1]) < 3
    assert distance_to(view, 1.1, 1.1, theme.colours().surface) < 3
    assert view.plot.colour_bar.isVisible()


@pytest.mark.parametrize("values", [[], [1.0], [np.nan, np.nan], [0.0, np.inf, -1.0, 1e300, 2.0, np.nan, 3.0]])
@pytest.mark.parametrize("log", [False, True])
def test_every_layer_takes_awkward_values(view, qtbot, values, log):
    y = np.array(values)
    x = np.arange(len(y), dtype=float)
    layers = [Line("a", x, y, dots=True), Band("b", x, y, 2 * y), Paths("c", x[None], y[None]), Points("d", x, y)]
    layers += [Bars("e", x, y, 1.0), Rule("f", np.inf), Note("g", 0, np.nan)]
    view.show_chart(replace(chart(*layers), y=Axis("y", log=log)))
    qtbot.keyClick(view.plot, Qt.Key.Key_Right)
    view.grab()
    assert list(view.legend.entries) == list("abcdef")


def test_the_readout_gives_each_curve_at_the_cursor(view, qtbot):
    view.show_chart(chart(Line("Square", X, X**2), Line("Double", X, 2 * X, 1)))
    qtbot.mouseMove(view.plot.viewport(), place(view, 3, 50))
    qtbot.waitUntil(lambda: view.plot.readout().text == "Capital: 3\nSquare: 9\nDouble: 6")


def test_zoom_outlives_a_new_result_but_not_another_chart(view, qtbot):
    point = QPointF(place(view, 5, 0.5))
    none, phase = Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    screen = view.plot.viewport().mapToGlobal(point)
    wheel = QWheelEvent(point, screen, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, none, phase, False)
    QApplication.sendEvent(view.plot.viewport(), wheel)
    low, high = view.current_chart().x.limits
    assert 0 < low < 5 < high < 10 and view.reset.isVisible()
    view.show_chart(chart(Line("", 2 * X, np.exp(-X))))
    assert (view.plot.frame.x.low, view.plot.frame.x.high) == pytest.approx((low, high))
    view.show_chart(chart(key="other"))
    assert view.current_chart().x.limits is None
    view.show_chart(chart())
    qtbot.mouseClick(view.reset, LEFT)
    assert view.current_chart().x.limits is None and not view.reset.isVisible()


def test_dragging_frames_a_part_and_then_moves_it(view, qtbot):
    def drag(start, end):
        start, end, port = place(view, *start), place(view, *end), view.plot.viewport()
        qtbot.mousePress(port, LEFT, pos=start)
        for share in (0.3, 0.6, 1.0):
            qtbot.wait(15)
            qtbot.mouseMove(port, start + (end - start) * share)
        qtbot.mouseRelease(port, LEFT, pos=end)

    drag((2, 0.8), (6, 0.2))
    assert view.current_chart().x.limits == pytest.approx((2, 6), abs=0.05)
    drag((5, 0.5), (4, 0.5))
    assert view.current_chart().x.limits == pytest.approx((3, 7), abs=0.1)


def test_the_log_switch_is_offered_where_it_helps(view):
    view.log_switches[1].click()
    assert view.current_chart().y.log and view.plot.frame.y.low > 0
    view.show_chart(chart(Line("", X, X - 5), key="signed"))
    assert not view.log_switches[1].isVisible()


def test_a_click_asks_for_the_charts_change(view, qtbot):
    view.show_chart(chart(on_click=lambda x, y: Change("Set", {"capital": x})))
    with qtbot.waitSignal(view.change_requested) as signal:
        qtbot.mouseClick(view.plot.viewport(), LEFT, pos=place(view, 4, 0.5))
    assert signal.args[0].values["capital"] == pytest.approx(4, abs=0.03)


def test_a_point_is_chosen_from_the_keyboard(view, qtbot):
    changes = [Change(f"Take {index}", {"capital": index}) for index in range(4)]
    view.show_chart(chart(Points("", np.arange(4.0), np.arange(4.0), changes=changes)))
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_Return):
        qtbot.keyClick(view.plot, key)
    with qtbot.waitSignal(view.change_requested) as signal:
        view.offer.click()
    assert signal.args == [changes[3]]


def test_a_table_offers_its_changes_and_copies_full_values(qtbot):
    view, change = TableView(), Change("Use", {"capital": 1})
    qtbot.addWidget(view)
    columns = [Column("Name"), Column("Amount", Style.MONEY)]
    view.show_table(Table("t", "T", "Title", columns, [["=1+1", 1234.5678], ["b", 2.0]], changes=[None, change]))
    view.show()
    grid, asked = view.grid, []
    view.change_requested.connect(asked.append)
    for row in (0, 1):
        qtbot.mouseClick(grid.viewport(), LEFT, pos=grid.visualRect(view.model.index(row, 2)).center())
    assert asked == [change]
    assert grid.selected_text() == "Name\tAmount\n'=1+1\t1234.5678\nb\t2\n"
    grid.setCurrentIndex(view.model.index(0, 1))
    qtbot.keyClick(grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "1234.5678\n"


def test_the_readout_shows_no_more_digits_than_an_estimate_supports():
    assert value_text(Axis("", Style.PROBABILITY, error=0.002), 0.91537) == "91.5\xa0%"
    assert value_text(Axis("", Style.PROBABILITY, error=0.002), 1.0) == ">\xa099.9\xa0%"


def test_a_bar_opens_into_its_parts_by_click_and_by_key(qtbot):
    bars = Bars("", np.arange(3.0), np.array([3.0, 0.0, 2.0]), 0.7)
    whole = replace(chart(bars), x=Axis("", categories=("A", "B", "C")), opens=("", "b", "c"))
    parts = [Table(key, key, key, [Column("Part")], [["one"]]) for key in "bc"]
    tabs = ViewTabs()
    qtbot.addWidget(tabs)
    tabs.resize(800, 500)
    tabs.show()
    tabs.show_answer(Answer((), "", views=[whole, *parts]))
    view = tabs.stack.currentWidget()
    qtbot.waitExposed(view)
    qtbot.mouseClick(view.plot.viewport(), LEFT, pos=place(view, 0, 1))
    assert tabs.view() is whole and view.plot.viewport().cursor().shape() == Qt.CursorShape.ArrowCursor
    qtbot.mouseMove(view.plot.viewport(), place(view, 1, 1))
    assert view.plot.viewport().cursor().shape() == Qt.CursorShape.PointingHandCursor
    qtbot.mouseClick(view.plot.viewport(), LEFT, pos=place(view, 1, 1))
    assert tabs.view() is parts[0]
    tabs.select(whole.key)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Return):
        qtbot.keyClick(view.plot, key)
    assert tabs.view() is parts[1]
