"""What the three readers share: the choice of a sheet, its columns by their roles, and the asking of questions."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import numpy as np

from core.base import formatting
from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.areas import pointed_at
from core.data.balance.choices import BalanceChoices
from core.data.choices import NO_COLUMN, Choices, OpenChoice
from core.data.series.reading import SkippedRow
from core.data.series.sheet import Sheet, Understanding
from core.data.source import Source, cut_to
from core.data.structure import roles, rows
from core.data.structure.layout import Layout, find_layout
from core.data.structure.roles import Column
from core.data.structure.vocabulary import MULTIPLE, plain
from core.data.table import BETWEEN, EXACT, Mask, Table, shown
from core.data.values.cells import Look
from core.data.values.numbers import Amounts, fault_of, proven_marks

Origin = Source | Path | str
"""A `str` is pasted text. A `Source` is loaded once, however many questions follow."""

_FOR_ANY_FILE = (
    "sheet",
    "range",
    "range_follows",
    "encoding",
    "separator",
    "header_row",
    "decimal",
    "filters",
    "value_column",
)
_LONG = 2000
_PERCENT = re.compile(r"%|percent|pct\b|процент")
_HIGHEST_FRACTION, _LOWEST_FRACTION = 0.25, -0.02


@dataclass(frozen=True, kw_only=True, eq=False)
class Account:
    """How a file was read."""

    source: str
    sheet: str | None
    columns: Mapping[str, str]
    """The names of the columns that were used, by their roles."""
    choices: BalanceChoices
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    skipped: tuple[SkippedRow, ...]


@dataclass
class BalanceTable(Sheet):
    """A table that is being read, with the answers that were given about it."""

    source: str = ""
    choices: BalanceChoices = field(default_factory=BalanceChoices)
    roles: dict[str, Column] = field(default_factory=dict)

    def account(self) -> Account:
        return Account(
            source=self.source,
            sheet=self.found.settled.sheet,
            columns={role: column.name for role, column in self.roles.items()},
            choices=self.choices,
            notes=tuple(dict.fromkeys(self.found.notes)),
            warnings=tuple(dict.fromkeys(self.found.warnings)),
            skipped=tuple(row for row in rows.list_skipped(self.table, self.verdicts, self.task) if row.text),
        )

    def answer(self, key: str, options: Collection[str] | None = None) -> str | None:
        given = self.choices.answers.get(key)
        if given is not None and options is not None and given not in options:
            message = _("“{answer}” is no answer to “{question}”.").format(answer=given, question=key)
            raise OpenChoice(
                message, key, options if isinstance(options, Mapping) else {each: each for each in options}
            )
        return given

    def ask(self, key: str, question: str, options: Mapping[str, str]) -> str:
        """The answer, if it has been given."""
        if (given := self.answer(key, options)) is None:
            raise OpenChoice(question, key, options)
        return given

    @property
    def free(self) -> list[Column]:
        """The columns that have no role yet."""
        return [column for column in self.columns if column not in self.roles.values()]

    @property
    def free_numbers(self) -> list[Column]:
        return [column for column in self.free if column.share(Look.NUMBER) >= 0.4]

    def take(self, role: str, *ranks: Iterable[Column]) -> Column | None:
        """The column that the user gave this role; or else the one of the first rank that has any."""
        key = f"column:{role}"
        if (name := self.answer(key)) is not None:
            fitting = [] if name == NO_COLUMN else [self.named(name, key)]
        else:
            given = [each for key, each in self.choices.answers.items() if key.startswith("column:")]
            promised = set(map(self.layout.column, given))
            free = [column for column in self.free if column.index not in promised]
            fitting = next(filter(None, ([column for column in rank if column in free] for rank in ranks)), [])
        if len(fitting) > 1:
            message = _("Several columns would fit: {columns}. Which one is to be read?")
            raise OpenChoice(message.format(columns=listed(fitting)), key, offered(fitting) | {NO_COLUMN: _("None")})
        if fitting:
            self.roles[role] = fitting[0]
        return self.roles.get(role)

    def headed(self, pattern: re.Pattern[str], but_not: re.Pattern[str] | None = None) -> list[Column]:
        return [column for column in self.columns if column.says(pattern) and not (but_not and column.says(but_not))]

    def texts(self, column: Column | None) -> list[str]:
        """One for each row of the table."""
        if column is None:
            return [""] * len(self.table)
        cells = BETWEEN.join(cells for _rows, cells in self.table.pieces(column.index)).decode().split("\0")
        tidy = {cell: shown(cell) for cell in set(cells)}
        return [tidy[cell] for cell in cells]

    def titles(self) -> list[str]:
        """The cells above the header."""
        above = np.flatnonzero(self.table.filled[: min(self.layout.header_rows, default=self.layout.first_row)])
        return [shown(" ".join(self.table.row(row))) for row in above[:30].tolist()]

    def amounts(self, column: Column, *, whole: bool = False, task: Task | None = None) -> Amounts:
        """A program's long output, in plain digits with a point, is converted without a study of each cell."""
        is_plain = len(self.table) > _LONG and self.wanted.decimal != "comma" and column.index not in self._amounts
        if is_plain and (values := self._plain_numbers(column)) is not None:
            self._amounts[column.index] = Amounts(values, "point", (), ())
        return super().amounts(column, whole=whole, task=task)

    def _plain_numbers(self, column: Column) -> Floats | None:
        allowed = b"\0+-0123456789eE" + (b"." if proven_marks(column.cells) == {"point"} else b"")
        values = np.full(len(self.table), np.nan)
        for part, cells in self.table.pieces(column.index, self.layout.first_row):
            self.task.check()
            if cells.translate(None, allowed):
                return None
            try:
                values[part] = [float(cell or b"nan") for cell in cells.split(BETWEEN)]
            except ValueError:
                return None
        return np.where(np.abs(values) < 1e30, values, np.nan)

    def figures(self, column: Column, among: Mask | None = None) -> Floats:
        """NaN for an empty cell. A cell that is no number is refused, since leaving its row out would hide it."""
        values = self.numbers(column)
        self.found.notes += self.amounts(column).notes
        missing = (self.used if among is None else among) & np.isnan(values)
        for row in np.flatnonzero(missing & ~rows.blank_cells(self.table, column.index, missing, self.task))[:1]:
            cell = self.table.row(row)[column.index]
            if fault_of(cell) == "formula":
                raise self.fault(row, _("a formula was never calculated: open the workbook in Excel and save it"))
            message = _("“{text}” in the column “{column}” is not a number")
            raise self.fault(row, message.format(text=shown(cell)[:60], column=column.name))
        return values

    def fault(self, row: int, reason: str) -> UserError:
        return UserError(_("Row {row}: {reason}.").format(row=self.table.place(row)[1], reason=reason))

    def with_percent_sign(self, column: Column) -> Mask:
        signed = np.zeros(len(self.table), bool)
        for part, cells in self.table.pieces(column.index):
            if b"%" in cells:
                signed[part] = [b"%" in cell for cell in cells.split(BETWEEN)]
        return signed

    def fractions(self, key: Literal["rates", "yields"], values: Floats, signed: Mask, header: str) -> Floats:
        """Rates of interest as fractions. Those that are `signed` with % need no judging."""
        bare = values[~signed & ~np.isnan(values)]
        if not bare.any():
            return np.round(values / 100, 14)
        units = {"percent": _("Percent"), "fractions": _("Fractions"), "basis_points": _("Basis points")}
        unit, largest = self.answer(key, units), float(bare[np.abs(bare).argmax()])
        # A workbook holds a cell that shows 2.1 % as 0.021, whatever its header says.
        in_percent = _PERCENT.search(plain(header)) or signed.any()
        if unit is None and re.search(r"\b(?:bps?|basis points?|б п)\b", plain(header)):
            unit = "basis_points"
        elif unit is None and abs(largest) < 100 and abs(largest) > (_HIGHEST_FRACTION if in_percent else 1):
            unit = "percent"
        elif unit is None and not in_percent and bare.min() >= _LOWEST_FRACTION and bare.max() <= _HIGHEST_FRACTION:
            unit = "fractions"
        elif unit is None:
            message = _("Are the rates in percent or fractions? {number} may mean {one} or {other}.")
            one, other = formatting.percent(largest / 100), formatting.percent(largest)
            unit = self.ask(key, message.format(number=formatting.number(largest), one=one, other=other), units)
        size = {"percent": 100, "fractions": 1, "basis_points": 10_000}[unit]
        example = {"number": formatting.number(largest), "rate": formatting.percent(largest / size)}
        self.note(_("A rate of {number} is read as {rate}."), **example)
        return np.round(values / np.where(signed, 100, size), 14)

    def scale(self, column: Column) -> float:
        """The user's multiplier. A file that speaks of thousands and has none draws a warning."""
        texts = (column.name, *self.titles())
        said = next((text for text in texts if MULTIPLE.search(plain(re.sub(r"\d[ ,.]000", "", text)))), None)
        if said and self.wanted.scale == 1:
            message = _("“{text}” speaks of thousands or millions. Set the multiplier if the project is not in them.")
            self.warn(message, text=said[:80])
        return self.wanted.scale


