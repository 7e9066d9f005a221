"""The one long-lived pool on which chunks of work run."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from itertools import islice
from typing import TypeVar

from core.base.task import Task

Chunk = TypeVar("Chunk")
Outcome = TypeVar("Outcome")

_THREAD_NAME = "solvency-chunk"


def worker_count() -> int:
    """All the cores that the process may use, or SOLVENCY_THREADS."""
    chosen = os.environ.get("SOLVENCY_THREADS", "")
    if chosen.isdigit() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(workers: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(workers, _THREAD_NAME)


def map_chunks(work: Callable[[Chunk], Outcome], chunks: Iterable[Chunk], task: Task) -> Iterator[Outcome]:
    """Yields `work(chunk)` in the order of `chunks`, so that sums do not depend on the number of cores.

    Only a few chunks are in flight at a time, which bounds memory and lets a cancelled task end soon.
    """
    if threading.current_thread().name.startswith(_THREAD_NAME):
        # A chunk that waited on the pool it occupies would deadlock.
        for chunk in chunks:
            outcome = work(chunk)
            task.check()
            yield outcome
        return
    workers = worker_count()
    submitted = (_pool(workers).submit(work, chunk) for chunk in chunks)
    in_flight: deque[Future[Outcome]] = deque(islice(submitted, 3 * workers))
    try:
        while in_flight:
            outcome = in_flight.popleft().result()
            task.check()
            in_flight.extend(islice(submitted, 1))
            yield outcome
    finally:
        for future in in_flight:
            future.cancel()
