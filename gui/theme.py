"""One spacing scale, one accent colour, light and dark.

The style sheet knows these values of a widget's `role` property (see `set_role`): labels `title`, `heading`, `muted`,
`small` and `error`; buttons `primary` and `link`; frames `card`.
"""

from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

import resources

XS, S, M, L, XL = 4, 8, 12, 16, 24


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    """Cards, charts, tables and fields."""
    hover: str
    border: str
    outline: str
    """Of controls; stronger than `border`."""
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str
    accent_soft: str
    good: str
    warning: str
    warning_soft: str
    bad: str


LIGHT = Colours(
    window="#f3f5f8",
    surface="#ffffff",
    hover="#e8ecf2",
    border="#dfe4eb",
    outline="#c5cdd8",
    text="#1c2430",
    muted="#5d6877",
    disabled="#a3acb9",
    accent="#0b66b2",
    on_accent="#ffffff",
    accent_soft="#dfecf8",
    good="#14794f",
    warning="#96590a",
    warning_soft="#fdf2dc",
    bad="#c4352b",
)
DARK = Colours(
    window="#15191f",
    surface="#1e242c",
    hover="#2a323d",
    border="#2f3844",
    outline="#46515f",
    text="#e6eaf0",
    muted="#9ca7b6",
    disabled="#616c7b",
    accent="#5aaef5",
    on_accent="#0c1a28",
    accent_soft="#1f3850",
    good="#4fd19b",
    warning="#f2b65a",
    warning_soft="#3a2f1b",
    bad="#ff7a6e",
)

_colours = LIGHT


def colours() -> Colours:
    """The colours of the theme in use."""
    return _colours


def is_dark() -> bool:
    """Is the dark theme in use?"""
    return _colours is DARK


def icon(name: str, colour: str | None = None) -> QIcon:
    """A Material Design icon such as "folder-open-outline"."""
    return _icon_font().icon(f"mdi6.{name}", color=colour or _colours.muted, color_disabled=_colours.disabled)


@cache
def _icon_font() -> Any:
    """Left to itself, QtAwesome loads a dozen fonts, and on Windows installs them among the user's own."""
    import qtawesome

    folder = Path(qtawesome.__file__).parent / "fonts"
    font, names = (next(folder.glob(f"materialdesignicons6-*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))


def set_role(widget: QWidget, value: str | bool, name: str = "role") -> None:
    """Sets a property that the style sheet selects on."""
    if (widget.property(name) or False) != (value or False):
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def apply(choice: str) -> None:
    """`choice` is light, dark or system. Widgets that exist keep their icons and charts, so build them again."""
    global _colours
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(choice, Qt.ColorScheme.Unknown))
    _colours = DARK if schemes.get(choice, hints.colorScheme()) == Qt.ColorScheme.Dark else LIGHT
    folder = resources.FOLDER / "style"
    template = Template((folder / "window.qss").read_text(encoding="utf-8"))
    sheet = template.substitute(asdict(_colours), folder=folder.as_posix())
    if not application.styleSheet():
        application.setStyle("Fusion")
    if sheet != application.styleSheet():
        application.setPalette(_palette(_colours))
        application.setStyleSheet(sheet)


def _palette(chosen: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    inks = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (chosen.text, (*inks, role.HighlightedText)),
        (chosen.surface, (role.Base, role.ToolTipBase)),
        (chosen.window, (role.AlternateBase,)),
        (chosen.muted, (role.PlaceholderText,)),
        (chosen.accent, (role.Link, role.LinkVisited, role.Accent)),
        (chosen.accent_soft, (role.Highlight,)),
        (chosen.border, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in inks:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(chosen.disabled))
    return palette