def check_choices(choices: BalanceChoices, applying: Sequence[str], questions: Sequence[str]) -> None:
    """Refuses a choice that this reader would not obey. A question that ends in a colon stands for its whole topic."""
    unknown = [name for name in choices.file.as_json() if name not in (*_FOR_ANY_FILE, *applying)]
    topics = tuple(question for question in questions if question.endswith(":"))
    for name in unknown + [key for key in choices.answers if key not in questions and not key.startswith(topics)]:
        raise UserError(_("The choice “{choice}” does not apply to this kind of file.").format(choice=name))
    if not 1e-12 <= choices.file.scale <= 1e12:
        raise UserError(_("The multiplier must be between 10⁻¹² and 10¹²."))


def open_table(
    origin: Origin,
    choices: BalanceChoices,
    merit: Callable[[str, Table], int],
    task: Task,
    header_row: Callable[[Table], int | None] = lambda _table: None,
) -> BalanceTable:
    """The sheet of the highest `merit`, filtered. `header_row` may know better than the general rules, from 1."""
    source, wanted = origin if isinstance(origin, Source) else Source(origin), choices.file
    loaded = source.load(wanted, task.part(0, 0.6))
    found = Understanding(replace(wanted, encoding=loaded.encoding, separator=loaded.separator), loaded)
    name = _choose_sheet(loaded.tables, wanted, merit, found.notes)
    table = loaded.tables[name]
    if wanted.range:
        areas = loaded.areas(name)
        cells = pointed_at(wanted.range, areas, wanted.range_follows, found.notes, found.warnings)
        wanted = replace(wanted, range=str(cells), range_follows=any(area.cells == cells for area in areas))
        table, choices = cut_to(table, cells), replace(choices, file=wanted)
    own_header = header_row(table) if wanted.header_row is None else None
    layout = find_layout(table, wanted.header_row if own_header is None else own_header and own_header + table.top)
    layout = _with_first_row(table, layout)
    table, task = table.unmerged(layout.first_row), task.part(0.6, 1)
    found.columns = roles.describe_columns(table, layout)
    verdicts = rows.judge_frame(table, layout, task)
    opened = BalanceTable(found, table, layout, verdicts, "claims", wanted, task, source=source.name, choices=choices)
    opened.settle(sheet=name or None)
    for row in np.flatnonzero(verdicts == rows.REASONS.index("extra_cells")).tolist():
        if any(cell.startswith(EXACT) or cell[:1].isdigit() for cell in table.row(row)):
            raise opened.fault(row, _("it has more cells than the header, so its columns cannot be told apart"))
    for entry in wanted.filters:
        column, kept = opened.named(entry.column, "filters"), np.zeros(len(table), bool)
        for value in entry.values:
            if not (matching := rows.cells_among(table, column.index, {value}, task)).any():
                message = _("No row has “{value}” in the column “{column}”.")
                raise UserError(message.format(value=value, column=column.name))
            kept |= matching
        rows.skip(verdicts, ~kept, "filtered")
    return opened


