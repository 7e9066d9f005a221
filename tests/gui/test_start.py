"""What surrounds the window: its arguments, its logs and the compilation in idle time."""

import subprocess
import sys
import threading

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
    monkeypatch.setattr(subprocess, "Popen", lambda words, **how: popen([words[0], "-c", "input()"], **how))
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
