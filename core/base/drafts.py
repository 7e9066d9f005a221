"""The temporary files that saving writes first, and the removal of those that a killed program left behind."""

import contextlib
import os
import platform
import re
import sys
import time
import uuid
import zlib
from collections.abc import Iterator
from pathlib import Path

_NAME = re.compile(r"\.isa([0-9a-f]{8})-([0-9]{1,9})-[0-9a-f]{6}\.tmp")
_ABANDONED_AFTER = 24 * 3600
"""Seconds. Far longer than any save, and than the difference between two computers' clocks."""
_QUERY_PROCESS, _NO_SUCH_PROCESS = 0x1000, 87


@contextlib.contextmanager
def draft_in(folder: Path) -> Iterator[Path]:
    """A free name that tells which program on which computer uses it. No file of that name outlives the block."""
    _remove_abandoned(folder)
    draft = folder / f".isa{_computer()}-{os.getpid()}-{uuid.uuid4().hex[:6]}.tmp"
    try:
        yield draft
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _remove_abandoned(folder: Path) -> None:
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if owner := _NAME.fullmatch(entry.name):
                with contextlib.suppress(OSError):
                    ended = owner[1] == _computer() and not _is_running(int(owner[2]))
                    if ended or entry.stat().st_mtime < time.time() - _ABANDONED_AFTER:
                        Path(entry).unlink()


def _computer() -> str:
    return f"{zlib.crc32(platform.node().encode('utf-8', 'replace')):08x}"


def _is_running(process: int) -> bool:
    if sys.platform == "win32":
        import ctypes

        # Here signal 0 is no question, but Ctrl+C.
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if handle := kernel.OpenProcess(_QUERY_PROCESS, False, process):
            kernel.CloseHandle(handle)
            return True
        return ctypes.get_last_error() != _NO_SUCH_PROCESS
    try:
        os.kill(process, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True
