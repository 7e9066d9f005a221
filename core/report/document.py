"""A report as data. The Word, PDF and Excel writers each turn it into a file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING

from core.presentation import palette
from core.presentation.answer import Figure, Finding, Tone
from core.presentation.chart import Chart, Ink
from core.presentation.table import Quantity, Table

if TYPE_CHECKING:
    from core.report.logo import Logo

PROGRAM = "Insurance Solvency Analysis"
ACCENT = "#0b4a82"
INK = palette.colour_of(Ink.TEXT)
QUIET_INK = "#56606e"
HEADER_FILL = "#e8eff7"
SOFT_FILL = "#f4f7fa"
RULE = "#c9d1db"
TONES = {
    Tone.PLAIN: INK,
    Tone.GOOD: palette.colour_of(Ink.GOOD),
    Tone.WARNING: "#9a5b00",
    Tone.BAD: palette.colour_of(Ink.DANGER),
}

PAGE_CM = (21.0, 29.7)
MARGIN_CM = 2.2
TEXT_WIDTH_CM = PAGE_CM[0] - 2 * MARGIN_CM
POINTS_PER_CM = 72 / 2.54


class Look(Enum):
    BODY = "body"
    LEAD = "lead"
    """An answer."""
    NOTE = "note"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    look: Look = Look.BODY
    introduces: bool = False
    """It stays on the page of what follows it."""


@dataclass(frozen=True)
class KeyFigures:
    figures: Sequence[Figure]


@dataclass(frozen=True)
class GroupedTable(Table):
    """A table in which a row with only its first cell filled heads the rows below it."""

    totals: Collection[int] = ()
    """Rows in bold, beside the highlighted one."""

    def heads_group(self, row: int) -> bool:
        return all(cell == "" for cell in self.rows[row][1:])


@dataclass(frozen=True)
class Live(Quantity):
    """A cell that a workbook's formulas can name, or that is a formula itself. Elsewhere it is its value."""

    name: str = ""
    formula: str = ""
    """As in Excel without the "=". `{name}` is another cell, and `{first:last}` a range. Never users' text."""


@dataclass(frozen=True)
class NamedTable(Table):
    """A table whose columns a formula can name, as `{name.first:name.last}`."""

    names: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Signatures:
    signers: Sequence[tuple[str, str]]
    """Each one's role, and the name if it is known."""


Block = Heading | Paragraph | Finding | KeyFigures | Table | Chart | Signatures


def bold_rows(table: Table) -> set[int]:
    totals = table.totals if isinstance(table, GroupedTable) else ()
    return {*totals, *(() if table.highlighted is None else (table.highlighted,))}


@dataclass(frozen=True)
class Part:
    """A numbered section, or a sheet of the workbook."""

    title: str
    blocks: Sequence[Block]
    compact: bool = False
    """Its charts are drawn lower."""
    holds: str = ""
    """What the workbook's index says of it."""
    abreast: bool = False
    """Its tables are long, so the sheet has them side by side."""


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    parts: Sequence[Part]
    author: str = ""
    logo: "Logo | None" = None
    with_contents: bool = False


def is_warning(finding: Finding) -> bool:
    return finding.tone in (Tone.WARNING, Tone.BAD)
