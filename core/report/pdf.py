"""Writes a report as PDF, with embedded fonts and bookmarks."""

import io
from collections.abc import Iterator
from typing import Any
from xml.sax.saxutils import escape

import pypdf
from reportlab import platypus
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.platypus.tableofcontents import TableOfContents

from core.base.i18n import _, language
from core.base.task import Task
from core.presentation.answer import Finding, Tone
from core.report import document as design
from core.report.document import (
    POINTS_PER_CM,
    PROGRAM,
    Document,
    Heading,
    KeyFigures,
    Look,
    Paragraph,
    Signatures,
    is_warning,
)
from core.report.pages import (
    CELL_PADDING,
    SIGNATURE_WIDTHS,
    TEXT_WIDTH,
    Grid,
    Item,
    Picture,
    Section,
    figure_font_size,
    font,
    items_of,
    signature_rows,
    text_width,
)
from core.report.right_to_left import as_drawn, has_right_to_left
from core.report.text import drawable, shortened, wrapped, writable

_PAGE = tuple(side * POINTS_PER_CM for side in design.PAGE_CM)
_MARGIN = design.MARGIN_CM * POINTS_PER_CM


def as_pdf(document: Document, task: Task) -> bytes:
    story = [
        _text(document.title, 20, bold=True, colour=design.ACCENT, spaceAfter=4),
        _text(document.subtitle, 9.5, colour=design.QUIET_INK, spaceAfter=6),
        platypus.HRFlowable(width="100%", thickness=1.2, color=design.ACCENT),
    ]
    if logo := document.logo:
        size = logo.width_cm * POINTS_PER_CM, logo.height_cm * POINTS_PER_CM
        story[:0] = [platypus.Image(io.BytesIO(logo.png), *size, hAlign="LEFT"), platypus.Spacer(0, 8)]
    story += _contents() if document.with_contents else []
    held: list[Any] = []
    places: list[_ChartPlace] = []
    for item in items_of(document, task.part(0, 0.7), "pdf"):
        flowables = list(_flowables(item))
        places += [each for each in flowables if isinstance(each, _ChartPlace)]
        if isinstance(item, Section | Heading):
            held += flowables
        elif isinstance(item, Grid) and not all(map(item.stays_with_next, range(len(item.rows) - 1))):
            story += [platypus.CondPageBreak(150), *held, *flowables]
            held = []
        elif isinstance(item, Paragraph) and item.introduces:
            held += flowables
        else:
            story.append(platypus.KeepTogether([*held, *flowables]))
            held = []
    content = io.BytesIO()
    _Template(content, document, task).multiBuild(story + held)
    return _with_charts(content, places, task)


def _contents() -> list[Any]:
    style = ParagraphStyle(
        "", fontName=font(bold=False), fontSize=9.3, leading=13, textColor=design.INK, rightIndent=24
    )
    look = [_all("FONTNAME", font(bold=False)), *(_all(f"{side}PADDING", 0) for side in ("LEFT", "RIGHT", "BOTTOM"))]
    title = _text(_("Contents"), 14, bold=True, colour=design.ACCENT, spaceBefore=18, spaceAfter=6)
    return [title, TableOfContents(levelStyles=[style], dotsMinLevel=0, tableStyle=look), platypus.PageBreak()]


class _ChartPlace(platypus.Flowable):
    """Keeps room for a chart and notes where it fell. reportlab cannot take in another PDF, so pypdf lays it there."""

    def __init__(self, picture: Picture) -> None:
        super().__init__()
        self.content, self.spaceBefore = picture.content, 8
        self.width, self.height = TEXT_WIDTH, picture.paper.height_cm * POINTS_PER_CM

    def draw(self) -> None:
        self.page, self.corner = self.canv.getPageNumber() - 1, self.canv.absolutePosition(0, 0)


def _with_charts(text: io.BytesIO, places: list[_ChartPlace], task: Task) -> bytes:
    writer = pypdf.PdfWriter(clone_from=text)
    for place in places:
        task.check()
        chart = pypdf.PdfReader(io.BytesIO(place.content)).pages[0]
        writer.pages[place.page].merge_translated_page(chart, *place.corner)
    for number in {place.page for place in places}:
        writer.pages[number].compress_content_streams()
    writer.compress_identical_objects()
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


