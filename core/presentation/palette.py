"""Colours and dashes, the same on screen and on paper. The hues follow Okabe and Ito's colour-blind-safe set."""

from core.presentation.chart import Colour, Ink, Line

_SERIES = ("#0b66b2", "#d9820a", "#00936b", "#b8569a", "#4aa8de", "#c44f00", "#6b5fc7", "#8a7a12")
_DARK_SERIES = ("#5aaef5", "#f2ab3d", "#35c79b", "#e08fc4", "#9ad6f7", "#f58549", "#a79df5", "#d6c74f")
_INKS = {Ink.TEXT: "#1c2430", Ink.MUTED: "#77818f", Ink.DANGER: "#c4352b", Ink.GOOD: "#14794f"}
_DARK_INKS = {Ink.TEXT: "#e6eaf0", Ink.MUTED: "#929cab", Ink.DANGER: "#ff7a6e", Ink.GOOD: "#4fd19b"}

DASHES: tuple[tuple[float, ...], ...] = (
    (),
    (5, 3),
    (1.2, 2),
    (7, 2.5, 1.2, 2.5),
    (10, 3),
    (5, 2, 1.2, 2, 1.2, 2),
    (3, 3),
)
"""Lengths of dash and gap, in line widths."""

HEAT = ("#3b2a70", "#33608d", "#23908c", "#52bf6b", "#c5df48", "#fbf3b0")
"""From low to high, growing lighter, so that it reads in grey too."""


def colour_of(colour: Colour, *, dark: bool = False) -> str:
    """The code of a series' or an ink's colour, for a light or a dark background."""
    if isinstance(colour, Ink):
        return (_DARK_INKS if dark else _INKS)[colour]
    return (_DARK_SERIES if dark else _SERIES)[colour % len(_SERIES)]


def dashes_of(line: Line) -> tuple[float, ...]:
    """The curve's dash pattern, which tells it from others in black and white."""
    place = line.dashes if line.dashes is not None else 0 if isinstance(line.colour, Ink) else line.colour
    return DASHES[place % len(DASHES)]
