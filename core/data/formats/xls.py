"""The errors, currencies and calendar of an xls workbook, read from its records."""

import contextlib
import struct
from collections.abc import Iterator

from core.base.task import Task, taking_turns
from core.data.formats.extras import BUILT_IN_DURATION, DURATION, ERROR, ERROR_CODES, Extras, currency_of

_END, _CALENDAR, _PASSWORD, _SHEET, _FORMAT, _STYLE = 0x0A, 0x22, 0x2F, 0x85, 0x41E, 0xE0
_FORMULA, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FLAG_OR_ERROR = 0x06, 0x203, 0x27E, 0xBD, 0x205
_ODD = (struct.error, IndexError, StopIteration)
_LEAST_STREAM, _SHORT_SECTOR = 4096, 64


def study(content: bytes, task: Task) -> tuple[bytes, list[Extras]]:
    """The workbook with its durations as plain numbers, and the extras of all its sheets in their order.

    Whatever is odd in the file is left for the library to judge.
    """
    try:
        size, places = _workbook_sectors(content)
        stream = b"".join(content[place : place + size] for place in places)
        formats, styles, starts, from_1904 = {BUILT_IN_DURATION: "[h]"}, [], [], False
        for kind, at, data in _records(stream, 0):
            if kind == _CALENDAR:
                from_1904 = data[0] == 1
            elif kind == _SHEET:
                starts.append(int.from_bytes(data[:4], "little"))
            elif kind == _FORMAT:
                formats[_short(data, 0)] = data[5:].decode("utf-16-le" if data[4] & 1 else "latin-1", "replace")
            elif kind == _STYLE:
                styles.append((at + 2, _short(data, 2)))
        mended = bytearray(content)
        for at in (at + byte for at, code in styles if DURATION.search(formats.get(code, "")) for byte in (0, 1)):
            mended[places[at // size] + at % size] = 0
        currencies = [currency_of(formats.get(code, "")) for _at, code in styles]
        return bytes(mended), [_extras(stream, start, currencies, from_1904, task) for start in starts]
    except _ODD:
        return content, []


def is_encrypted(content: bytes) -> bool:
    with contextlib.suppress(*_ODD):
        size, places = _workbook_sectors(content)
        stream = b"".join(content[place : place + size] for place in places[:8])
        return any(kind == _PASSWORD for kind, _at, _data in _records(stream, 0))
    return False


def _extras(stream: bytes, start: int, currencies: list[str | None], from_1904: bool, task: Task) -> Extras:
    extras, several = Extras(from_1904=from_1904), len(set(filter(None, currencies))) > 1
    for kind, _at, data in taking_turns(_records(stream, start)):
        if kind == _FLAG_OR_ERROR and data[7]:
            extras.put(_short(data, 0), _short(data, 2), ERROR_CODES.get(data[6], ERROR))
        elif kind == _FORMULA and data[12:14] == b"\xff\xff" and data[6] == 2:
            extras.put(_short(data, 0), _short(data, 2), ERROR_CODES.get(data[8], ERROR))
        elif several and kind in (_FORMULA, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS):
            for step, at in enumerate(range(4, len(data) - 2, 6) if kind == _SHORT_NUMBERS else [4]):
                if currency := currencies[_short(data, at)]:
                    extras.in_currency(_short(data, 0), _short(data, 2) + step, currency)
    task.check()
    return extras


def _short(data: bytes, at: int) -> int:
    return int(struct.unpack_from("<H", data, at)[0])


def _records(stream: bytes, at: int) -> Iterator[tuple[int, int, bytes]]:
    """The kind, place and data of each, up to the end of this sheet or of the workbook's own part."""
    while at + 4 <= len(stream) and (kind := _short(stream, at)) != _END:
        start, at = at + 4, at + 4 + _short(stream, at + 2)
        yield kind, start, stream[start:at]


def _workbook_sectors(content: bytes) -> tuple[int, list[int]]:
    """The size of a sector, and where those of the stream "Workbook" start in the compound file."""
    size = 4096 if _short(content, 30) == 12 else 512
    count = len(content) // size

    def numbers(sector: int) -> tuple[int, ...]:
        return struct.unpack_from(f"<{size // 4}I", content, (sector + 1) * size)

    tables, more = list(struct.unpack_from("<109I", content, 76)), struct.unpack_from("<I", content, 68)[0]
    while more < count and len(tables) < count:
        *listed, more = numbers(more)
        tables += listed
    following = [number for sector in tables[: 4 * count // size + 1] if sector < count for number in numbers(sector)]

    def chain(sector: int, links: list[int] = following) -> list[int]:
        sectors: list[int] = []
        while sector < len(links) and len(sectors) < len(links):
            sectors.append(sector)
            sector = links[sector]
        return sectors

    def places(record: bytes, at: int) -> list[int]:
        return [(sector + 1) * size for sector in chain(struct.unpack_from("<I", record, at)[0])[:count]]

    entries = [content[at : at + 128] for place in places(content, 48) for at in range(place, place + size, 128)]
    entry = next(entry for entry in entries if entry.lower().startswith("workbook\0".encode("utf-16-le")))
    first, length = struct.unpack_from("<II", entry, 116)
    if length >= _LEAST_STREAM:
        return size, places(entry, 116)
    # A short stream lies in short sectors, inside the stream of the first entry.
    links = [number for place in places(content, 60) for number in numbers(place // size - 1)]
    short = [at for place in places(entries[0], 116) for at in range(place, place + size, _SHORT_SECTOR)]
    return _SHORT_SECTOR, [short[sector] for sector in chain(first, links)]
