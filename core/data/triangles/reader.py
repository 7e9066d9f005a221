"""Reads the triangles of a file or of pasted text, one for each line of business.

The sheet's tables are found first (`core.data.areas`), and each is read by itself into drafts (`long`, `wide`).
`selection` keeps those that are lines, and `meaning` makes a triangle of each.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.areas import Area, area_of, find_areas, pointed_at
from core.data.choices import ALL_SHEETS, ALL_TABLES, OpenChoice
from core.data.ranges import CellRange
from core.data.source import Loaded, Source, cut_to
from core.data.table import BLOCK_ROWS, Block, Table
from core.data.triangles import selection, words
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.draft import NoTriangle, Work
from core.data.triangles.long import read_long
from core.data.triangles.meaning import TriangleReading, interpret
from core.data.triangles.selection import Candidate
from core.data.triangles.wide import premiums_by_origin, read_wide

AUTOMATIC = TriangleChoices()
_MOST_NAMED = 8
# Outside these loss ratios, a neighbouring table's premiums are in another unit or of another book.
_LIKELY_LOSS_RATIOS = (0.05, 3.0)


@dataclass
class Understanding:
    """It ends either in `triangles`, by the label of their line, or in `obstacle`."""

    work: Work
    loaded: Loaded | None = None
    sheet: str | None = None
    """The first of those that are read."""
    taken: list[CellRange] = field(default_factory=list)
    """The cells of that sheet which the triangles, or the obstacle, come from."""
    triangles: dict[str, TriangleReading] = field(default_factory=dict)
    obstacle: UserError | None = None


def read_triangles(path: Path | str, choices: TriangleChoices = AUTOMATIC) -> dict[str, TriangleReading]:
    """A `str` is pasted text. Raises `OpenChoice` where the file is ambiguous and `UserError` where it is unusable."""
    found = understand(Source(path), choices)
    if found.obstacle:
        raise found.obstacle
    return found.triangles


def understand(source: Source, choices: TriangleChoices = AUTOMATIC, task: Task | None = None) -> Understanding:
    """As `read_triangles`, but it gives how far the reading got, and raises nothing."""
    found = Understanding(work := Work(choices, task or Task()))
    try:
        choices.check()
        found.loaded = loaded = source.load(choices, work.task)
        if choices.separator is None and loaded.separator == "none":
            # 22,110,170 may be one number, but one column is no triangle.
            found.loaded = loaded = source.load(replace(choices, separator="comma"), work.task)
        work.settle(encoding=loaded.encoding, separator=loaded.separator)
        _read(source, loaded, _sheets(source, loaded, work), found)
    except UserError as error:
        found.obstacle = error
    for remarks in (work.notes, work.warnings, work.doubts):
        remarks[:] = dict.fromkeys(remarks)
    return found


def _read(source: Source, loaded: Loaded, sheets: list[str], found: Understanding) -> None:
    work, found.sheet = found.work, sheets[0]
    tables = [each for sheet in sheets for each in _candidates(loaded, sheet, len(sheets) > 1, work)]
    triangles = [each for each in tables if not isinstance(each.fault, NoTriangle)]
    work.filter_values = (triangles or tables)[0].work.filter_values
    kept = selection.by_words(triangles, work) if triangles else []
    for each in kept:
        # A file's name speaks for a sheet only where it has no other.
        name = source.origin.stem if isinstance(source.origin, Path) and len(loaded.tables) == 1 else ""
        _interpret(each, [each.label, each.area.title, each.sheet, each.area.preamble, name], source.name)
    whole = [each for each in kept if not isinstance(each.fault, NoTriangle)]
    chosen = selection.by_figures(whole, work) or [max(kept or tables, key=lambda each: each.area.cells.size)]
    found.taken = [each.area.cells for each in chosen if each.sheet == found.sheet]
    faulty = [each for each in chosen if each.fault]
    work.settled, work.offered = (faulty or chosen)[0].work.settled, (faulty or chosen)[0].work.offered
    for each in faulty:
        assert each.fault
        each.fault.args = (f"{each.title or each.area}: {each.fault}",) if len(chosen) > 1 else each.fault.args
        raise each.fault
    if len(chosen) == 1:
        _add_premiums(chosen[0], [each for each in tables if each not in triangles], loaded)
    for each in chosen:
        work.notes += each.work.notes
        work.warnings += each.work.warnings
        work.doubts += each.work.doubts
    for each in (each for each in kept if each.label and each not in whole):
        work.warnings.append(_("“{name}” is left out.").format(name=each.label) + f" {each.fault}")
    unused = [each for each in tables if each not in chosen]
    if unused:
        names = "; ".join(map(str, unused[:_MOST_NAMED])) + "…" * (len(unused) > _MOST_NAMED)
        work.notes.append(_("These are not taken for lines of business: {names}.").format(names=names))
    found.triangles = {
        name: each.reading for name, each in zip(_names(chosen, unused), chosen, strict=True) if each.reading
    }


def _candidates(loaded: Loaded, sheet: str, among_sheets: bool, work: Work) -> list[Candidate]:
    table, found = _aligned(loaded, sheet), list[Candidate]()
    for area in _areas(table, loaded.areas(sheet) if table is loaded.tables[sheet] else find_areas(table), work):
        own, part = work.fork(), table.within(area.cells)
        title = " ".join(filter(None, (sheet if among_sheets else "", area.title)))
        try:
            drafts = None if own.settled.layout in ("rows", "columns") else read_long(part, own)
            for draft in drafts or read_wide(part, area.header, own):
                found.append(Candidate(area, sheet, f"{title} {draft.label}".strip(), own.fork(), draft))
        except UserError as error:
            found.append(
                Candidate(area, sheet, title, own, fault=error if _may_be_triangle(area, own) else NoTriangle())
            )
    return found


def _may_be_triangle(area: Area, work: Work) -> bool:
    """A fault in a table of other words, such as one of assumptions, is no fault of a triangle."""
    if work.settled.layout not in ("rows", "columns") or work.settled.range or work.settled.header_row:
        return True
    return not any(area.header) or sum(any(map(str.isdigit, cell)) for cell in area.header) > 1


def _aligned(loaded: Loaded, sheet: str) -> Table:
    """Where tabs only line the columns up, rows have equally many cells but not in the same places."""
    table = loaded.tables[sheet]
    counts = table.filled[table.filled > 1]
    if loaded.separator != "tab" or len(table) > BLOCK_ROWS or len(set(counts.tolist())) != 1:
        return table
    rows = [list(filter(None, table.row(row))) for row in range(len(table))]
    columns = {place for row in range(len(table)) for place, cell in enumerate(table.row(row)) if cell}
    full = {tuple(map(bool, table.row(row))) for row in np.flatnonzero(table.filled > 1).tolist()}
    return (
        Table([Block.of(rows)]) if len(full) > 1 and len(columns) > counts[0] and len(counts) > len(columns) else table
    )


def _areas(table: Table, areas: list[Area], work: Work) -> list[Area]:
    """Those that the range and the header's row leave to be read."""
    choices = work.settled
    if choices.range not in (None, ALL_TABLES):
        cells = pointed_at(choices.range or "", areas, choices.range_follows, work.notes, work.warnings)
        work.settle(range=str(cells), range_follows=any(area.cells == cells for area in areas))
        inner, around = find_areas(cut_to(table, cells)), area_of(cells, areas) or Area(cells)
        if len(inner) == 1:
            inner = [replace(inner[0], title=inner[0].title or around.title)]
        areas = [replace(area, preamble=area.preamble or around.preamble) for area in inner] or [Area(cells)]
    if row := choices.header_row:
        below = [area for area in areas if area.cells.bottom >= row]
        if not below or (choices.range not in (None, ALL_TABLES) and row <= CellRange.parse(choices.range or "").top):
            raise UserError(_("No table stands under row {row}.").format(row=row))
        areas = [area for area in below if area.cells.top < row] or below[:1]
        areas = [replace(area, cells=area.cells._replace(top=row - 1)) for area in areas]
    return areas or [Area(table.cells)]


