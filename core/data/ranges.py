"""Cells and ranges under the names that a spreadsheet gives them: C4, B13:G18."""

import re
from typing import NamedTuple

from core.base.errors import UserError
from core.base.i18n import _

_CORNER = r"\$?([A-Z]{1,3})\$?([1-9]\d{0,7})?"
_RANGE = re.compile(rf"{_CORNER}(?::{_CORNER})?")
_TO_THE_END = 10**8
# On a Russian keyboard these look the same.
_LATIN = str.maketrans("АВСЕНКМОРТХ", "ABCEHKMOPTX", " ")


class CellRange(NamedTuple):
    """Rows and columns are counted from 0, and all four lie inside the range."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> "CellRange":
        """Takes B13:G18 and B13; also B13:G and B:G, which run down to the last row."""
        match = _RANGE.fullmatch(text.upper().translate(_LATIN))
        if not match or not (match[2] or match[3]):
            raise UserError(_("“{text}” is no range of cells. Write it as B13:G18.").format(text=text[:40]))
        last = (match[4] or _TO_THE_END) if match[3] else match[2]
        top, bottom = sorted((int(match[2] or 1) - 1, int(last) - 1))
        left, right = sorted(_column_number(letters) for letters in (match[1], match[3] or match[1]))
        return cls(top, left, bottom, right)

    def __str__(self) -> str:
        last = column_name(self.right) if self.bottom == _TO_THE_END - 1 else cell_name(self.bottom, self.right)
        return cell_name(self.top, self.left) + ("" if self.size == 1 else f":{last}")

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def shared_with(self, other: "CellRange") -> int:
        """The number of cells that lie in both."""
        rows = min(self.bottom, other.bottom) - max(self.top, other.top) + 1
        return max(rows, 0) * max(min(self.right, other.right) - max(self.left, other.left) + 1, 0)


def column_name(column: int) -> str:
    """A for 0, AA for 26."""
    letters, number = "", column + 1
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def cell_name(row: int, column: int) -> str:
    """Both are counted from 0."""
    return f"{column_name(column)}{row + 1}"


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
