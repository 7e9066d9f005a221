"""Where the header stands and the data begin, and what the columns are called."""

from collections import Counter
from dataclasses import dataclass

from core.base.errors import UserError
from core.base.i18n import _
from core.data.structure.vocabulary import AMOUNT, IDENTIFIER, is_known, plain
from core.data.table import Table, shown
from core.data.values.cells import DATA_LOOKS, Look, look_of

_ROWS_STUDIED = 300
_LONGEST_PREAMBLE = 30


@dataclass(frozen=True)
class Layout:
    header_rows: tuple[int, ...]
    """The main one first."""
    first_row: int
    headers: tuple[str, ...]
    """As written; empty for a column that has none."""
    names: tuple[str, ...]
    """Distinct, and never empty."""
    row_names: bool = False
    """The header lacks a cell for the first column, as R writes it."""

    def column(self, name: str) -> int | None:
        """By exact name, by name in any case or punctuation, or by number."""
        for spell in (str, str.casefold, plain):
            found = [index for index, known in enumerate(self.names) if spell(known) == spell(shown(name))]
            if len(found) == 1:
                return found[0]
        return int(name) - 1 if name.isdecimal() and 1 <= int(name[:9]) <= len(self.names) else None


def find_layout(table: Table, header_row: int | None) -> Layout:
    """`header_row` is the user's choice: as the sheet numbers it, or 0 for none."""
    rows = {index: table.row(index) for index in table.filled.nonzero()[0][:_ROWS_STUDIED].tolist()}
    looks = {index: [look_of(cell) for cell in row] for index, row in rows.items()}
    if header_row and not 0 < header_row - table.top <= len(table):
        raise UserError(_("The table has no row {row}.").format(row=header_row))
    header_row = header_row and header_row - table.top
    usual = _usual_looks(list(looks.values()))
    header = _find_header(rows, looks, usual) if header_row is None else header_row - 1
    if header < 0:
        start = next((index for index, row in looks.items() if _matches(row, usual)), 0) if header_row is None else 0
        return Layout((), start, ("",) * table.width, _names([""] * table.width))
    headers, header_rows = [shown(cell) for cell in table.row(header)], [header]
    for other in (header + 1, header - 1) if header_row is None else ():
        if other in rows and _completes(headers, looks[other]):
            upper, lower = (headers, rows[other]) if other > header else (rows[other], headers)
            headers = _merged(upper, lower)
            header_rows.append(other)
            break
    first_row = max(header_rows) + 1
    if _numbers_the_columns(rows.get(first_row, []), headers):
        header_rows.append(first_row)
        first_row += 1
    row_names = _has_row_names(table, header, [rows[index] for index in rows if index >= first_row])
    if row_names:
        headers = ["", *headers[:-1]]
    return Layout(tuple(header_rows), first_row, tuple(headers), _names(headers), row_names)


def _usual_looks(looks: list[list[Look]]) -> dict[int, Look]:
    """The columns that hold a number or a date in most rows of data."""
    data = [row for row in looks if any(look in DATA_LOOKS for look in row)]
    commonest = [Counter(column).most_common(1)[0][0] for column in zip(*reversed(data), strict=True)]
    return {column: look for column, look in enumerate(commonest) if look in DATA_LOOKS}


def _matches(row: list[Look], usual: dict[int, Look]) -> int:
    return sum(row[column] is look for column, look in usual.items())


def _find_header(rows: dict[int, list[str]], looks: dict[int, list[Look]], usual: dict[int, Look]) -> int:
    def could_be_header(index: int) -> bool:
        texts = sum(looks[index][column] is Look.TEXT for column in usual)
        return texts > _matches(looks[index], usual) or (
            texts > 0 and known(index) > 1 and Look.DATE not in looks[index]
        )

    def known(index: int) -> int:
        return sum(is_known(cell) for cell, look in zip(rows[index], looks[index], strict=True) if look is Look.TEXT)

    def merit(index: int) -> tuple[int, int]:
        return known(index) + looks[index].count(Look.TEXT), index

    order = list(rows)
    start = next((n for n, index in enumerate(order) if _matches(looks[index], usual) >= 0.75 * len(usual)), 0)
    best = max(filter(could_be_header, order[:start]), key=merit, default=-1)
    if best < 0 or known(best) < 2:
        # Lines such as "Year; 2023" above the header look like data, though they begin with a caption.
        for index in order[start : start + _LONGEST_PREAMBLE]:
            named = known(index) > 1 or any(AMOUNT.match(plain(rows[index][column])) for column in usual)
            if could_be_header(index) and named and index != order[-1]:
                return index if best < 0 or merit(index)[0] > merit(best)[0] else best
            if next(look for look in [*looks[index], Look.TEXT] if look is not Look.EMPTY) is not Look.TEXT:
                break
    return best


def _completes(headers: list[str], other: list[Look]) -> bool:
    """Is the neighbouring row the other half of a header with merged cells?"""
    if any(look in DATA_LOOKS for look in other) or other.count(Look.TEXT) < 2:
        return False
    return any(not header and look is Look.TEXT for header, look in zip(headers, other, strict=True))


def _merged(upper: list[str], lower: list[str]) -> list[str]:
    names, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")
        names.append(shown(f"{group} {below}"))
    return names


def _numbers_the_columns(row: list[str], headers: list[str]) -> bool:
    """Official forms put 1, 2, 3… under the header."""
    cells = [cell for cell in row if cell]
    return len(cells) >= max(sum(map(bool, headers)), 2) and cells == [str(n + 1) for n in range(len(cells))]


def _has_row_names(table: Table, header: int, data: list[list[str]]) -> bool:
    length = int(table.lengths[header])
    if len(data) < 2 or length + 1 != table.width or not all(row[length] for row in data):
        return False
    counted = [row[0] for row in data] == [str(n + 1) for n in range(len(data))]
    return counted and not IDENTIFIER.search(plain(table.row(header)[0]))


def _names(headers: list[str]) -> tuple[str, ...]:
    counts = Counter(headers)
    return tuple(
        _("Column {number}").format(number=number)
        if not header
        else header
        if counts[header] == 1
        else f"{header} ({number})"
        for number, header in enumerate(headers, 1)
    )
