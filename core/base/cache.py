"""A cache that is bounded by the size of what it holds, and whose key need not be all that the work is given."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class BoundedCache(Generic[Value]):
    """A thread-safe cache that drops values once their sizes add up to more than its room."""

    def __init__(self, room: int, size: Callable[[Value], int] = lambda _value: 1) -> None:
        self._room, self._size, self._used = room, size, 0
        self._values: dict[Hashable, Value] = {}
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._values

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        value = self._values.get(key)
        value = make() if value is None else value
        with self._lock:
            if self._values.pop(key, None) is None:
                self._used += self._size(value)
            self._values[key] = value
            while self._used > self._room:
                self._used -= self._size(self._values.pop(next(iter(self._values))))
        return value

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._used = 0
