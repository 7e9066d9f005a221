"""The errors, uncalculated formulas, currencies and calendar of an xlsx workbook, read from its XML."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from core.base.task import Task
from core.data import limits
from core.data.formats.extras import BUILT_IN_DURATION, DURATION, ERROR, Extras, currency_of
from core.data.table import UNCALCULATED

_PIECE_BYTES = 1 << 18
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_ROW = re.compile(rb' r="[A-Z]{1,3}(\d{1,9})"')
_CELL = rb'<c(?= )(?=[^>]* r="([A-Z]{1,3})(\d{1,9})")'
_FORMULA = re.compile(_CELL + rb"([^>]*)>\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(?:<v>([^<]*)|(<is>))?")
_ERROR = re.compile(rb' t="e"')
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"[^>]*>(?:\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>))?\s*(?:<v>([^<]*))?')
_STYLED = re.compile(_CELL + rb'[^>]* s="(\d{1,9})"[^>/]*>')
_WHOLE_CELL = re.compile(rb"<c( [^>/]*)>((?:[^<]++|<(?!/?c\b))*+)</c>")
_MARKUP = re.compile(rb"<f\b[^>/]*>[^<]*|<[^>]*>")
_PREFIX = re.compile(rb"(?<=<)(/?)\w+:")


def extras_of(archive: zipfile.ZipFile, sheets: list[str], name: str, task: Task) -> dict[str, Extras]:
    """Refuses a sheet that a stray cell makes too large, before the library would fill the memory with it."""
    book, targets = _part(archive, "workbook.xml"), sheet_parts(archive, "workbook.xml.rels")
    parts = {tag.get("name"): targets.get(tag.get("id", "")) for tag in _tags(book, "sheet")}
    currencies = _currencies(_part(archive, "styles.xml"))
    from_1904 = any(tag.get("date1904") in ("1", "true") for tag in _tags(book, "workbookPr"))
    recalculates = any(tag.get("fullCalcOnLoad") in ("1", "true") for tag in _tags(book, "calcPr"))
    found = {}
    for number, sheet in enumerate(sheets):
        task.progress(number / len(sheets))
        found[sheet] = extras = Extras(from_1904=from_1904)
        if (part := parts.get(sheet)) and part.endswith(".xml"):
            with archive.open(part) as file:
                limits.check_sheet(*_scan(file, extras, currencies, recalculates, task), name)
    return found


def sheet_parts(archive: zipfile.ZipFile, relations: str) -> dict[str, str | None]:
    """The archive's members, by the id under which the workbook refers to them."""
    return {
        tag.get("Id", ""): _member(archive, "/".join(tag.get("Target", "").split("/")[-2:]))
        for tag in _tags(_part(archive, relations), "Relationship")
    }


def repacked(archive: zipfile.ZipFile, task: Task) -> bytes:
    """The same workbook as the library can take it.

    Its zip headers are tidy, its durations are plain numbers, since Python's end too soon, and cells that show nothing
    have no value, so that they do not stretch their sheet.
    """
    texts = re.findall(r"(?s)<si\s*/>|<si\b.*?</si>", _part(archive, "sharedStrings.xml"))
    blank_texts = {b"%d" % place for place, text in enumerate(texts) if not re.sub(r"<[^>]*>", "", text).strip()}

    def emptied(cell: re.Match[bytes]) -> bytes:
        attributes, formula, value = cell[1], b"<f" in cell[2], _MARKUP.sub(b"", cell[2]).strip()
        if b't="s"' in attributes:
            blank = value in blank_texts or not value
        else:
            blank = not value and (not formula or b't="str"' in attributes)
        return b"<c" + re.sub(rb' t="\w+"', b"", attributes) + b"/>" if blank else cell[0]

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in dict.fromkeys(archive.namelist()):
            with archive.open(part) as source, copy.open(part, "w") as target:
                if part.lower().endswith("styles.xml"):
                    styles = DURATION.sub("0", source.read().decode("latin-1"))
                    styles = styles.replace(f'numFmtId="{BUILT_IN_DURATION}"', 'numFmtId="0"')
                    styles = re.sub(r'formatCode="0:[ms:.0]*(?:;@)?"', 'formatCode="0"', styles, flags=re.IGNORECASE)
                    target.write(styles.encode("latin-1"))
                elif re.search(r"worksheets.[^/]+\.xml$", part.lower()):
                    target.writelines(_WHOLE_CELL.sub(emptied, piece) for piece in _whole_rows(source, task))
                while piece := source.read(_PIECE_BYTES):
                    task.check()
                    target.write(piece)
    return packed.getvalue()


