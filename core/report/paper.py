"""The size at which a chart is drawn. Light enough for the window to import at start."""

from dataclasses import dataclass

from core.base.errors import UserError
from core.base.formatting import count, number
from core.base.i18n import N_, _

CHART_FORMATS = ("png", "svg", "pdf")
CM_PER_INCH = 2.54
SIDE_CM = (5.0, 100.0)
DPI = (72, 1200)
_MOST_PIXELS = 60_000_000


@dataclass(frozen=True)
class Paper:
    """The size and resolution of an exported chart."""

    width_cm: float = 16.0
    height_cm: float = 10.0
    dpi: int = 300
    font_size: float | None = None
    """In points. None follows the size."""

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width_cm / CM_PER_INCH * self.dpi), round(self.height_cm / CM_PER_INCH * self.dpi)

    @property
    def type_size(self) -> float:
        """In points: body text on a page, and growing with the chart so that a slide reads from afar."""
        return self.font_size or min(max(8.5 * min(self.width_cm / 16, self.height_cm / 9) ** 0.9, 7.0), 40.0)

    def check(self, file_format: str) -> None:
        if not all(SIDE_CM[0] <= side <= SIDE_CM[1] for side in (self.width_cm, self.height_cm)):
            message = _("The width and the height must be between {least} and {most} cm.")
            raise UserError(message.format(least=number(SIDE_CM[0]), most=number(SIDE_CM[1])))
        if not DPI[0] <= self.dpi <= DPI[1]:
            message = _("The resolution must be between {least} and {most} dpi.")
            raise UserError(message.format(least=DPI[0], most=DPI[1]))
        width, height = self.pixels
        if file_format == "png" and width * height > _MOST_PIXELS:
            message = _("A picture of {width} × {height} pixels is too large. Lower the resolution or the size.")
            raise UserError(message.format(width=count(width), height=count(height)))


WORD_PAGE = Paper()
PRESETS = {
    N_("Word page"): WORD_PAGE,
    N_("Half of a Word page's width"): Paper(8.0, 7.5, 300),
    N_("Word page, landscape"): Paper(24.0, 14.0, 300),
    N_("Slide, 16:9"): Paper(30.0, 15.0, 200),
}


@dataclass(frozen=True)
class ChartOptions:
    """What the user chooses when she exports a chart."""

    file_format: str = "png"
    paper: Paper = WORD_PAGE
    title: bool = True
    note: bool = True
    parameters: bool = False
