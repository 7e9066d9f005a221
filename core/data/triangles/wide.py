"""A table that is laid out as a triangle: of one line, or of several with their names in a column."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import NO_COLUMN, OpenChoice
from core.data.structure.vocabulary import plain
from core.data.table import Block, Table, folded, shown
from core.data.triangles import words
from core.data.triangles.draft import Draft, NoTriangle, Work, matrix_of, sources_of
from core.data.triangles.grid import Grid, Part, first_amounts, is_transposed, label_column, parts_of
from core.data.triangles.line_rows import say_added
from core.data.triangles.periods import Lags, Origins, Periods, origins_of, placed_in_time, read_periods
from core.data.triangles.shape import MOST_PERIODS, STEPS_PER_ORIGIN

_MOST_CELLS = 2_000_000
_DASH = re.compile(r"[\s$€£₽]*[-−–—]+[\s$€£₽]*")


def read_wide(table: Table, header_above: tuple[str, ...], work: Work) -> list[Draft]:
    """`header_above` serves a table that has none of its own."""
    if table.width > 2 * MOST_PERIODS or len(table) * table.width > _MOST_CELLS:
        raise NoTriangle
    grid, choices = Grid.of(table, work.settled.header_row), work.settled
    if choices.development_column:
        raise UserError(_("With a row or a column for each origin, no one column holds the development."))
    layout = choices.layout or ("columns" if is_transposed(grid) else "rows")
    work.settle(layout=layout)
    grid = grid.transposed() if layout == "columns" else grid
    if choices.origin_column:
        column = None if choices.origin_column == NO_COLUMN else _named(grid, choices.origin_column, "origin_column")
    else:
        column = label_column(grid, choices.date_order)
    first = first_amounts(grid, 0 if column is None else column + 1)
    periods = None if column is None else read_periods([row[column] for row in grid.cells], choices.date_order)
    rows = _rows(grid, column, first, periods, work)
    naming = _naming_columns(grid, rows, column, first, work)
    parts = parts_of(grid, rows, column, naming, np.arange(len(grid.cells)) if periods is None else periods.values)
    if not parts:
        raise NoTriangle
    inherits = grid.header is None and choices.header_row is None and layout == "rows"
    header = [*header_above, *grid.captions][: grid.width] if inherits and header_above else grid.captions
    columns = _Columns(grid, header, column, first, periods)
    return _with_companies_added([columns.draft(part, work) for part in parts], grid, rows, first, work)


def premiums_by_origin(table: Table, work: Work) -> dict[str, float]:
    """From a table beside the triangle that has a column of origins and one of premiums."""
    if len(table) > MOST_PERIODS:
        return {}
    grid = Grid.of(table, None)
    column = label_column(grid, work.settled.date_order)
    found = [place for place, name in enumerate(grid.captions) if words.says(name, words.PREMIUM) and place != column]
    rows = grid.data_rows(found[0]) if found else []
    if column is None or len(found) != 1 or not rows:
        return {}
    amounts = _numbers(grid, np.array(rows), found, grid.captions[found[0]], work)[:, 0].tolist()
    premiums = {shown(grid.cells[row][column]): amount for row, amount in zip(rows, amounts, strict=True)}
    return premiums if len(premiums) == len(rows) else {}


def _named(grid: Grid, name: str, choice: str) -> int:
    found = [place for place, caption in enumerate(grid.captions) if caption and plain(caption) == plain(name)]
    if name.isdecimal() and 0 < int(name[:9]) <= grid.width:
        return int(name) - 1
    if not found:
        options = {caption: caption for caption in grid.captions if caption and not words.has_digit(caption)}
        raise OpenChoice(_("There is no column “{column}”.").format(column=name), choice, options)
    return found[0]


def _rows(grid: Grid, labels: int | None, first: int, periods: Periods | None, work: Work) -> list[int]:
    """Those of origins that the filters keep."""
    rows = grid.data_rows(first)
    if periods is None:
        captioned = [row for row in rows if any(words.says(cell, words.TOTAL) for cell in grid.cells[row][:first])]
    else:
        captioned = [row for row in rows if not periods.found[row]]
    if captioned:
        names = ", ".join(dict.fromkeys(shown(next(filter(None, grid.cells[row])))[:30] for row in captioned[:8]))
        work.notes.append(_("These rows are no part of the triangle: {rows}.").format(rows=names))
    rows = sorted(set(rows) - set(captioned))
    for column in (place for place in range(first) if grid.captions[place] and place != labels):
        found = sorted({shown(grid.cells[row][column]) for row in rows} - {""})
        work.filter_values |= {grid.captions[column]: found} if 1 < 2 * len(found) - 1 < len(rows) else {}
    for entry in work.settled.filters:
        column, wanted, label, kept = _named(grid, entry.column, "filters"), set(map(folded, entry.values)), "", []
        for row in rows:
            label = folded(grid.cells[row][column]) or label
            kept += [row] if label in wanted else []
        if not (rows := kept):
            message = _("No row has “{value}” in the column “{column}”.")
            raise UserError(message.format(value=entry.values[0], column=entry.column))
    return rows


def _naming_columns(grid: Grid, rows: list[int], origins: int | None, first: int, work: Work) -> list[int]:
    before = [place for place in range(first if origins is not None else 0) if place != origins]
    work.offered["line_column"] = list(filter(None, (grid.captions[place] for place in before)))
    if name := work.settled.line_column:
        return [] if name == NO_COLUMN else [_named(grid, name, "line_column")]
    texts = [place for place in before if (grid.filled & ~grid.numbers)[rows, place].any()]
    # A code that each row has for itself names no line.
    coded = [place for place in texts if 2 < len({grid.cells[row][place] for row in rows} - {""}) == len(rows)]
    return [place for place in texts if place not in coded and not words.says(grid.captions[place], words.COMPANY)]


def _with_companies_added(drafts: list[Draft], grid: Grid, rows: list[int], first: int, work: Work) -> list[Draft]:
    companies = [place for place in range(first) if words.says(grid.captions[place], words.COMPANY)]
    lines: dict[str, list[Draft]] = {}
    for draft in drafts:
        lines.setdefault(folded(draft.label), []).append(draft)
    if len(lines) == len(drafts) or not (companies or work.settled.line_column == NO_COLUMN):
        return drafts
    if companies:
        say_added(grid.captions[companies[0]], len({grid.cells[row][companies[0]] for row in rows} - {""}), work)
    added = []
    for own in lines.values():
        if len({(each.cells.shape, each.origin_labels) for each in own}) > 1:
            raise UserError(_("The triangles have different origins or ages, and cannot be added up. Filter the rows."))
        sums: dict[str, Any] = {
            name: np.sum([getattr(each, name) for each in own], axis=0)
            for name in ("cells", "outstanding", "premiums")
            if getattr(own[0], name) is not None
        }
        added.append(replace(own[0], **sums))
    return added


@dataclass(frozen=True)
class _Columns:
    """What the triangles of one table share."""

    grid: Grid
    header: list[str]
    labels: int | None
    first: int
    """The first column of amounts."""
    origins: Periods | None

    def draft(self, part: Part, work: Work) -> Draft:
        grid, rows = self.grid, np.array(part.rows)
        filled = [column for column in range(self.first, grid.width) if grid.filled[rows, column].any()]
        header = read_periods(self.header, work.settled.date_order)
        columns = [column for column in range(self.first, grid.width) if header.found[column]]
        labelled = len(columns) > 1 and header.taken(np.array(columns)).are_regular
        columns = sorted(columns, key=header.values.__getitem__) if labelled else self._unlabelled(filled)
        values = _numbers(grid, rows, columns, _("Triangle"), work)
        if not (labelled or self._narrows(values, columns)):
            raise NoTriangle
        if self.origins is None and _newest_first(values):
            rows, values = rows[::-1], values[::-1]
        origins = Origins(np.arange(len(rows))) if self.origins is None else origins_of(self.origins.taken(rows))
        by_cell = replace(origins, places=np.repeat(origins.places, len(columns)))
        lags = Lags(np.tile(np.arange(len(columns)), len(rows)))
        if labelled:
            by_cell, lags = placed_in_time(header.taken(np.tile(columns, len(rows))), by_cell)
            origins = replace(by_cell, places=by_cell.places[:: len(columns)])
        if not labelled or not header.dated:
            lags = _shifted(lags, values, origins)
        for row, column in np.argwhere((lags.places.reshape(values.shape) < 0) & (np.nan_to_num(values) != 0))[:1]:
            message = _("The cell {cell} holds an amount from before its origin period.")
            raise UserError(message.format(cell=grid.name(rows[row], columns[column])))

        def extra(pattern: re.Pattern[str]) -> Floats | None:
            found = [each for each in unused if words.says(self.header[each], pattern)]
            if len(found) != 1:
                return None
            unused.remove(found[0])
            amounts = _numbers(grid, rows, found, self.header[found[0]], work)
            return matrix_of(origins.places, np.zeros(len(rows), np.int64), amounts.ravel())

        def place(row: int, column: int) -> str:
            down, across = divmod(int(sources[row, column]), len(columns))
            return grid.name(rows[down], columns[across]) if down >= 0 else ""

        unused = [column for column in filled if column not in columns]
        premiums, outstanding = extra(words.PREMIUM), extra(words.OUTSTANDING)
        if unused:
            names = ", ".join(self.header[column] or grid.name(rows[0], column) for column in unused[:8])
            work.notes.append(_("These columns are no part of the triangle: {columns}.").format(columns=names))
        cells, sources = matrix_of(by_cell.places, lags.places, values.ravel()), sources_of(by_cell.places, lags.places)
        texts = [grid.cells[row][column] for row in rows for column in columns]
        dashes = np.array([bool(_DASH.fullmatch(text)) for text in texts])
        written = [] if self.labels is None else [shown(grid.cells[row][self.labels]) for row in rows]
        labels = dict(zip(origins.places.tolist(), written, strict=False))
        return Draft(
            part.label,
            "",
            cells,
            origins,
            lags,
            place,
            tuple(labels.get(row, "") for row in range(len(cells))) if labels else (),
            dashes[sources] & (sources >= 0),
            outstanding=outstanding,
            premiums=None if premiums is None else premiums[:, 0],
            in_percent=any("%" in text for text in texts),
        )

    def _unlabelled(self, filled: list[int]) -> list[int]:
        patterns = (words.PREMIUM, words.TOTAL, words.OUTSTANDING, words.NOT_AMOUNT)
        columns = [each for each in filled if not any(words.says(self.header[each], pattern) for pattern in patterns)]
        if not columns:
            raise NoTriangle
        # An empty column inside the triangle is a hole, and must not close up.
        return [each for each in range(min(columns), max(columns) + 1) if each in columns or each not in filled]

    def _narrows(self, values: Floats, columns: list[int]) -> bool:
        """Without a header of periods, only its shape tells a triangle from a summary by origin."""
        measures = {words.basis_of(self.header[column]) for column in columns}
        if len(values) > MOST_PERIODS or {"paid", "incurred"} <= measures or (len(columns) < 2 and any(measures)):
            return False
        unfinished = np.isnan(values).any() or values[-1, -1] in (0, values[-1, 0])
        unnamed = self.origins is not None and not any(self.header[column] for column in columns)
        return bool(unfinished or len(values) == 1 or unnamed)


def _numbers(grid: Grid, rows: Integers, columns: list[int], name: str, work: Work) -> Floats:
    """As one column, so that all cells share a decimal mark."""
    texts = [[grid.cells[row][column]] for row in rows for column in columns]
    values = work.amounts(Table([Block.of(texts)]), 0, 0, name).reshape(len(rows), len(columns))
    for row, column in np.argwhere(np.isnan(values) & grid.filled[np.ix_(rows, np.array(columns))])[:1]:
        text = shown(grid.cells[rows[row]][columns[column]])[:40]
        message = _("The cell {cell} holds “{text}”, which is not a number.")
        raise UserError(message.format(cell=grid.name(rows[row], columns[column]), text=text))
    return values


def _newest_first(values: Floats) -> bool:
    counts = (np.nan_to_num(values) != 0).sum(axis=1)
    return bool(counts[0] < counts[-1] and np.sign(np.diff(counts)).sum() > 0)


def _shifted(lags: Lags, values: Floats, origins: Origins) -> Lags:
    """Rows that all end in the last column, and begin ever later, stand under calendar periods."""
    active, places = np.nan_to_num(values) != 0, lags.places.reshape(values.shape)
    newest = int(origins.places.argmax())
    if active[newest, 0] or 2 * active[:, -1].sum() <= len(values) or len(values) < 2:
        return lags
    for steps in reversed(STEPS_PER_ORIGIN):
        moved = places - steps * origins.places[:, None]
        # A file that starts late lacks the first calendar periods of its oldest origins.
        moved += max(-moved[newest, -1], 0) if steps == 1 else 0
        if not active[moved < 0].any():
            return replace(lags, places=np.maximum(moved, -1).ravel())
    return lags
