"""What a single cell looks like, before its column is known."""

from enum import Enum, auto
from functools import lru_cache

from core.data.values.dates import is_short_pair, meanings
from core.data.values.numbers import means_nothing, shape_of


class Look(Enum):
    """What a cell seems to hold, taken by itself."""

    EMPTY = auto()
    TEXT = auto()
    NUMBER = auto()
    """It may still turn out to be a date, as 2023 or 05.2025 may."""
    DATE = auto()


DATA_LOOKS = (Look.NUMBER, Look.DATE)


@lru_cache(maxsize=8192)
def look_of(cell: str) -> Look:
    """What this cell seems to hold, without regard to its column."""
    if means_nothing(cell):
        return Look.EMPTY
    if shape_of(cell):
        return Look.NUMBER
    return Look.DATE if meanings(cell) and not is_short_pair(cell) else Look.TEXT
