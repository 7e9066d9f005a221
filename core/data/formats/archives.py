"""The one table inside a zip or gz file. The size limit applies to what is unpacked."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO, BinaryIO

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data import limits
from core.data.formats.text_files import not_a_table

ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_PIECE_BYTES = 1 << 20
_WORKBOOK_PARTS = {"[content_types].xml", "mimetype", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TEXTS = (".txt", ".dat", ".prn", ".htm", ".html", ".mht", ".xml", "")
_MOST_NAMED = 5


def unpacked(file: BinaryIO, name: str, task: Task) -> BinaryIO:
    """The file itself, from its start, if it is no archive."""
    head = file.read(4)
    file.seek(0)
    try:
        if head.startswith(_GZIP):
            with gzip.GzipFile(fileobj=file) as packed:
                return _content(packed, name, task)
        if head == ZIP:
            with zipfile.ZipFile(file) as archive:
                if not _WORKBOOK_PARTS & {part.lower() for part in archive.namelist()}:
                    part = _the_table(archive, name)
                    limits.check_bytes(part.file_size, name, unpacked=True)
                    with archive.open(part) as member:
                        return _content(member, name, task)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise not_a_table(name) from error
    file.seek(0)
    return file


def _the_table(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    paths = {part: PurePosixPath(part.filename.lower()) for part in archive.infolist() if not part.is_dir()}
    paths = {part: path for part, path in paths.items() if not path.name.startswith((".", "~$", "readme"))}
    tables = [part for part, path in paths.items() if path.suffix in _TABLES]
    tables = tables or [part for part, path in paths.items() if path.suffix in _TEXTS]
    if not tables:
        raise UserError(_("The archive “{name}” holds no table.").format(name=name))
    if len(tables) > 1:
        names = ", ".join(part.filename[-60:] for part in tables[:_MOST_NAMED]) + "…" * (len(tables) > _MOST_NAMED)
        message = _("The archive “{name}” holds several tables ({tables}). Unpack it and open one of them.")
        raise UserError(message.format(name=name, tables=names))
    if tables[0].flag_bits & 1:
        raise protected(name)
    return tables[0]


def protected(name: str) -> UserError:
    message = _("“{name}” is protected by a password. Save a copy without the password and open that.")
    return UserError(message.format(name=name))


def _content(packed: IO[bytes] | gzip.GzipFile, name: str, task: Task) -> BinaryIO:
    """It is measured before it is kept, so that a file beyond the limit does not fill the memory first."""
    size = 0
    while piece := packed.read(_PIECE_BYTES):
        task.check()
        size += len(piece)
        limits.check_unpacked(size, name)
    packed.seek(0)
    content = io.BytesIO()
    while piece := packed.read(_PIECE_BYTES):
        task.check()
        content.write(piece)
    content.seek(0)
    return content
