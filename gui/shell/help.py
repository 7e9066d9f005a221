"""The manual, read from the Markdown pages that ship with the program."""

import posixpath
import re
from itertools import product
from pathlib import Path

from PySide6.QtCore import QRegularExpression, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

import resources
from core.base.i18n import LANGUAGES, _, language
from core.project import catalogue
from gui import theme
from gui.widgets.containers import resize_within_screen

_FIRST = (
    *("first-analysis.md", "window.md", "company.md", "which-capital.md", "glossary.md"),
    *("data-files.md", "triangle-files.md", "balance-files.md", "catastrophes.md"),
    *(f"analyses/{name}.md" for name in catalogue.ANALYSES),
    *("history.md", "reports.md", "templates.md", "command-line.md", "project-file.md", "project-keys.md"),
)
_PICTURE_WIDTH = 720


def manual_pages(code: str) -> dict[str, Path]:
    """By name, in the order of the contents. A page that the language lacks is the English one."""
    found = {path.relative_to(resources.DOCS).as_posix() for path in resources.DOCS.rglob("*.md")}
    english = {name for name in found if name.partition("/")[0] not in LANGUAGES}
    names = [name for name in _FIRST if name in english] + sorted(english - set(_FIRST))
    return {name: resources.DOCS / (f"{code}/{name}" if f"{code}/{name}" in found else name) for name in names}


def anchor(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _pattern(words: str) -> QRegularExpression:
    """Russians mostly type е for ё."""
    pattern = "".join("[её]" if letter in "её" else QRegularExpression.escape(letter) for letter in words.lower())
    return QRegularExpression(pattern, QRegularExpression.PatternOption.CaseInsensitiveOption)


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Help"))
        resize_within_screen(self, 1060, 760)
        self._paths = manual_pages(language())
        self._texts = {name: path.read_text(encoding="utf-8") for name, path in self._paths.items()}
        self._names = list(self._paths)
        self.search = QLineEdit(placeholderText=_("Search the manual"), clearButtonEnabled=True)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setProperty("role", "navigation")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ").replace("`", "") for text in self._texts.values()])
        self.contents.currentRowChanged.connect(self._draw)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.anchorClicked.connect(self._follow)
        side = QWidget()
        side.setFixedWidth(240)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.search)
        column.addWidget(self.contents)
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.browser, 1)

    def show_page(self, name: str) -> None:
        self.search.clear()
        self.contents.setCurrentRow(self._names.index(name) if name in self._names else 0)
        self.show()
        self.raise_()
        self.activateWindow()

    def _draw(self, row: int) -> None:
        if row >= 0:
            document, name = self.browser.document(), self._names[row]
            font = self.font()
            font.setPointSizeF(10.5)
            document.setDefaultFont(font)
            # Qt spoils the heading of a table that comes straight after code.
            document.setMarkdown(re.sub(r"(?m)^(```|    .*)\n\n\|", r"\1\n\n&nbsp;\n\n|", self._texts[name]))
            document.setDocumentMargin(theme.XL)
            _restyle(document, self._paths[name].parent, self.devicePixelRatioF())
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self._find()

    def _filter(self, words: str) -> None:
        pattern = _pattern(words)
        for row, text in enumerate(self._texts.values()):
            self.contents.setRowHidden(row, not pattern.match(" ".join(text.split())).hasMatch())

    def _find(self) -> None:
        pattern = _pattern(self.search.text())
        if self.search.text() and not self.browser.find(pattern):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(pattern)

    def _follow(self, link: QUrl) -> None:
        """Only within the manual: the program never uses the network."""
        here = self._names[self.contents.currentRow()]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(here), link.path())) if link.path() else here
        if link.isRelative() and target in self._names:
            self.search.clear()
            self.contents.setCurrentRow(self._names.index(target))
            self.browser.scrollToAnchor(link.fragment())


def _restyle(document: QTextDocument, folder: Path, pixel_ratio: float) -> None:
    """Qt sets Markdown without spacing, anchors or a limit to a picture's size."""
    colours = theme.colours()
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            table = frame.format()
            table.setCellPadding(6)
            table.setBorderCollapse(True)
            table.setBorder(0)
            table.setTopMargin(theme.S)
            table.setBottomMargin(theme.M)
            frame.setFormat(table)
            for row, column in product(range(frame.rows()), range(frame.columns())):
                cell = frame.cellAt(row, column).format().toTableCellFormat()
                cell.setBottomBorder(1)
                cell.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                cell.setBottomBorderBrush(QColor(colours.border if row else colours.muted))
                frame.cellAt(row, column).setFormat(cell)
    block = document.begin()
    while block.isValid():
        cursor, spacing = QTextCursor(block), block.blockFormat()
        if spacing.headingLevel():
            spacing.setTopMargin(theme.XL if block.position() else 0)
            spacing.setBottomMargin(theme.S)
        elif spacing.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            spacing.setBackground(QColor(colours.window))
            spacing.setNonBreakableLines(False)
        elif not cursor.currentTable() and "\ufffc" not in block.text():
            spacing.setLineHeight(120, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
        cursor.setBlockFormat(spacing)
        for run in block.textFormats():
            look = run.format
            if look.isImageFormat():
                name = look.toImageFormat().name()
                picture = QImage(str(folder / name))
                if not picture.isNull():
                    width = min(picture.width(), round(_PICTURE_WIDTH * pixel_ratio))
                    picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                    picture.setDevicePixelRatio(pixel_ratio)
                    document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
            elif spacing.headingLevel():
                look.setAnchor(True)
                look.setAnchorNames([anchor(block.text())])
                cursor.setPosition(block.position() + run.start)
                cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
                cursor.setCharFormat(look)
        block = block.next()
    document.markContentsDirty(0, document.characterCount())
