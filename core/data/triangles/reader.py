"""Reads the triangles of a file or of pasted text, one for each line of business."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import ALL_SHEETS, OpenChoice
from core.data.source import Loaded, Source
from core.data.table import Table, shown
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.draft import Work
from core.data.triangles.long import read_long
from core.data.triangles.meaning import TriangleReading, interpret
from core.data.triangles.wide import read_wide

AUTOMATIC = TriangleChoices()
_HEAD_ROWS = 4


@dataclass
class Understanding:
    """It ends either in `triangles`, by the label of their line, or in `obstacle`."""

    work: Work
    loaded: Loaded | None = None
    table: Table | None = None
    triangles: dict[str, TriangleReading] = field(default_factory=dict)
    obstacle: UserError | None = None


def read_triangles(path: Path | str, choices: TriangleChoices = AUTOMATIC) -> dict[str, TriangleReading]:
    """A `str` is pasted text. Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    found = understand(Source(path), choices)
    if found.obstacle:
        raise found.obstacle
    return found.triangles


def understand(source: Source, choices: TriangleChoices = AUTOMATIC, task: Task | None = None) -> Understanding:
    found = Understanding(work := Work(choices, task or Task()))
    try:
        if not math.isfinite(choices.scale) or not 1e-12 <= abs(choices.scale) <= 1e12:
            raise UserError(_("The multiplier must be a number other than zero, between 10⁻¹² and 10¹² in size."))
        found.loaded = loaded = source.load(choices, work.task)
        if choices.separator is None and loaded.separator == "none":
            # 22,110,170 may be one number, but one column is no triangle.
            found.loaded = loaded = source.load(replace(choices, separator="comma"), work.task)
        work.settle(encoding=loaded.encoding, separator=loaded.separator)
        sheets, given, triangles = _sheets(source, loaded, work), work.settled, {}
        for sheet in sheets:
            found.table, work.settled = loaded.tables[sheet], given
            for label, triangle in _read(source, sheet, found.table, work).items():
                triangles[f"{sheet} {label}".strip() if len(sheets) > 1 else label] = triangle
        found.triangles = triangles
    except UserError as error:
        found.obstacle = error
    work.notes, work.warnings = list(dict.fromkeys(work.notes)), list(dict.fromkeys(work.warnings))
    return found


def _read(source: Source, sheet: str, table: Table, work: Work) -> dict[str, TriangleReading]:
    drafts = None if work.settled.layout in ("rows", "columns") else read_long(table, work)
    head = [shown(cell) for row in table.filled.nonzero()[0][:_HEAD_ROWS].tolist() for cell in table.row(row)[:3]]
    name = source.origin.stem if isinstance(source.origin, Path) else ""
    # The headers of a long table's other columns say nothing of this one, nor a first title of the next triangle.
    context = " ".join([name, sheet, *([work.settled.origin_column or ""] if drafts else head)])
    drafts = drafts or read_wide(table, work)
    given, triangles = work.settled, {}
    for draft in drafts:
        work.settled = given
        place = ", ".join(dict.fromkeys(filter(None, (source.name, sheet, draft.name, draft.label))))
        try:
            triangles[draft.label] = interpret(draft, context, place, work)
        except UserError as error:
            if len(drafts) > 1:
                error.args = (f"{draft.label}: {error}",)
            raise
    return triangles


def _sheets(source: Source, loaded: Loaded, work: Work) -> list[str]:
    """Several sheets together are several lines."""
    wanted = work.settled.sheet
    filled = [name for name, table in loaded.tables.items() if table.filled.any()]
    named = [name for name in filled if wanted and name.casefold().strip() == wanted.casefold().strip()]
    if named or not loaded.sheets or (len(filled) == 1 and wanted in (None, ALL_SHEETS)):
        work.settle(sheet=(named or filled)[0] or None)
        return (named or filled)[:1]

    def holds_triangle(name: str) -> bool:
        try:
            return bool(_read(source, name, loaded.tables[name], Work(replace(work.settled), work.task)))
        except UserError as error:
            return isinstance(error, OpenChoice)

    fitting = list(filter(holds_triangle, filled))
    if fitting and (wanted == ALL_SHEETS or (wanted is None and len(fitting) == 1)):
        work.settle(sheet=wanted or fitting[0])
        if others := [name for name in filled if name not in fitting]:
            work.warnings.append(
                _("No triangle could be read from these sheets: {sheets}.").format(sheets=", ".join(others))
            )
        return fitting
    options = ({ALL_SHEETS: _("Each sheet is a line")} if len(fitting) > 1 else {}) | {
        name: name for name in (*fitting, *filled)
    }
    question = (
        _("There is no sheet “{sheet}” with data.")
        if wanted
        else _("Several sheets hold data. Which one is to be read?")
    )
    raise OpenChoice(question.format(sheet=wanted), "sheet", options)
