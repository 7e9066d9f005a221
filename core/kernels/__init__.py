"""How kernels are compiled and cached, and the few that several analyses share.

numba recompiles a cached kernel only when its own file changes. So a kernel calls only kernels of its own file or of
this package, and the cache's folder is named after this package's source.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from core import __version__
from core.base.folders import cache_folder


def _cache_name() -> str:
    shared_source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return f"kernels-{__version__}-{hashlib.sha256(shared_source).hexdigest()[:8]}"


CACHE = Path(os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_folder() / _cache_name())))
os.environ.setdefault("NUMBA_CACHE_LOCATOR_CLASSES", "core.kernels.locator.SourceLocator")

import numba  # noqa: E402 - it reads the variables above as it loads

Function = TypeVar("Function", bound=Callable[..., Any])

# Fused multiply-add is the only liberty taken with floating point.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def _compiled(function: Function, **options: Any) -> Function:
    try:
        return numba.njit(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:
        # No folder is writable, so it is compiled on every start.
        return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Function) -> Function:
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """For a kernel's helper that makes no array. It counts no references, which costs more than a short loop."""
    return _compiled(function, _nrt=False, forceinline=True)
