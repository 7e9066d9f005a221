"""Collects the cells of a table that markup gives one by one."""

from core.data import limits
from core.data.formats.extras import Extras
from core.data.table import BLOCK_ROWS, EXACT, Block, Span, Table


def exact(number: float) -> str:
    """Spreadsheets keep 15 digits; any beyond them are left by binary arithmetic."""
    return str(int(number)) if number.is_integer() and abs(number) < 1e18 else f"{EXACT}{number:.15g}"


def number_or_text(written: str) -> str:
    try:
        return exact(float(written))
    except ValueError:
        return written


def whole_number(written: str | None, least: int = 1) -> int:
    """Of an attribute such as a span; `least` where it is missing or odd."""
    usable = written and written.isascii() and written.isdigit() and len(written) < 10
    return max(int(written or 0), least) if usable else least


class Grid:
    """Empty rows and cells take room only once something follows them, since a format alone may reach very far."""

    def __init__(self, name: str) -> None:
        self.extras = Extras()
        self.height = 0
        self._name = name
        self._blocks: list[Block] = []
        self._rows: list[list[str]] = []
        self._covered: dict[int, int] = {}
        """By column, the last row that a merged cell above reaches."""
        self._cells = self._column = 0

    def new_row(self, number: int = 0) -> None:
        """`number` counts from 1, and leaves blank rows before it."""
        self.height, self._column = max(number, self.height + 1), 0

    def add(self, text: str, width: int = 1, height: int = 1, number: int = 0) -> int:
        """Puts the cell in the column `number`, counted from 1, or else in the next free one. Returns the column."""
        self.height = max(self.height, 1)
        row, column = self.height - 1, max(self._column, number - 1)
        while not number and self._covered.get(column, -1) >= row:
            column += 1
        self._column = column + width
        if text:
            limits.check_shape(self.height, column + width, self._name)
            cells = self._last_row()
            self._cells += column + width - len(cells)
            limits.check_sheet(self._cells, 1, self._name)
            cells += [*[""] * (column - len(cells)), text, *[""] * (width - 1)]
        if height > 1:
            self.extras.merges.append(Span(column, row, row + height - 1))
            self._covered |= dict.fromkeys(range(column, min(column + width, limits.MOST_COLUMNS)), row + height - 1)
        return column

    def _last_row(self) -> list[str]:
        while len(self._blocks) * BLOCK_ROWS + len(self._rows) < self.height:
            if len(self._rows) == BLOCK_ROWS:
                self._blocks.append(Block.of(self._rows))
                self._rows = []
            self._rows.append([])
        return self._rows[-1]

    def table(self) -> Table:
        table = Table([*self._blocks, *([Block.of(self._rows)] if self._rows else [])])
        # As in a workbook, a short row has empty cells and no other is the longer for it.
        table.lengths[:] = table.width
        return self.extras.onto(table)
