"""The merged cells, errors and currencies of an ods workbook, read from its XML."""

import contextlib
import re
import zipfile
from xml.parsers import expat

from core.base.task import Task
from core.data.formats.extras import ERROR, Extras
from core.data.table import UNCALCULATED, Span

_PIECE_BYTES = 1 << 18
_SIGNS = re.compile(rb'rows-spanned="(?!1")|value-type="error"|:currency="|:formula="')
_MOST_REPEATS = 1000


def extras_of(archive: zipfile.ZipFile, task: Task) -> dict[str, Extras]:
    with archive.open("content.xml") as file:
        tail = b""
        while not _SIGNS.search(piece := tail + file.read(_PIECE_BYTES)):
            task.check()
            if piece == tail:
                return {}
            tail = piece[-40:]
    scan, parser = _Scan(), expat.ParserCreate()
    parser.StartElementHandler = scan.start
    with archive.open("content.xml") as file, contextlib.suppress(expat.ExpatError):
        while piece := file.read(_PIECE_BYTES):
            task.check()
            parser.Parse(piece)
    return scan.sheets


class _Scan:
    def __init__(self) -> None:
        self.sheets: dict[str, Extras] = {}
        self._extras, self._rows, self._column = Extras(), range(0), 0
        self._without_result: list[tuple[int, int]] = []

    def start(self, tag: str, given: dict[str, str]) -> None:
        if tag == "table:table":
            self._extras, self._rows = self.sheets.setdefault(given.get("table:name", ""), Extras()), range(0)
            self._without_result = []
        elif tag == "text:p":
            # A formula that gives "" has no type of value either, but it has its empty paragraph.
            while self._without_result:
                self._extras.drop(*self._without_result.pop())
        elif tag == "table:table-row":
            repeats = int(given.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + repeats), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            columns = range(self._column, self._column + int(given.get("table:number-columns-repeated", 1)))
            self._column, self._without_result = columns.stop, []
            if given.keys() & {"table:formula", "office:currency", "calcext:value-type", "table:number-rows-spanned"}:
                for column in columns[:_MOST_REPEATS]:
                    for row in self._rows[:_MOST_REPEATS]:
                        self._cell(row, column, given)

    def _cell(self, row: int, column: int, given: dict[str, str]) -> None:
        if (height := int(given.get("table:number-rows-spanned", 1))) > 1:
            self._extras.merges.append(Span(column, row, row + height - 1))
        if given.get("calcext:value-type") == "error":
            self._extras.put(row, column, ERROR)
        elif "table:formula" in given and "office:value-type" not in given and "calcext:value-type" not in given:
            self._extras.put(row, column, UNCALCULATED)
            self._without_result.append((row, column))
        elif currency := given.get("office:currency"):
            self._extras.in_currency(row, column, currency)
