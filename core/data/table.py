"""The cells of a file as text, before anything is known of their meaning.

Rows are held in blocks, and each column of a block is one UTF-8 string. That takes about as much memory as the file,
lets a whole column be cleaned in one call, and keeps every call so short that other threads get their turn.
"""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, repeat, zip_longest
from operator import not_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.base.task import taking_turns
from core.data.ranges import CellRange, cell_name

BLOCK_ROWS = 1024
BETWEEN = b"\0"
EXACT = "\x01"
"""Starts a number that a workbook held as a number, so that its point is a decimal point whatever the text uses."""
UNCALCULATED = "=…"
"""Stands for a formula whose result the workbook does not hold."""
TO_SHAPE = bytes.maketrans(b"012345678", b"9" * 9)

Mask = NDArray[np.bool_]


class Span(NamedTuple):
    """Cells of one column, from the row `first` to the row `last`."""

    column: int
    first: int
    last: int


@dataclass(frozen=True)
class Block:
    columns: tuple[bytes, ...]
    lengths: NDArray[np.int16]
    """How many cells each row has, empty ones included."""
    filled: NDArray[np.int16]
    digests: NDArray[np.int64]
    """Equal for rows that are equal in every column."""

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]]) -> "Block":
        columns = list(zip_longest(*rows, fillvalue="")) or [("",) * len(rows)]
        lengths = np.fromiter(map(len, rows), np.int16, len(rows))
        return cls(
            columns=tuple("\0".join(column).encode("utf-8", "replace") for column in columns),
            lengths=lengths,
            filled=lengths - np.array([row.count("") for row in rows], np.int16),
            digests=np.array([hash("\0".join(row).encode("utf-8", "replace")) for row in rows], np.int64),
        )

    @classmethod
    def of_plain_text(cls, text: str, separator: str) -> "Block | None":
        """What `of` would give, in half the time; None unless the lines are unquoted, unpadded and equally long."""
        written, sign = text.encode("utf-8", "replace").removesuffix(b"\n"), separator.encode()
        flat = written.translate(bytes.maketrans(sign + b"\n", 2 * BETWEEN))
        if b'"' in flat or BETWEEN + b" " in flat or flat.startswith(b" "):
            return None
        lines = written.translate(bytes.maketrans(sign, BETWEEN)).split(b"\n")
        width = lines[0].count(BETWEEN) + 1
        if set(map(bytes.count, lines, repeat(0))) != {width - 1}:
            return None
        cells = flat.split(BETWEEN)
        columns = [cells[index::width] for index in range(width)]
        lengths = np.full(len(lines), width, np.int16)
        filled = lengths.copy()
        for column in columns:
            if not all(column):
                filled -= np.fromiter(map(not_, column), bool, len(lines))
        digests = np.fromiter(map(hash, lines), np.int64, len(lines))
        return cls(tuple(map(BETWEEN.join, columns)), lengths, filled, digests)

    def __len__(self) -> int:
        return len(self.lengths)

    def column(self, index: int) -> bytes:
        return self.columns[index] if index < len(self.columns) else BETWEEN * (len(self) - 1)