def _with_first_row(table: Table, layout: Layout) -> Layout:
    """The cells 1, 2 under the header number the columns in a form, but above the term 5 they are a term and a rate."""
    last = max(layout.header_rows, default=0)
    if len(layout.header_rows) > 1 and last + 1 < len(table):
        first, second = (next(filter(None, table.row(row)), "") for row in (last, last + 1))
        if first == "1" and second.isdecimal() and second != "1":
            return replace(layout, header_rows=layout.header_rows[:-1], first_row=last)
    return layout


def _choose_sheet(
    tables: dict[str, Table], wanted: Choices, merit: Callable[[str, Table], int], notes: list[str]
) -> str:
    names = [name for name, table in tables.items() if table.filled.any()]
    if wanted.sheet is not None:
        for name in names:
            if name.casefold().strip() == wanted.sheet.casefold().strip():
                return name
        message = _("There is no sheet “{sheet}” with data.").format(sheet=wanted.sheet)
        raise OpenChoice(message, "sheet", {name: name for name in names if name})
    if len(names) == 1:
        return names[0]
    merits = {name: merit(name, tables[name]) for name in names}
    best = [name for name in names if merits[name] == max(merits.values())]
    if len(best) > 1:
        options = {name: name for name in (*best, *names)}
        raise OpenChoice(_("Several sheets hold data. Which one is to be read?"), "sheet", options)
    message = _("The sheet “{sheet}” is used. Other sheets: {others}.")
    notes.append(message.format(sheet=best[0], others=", ".join(name for name in names if name != best[0])))
    return best[0]


def top_rows(table: Table, count: int = 40) -> dict[int, list[str]]:
    """The first rows that hold anything, by their places."""
    return {row: list(map(shown, table.row(row))) for row in np.flatnonzero(table.filled)[:count].tolist()}


def offered(columns: Iterable[Column]) -> dict[str, str]:
    return {column.name: column.name for column in columns}


def listed(columns: Iterable[Column]) -> str:
    return ", ".join(column.name for column in columns)
