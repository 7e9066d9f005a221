"""The window's speed, each figure from a new process that runs the real program.

Without a display it draws off screen, which paints everything but hands nothing to a window system.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import traceback
from itertools import pairwise
from pathlib import Path

from tests.benchmarks.harness import ROOT, Measurement

_STARTS, _ROUNDS = 5, 3
_GOALS = {"opened": None, "one line": 25, "three lines": 60}
_MILLION = 1_000_000


def measure():
    from core import examples
    from core.kernels import CACHE
    from core.project import storage

    with tempfile.TemporaryDirectory() as home:
        path = Path(home, "kasko.solvency")
        storage.save(examples.build("kasko"), path)
        environment = os.environ | {
            "SOLVENCY_HOME": home,
            "NUMBA_CACHE_DIR": str(CACHE),
            "SOLVENCY_IDLE_COMPILATION": "0",
        }
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            environment["QT_QPA_PLATFORM"] = "offscreen"

        def child(part):
            command = [sys.executable, "-m", "tests.benchmarks.window", part, str(path), str(time.time())]
            done = subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, check=True)
            return json.loads(done.stdout)

        # The first start may have to compile.
        starts = [child("start") for _ in range(_STARTS + 1)][1:]
        yield Measurement("Window shown", min(each["shown"] for each in starts), "s", at_most=1.5)
        yield Measurement("First curve on a second start", min(each["curve"] for each in starts), "s", at_most=3)
        yield Measurement("  the whole Overview, with its ranges", min(each["whole"] for each in starts), "s")
        for part in ("slider", "stall"):
            rounds = [child(part) for _ in range(_ROUNDS)]
            for name in rounds[0]:
                seconds = min(each[name] for each in rounds)
                yield Measurement(
                    name, 1000 * seconds, "ms", at_most=next((ms for words, ms in _GOALS.items() if words in name), 50)
                )


def _spin_until(ready):
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    while not ready():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    # Layouts settle in one pass, and what they move is painted in the next.
    QApplication.processEvents()
    QApplication.processEvents()


def _settle(window):
    from PySide6.QtCore import QCoreApplication, QEvent

    from gui.answers.run import State

    # The main loop would delete the last project's pages, but the benchmark never returns to it.
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    _spin_until(lambda: window.workspace.page.run.state not in (State.IDLE, State.RUNNING))


def _with_a_million_claims(project):
    import numpy as np

    from core.building.from_data import with_claims
    from core.data.series.reading import Reading

    random = np.random.default_rng(1)
    days = np.datetime64("2020-01-01") + np.sort(random.integers(0, 1461, _MILLION))
    return with_claims(project, Reading("million.csv", random.lognormal(2.8, 1.15, _MILLION), days, "day", "amount"))


def _slider(window):
    """The median of 40 steps, from the move to the painted page. Each makes every curve anew."""
    from core import examples

    invested = window.document.project.edited({"investment": {"riskless_share": 0.5, "risky_share": 0.3}})
    cases = (
        ("one line, the loading", invested, "premium.loading"),
        ("a million claims", _with_a_million_claims(invested), "premium.loading"),
        ("three lines, the loading", examples.build("three-lines"), "lines.0.premium.loading"),
        ("three lines, the common variation", examples.build("three-lines"), "common_variation"),
        ("three lines, the law of size", examples.build("three-lines"), "lines.0.claims.size.sigma"),
    )
    for name, project, key in cases:
        window.document.open(project)
        window.show_page("survival")
        _settle(window)
        slider, times = window.workspace.panel.form.rows[key].slider, []
        slider.setSliderDown(True)
        for _ in range(40):
            before, started = window.workspace.page.run.outcome, time.perf_counter()
            # Towards less risk for the size, or the line would soon make a loss.
            slider.setValue(slider.value() + (-1 if "size" in key else 1))
            _settle(window)
            times.append(time.perf_counter() - started)
            assert window.workspace.page.run.outcome is not before
        slider.setSliderDown(False)
        yield f"Slider step to the redrawn Survival page: {name}", statistics.median(times)


def _stall(window):
    """The longest gap between ticks of a 1 ms timer, from an edit to the painted answer; the worst of three runs."""
    from PySide6.QtCore import Qt, QTimer

    from core import examples
    from core.project import catalogue
    from gui.shell.workspace import PAGES

    ticks, openings = [], []
    timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=lambda: ticks.append(time.perf_counter()))
    timer.start()
    for name in PAGES:
        window.document.open(examples.build(catalogue.settings_class(name).example))
        _settle(window)
        ticks[:] = [time.perf_counter()]
        window.show_page(name)
        _settle(window)
        openings.append(max(later - earlier for earlier, later in pairwise([*ticks, time.perf_counter()])))
        longest = []
        for step in range(1, 4):
            ticks[:] = [time.perf_counter()]
            window.document.replace(window.document.project.edited({"name": str(step)}), "")
            _settle(window)
            ticks.append(time.perf_counter())
            longest.append(max(later - earlier for earlier, later in pairwise(ticks)))
        yield f"Longest stall of the GUI thread during a run: {name}", max(longest)
    yield "Longest stall as a page is first opened and built", max(openings)


def _in_child(part, path, launched):
    from gui import app
    from gui.shell.main_window import MainWindow

    begin = MainWindow.begin

    def measured(window, path):
        window.resize(1366, 768)
        _spin_until(window.windowHandle().isExposed)
        figures = {"shown": time.time() - launched}
        begin(window, path)
        _spin_until(lambda: window.workspace.page.run.outcome)
        figures["curve"] = time.time() - launched
        _settle(window)
        figures["whole"] = time.time() - launched
        print(json.dumps(figures if part == "start" else dict({"slider": _slider, "stall": _stall}[part](window))))
        window.files.recovery.close()

    def guarded(window, path):
        try:
            measured(window, path)
        except Exception:
            traceback.print_exc()
            os._exit(1)
        sys.stdout.flush()
        os._exit(0)

    MainWindow.begin = guarded
    app.main([path])


if __name__ == "__main__":
    _in_child(sys.argv[1], sys.argv[2], float(sys.argv[3]))
