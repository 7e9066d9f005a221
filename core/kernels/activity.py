"""Whether numba is compiling, so that a long first wait can be explained."""

import math
import time

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

_PAUSE = 0.6
"""Kernels compile one after another, with pauses shorter than this."""


class CompilationWatcher(event.Listener):
    """Follows numba's compilations, so that other work can give way to them."""

    def __init__(self) -> None:
        self._under_way = 0
        self._last_ended = -math.inf
        # The lock keeps a compilation from ending here without having started here.
        with global_compiler_lock:
            event.register("numba:compile", self)

    def on_start(self, started: object) -> None:
        self._under_way += 1

    def on_end(self, ended: object) -> None:
        self._under_way -= 1
        self._last_ended = time.monotonic()

    @property
    def compiling(self) -> bool:
        return self._under_way > 0 or time.monotonic() - self._last_ended < _PAUSE
