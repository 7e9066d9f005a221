"""A report as data. The Word, PDF and Excel writers each turn it into a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from core.presentation import palette
from core.presentation.answer import Figure, Finding, Tone
from core.presentation.chart import Chart, Ink
from core.presentation.table import Table

if TYPE_CHECKING:
    from core.report.logo import Logo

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

    def heads_group(self, row: int) -> bool:
        return all(cell == "" for cell in self.rows[row][1:])


Block = Heading | Paragraph | Finding | KeyFigures | Table | Chart


@dataclass(frozen=True)
class Part:
    """A numbered section. In the workbook its text and small tables share a sheet."""

    title: str
    blocks: Sequence[Block]
    is_analysis: bool = False
    compact: bool = False
    """Its charts are drawn lower."""


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    parts: Sequence[Part]
    author: str = ""
    logo: "Logo | None" = None


def is_warning(finding: Finding) -> bool:
    return finding.tone in (Tone.WARNING, Tone.BAD)
