"""Gives a file that will replace another the same access rights, as far as the drive and the user's own allow."""

import contextlib
import os
import shutil
import sys
from pathlib import Path

_DACL_SECURITY_INFORMATION = 4
_POSIX_LIST = "system.posix_acl_access"


def copy_rights(source: Path, target: Path) -> None:
    """Never fails: some network drives refuse, and the content matters more."""
    if sys.platform == "win32":
        import ctypes

        # Python's own calls carry only the read-only flag here, not the list of who may read and write.
        security, size = ctypes.windll.advapi32, ctypes.c_ulong()
        security.GetFileSecurityW(str(source), _DACL_SECURITY_INFORMATION, None, 0, ctypes.byref(size))
        rights = ctypes.create_string_buffer(size.value)
        if security.GetFileSecurityW(str(source), _DACL_SECURITY_INFORMATION, rights, size, ctypes.byref(size)):
            security.SetFileSecurityW(str(target), _DACL_SECURITY_INFORMATION, rights)
        return
    with contextlib.suppress(OSError):
        os.chown(target, -1, source.stat().st_gid)
        os.chown(target, source.stat().st_uid, -1)
    with contextlib.suppress(OSError):
        shutil.copymode(source, target)
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setxattr(target, _POSIX_LIST, os.getxattr(source, _POSIX_LIST))