def _interpret(candidate: Candidate, context: list[str], file: str) -> None:
    if draft := candidate.draft:
        place = (file, candidate.sheet, draft.name or candidate.area.title, draft.label)
        try:
            candidate.reading = interpret(draft, context, ", ".join(dict.fromkeys(filter(None, place))), candidate.work)
        except UserError as error:
            candidate.fault = error


def _add_premiums(candidate: Candidate, neighbours: list[Candidate], loaded: Loaded) -> None:
    reading, labels = candidate.reading, candidate.draft.origin_labels if candidate.draft else ()
    if reading is None or reading.premiums or len(labels) < len(reading.rows):
        return
    for each in neighbours:
        with suppress(UserError):
            found = premiums_by_origin(loaded.tables[each.sheet].within(each.area.cells), each.work.fork())
            premiums = tuple(found.get(label, 0.0) for label in labels[: len(reading.rows)])
            low, high = (ratio * sum(premiums) for ratio in _LIKELY_LOSS_RATIOS)
            if all(amount > 0 for amount in premiums) and low < np.nanmax(reading.rows, axis=1).sum() < high:
                candidate.reading = replace(reading, premiums=premiums)
                candidate.work.notes.append(_("The premiums are taken from {table}.").format(table=each.area.cells))
                return


def _names(chosen: list[Candidate], unused: list[Candidate]) -> list[str]:
    """The fewest words that tell the lines apart."""
    labels = [each.label for each in chosen]
    if any(each.label for each in unused):
        # "Motor paid" was chosen from among the measures of "Motor".
        labels = [
            " ".join(word for word in label.split() if not (words.basis_of(word) or words.share_of(word)))
            for label in labels
        ]
    if len(chosen) == 1:
        return labels
    for names in (labels, [each.sheet for each in chosen], [each.title for each in chosen]):
        if len(set(names)) == len(names) and (all(names) or any(each.label for each in chosen)):
            return names
    return [f"{each.title} {number}".strip() for number, each in enumerate(chosen, 1)]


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
            _read(source, loaded, [name], Understanding(work.fork()))
        except UserError as error:
            return isinstance(error, OpenChoice)
        return True

    fitting = list(filter(holds_triangle, filled))
    if fitting and (wanted == ALL_SHEETS or (wanted is None and len(fitting) == 1)):
        work.settle(sheet=wanted or fitting[0])
        if others := [name for name in filled if name not in fitting]:
            work.warnings.append(
                _("No triangle could be read from these sheets: {sheets}.").format(sheets=", ".join(others))
            )
        return fitting
    options = ({ALL_SHEETS: _("All sheets together")} if len(fitting) > 1 else {}) | {
        name: name for name in (*fitting, *filled)
    }
    question = (
        _("There is no sheet “{sheet}” with data.")
        if wanted
        else _("Several sheets hold data. Which one is to be read?")
    )
    raise OpenChoice(question.format(sheet=wanted), "sheet", options)
