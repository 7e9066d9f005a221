"""Starts the window: `solvency [FILE…]`."""

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QThread, QTimer
from PySide6.QtGui import QFont, QIcon
from PySide6.QtWidgets import QApplication

import resources
from core import __version__
from core.base.errors import Cancelled
from gui import error_log, jobs, overrides, processes
from gui.housekeeping import Housekeeper
from gui.shell import appearance
from gui.shell.main_window import MainWindow
from gui.shell.project_files import is_project
from gui.widgets.text import show_message

_PATIENCE_AT_EXIT = 2.0


def create_application() -> QApplication:
    overrides.guard_all()
    if _under_wine():
        QApplication.setDesktopSettingsAware(False)
    application = QApplication(sys.argv[:1])
    if _under_wine():
        # Without the desktop's settings Qt would take the first font that it finds.
        application.setFont(QFont("DejaVu Sans", 9))
    application.setApplicationName("solvency")
    application.setApplicationVersion(__version__)
    application.setWindowIcon(QIcon(str(resources.FOLDER / "icon.png")))
    Housekeeper(application)
    return application


def _files_from(arguments: Sequence[str] | None) -> list[Path]:
    parser = argparse.ArgumentParser(prog="solvency", description="Opens the Insurance Solvency Analysis window.")
    parser.add_argument("files", metavar="FILE", nargs="*", type=Path, help="projects, or CSV or Excel files of data")
    parser.add_argument("--version", action="version", version=__version__)
    if sys.stderr is not None:
        return parser.parse_args(arguments).files
    # The windowed program on Windows has no console, so what would be printed goes into a dialog.
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(printed):
        try:
            return parser.parse_args(arguments).files
        except SystemExit:
            if not QApplication.instance():
                create_application()
            appearance.apply()
            show_message(None, printed.getvalue().strip())
            raise


def open_files(window: MainWindow, paths: Sequence[Path]) -> None:
    """As if they were dropped on the window, but each project after the first gets a window of its own."""
    projects = [path for path in paths if is_project(path)]
    for project in projects[1:]:
        processes.open_another_window(project)
    here = projects[:1] + [path for path in paths if not is_project(path)]
    window.begin(here[0] if here else None)
    window.files.open_all(here[1:])


def main(arguments: Sequence[str] | None = None) -> int:
    """Opens the window on the given files, and returns the exit status when it closes."""
    paths = _files_from(arguments)
    error_log.start_logging()
    application = create_application()
    sys.excepthook = report_unexpected
    appearance.apply()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: open_files(window, paths))
    compiler = processes.IdleCompiler(application)
    status = application.exec()
    compiler.stop()
    if not jobs.stop_all(_PATIENCE_AT_EXIT):
        # A kernel is still compiling. Everything is saved, and Python cannot shut down safely under it.
        os._exit(status)
    application.shutdown()
    return status


def report_unexpected(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    if isinstance(error, KeyboardInterrupt):
        QApplication.exit(130)
    elif not isinstance(error, Cancelled):
        message = str(error_log.explained(error))
        application = QApplication.instance()
        # An error in painting repeats, and must not pile up dialogs.
        if application and QThread.isMainThread() and not application.property("reporting"):
            application.setProperty("reporting", True)
            QTimer.singleShot(0, application, lambda: _tell(message))


def _tell(message: str) -> None:
    show_message(QApplication.activeWindow(), message)
    if application := QApplication.instance():
        application.setProperty("reporting", False)


def _under_wine() -> bool:
    if sys.platform != "win32":
        return False
    import ctypes

    return hasattr(ctypes.windll.ntdll, "wine_get_version")
