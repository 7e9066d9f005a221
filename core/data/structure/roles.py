"""Which column holds the dates and which the values, judged by the header and by the cells."""

import re
from dataclasses import dataclass
from itertools import pairwise

from core.base.errors import UserError
from core.base.i18n import _
from core.data.choices import NO_DATES, OpenChoice
from core.data.claims import claim_words
from core.data.series.reading import Kind
from core.data.structure import vocabulary as words
from core.data.structure.layout import Layout
from core.data.table import EXACT, Table
from core.data.values.cells import Look, look_of
from core.data.values.dates import meanings, month_number
from core.data.values.numbers import fault_of, shape_of

_UNMISTAKABLE_DIGITS = re.compile(r"(19|20)\d\d([01]\d[0-3]\d)?|[01]\d\.(19|20)\d\d")
_LIKELY_DIGITS = re.compile(r"(3[3-9]|4\d)\d{3}|(19|20)\d\d[01]\d")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    header: str
    """In plain lower-case words."""
    cells: list[str]
    """A sample of those that hold something."""
    uncalculated: bool = False
    """It holds nothing but errors and formulas without a result."""

    def share(self, look: Look) -> float:
        return sum(look_of(cell) is look for cell in self.cells) / max(len(self.cells), 1)

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(self.header))

    def mostly(self, pattern: re.Pattern[str]) -> bool:
        return sum(bool(pattern.fullmatch(cell)) for cell in self.cells) >= max(0.9 * len(self.cells), 1)

    def names_value(self, kind: Kind) -> bool:
        return self.says(words.VALUE[kind]) or self.says(words.AMOUNT)

    @property
    def names_date(self) -> bool:
        """A header such as "Paid to date" does not."""
        return self.says(words.DATE) and not self.says(words.DATE_AS_QUALIFIER)

    @property
    def is_identifier(self) -> bool:
        if self.says(words.AMOUNT) or self.names_date:
            return False
        if self.says(words.IDENTIFIER):
            return True
        named_as_value = any(map(self.says, words.VALUE.values()))
        if self.says(words.DOCUMENT) and not named_as_value:
            return True
        digits = [cell for cell in self.cells if cell.isdecimal() and len(cell) < 30]
        if len(digits) < max(0.8 * len(self.cells), 3) or self.mostly(_UNMISTAKABLE_DIGITS):
            return False
        steps = [int(after) - int(before) for before, after in pairwise(digits)]
        counts_rows = len(set(steps)) == 1 and 0 < steps[0] < 30 and (steps[0] == 1 or len(digits) > 100)
        padded = any(cell.startswith("0") and len(cell) > 1 for cell in digits)
        if named_as_value:
            return counts_rows and len(digits) >= 10
        return counts_rows or padded or min(map(len, digits)) > 10


def describe_columns(table: Table, layout: Layout) -> list[Column]:
    columns = []
    for index, (name, header) in enumerate(zip(layout.names, layout.headers, strict=True)):
        sample = table.sample(index, layout.first_row, 400 if table.width < 50 else 40)
        cells = [cell for cell in sample if cell != header and look_of(cell) is not Look.EMPTY]
        uncalculated = not cells and any(map(fault_of, sample))
        columns.append(Column(index, name, words.plain(header), cells, uncalculated))
    return columns


def holds_dates(column: Column) -> bool:
    """Is this a column of dates, by its header and its cells?"""
    if column.names_date:
        readable = sum(bool(meanings(cell)) for cell in column.cells)
        amounts = column.says(words.AMOUNT) and not column.header.startswith(("date", "дата"))
        return 2 * readable >= max(len(column.cells), 1) and (column.share(Look.DATE) > 0.3 or not amounts)
    if column.is_identifier:
        return False
    named_as_value = column.says(words.AMOUNT) or any(map(column.says, words.VALUE.values()))
    return column.share(Look.DATE) >= 0.5 or (not named_as_value and column.mostly(_UNMISTAKABLE_DIGITS))


def value_candidates(columns: list[Column]) -> list[Column]:
    """The columns of numbers that are neither dates nor identifiers."""
    numeric = [column for column in columns if column.share(Look.NUMBER) >= 0.4]
    return [column for column in numeric if not (column.is_identifier or holds_dates(column) or _is_date_part(column))]


