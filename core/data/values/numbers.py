"""Amounts as people write them. The decimal mark is decided for a whole column.

A cell's shape is its text with every digit turned into 9. A million amounts have a few dozen shapes, so each shape is
studied once, and the cells are then only cut and converted.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.i18n import _
from core.base.task import Task, taking_turns
from core.data.choices import DECIMAL_MARKS, OpenChoice
from core.data.table import BETWEEN, EXACT, TO_SHAPE, UNCALCULATED, Table, shown

_CURRENCIES = {
    "RUB": r"₽|rub|rur|р|руб(?:л[а-я]{1,3})?|ro?ubles?",
    "USD": r"(?:us)?\$|usd|долл(?:ар[а-я]{0,2})?(?:\.? сша)?|dollars?",
    "EUR": r"€|eur|euros?|евро",
    "GBP": r"£|gbp|pounds?",
    "": r"[¥₴₸₹₺₩₪₫₾₼֏]|(?:r|a|c|au|ca|nz|hk|s)\$|chf|jpy|cny|dkk|sek|nok|pln|czk|huf|uah|kzt|byn|brl|aud|cad|nzd|inr"
    r"|try|zar|mxn|aed|amd|azn|gel|uzs|kgs|ron|bgn|ils|hkd|sgd|krw|kr|zł|kč|ft|fr"
    r"|грн|тенге|тг|сум|сом|юан[а-я]{1,2}|у\.е",
}
_POWERS = {3: "k|тыс(?:яч[аи]?)?|thousands?", 6: "m|mn|mln|млн|millions?", 9: "b|bn|млрд|billions?"}
_CURRENCY = "|".join(_CURRENCIES.values())
_AMOUNT = re.compile(
    rf"""[\s'=\"]*+(?P<open>\()?\s*+(?P<sign>[-+])?\s*+(?:(?P<before>{_CURRENCY.replace(" ", "[ ]")})\.?)??
    \s*+(?P<inner>[-+(])?\s*+(?P<body>(?P<digits>9(?:[9.,' ]*9)?|[.,]9+)(?:e[-+]?9{{1,3}})?)(?:[.,]-{{0,2}})?
    \s*+(?P<shut>\))?\s*+(?:(?P<power>{"|".join(_POWERS.values())})\.?)?
    \s*+(?:(?P<after>%|{_CURRENCY.replace(" ", "[ ]")})\.?)?\s*+(?P<close>[-)])?[\s\"]*""",
    re.IGNORECASE | re.VERBOSE,
)
_NOTHING = re.compile(r"[\s$€£₽.?-]*|\s*(?:#?n/?a|nan|null|none|nil|#?н/?д|нет(?: данных)?)\s*", re.IGNORECASE)
_ERROR = re.compile(
    r"\s*(?:#(?:ref!|value!|div/0!|name\?|num!|null!|getting_data|spill!|calc!|n/a|ссылка!|знач!|дел/0!|имя\?|число!|пусто!|н/д)"
    r"|err:\d+)\s*",
    re.IGNORECASE,
)
_ODD_SIGNS = [
    (odd.encode(), plain.encode())
    for signs, plain in (("\u00a0\u202f\u2009\u2007\u2002\u2003\u2008\u200a\u3000", " "), ("’‘ʼ´", "'"), ("−–—‑", "-"))
    for odd in signs
] + [(unseen.encode(), b"") for unseen in "\u200b\u200e\u200f\u202a\u202c\ufeff"]
_ODD_SIGNS += [
    (wide.encode(), plain.encode()) for wide, plain in zip("０１２３４５６７８９．，", "0123456789.,", strict=True)
]
_SIGNS = {"point": ".", "comma": ","}
# Python's float() accepts an underscore between digits.
_TO_PLAIN = {"point": bytes.maketrans(b", '", b"___"), "comma": bytes.maketrans(b",. '", b".___")}
_ALL_BUT_THE_NUMBER = {
    mark: bytes(set(range(256)) - set(b"0123456789" + BETWEEN + sign.encode())) for mark, sign in _SIGNS.items()
}
_GRAMMARS = {
    name: re.compile(rf"(?:9*|9{{1,3}}([ '{group}])(?:999\1)*999|9{{1,2}}(?:,99)+,999(?!,))(?:(?:(?<=9) )?[{mark}]9+)?")
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_BELOW_ONE = re.compile(rb"(?<![0-9.,' ])[ ]*0([.,])[0-9]")


@dataclass(frozen=True)
class Shape:
    body: slice
    """Where the number stands in the cell's bytes."""
    factor: float
    marks: tuple[str, ...]
    """The decimal marks under which it is a number."""
    telling: bool
    """It holds a point or a comma, whose meaning matters."""
    unit: str
    exact: bool = False


@dataclass(frozen=True)
class Amounts:
    values: Floats
    """One for each row of the table; NaN where there is no number."""
    decimal: str | None
    """None where it makes no difference, or where the column uses both marks."""
    units: tuple[str, ...]
    notes: tuple[str, ...]


def tidy(cells: bytes) -> bytes:
    """With one kind of space, apostrophe, minus and digit."""
    for odd, plain in () if cells.isascii() else _ODD_SIGNS:
        # One byte is found far faster than a sequence.
        if odd[0] in cells:
            cells = cells.replace(odd, plain)
    return cells


def shape_of(cell: str) -> Shape | None:
    return _study(tidy(cell.encode("utf-8", "replace")).translate(TO_SHAPE)) if len(cell) < 60 else None


def means_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(tidy(cell.encode()).decode()) or fault_of(cell))


def fault_of(cell: str) -> str | None:
    """The reason to skip a cell that should hold a number and that the spreadsheet failed to work out."""
    return "formula" if cell == UNCALCULATED else "error" if _ERROR.fullmatch(cell) else None


def proven_marks(cells: list[str]) -> set[str]:
    """The decimal marks that these cells cannot do without."""
    shapes = filter(None, map(shape_of, cells))
    return {shape.marks[0] for shape in shapes if len(shape.marks) == 1 and not shape.exact}


@lru_cache(maxsize=8192)
def _study(shape: bytes) -> Shape | None:
    if len(shape) > 80 or b"9" not in shape:
        return None
    text = shape.decode()
    if text.startswith(EXACT):
        return Shape(slice(1, None), 1.0, ("point",), False, "", exact=True)
    match = _AMOUNT.fullmatch(text)
    if not match:
        return None
    signs = "".join(match[part] or "" for part in ("open", "sign", "inner", "shut", "close"))
    marks = tuple(name for name, grammar in _GRAMMARS.items() if grammar.fullmatch(match["digits"]))
    if signs not in ("", "+", "-", "()", "(-)") or not marks:
        return None
    telling = "." in match["digits"] or "," in match["digits"]
    if telling and len(marks) == 2 and (match["before"] in ("$", "£") or match["body"] != match["digits"]):
        # Dollars and pounds in front are written the English way, and an exponent never follows grouped digits.
        marks = ("comma",) if "," in match["digits"] and match["body"] != match["digits"] else ("point",)
    power = next((n for n, words in _POWERS.items() if re.fullmatch(words, match["power"] or "", re.IGNORECASE)), 0)
    written = match["before"] or match["after"] or ""
    unit = next((code for code, words in _CURRENCIES.items() if re.fullmatch(words, written, re.IGNORECASE)), "")
    start = shape.index(match["body"].encode())
    factor = (1 if signs in ("", "+") else -1) * 10.0**power
    return Shape(slice(start, start + len(match["body"])), factor, marks, telling, unit or written.upper())


def read_amounts(
    table: Table,
    column: int,
    first_row: int,
    name: str,
    decimal: str | None,
    elsewhere: Callable[[], str | None],
    task: Task,
) -> Amounts:
    """`elsewhere` gives the decimal mark that the rest of the file uses, if it shows one."""
    pieces, shapes = [], set()
    for rows, cells in table.pieces(column, first_row):
        task.progress(0.3 * rows.stop / len(table))
        pieces.append((rows, cells := tidy(cells)))
        shapes.update(cells.translate(TO_SHAPE).split(BETWEEN))
    known = {text: shape for text in shapes if (shape := _study(text))}
    proven = {shape.marks[0] for shape in known.values() if len(shape.marks) == 1 and not shape.exact}
    doubtful = {text for text, shape in known.items() if shape.telling and len(shape.marks) == 2}
    notes = []
    if decimal is None and doubtful and len(proven) != 1:
        example = _first_of(doubtful, pieces)
        decimal = None if proven else _mark_below_one(pieces)
        if (
            not proven
            and not decimal
            and (decimal := elsewhere() or _mark_beside_whole_numbers(known, doubtful, pieces))
        ):
            message = (
                _("“{text}” is taken to have three decimal places, judging by the rest of the file.")
                if _SIGNS[decimal] in example
                else _("“{text}” is taken to be a whole number, judging by the rest of the file.")
            )
            notes.append(message.format(text=example))
        if not decimal:
            message = _("In the column “{column}”, “{text}” may mean {one} or {other}. Which is the decimal mark?")
            one, other = (_meaning(example, mark) for mark in DECIMAL_MARKS)
            options = {mark: _(label) for mark, label in DECIMAL_MARKS.items()}
            raise OpenChoice(message.format(column=name, text=example, one=one, other=other), "decimal", options)
    elif decimal is None and len(proven) == 1:
        decimal = proven.pop()
    elif decimal is None and proven:
        notes.append(
            _("The column “{column}” uses both decimal marks. Each value is read by its own.").format(column=name)
        )
    usable = {text: shape for text, shape in known.items() if shape.exact or not decimal or decimal in shape.marks}
    values = np.full(len(table), np.nan)
    mark = decimal or "point"
    simple = {text for text, shape in usable.items() if _is_simple(text, shape, mark)}
    for rows, cells in taking_turns(pieces):
        task.progress(0.3 + 0.7 * rows.stop / len(table))
        if simple.issuperset(cells.translate(TO_SHAPE).split(BETWEEN)):
            values[rows] = list(map(float, cells.translate(_TO_PLAIN[mark], _ALL_BUT_THE_NUMBER[mark]).split(BETWEEN)))
        else:
            values[rows] = _convert(cells, usable, decimal)
    values[~(np.abs(values) < 1e30)] = np.nan
    return Amounts(values, decimal, tuple(sorted({shape.unit for shape in usable.values()} - {""})), tuple(notes))


def _is_simple(text: bytes, shape: Shape, mark: str) -> bool:
    """Its value is what is left when all but the digits and this decimal mark is dropped."""
    body = text[shape.body]
    alone = text.translate(None, _ALL_BUT_THE_NUMBER[mark]) == body.translate(
        None, b" '," if mark == "point" else b" '."
    )
    return alone and shape.factor == 1 and mark in shape.marks and not shape.exact


def _convert(cells: bytes, usable: dict[bytes, Shape], decimal: str | None) -> list[float]:
    shapes = list(map(usable.get, cells.translate(TO_SHAPE).split(BETWEEN)))
    if b" ." in cells or b" ," in cells:
        # "7 .50" becomes "7.50" and a tab, which float() ignores and which keeps the cell's length.
        cells = re.sub(rb"(?<=\d) ([.,]\d+)", rb"\1\t", cells)
    plain = {mark: cells.translate(signs).split(BETWEEN) for mark, signs in _TO_PLAIN.items()}
    return [
        shape.factor * float(plain[shape.marks[0] if shape.exact or not decimal else decimal][row][shape.body])
        if shape
        else np.nan
        for row, shape in enumerate(shapes)
    ]


def _mark_below_one(pieces: list[tuple[slice, bytes]]) -> str | None:
    """Thousands never follow a lone zero, so 0,125 shows the decimal mark."""
    for _rows, cells in pieces:
        for cell in cells.split(BETWEEN) if _BELOW_ONE.search(cells) else ():
            shape, match = _study(cell.translate(TO_SHAPE)), _BELOW_ONE.search(cell)
            if match and shape and not shape.exact:
                return "point" if match[1] == b"." else "comma"
    return None


def _mark_beside_whole_numbers(
    known: dict[bytes, Shape], doubtful: set[bytes], pieces: list[tuple[slice, bytes]]
) -> str | None:
    """A format that keeps the zeros of 12,500 as decimals would write 750 as 750,000, so a bare 750 shows thousands."""
    signs = {sign for text in doubtful for sign in b".," if sign in text[known[text].body]}
    bare = {text: len(text[shape.body]) for text, shape in known.items() if not shape.telling and not shape.exact}
    keeps_zeros = any(re.search(rb"[.,]\d\d0", cells) for _rows, cells in pieces)
    if len(signs) == 1 and keeps_zeros and max(bare.values(), default=0) in (2, 3):
        return "point" if ord(",") in signs else "comma"
    return None


def _first_of(shapes: set[bytes], pieces: list[tuple[slice, bytes]]) -> str:
    cells = (cell for _rows, joined in pieces for cell in joined.split(BETWEEN))
    return shown(next(cell for cell in cells if cell.translate(TO_SHAPE) in shapes).decode())


def _meaning(cell: str, decimal: str) -> str:
    """The cell's value, written so that it cannot be taken for the other reading."""
    shape = shape_of(cell)
    assert shape
    value = shape.factor * float(cell.encode().translate(_TO_PLAIN[decimal])[shape.body].replace(b"_", b""))
    whole_number = _SIGNS[decimal] not in cell.encode()[shape.body].decode()
    decimals = 0 if whole_number else next(count for count in (1, 2, 4) if round(value, count) == round(value, 4))
    return f"{value:.{decimals}f}".replace(".", formatting.decimal_mark())
