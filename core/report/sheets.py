"""Tables and text on the sheets of an Excel workbook: numbers as numbers, in the format that the window shows."""

import datetime
import io
import math
import re
from typing import Any

import xlsxwriter

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _, language
from core.base.task import Task
from core.presentation.answer import Tone
from core.presentation.styles import Style
from core.presentation.table import Cell, Table
from core.report.document import ACCENT, HEADER_FILL, QUIET_INK, TONES, GroupedTable
from core.report.text import writable

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_NAME = 1_048_576, 16_384, 31
_LONGEST_TEXT = 32_767
_ROWS_MEASURED = 200
_LINE_HEIGHT = 15
_A4 = 9
_UPRIGHT_PAGE_WIDTH = 110
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": ACCENT},
    "heading": {"bold": True, "font_size": 12, "font_color": ACCENT},
    "note": {"font_color": QUIET_INK},
    "warning": {"font_color": TONES[Tone.WARNING]},
    "header": {"bold": True, "bg_color": HEADER_FILL, "bottom": 1, "text_wrap": True, "valign": "vcenter"},
    "link": {"font_color": "#0b66b2", "underline": 1},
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

    def line(self, text: str, look: str = "plain") -> None:
        self._write(self._row, 0, text, self._book.format(look))
        self._worksheet.set_row(self._row, {"title": 28, "heading": 20}.get(look, _LINE_HEIGHT))
        self._row += 1

    def paragraph(self, text: str, look: str = "plain") -> None:
        """Wraps across the columns in use, whose widths are known only at the end."""
        self._paragraphs.append((self._row, writable(text), look))
        self._row += 1

    def link(self, text: str, target: "Sheet") -> None:
        self._worksheet.write_url(self._row, 0, f"internal:'{target.name}'!A1")
        self.line(text, "link")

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

    def table(self, table: Table, task: Task | None = None) -> None:
        if self._row + len(table.rows) >= _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
            raise UserError(_("“{title}” is too large for an Excel sheet. Save it as CSV.").format(title=table.title))
        header_lines = 1
        for place, column in enumerate(table.columns):
            self._write(self._row, place, column.title, self._book.format("header", **_aligned(column.style, place)))
            shown = (_shown_length(table, row, place) for row in range(min(len(table.rows), _ROWS_MEASURED)))
            width = max(min(len(column.title), 22), *map(len, column.title.split()), *shown, 8)
            self._widths[place] = max(self._widths.get(place, 0), min(1.1 * width + 2, 70))
            header_lines = max(header_lines, math.ceil(1.15 * len(column.title) / self._widths[place]))
        self._worksheet.set_row(self._row, _LINE_HEIGHT * header_lines + 4)
        for row in range(len(table.rows)):
            if task and row % 500 == 0:
                task.progress(row / len(table.rows))
            bold = row == table.highlighted or (isinstance(table, GroupedTable) and table.heads_group(row))
            for place in range(len(table.columns)):
                self._cell(self._row + 1 + row, place, *table.cell(row, place), bold=bold)
        self._row += len(table.rows) + 1

    def finish(self) -> None:
        last, width = 0, self._widths.get(0, 9.0)
        while last == 0 or width < 90:
            last += 1
            width += self._widths.get(last, 9.0)
        for row, text, look in self._paragraphs:
            wrapping = self._book.format(look, text_wrap=True)
            self._worksheet.merge_range(row, 0, row, last, "", wrapping)
            self._write(row, 0, text, wrapping)
            # Excel does not fit the height of merged cells itself.
            self._worksheet.set_row(row, min(_LINE_HEIGHT * math.ceil(1.1 * len(text) / width) + 3, 409))
        for place, column_width in self._widths.items():
            self._worksheet.set_column(place, place, column_width)
        self._worksheet.hide_gridlines(2 if len(self._paragraphs) > 1 else 1)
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

    def _cell(self, row: int, place: int, value: Cell, style: Style, decimals: int | None, *, bold: bool) -> None:
        if isinstance(value, datetime.date) and value.year >= 1900:
            code = "dd.mm.yyyy" if language() == "ru" else "d mmm yyyy"
            self._worksheet.write_datetime(row, place, value, self._book.format("plain", num_format=code, bold=bold))
        elif isinstance(value, str | datetime.date):
            look = self._book.format("plain", text_wrap=True, bold=bold, **_aligned(style, place))
            self._write(row, place, str(value), look)
        elif value is not None and math.isfinite(value):
            code = number_format(value, style, decimals)
            self._worksheet.write_number(row, place, value, self._book.format("plain", num_format=code, bold=bold))
        elif value is not None and math.isinf(value):
            self._write(row, place, formatting.fixed(value, 0), self._book.format("plain", align="right", bold=bold))


def _aligned(style: Style, place: int) -> dict[str, Any]:
    """The indent parts text from a number on its left."""
    return {"align": "left", "indent": min(place, 1)} if style is Style.TEXT else {"align": "right"}


def _shown_length(table: Table, row: int, place: int) -> int:
    """Excel writes billions out in full, and shows ### where they do not fit."""
    value = table.cell(row, place)[0]
    in_full = len(formatting.count(value)) + 1 if isinstance(value, int | float) and abs(value) < 1e15 else 0
    return max(len(table.text(row, place)), in_full)
