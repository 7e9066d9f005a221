"""Writes a report as an Excel workbook: an index, and a sheet for each part."""

from core.base.i18n import _
from core.base.task import Task
from core.presentation.answer import Finding
from core.presentation.table import Table
from core.report.document import Block, Document, Heading, Look, Paragraph, Part, is_warning
from core.report.sheets import Book, Sheet


def as_workbook(document: Document, task: Task) -> bytes:
    book = Book(document.title)
    index = book.sheet(_("Contents"))
    index.paragraph(document.title, "title")
    for line in document.subtitle.splitlines():
        index.paragraph(line, "note")
    index.gap()
    for place, part in enumerate(document.parts):
        sheet = book.sheet(part.title)
        index.link(sheet, part.holds)
        step = task.part(place / len(document.parts), (place + 1) / len(document.parts))
        step.progress(0)
        _fill(sheet, part, step)
    index.gap()
    note = _("Tables hold every digit. A key figure at the head of a sheet may be rounded, as it is in the report.")
    index.paragraph(note, "note")
    return book.finish()


def _fill(sheet: Sheet, part: Part, task: Task) -> None:
    sheet.line(part.title, "title")
    tables = [block for block in part.blocks if isinstance(block, Table)] if part.abreast else []
    for place, block in enumerate(part.blocks):
        if not (tables and isinstance(block, Table)):
            _write(sheet, block, task.part(place / len(part.blocks), (place + 1) / len(part.blocks)))
    if tables:
        sheet.abreast(
            tables,
            task.silent() if len(tables) < len(part.blocks) else task,
            titled=len(tables) > 1 or tables[0].title != part.title,
        )


def _write(sheet: Sheet, block: Block, task: Task) -> None:
    match block:
        case Heading():
            sheet.gap()
            sheet.line(block.text, "heading")
        case Paragraph():
            sheet.paragraph(block.text, "note" if block.look is Look.NOTE else "plain")
        case Finding():
            sheet.paragraph(block.text, "warning" if is_warning(block) else "plain")
        case Table() if block.rows:
            sheet.gap()
            if block.title:
                sheet.line(block.title, "heading")
            sheet.table(block, task)
            if block.note:
                sheet.paragraph(block.note, "note")
