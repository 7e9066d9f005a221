"""The tables that stand on one sheet: where each lies and what it is called, before any is read.

The sheet is cut in two, and its parts again, wherever one table ends and another begins: at an empty column between
tables that can each stand alone, or at a heading that follows rows of data. An empty row or column alone parts nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np

from core.base.arrays import Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.data.ranges import CellRange
from core.data.table import Mask, Table, shown
from core.data.triangles import words
from core.data.triangles.periods import counts_periods, read_periods
from core.data.values.cells import DATA_LOOKS, Look, look_of

# A sheet that begins with so many rows of one table is taken to hold no other.
_FIRST_ROWS = 700
_MOST_CELLS = 1_000_000
_LONGEST_NAME = 60
_A_FEW_CELLS = 8


@dataclass(frozen=True)
class Area:
    """One table of a sheet."""

    cells: CellRange
    """From its header to its last row of data."""
    title: str = ""
    """The words above it, and those in its corner."""
    header: tuple[str, ...] = ()
    """Its own, or else that of the table above."""
    preamble: str = ""
    """Words further above, which may speak of the whole sheet."""

    @property
    def name(self) -> str:
        name = self.title or ", ".join(filter(None, self.header[:4]))
        return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"

    def __str__(self) -> str:
        return f"{self.name} ({self.cells})" if self.name else str(self.cells)


def find_areas(table: Table) -> list[Area]:
    """From top to bottom, with their cells as the sheet names them."""
    most = max(_MOST_CELLS // max(table.width, 1), 1)
    height = min(len(table), _FIRST_ROWS, most)
    areas = _Cutter(table, height).areas()
    if len(areas) > 1 and height < len(table):
        height = min(len(table), most)
        areas = _Cutter(table, height).areas()
    found: list[Area] = []
    for area in sorted(areas, key=lambda area: area.cells):
        top, left, bottom, right = area.cells
        if height < len(table) and bottom == max(each.cells.bottom for each in areas):
            bottom = int(np.flatnonzero(table.filled)[-1])
        cells = CellRange(top + table.top, left + table.left, bottom + table.top, right + table.left)
        above = next((each.header for each in reversed(found) if each.cells.left == cells.left), ())
        # What stands above the first table may speak of all, even with a line such as "As at; 31.12.2023" under it.
        top_words = found[0].preamble + f" {found[0].name}" * (found[0].cells.size <= _A_FEW_CELLS) if found else ""
        found.append(
            replace(area, cells=cells, header=area.header or above, preamble=area.preamble or top_words.strip())
        )
    return found


def pointed_at(text: str, areas: list[Area], follows: bool, notes: list[str], warnings: list[str]) -> CellRange:
    """The cells that the user means. One cell stands for its table, and a range that `follows` for the nearest."""
    cells = CellRange.parse(text)
    nearest = area_of(cells, areas)
    if cells.size == 1 or follows:
        if nearest is None or 2 * nearest.cells.shared_with(cells) < cells.size:
            raise UserError(_("No table stands at {cells}.").format(cells=cells))
        if follows and nearest.cells != cells:
            notes.append(_("The table of {before} now stands in {cells}.").format(before=cells, cells=nearest.cells))
        return nearest.cells
    if nearest and nearest.cells.bottom > cells.bottom:
        message = _("The table goes on below {cells}, to row {row}. Those rows are not read.")
        warnings.append(message.format(cells=cells, row=nearest.cells.bottom + 1))
    return cells


def area_of(cells: CellRange, areas: list[Area]) -> Area | None:
    """The one that has the most of these cells."""
    touched = [area for area in areas if area.cells.shared_with(cells)]
    return max(touched, key=lambda area: area.cells.shared_with(cells), default=None)


class _Cutter:
    """A part of the sheet is given by its rows that hold something, and a slice of columns."""

    def __init__(self, table: Table, height: int) -> None:
        self.cells = [table.row(row) for row in range(height)]
        looks = [list(map(look_of, row)) for row in self.cells]
        shape = (height, table.width)
        self.filled = np.array([[look is not Look.EMPTY for look in row] for row in looks], bool).reshape(shape)
        self.data = np.array([[look in DATA_LOOKS for look in row] for row in looks], bool).reshape(shape)

    def areas(self) -> list[Area]:
        found, waiting = [], [(np.arange(len(self.cells)), slice(0, self.filled.shape[1]))]
        while waiting:
            rows, columns = waiting.pop()
            rows = rows[self.filled[rows, columns].any(axis=1)]
            is_data = self._are_data(rows, columns)
            if not is_data.any():
                continue
            if cut := self._column_cut(rows, rows[is_data], columns):
                waiting += [(rows, slice(columns.start, cut)), (rows, slice(cut, columns.stop))]
            elif cuts := list(self._row_cuts(rows, is_data, columns)):
                waiting += [(part, columns) for part in np.split(rows, cuts)]
            else:
                found.append(self._area(rows, is_data, columns))
        return found

    def _texts(self, row: int, columns: slice) -> list[str]:
        return list(compress(self.cells[row][columns], self.filled[row, columns]))

    def _counts(self, row: int, columns: slice) -> bool:
        return counts_periods(self._texts(row, columns))

    def _are_data(self, rows: Integers, columns: slice) -> Mask:
        data = self.data[rows, columns]
        found: Mask = np.count_nonzero(data, axis=1) > 0
        # A row that only happens to count, such as "1, 2", stands right under one that is like it.
        continues = np.append(False, (data[1:] == data[:-1]).all(axis=1))
        continues |= np.append(False, found[:-1] & (np.diff(rows) == 1)) & (data.sum(axis=1) < 3)
        for place in np.flatnonzero(found & ~continues).tolist():
            found[place] = not self._counts(rows[place], columns)
        return found

    def _column_cut(self, rows: Integers, data_rows: Integers, columns: slice) -> int | None:
        used = columns.start + np.flatnonzero(self.filled[rows, columns].any(axis=0))
        amounts = [column for column in used.tolist() if self.data[data_rows, column].any()]
        for before, column in pairwise(used.tolist()):
            left, right = slice(columns.start, column), slice(column, columns.stop)
            whole_left = len(amounts) > 2 and amounts[1] < column < amounts[-1]
            if column == before + 1 or column <= amounts[0]:
                parts = whole_left and self._repeats_labels(data_rows, amounts[0], column)
            elif column > amounts[-1]:
                # Remarks in the margin, unless they fill a column of the table.
                parts = 2 * self.filled[data_rows, right].any(axis=1).sum() < len(data_rows)
            else:
                ours, theirs = self._are_data(rows, left), self._are_data(rows, right)
                apart = ours.argmax() != theirs.argmax() or (theirs & ~ours).any()
                parts = apart or (whole_left and self._stands_alone(rows, theirs, right))
            if parts:
                return column
        return None

    def _repeats_labels(self, rows: Integers, labels: int, column: int) -> bool:
        same = [self.cells[row][column] for row in rows.tolist() if self.cells[row][column] == self.cells[row][labels]]
        return 2 < len(set(same)) == len(same) == len(rows) and bool(self.data[rows[0], column + 1 :].any())

    def _stands_alone(self, rows: Integers, is_data: Mask, columns: slice) -> bool:
        """It has its own header of periods, or its own labels."""
        heading, first = rows[: is_data.argmax()].tolist(), rows[is_data][:3].tolist()
        labels = [self.cells[row][columns.start] for row in first]
        periods = read_periods(labels)
        whole = slice(0, columns.stop)
        counted = any(self._counts(row, columns) and not self._counts(row, whole) for row in heading)
        return counted or bool(periods.found.all() and periods.dated and len(set(labels)) == len(labels) > 1)

    def _row_cuts(self, rows: Integers, is_data: Mask, columns: slice) -> Iterator[int]:
        """The places among `rows` at which a new table, or its title, begins."""
        places, counts = np.flatnonzero(is_data).tolist(), self.data[rows, columns].sum(axis=1)
        first, header = places[0], self._header(rows[: places[0]].tolist(), columns)
        for last, place in pairwise(places):
            heading = rows[last + 1 : place].tolist()
            if rows[place] == rows[last] + 1:
                continue
            new = self._header(heading, columns)
            if new is not None and not self._heads(new, rows[place], columns):
                new = None
            # A triangle narrows step by step, and the next begins wide again.
            steps = np.diff(counts[first : last + 1][is_data[first : last + 1]])
            widens = (steps < 0).sum() > 1 and steps.max() <= 0 and counts[place] > counts[last] + 1
            start_label, end_label, label = (self._texts(rows[each], columns)[0] for each in (first, last, place))
            again = label == start_label != end_label
            spaced = rows[place] - rows[last] > place - last
            alike = (self.data[rows[last], columns] == self.data[rows[place], columns]).all()
            if widens or (heading and again) or (new is not None and self._counts(new, columns)):
                parts = True
            elif new is None:
                shifted = self.filled[rows[place], columns].argmax() != self.filled[rows[last], columns].argmax()
                parts = bool(heading) and shifted and spaced
            else:
                # A long list repeats its header on each page, and may have a row of nothing but words.
                repeated = header is not None and self.cells[new][columns] == self.cells[header][columns]
                parts = not repeated and (spaced or not alike)
            if parts:
                # Remarks that touch the last table and not the next are its footnotes.
                gaps = np.flatnonzero(np.diff(rows[last : place + 1]) > 1).tolist()
                start = last + 1 + (gaps[0] if gaps else 0)
                yield start if start < place and (new is None or rows[start] <= new) else last + 1
                first, header = place, header if new is None else new

    def _heads(self, row: int, data_row: int, columns: slice) -> bool:
        """A header names every column of data, except perhaps the first."""
        unnamed = (self.data[data_row, columns] & ~self.filled[row, columns]).sum()
        return bool(unnamed <= 1 < self.data[data_row, columns].sum() or not unnamed) or self._counts(row, columns)

    def _header(self, heading: list[int], columns: slice) -> int | None:
        wide = [row for row in heading if self.filled[row, columns].sum() > 1]
        return next(reversed([row for row in wide if self._counts(row, columns)] or wide), None)

    def _area(self, rows: Integers, is_data: Mask, columns: slice) -> Area:
        data_rows = rows[is_data].tolist()
        heading = rows[rows < data_rows[0]].tolist()
        main = self._header(heading, columns)
        top = data_rows[0] if main is None else main
        # Merged cells make a header of two rows.
        if main is not None and main - 1 in heading and self.filled[main - 1, columns].sum() > 1:
            top -= 1
        used = columns.start + np.flatnonzero(self.filled[top : data_rows[-1] + 1, columns].any(axis=0))
        cells = CellRange(top, int(used[0]), data_rows[-1], int(used[-1]))
        header = () if main is None else tuple(map(shown, self.cells[main][cells.left : cells.right + 1]))
        said = {row: self._words(row, columns) for row in heading if row != main}
        lines = [row for row, text in said.items() if text]
        near = [row for row in lines[-2:] if row >= lines[-1] - 1]
        title = [said[row] for row in near]
        if main is not None and self._counts(main, columns):
            corner = "" if words.has_digit(header[0]) or words.names_an_axis(header[0]) else header[0]
            # Beside a column of origins, the first heads a column too.
            if len(header) > 1 and words.has_digit(header[1]) and corner not in " ".join(title):
                title += [corner] if words.measure_of(corner) or words.basis_of(corner) or not title else []
        return Area(cells, " ".join(title).strip(), header, " ".join(said[row] for row in lines if row not in near))

    def _words(self, row: int, columns: slice) -> str:
        """Without those that only name an axis, such as "Development year"."""
        texts = map(shown, self._texts(row, columns))
        return " ".join(text for text in texts if not (len(text.split()) < 5 and words.names_an_axis(text)))
