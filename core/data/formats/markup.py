"""What accounting and web systems export under the name .xls: HTML, a web archive, or Excel 2003 XML."""

import codecs
import email
import re
from xml.parsers import expat

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task, taking_turns
from core.data.formats.encodings import guess_encoding, marked_encoding
from core.data.formats.extras import currency_of
from core.data.formats.grid import Grid, number_or_text, whole_number
from core.data.formats.text_files import not_a_table
from core.data.formats.web_pages import Page
from core.data.table import EXACT, UNCALCULATED, Table

HEAD_BYTES = 4096
_PIECE = 1 << 15
_PAGE = re.compile(
    r"\s*<(?:\?xml|!doctype|!--|(?:html|table|meta|head|body|style|div|workbook|h\d|p|span|br)\b)", re.IGNORECASE
)
_ARCHIVE = re.compile(r"\s*(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,10}?mime-version:", re.IGNORECASE)
_SPREADSHEET = re.compile(r"<(?:\w+:)?Workbook\b[^>]*schemas-microsoft-com:office:spreadsheet")


def is_markup(head: bytes) -> bool:
    text = _decoded(head, marked_encoding(head) or "latin-1")
    return bool(_PAGE.match(text) or _ARCHIVE.match(text))


def read_markup(content: bytes, name: str, encoding: str | None, task: Task) -> dict[str, Table]:
    """The tables that hold anything, by name."""
    marked = marked_encoding(content[:HEAD_BYTES])
    if _ARCHIVE.match(_decoded(content[:HEAD_BYTES], marked or "latin-1")):
        unmarked = content.removeprefix(codecs.BOM_UTF8)
        if marked not in (None, "utf-8"):
            unmarked = _decoded(content, marked or "").encode()
        message = email.message_from_bytes(unmarked.lstrip())
        parts = [part for part in message.walk() if part.get_content_type() == "text/html"]
        payloads = ((part.get_payload(decode=True), part.get_content_charset()) for part in parts)
        pages = [_text(page, encoding, charset) for page, charset in payloads if isinstance(page, bytes)]
    else:
        pages = [_text(content, encoding, None)]
    scan = _SpreadsheetXml(name) if pages and _SPREADSHEET.search(pages[0][:HEAD_BYTES]) else Page(name)
    for page in pages:
        for start in taking_turns(range(0, len(page), _PIECE)):
            task.progress(start / len(page))
            scan.feed(page[start : start + _PIECE])
    tables = {title: table for title, grid in scan.finish().items() if (table := grid.table()).filled.any()}
    if not tables:
        refusal = _("“{name}” is a web page or an XML file without a table. Open it in Excel and save it as xlsx.")
        raise UserError(refusal.format(name=name))
    return tables


def _decoded(content: bytes, encoding: str) -> str:
    return content.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace").removeprefix("\ufeff")


def _text(content: bytes, chosen: str | None, stated: str | None) -> str:
    """What a page says of its encoding is believed only if its bytes bear it out."""
    declared = re.search(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]+)""", content[:HEAD_BYTES])
    sure, guessed = chosen or marked_encoding(content[:HEAD_BYTES]), guess_encoding([content])
    stated = stated or (declared[1].decode() if declared else None)
    doubted = not stated or guessed == "utf-8" or stated.lower().startswith("utf")
    try:
        text = _decoded(content, sure or (guessed if doubted or not stated else stated))
    except LookupError as error:
        if chosen:
            raise UserError(_("“{encoding}” is not a known encoding.").format(encoding=chosen)) from error
        text = _decoded(content, guessed)
    return text.replace("\0", "").replace(EXACT, "")


class _SpreadsheetXml:
    def __init__(self, name: str) -> None:
        self._name = name
        self._grids: dict[str, Grid] = {}
        self._hidden: set[str] = set()
        self._currencies: dict[str, str | None] = {}
        self._title = self._style = self._type = ""
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._path: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._data
        self._parser.EntityDeclHandler = self._refuse

    def feed(self, piece: str, last: bool = False) -> None:
        try:
            # Exporters often put a blank line before the declaration, which XML forbids.
            self._parser.Parse(piece if self._path else piece.lstrip(), last)
        except expat.ExpatError as error:
            raise not_a_table(self._name) from error

    def finish(self) -> dict[str, Grid]:
        self.feed("", last=True)
        return {title: grid for title, grid in self._grids.items() if title not in self._hidden} or self._grids

    def _refuse(self, *_declaration: object) -> None:
        raise not_a_table(self._name)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, given = tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()}
        self._path.append(tag)
        if tag == "Style":
            self._style = given.get("ID", "")
        elif tag == "NumberFormat":
            self._currencies[self._style] = currency_of(given.get("Format", "").replace("Euro Currency", "0 €"))
        elif tag == "Worksheet":
            self._title = given.get("Name") or str(len(self._grids) + 1)
            self._grids[self._title] = Grid(self._name)
        elif tag == "Row" and self._grids:
            self._grids[self._title].new_row(whole_number(given.get("Index"), 0))
        elif tag == "Cell":
            self._cell, self._pieces, self._type = given, [], ""
        elif tag == "Data" and "Comment" not in self._path:
            self._type = given.get("Type", "String")

    def _data(self, text: str) -> None:
        if "Data" in self._path and "Comment" not in self._path:
            self._pieces.append(text)
        elif self._path[-1] == "Visible" and "Hidden" in text:
            self._hidden.add(self._title)

    def _end(self, _tag: str) -> None:
        if self._path.pop() != "Cell" or not self._grids:
            return
        grid, cell, text = self._grids[self._title], self._cell, "".join(self._pieces).strip()
        if self._type == "Number":
            text = number_or_text(text)
        elif "Formula" in cell and not self._type:
            text = UNCALCULATED
        width, height = (whole_number(cell.get(key), 0) + 1 for key in ("MergeAcross", "MergeDown"))
        column = grid.add(text, width, height, whole_number(cell.get("Index"), 0))
        if text and (currency := self._currencies.get(cell.get("StyleID", ""))):
            grid.extras.in_currency(grid.height - 1, column, currency)
