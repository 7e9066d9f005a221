"""Tables from CSV and TXT files and from pasted text."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task, taking_turns
from core.data import limits
from core.data.formats.encodings import guess_encoding, marked_encoding
from core.data.formats.separators import SIGNS, declared_separator, guess_separator, split
from core.data.table import BLOCK_ROWS, Block, Table
from core.data.values.cells import DATA_LOOKS, look_of

_PIECE_BYTES = 1 << 18
_LINES_STUDIED = 150
_LONGEST_LINE = 1 << 17
_CONTROLS = re.compile(r"[\0-\x08\x0e-\x1f]")


def read_text(
    file: BinaryIO, name: str, encoding: str | None, separator: str | None, task: Task
) -> tuple[Table, str, str]:
    """The table, with the encoding and the separator that were used."""
    size = file.seek(0, io.SEEK_END)
    line_ends = 0
    for piece in _pieces(file, task):
        line_ends += piece.count(b"\n") or piece.count(b"\r")
        limits.check_shape(line_ends, 0, name)
    marked = marked_encoding(next(_pieces(file, task), b"")[:4096])
    if encoding is None or (encoding == "utf-16" and marked):
        encoding = marked or guess_encoding(_pieces(file, task))
    file.seek(0)
    try:
        codec = "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding
        text = io.TextIOWrapper(file, codec, errors="replace")
    except LookupError as error:
        raise UserError(_("“{encoding}” is not a known encoding.").format(encoding=encoding)) from error
    try:
        with text:
            lines = chain.from_iterable(_batches(text, name))
            head = list(islice(lines, _LINES_STUDIED))
            separator = separator or declared_separator("".join(head[:1])) or guess_separator(head)
            blocks = []
            for block in taking_turns(_blocks(chain(head, lines), separator, name)):
                task.progress(file.tell() / max(size, 1))
                blocks.append(block)
    except UnicodeError as error:
        raise UserError(
            _("“{name}” is not in the encoding {encoding}.").format(name=name, encoding=encoding)
        ) from error
    return Table(blocks), encoding, separator


def not_a_table(name: str) -> UserError:
    message = _("“{name}” is damaged or is not a table. The program reads CSV, TXT, xlsx, xls and ods files.")
    return UserError(message.format(name=name))


def _pieces(file: BinaryIO, task: Task) -> Iterator[bytes]:
    file.seek(0)
    for piece in taking_turns(iter(partial(file.read, _PIECE_BYTES), b"")):
        task.check()
        yield piece


def _batches(text: io.TextIOWrapper, name: str) -> Iterator[list[str]]:
    piece = text.read(_PIECE_BYTES)
    if piece.startswith(("%PDF", "{\\rtf")) or len(_CONTROLS.findall(piece[:4096])) > 2 + len(piece[:4096]) / 50:
        raise not_a_table(name)
    while piece:
        rest_of_line = text.readline(_LONGEST_LINE)
        if len(rest_of_line) == _LONGEST_LINE:
            raise not_a_table(name)
        piece += rest_of_line
        # The table gives the first two a meaning of its own; the others are left by DOS and by joining files.
        for stray in "\0\x01\x1a\ufeff":
            piece = piece.replace(stray, "")
        yield io.StringIO(piece).readlines()
        piece = text.read(_PIECE_BYTES)


def _blocks(lines: Iterator[str], separator: str, name: str) -> Iterator[Block]:
    done, sign = 0, SIGNS.get(separator, " ")
    while batch := list(islice(lines, BLOCK_ROWS)):
        limits.check_shape(0, batch[0].count(sign) + 1 if sign != " " else 0, name)
        block = Block.of_plain_text("".join(batch), sign) if sign != " " else None
        if block is None:
            # A quoted cell may run on past the batch.
            reader, rows = split(chain(batch, lines), separator), list[list[str]]()
            try:
                rows.extend(islice(reader, len(batch)))
            except csv.Error as error:
                raise _open_quote(name, done + len(rows) + 1) from error
            limits.check_shape(0, max(map(len, rows)), name)
            if getattr(reader, "line_num", 0) > len(rows):
                _check_quotes(rows, sign, name, done)
            block = Block.of(rows)
        done += len(block)
        yield block


def _check_quotes(rows: list[list[str]], sign: str, name: str, rows_before: int) -> None:
    """A cell may run over several lines, but where those lines are rows of the table a stray quote has eaten them."""
    signs_in_row = max(sorted(map(len, rows))[len(rows) // 2], len(rows[0]), 2) - 1
    for number, row in enumerate(rows, rows_before + 1):
        for cell in row:
            lines = cell.split("\n")[1:] if "\n" in cell else []
            like_rows = [line for line in lines if line.count(sign) >= signs_in_row]
            if any(look_of(part) in DATA_LOOKS for line in like_rows for part in line.split(sign)):
                raise _open_quote(name, number)


def _open_quote(name: str, row: int) -> UserError:
    message = _("In “{name}”, a quotation mark in row {row} is not closed, which hides the rows after it. Remove it.")
    return UserError(message.format(name=name, row=row))
