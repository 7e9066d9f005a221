"""Keeps compiled kernels between runs. The cache is disposable: whatever goes wrong with it only costs a compilation.

Each file is named by the digest of all that went into its code, and opens with the checksum of the rest. So there is
no index to damage, nothing goes stale, and any number of programs may share the folder.
"""

import contextlib
import hashlib
import logging
import os
import pickle
import sys
import time
import uuid
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config, sigutils
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from core.base.folders import cache_folder
from core.kernels.fingerprint import fingerprint

CACHE = Path(os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / "kernels")))
SUFFIX = ".nbc"
REQUESTED: list[tuple[Any, Any]] = []
"""Each kernel and signature that this process has needed, callers first."""

_CHECKSUM = hashlib.sha256().digest_size
_KEPT_UNUSED = 60 * 86400
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT", "USING_SVML")
_LOGGER = logging.getLogger(__name__)


def compiler_details(codegen: Any) -> tuple[object, ...]:
    """The libraries, the processor and numba's own settings."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    return versions, codegen.magic_tuple(), [repr(getattr(config, name, None)) for name in _SETTINGS]


class KernelCache(NullCache):
    """Takes the place of numba's own cache, which watches the kernel's file alone and trusts what it reads."""

    def __init__(self, kernel: Any, shipped: Path | None) -> None:
        self._kernel = kernel
        self._shipped = shipped

    def load_overload(self, signature: Any, context: Any) -> Any:
        REQUESTED.append((self._kernel, signature))
        context.refresh()
        for folder in filter(None, (self._shipped, CACHE)):
            try:
                path = folder / self._file_name(signature, context.codegen())
                content = path.read_bytes()
                if content[:_CHECKSUM] == hashlib.sha256(content[_CHECKSUM:]).digest():
                    compiled = CompileResult._rebuild(context, *pickle.loads(content[_CHECKSUM:]))
                    if folder == CACHE:
                        with contextlib.suppress(OSError):
                            os.utime(path)
                    return compiled
            except Exception:
                _LOGGER.debug("%s was not loaded from %s", self._kernel, folder, exc_info=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # Such code holds addresses of this process.
        if compiled.library.has_dynamic_globals:
            return
        draft = CACHE / f"{uuid.uuid4().hex[:12]}.tmp"
        try:
            name, content = self._file_name(signature, compiled.codegen), dumps(compiled._reduce())
            CACHE.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(CACHE / name)
            _remove_unused(CACHE)
        except Exception:
            _LOGGER.debug("%s was not cached", self._kernel, exc_info=True)
            with contextlib.suppress(OSError):
                draft.unlink()

    def _file_name(self, signature: Any, codegen: Any) -> str:
        key = fingerprint(self._kernel, sigutils.normalize_signature(signature), compiler_details(codegen))
        return f"{self._kernel.__name__.strip('_<>')[:24]}-{key[:24]}{SUFFIX}"


@cache
def _remove_unused(folder: Path) -> None:
    for path in folder.glob(f"*{SUFFIX}"):
        if path.stat().st_mtime < time.time() - _KEPT_UNUSED:
            path.unlink()
