"""Loads the heavy libraries off the GUI thread, once the window is up, and knows when kernels are compiling."""

import importlib
import math
import pkgutil
import threading
import time
from functools import cache

from core import analysis, examples
from core.i18n import _
from core.task import Task
from gui import pages

_MODULES = ("scipy.special", "gui.views.chart_view", "gui.views.table_view")
_LATER = ("gui.importing.dialog", "gui.export.actions", "core.report.tables")

# Two threads that import one library together can each be handed it half made.
_lock = threading.Lock()
_compilations: list[object] = []
_last_compiled = [-math.inf]
_PAUSE = 0.6
"""Kernels compile one after another, with pauses shorter than this."""


def load(name: str) -> None:
    """Whatever the analysis and its page need."""
    with _lock:
        _load()
        for part in ("analysis", "presentation"):
            importlib.import_module(f"core.{name}.{part}")


def warm_up(task: Task) -> None:
    load("survival")
    task.check()
    analysis.answer(examples.build("kasko"), "survival", task)
    # The GUI thread would otherwise import these at the first click, and stand still meanwhile.
    for name in (*_LATER, *(f"gui.pages.{module.name}" for module in pkgutil.iter_modules(pages.__path__))):
        task.check()
        with _lock:
            importlib.import_module(name)


def compiling_notice() -> str:
    """Empty unless kernels are compiling."""
    if _compilations or time.monotonic() - _last_compiled[0] < _PAUSE:
        return _("Preparing the calculations for this computer. This happens only the first time.")
    return ""


@cache
def _load() -> None:
    # core.kernels comes before numba, to tell it where the cache is.
    importlib.import_module("core.kernels")
    from numba.core import event

    class Watcher(event.Listener):
        def on_start(self, started: object) -> None:
            _compilations.append(None)

        def on_end(self, ended: object) -> None:
            _compilations.pop()
            _last_compiled[0] = time.monotonic()

    with importlib.import_module("numba.core.compiler_lock").global_compiler_lock:
        event.register("numba:compile", Watcher())
    for name in _MODULES:
        importlib.import_module(name)
