"""The log of unexpected errors, which Help opens."""

import contextlib
import faulthandler
import logging
import platform
import sys
from pathlib import Path

from core import __version__
from core.base.errors import UserError
from core.base.files import mishap
from core.base.folders import log_folder
from core.base.i18n import _

LOGGER = logging.getLogger("solvency")
_LARGEST_LOG = 500_000


def log_path() -> Path:
    """The file to which faults are written."""
    return log_folder() / "errors.log"


class _SharedLog(logging.Handler):
    """Every window writes here. Windows cannot rename a file that is open, so none keeps it open."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path

    def emit(self, record: logging.LogRecord) -> None:
        try:
            _set_aside_if_large(self._path)
            with self._path.open("a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(f"{self.format(record)}\n")
        except Exception:
            self.handleError(record)


def _set_aside_if_large(path: Path) -> None:
    # While another program holds the file, it grows on, and nothing is lost.
    with contextlib.suppress(OSError):
        if path.stat().st_size > _LARGEST_LOG:
            path.replace(f"{path}.1")


def start_logging() -> None:
    """Sends faults to the log file from now on."""
    # A folder that cannot be written costs the log, not the program.
    with contextlib.suppress(OSError):
        log_folder().mkdir(parents=True, exist_ok=True)
        handler = _SharedLog(log_path())
        handler.setFormatter(logging.Formatter(f"%(asctime)s {__version__} {platform.system()} %(message)s"))
        logging.getLogger().addHandler(handler)
        logging.captureWarnings(True)
        _record_crashes(log_folder() / "crashes.log")


def _record_crashes(path: Path) -> None:
    # On Windows faulthandler also fires on exceptions that the file dialogs handle themselves, and can crash on them.
    if sys.platform == "win32":
        return
    _set_aside_if_large(path)
    faulthandler.enable(path.open("a"), all_threads=True)


def explained(error: BaseException) -> UserError:
    """The error in words for the user. One that is not part of normal use goes to the log."""
    if isinstance(error, UserError):
        return error
    LOGGER.error("Unexpected error", exc_info=error)
    fault = _("Something went wrong in the program. Your project is unharmed. Help → Error log has details.")
    return mishap(error) or UserError(fault)
