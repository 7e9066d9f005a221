"""A triangle's cells in their places, whatever the file's layout, before it is known what they mean."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.base.arrays import Floats, Integers
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.data.choices import OpenChoice
from core.data.structure.vocabulary import AMOUNT, VALUE, plain
from core.data.table import Mask, Table
from core.data.triangles import words
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.periods import Lags, Origins, check_size
from core.data.values.numbers import read_amounts


@dataclass
class Work:
    """One reading under way."""

    settled: TriangleChoices
    """The user's choices, and the reader's own for the rest."""
    task: Task
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """Why these may be no claim amounts at all. The user must accept such a reading."""
    offered: dict[str, list[str]] = field(default_factory=dict)
    """The columns that each choice could take, where the layout has such a choice."""
    filter_values: dict[str, list[str]] = field(default_factory=dict)
    """By column, the values to which the rows could be filtered."""

    def settle(self, **choices: object) -> None:
        self.settled = replace(self.settled, **choices)  # type: ignore[arg-type]

    def fork(self) -> "Work":
        """For one table or triangle, so that what is said of it stays with it."""
        remarks = ([*self.notes], [*self.warnings], [*self.doubts])
        return Work(self.settled, self.task, *remarks, dict(self.offered), dict(self.filter_values))

    def amounts(self, table: Table, column: int, first_row: int, name: str) -> Floats:
        def mark_elsewhere() -> str | None:
            # Where points group thousands, the comma is the decimal mark and does not part the columns.
            has_commas = any(b"," in cells for _rows, cells in table.pieces(column, first_row))
            return "point" if self.settled.separator == "comma" and not has_commas else None

        amounts = read_amounts(table, column, first_row, name, self.settled.decimal, mark_elsewhere, self.task)
        self.notes += amounts.notes
        return amounts.values * self.settled.scale


@dataclass(frozen=True)
class Draft:
    label: str
    """Of its line of business."""
    name: str
    """The header or title of its amounts."""
    cells: Floats
    origins: Origins
    lags: Lags
    place: Callable[[int, int], str] = lambda row, column: ""
    """Where a cell stands in the file, such as C4; empty if it has no place of its own."""
    origin_labels: tuple[str, ...] = ()
    dashes: Mask | None = None
    """Cells with the dash that accountants write for zero."""
    other: Floats | None = None
    """Incurred amounts beside paid ones, or paid beside incurred."""
    outstanding: Floats | None = None
    """By cell, or in one column by origin."""
    premiums: Floats | None = None
    summed: bool = False
    """From payments, so incremental."""
    valued: bool = False
    """It already ends with the valuation date."""
    values: str | None = None
    """Cumulative or incremental, where the making of the cells has settled that."""
    in_percent: bool = False


class NoTriangle(UserError):
    """The table is something else, rather than a triangle with a fault."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or _(
                "No triangle was found. The file needs a row for each origin, or columns of origin, development "
                "and amount, or payments with the dates of loss and of payment."
            )
        )


@dataclass(frozen=True)
class Measures:
    main: str
    other: str | None
    outstanding: str | None
    premiums: str | None


def choose_measures(names: Sequence[str], work: Work) -> Measures:
    """Among columns of numbers. Paid amounts go before incurred ones."""

    def only(found: Sequence[str]) -> str | None:
        return found[0] if len(found) == 1 else None

    money = [name for name in names if not words.says(name, words.NOT_AMOUNT)]
    premiums = [name for name in money if words.says(name, words.PREMIUM)]
    outstanding = [name for name in money if words.says(name, words.OUTSTANDING) and not words.basis_of(name)]
    amounts = [name for name in money if name not in premiums + outstanding]
    by_basis = {basis: [name for name in amounts if words.basis_of(name) == basis] for basis in ("paid", "incurred")}
    named = [name for name in amounts if words.says(name, AMOUNT)]
    named = named or [name for name in amounts if words.says(name, VALUE["claims"])]
    likely = by_basis[work.settled.basis or "paid"] or by_basis["incurred"] or named or amounts
    work.offered["value_column"] = list(names)
    likely = _narrowed(likely, work)
    main = work.settled.value_column or only(likely)
    if main not in names:
        question = _("There is no column “{column}”.") if main else _("Which column holds the claim amounts?")
        options = {name: name for name in (*likely, *amounts, *names)}
        raise OpenChoice(question.format(column=main), "value_column", options)
    assert main
    if work.settled.value_column is None and len(amounts) > 1:
        message = _("The column “{column}” is used. Other columns that would fit: {others}.")
        work.notes.append(message.format(column=main, others=", ".join(name for name in amounts if name != main)))
    work.settle(value_column=main)
    opposite = {"paid": by_basis["incurred"], "incurred": by_basis["paid"]}.get(words.basis_of(main) or "", [])
    opposite = [name for name in opposite if words.share_of(name) == words.share_of(main)]
    if len(premiums) > 1:
        premiums = [
            name
            for name in premiums
            if words.share_of(name) == (words.share_of(main) or work.settled.share) is not None
        ]
    return Measures(main, only(_narrowed(opposite, work)), only(outstanding), only(premiums))


def _narrowed(names: list[str], work: Work) -> list[str]:
    """Claims go before their expenses, and sums to date before the increments that say the same."""
    wishes: tuple[Callable[[str], bool], ...] = (
        lambda name: not words.says(name, words.SIDE_AMOUNT),
        lambda name: work.settled.share in (None, words.share_of(name) or "gross"),
        lambda name: (words.values_of(name) or "cumulative") == (work.settled.values or "cumulative"),
        # A bare "Reported" beside "Incurred" counts claims.
        lambda name: plain(name) != "reported",
    )
    for wish in wishes:
        names = list(filter(wish, names)) or names
    return names


def matrix_of(rows: Integers, columns: Integers, values: Floats) -> Floats:
    """Values that share a cell are added up. A cell without any is NaN."""
    height, width = int(rows.max(initial=0)) + 1, int(columns.max(initial=0)) + 1
    check_size(width)
    places, values = (rows * width + columns)[columns >= 0], values[columns >= 0]
    sums, counts = (np.bincount(places, each, height * width).reshape(height, width) for each in (values, None))
    return np.where(counts > 0, sums, np.nan)


def sources_of(rows: Integers, columns: Integers) -> Integers:
    """For each cell, the place of the last entry that falls into it, or −1."""
    found = np.full((rows.max(initial=0) + 1, columns.max(initial=0) + 1), -1)
    found[rows[columns >= 0], columns[columns >= 0]] = np.flatnonzero(columns >= 0)
    return found
