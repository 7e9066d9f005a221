"""Tables and text on the sheets of an Excel workbook: numbers as numbers, in the format that the window shows."""

import datetime
import io
import math
import re
from collections.abc import Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _, language
from core.base.task import Task
from core.presentation.answer import Tone
from core.presentation.styles import Style
from core.presentation.table import Table
from core.report.document import ACCENT, HEADER_FILL, QUIET_INK, TONES, GroupedTable, Live, NamedTable, bold_rows
from core.report.shown_numbers import Shown
from core.report.text import wrapped, writable

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_NAME = 1_048_576, 16_384, 31
_LONGEST_TEXT = 32_767
_LINE_HEIGHT = 15
_A4 = 9
_NEARLY_CERTAIN = 0.999999
_WIDEST_COLUMN = 56
_UPRIGHT_PAGE_WIDTH = 110
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": ACCENT},
    "heading": {"bold": True, "font_size": 12, "font_color": ACCENT},
    "note": {"font_color": QUIET_INK},
    "warning": {"font_color": TONES[Tone.WARNING]},
    "header": {"bold": True, "bg_color": HEADER_FILL, "bottom": 1, "text_wrap": True, "valign": "vcenter"},
    "link": {"font_color": "#0b66b2", "underline": 1},
    "input": {"font_color": "#0000c8"},
    "plain": {},
}


def number_format(value: float, style: Style, decimals: int | None) -> str:
    """Excel's code for a cell. The reader's own Excel supplies the decimal mark and the grouping."""
    if style is Style.COUNT:
        return "#,##0"
    if style is Style.PERCENT:
        return f"0{_places(1 if decimals is None else decimals)}%"
    if style is Style.PROBABILITY:
        gap = min(value, 1 - value)
        if 0 < value < 1e-5 and decimals is None:
            return "0.0E+00"
        # Never rounded to a certainty.
        needed = formatting.decimals_for(100 * gap, 2 if decimals is None else 1) if gap > 0 else 0
        return f"0{_places(min(max(2 if decimals is None else decimals, needed), 13))}%"
    if style is Style.SCIENTIFIC or (decimals is None and value and not 1e-4 <= abs(value) < 1e15):
        return f"0{_places(2 if decimals is None else decimals)}E+00"
    if decimals is None:
        decimals = 0 if value == round(value) else formatting.decimals_for(value, 4)
    return f"#,##0{_places(decimals)}"


def _places(decimals: int) -> str:
    return "." + "0" * decimals if decimals > 0 else ""


def _cut(text: str, length: int) -> str:
    """Excel counts in UTF-16 units, of which an emoji or a rare letter takes two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


class Book:
    def __init__(self, title: str) -> None:
        self._content = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._workbook.set_properties({"title": writable(title)})
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._sheets: list[Sheet] = []
        self.named: dict[str, tuple[Sheet, int, int]] = {}
        """The cells that formulas can name."""

    def sheet(self, name: str) -> "Sheet":
        """Under the nearest name that Excel allows and that is still free."""
        name = " ".join(re.sub(r"[\[\]:*?/\\']", " ", writable(name)).split()) or _("Table")
        taken = {sheet.name.lower() for sheet in self._sheets} | {"history"}
        endings = ("" if copy == 1 else f" {copy}" for copy in range(1, len(taken) + 2))
        names = (_cut(name, _LONGEST_NAME - len(ending)).rstrip() + ending for ending in endings)
        free = next(each for each in names if each.lower() not in taken)
        self._sheets.append(Sheet(self, self._workbook.add_worksheet(free)))
        return self._sheets[-1]

    def format(self, look: str, **extra: Any) -> Any:
        key = (look, *extra.items())
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format({"valign": "top"} | _LOOKS[look] | extra)
        return self._formats[key]

    def formula(self, text: str, sheet: "Sheet") -> str:
        """With the cells' addresses, as seen from that sheet, in place of their names."""

        def address(found: re.Match[str]) -> str:
            places = [self.named[name] for name in found[1].split(":")]
            cells = ":".join(xl_rowcol_to_cell(row, column) for _sheet, row, column in places)
            return cells if places[0][0] is sheet else f"'{places[0][0].name}'!{cells}"

        return "=" + re.sub(r"\{(.+?)\}", address, text)

    def finish(self) -> bytes:
        for sheet in self._sheets:
            sheet.finish()
        self._workbook.close()
        return self._content.getvalue()


