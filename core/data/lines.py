"""Lines of business within one file."""

from dataclasses import replace
from typing import Any

import numpy as np

from core.data.choices import Filter
from core.data.reading import BY_ENTRY, Reading


def split_by_line(reading: Reading) -> dict[str, Reading]:
    """One reading for each label, the largest total first. Rows whose label is blank come under "".

    Each is what a filter on its label would give. A reading without labels is one line, under "".
    """
    if reading.labels is None:
        return {"": reading}
    column = reading.columns["line_column"]
    kept = tuple(entry for entry in reading.choices.filters if entry.column != column)
    lines = {}
    for label in dict.fromkeys(reading.labels.tolist()):
        own = np.flatnonzero(reading.labels == label)
        arrays: dict[str, Any] = {
            name: array[own] for name in BY_ENTRY if (array := getattr(reading, name)) is not None
        }
        line = replace(reading, **arrays)
        skipped = dict(reading.skipped_counts)
        if others := reading.rows - line.rows:
            skipped["filtered"] = skipped.get("filtered", 0) + others
        lines[label] = replace(
            line,
            filter="; ".join(filter(None, (reading.filter, f"{column} = {label}"))),
            skipped_counts=skipped,
            choices=replace(reading.choices, line_column=None, filters=(*kept, Filter(column, (label,)))),
        )
    return dict(sorted(lines.items(), key=lambda item: -item[1].values.sum()))
