"""The other processes that the window starts."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, QTimer

from gui import jobs

_FROZEN = getattr(sys, "frozen", False)
_ROOT = Path(__file__).resolve().parent.parent
_QUIET_MS = 3000


def open_another_window(project: Path) -> None:
    """Opens the project in a process of its own."""
    arguments = [*([] if _FROZEN else ["-m", "gui"]), str(project.absolute())]
    QProcess.startDetached(sys.executable, arguments, "" if _FROZEN else str(_ROOT))


class IdleCompiler(QObject):
    """Once the window is idle, compiles the kernels of the pages not yet opened. The installed program brings its own.

    It takes a process: a thread would hold Python's lock against the window, and numba's against the open page.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.process: subprocess.Popen[bytes] | None = None
        self._timer = QTimer(self, interval=_QUIET_MS)
        self._timer.timeout.connect(self._start_if_idle)
        if not _FROZEN and os.environ.get("SOLVENCY_IDLE_COMPILATION") != "0":
            self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        if self.process:
            self.process.kill()
            self.process.communicate()

    def _start_if_idle(self) -> None:
        if jobs.any_running():
            return
        self._timer.stop()
        priority = 0
        if sys.platform == "win32":
            priority = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
        with contextlib.suppress(OSError):
            self.process = subprocess.Popen(
                [sys.executable, "-m", "core.self_test.warm_up"],
                cwd=_ROOT,
                env=os.environ | {"SOLVENCY_THREADS": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=priority,
            )
            if sys.platform != "win32":
                os.setpriority(os.PRIO_PROCESS, self.process.pid, 19)
