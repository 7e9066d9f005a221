"""What a sheet holds beside its values. The library that reads the values gives none of it."""

import re
from dataclasses import dataclass, field

from core.data.table import Span, Table
from core.data.values.numbers import shape_of

ERROR = "#VALUE!"
ERROR_CODES = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!", 0x2A: "#N/A"}
DURATION = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
BUILT_IN_DURATION = 46


@dataclass
class Extras:
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    """By row and column, what stands for an error or for a formula without a result."""
    merges: list[Span] = field(default_factory=list)
    currencies: dict[str, list[Span]] = field(default_factory=dict)
    from_1904: bool = False
    _latest: dict[tuple[str, int], int] = field(default_factory=dict)

    def put(self, row: int, column: int, text: str) -> None:
        self.texts.setdefault(row, {})[column] = text

    def drop(self, row: int, column: int) -> None:
        del self.texts[row][column]
        if not self.texts[row]:
            del self.texts[row]

    def in_currency(self, row: int, column: int, currency: str) -> None:
        spans, place = self.currencies.setdefault(currency, []), self._latest.get((currency, column))
        if place is not None and spans[place].last == row - 1:
            spans[place] = Span(column, spans[place].first, row)
        else:
            self._latest[currency, column] = len(spans)
            spans.append(Span(column, row, row))

    def onto(self, table: Table) -> Table:
        table.merges, table.currencies, table.from_1904 = self.merges, self.currencies, self.from_1904
        return table


def currency_of(number_format: str) -> str | None:
    """Of a format such as `#,##0.00 [$₽-419]`, `"$"#,##0` or `0\\ "руб."`."""
    section = re.sub(r"[_*].", "", number_format.split(";")[0])
    bracketed = re.findall(r"\[\$([^\]-]+)", section)
    literal = re.sub(r'\[[^\]]*\]|["\\]', "", section)
    for sign in (*bracketed, *re.split(r"[#0?][#0?,. ]*", literal)):
        shape = shape_of(f"1 {sign.strip()}")
        if shape and shape.unit not in ("", "%"):
            return shape.unit
    return bracketed[0].strip() if bracketed else None
