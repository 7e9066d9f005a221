"""All that an analysis shows: its answer first, then the charts and tables behind it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Quantity, Table


class Tone(Enum):
    """Whether a figure or a finding is good news, bad news or neither."""

    PLAIN = "plain"
    GOOD = "good"
    WARNING = "warning"
    BAD = "bad"


@dataclass(frozen=True)
class Figure:
    """A headline figure, as a card shows it."""

    label: str
    value: str
    detail: str = ""
    """Its error or unit, in a few words."""
    tone: Tone = Tone.PLAIN
    number: Quantity | None = field(default=None, kw_only=True, compare=False)
    """Unrounded, for a workbook. Without it the workbook has the number that `value` shows."""


@dataclass(frozen=True)
class Finding:
    """A warning or a remark that goes with an answer."""

    text: str
    tone: Tone = Tone.PLAIN
    kind: str = field(default="", kw_only=True)
    """What it is about, such as `infinite_mean`, in any language and whatever its figures."""
    assumed: tuple[str, ...] = ()
    """The made-up values that it warns of, so that a report can name each once."""
    keys: tuple[str, ...] = ()
    """Where those values stand in the project, so that the window can lead to them."""
    omission: bool = False
    """It names what this answer leaves out, so it belongs to the answer even where another says the same."""
    appendix: bool = False
    """It is for the analyst, so a report has it only among the diagnostics."""
    on_screen: bool = field(default=False, kw_only=True)
    """It tells how to work the window, so no report has it."""


@dataclass(frozen=True)
class Tile:
    """A place on a page of tiles, such as Overview."""

    view: str
    """The key of a view, which may be yet to come."""
    page: str
    """The analysis that says more."""


@dataclass(frozen=True)
class Answer:
    """All that a page shows, as data for the window, the reports and the command line alike."""

    figures: Sequence[Figure]
    """At most four."""
    sentence: str
    findings: Sequence[Finding] = ()
    """Warnings and further remarks. The window shows warnings first."""
    views: Sequence[Chart | Table] = ()
    """In the order of the page's tabs."""
    method: str = ""
    """For an auditor: the method, its error, and the paths and seed if any."""
    accuracy: str = ""
    """A few words for the status bar, such as "error under 10⁻⁶"."""
    offers: Sequence[Change] = ()
    """Buttons beside the answer."""
    tiles: Sequence[Tile] = ()
    """Views to be shown together, in place of the figures: a large chart, two small ones, and three short tables."""

    def finding(self, kind: str) -> Finding | None:
        """The first of that kind."""
        return next((each for each in self.findings if each.kind == kind), None)

    @property
    def charts(self) -> list[Chart]:
        return [view for view in self.views if isinstance(view, Chart)]

    @property
    def tables(self) -> list[Table]:
        return [view for view in self.views if isinstance(view, Table)]
