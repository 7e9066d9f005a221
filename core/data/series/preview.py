"""All that the import dialog shows for one set of choices, worked out in one go off the GUI thread."""

from dataclasses import dataclass, replace

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.areas import Area
from core.data.choices import MOST_FILTER_VALUES, Choices, OpenChoice
from core.data.series.reader import Understanding, understand
from core.data.series.reading import Kind, Reading
from core.data.source import Source
from core.data.structure import rows

_MOST_COLUMNS_OFFERED = 12


@dataclass(frozen=True)
class Request:
    """What the user has chosen so far in the import dialog."""

    choices: Choices
    several: bool = False
    """More than one column of values may be read."""
    value_columns: tuple[str, ...] | None = None
    """Those of them that the user picked."""
    filter_column: str | None = None
    """The column whose values she wants listed."""


@dataclass(frozen=True)
class Preview:
    """What the import dialog shows for a request: the readings, or what stands in their way."""

    found: Understanding
    """Of the first column of values, or of the one that cannot be read."""
    value_columns: tuple[str, ...]
    readings: tuple[Reading, ...]
    """Empty if anything stands in the way."""
    filter_values: dict[str, int] | None
    """Rows by value; None where there are too many values to list."""
    areas: list[Area]
    """The tables on the sheet that is read."""


def make_preview(source: Source, kind: Kind, request: Request, task: Task) -> Preview:
    """Reads the source as the request says. Too slow for the GUI thread."""
    names = request.value_columns or ()
    choices = replace(request.choices, value_column=names[0]) if names else request.choices
    found = first = understand(source, kind, choices, task)
    if not names and found.settled.value_column and request.value_columns is None:
        names = (found.settled.value_column,)
    asks_column = isinstance(found.obstacle, OpenChoice) and found.obstacle.choice == "value_column"
    if request.several and request.value_columns is None and asks_column:
        # Where any number of series is welcome, all of them are the natural first offer.
        assert isinstance(found.obstacle, OpenChoice)
        if len(found.obstacle.options) <= _MOST_COLUMNS_OFFERED:
            return make_preview(source, kind, replace(request, value_columns=tuple(found.obstacle.options)), task)
    if found.reading and (obstacle := _nothing_to_estimate(found.reading, kind)):
        found.reading, found.obstacle = None, obstacle
    readings = [found.reading]
    for name in names[1:]:
        if found.reading:
            found = understand(source, kind, replace(choices, value_column=name), task)
            readings.append(found.reading)
    complete = tuple(filter(None, readings)) if found.reading and names else ()
    areas = first.loaded.areas(first.settled.sheet) if first.loaded else []
    values = _filter_values(first, request.filter_column, task)
    return Preview(first if complete else found, names, complete, values, areas)


def _nothing_to_estimate(reading: Reading, kind: Kind) -> UserError | None:
    """Said here, while the choices can still be changed, rather than by the project once the dialog has closed."""
    if kind == "claims" and not (reading.values > 0).any():
        return UserError(_("No claim has a positive amount. If the file writes payments with a minus, multiply by −1."))
    if kind == "premiums" and reading.values.sum() <= 0:
        return UserError(_("The premiums do not add up to a positive amount."))
    return None


def _filter_values(found: Understanding, name: str | None, task: Task) -> dict[str, int] | None:
    column = found.layout.column(name) if found.layout and name else None
    if column is None or found.table is None or found.verdicts is None:
        return {}
    frame = [rows.HEADER, *map(rows.REASONS.index, ("title", "blank", "header", "total"))]
    return rows.distinct_values(found.table, column, ~np.isin(found.verdicts, frame), MOST_FILTER_VALUES, task)
