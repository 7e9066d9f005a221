"""The log of unexpected errors, which Help opens."""

import contextlib
import faulthandler
import logging
import platform
from logging.handlers import RotatingFileHandler
from pathlib import Path

from core import __version__
from core.base.errors import UserError
from core.base.folders import log_folder
from core.base.i18n import _

LOGGER = logging.getLogger("solvency")


def log_path() -> Path:
    return log_folder() / "errors.log"


def start_logging() -> None:
    # A folder that cannot be written costs the log, not the program.
    with contextlib.suppress(OSError):
        log_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True)
        handler.setFormatter(logging.Formatter(f"%(asctime)s {__version__} {platform.system()} %(message)s"))
        logging.getLogger().addHandler(handler)
        logging.captureWarnings(True)
        faulthandler.enable((log_folder() / "crashes.log").open("a"), all_threads=True)


def explained(error: BaseException) -> UserError:
    """The error in words for the user. One that is not part of normal use goes to the log."""
    if isinstance(error, UserError):
        return error
    LOGGER.error("Unexpected error", exc_info=error)
    if isinstance(error, MemoryError):
        return UserError(_("There is not enough memory for this. Your project is unharmed."))
    return UserError(_("Something went wrong in the program. Your project is unharmed. Help → Error log has details."))
