"""What the window shows before a project is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

import resources
from core import examples
from core.base.i18n import _
from gui import preferences, theme
from gui.shell.appearance import PRODUCT
from gui.shell.menus import Commands
from gui.shell.project_files import ProjectFiles
from gui.widgets.text import ElidedLabel, plain_label

_COLUMNS = 4


class Tile(QPushButton):
    def __init__(self, title: str, detail: QLabel, on_click: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setAccessibleName(title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        self._layout.setSpacing(theme.XS)
        self._layout.addWidget(
            plain_label(title, "heading", wrap=True) if detail.wordWrap() else ElidedLabel(title, "heading")
        )
        self._layout.addWidget(detail)
        self._layout.addStretch()
        # Queued, since opening a project deletes this screen.
        self.clicked.connect(lambda: QTimer.singleShot(0, self.window(), on_click))

    def sizeHint(self) -> QSize:
        return self._layout.sizeHint()

    def minimumSizeHint(self) -> QSize:
        return self._layout.minimumSize()


class StartScreen(QWidget):
    def __init__(self, commands: Commands, files: ProjectFiles, open_example: Callable[[str], None]) -> None:
        super().__init__()
        column = QWidget()
        column.setMaximumWidth(1120)
        layout = QVBoxLayout(column)
        layout.setSpacing(theme.M)
        layout.addStretch(2)
        layout.addLayout(self._masthead())
        layout.addSpacing(theme.XS)
        layout.addWidget(self._invitation(commands))
        recent = [
            Tile(path.stem, ElidedLabel(str(path.parent), "muted"), partial(files.open_project, path))
            for path in preferences.recent_files()[:_COLUMNS]
        ]
        self.examples = [
            Tile(
                examples.title(name),
                plain_label(examples.description(name), "muted", wrap=True),
                partial(open_example, name),
            )
            for name in examples.NAMES
        ]
        for heading, tiles in ((_("Recent projects"), recent), (_("Examples"), self.examples)):
            if tiles:
                layout.addSpacing(theme.XS)
                layout.addWidget(plain_label(heading, "sentence"))
                layout.addLayout(_grid(tiles))
        layout.addStretch(3)
        outer = QHBoxLayout(self)
        outer.addStretch()
        outer.addWidget(column, 100)
        outer.addStretch()

    def _masthead(self) -> QHBoxLayout:
        logo = QLabel()
        logo.setPixmap(QIcon(str(resources.FOLDER / "icon.png")).pixmap(60, 60))
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(plain_label(_(PRODUCT), "hero"))
        tagline = _("Will the company stay solvent, what capital does it need, and how should it invest and reinsure?")
        words.addWidget(plain_label(tagline, "muted", wrap=True))
        row = QHBoxLayout()
        row.setSpacing(theme.L)
        row.addWidget(logo)
        row.addLayout(words, 1)
        return row

    def _invitation(self, commands: Commands) -> QFrame:
        card = QFrame()
        card.setProperty("role", "card")
        buttons = QHBoxLayout()
        for text, icon, action, role in (
            (_("Open your claims file"), "file-table-outline", commands.claims, "primary"),
            (_("Paste from a spreadsheet"), "content-paste", commands.paste, ""),
            (_("Open a project"), "folder-open-outline", commands.open, ""),
        ):
            button = QPushButton(theme.icon(icon, theme.colours().on_accent if role else None), f" {text}")
            button.setProperty("role", role)
            button.setMinimumHeight(38)
            button.clicked.connect(action.trigger, Qt.ConnectionType.QueuedConnection)
            buttons.addWidget(button)
        buttons.addStretch()
        hint = _("A CSV or Excel file with the date and amount of each claim is enough. You can also drop it here.")
        layout = QVBoxLayout(card)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.setSpacing(theme.M)
        layout.addLayout(buttons)
        layout.addWidget(plain_label(hint, "muted", wrap=True))
        return card


def _grid(tiles: list[Tile]) -> QGridLayout:
    grid = QGridLayout()
    for place, tile in enumerate([*tiles, *(QWidget() for _gap in range(_COLUMNS - len(tiles)))]):
        grid.addWidget(tile, *divmod(place, _COLUMNS))
    for column in range(_COLUMNS):
        grid.setColumnStretch(column, 1)
    return grid
