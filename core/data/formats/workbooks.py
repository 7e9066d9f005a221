"""Tables from the sheets of xlsx, xls and ods workbooks."""

import contextlib
import datetime
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

from core.base.errors import Cancelled, UserError
from core.base.i18n import _
from core.base.task import Task
from core.data import limits
from core.data.table import BLOCK_ROWS, EXACT, Block, Table
from core.data.text_files import not_a_table
from core.data.turns import taking_turns

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OverflowError, RuntimeError)
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d')
_ROW = re.compile(rb' r="[A-Z]{1,3}(\d{1,9})"')


def is_workbook(head: bytes) -> bool:
    """By content, because many programs give plain text the extension .xls."""
    return head.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(path: Path, task: Task) -> dict[str, Table]:
    """The sheets that hold anything, by name. Hidden ones are left out unless there is no other."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    with _refusing(path):
        if zipfile.is_zipfile(path):
            _check_unpacked(path, task.part(0, 0.15))
        with _open(path) as workbook:
            sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            sheets = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or sheets
            tables = {}
            for number, sheet in enumerate(sheets):
                step = task.part(0.15 + 0.85 * number / len(sheets), 0.15 + 0.85 * (number + 1) / len(sheets))
                step.progress(0)
                tables[sheet.name] = Table(_blocks(workbook.get_sheet_by_name(sheet.name), path.name, step))
    return {name: table for name, table in tables.items() if table.filled.any()}


def _open(path: Path) -> Any:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)
    except CalamineError:
        # Opening by content forgives a wrong extension, but only opening by name tells why it failed.
        return CalamineWorkbook.from_path(path)


@contextlib.contextmanager
def _refusing(path: Path) -> Iterator[None]:
    from python_calamine import CalamineError, PasswordError

    try:
        yield
    except (UserError, Cancelled):
        raise
    except BaseException as error:
        # A fault inside the Rust library arrives as a class that cannot be imported and is no Exception.
        if not isinstance(error, (CalamineError, *_DAMAGE)) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, PasswordError) or _is_encrypted(path):
            message = _("“{name}” is protected by a password. Save a copy without the password and open that.")
            raise UserError(message.format(name=path.name)) from error
        if "Cell limit exceeded" in str(error):
            raise limits.sheet_too_large(path.name) from error
        raise not_a_table(path.name) from error


def _is_encrypted(path: Path) -> bool:
    content = path.read_bytes()
    if content.startswith(_COMPOUND_FILE):
        return "EncryptedPackage".encode("utf-16-le") in content
    with contextlib.suppress(KeyError, *_DAMAGE), zipfile.ZipFile(path) as archive:
        return b"encryption-data" in archive.read("META-INF/manifest.xml")
    return False


def _check_unpacked(path: Path, task: Task) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        limits.check_bytes(sum(part.file_size for part in parts), path.name, unpacked=True)
        for number, part in enumerate(parts):
            task.progress(number / len(parts))
            if re.search(r"worksheets/[^/]+\.xml$", part.filename, re.IGNORECASE):
                with archive.open(part) as sheet:
                    limits.check_sheet(*_extent(sheet, task), path.name)


def _extent(sheet: IO[bytes], task: Task) -> tuple[int, int]:
    """The last row and column with a value, roughly. One stray cell far away would otherwise exhaust the memory."""
    rows, columns = 0, 26
    while piece := sheet.read(1 << 18):
        task.check()
        if _FAR_COLUMN.search(piece):
            for letters in set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', piece)):
                columns = max(columns, sum((sign - 64) * 26**place for place, sign in enumerate(reversed(letters))))
        last_value = max(piece.rfind(b"</v>"), piece.rfind(b"</is>"), 0)
        rows = max([rows, *map(int, _ROW.findall(piece, max(last_value - 2000, 0), last_value))])
    return rows, columns


def _blocks(sheet: Any, name: str, task: Task) -> Iterator[Block]:
    if sheet.start is None:
        return
    last_row, last_column = sheet.end
    limits.check_shape(last_row + 1, last_column + 1, name)
    # Empty rows and columns in front are put back, so that their numbers are those which the user sees.
    rows = sheet.iter_rows()
    margin = [""] * sheet.start[1]
    for done in taking_turns(range(0, last_row + 1, BLOCK_ROWS)):
        task.progress(0.5 + 0.5 * done / (last_row + 1))
        if block := [margin + list(map(_text, row)) for row in islice(rows, BLOCK_ROWS)]:
            yield Block.of(block)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace("\0", "").replace(EXACT, "")
    if isinstance(cell, float):
        # Spreadsheets keep 15 digits; any beyond them are left by binary arithmetic.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{EXACT}{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell)