def choose_values(columns: list[Column], kind: Kind, hint: str, notes: list[str]) -> Column:
    candidates = value_candidates(columns)
    fitting = [column for column in candidates if not _is_other_value(column, kind)]
    # A column headed as the value stays in the running even if most of its cells are unreadable.
    spoiled = [column for column in columns if column.says(words.AMOUNT) and 0 < column.share(Look.NUMBER) < 0.4]
    hints = words.plain(hint).split()
    hinted = [column for column in candidates if any(word in column.header for word in hints)]
    named = [column for column in fitting + spoiled if column.names_value(kind) and kind != "economy"]
    if kind == "prices":
        closing = ([column for column in fitting if name.fullmatch(column.header)] for name in words.CLOSING_PRICES)
        named = next(filter(None, closing), [column for column in named if column.says(words.VALUE[kind])])
    spoiled = [c for c in columns if c.uncalculated and c.names_value(kind) and not _is_other_value(c, kind)]
    likely = hinted or named or spoiled or fitting
    named = named or spoiled
    if len(likely) == 1 and (hinted or named or not _value_is_unreadable(columns, kind)):
        if kind in ("claims", "premiums") and len(fitting) > 1:
            notes.append(_taken(likely[0], fitting[:6]))
        return likely[0]
    # In "amount" and "amount_eur", the second is the first in another form.
    bare = [column for column in likely if column.header in ("amount", "сумма")]
    restated = [column for column in likely if bare and column.header.startswith(bare[0].header + " ")]
    if bare and len(restated) == len(likely) - 1 > 0 and not any(c.says(words.VALUE[kind]) for c in restated):
        notes.append(_taken(bare[0], likely))
        return bare[0]
    offered = likely + [column for column in candidates if column not in likely]
    offered = offered or [column for column in columns if column.uncalculated]
    offered = offered or [column for column in columns if column.share(Look.NUMBER) > 0 and not holds_dates(column)]
    if not offered:
        raise UserError(_("No column of numbers was found."))
    questions = {
        "claims": _("Which column holds the claim amounts?"),
        "premiums": _("Which column holds the premiums?"),
        "prices": _("Which column holds the prices?"),
        "economy": _("Which column holds the values?"),
        "index": _("Which column holds the price index?"),
        "exposure": _("Which column holds the exposure?"),
    }
    raise OpenChoice(questions[kind], "value_column", {column.name: column.name for column in offered})


def choose_dates(columns: list[Column], values: Column, kind: Kind, notes: list[str], ledger: bool) -> Column | None:
    """In a `ledger` of payments, a bare "date" is that of the payment."""
    others = [column for column in columns if column is not values and column.cells]
    candidates = [column for column in others if holds_dates(column)]
    fitting = [column for column in candidates if not column.says(words.OTHER_DATE[kind])]
    # Years or months beside full dates only repeat them.
    likely = [column for column in fitting if gives_days(column)] or fitting
    likely = [column for column in likely if column.names_date or column.share(Look.DATE)] or likely
    bare = [column for column in likely if words.BARE_DATE.fullmatch(column.header)]
    of_loss = [column for column in likely if _dates_the_loss(column) and (column.names_date or ledger)]
    of_loss = of_loss or [column for column in fitting if _dates_the_loss(column) and ledger]
    if kind == "claims" and len(of_loss) == 1 and (ledger or not bare):
        if rivals := [column for column in likely if column is not of_loss[0] and not ledger]:
            notes.append(_taken(of_loss[0], rivals))
        return of_loss[0]
    if len(likely) == 1 and (likely[0].names_date or likely[0].share(Look.DATE) or len(others) == 1):
        return likely[0]
    if len(bare) == 1:
        notes.append(_taken(bare[0], likely))
        return bare[0]
    doubtful = [
        column
        for column in others
        if (column.names_date and not column.says(words.OTHER_DATE[kind]) and not column.says(words.AMOUNT))
        or (column.mostly(_LIKELY_DIGITS) and not column.is_identifier and not column.names_value(kind))
    ]
    offered = {column.name: column.name for column in likely + candidates + doubtful}
    if not offered:
        return None
    raise OpenChoice(_("Which column holds the dates?"), "date_column", offered | {NO_DATES: _("No dates")})


def date_parts(columns: list[Column], dates: Column) -> tuple[int, ...]:
    """The column of dates; or, where it holds years, also the columns of the month and the day."""
    parts = [dates.index]
    if dates.mostly(re.compile(r"\d{4}(?:\.0)?")):
        for header in (words.MONTH, words.DAY):
            found = [column for column in columns if header.fullmatch(column.header) and _is_date_part(column)]
            if len(found) != 1:
                break
            parts.append(found[0].index)
    return tuple(parts)


def _dates_the_loss(column: Column) -> bool:
    return column.says(claim_words.LOSS_DATE) and not column.says(claim_words.PAYMENT_DATE)


def _is_date_part(column: Column) -> bool:
    if words.MONTH.fullmatch(column.header):
        return sum(bool(month_number(cell)) for cell in column.cells) >= max(0.8 * len(column.cells), 1)
    return bool(words.DAY.fullmatch(column.header)) and column.mostly(re.compile(r"[0-3]?\d(?:\.0)?"))


def gives_days(column: Column) -> bool:
    days = sum(any(moment.precision == "day" for moment in meanings(cell).values()) for cell in column.cells)
    return 2 * days > len(column.cells)


def _is_other_value(column: Column, kind: Kind) -> bool:
    shapes = [shape_of(cell) for cell in column.cells[:20] if not cell.startswith(EXACT)]
    percents = sum(shape.unit == "%" for shape in shapes if shape)
    in_percent = kind not in ("economy", "index") and 2 * percents >= max(len(shapes), 1)
    return in_percent or column.says(words.OTHER_VALUE[kind])


def _value_is_unreadable(columns: list[Column], kind: Kind) -> bool:
    """A column is headed as the amount and holds no numbers, so another one must not quietly take its place."""
    return any(
        column.says(words.AMOUNT) and not _is_other_value(column, kind) and not column.share(Look.NUMBER)
        for column in columns
    )


def _taken(chosen: Column, among: list[Column]) -> str:
    rest = ", ".join(column.name for column in among if column is not chosen)
    return _("The column “{column}” is used. Other columns that would fit: {others}.").format(
        column=chosen.name, others=rest
    )
