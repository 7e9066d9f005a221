"""Starts the window: `solvency [FILE]`."""

import argparse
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
from gui import error_log, jobs
from gui.housekeeping import Housekeeper
from gui.shell import appearance
from gui.shell.main_window import MainWindow
from gui.widgets.text import show_message

_PATIENCE_AT_EXIT = 2.0


def create_application() -> QApplication:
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


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="solvency", description="Opens the Insurance Solvency Analysis window.")
    parser.add_argument("file", nargs="?", type=Path, help="a project, or a CSV or Excel file of claims")
    parser.add_argument("--version", action="version", version=__version__)
    path = parser.parse_args(arguments).file
    error_log.start_logging()
    application = create_application()
    sys.excepthook = report_unexpected
    appearance.apply()
    window = MainWindow()
    window.show()
    QTimer.singleShot(0, window, lambda: window.begin(path))
    status = application.exec()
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
