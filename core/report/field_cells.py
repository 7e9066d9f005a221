"""A parameter's value as a report writes it."""

import datetime
import math

from core.base import formatting
from core.base.i18n import _
from core.editing.fields import Field
from core.presentation.styles import Style
from core.presentation.table import Cell, Quantity


def cell_of(field: Field) -> Cell | Quantity:
    """A number as it was typed, up to six digits, in the unit that stands beside it."""
    value = field.value
    if isinstance(value, datetime.date):
        return value
    if isinstance(value, bool) or field.choices or not isinstance(value, int | float):
        return _text(field)
    if field.key.endswith("seed"):
        return str(value)
    shown = 100 * value if field.parameter.unit.in_percent else value
    if shown and not 1e-7 <= abs(shown) < 1e15:
        return Quantity(shown, Style.SCIENTIFIC, 5)
    # A target of 99.99999 % must not read as 100 %.
    digits = 11 if field.key == "target" else 6
    if field.parameter.unit.in_percent and abs(shown) < 90 and not math.isclose(shown, float(f"{shown:.6g}")):
        # Nobody typed it: a loading that follows from the premium reads 11.2 %.
        digits = 3
    decimals = f"{shown:.{max(formatting.decimals_for(shown, digits), 0)}f}".partition(".")[2].rstrip("0")
    return Quantity(shown, Style.NUMBER, len(decimals))


def _text(field: Field) -> str:
    if field.value in ((), ""):
        return _(field.parameter.when_empty) or formatting.NO_VALUE
    return field.text


def with_unit(field: Field) -> str:
    value = cell_of(field)
    text = formatting.fixed(value.value, value.decimals or 0) if isinstance(value, Quantity) else _text(field)
    return text if field.value in (None, ()) else f"{text} {field.unit}".strip()


def assumed_note() -> str:
    return _("“Assumed” marks a value that the program put in. It comes neither from the data nor from the analyst.")
