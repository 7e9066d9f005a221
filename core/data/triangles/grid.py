"""Where the headers, the labels and the rows of wide triangles stand in a sheet."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.base.errors import UserError
from core.base.i18n import _
from core.data.table import Mask, Table, shown
from core.data.triangles import words
from core.data.triangles.draft import cell_name
from core.data.triangles.periods import Periods, read_periods
from core.data.values.cells import Look, look_of

_LABELS_WITHIN = 5


@dataclass(frozen=True)
class Grid:
    cells: list[list[str]]
    turned: bool = False
    header_row: int | None = None
    """The user's choice: counted from 1, or 0 for none."""

    @classmethod
    def of(cls, table: Table, header_row: int | None) -> "Grid":
        grid = cls([table.row(row) for row in range(len(table))], header_row=header_row)
        for row in grid.headers:
            below = row + 1 + grid.filled[row + 1 :].any(axis=1).argmax() if row + 1 < len(table) else row
            # R, and text aligned by spaces, write no cell above the labels.
            if read_periods(grid.cells[row][:1]).found[0] and not grid.filled[row, -1] and grid.filled[below].all():
                grid.cells[row] = ["", *grid.cells[row][:-1]]
        return cls(grid.cells, header_row=header_row)

    def transposed(self) -> "Grid":
        # The titles above the header would become columns of text.
        first = min(self.headers, default=0)
        rows = [row if place >= first else [""] * self.width for place, row in enumerate(self.cells)]
        return Grid([list(column) for column in zip(*rows, strict=True)], turned=True)

    def name(self, row: int, column: int) -> str:
        return cell_name(column, row) if self.turned else cell_name(row, column)

    @property
    def width(self) -> int:
        return len(self.cells[0])

    @cached_property
    def _looks(self) -> np.ndarray:
        return np.array([[look_of(cell).value for cell in row] for row in self.cells])

    @cached_property
    def filled(self) -> Mask:
        return self._looks != Look.EMPTY.value

    @cached_property
    def numbers(self) -> Mask:
        return self._looks == Look.NUMBER.value

    @cached_property
    def headers(self) -> list[int]:
        """The rows that count periods from the first: 0 1 2, 12 24 36, or years."""
        if self.header_row is not None:
            return [self.header_row - 1] if 0 < self.header_row <= len(self.cells) else []
        return [row for row in range(len(self.cells)) if self._counts_periods(row)]

    def _counts_periods(self, row: int) -> bool:
        places = np.flatnonzero(self.filled[row])[:8]
        periods = read_periods([self.cells[row][place] for place in places])
        values = periods.values[periods.found]
        if len(values) < 2 or (self.numbers[row, places] & ~periods.found).any() or (np.diff(values) <= 0).any():
            return False
        even = len(set(periods.steps[:-1])) <= 1 and (periods.dated or len(set(periods.steps)) == 1)
        return periods.are_regular and even and (periods.dated or values[0] <= periods.step)


def label_column(grid: Grid, order: str | None, *, of_origins: bool = True) -> int | None:
    """The first column that names one period after another."""
    for column in np.flatnonzero(grid.filled.any(axis=0))[:_LABELS_WITHIN].tolist():
        rows = _data_rows(grid, column + 1)
        periods = read_periods([grid.cells[row][column] for row in rows], order)
        numbered = periods.dated or (
            periods.values[periods.found].min(initial=100) < 100 and (periods.step == 1 or not of_origins)
        )
        if periods.are_regular and numbered and periods.found.sum() > grid.numbers[rows, column].sum() / 2:
            following = read_periods([grid.cells[row][column + 1] for row in rows], order)
            if not periods.dated and following.dated and following.are_regular and _is_named(grid, column + 1):
                # The rows are only numbered here.
                return column + 1
            # Without a header, a number that stands alone in the last row is the newest origin's amount.
            last = np.flatnonzero(grid.numbers.any(axis=1))[-1]
            return None if not grid.headers and last > rows[-1] and grid.numbers[last, column] else column
        if 2 * grid.numbers[rows, column].sum() > len(rows) and not _is_named(grid, column):
            break
    return None


def _is_named(grid: Grid, column: int) -> bool:
    return any(grid.filled[row, column] and not grid.numbers[row, column] for row in grid.headers)


def _data_rows(grid: Grid, first_column: int) -> list[int]:
    after = max(grid.header_row or 0, 0)
    return [
        row
        for row in np.flatnonzero(grid.numbers[:, first_column:].any(axis=1)).tolist()
        if row >= after and row not in grid.headers
    ]


