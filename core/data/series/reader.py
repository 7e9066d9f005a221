"""Reads one column of values, with its dates, from a file or from pasted text."""

import math
from dataclasses import replace
from pathlib import Path

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import FOR_CLAIMS, Choices
from core.data.series.interpreter import interpret
from core.data.series.reading import Kind, Reading
from core.data.series.understanding import Sheet
from core.data.series.understanding import Understanding as Understanding
from core.data.source import Source, choose_sheet
from core.data.structure import roles, rows
from core.data.structure.layout import find_layout

AUTOMATIC = Choices()


def read(path: Path | str, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Reading:
    """A `str` is pasted text. Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    found = understand(Source(path), kind, choices, task)
    if found.reading is None:
        raise found.obstacle or AssertionError
    return found.reading


def understand(source: Source, kind: Kind, choices: Choices = AUTOMATIC, task: Task | None = None) -> Understanding:
    task = task or Task()
    found = Understanding(choices)
    loading = 0.0 if source.has_loaded(choices) else 0.6
    try:
        _check(choices, kind)
        found.loaded = loaded = source.load(choices, task.part(0, loading))
        found.settled = replace(choices, encoding=loaded.encoding, separator=loaded.separator)
        name, found.table = choose_sheet(loaded, kind, choices.sheet, found.notes)
        found.layout = layout = find_layout(found.table, choices.header_row)
        found.table = table = found.table.unmerged(layout.first_row)
        header_row = layout.header_rows[0] + 1 if layout.header_rows else 0
        found.settled = replace(found.settled, sheet=name, header_row=header_row)
        found.columns = roles.describe_columns(table, layout)
        found.verdicts = verdicts = rows.judge_frame(table, layout, task)
        found.reading = interpret(
            Sheet(found, table, layout, verdicts, kind, choices, task.part(loading, 1)), source.name
        )
    except UserError as error:
        found.obstacle = error
    return found


def _check(choices: Choices, kind: Kind) -> None:
    if not math.isfinite(choices.scale) or not 1e-12 <= abs(choices.scale) <= 1e12:
        raise UserError(_("The multiplier must be a number other than zero, between 10⁻¹² and 10¹² in size."))
    if kind != "claims" and any(getattr(choices, name) is not None for name in FOR_CLAIMS):
        raise UserError(_("Only the rows of a claims file can be payments, totals, events or simulated years."))
