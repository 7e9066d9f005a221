"""A table as CSV, as an Excel workbook, or as text and HTML for the clipboard."""

import csv
import datetime
import html
import io
import math
from pathlib import Path

from core.base import formatting
from core.base.errors import UserError
from core.base.files import write_atomically
from core.base.i18n import _
from core.base.task import Task
from core.presentation.styles import Style
from core.presentation.table import Cell, Table
from core.report.chart_numbers import numbers_of
from core.report.document import HEADER_FILL, RULE
from core.report.sheets import Book, number_format
from core.report.text import writable

__all__ = ["as_csv", "as_html", "as_tabbed_text", "as_xlsx", "numbers_of", "write_table"]


def write_table(table: Table, path: Path, task: Task | None = None) -> None:
    """In the format that the file's extension names."""
    extension = path.suffix.lower()
    if extension not in (".csv", ".xlsx"):
        raise UserError(_("“{name}” was not saved: a table's name must end in .xlsx or .csv.").format(name=path.name))
    content = as_csv(table) if extension == ".csv" else as_xlsx(table, task)
    if task:
        task.check()
    write_atomically(path, content)


def as_xlsx(table: Table, task: Task | None = None) -> bytes:
    """The table as a workbook of one sheet."""
    book = Book(table.title)
    book.sheet(table.tab).whole_table(table, task)
    return book.finish()


def as_csv(table: Table) -> bytes:
    """As Excel expects it in the current language. Without the byte order mark it would misread Cyrillic."""
    return _delimited(table, ";" if formatting.decimal_mark() == "," else ",", "\r\n").encode("utf-8-sig")


def as_tabbed_text(table: Table) -> str:
    """The table as text that a spreadsheet takes from the clipboard."""
    return _delimited(table, "\t", "\n")


def as_html(table: Table) -> str:
    """Word pastes the text as shown; spreadsheets read each cell's full value from its attributes."""
    header = "".join(
        _html_cell("th", column.title, column.title, column.style, None, f"background:{HEADER_FILL};")
        for column in table.columns
    )
    rows = [
        "".join(
            _html_cell("td", table.text(row, place), *table.cell(row, place)) for place in range(len(table.columns))
        )
        for row in range(len(table.rows))
    ]
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head><body>'
        '<table style="border-collapse:collapse" cellpadding="4">'
        + "".join(f"<tr>{row}</tr>" for row in (header, *rows))
        + "</table></body></html>"
    )


def _html_cell(tag: str, text: str, value: Cell, style: Style, decimals: int | None, look: str = "") -> str:
    if isinstance(value, str):
        code, attributes = "@", 'x:str sdnum="1033;0;@"'
    elif isinstance(value, datetime.date) or value is None or not math.isfinite(value):
        code, attributes, text = "General", "", _plain(value)
    else:
        code = number_format(value, style, decimals)
        attributes = f'x:num="{float(value)!r}" sdval="{float(value)!r}" sdnum="1033;0;{code}"'
    align = "left" if style is Style.TEXT else "right"
    css = f"{look}border:0.5pt solid {RULE};mso-number-format:'{code}'"
    return f'<{tag} align="{align}" style="{css}" {attributes}>{html.escape(writable(text))}</{tag}>'


def _delimited(table: Table, delimiter: str, line_end: str) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
    writer.writerow(_plain(column.title) for column in table.columns)
    places = range(len(table.columns))
    writer.writerows([_plain(table.cell(row, place)[0]) for place in places] for row in range(len(table.rows)))
    return text.getvalue()


def _plain(value: Cell) -> str:
    """Numbers in full and shares as fractions. An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        text = writable(value)
        return f"'{text}" if len(text) > 1 and text.lstrip().startswith(("=", "+", "-", "@")) else text
    if isinstance(value, datetime.date):
        return value.isoformat()
    if value is None or not math.isfinite(value):
        return "" if value is None or math.isnan(value) else formatting.fixed(value, 0)
    return f"{value + 0:.15g}".replace(".", formatting.decimal_mark())