class Sheet:
    """Filled from the top down."""

    def __init__(self, book: Book, worksheet: Any) -> None:
        self._book, self._worksheet = book, worksheet
        self.name: str = worksheet.name
        self._row = 0
        self._widths: dict[int, float] = {}
        self._paragraphs: list[tuple[int, str, str]] = []
        self._formulas: list[tuple[int, int, Live, Any]] = []
        self._wrapping: dict[int, list[tuple[int, str]]] = {}
        """The texts in tables, by row, with their columns."""

    def line(self, text: str, look: str = "plain") -> None:
        self._write(self._row, 0, text, self._book.format(look))
        self._worksheet.set_row(self._row, {"title": 28, "heading": 20}.get(look, _LINE_HEIGHT))
        self._row += 1

    def paragraph(self, text: str, look: str = "plain") -> None:
        """Wraps across the columns in use, whose widths are known only at the end."""
        self._paragraphs.append((self._row, writable(text), look))
        self._row += 1

    def link(self, target: "Sheet", remark: str) -> None:
        self._worksheet.write_url(self._row, 0, f"internal:'{target.name}'!A1")
        self._write(self._row, 0, target.name, self._book.format("link"))
        self._write(self._row, 1, remark, self._book.format("plain"))
        self._widen(0, len(target.name))
        self._widths[1] = max(self._widths.get(1, 0), 1.1 * len(remark) + 2)
        self._row += 1

    def gap(self) -> None:
        self._row += 1

    def whole_table(self, table: Table, task: Task | None = None) -> None:
        """A table that has the sheet to itself, with a header that stays in view."""
        self.line(table.title, "heading")
        if table.note:
            self.paragraph(table.note, "note")
        self.gap()
        self._worksheet.freeze_panes(self._row + 1, 0)
        self._worksheet.repeat_rows(self._row)
        self.table(table, task)

    def abreast(self, tables: Sequence[Table], task: Task, *, titled: bool) -> None:
        """Long tables side by side, an empty column apart, under headers that stay in view."""
        top, left = self._row, 0
        above = [[table.title for table in tables]] if titled else []
        above += [[table.note for table in tables]] if any(table.note for table in tables) else []
        self._worksheet.freeze_panes(top + len(above) + 1, 0)
        heights = [1] * len(above)
        for place, table in enumerate(tables):
            self._row, right = top + len(above), left + max(len(table.columns), 2) - 1
            self.table(table, task.part(place / len(tables), (place + 1) / len(tables)), left)
            for column in range(left, right + 1):
                self._widths[column] = max(self._widths.get(column, 0), 30 / (right + 1 - left))
            room = sum(self._widths[column] for column in range(left, right + 1))
            for row, texts in enumerate(above):
                look = self._book.format("heading" if titled and not row else "note", text_wrap=True)
                self._worksheet.merge_range(top + row, left, top + row, right, "", look)
                self._write(top + row, left, texts[place], look)
                heights[row] = max(heights[row], _lines(texts[place], room / 1.2))
            self._widths[right + 1], left = 3, right + 2
        for row, lines in enumerate(heights):
            self._worksheet.set_row(top + row, 17 * min(lines, 5) + 2)

    def table(self, table: Table, task: Task | None = None, left: int = 0) -> None:
        if self._row + len(table.rows) >= _MOST_ROWS or left + len(table.columns) > _MOST_COLUMNS:
            raise UserError(_("“{title}” is too large for an Excel sheet. Save it as CSV.").format(title=table.title))
        for place, column in enumerate(table.columns):
            look = self._book.format("header", **_aligned(column.style, place))
            self._write(self._row, left + place, column.title, look)
            self._widen(
                left + place, max(min(len(column.title), 18), *(min(len(word), 24) for word in column.title.split()), 8)
            )
            self._wrapping.setdefault(self._row, []).append((left + place, column.title))
        for place, name in table.names.items() if isinstance(table, NamedTable) else ():
            self._book.named[f"{name}.first"] = self, self._row + 1, left + place
            self._book.named[f"{name}.last"] = self, self._row + len(table.rows), left + place
        strong = bold_rows(table)
        for row in range(len(table.rows)):
            if task and row % 500 == 0:
                task.progress(row / len(table.rows))
            bold = row in strong or (isinstance(table, GroupedTable) and table.heads_group(row))
            for place in range(len(table.columns)):
                self._cell(table, row, place, left, bold=bold)
        self._row += len(table.rows) + 1

    def finish(self) -> None:
        for row, place, cell, cell_format in self._formulas:
            self._worksheet.write_formula(row, place, self._book.formula(cell.formula, self), cell_format, cell.value)
        last, width = 0, self._widths.get(0, 9.0)
        while last == 0 or width < 90:
            last += 1
            width += self._widths.get(last, 9.0)
        # Excel does not fit the height of merged cells itself, and other programs not even that of wrapped ones.
        for row, text, look in self._paragraphs:
            wrapping, scale = self._book.format(look, text_wrap=True), 1.6 if look == "title" else 1
            self._worksheet.merge_range(row, 0, row, last, "", wrapping)
            self._write(row, 0, text, wrapping)
            self._worksheet.set_row(row, min(scale * _LINE_HEIGHT * _lines(text, width / scale) + 3, 409))
        for row, texts in self._wrapping.items():
            if (lines := max(_lines(text, self._widths[place]) for place, text in texts)) > 1:
                self._worksheet.set_row(row, min(_LINE_HEIGHT * lines + 2, 409))
        for place, column_width in self._widths.items():
            self._worksheet.set_column(place, place, column_width)
        self._worksheet.hide_gridlines(2 if len(self._paragraphs) > 1 or self._formulas else 1)
        self._worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._worksheet.set_paper(_A4)
        if sum(self._widths.values()) > _UPRIGHT_PAGE_WIDTH:
            self._worksheet.set_landscape()
        self._worksheet.fit_to_pages(1, 0)

    def _write(self, row: int, place: int, text: str, cell_format: Any) -> None:
        text = _cut(writable(text), _LONGEST_TEXT)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a string for its own markup.
            self._worksheet.write_rich_string(row, place, text[0], text[1:2], text[2:], cell_format)
        else:
            self._worksheet.write_string(row, place, text, cell_format)

    def _widen(self, place: int, letters: int) -> None:
        self._widths[place] = max(self._widths.get(place, 0), min(1.1 * letters + 2, _WIDEST_COLUMN))

    def _cell(self, table: Table, row: int, place: int, left: int, *, bold: bool) -> None:
        cell, (value, style, decimals) = table.rows[row][place], table.cell(row, place)
        at = self._row + 1 + row, left + place
        if isinstance(value, datetime.date) and value.year >= 1900:
            code = "dd.mm.yyyy" if language() == "ru" else "d mmm yyyy"
            self._worksheet.write_datetime(*at, value, self._book.format("plain", num_format=code, bold=bold))
            self._widen(at[1], 11)
        elif isinstance(value, str | datetime.date):
            if text := str(value):
                self._write(*at, text, self._book.format("plain", text_wrap=True, bold=bold, **_aligned(style, place)))
                # Tables share the sheet's columns, so only the first may grow wide for a long text.
                self._widen(at[1], min(len(text), 32) if place else len(text))
                self._wrapping.setdefault(at[0], []).append((at[1], text))
        elif value is not None and math.isfinite(value):
            code = _cell_format(value, style, decimals)
            words = (cell.before, f" {cell.unit}".rstrip()) if isinstance(cell, Shown) else ("", "")
            self._widen(at[1], _length_in(code, value) + len("".join(words)))
            is_input = isinstance(cell, Live) and not cell.formula and not cell.name.endswith(".ours")
            code = _literal(words[0]) + code + _literal(words[1])
            cell_format = self._book.format("input" if is_input else "plain", num_format=code, bold=bold)
            if isinstance(cell, Live):
                self._book.named[cell.name] = self, *at
            if isinstance(cell, Live) and cell.formula:
                self._formulas.append((*at, cell, cell_format))
            else:
                self._worksheet.write_number(*at, value, cell_format)
        elif value is not None and math.isinf(value):
            self._write(*at, formatting.fixed(value, 0), self._book.format("plain", align="right", bold=bold))


