"""Writes a report as an Excel workbook that holds every table and the numbers behind every chart."""

from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Finding
from core.presentation.chart import Chart
from core.presentation.table import Column, Table
from core.report.chart_numbers import numbers_of
from core.report.document import Block, Document, Heading, KeyFigures, Look, Paragraph, Part, is_warning
from core.report.sheets import Book, Sheet


def as_workbook(document: Document, task: Task) -> bytes:
    """A sheet for each section, followed by a sheet for each of its large tables and charts."""
    book = Book(document.title)
    for place, part in enumerate(document.parts):
        sheet = book.sheet(f"{place + 1} {part.title}")
        if place == 0:
            sheet.line(document.title, "title")
            sheet.line(document.subtitle, "note")
            sheet.gap()
        sheet.line(part.title, "title" if place else "heading")
        step = task.part(place / len(document.parts), (place + 1) / len(document.parts))
        step.progress(0)
        for block in part.blocks:
            if not _stands_alone(part, block):
                _write(sheet, block)
        _write_alone(book, sheet, part, place + 1, step)
    return book.finish()


def _stands_alone(part: Part, block: Block) -> bool:
    return isinstance(block, Chart) or (isinstance(block, Table) and (part.is_analysis or not block.in_report))


def _write_alone(book: Book, sheet: Sheet, part: Part, section: int, task: Task) -> None:
    views = [block for block in part.blocks if isinstance(block, Chart | Table) and _stands_alone(part, block)]
    if views:
        sheet.gap()
        sheet.line(_("On sheets of their own"), "heading")
    for place, view in enumerate(views):
        own = book.sheet(f"{section}.{place + 1} {view.tab}")
        own.whole_table(
            numbers_of(view) if isinstance(view, Chart) else view,
            task.part(place / len(views), (place + 1) / len(views)),
        )
        sheet.link(f"{section}.{place + 1}  {view.title}", own)


def _write(sheet: Sheet, block: Block) -> None:
    match block:
        case Heading():
            sheet.gap()
            sheet.line(block.text, "heading")
        case Paragraph():
            sheet.paragraph(block.text, "note" if block.look is Look.NOTE else "plain")
        case Finding():
            sheet.paragraph(block.text, "warning" if is_warning(block) else "plain")
        case KeyFigures():
            columns = [Column(_("Key figure")), Column(_("Value")), Column(_("Remark"))]
            sheet.gap()
            sheet.table(Table("", "", "", columns, [(each.label, each.value, each.detail) for each in block.figures]))
            sheet.gap()
        case Table():
            sheet.gap()
            sheet.line(block.title, "heading")
            sheet.table(block)
            if block.note:
                sheet.paragraph(block.note, "note")