class _Template(platypus.BaseDocTemplate):
    def __init__(self, content: io.BytesIO, document: Document, task: Task) -> None:
        frame = platypus.Frame(_MARGIN, _MARGIN, TEXT_WIDTH, _PAGE[1] - 2 * _MARGIN, 0, 0, 0, 0)
        super().__init__(
            content,
            pagesize=_PAGE,
            pageTemplates=[platypus.PageTemplate(frames=[frame], onPage=self._footer)],
            title=writable(document.title),
            author=writable(document.author),
            subject="",
            creator=PROGRAM,
            lang=language(),
            initialFontName=font(bold=False),
        )
        self._task = task

    def beforeDocument(self) -> None:
        self._bookmarks = 0

    def _footer(self, canvas: Any, _template: Any) -> None:
        self._task.check()
        canvas.saveState()
        canvas.setFont(font(bold=False), 7.5)
        canvas.setFillColor(design.QUIET_INK)
        title = shortened(drawable(self.title), 0.8 * TEXT_WIDTH, lambda text: text_width(text, 7.5))
        canvas.drawString(_MARGIN, 0.55 * _MARGIN, as_drawn(title))
        canvas.drawRightString(_MARGIN + TEXT_WIDTH, 0.55 * _MARGIN, _("Page {number}").format(number=self.page))
        canvas.restoreState()

    def afterFlowable(self, flowable: Any) -> None:
        if bookmark := getattr(flowable, "bookmark", None):
            self._bookmarks += 1
            key = str(self._bookmarks)
            self.canv.bookmarkHorizontalAbsolute(key, self.frame._y + 50)
            self.canv.addOutlineEntry(bookmark[0], key, level=bookmark[1], closed=True)
            if bookmark[1] == 0:
                self.notify("TOCEntry", (0, escape(as_drawn(drawable(bookmark[0]))), self.page, key))


class _RightToLeft(platypus.Flowable):
    """reportlab draws every letter from the left, so the lines are broken here and then each is put in that order."""

    def __init__(self, text: str, style: Any, bullet: str | None) -> None:
        super().__init__()
        self._text, self.style, self._bullet = text, style, bullet

    def wrap(self, width: float, height: float) -> Any:
        def measure(text: str) -> float:
            return pdfmetrics.stringWidth(as_drawn(text), self.style.fontName, self.style.fontSize)

        lines = wrapped(self._text, width - self.style.leftIndent, measure)
        self._drawn = platypus.Paragraph(
            "<br/>".join(escape(as_drawn(each)) for each in lines), self.style, self._bullet
        )
        return self._drawn.wrap(width, height)

    def draw(self) -> None:
        self._drawn.drawOn(self.canv, 0, 0)


def _text(
    text: str, size: float, *, bold: bool = False, colour: str = design.INK, bullet: str = "", **more: Any
) -> Any:
    style = ParagraphStyle("", fontName=font(bold=bold), fontSize=size, leading=1.35 * size, textColor=colour, **more)
    if has_right_to_left(text):
        return _RightToLeft(drawable(text), style, bullet or None)
    return platypus.Paragraph(escape(drawable(text)).replace("\n", "<br/>"), style, bullet or None)


def _note(text: str) -> Any:
    return _text(text, 8, colour=design.QUIET_INK, spaceBefore=3, spaceAfter=8)


def _heading(text: str, level: int) -> Any:
    size, before, after = ((14, 18, 6), (10.5, 10, 3))[level]
    heading = _text(text, size, bold=True, colour=design.ACCENT, spaceBefore=before, spaceAfter=after)
    heading.bookmark = (writable(text), level)
    return heading


def _flowables(item: Item) -> Iterator[Any]:
    match item:
        case Section() | Heading():
            yield _heading(item.text, 0 if isinstance(item, Section) else 1)
        case Paragraph(look=Look.NOTE):
            yield _note(item.text)
        case Paragraph():
            yield _text(item.text, 11 if item.look is Look.LEAD else 9.3, spaceAfter=6)
        case Finding():
            warning = is_warning(item)
            colour = design.TONES[item.tone if warning else Tone.PLAIN]
            mark: dict[str, Any] = {
                "bulletFontName": font(bold=True),
                "bulletFontSize": 9.3,
                "bulletColor": colour,
                "bulletIndent": 2,
            }
            yield _text(
                item.text, 9.3, colour=colour, bullet="!" if warning else "•", leftIndent=14, spaceAfter=4, **mark
            )
        case KeyFigures():
            yield _key_figures(item)
        case Signatures():
            yield _signatures(item)
        case Picture():
            yield _ChartPlace(item)
            yield _text(item.caption.text, 8.5, bold=True, spaceBefore=2, spaceAfter=0 if item.note else 8)
            yield from [_note(item.note)] if item.note else []
        case Grid():
            caption = _("Table {number}, continued").format(number=item.caption.number)
            yield _text(caption if item.continued else item.caption.text, 8.5, bold=True, spaceBefore=10, spaceAfter=4)
            yield _table(item)


