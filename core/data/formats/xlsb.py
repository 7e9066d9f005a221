"""The merged cells, errors and calendar of an xlsb workbook, read from its records."""

import struct
import zipfile
from collections.abc import Iterator

from core.base.task import Task, taking_turns
from core.data.formats.extras import ERROR, ERROR_CODES, Extras
from core.data.formats.xlsx import sheet_parts
from core.data.table import Span

BOOK = "xl/workbook.bin"
_ROW, _ERROR, _FORMULA_ERROR, _PROPERTIES, _SHEET, _MERGE = 0, 3, 11, 153, 156, 176


def extras_of(archive: zipfile.ZipFile, sheets: list[str], task: Task) -> dict[str, Extras]:
    parts, found, from_1904 = sheet_parts(archive, "workbook.bin.rels"), {}, False
    for kind, data in _records(archive.read(BOOK), {_PROPERTIES, _SHEET}, task):
        if kind == _PROPERTIES:
            from_1904 = bool(data[0] & 1)
            continue
        relation, end = _text(data, 8)
        if (name := _text(data, end)[0]) in sheets and (part := parts.get(relation)):
            found[name] = _extras(archive.read(part), from_1904, task)
    return found


def _extras(stream: bytes, from_1904: bool, task: Task) -> Extras:
    extras, row = Extras(from_1904=from_1904), 0
    for kind, data in _records(stream, {_ROW, _ERROR, _FORMULA_ERROR, _MERGE}, task):
        if kind == _ROW:
            row = int.from_bytes(data[:4], "little")
        elif kind == _MERGE:
            first, last, column = struct.unpack_from("<III", data)
            extras.merges += [Span(column, first, last)] if last > first else []
        else:
            extras.put(row, int.from_bytes(data[:4], "little"), ERROR_CODES.get(data[8], ERROR))
    return extras


def _text(data: bytes, at: int) -> tuple[str, int]:
    """With the place of what follows it."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", data, at)[0], 0)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _records(stream: bytes, wanted: set[int], task: Task) -> Iterator[tuple[int, bytes]]:
    """A record is its kind, its size and its data."""
    at, step = 0, 1 << 14
    for start in taking_turns(range(0, len(stream), step)):
        task.check()
        while at < min(start + step, len(stream)):
            kind, at = _number(stream, at)
            size, at = _number(stream, at)
            if kind in wanted:
                yield kind, stream[at : at + size]
            at += size


def _number(stream: bytes, at: int) -> tuple[int, int]:
    """Seven bits in a byte, the lowest first; the eighth says that more follow."""
    number = shift = 0
    while stream[at] & 0x80 and shift < 21:
        number, shift, at = number | (stream[at] & 0x7F) << shift, shift + 7, at + 1
    return number | stream[at] << shift, at + 1
