"""Where the header, the labels and the rows stand in a table that is laid out as a triangle."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from core.base.arrays import Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.table import Mask, Table, folded, shown
from core.data.triangles import words
from core.data.triangles.periods import counts_periods, read_periods
from core.data.values.cells import Look, look_of

_LABELS_WITHIN = 5


@dataclass(frozen=True)
class Grid:
    """The cells of one table."""

    cells: list[list[str]]
    header: int | None
    """The header's row. Those above it hold no amounts."""
    name: Callable[[int, int], str]
    """Of a cell, as the sheet has it."""

    @classmethod
    def of(cls, table: Table, header_row: int | None) -> "Grid":
        """`header_row` is the user's choice: as the sheet numbers it, or 0 for none."""
        grid = cls([table.row(row) for row in range(len(table))], None, table.cell_name)
        row = grid._find_header() if header_row is None else header_row - 1 - table.top if header_row else None
        if row is not None and row + 1 < len(table):
            below = row + 1 + grid.filled[row + 1 :].any(axis=1).argmax()
            # R, and text aligned by spaces, write no cell above the labels.
            if read_periods(grid.cells[row][:1]).found[0] and not grid.filled[row, -1] and grid.filled[below].all():
                grid.cells[row] = ["", *grid.cells[row][:-1]]
        return cls(grid.cells, row, table.cell_name)

    def transposed(self) -> "Grid":
        first = self.header or 0
        columns = [list(column) for column in zip(*self.cells[first:], strict=True)]
        grid = Grid(columns, None, lambda row, column: self.name(first + column, row))
        return Grid(columns, grid._find_header(), grid.name)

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
    def captions(self) -> list[str]:
        """The header, with the row above it where it is empty."""
        if self.header is None:
            return [""] * self.width
        upper = self.cells[max(self.header - 1, 0)]
        return [shown(cell or over) for cell, over in zip(self.cells[self.header], upper, strict=True)]

    def data_rows(self, first_column: int) -> list[int]:
        rows = np.flatnonzero(self.numbers[:, first_column:].any(axis=1)).tolist()
        return [row for row in rows if self.header is None or row > self.header]

    def _find_header(self) -> int | None:
        found = None
        for row in np.flatnonzero(self.filled.any(axis=1)).tolist():
            if counts_periods(list(compress(self.cells[row], self.filled[row]))):
                return row
            if self.numbers[row].any():
                break
            found = row if self.filled[row].sum() > 1 else found
        return found


def label_column(grid: Grid, order: str | None, *, of_origins: bool = True) -> int | None:
    """The first column that names one period after another."""
    for column in np.flatnonzero(grid.filled.any(axis=0))[:_LABELS_WITHIN].tolist():
        rows = grid.data_rows(column + 1)
        periods = read_periods([grid.cells[row][column] for row in rows], order)
        if words.says(grid.captions[column], words.COMPANY) or words.says(grid.captions[column], words.PREMIUM):
            continue
        numbered = periods.dated or (
            periods.values[periods.found].min(initial=100) < 100 and (periods.step == 1 or not of_origins)
        )
        labels = {grid.cells[row][column] for row in compress(rows, periods.found)}
        # Counts may pass for a spreadsheet's numbers of days, but not for one in each month.
        numbered = numbered and not (grid.numbers[rows, column].all() and len(labels) > len(periods.steps) + 1)
        if periods.are_regular and numbered and periods.found.sum() > grid.numbers[rows, column].sum() / 2:
            following = read_periods([grid.cells[row][column + 1] for row in rows], order)
            if not periods.dated and following.dated and following.are_regular and _is_named(grid, column + 1):
                # The rows are only numbered here.
                return column + 1
            # Without a header, a number that stands alone in the last row is the newest origin's amount.
            last = np.flatnonzero(grid.numbers.any(axis=1))[-1]
            return None if grid.header is None and last > rows[-1] and grid.numbers[last, column] else column
        if 2 * grid.numbers[rows, column].sum() > len(rows) and not _is_named(grid, column):
            break
    return None


def _is_named(grid: Grid, column: int) -> bool:
    return look_of(grid.captions[column]) is Look.TEXT


def is_transposed(grid: Grid) -> bool:
    """Dates run across, and under the first stands a whole origin, which no calendar period would hold."""
    column = label_column(grid, None, of_origins=False)
    if column is None or grid.header is None:
        return False
    header = read_periods(grid.cells[grid.header][column + 1 :])
    if header.found.sum() < 2:
        return False
    labels = read_periods([grid.cells[row][column] for row in grid.data_rows(column + 1)])
    if not header.dated:
        return not labels.dated and labels.step > 1 and header.step == 1
    rows = np.array(grid.data_rows(column + 1))[labels.found]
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
    rows: list[int] = field(default_factory=list)


def parts_of(grid: Grid, rows: list[int], column: int | None, naming: list[int], origins: Integers) -> list[Part]:
    """A triangle ends where its origins begin again, or where the `naming` columns name another line."""
    parts: list[Part] = []
    run: dict[str, Part] = {}
    label, previous = "", -1
    for row in rows:
        texts = [shown(grid.cells[row][place]) for place in naming if grid.filled[row, place]]
        label = " ".join(texts) or label
        key = folded(label)
        repeated = key in run and origins[row] in origins[run[key].rows]
        if repeated and origins[previous] == origins[row] and not texts:
            if grid.cells[previous][column or 0] != grid.cells[row][column or 0]:
                # Several days of one month: a register, and no triangle.
                return []
            raise UserError(_("The origin in the cell {cell} stands twice.").format(cell=grid.name(row, column or 0)))
        run = {} if repeated else run
        if key not in run:
            run[key] = Part(label)
            parts.append(run[key])
        run[key].rows.append(row)
        previous = row
    return parts


def first_amounts(grid: Grid, start: int) -> int:
    """Columns of text, such as the line of business, may follow the origins."""
    rows = grid.data_rows(start)
    for column in range(start, grid.width):
        named = read_periods([grid.captions[column]]).found[0]
        if named or 2 * grid.numbers[rows, column].sum() > grid.filled[rows, column].sum():
            return column
    return start
