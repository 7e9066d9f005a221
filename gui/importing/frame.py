"""The arrangement that the dialogs for reading a file share."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from gui import theme
from gui.widgets.containers import resize_within_screen, scrolling
from gui.widgets.text import ElidedLabel

_SIZE = (1180, 660)
_PROGRESS_WIDTH = 200


def frame(dialog: QDialog, title: str, preview: QLayout, options: QWidget, width: int, foot: Sequence[QWidget]) -> None:
    """The options stand beside the preview in a panel of that width. The foot starts with a progress bar."""
    panel = scrolling(options)
    panel.setFixedWidth(width)
    body, row = QHBoxLayout(), QHBoxLayout()
    body.setSpacing(theme.L)
    body.addLayout(preview, 1)
    body.addWidget(panel)
    foot[0].setFixedWidth(_PROGRESS_WIDTH)
    for widget in foot:
        row.addWidget(widget, int(widget is foot[-2]))
    layout = QVBoxLayout(dialog)
    layout.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
    layout.setSpacing(theme.M)
    layout.addWidget(ElidedLabel(title, "title"))
    layout.addLayout(body, 1)
    layout.addLayout(row)
    resize_within_screen(dialog, *_SIZE)
