"""What surrounds the window: its arguments, its logs and the compilation in idle time."""

import logging
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from build_scripts.screenshots import wait_until
from core import __version__, kernels
from core.base.folders import log_folder
from core.project import storage
from core.self_test import warm_up
from gui import app, error_log, jobs, processes


@pytest.mark.parametrize(("word", "shown", "status"), [("--versoin", "--versoin", 2), ("--version", __version__, 0)])
def test_without_a_console_a_dialog_says_why_the_program_ends(messages, monkeypatch, word, shown, status):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit) as ended:
        app.main([word])
    assert ended.value.code == status and shown in messages.shown[0]


def test_every_file_given_is_opened(window, messages, kasko, tmp_path, monkeypatch):
    paths = [tmp_path / name for name in ("claims.csv", "a.solvency", "b.solvency")]
    storage.save(kasko, paths[1])
    paths[0].write_text("amount\n1\n2\n")
    elsewhere = []
    monkeypatch.setattr(processes, "open_another_window", elsewhere.append)
    app.open_files(window, app._files_from(list(map(str, paths))))
    assert (window.document.path, elsewhere) == (paths[1], paths[2:]) and "claims.csv" in messages.shown[0]


@pytest.mark.parametrize(("system", "sizes"), [("linux", [0, 600_000]), ("win32", [600_000])])
def test_the_crash_log_rotates_and_is_off_on_windows(monkeypatch, system, sizes):
    log_folder().mkdir()
    (log_folder() / "crashes.log").write_bytes(b"x" * 600_000)
    enabled = []
    with monkeypatch.context() as patch:
        patch.setattr(error_log.faulthandler, "enable", lambda file, all_threads: enabled.append(file.close()))
        patch.setattr(sys, "platform", system)
        error_log._record_crashes(log_folder() / "crashes.log")
    assert [path.stat().st_size for path in sorted(log_folder().iterdir())] == sizes
    assert bool(enabled) == (system == "linux")


def test_compilation_waits_for_idle_time_and_ends_with_the_window(qtbot, qapp, monkeypatch):
    monkeypatch.delenv("SOLVENCY_IDLE_COMPILATION")
    monkeypatch.setattr(processes, "_QUIET_MS", 1)
    popen, busy, runner = subprocess.Popen, threading.Event(), jobs.JobRunner()
    monkeypatch.setattr(
        subprocess, "Popen", lambda words, **how: popen([words[0], "-c", "import time; time.sleep(60)"], **how)
    )
    runner.start(lambda task: busy.wait(), print, print)
    compiler = processes.IdleCompiler(runner)
    qtbot.wait(30)
    assert compiler.process is None
    busy.set()
    wait_until(lambda: compiler.process, 30)
    compiler.stop()
    assert compiler.process.returncode is not None


def test_idle_compilation_is_done_once(tmp_path, monkeypatch):
    monkeypatch.setattr(kernels, "CACHE", tmp_path)
    ran = []
    monkeypatch.setattr(warm_up.analysis, "answer", lambda project, name: ran.append(name))
    warm_up.compile_all()
    assert set(ran) == set(warm_up.catalogue.ANALYSES)
    ran.clear()
    warm_up.compile_all()
    assert ran == []


def test_idle_compilation_ends_once_the_window_is_gone(monkeypatch):
    ran, (window, output) = [], os.pipe()
    monkeypatch.setattr(warm_up.analysis, "answer", lambda project, name: ran.append(os.close(window)))
    with pytest.raises(OSError), os.fdopen(output, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        warm_up.run_cases()
    assert len(ran) == 1


@pytest.mark.parametrize("held", [False, True])
def test_two_windows_share_the_log_and_lose_nothing(tmp_path, monkeypatch, held):
    def refuse(*paths):
        raise PermissionError(13, "The file is being used by another process")

    monkeypatch.setattr(error_log, "_LARGEST_LOG", 10)
    if held:
        monkeypatch.setattr(Path, "replace", refuse)
    windows = [error_log._SharedLog(tmp_path / "errors.log") for _ in range(2)]
    for place, word in enumerate(["first", "second", "third", "fourth"]):
        windows[place % 2].handle(logging.makeLogRecord({"msg": word}))
    logs = [path.read_text().split() for path in sorted(tmp_path.iterdir(), reverse=True)]
    assert logs == ([["first", "second", "third", "fourth"]] if held else [["first", "second"], ["third", "fourth"]])


FAULTY = """
import os, sys, typing
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QPushButton, QWidget
from gui import app

class Earlier(QWidget):
    def resizeEvent(self, event):
        1 / 0

application = app.create_application()
sys.excepthook = lambda kind, error, traceback: print(kind.__name__, flush=True)

class Mixin:
    def showEvent(self, event):
        [][0]

class Later(Mixin, QDialog, typing.Generic[typing.AnyStr]):
    def accept(self):
        print("accepted", flush=True)

widgets = Earlier(), Later[str](), QPushButton()
widgets[2].clicked.connect(widgets[1].accept)
for step in (widgets[0].show, widgets[1].show, widgets[2].click):
    QTimer.singleShot(0, lambda step=step: step())
QTimer.singleShot(0, lambda: os._exit(0))
application.exec()
"""


def test_an_exception_in_a_method_that_qt_calls_is_reported_and_does_not_crash():
    done = subprocess.run([sys.executable, "-c", FAULTY], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()) == (0, ["ZeroDivisionError", "IndexError", "accepted"]), done.stderr
