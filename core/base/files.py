"""Reading and writing whole files, with the system's refusals put into words."""

import contextlib
import errno
import os
import shutil
import uuid
from pathlib import Path

from core.base.errors import UserError
from core.base.i18n import _

_WINDOWS_SHARING_ERRORS = (32, 33)


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces the file only once all of the new content is on disk, so a failure leaves the old one whole."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid.uuid4().hex[:12]}.tmp"
    try:
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "")
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            # Some network drives refuse to set permissions; the content matters more.
            with contextlib.suppress(OSError):
                shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        message = _("“{name}” was not saved: {reason}.")
        raise UserError(message.format(name=path.name, reason=_write_reason(error))) from error


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error


def unreadable(path: Path, error: OSError) -> UserError:
    if path.is_dir():
        reason = _("it is a folder")
    elif isinstance(error, FileNotFoundError):
        reason = _("there is no such file")
    elif isinstance(error, PermissionError):
        reason = _("access is denied, or another program has locked it")
    else:
        reason = error.strerror or str(error)
    return UserError(_("“{name}” cannot be opened: {reason}.").format(name=path.name, reason=reason))


def _write_reason(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)):
        return _("the disk is full")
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
