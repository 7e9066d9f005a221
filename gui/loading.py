"""Loads the heavy libraries off the GUI thread, once the window is up, and knows when kernels are compiling."""

import importlib
import pkgutil
import threading
from functools import cache
from typing import TYPE_CHECKING

from core import examples
from core.analyses import analysis
from core.base.i18n import _
from core.base.task import Task
from gui import jobs, pages

if TYPE_CHECKING:
    from core.kernels.activity import CompilationWatcher

_MODULES = ("scipy.special", "gui.views.chart_view", "gui.views.table_view")
_LATER = ("gui.company.loading", "gui.export.actions", "core.report.tables")

# Two threads that import one library together can each be handed it half made.
_lock = threading.Lock()


def load(name: str) -> None:
    """Whatever the analysis and its page need."""
    with _lock:
        _load()
        for part in ("analysis", "presentation"):
            importlib.import_module(f"core.analyses.{name}.{part}")


def warm_up(task: Task) -> None:
    """Loads in the background what the first clicks will need."""
    load("survival")
    jobs.give_way(task)
    analysis.first_result(examples.build("kasko"), "survival", task)
    # The GUI thread would otherwise import these at the first click, and stand still meanwhile.
    for name in (*_LATER, *(f"gui.pages.{module.name}" for module in pkgutil.iter_modules(pages.__path__))):
        task.check()
        with _lock:
            importlib.import_module(name)


def compiling_notice() -> str:
    """Empty unless kernels are compiling."""
    if _load.cache_info().currsize and _load().compiling:
        return _("Preparing the calculations for this computer. This happens only the first time.")
    return ""


@cache
def _load() -> "CompilationWatcher":
    from core.kernels.activity import CompilationWatcher

    for name in _MODULES:
        importlib.import_module(name)
    return CompilationWatcher()