class Table:
    """Rows and columns are counted from 0."""

    def __init__(self, blocks: Iterable[Block], sheets: Sequence[tuple[int, str]] = ()) -> None:
        self.blocks = list(blocks)
        self.sheets = list(sheets)
        """For joined sheets, the first row and the name of each."""
        self.width = max((len(block.columns) for block in self.blocks), default=0)
        self._starts = [0, *accumulate(map(len, self.blocks))]
        self.lengths, self.filled, self.digests = (
            np.concatenate([getattr(block, name) for block in self.blocks] or [np.zeros(0, np.int16)])
            for name in ("lengths", "filled", "digests")
        )
        self.merges: list[Span] = []
        self.currencies: dict[str, list[Span]] = {}
        """The cells whose format shows each currency, where the formats show several."""
        self.from_1904 = False
        """The workbook counts its days from 1904, not from 1900."""
        self.top = self.left = 0
        """Where the first cell stands in the sheet, if this is only a part of it."""
        self._opened: tuple[int, list[list[str]]] = (-1, [])

    def __len__(self) -> int:
        return self._starts[-1]

    def row(self, index: int) -> list[str]:
        number = bisect_right(self._starts, index) - 1
        opened = self._opened
        if opened[0] != number:
            block = self.blocks[number]
            opened = self._opened = number, [block.column(i).decode().split("\0") for i in range(self.width)]
        return [column[index - self._starts[number]].strip() for column in opened[1]]

    def pieces(self, column: int, first_row: int = 0) -> Iterator[tuple[slice, bytes]]:
        """The column from `first_row` down: the rows of each piece, and their cells joined by `BETWEEN`."""
        for start, block in taking_turns(zip(self._starts, self.blocks, strict=False)):
            end, cells = start + len(block), block.column(column)
            if start >= first_row:
                yield slice(start, end), cells
            elif end > first_row:
                yield slice(first_row, end), cells.split(BETWEEN, first_row - start)[-1]

    def sample(self, column: int, first_row: int, size: int = 400) -> list[str]:
        """Cells that are not empty, in order, from all along the column."""
        pieces = [cells for _rows, cells in self.pieces(column, first_row) if cells.strip(b"\0 ")]
        spread = pieces[:: max(len(pieces) // 4, 1)]
        found = [cell for cells in spread for cell in cells.split(BETWEEN) if cell.strip()]
        return [cell.decode().strip() for cell in found[:: max(len(found) // size, 1)]]

    def unmerged(self, first_row: int) -> "Table":
        """With the text of each merged cell from `first_row` down repeated in all its rows."""
        merges = [span for span in self.merges if first_row <= span.first < len(self) and span.column < self.width]
        if not self.merges:
            return self
        repeated: dict[int, list[tuple[int, int, str]]] = {}
        for column, first, last in sorted(merges, key=lambda span: span.first):
            text = self.row(first)[column]
            for row in range(first + 1, min(last + 1, len(self))):
                repeated.setdefault(bisect_right(self._starts, row) - 1, []).append((row, column, text))
        blocks = list(self.blocks)
        for number, cells in taking_turns(repeated.items()):
            start, block = self._starts[number], blocks[number]
            rows = [self.row(start + place) for place in range(len(block))]
            for row, column, text in cells:
                rows[row - start][column] = text
            # A row that is blank but for a merged label is still blank.
            blocks[number] = replace(Block.of(rows), lengths=block.lengths, filled=block.filled)
        table = Table(blocks, self.sheets)
        # Rewritten rows are padded and trimmed, so the header's repeats must be compared as they were.
        same = np.isin(self.digests, self.digests[:first_row])
        table.digests[same] = self.digests[same]
        return self._passed_on(table, merges)

    def within(self, cells: CellRange) -> "Table":
        """The part that lies in a range of the sheet."""
        top, left = max(cells.top - self.top, 0), max(cells.left - self.left, 0)
        end, right = min(cells.bottom - self.top + 1, len(self)), cells.right - self.left + 1
        if top == left == 0 and end == len(self) and right >= self.width:
            return self
        blocks = []
        for start in taking_turns(range(top, end, BLOCK_ROWS)):
            rows = range(start, min(start + BLOCK_ROWS, end))
            blocks.append(Block.of([self.row(row)[left : min(right, self.lengths[row])] for row in rows]))

        def moved(spans: list[Span]) -> list[Span]:
            inside = (span for span in spans if left <= span.column < right and span.last >= top and span.first < end)
            return [Span(column - left, max(first - top, 0), last - top) for column, first, last in inside]

        table = self._passed_on(Table(blocks), moved([span for span in self.merges if span.first >= top]))
        table.currencies = {name: moved(spans) for name, spans in self.currencies.items()}
        table.top, table.left = self.top + top, self.left + left
        return table

    def with_columns(self, columns: dict[int, list[str]]) -> "Table":
        """With other cells, one for each row, in these columns."""
        blocks = []
        for start, block in zip(self._starts, self.blocks, strict=False):
            new = {index: "\0".join(cells[start : start + len(block)]).encode() for index, cells in columns.items()}
            cells = tuple(new.get(index, block.column(index)) for index in range(self.width))
            blocks.append(replace(block, columns=cells))
        table = Table(blocks, self.sheets)
        table.digests = self.digests
        return self._passed_on(table, self.merges)

    def _passed_on(self, table: "Table", merges: list[Span]) -> "Table":
        table.merges, table.currencies, table.from_1904 = merges, self.currencies, self.from_1904
        table.top, table.left = self.top, self.left
        return table

    @property
    def cells(self) -> CellRange:
        """Where it lies in the sheet."""
        return CellRange(self.top, self.left, self.top + len(self) - 1, self.left + self.width - 1)

    def cell_name(self, row: int, column: int) -> str:
        return cell_name(self.top + row, self.left + column)

    def copies(self, column: int) -> Mask:
        """The rows in which the column only repeats a merged cell above."""
        return self.rows_of([span._replace(first=span.first + 1) for span in self.merges if span.column == column])

    def rows_of(self, spans: Iterable[Span]) -> Mask:
        found = np.zeros(len(self), bool)
        for span in spans:
            found[span.first : span.last + 1] = True
        return found

    @classmethod
    def joined(cls, tables: dict[str, "Table"]) -> "Table":
        starts = list(accumulate(map(len, tables.values()), initial=0))
        blocks = (block for table in tables.values() for block in table.blocks)
        whole = cls(blocks, list(zip(starts, tables, strict=False)))
        for start, table in zip(starts, tables.values(), strict=False):
            whole.from_1904, whole.top, whole.left = table.from_1904, table.top, table.left
            lists = [(whole.currencies.setdefault(name, []), spans) for name, spans in table.currencies.items()]
            for target, spans in (*lists, (whole.merges, table.merges)):
                target += [Span(column, first + start, last + start) for column, first, last in spans]
        return whole

    def place(self, index: int) -> tuple[str, int]:
        """The sheet, where several are joined, and the row's number as a spreadsheet shows it."""
        start, sheet = max((entry for entry in self.sheets if entry[0] <= index), default=(0, ""))
        return sheet, self.top + index - start + 1


def shown(cell: str) -> str:
    """A cell on one line, as the user knows it."""
    return " ".join(cell.replace(EXACT, "").split())


def folded(cell: str) -> str:
    """The same for all spellings of a label: in any case, with a stray full stop, or with é composed either way."""
    return unicodedata.normalize("NFKC", shown(cell)).casefold().rstrip(".,; ")
