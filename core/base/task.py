"""The handle through which long work reports progress and partial results, and learns that it should stop."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np

from core.base.errors import Cancelled

_PROGRESS_INTERVAL = 0.05
_PARTIAL_INTERVAL = 0.15


class Task:
    """`Task()` is a handle that nobody watches."""

    def __init__(
        self,
        on_progress: Callable[[float], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._on_partial = on_partial
        self._last_progress = 0.0
        self._next_partial = time.monotonic() + _PARTIAL_INTERVAL
        self.stop_flag = np.zeros(1, dtype=np.uint8)
        """Non-zero once cancelled. An array, so that a long kernel can poll it."""

    def cancel(self) -> None:
        self.stop_flag[0] = 1

    def check(self) -> None:
        if self.stop_flag[0]:
            raise Cancelled

    def progress(self, fraction: float) -> None:
        """Reports the share of the work done, and raises `Cancelled` if the task was stopped."""
        self.check()
        now = time.monotonic()
        if self._on_progress and now - self._last_progress >= _PROGRESS_INTERVAL:
            self._last_progress = now
            self._on_progress(min(max(fraction, 0.0), 1.0))

    def partial(self, build: Callable[[], Any], *, now: bool = False) -> None:
        """Offers the result so far. `build` is called only when somebody is ready to show it, or `now`."""
        self.check()
        started = time.monotonic()
        if self._on_partial and (now or started >= self._next_partial):
            self._on_partial(build())
            ended = time.monotonic()
            # Showing must never take more than a fifth of the time.
            self._next_partial = ended + max(_PARTIAL_INTERVAL, 4 * (ended - started))

    def part(self, start: float, end: float) -> "Task":
        """A handle for the step from `start` to `end` of this task's progress. Its partial results are dropped."""
        step = Task(lambda fraction: self.progress(start + (end - start) * fraction))
        step.stop_flag = self.stop_flag
        return step

    def silent(self) -> "Task":
        """A handle that stops with this task and reports nothing, for steps that run side by side."""
        step = Task()
        step.stop_flag = self.stop_flag
        return step


T = TypeVar("T")

_TURN = 0.01
_PAUSE = 0.0001


def taking_turns(items: Iterable[T]) -> Iterator[T]:
    """The items, with a short pause now and then so that a long Python loop leaves the window responsive."""
    due = time.perf_counter() + _TURN
    for item in items:
        yield item
        if time.perf_counter() > due:
            time.sleep(_PAUSE)
            due = time.perf_counter() + _TURN
