"""Lines of business within one file."""

from dataclasses import replace
from typing import Any

import numpy as np

from core.base.arrays import Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import Filter
from core.data.claims import claim_words as words
from core.data.series.reading import BY_ENTRY, LineColumn, Reading
from core.data.series.sheet import Sheet
from core.data.structure import rows
from core.data.structure.roles import Column
from core.data.structure.vocabulary import plain
from core.data.values import keys
from core.data.values.cells import Look

MOST_LINES = 50
_MOST_CANDIDATES = 4


def candidates(sheet: Sheet, columns: list[Column]) -> tuple[LineColumn, ...]:
    """The columns that could split the file into lines, the likeliest first."""
    ranked = []
    for column in columns:
        texts = set(column.cells)
        named = column.says(words.LINE) and not (column.is_identifier and len(texts) == len(column.cells))
        named = named and not column.names_value(sheet.kind) if column.share(Look.NUMBER) else named
        few = len(texts) <= MOST_LINES and (named or 2 * len(texts) <= len(column.cells))
        if few and not column.says(words.NOT_LINE) and (column.share(Look.TEXT) > 0.9 or (named and _is_code(texts))):
            known = sum(bool(words.LINE_NAME.search(plain(text))) for text in texts) / len(texts)
            ranked.append((named + (known > 0.7) + 0.4 * known + 0.4 * column.says(words.COVER), column))
    found = []
    for merit, column in sorted(ranked, key=lambda item: -item[0]):
        if merit or len(set(column.cells)) > 1:
            labels = rows.distinct_values(sheet.table, column.index, sheet.used, 3 * MOST_LINES, sheet.task) or {}
            if 1 < len(labels) <= MOST_LINES:
                found.append(LineColumn(column.name, tuple(labels), merit >= 1))
        if len(found) == _MOST_CANDIDATES:
            break
    return tuple(found)


def read_labels(sheet: Sheet, column: Column) -> tuple[list[str], Integers]:
    labels, codes = keys.labels_of(sheet.table, column.index, sheet.task)
    if keys.distinct(codes[sheet.used]) > MOST_LINES:
        message = _("“{column}” has more than {most} different values, too many for lines of business.")
        raise UserError(message.format(column=column.name, most=MOST_LINES))
    sheet.settle(line_column=column.name)
    return labels, codes


def _is_code(texts: set[str]) -> bool:
    return all(len(text) <= 3 for text in texts)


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
            duplicates=0 if line.repeats is None else int(line.repeats.sum()),
            choices=replace(reading.choices, line_column=None, filters=(*kept, Filter(column, (label,)))),
        )
    return dict(sorted(lines.items(), key=lambda item: -item[1].values.sum()))
