"""What the Word and the PDF writers share: numbered captions, drawn charts, and tables fitted to the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import matplotlib
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from core.base import formatting
from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Figure, Finding
from core.presentation.chart import Chart
from core.presentation.styles import Style, titled
from core.presentation.table import Column, Table
from core.report.document import (
    POINTS_PER_CM,
    TEXT_WIDTH_CM,
    Document,
    GroupedTable,
    Heading,
    KeyFigures,
    Paragraph,
    Signatures,
    bold_rows,
)
from core.report.figures import render
from core.report.paper import Paper
from core.report.text import drawable, writable

TEXT_WIDTH = TEXT_WIDTH_CM * POINTS_PER_CM
CELL_PADDING = 4.0
PICTURE_DPI = 300
_TABLE_FONT_SIZES = (8.5, 8.0, 7.5, 7.0)
_MOST_ROWS = 150
_ROWS_KEPT_TOGETHER = 19
_LONGEST_CELL = 600
_ONE_LINE = 32
"""Letters of a name beside a chart."""
SIGNATURE_WIDTHS = [share * TEXT_WIDTH for share in (0.22, 0.33, 0.29, 0.16)]


@dataclass(frozen=True)
class Section:
    text: str


@dataclass(frozen=True)
class Caption:
    word: str
    number: int
    title: str

    @property
    def text(self) -> str:
        return f"{self.word} {self.number}. {self.title}"


@dataclass(frozen=True)
class Picture:
    caption: Caption
    content: bytes
    paper: Paper
    note: str


@dataclass(frozen=True)
class Grid:
    """A table's text. The first row is the header."""

    caption: Caption
    continued: bool
    rows: list[list[str]]
    widths: list[float]
    to_right: list[bool]
    font_size: float
    group_rows: set[int]
    strong_rows: set[int]
    note: str

    def stays_with_next(self, row: int) -> bool:
        """A short table is never split; a long one leaves neither a heading nor a last row alone."""
        last = len(self.rows) - 1
        if row == last:
            return bool(self.note)
        return last <= _ROWS_KEPT_TOGETHER or row in self.group_rows or row < 3 or row >= last - 2


Item = Section | Heading | Paragraph | Finding | KeyFigures | Picture | Grid | Signatures


