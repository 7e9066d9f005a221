"""Reading and writing whole files, with the system's refusals put into words."""

import contextlib
import errno
import hashlib
import os
import time
from collections.abc import Callable
from pathlib import Path

from core.base import formatting
from core.base.access_rights import copy_rights
from core.base.drafts import draft_in
from core.base.errors import UserError
from core.base.i18n import _

_WINDOWS_SHARING_ERRORS = (32, 33)
_WINDOWS_NAME_TOO_LONG = 206
_LOST_DRIVE = {
    getattr(errno, name, errno.EIO)
    for name in (
        *("EIO", "ESTALE", "ENODEV", "ENXIO", "EREMOTEIO", "ETIMEDOUT", "ENOTCONN", "ECONNRESET", "ECONNABORTED"),
        *("EHOSTDOWN", "EHOSTUNREACH", "ENETDOWN", "ENETUNREACH", "ENETRESET"),
    )
}
# Python turns these into "no such file", "access denied" or "invalid argument".
_WINDOWS_LOST_DRIVE = (21, 51, 53, 55, 59, 64, 67, 121, 1167, 1222, 1231, 1232, 1236, 2250)
_NO_ROOM = (errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC))
_LONGEST_NAME, _LONGEST_WINDOWS_PATH, _LONGEST_SHOWN = 255, 259, 100
_PAUSES = (0.01, 0.03, 0.1, 0.2, 0.4, 0.8)
_BLOCK = 1 << 24


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces the file only once all of the new content is on disk, so a failure leaves the old one whole."""
    target = path
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "")
        if replacing := target.is_file():
            # Renaming over a file asks only for the folder's rights.
            _patiently(lambda: target.open("ab").close())
        with draft_in(target.parent) as draft:
            with draft.open("xb") as file:
                if replacing:
                    copy_rights(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            _patiently(lambda: draft.replace(target))
    except OSError as error:
        raise not_saved(path, _write_reason(target, error)) from error


def _patiently(step: Callable[[], object]) -> None:
    """An antivirus or the indexer holds a file for a moment after each change, and Windows then denies access."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            step()
            return
        time.sleep(pause)
    step()


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """The whole file. One that is too large or cannot be read is a `UserError` that names the cause."""
    blocks: list[bytes] = []
    try:
        with path.open("rb") as file:
            # A pipe or a device states no size.
            while max(os.fstat(file.fileno()).st_size, sum(map(len, blocks))) <= most_megabytes * 1e6:
                blocks.append(file.read(_BLOCK))
                if not blocks[-1]:
                    return b"".join(blocks)
    except OSError as error:
        raise unreadable(path, error) from error
    raise _not_opened(path, over_limit(most_megabytes))


def version_of(content: bytes) -> str:
    """A digest by which to notice that someone else has changed a file."""
    return hashlib.sha256(content).hexdigest()


def changed_since(path: Path, version: str) -> bool:
    """Whether the file holds something else now. By content, as shared drives keep coarse times and copies new ones."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() != version
    except OSError:
        return False


# Path's own methods raise an error for a name that is too long.
def exists(path: Path) -> bool:
    """False, and never an exception, for a path that cannot be looked at."""
    return os.path.exists(path)  # noqa: PTH110


def is_folder(path: Path) -> bool:
    """False, and never an exception, for a path that cannot be looked at."""
    return os.path.isdir(path)  # noqa: PTH112


def is_same(first: Path, second: Path) -> bool:
    """Do both paths lead to one existing file?"""
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


def mishap(error: BaseException) -> UserError | None:
    """What the computer ran short of or lost, in words. None for any other error, which is the program's fault."""
    number = error.errno if isinstance(error, OSError) else None
    no_thread = isinstance(error, RuntimeError) and "can't start new thread" in str(error)
    no_library = isinstance(error, ImportError | OSError) and "failed to map segment" in str(error)
    if isinstance(error, MemoryError) or number == errno.ENOMEM or no_thread or no_library:
        return UserError(_("There is not enough memory for this. Your project is unharmed."))
    if isinstance(error, OSError) and (number in _NO_ROOM or _drive_is_lost(error)):
        reason = _("the disk is full") if number in _NO_ROOM else _lost_drive()
        return UserError(_("A file could not be read or written: {reason}.").format(reason=reason))
    return None


def unreadable(path: Path, error: OSError) -> UserError:
    """The refusal for a file that could not be read, with the cause in plain words."""
    if is_folder(path):
        reason = _("it is a folder")
    elif _drive_is_lost(error):
        reason = _lost_drive()
    elif _too_long(path, error):
        reason = _("its name or its path is too long")
    elif isinstance(error, FileNotFoundError):
        reason = _("there is no such file")
    elif isinstance(error, PermissionError):
        reason = _("access is denied, or another program has locked it")
    else:
        reason = error.strerror or str(error)
    return _not_opened(path, reason)


def not_saved(path: Path, reason: str) -> UserError:
    """The refusal for a file that could not be written."""
    return UserError(_("“{name}” was not saved: {reason}.").format(name=_shown(path), reason=reason))


def over_limit(megabytes: int) -> str:
    """The reason to give for a file that is too large."""
    return _("it is larger than the limit of {limit} MB").format(limit=formatting.count(megabytes))


def _not_opened(path: Path, reason: str) -> UserError:
    return UserError(_("“{name}” cannot be opened: {reason}.").format(name=_shown(path), reason=reason))


def _shown(path: Path) -> str:
    return path.name if len(path.name) <= _LONGEST_SHOWN else f"{path.name[:40]}…{path.name[-20:]}"


def _too_long(path: Path, error: OSError) -> bool:
    if error.errno == errno.ENAMETOOLONG or getattr(error, "winerror", None) == _WINDOWS_NAME_TOO_LONG:
        return True
    # Windows more often calls such a path missing or invalid.
    return error.errno in (errno.ENOENT, errno.EINVAL) and (
        len(path.name) > _LONGEST_NAME or (os.name == "nt" and len(str(path.absolute())) > _LONGEST_WINDOWS_PATH)
    )


def _drive_is_lost(error: OSError) -> bool:
    return error.errno in _LOST_DRIVE or getattr(error, "winerror", None) in _WINDOWS_LOST_DRIVE


def _lost_drive() -> str:
    return _("its drive or network share does not answer; connect it again, or use another folder")


def _write_reason(path: Path, error: OSError) -> str:
    if error.errno in _NO_ROOM:
        return _("the disk is full")
    if _drive_is_lost(error):
        return _lost_drive()
    if _too_long(path, error):
        return _("its name or its path is too long")
    if getattr(error, "winerror", None) in _WINDOWS_SHARING_ERRORS:
        return _("it is open in another program; close it there and try again")
    if isinstance(error, IsADirectoryError):
        return _("it is a folder")
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        # Windows reports a file held by Word or Excel as plain "access denied" too.
        return _("the file or its folder is read-only, or the file is open in another program such as Word or Excel")
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return _("its folder does not exist")
    return error.strerror or str(error)
