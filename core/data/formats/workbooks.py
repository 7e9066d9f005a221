"""Tables from the sheets of xlsx, xlsb, xls and ods workbooks."""

import contextlib
import datetime
import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

from core.base.errors import Cancelled, UserError
from core.base.task import Task, taking_turns
from core.data import limits
from core.data.formats import ods, xls, xlsb, xlsx
from core.data.formats.archives import ZIP, protected
from core.data.formats.extras import Extras
from core.data.formats.grid import exact
from core.data.formats.text_files import not_a_table
from core.data.table import BLOCK_ROWS, EXACT, Block, Span, Table

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError, LookupError, struct.error)


def is_workbook(head: bytes) -> bool:
    """By content, because many programs give plain text the extension .xls."""
    return head.startswith((ZIP, _COMPOUND_FILE))


def read_sheets(content: bytes, name: str, task: Task) -> dict[str, Table]:
    """The sheets that hold anything, by name. Hidden ones are left out unless there is no other."""
    from python_calamine import CalamineError

    with _refusing(content, name):
        if content.startswith(_COMPOUND_FILE):
            mended, extras = xls.study(content, task)
            return _tables(mended, extras, name, task)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.check_bytes(sum(part.file_size for part in archive.infolist()), name, unpacked=True)
            try:
                return _tables(content, archive, name, task)
            except (CalamineError, OverflowError, UserError):
                # The library is stricter than Excel about zip headers and long durations, and counts blank cells.
                content = xlsx.repacked(archive, task)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _tables(content, archive, name, task)


def _tables(content: bytes, beside: zipfile.ZipFile | list[Extras], name: str, task: Task) -> dict[str, Table]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
        sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        titles = [
            sheet.name for sheet in [each for each in sheets if each.visible == SheetVisibleEnum.Visible] or sheets
        ]
        if isinstance(beside, list):
            extras = dict(zip(workbook.sheet_names, beside, strict=False))
        elif "content.xml" in beside.namelist():
            extras = ods.extras_of(beside, task)
        elif xlsb.BOOK in beside.namelist():
            extras = xlsb.extras_of(beside, titles, task)
        else:
            extras = xlsx.extras_of(beside, titles, name, task.part(0, 0.15))
        tables = {}
        for number, title in enumerate(titles):
            step = task.part(0.15 + 0.85 * number / len(titles), 0.15 + 0.85 * (number + 1) / len(titles))
            step.progress(0)
            sheet, own = workbook.get_sheet_by_name(title), extras.get(title, Extras())
            merged = sheet.merged_cell_ranges or ()
            own.merges += [Span(first[1], first[0], last[0]) for first, last in merged if last[0] > first[0]]
            tables[title] = own.onto(Table(_blocks(sheet, own, name, step)))
    return {title: table for title, table in tables.items() if table.filled.any()}


@contextlib.contextmanager
def _refusing(content: bytes, name: str) -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except (UserError, Cancelled):
        raise
    except BaseException as error:
        # A fault inside the Rust library arrives as a class that cannot be imported and is no Exception.
        if not isinstance(error, (CalamineError, *_DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, PasswordError) or _is_encrypted(content):
            raise protected(name) from error
        if "Cell limit exceeded" in str(error):
            raise limits.sheet_too_large(name) from error
        raise not_a_table(name) from error


def _is_encrypted(content: bytes) -> bool:
    if content.startswith(_COMPOUND_FILE):
        return "EncryptedPackage".encode("utf-16-le") in content or xls.is_encrypted(content)
    with contextlib.suppress(*_DAMAGE), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"encryption-data" in archive.read("META-INF/manifest.xml")
    return False


def _blocks(sheet: Any, extras: Extras, name: str, task: Task) -> Iterator[Block]:
    if sheet.start is None:
        return
    # A formula without a result may lie beyond the last value.
    height = max(sheet.end[0], max(extras.texts, default=0)) + 1
    width = max([sheet.end[1], *map(max, extras.texts.values())]) + 1
    limits.check_shape(height, width, name)
    limits.check_sheet(height, width, name)
    # Empty rows and columns in front are put back, so that their numbers are those which the user sees.
    rows: Iterator[list[object]] = chain(sheet.iter_rows(), repeat([]))
    margin = [""] * sheet.start[1]
    for done in taking_turns(range(0, height, BLOCK_ROWS)):
        task.progress(0.5 + 0.5 * done / height)
        block = [margin + list(map(_text, row)) for row in islice(rows, min(BLOCK_ROWS, height - done))]
        for number, cells in enumerate(block if extras.texts else (), done):
            cells += [""] * (width - len(cells))
            for column, text in extras.texts.get(number, {}).items():
                cells[column] = text
        yield Block.of(block)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace("\0", "").replace(EXACT, "")
    if isinstance(cell, float):
        return exact(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell)