def _member(archive: zipfile.ZipFile, ending: str) -> str | None:
    named = [
        part for part in archive.namelist() if f"/{part.lower()}".replace("\\", "/").endswith(f"/{ending.lower()}")
    ]
    return min(named, key=len, default=None)


def _part(archive: zipfile.ZipFile, ending: str) -> str:
    part = _member(archive, ending)
    return _PREFIX.sub(rb"\1", archive.read(part)).decode("utf-8", "replace") if part else ""


def _tags(xml: str, name: str) -> Iterator[dict[str, str]]:
    for tag in re.findall(rf"""<{name}\s((?:[^>"']|"[^"]*"|'[^']*')*+)>""", xml):
        yield {key: html.unescape(value) for key, _mark, value in re.findall(r"""(\w+)=(["'])(.*?)\2""", tag)}


def _currencies(styles: str) -> dict[bytes, str]:
    """By the number of the style."""
    formats = {tag.get("numFmtId"): currency_of(tag.get("formatCode", "")) for tag in _tags(styles, "numFmt")}
    cells = _tags(styles.partition("<cellXfs")[2].partition("</cellXfs")[0], "xf")
    return {b"%d" % place: name for place, tag in enumerate(cells) if (name := formats.get(tag.get("numFmtId")))}


def _scan(
    file: IO[bytes], extras: Extras, currencies: dict[bytes, str], recalculates: bool, task: Task
) -> tuple[int, int]:
    """Fills `extras`, and returns the last row and column with a value, roughly."""
    rows, columns, zeros, calculated = 0, 26, [], not recalculates
    for piece in _whole_rows(file, task):
        columns = max([columns, *(_column(letters) + 1 for letters in set(_FAR_COLUMN.findall(piece)))])
        last_value = max(piece.rfind(b"</v>"), piece.rfind(b"</is>"), 0)
        rows = max([rows, *map(int, _ROW.findall(piece, max(last_value - 2000, 0), last_value))])
        for letters, row, attributes, value, inline in _FORMULA.findall(piece) if b"<f" in piece else ():
            if not (value or inline or b't="str"' in attributes):
                extras.put(int(row) - 1, _column(letters), UNCALCULATED)
            elif value == b"0" and not calculated:
                zeros.append((int(row) - 1, _column(letters)))
            elif b't="e"' not in attributes:
                calculated = True
        for letters, row, text in _ERROR_CELL.findall(piece) if _ERROR.search(piece) else ():
            extras.put(int(row) - 1, _column(letters), text.decode("ascii", "ignore")[:20] or ERROR)
        for letters, row, style in _STYLED.findall(piece) if len(set(currencies.values())) > 1 else ():
            if style in currencies:
                extras.in_currency(int(row) - 1, _column(letters), currencies[style])
    # Programs that write formulas without working them out store 0 for each, and ask Excel to do it on opening.
    for row, column in () if calculated else zeros:
        extras.put(row, column, UNCALCULATED)
    return rows, columns


def _whole_rows(file: IO[bytes], task: Task) -> Iterator[bytes]:
    rest, prefixed = b"", None
    while piece := file.read(_PIECE_BYTES):
        task.check()
        prefixed = bool(re.search(rb"<\w+:worksheet", piece)) if prefixed is None else prefixed
        piece = rest + piece
        end = piece.rfind(b"row>") + 4 if b"row>" in piece else len(piece)
        piece, rest = piece[:end], piece[end:]
        yield _PREFIX.sub(rb"\1", piece) if prefixed else piece
    yield rest


def _column(letters: bytes) -> int:
    return sum((sign - 64) * 26**place for place, sign in enumerate(reversed(letters))) - 1