def _cell_format(value: float, style: Style, decimals: int | None) -> str:
    """A near certainty reads as on the page, "> 99.9999 %", and keeps its digits."""
    if style is Style.PROBABILITY and _NEARLY_CERTAIN < value < 1:
        return f"[>{_NEARLY_CERTAIN}]{_literal('> ' + formatting.percent(_NEARLY_CERTAIN, 4))};0.0000%"
    return number_format(value, style, decimals)


def _literal(text: str) -> str:
    """Words within a number's format."""
    return '"' + writable(text)[:120].replace('"', "”") + '"' if text else ""


def _length_in(code: str, value: float) -> int:
    """Excel writes billions out in full, and shows ### where they do not fit."""
    if "E+" in code or code.startswith("["):
        return 12
    whole = len(f"{abs(value) * (100 if '%' in code else 1):,.0f}")
    return whole + len(code.partition(".")[2]) + 2


def _lines(text: str, width: float) -> int:
    """How many the text takes in a column of that width, at a generous guess."""
    if 1.1 * len(text) + 2 <= width + 1e-9:
        return 1
    return max(len(wrapped(text, max(width - 1, 2), lambda part: 1.05 * len(part))), 1)


def _aligned(style: Style, place: int) -> dict[str, Any]:
    """The indent parts text from a number on its left."""
    return {"align": "left", "indent": min(place, 1)} if style is Style.TEXT else {"align": "right"}
