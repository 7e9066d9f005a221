"""Work off the GUI thread. Callbacks run on the GUI thread, and never for a job that was dropped."""

import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QProgressBar, QVBoxLayout, QWidget
from shiboken6 import isValid

from core.base.errors import Cancelled, UserError
from core.base.i18n import _
from core.base.task import Task
from gui import theme
from gui.error_log import explained
from gui.widgets.text import plain_label, show_message

T = TypeVar("T")

_QUIET_MS = 300
"""Work that ends sooner shows no dialog."""


@dataclass
class _Job:
    runner: "JobRunner"
    work: Callable[[Task], Any]
    task: Task
    thread: threading.Thread
    callbacks: dict[str, Callable[[Any], object] | None]


# Jobs are held here until their threads end, so that no worker drops the last reference to a widget.
_jobs: dict[int, _Job] = {}
_numbers = count()


class _Post(QObject):
    sent = Signal(int, str, object)

    def __init__(self) -> None:
        super().__init__()
        self.sent.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, number: int, kind: str, value: Any) -> None:
        job = _jobs.pop(number) if kind in ("done", "failed", "cancelled") else _jobs.get(number)
        if job and not job.task.stop_flag[0] and isValid(job.runner) and (callback := job.callbacks.get(kind)):
            callback(value)


@cache
def _post() -> _Post:
    return _Post()


def _send(number: int, kind: str, value: Any) -> None:
    _post().sent.emit(number, kind, value)


def _work_on(number: int) -> None:
    if sys.platform == "linux":
        # For this thread and the pool that it starts, so that painting goes first. Windows favours the window itself.
        os.nice(5)
    try:
        kind, value = "done", _jobs[number].work(_jobs[number].task)
    except Cancelled:
        kind, value = "cancelled", None
    except BaseException as error:
        kind, value = "failed", explained(error)
    _send(number, kind, value)


class JobRunner(QObject):
    """Runs one job at a time. A job ends with its runner's parent."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._number = -1
        _post()

    def start(
        self,
        work: Callable[[Task], T],
        on_done: Callable[[T], object],
        on_failed: Callable[[UserError], object],
        on_progress: Callable[[float], object] | None = None,
        on_partial: Callable[[Any], object] | None = None,
        prepare_partial: Callable[[Any], Any] = lambda result: result,
    ) -> None:
        """Drops the last job. An unexpected error is logged, and reaches `on_failed` as a `UserError` too.

        `prepare_partial` works on a partial result before it leaves the worker.
        """
        self.cancel()
        number = self._number = next(_numbers)
        task = Task(
            (lambda fraction: _send(number, "progress", fraction)) if on_progress else None,
            (lambda result: _send(number, "partial", prepare_partial(result))) if on_partial else None,
        )
        thread = threading.Thread(target=_work_on, args=(number,), name="solvency-job", daemon=True)
        callbacks: dict = {"done": on_done, "failed": on_failed, "progress": on_progress, "partial": on_partial}
        _jobs[number] = _Job(self, work, task, thread, callbacks)
        thread.start()

    def cancel(self) -> None:
        if self._number in _jobs:
            _jobs[self._number].task.cancel()
        self._number = -1

    @property
    def running(self) -> bool:
        return self._number in _jobs


def any_running() -> bool:
    """Is any work under way on a worker thread?"""
    return bool(_jobs)


def give_way(task: Task) -> None:
    """Holds a job that nobody waits for while any other runs, since they would share one interpreter."""
    task.check()
    while any(job.task is not task and job.thread.is_alive() for job in list(_jobs.values())):
        time.sleep(0.05)
        task.check()


def cancel_orphans() -> None:
    """Stops the jobs whose runners were deleted."""
    for job in _jobs.values():
        if not isValid(job.runner):
            job.task.cancel()


def stop_all(seconds: float) -> bool:
    """Cancels every job and waits. False if one still runs, as a kernel's compilation cannot be interrupted."""
    deadline = time.monotonic() + seconds
    for job in _jobs.values():
        job.task.cancel()
    for job in _jobs.values():
        job.thread.join(max(deadline - time.monotonic(), 0))
    return not any(job.thread.is_alive() for job in _jobs.values())


class _ProgressDialog(QDialog):
    def __init__(self, parent: QWidget | None, label: str, cancellable: bool) -> None:
        super().__init__(parent)
        self._cancellable = cancellable
        self.setWindowTitle(_("Please wait"))
        self.setMinimumWidth(400)
        self._bar = QProgressBar(maximum=0, textVisible=False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.XL, theme.XL, theme.XL, theme.L)
        layout.setSpacing(theme.M)
        layout.addWidget(plain_label(label, wrap=True))
        layout.addWidget(self._bar)
        if cancellable:
            buttons = QDialogButtonBox()
            buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
            buttons.rejected.connect(self.reject)
            layout.addWidget(buttons)

    def show_progress(self, fraction: float) -> None:
        self._bar.setMaximum(1000)
        self._bar.setValue(round(1000 * fraction))

    def reject(self) -> None:
        if self._cancellable:
            super().reject()


def run_with_progress(
    parent: QWidget | None, label: str, work: Callable[[Task], T], *, cancellable: bool = True
) -> T | None:
    """Waits for the work behind a modal dialog. None if it was cancelled, or failed and the user was told why."""
    dialog = _ProgressDialog(parent, label, cancellable)
    runner, quiet = JobRunner(dialog), QEventLoop()
    results: list[T] = []
    errors: list[UserError] = []

    def finish(outcomes: list, outcome: object) -> None:
        outcomes.append(outcome)
        quiet.quit()
        dialog.accept()

    runner.start(work, lambda done: finish(results, done), lambda error: finish(errors, error), dialog.show_progress)
    QTimer.singleShot(_QUIET_MS, quiet, quiet.quit)
    quiet.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if runner.running:
        dialog.exec()
    if isValid(dialog):
        runner.cancel()
        dialog.deleteLater()
        if errors:
            show_message(parent, str(errors[0]))
    return results[0] if results else None
