"""What is known of a file while it is read, and the reading of its single columns."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import NO_COLUMN, Choices, OpenChoice
from core.data.series.reading import Kind, Reading
from core.data.source import Loaded
from core.data.structure import roles, rows
from core.data.structure.layout import Layout
from core.data.structure.roles import Column
from core.data.table import Mask, Table
from core.data.values import keys
from core.data.values.date_column import DateColumn, read_dates
from core.data.values.numbers import Amounts, proven_marks, read_amounts


class Offer(NamedTuple):
    """Another way to read the file, which one click takes."""

    label: str
    choice: str
    value: Any


@dataclass
class Understanding:
    """How far the reading got. It ends either in `reading` or in `obstacle`; a preview shows whatever is there."""

    settled: Choices
    """The user's choices, and the reader's own for the rest."""
    loaded: Loaded | None = None
    table: Table | None = None
    layout: Layout | None = None
    columns: list[Column] = field(default_factory=list)
    values: Floats | None = None
    """What each row adds to the total, before the multiplier."""
    counts: Floats | None = None
    dates: DateColumn | None = None
    verdicts: rows.Verdicts | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)
    reading: Reading | None = None
    obstacle: UserError | None = None


@dataclass
class Sheet:
    """The table that is being read."""

    found: Understanding
    table: Table
    layout: Layout
    verdicts: rows.Verdicts
    kind: Kind
    wanted: Choices
    """The user's own choices."""
    task: Task
    _keys: dict[int, Integers] = field(default_factory=dict)
    _amounts: dict[int, Amounts] = field(default_factory=dict)

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.found.columns if column.cells]

    @property
    def used(self) -> Mask:
        return self.verdicts == rows.USED

    def settle(self, **choices: Any) -> None:
        self.found.settled = replace(self.found.settled, **choices)

    def note(self, message: str, **fields: object) -> None:
        self.found.notes.append(message.format(**fields))

    def warn(self, message: str, **fields: object) -> None:
        self.found.warnings.append(message.format(**fields))

    def named(self, name: str, choice: str) -> Column:
        index = self.layout.column(name)
        if index is None:
            options = {column.name: column.name for column in self.columns}
            raise OpenChoice(_("There is no column “{column}”.").format(column=name), choice, options)
        return self.found.columns[index]

    def chosen(self, choice: str) -> Column | None:
        """The column that the user gave for this choice, if she gave one."""
        name = getattr(self.wanted, choice)
        return None if name in (None, NO_COLUMN) else self.named(name, choice)

    def keys(self, column: Column) -> Integers:
        if column.index not in self._keys:
            self._keys[column.index] = keys.keys_of(self.table, column.index, self.task)
        return self._keys[column.index]

    def amounts(self, column: Column, *, whole: bool = False, task: Task | None = None) -> Amounts:
        """In a column of `whole` numbers, 1,234 can only be more than a thousand."""

        def mark_elsewhere() -> str | None:
            commas = any("," in cell for cell in column.cells)
            if whole:
                return "point" if commas else "comma"
            others = [other for other in roles.value_candidates(self.columns) if other is not column]
            others = [other for other in others if other.name != self.found.settled.date_column]
            marks = proven_marks([cell for other in others for cell in other.cells])
            if not marks and self.found.settled.separator == "comma" and not commas:
                # Where points group thousands, the comma is the decimal mark and does not part the columns.
                return "point"
            return marks.pop() if len(marks) == 1 else None

        if column.index not in self._amounts:
            start, step = self.layout.first_row, task or self.task.part(0.7, 0.7)
            self._amounts[column.index] = read_amounts(
                self.table, column.index, start, column.name, self.wanted.decimal, mark_elsewhere, step
            )
        return self._amounts[column.index]

    def numbers(self, column: Column, *, whole: bool = False) -> Floats:
        """For a column that is summed: a merged cell counts in its first row, and is zero in the others."""
        values = self.amounts(column, whole=whole).values.copy()
        values[self.table.copies(column.index) & (values == values)] = 0
        return values

    def dates(self, column: Column, order: str | None, task: Task | None = None) -> DateColumn:
        parts, step = roles.date_parts(self.columns, column), task or self.task.part(0.7, 0.7)
        return read_dates(self.table, parts, self.layout.first_row, column.name, order, step)