def is_transposed(grid: Grid) -> bool:
    """Dates run across, and under the first stands a whole origin, which no calendar period would hold."""
    column = label_column(grid, None, of_origins=False)
    if column is None or not grid.headers:
        return False
    header = read_periods(grid.cells[grid.headers[0]][column + 1 :])
    labels = read_periods([grid.cells[row][column] for row in _data_rows(grid, column + 1)])
    if not header.dated:
        return not labels.dated and labels.step > 1 and header.step == 1
    rows = np.array(_data_rows(grid, column + 1))[labels.found]
    columns = column + 1 + np.flatnonzero(header.found)
    active = np.array(
        [
            [grid.numbers[row, each] and bool(shown(grid.cells[row][each]).strip("0.,")) for each in columns]
            for row in rows
        ]
    )
    return bool(2 * active[:, 0].sum() > len(rows) and (not labels.dated or active[0].sum() <= 1 < active[-1].sum()))


@dataclass
class Part:
    """The rows of one triangle."""

    label: str
    title: str
    header: list[str]
    first_column: int
    rows: list[int] = field(default_factory=list)
    origins: Periods | None = None
    origin_labels: list[str] = field(default_factory=list)


def parts_of(grid: Grid, column: int | None, order: str | None, notes: list[str]) -> Iterator[Part]:
    first_column = _first_amounts(grid, 0 if column is None else column + 1)
    rows = _data_rows(grid, first_column)
    periods = None if column is None else read_periods([row[column] for row in grid.cells], order)
    if periods is None:
        captioned = [
            row for row in rows if any(words.says(cell, words.TOTAL) for cell in grid.cells[row][:first_column])
        ]
    else:
        captioned = [row for row in rows if not periods.found[row]]
    rows = [row for row in rows if row not in captioned]
    origins = np.arange(len(grid.cells)) if periods is None else periods.values
    parts: list[Part] = []
    run: dict[str, Part] = {}
    label, title, header, previous = "", "", [""] * grid.width, -1
    for row in rows:
        above = [each for each in range(previous + 1, row) if grid.filled[each].any()]
        new_header, new_title = _heading(
            grid, [each for each in above if each not in captioned or previous < 0], first_column
        )
        named = column is not None
        texts = [
            shown(cell)
            for place, cell in enumerate(grid.cells[row][:first_column])
            if named and place != column and look_of(cell) is Look.TEXT
        ]
        label = " ".join(texts) or label
        repeated = label in run and origins[row] in origins[run[label].rows]
        if repeated and not above and not texts and origins[previous] == origins[row]:
            if grid.cells[previous][column or 0] != grid.cells[row][column or 0]:
                # Several days of one month: a register, and no triangle.
                return
            raise UserError(_("The origin in the cell {cell} stands twice.").format(cell=grid.name(row, column or 0)))
        if repeated or previous < 0 or (periods is None and (new_header or new_title)):
            run, title, header = {}, new_title or (title if texts else ""), new_header or header
        if label not in run:
            run[label] = Part(label, title, header, first_column)
            parts.append(run[label])
        run[label].rows.append(row)
        previous = row
    if skipped := [row for row in captioned if row > min(grid.headers or rows or [0])]:
        names = ", ".join(dict.fromkeys(shown(next(filter(None, grid.cells[row])))[:30] for row in skipped[:8]))
        notes.append(_("These rows are no part of the triangle: {rows}.").format(rows=names))
    for part in parts:
        if periods is not None and column is not None:
            part.origins = periods.taken(np.array(part.rows))
            part.origin_labels = [shown(grid.cells[row][column]) for row in part.rows]
        yield part


def _first_amounts(grid: Grid, start: int) -> int:
    """Columns of text, such as the line of business, may follow the origins."""
    rows = _data_rows(grid, start)
    for column in range(start, grid.width):
        named = any(read_periods([grid.cells[row][column]]).found[0] for row in grid.headers[:1])
        if named or 2 * grid.numbers[rows, column].sum() > grid.filled[rows, column].sum():
            return column
    return start


def _heading(grid: Grid, rows: list[int], first_column: int) -> tuple[list[str], str]:
    """The header among the rows above a triangle, and what the others say."""
    wide = [row for row in rows if grid.filled[row, first_column:].sum() > 1 and not grid.numbers[row].any()]
    main = next(reversed([row for row in rows if row in grid.headers] or wide), None)
    lone = [row for row in rows if row != main and grid.filled[row].sum() == 1 and not grid.numbers[row].any()]
    titles = [shown(next(filter(None, grid.cells[row]))) for row in lone]
    titles = [text for text in titles if not (words.says(text, words.DEVELOPMENT) and len(text.split()) < 4)]
    if main is None:
        return [], " ".join(titles[-2:])
    upper = grid.cells[main - 1] if main - 1 in rows and main - 1 not in lone else [""] * grid.width
    header = [shown(cell or over) for cell, over in zip(grid.cells[main], upper, strict=True)]
    corner = " ".join(header[:first_column])
    names_origins = words.says(corner, words.ORIGIN) or words.says(corner, words.PERIOD["year"])
    return header, " ".join(titles[-2:]) or (corner if words.basis_of(corner) or not names_origins else "")
