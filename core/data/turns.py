"""Lets the window's thread run during a long reading.

Python forces a switch of threads only once a waiting thread has seen no release of the interpreter for 5 ms. A loop
that calls numpy or reads a file releases it every millisecond and takes it straight back, so the switch never comes.
"""

import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

_TURN = 0.01
_PAUSE = 0.0001


def taking_turns(items: Iterable[T]) -> Iterator[T]:
    due = time.perf_counter() + _TURN
    for item in items:
        yield item
        if time.perf_counter() > due:
            time.sleep(_PAUSE)
            due = time.perf_counter() + _TURN
