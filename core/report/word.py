"""Writes a report as a Word document, with real styles, caption fields and page numbers."""

import datetime
import io
from typing import Any

from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_BREAK
from docx.shared import Cm, Pt

from core.base.i18n import _, language
from core.base.task import Task
from core.presentation.answer import Finding
from core.report import document as design
from core.report.document import PROGRAM, Document, Heading, KeyFigures, Look, Paragraph, Signatures, is_warning
from core.report.pages import (
    SIGNATURE_WIDTHS,
    TEXT_WIDTH,
    Caption,
    Grid,
    Item,
    Picture,
    Section,
    figure_font_size,
    items_of,
    section_titles,
    signature_rows,
    text_width,
)
from core.report.text import shortened, writable
from core.report.word_styles import TABLE_FONT_SIZE, TABLE_STYLE, blank_document, colour, element

_PARAGRAPH_STYLES = {Look.BODY: "Normal", Look.LEAD: "Answer", Look.NOTE: "Note"}
_LONGEST_PROPERTY = 255


def as_docx(document: Document, task: Task) -> bytes:
    writer = _Writer(document)
    for item in items_of(document, task):
        writer.add(item)
    return writer.finish()


class _Writer:
    def __init__(self, document: Document) -> None:
        self._word = blank_document()
        # Looking a style up by name for each cell would take most of the time.
        self._style_ids = {style.name: style.style_id for style in self._word.styles}
        properties = self._word.core_properties
        properties.title = writable(document.title)[:_LONGEST_PROPERTY]
        author = writable(document.author)[:_LONGEST_PROPERTY]
        properties.author, properties.last_modified_by, properties.comments = author, author, PROGRAM
        properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
        properties.language = language()
        if logo := document.logo:
            shape = self._paragraph("", "Normal").runs[0].add_picture(io.BytesIO(logo.png), width=Cm(logo.width_cm))
            shape._inline.docPr.set("descr", _("Logo"))
        self._paragraph(document.title, "Title")
        self._paragraph(document.subtitle, "Subtitle")
        footer = self._word.sections[0].footer.paragraphs[0]
        before, _number, after = _("Page {number}").partition("{number}")
        footer.add_run(f"{shortened(document.title, 0.8 * TEXT_WIDTH, lambda text: text_width(text, 8))}\t{before}")
        _add_field(footer, "PAGE", "1")
        footer.add_run(after)
        self._sections = 0
        if document.with_contents:
            self._contents(section_titles(document))

    def _contents(self, titles: list[str]) -> None:
        """Only the reader's program knows where the pages break, so their numbers are fields that it fills."""
        self._paragraph(_("Contents"), "Contents Heading")
        for number, title in enumerate(titles, 1):
            paragraph, link = self._paragraph("", "Contents"), element("hyperlink", anchor=_mark(number))
            paragraph.runs[0].text = f"{writable(title)}\t"
            link.append(paragraph.runs[0]._r)
            paragraph._p.append(link)
            _add_field(paragraph, f"PAGEREF {_mark(number)} \\h", "")
        paragraph.add_run().add_break(WD_BREAK.PAGE)

    def finish(self) -> bytes:
        content = io.BytesIO()
        self._word.save(content)
        return content.getvalue()

    def add(self, item: Item) -> None:
        match item:
            case Section():
                self._sections += 1
                heading = self._paragraph(item.text, "Heading 1")._p
                heading.append(element("bookmarkStart", id=self._sections, name=_mark(self._sections)))
                heading.append(element("bookmarkEnd", id=self._sections))
            case Heading():
                self._paragraph(item.text, "Heading 2")
            case Signatures():
                self._signatures(item)
            case Paragraph():
                paragraph = self._paragraph(item.text, _PARAGRAPH_STYLES[item.look])
                paragraph.paragraph_format.keep_with_next = item.introduces or None
            case Finding() if is_warning(item):
                paragraph = self._paragraph("", "Warning")
                paragraph.add_run("!\t").bold = True
                paragraph.add_run(writable(item.text))
            case Finding():
                self._paragraph(item.text, "List Bullet")
            case KeyFigures():
                self._key_figures(item)
            case Picture():
                self._picture(item)
            case Grid():
                self._grid(item)

    def _paragraph(self, text: str, style: str) -> Any:
        return self._fill(self._word.add_paragraph(), text, style)

    def _fill(self, paragraph: Any, text: str, style: str) -> Any:
        paragraph._p.style = self._style_ids[style]
        paragraph.add_run(writable(text))
        return paragraph

    def _caption(self, caption: Caption) -> Any:
        """Word renumbers such captions, and can list them and refer to them."""
        paragraph = self._paragraph(f"{caption.word} ", "Caption")
        _add_field(paragraph, f"SEQ {caption.word} \\* ARABIC", str(caption.number))
        paragraph.add_run(f". {writable(caption.title)}")
        return paragraph

    def _picture(self, picture: Picture) -> None:
        run = self._paragraph("", "Picture").runs[0]
        shape = run.add_picture(io.BytesIO(picture.content), width=Cm(design.TEXT_WIDTH_CM))
        shape._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        shape._inline.docPr.set("descr", writable(picture.caption.title))
        self._caption(picture.caption).paragraph_format.keep_with_next = bool(picture.note)
        if picture.note:
            self._paragraph(picture.note, "Note")

    def _table(self, widths: list[float]) -> Any:
        table = self._word.add_table(0, len(widths))
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        return table

    def _key_figures(self, block: KeyFigures) -> None:
        table = self._table([TEXT_WIDTH / len(block.figures)] * len(block.figures))
        size = figure_font_size(block.figures)
        for part in ("label", "value", "detail"):
            for cell, figure in zip(_add_row(table).cells, block.figures, strict=True):
                gaps = "".join(f'<w:{side} w:val="single" w:sz="24" w:color="FFFFFF"/>' for side in ("left", "right"))
                cell._tc.get_or_add_tcPr().append(element("tcBorders", gaps))
                _shade(cell, design.SOFT_FILL)
                style = "Key Figure" if part == "value" else "Key Figure Label"
                paragraph = self._fill(cell.paragraphs[0], getattr(figure, part), style)
                paragraph.paragraph_format.keep_with_next = part != "detail"
                if part == "value":
                    font = paragraph.runs[0].font
                    font.size, font.color.rgb = Pt(size), colour(design.TONES[figure.tone])
        self._paragraph("", "Gap")

    def _signatures(self, block: Signatures) -> None:
        table, rows = self._table(SIGNATURE_WIDTHS), signature_rows(block)
        for number, texts in enumerate(rows):
            for place, (cell, text) in enumerate(zip(_add_row(table).cells, texts, strict=True)):
                paragraph = self._fill(cell.paragraphs[0], text, "Key Figure Label" if number % 2 else "Signature Line")
                paragraph.paragraph_format.keep_with_next = number < len(rows) - 1
                if place and not number % 2:
                    rule = '<w:bottom w:val="single" w:sz="4" w:space="1" w:color="auto"/>'
                    paragraph._p.pPr.append(element("pBdr", rule))
                cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        self._paragraph("", "Gap")

    def _grid(self, grid: Grid) -> None:
        continued = _("Table {number}, continued").format(number=grid.caption.number)
        caption = self._paragraph(continued, "Caption") if grid.continued else self._caption(grid.caption)
        caption.paragraph_format.keep_with_next, caption.paragraph_format.space_before = True, Pt(10)
        table = self._table(grid.widths)
        table.style = TABLE_STYLE
        for number, texts in enumerate(grid.rows):
            row = _add_row(table)
            if number == 0:
                row._tr.trPr.append(element("tblHeader"))
            cells = [row.cells[0].merge(row.cells[-1])] if number in grid.group_rows else row.cells
            for cell, text, to_right in zip(cells, texts, grid.to_right, strict=False):
                self._cell(grid, number, cell, text, "Table Number" if to_right else "Table Text")
        self._paragraph(grid.note, "Note" if grid.note else "Gap")

    def _cell(self, grid: Grid, row: int, cell: Any, text: str, style: str) -> None:
        paragraph = self._fill(cell.paragraphs[0], text, style)
        paragraph.paragraph_format.keep_with_next = grid.stays_with_next(row) or None
        font = paragraph.runs[0].font
        if grid.font_size != TABLE_FONT_SIZE:
            font.size = Pt(grid.font_size)
        if row in grid.group_rows:
            font.bold, font.color.rgb = True, colour(design.ACCENT)
        elif row in {0, *grid.strong_rows}:
            font.bold = True
            _shade(cell, design.SOFT_FILL if row else design.HEADER_FILL)
        if row == 0:
            cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM


def _mark(section: int) -> str:
    return f"_Section{section}"


def _add_row(table: Any) -> Any:
    row = table.add_row()
    row._tr.get_or_add_trPr().append(element("cantSplit"))
    return row


def _shade(cell: Any, fill: str) -> None:
    cell._tc.get_or_add_tcPr().append(element("shd", val="clear", color="auto", fill=fill[1:]))


def _add_field(paragraph: Any, instruction: str, shown: str) -> None:
    paragraph._p.append(element("fldSimple", f"<w:r><w:t>{shown}</w:t></w:r>", instr=f" {instruction} "))
