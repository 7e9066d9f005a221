"""Tells numba when a cached kernel is still good."""

import hashlib
from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator


class SourceLocator(UserProvidedCacheLocator):
    """In a frozen program numba goes by the executable, so the window and the command line would undo each other."""

    def get_source_stamp(self) -> bytes:
        return hashlib.sha256(Path(self._py_file).read_bytes()).digest()