@cache
def font(*, bold: bool) -> str:
    """Registers the charts' typeface, which has Cyrillic and Greek, for embedding."""
    name = "DejaVuSans-Bold" if bold else "DejaVuSans"
    pdfmetrics.registerFont(TTFont(name, str(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{name}.ttf")))
    return name


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """In the PDF's typeface. Word's is narrower, so what fits one fits the other."""
    return pdfmetrics.stringWidth(drawable(text), font(bold=bold), size)


def figure_font_size(figures: Sequence[Figure]) -> float:
    """The largest size at which each key figure stays on one line, within reason."""
    room = TEXT_WIDTH / len(figures) - 5 * CELL_PADDING
    widest = max(text_width(figure.value, 1, bold=True) for figure in figures)
    return min(max(int(2 * room / max(widest, 1)) / 2, 10.0), 15.0)


def letters_lacking(text: str) -> list[str]:
    """Those that the PDF's typeface cannot draw, each once."""
    known = pdfmetrics.getFont(font(bold=False)).face.charToGlyph
    return [each for each in dict.fromkeys(drawable(text)) if ord(each) not in known and not each.isspace()]


def section_titles(document: Document) -> list[str]:
    return [f"{number}. {part.title}" for number, part in enumerate(document.parts, 1)]


def signature_rows(block: Signatures) -> list[list[str]]:
    """For each signer, what stands on three lines and then what stands under them."""
    rows = []
    for role, name in block.signers:
        rows += [[role, name, "", ""], ["", _("Full name"), _("Signature"), _("Date")]]
    return rows


def items_of(document: Document, task: Task, picture_format: str = "png") -> Iterator[Item]:
    pictures = tables = done = 0
    total = sum(len(part.blocks) for part in document.parts)
    for title, part in zip(section_titles(document), document.parts, strict=True):
        yield Section(title)
        for block in part.blocks:
            task.progress((done := done + 1) / total)
            if not isinstance(block, Chart | Table):
                yield block
            elif isinstance(block, Chart) and block.in_report:
                pictures += 1
                paper = _paper_for(block, part.compact)
                content = render(block, picture_format, paper, title=False, note=False)
                yield Picture(Caption(_("Figure"), pictures, block.title), content, paper, block.note)
            elif isinstance(block, Table) and block.in_report and block.rows and block.columns:
                tables += 1
                yield from _grids(block, Caption(_("Table"), tables, block.title))


def _paper_for(chart: Chart, compact: bool) -> Paper:
    """Two charts fit a page, unless a long legend or many named rows need more."""
    labels = {getattr(layer, "label", "") for layer in chart.layers} - {""}
    names = chart.y.categories
    row = 0.45 if compact and all(len(name) <= _ONE_LINE for name in names) else 0.7 if compact else 0.8
    height = max((5.4 if compact else 7.6) + 0.17 * len(labels), 2.4 + row * len(names)) + 2.5 * bool(chart.strip)
    return Paper(TEXT_WIDTH_CM, min(height, 20.0), PICTURE_DPI, font_size=8.0)


def _grids(table: Table, caption: Caption) -> Iterator[Grid]:
    """A table too wide for the page continues in further ones, each repeating the first column."""
    shown, places = min(len(table.rows), _MOST_ROWS), range(len(table.columns))
    rows = [[writable(_header(column)) for column in table.columns]]
    rows += [[writable(table.text(row, place))[:_LONGEST_CELL] for place in places] for row in range(shown)]
    groups = {row + 1 for row in range(shown) if isinstance(table, GroupedTable) and table.heads_group(row)}
    strong = {row + 1 for row in bold_rows(table) if row < shown}
    note = table.note
    if shown < len(table.rows):
        cut = _("The first {shown} of {total} rows are shown. The report as an Excel workbook has them all.")
        note = f"{note} {cut.format(shown=shown, total=formatting.count(len(table.rows)))}".strip()
    measured = [(cells, row in {0, *strong}) for row, cells in enumerate(rows) if row not in groups]
    needs = [_needs([(cells[place], bold) for cells, bold in measured]) for place in places]
    runs = _runs(needs)
    for run in runs:
        size, widths = _widths([needs[place] for place in run])
        to_right = [table.columns[place].style is not Style.TEXT for place in run]
        cells = [[row[place] for place in run] for row in rows]
        grid = Grid(caption, run is not runs[0], cells, widths, to_right, size, groups, strong, note)
        yield grid if run is runs[-1] else replace(grid, note="")


def _header(column: Column) -> str:
    """A short unit stays on one line."""
    return titled(column.label, column.unit.replace(" ", formatting.NBSP) if len(column.unit) <= 10 else column.unit)


@dataclass(frozen=True)
class _Needs:
    """A column's widths in ems: its longest word, a width that reads well, and one without any wrapping."""

    least: float
    fair: float
    full: float


def _needs(cells: list[tuple[str, bool]]) -> _Needs:
    word = max(text_width(word, 1, bold=bold) for text, bold in cells for word in text.split(" "))
    header, *body = (text_width(text, 1, bold=bold) for text, bold in cells)
    least, widest = min(word, 20.0) + 0.1, max(body, default=0.0) + 0.1
    fair = max(least, min(widest, max(9.0, min(widest / 2, 16.0))), min(header / 3, 12.0))
    return _Needs(least, fair, max(least, widest, header + 0.1))


def _span(ems: Sequence[float], size: float) -> float:
    return sum(ems) * size + 2 * CELL_PADDING * len(ems)


def _runs(needs: list[_Needs]) -> list[list[int]]:
    further = range(1, len(needs))
    for count in range(1, len(needs)):
        length = -(-len(further) // count)
        runs = [[0, *further[start : start + length]] for start in range(0, len(further), length)]
        if all(_span([needs[place].least for place in run], _TABLE_FONT_SIZES[-1]) <= TEXT_WIDTH for run in runs):
            return runs
    return [list(range(len(needs)))]


def _widths(needs: list[_Needs]) -> tuple[float, list[float]]:
    """The font size, and widths in points that fill the line."""
    least, fair, full = ([getattr(each, name) for each in needs] for name in ("least", "fair", "full"))
    size = next((size for size in _TABLE_FONT_SIZES if _span(fair, size) <= TEXT_WIDTH), _TABLE_FONT_SIZES[-1])
    steps = ((least, fair), (fair, full), (full, [100 * (width + 3) for width in full]))
    low, high = next((step for step in steps if _span(step[1], size) > TEXT_WIDTH), steps[-1])
    share = (TEXT_WIDTH - _span(low, size)) / max(_span(high, size) - _span(low, size), 1e-9)
    return size, [_span([small + share * (large - small)], size) for small, large in zip(low, high, strict=True)]
