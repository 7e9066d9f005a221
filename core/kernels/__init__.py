"""How kernels are compiled and cached, and the few that several analyses share.

A kernel may call any other kernel and read any constant: its cached code is keyed on all of them. So a constant must be
the same to the last bit on every processor, or the shipped kernels are missed: pass what BLAS computes as an argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from core.kernels import processors

SHIPPED = processors.adopt_shipped()

import numba  # noqa: E402 - it reads the chosen processor as it loads

from core.kernels.cache import CACHE, KernelCache  # noqa: E402
from core.kernels.fingerprint import fingerprint  # noqa: E402

__all__ = ["CACHE", "KERNELS", "SHIPPED", "inner_kernel", "kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Any] = []
"""Those of the modules imported so far."""

# Fused multiply-add is the only liberty taken with floating point.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def _compiled(function: Function, **options: Any) -> Function:
    if function.__closure__:
        # numba would give the closures of one function the same symbol, and link one in place of another.
        function.__qualname__ += "_" + fingerprint([cell.cell_contents for cell in function.__closure__])[:12]
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache = KernelCache(compiled, SHIPPED)
    KERNELS.append(compiled)
    return compiled


def kernel(function: Function) -> Function:
    return _compiled(function)


def inner_kernel(function: Function) -> Function:
    """For a kernel's helper that makes no array. It counts no references, which costs more than a short loop."""
    return _compiled(function, _nrt=False, forceinline=True)
