"""The Help menu's two small dialogs: About, and the error log."""

import contextlib

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QTextCursor
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QPlainTextEdit, QVBoxLayout, QWidget

from core import __version__
from core.base.i18n import _
from gui import theme
from gui.error_log import log_path
from gui.shell.appearance import PRODUCT
from gui.widgets.text import plain_label

LICENCES = {
    "LGPL 3": "Qt, PySide6",
    "PSF": "Python, Matplotlib",
    "BSD": "NumPy, SciPy, Numba, llvmlite, ContourPy, Babel, ReportLab, XlsxWriter, lxml",
    "MIT": "pyqtgraph, QtAwesome, pydantic, platformdirs, python-calamine, python-docx, charset-normalizer, Pillow",
    "Apache 2.0": "LLVM, Material Design Icons",
}


def _show(parent: QWidget, title: str, width: int, parts: list[QWidget]) -> None:
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(width)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.setContentsMargins(theme.XL, theme.XL, theme.XL, theme.L)
    layout.setSpacing(theme.M)
    for part in (*parts, buttons):
        layout.addWidget(part)
    dialog.open()


def show_about(parent: QWidget) -> None:
    table = QWidget()
    grid = QGridLayout(table)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(theme.L)
    grid.setColumnStretch(1, 1)
    for row, (licence, libraries) in enumerate(LICENCES.items()):
        grid.addWidget(plain_label(licence, "muted"), row, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(plain_label(libraries, wrap=True), row, 1)
    parts: list[QWidget] = [
        plain_label(_(PRODUCT), "title"),
        plain_label(_("Version {version}").format(version=__version__), "muted"),
        plain_label(_("Your data stays on this computer: the program never uses the network."), wrap=True),
        plain_label(_("Libraries and their licences"), "heading"),
        table,
    ]
    _show(parent, _("About"), 560, parts)


def show_error_log(parent: QWidget) -> None:
    content = ""
    for path in (log_path().with_name("crashes.log"), log_path()):
        with contextlib.suppress(OSError):
            content += path.read_text(encoding="utf-8", errors="replace")[-200_000:]
    text = QPlainTextEdit(content, readOnly=True, placeholderText=_("No errors have been recorded."))
    text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    text.setMinimumHeight(360)
    text.moveCursor(QTextCursor.MoveOperation.End)
    place = plain_label(str(log_path()), "muted", wrap=True)
    place.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    _show(parent, _("Error log"), 780, [text, place])
