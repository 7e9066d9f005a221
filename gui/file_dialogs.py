"""Asking for files. Each dialog starts in the folder last used. Filters are Qt's: "Name (*.a *.b);;Other (*.c)"."""

import re
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from core.base import files
from core.base.i18n import _
from gui import preferences
from gui.widgets.text import ask_choice

DATA_PATTERNS = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xlsb *.xls *.ods *.zip *.gz *.htm *.html *.mht *.xml"
_LONGEST_SUGGESTED = 100


def data_filters() -> str:
    """The file dialog's filters for data files."""
    return "{} ({});;{} (*)".format(_("Spreadsheets and text files"), DATA_PATTERNS, _("All files"))


def ask_open(parent: QWidget | None, title: str, filters: str = "") -> Path | None:
    """Without `filters` it offers data files."""
    name, _filter = QFileDialog.getOpenFileName(parent, title, _folder(), filters or data_filters())
    return _used(Path(name)) if name else None


def ask_open_several(parent: QWidget | None, title: str) -> list[Path]:
    """The files that the user picks; none if she cancels."""
    names, _filter = QFileDialog.getOpenFileNames(parent, title, _folder(), data_filters())
    return [_used(Path(name)) for name in names]


def ask_save(parent: QWidget | None, title: str, name: str, filters: str = "") -> Path | None:
    """`name` is the one suggested. The path ends in one of the filters' extensions."""
    suggested = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name)
    if len(suggested) > _LONGEST_SUGGESTED:
        suggested = suggested[:_LONGEST_SUGGESTED].rstrip(". ") + Path(suggested).suffix[:12]
    fitting = next((each for each in filters.split(";;") if Path(suggested).suffix in _extensions(each)), "")
    typed, chosen = QFileDialog.getSaveFileName(parent, title, str(Path(_folder(), suggested)), filters, fitting)
    if not typed:
        return None
    path = Path(typed)
    if _extensions(filters) and path.suffix.lower() not in _extensions(filters):
        path = path.with_name(path.name + (_extensions(chosen) or _extensions(filters))[0])
        # The dialog asked only about the name as it was typed.
        question = _("“{name}” already exists. Replace it?").format(name=path.name)
        if files.exists(path) and ask_choice(parent, question, [_("Replace"), _("Cancel")]) != 0:
            return None
    return _used(path)


def ask_folder(parent: QWidget | None, title: str) -> Path | None:
    """The folder that the user picks; None if she cancels."""
    name = QFileDialog.getExistingDirectory(parent, title, _folder())
    if name:
        preferences.remember("folder", name)
    return Path(name) if name else None


def _extensions(filters: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", filters)


def _folder() -> str:
    return preferences.recall(
        "folder", QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    )


def _used(path: Path) -> Path:
    preferences.remember("folder", str(path.parent))
    return path
