"""Triangles that are laid out as triangles: one, or several under each other."""

import re
from dataclasses import replace

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import NO_COLUMN
from core.data.table import Block, Table, shown
from core.data.triangles import words
from core.data.triangles.draft import Draft, Work, choose_measures, matrix_of
from core.data.triangles.grid import Grid, Part, is_transposed, label_column, parts_of
from core.data.triangles.periods import Lags, Origins, lags_of, origins_of, read_periods
from core.data.triangles.shape import MOST_PERIODS, STEPS_PER_ORIGIN

_MOST_CELLS = 2_000_000
_DASH = re.compile(r"[\s$€£₽]*[-−–—]+[\s$€£₽]*")


def read_wide(table: Table, work: Work) -> list[Draft]:
    if table.width > 2 * MOST_PERIODS or len(table) * table.width > _MOST_CELLS:
        raise no_triangle()
    grid = Grid.of(table, work.settled.header_row)
    layout = work.settled.layout or ("columns" if is_transposed(grid) else "rows")
    work.settle(layout=layout)
    grid = grid.transposed() if layout == "columns" else grid
    column = None if work.settled.origin_column == NO_COLUMN else label_column(grid, work.settled.date_order)
    parts = list(parts_of(grid, column, work.settled.date_order, work.notes))
    if not parts:
        raise no_triangle()
    for entry in work.settled.filters:
        wanted = {shown(value).casefold() for value in entry.values}
        if not any(part.label.casefold() in wanted for part in parts):
            message = _("No row has “{value}” in the column “{column}”.")
            raise UserError(message.format(value=entry.values[0], column=entry.column))
        parts = [part for part in parts if part.label.casefold() in wanted]
    return _with_measures([_draft(grid, part, work) for part in parts], work)


def no_triangle() -> UserError:
    return UserError(
        _(
            "No triangle was found. The file needs a row for each origin, or columns of origin, development "
            "and amount, or payments with the dates of loss and of payment."
        )
    )


def _draft(grid: Grid, part: Part, work: Work) -> Draft:
    rows = np.array(part.rows)
    filled = [column for column in range(part.first_column, grid.width) if grid.filled[rows, column].any()]
    header = read_periods([part.header[column] for column in range(grid.width)], work.settled.date_order)
    columns = [column for column in range(part.first_column, grid.width) if header.found[column]]
    labelled = len(columns) > 1 and header.taken(np.array(columns)).are_regular
    if not labelled:
        patterns = (words.PREMIUM, words.TOTAL, words.OUTSTANDING, words.NOT_AMOUNT)
        columns = [each for each in filled if not any(words.says(part.header[each], pattern) for pattern in patterns)]
        # An empty column inside the triangle is a hole, and must not close up.
        columns = [
            each
            for each in range(min(columns, default=0), max(columns, default=-1) + 1)
            if each in columns or each not in filled
        ]
    if not columns:
        raise no_triangle()
    values = _numbers(grid, rows, columns, part.title or _("Triangle"), work)
    ends_unfinished = np.isnan(values).any() or values[-1, -1] in (0, values[-1, 0])
    if not labelled and (len(rows) > MOST_PERIODS or not (ends_unfinished or len(rows) == 1 or part.origins)):
        raise no_triangle()
    if part.origins is None and _newest_first(values):
        rows, values = rows[::-1], values[::-1]
    origins = Origins(np.arange(len(rows))) if part.origins is None else origins_of(part.origins)
    by_cell = replace(origins, places=np.repeat(origins.places, len(columns)))
    if labelled:
        lags = lags_of(header.taken(np.tile(columns, len(rows))), by_cell)
    if not labelled or not header.dated:
        lags = _shifted(lags if labelled else Lags(np.tile(np.arange(len(columns)), len(rows))), values, origins)
    for row, column in np.argwhere((lags.places.reshape(values.shape) < 0) & (np.nan_to_num(values) != 0))[:1]:
        message = _("The cell {cell} holds an amount from before its origin period.")
        raise UserError(message.format(cell=grid.name(rows[row], columns[column])))

    def placed(matrix: Floats) -> Floats:
        return matrix_of(by_cell.places, lags.places, matrix.ravel())

    def extra(pattern: re.Pattern[str]) -> Floats | None:
        found = [each for each in filled if each not in columns and words.says(part.header[each], pattern)]
        if len(found) != 1:
            return None
        unused.remove(found[0])
        amounts = _numbers(grid, rows, found, part.header[found[0]], work)
        return matrix_of(origins.places, np.zeros(len(rows), np.int64), amounts.ravel())

    unused = [column for column in filled if column not in columns]
    premiums, outstanding = extra(words.PREMIUM), extra(words.OUTSTANDING)
    if unused:
        names = ", ".join(part.header[column] or grid.name(rows[0], column) for column in unused[:8])
        work.notes.append(_("These columns are no part of the triangle: {columns}.").format(columns=names))
    numbers = placed(np.arange(values.size, dtype=float))

    def place(row: int, column: int) -> str:
        if np.isnan(numbers[row, column]):
            return ""
        down, across = divmod(int(numbers[row, column]), len(columns))
        return grid.name(rows[down], columns[across])

    dashes = np.array([[bool(_DASH.fullmatch(grid.cells[row][column])) for column in columns] for row in rows])
    labels = dict(zip(origins.places.tolist(), part.origin_labels, strict=False))
    return Draft(
        part.label,
        part.title,
        placed(values),
        origins,
        lags,
        place,
        tuple(labels.get(row, "") for row in range(len(numbers))) if labels else (),
        placed(dashes.astype(float)) == 1,
        outstanding=outstanding,
        premiums=None if premiums is None else premiums[:, 0],
    )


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


def _with_measures(drafts: list[Draft], work: Work) -> list[Draft]:
    """Triangles under each other are lines of business, unless their titles tell paid from incurred amounts."""
    titles = list(dict.fromkeys(draft.name for draft in drafts))
    kinds = {words.basis_of(title) for title in titles} - {None}
    others = any(words.says(title, pattern) for title in titles for pattern in (words.OUTSTANDING, words.NOT_AMOUNT))
    if len(titles) < 2 or not (len(kinds) > 1 or others):
        return _named(drafts)
    chosen = choose_measures(titles, work)

    def beside(draft: Draft, title: str | None) -> Floats | None:
        found = (each.cells for each in drafts if (each.name, each.label) == (title, draft.label))
        return next((cells for cells in found if cells.shape == draft.cells.shape), None)

    return _named(
        [
            replace(draft, other=beside(draft, chosen.other), outstanding=beside(draft, chosen.outstanding))
            for draft in drafts
            if draft.name == chosen.main
        ]
    )


def _named(drafts: list[Draft]) -> list[Draft]:
    if len(drafts) == 1:
        return drafts
    names = [draft.label or draft.name for draft in drafts]
    if len(set(names)) < len(names) or not all(names):
        names = [f"{name} {number}".strip() for number, name in enumerate(names, 1)]
    return [replace(draft, label=name) for draft, name in zip(drafts, names, strict=True)]
