"""window_driver.py PROJECT LAUNCHED PART…: works the window of the tree that it is started in, and prints the seconds.

`curve` and `one_line` drive the first release too, so they use only what both have.
"""

import json
import os
import runpy
import sys
import time
import traceback
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QEvent, QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from core import examples
from gui.answers.run import State
from gui.shell.main_window import MainWindow

QUICK = os.environ.get("BENCHMARK_QUICK") == "1"
LAUNCHED, MILLION = float(sys.argv[2]), 1_000_000


def spin_until(ready):
    while not ready():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    # Layouts settle in one pass, and what they move is painted in the next.
    QApplication.processEvents()
    QApplication.processEvents()


def settle(window):
    # The main loop would delete the last project's pages, but the benchmark never returns to it.
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    spin_until(lambda: window.workspace.page.run.state not in (State.IDLE, State.RUNNING))


def opening(window):
    settle(window)
    yield "opening", [time.time() - LAUNCHED]


def curve(window):
    """As for a user who turns to Survival at once, whatever page the project opened on."""
    window.show_page("survival")
    settle(window)
    seconds = time.time() - LAUNCHED
    from gui.views.chart_view import ChartView

    drawn = [view.current_chart().key for view in window.findChildren(ChartView) if view.isVisible()]
    assert window.workspace.page.run.outcome.answer.charts[0].key in drawn, "the curve is not on the screen"
    yield "curve", [seconds]


def show_survival(window, project):
    window.document.open(project)
    window.show_page("survival")
    settle(window)
    return window.workspace.panel.form.rows


def drag(window, slider, steps):
    """From each move to the painted page. A step that brings no new answer does not count."""
    times, way = [], 1 if slider.value() + steps <= slider.maximum() else -1
    slider.setSliderDown(True)
    for _ in range(2 if QUICK else steps):
        before, started = window.workspace.page.run.outcome, time.perf_counter()
        slider.setValue(slider.value() + way)
        settle(window)
        if window.workspace.page.run.outcome not in (before, None):
            times.append(time.perf_counter() - started)
    slider.setSliderDown(False)
    return times


def with_a_million_claims(project):
    import numpy as np

    try:
        from core.building.from_data import with_claims
        from core.data.series.reading import Reading
    except ModuleNotFoundError:
        # Where the first release had them.
        from core.data.reading import Reading
        from core.project.from_data import with_claims

    random = np.random.default_rng(1)
    days = np.datetime64("2020-01-01") + np.sort(random.integers(0, 1461, MILLION))
    return with_claims(project, Reading("million.csv", random.lognormal(2.8, 1.15, MILLION), days, "day", "amount"))


def one_line(window):
    """The loading, which makes every curve anew."""
    invested = window.document.project.edited({"investment": {"riskless_share": 0.5, "risky_share": 0.3}})
    for name, project in (("one line", invested), ("a million claims", with_a_million_claims(invested))):
        yield name, drag(window, show_survival(window, project)["premium.loading"].slider, 40)


def three_lines(window):
    """Every slider of the panel, each from the example as it comes."""
    project = examples.build("three-lines")
    for key in [key for key, row in show_survival(window, project).items() if getattr(row, "slider", None)]:
        slider = show_survival(window, project)[key].slider
        if slider.isEnabled() and (times := drag(window, slider, 10)):
            yield f"slider {key}", times


def stalls(window):
    """The longest gap between ticks of a 1 ms timer, from an edit to the painted answer."""
    from core.project import catalogue
    from gui.shell.workspace import PAGES

    ticks = []
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=lambda: ticks.append(time.perf_counter()))
    timer.start()

    def longest(action, *arguments):
        ticks[:] = [time.perf_counter()]
        action(*arguments)
        settle(window)
        return max(later - earlier for earlier, later in pairwise([*ticks, time.perf_counter()]))

    built = []
    for name in PAGES:
        project = examples.build(catalogue.settings_class(name).example)
        window.document.open(project)
        settle(window)
        built.append(longest(window.show_page, name))
        # A new claim rate, where there is one, so that the answer is not a remembered one.
        claims, edits = project.lines[0].claims, []
        for step in range(1, 2 if QUICK else 4):
            new_rate = {project.line_key(0, "claims.rate"): claims.rate * (1 - step / 1000)} if claims else {}
            edits.append(project.edited({"name": str(step)} | new_rate))
        yield f"stall {name}", [longest(window.document.replace, edited, "") for edited in edits]
    yield "page built", built


def main(project, parts):
    begin = MainWindow.begin

    def measured(window, path):
        try:
            window.resize(1366, 768)
            spin_until(window.windowHandle().isExposed)
            found = {"shown": [time.time() - LAUNCHED]}
            begin(window, path)
            for part in parts:
                found.update(globals()[part](window))
            print(json.dumps(found), flush=True)
            window.files.recovery.close()
        except Exception:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)

    assert Path(examples.__file__).is_relative_to(Path.cwd()), "another tree's code was loaded"
    MainWindow.begin, sys.argv[1:] = measured, [project]
    runpy.run_module("gui", run_name="__main__")


main(sys.argv[1], sys.argv[3:])