def _key_figures(block: KeyFigures) -> Any:
    size = figure_font_size(block.figures)
    rows = [
        [_text(each.label, 8, colour=design.QUIET_INK) for each in block.figures],
        [_text(each.value, size, bold=True, colour=design.TONES[each.tone]) for each in block.figures],
        [_text(each.detail, 8, colour=design.QUIET_INK) for each in block.figures],
    ]
    style = [
        _all("FONTNAME", font(bold=False)),
        _all("BACKGROUND", design.SOFT_FILL),
        _all("VALIGN", "TOP"),
        *(_all(f"{side}PADDING", 2 * CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *(_all(f"{side}PADDING", 0) for side in ("TOP", "BOTTOM")),
        ("TOPPADDING", (0, 0), (-1, 0), 6),
        ("BOTTOMPADDING", (0, -1), (-1, -1), 6),
        ("LINEBEFORE", (1, 0), (-1, -1), 3, "white"),
    ]
    return platypus.Table(rows, TEXT_WIDTH / len(block.figures), style=style, spaceBefore=2, spaceAfter=8)


def _signatures(block: Signatures) -> Any:
    rows = [
        [_text(text, 7.5, colour=design.QUIET_INK) if place % 2 else _text(text, 9.3) for text in row]
        for place, row in enumerate(signature_rows(block))
    ]
    style = [_all("FONTNAME", font(bold=False)), _all("VALIGN", "BOTTOM"), ("LEFTPADDING", (0, 0), (0, -1), 0)]
    for row in range(0, len(rows), 2):
        style += [("TOPPADDING", (0, row), (-1, row), 20), ("LINEBELOW", (1, row), (-1, row), 0.6, design.INK)]
    return platypus.Table(rows, SIGNATURE_WIDTHS, style=[*style, ("LINEBEFORE", (2, 0), (-1, -1), 8, "white")])


def _table(grid: Grid) -> Any:
    rows = [
        [
            _text(
                text,
                grid.font_size,
                bold=row in {0, *grid.strong_rows, *grid.group_rows},
                colour=design.ACCENT if row in grid.group_rows else design.INK,
                alignment=TA_RIGHT if to_right else TA_LEFT,
            )
            for text, to_right in zip(cells, grid.to_right, strict=True)
        ]
        for row, cells in enumerate(grid.rows)
    ]
    last = len(rows) - 1
    style: list[tuple[Any, ...]] = [
        _all("FONTNAME", font(bold=False)),
        _all("VALIGN", "TOP"),
        *(_all(f"{side}PADDING", CELL_PADDING) for side in ("LEFT", "RIGHT")),
        *(_all(f"{side}PADDING", 2) for side in ("TOP", "BOTTOM")),
        ("LINEBELOW", (0, 0), (-1, last), 0.4, design.RULE),
        ("BACKGROUND", (0, 0), (-1, 0), design.HEADER_FILL),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *(("SPAN", (0, row), (-1, row)) for row in grid.group_rows),
        *(("NOSPLIT", (0, row), (-1, row + 1)) for row in grid.group_rows),
        ("NOSPLIT", (0, max(last - 2, 0)), (-1, -1)),
    ]
    style += [("BACKGROUND", (0, row), (-1, row), design.SOFT_FILL) for row in grid.strong_rows]
    if grid.note:
        # As a row, the note cannot be left alone on the next page.
        rows.append([_note(grid.note), *[""] * (len(grid.widths) - 1)])
        style += [("SPAN", (0, last + 1), (-1, last + 1)), ("LEFTPADDING", (0, last + 1), (-1, last + 1), 0)]
    return platypus.Table(rows, grid.widths, style=style, repeatRows=1, spaceAfter=8)


def _all(command: str, *values: Any) -> tuple[Any, ...]:
    return (command, (0, 0), (-1, -1), *values)
