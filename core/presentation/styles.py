"""How a column's or an axis's numbers are written."""

import datetime
import math
from enum import Enum, auto
from typing import Any

from core.base import formatting


class Style(Enum):
    """How a number is written in a table or on an axis."""

    TEXT = auto()
    NUMBER = auto()
    COUNT = auto()
    """Whole numbers."""
    MONEY = auto()
    PERCENT = auto()
    """A fraction, shown in percent."""
    PROBABILITY = auto()
    """Like PERCENT, but never rounded to 0 or 100 %."""
    SCIENTIFIC = auto()
    DATE = auto()
    """A `datetime.date` in a table; days since 1970-01-01 on an axis."""


EPOCH = datetime.date(1970, 1, 1)


def written(value: Any, style: Style, decimals: int | None = None) -> str:
    """Text stays as it is under any style. None and NaN are a dash."""
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.date):
        return formatting.date(value)
    if value is None or math.isnan(value):
        return formatting.NO_VALUE
    if style is Style.DATE:
        return formatting.date(EPOCH + datetime.timedelta(days=round(value)))
    if style is Style.COUNT:
        return formatting.count(value)
    if style is Style.PERCENT:
        return formatting.percent(value, 1 if decimals is None else decimals)
    if style is Style.PROBABILITY:
        return formatting.probability(value, 0.0 if decimals is None else 1.5 * 10.0 ** -(decimals + 2))
    if style is Style.SCIENTIFIC:
        return formatting.scientific(value, 3 if decimals is None else decimals + 1)
    if decimals is not None:
        return formatting.fixed(value, decimals)
    return formatting.money(value) if style is Style.MONEY else formatting.number(value)


def titled(label: str, unit: str) -> str:
    """ "Capital, EUR" """
    return f"{label}, {unit}" if unit else label
