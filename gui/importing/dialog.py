"""The import dialog. It hands back a reading or nothing, and never touches the project."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QProgressBar,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from core.base.errors import UserError
from core.base.i18n import N_, _
from core.data.choices import Choices
from core.data.series import wording
from core.data.series.preview import Preview, Request, make_preview
from core.data.series.reader import AUTOMATIC
from core.data.series.reading import Kind, Reading
from core.data.source import Source
from gui import theme
from gui.importing.frame import frame
from gui.importing.options import OptionsPanel
from gui.importing.rows_view import RowsView
from gui.importing.sheet_view import SheetPane
from gui.importing.summary import Figures, Meaning, Notice
from gui.jobs import JobRunner
from gui.widgets.text import ElidedLabel

_TITLES = {
    "claims": N_("Import claims"),
    "premiums": N_("Import premiums"),
    "prices": N_("Import prices"),
    "economy": N_("Import economic series"),
    "index": N_("Import a price index"),
    "exposure": N_("Import exposure"),
}
_PANEL_WIDTH = 350
_SKIPPED_TAB, _SHEET_TAB = 1, 2


def ask_reading(
    parent: QWidget | None,
    source: Path | str,
    kind: Kind,
    value_hint: str = "",
    *,
    choices: Choices = AUTOMATIC,
    on_triangle: Callable[[Path | str], object] | None = None,
) -> Reading | None:
    """A `str` is pasted text. `value_hint` holds words that the header of the wanted column is likely to contain.

    The dialog starts from `choices`. If the file is a triangle and the user wants that, it goes to `on_triangle`.
    """
    request = Request(replace(choices, value_hint=value_hint or choices.value_hint))
    dialog = ImportDialog(parent, source, kind, request, takes_triangles=on_triangle is not None)
    readings = _ask(dialog)
    if dialog.wants_triangle and on_triangle:
        on_triangle(source)
    return readings[0] if readings else None


def ask_readings(parent: QWidget | None, source: Path | str, kind: Kind) -> list[Reading]:
    """One for each column of values that the user ticks; none if she cancels."""
    return _ask(ImportDialog(parent, source, kind, Request(Choices(), several=True)))


def _ask(dialog: "ImportDialog") -> list[Reading]:
    readings = dialog.readings if dialog.exec() == QDialog.DialogCode.Accepted else []
    dialog.deleteLater()
    return readings


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget | None, source: Path | str, kind: Kind, request: Request, takes_triangles: bool = False
    ) -> None:
        super().__init__(parent)
        self.wants_triangle = False
        self._source, self._kind = Source(source), kind
        self._preview: Preview | None = None
        self._runner = JobRunner(self)
        self.setWindowTitle(_(_TITLES[kind]))
        self.figures, self.notice, self.rows = Figures(kind), Notice(takes_triangles), RowsView()
        self.options, self.meaning = OptionsPanel(request, kind), Meaning()
        self.meaning.picker.picked.connect(partial(self.options.choose, "shape"))
        self.figures.offers.taken.connect(self.options.choose)
        self.notice.triangle_wanted.connect(self._hand_over_triangle)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.addTab(_("All rows"))
        self.tabs.addTab(_("Skipped rows"))
        self.tabs.addTab(_("Sheet"))
        self.sheet = SheetPane()
        self.sheet.range_chosen.connect(partial(self.options.choose, "range"))
        self.sheet.hide()
        self._skipped_counts = ElidedLabel("", "muted")
        self._status = ElidedLabel("", "muted")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self._buttons = QDialogButtonBox()
        self.import_button = self._buttons.addButton(_("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self._lay_out()
        self.import_button.setDefault(True)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.tabs.currentChanged.connect(self._show_rows)
        self.notice.answers.taken.connect(self.options.choose)
        self.options.changed.connect(self._read)
        self.figures.hide()
        self.meaning.hide()
        self.notice.hide()
        self.options.setEnabled(False)
        self._read()

    @property
    def readings(self) -> list[Reading]:
        """Empty while the preview lags behind the choices, so that what is imported is what was shown."""
        current = self._preview is not None and not self.busy and self.options.valid
        return list(self._preview.readings) if self._preview and current else []

    @property
    def busy(self) -> bool:
        return self._runner.running

    def accept(self) -> None:
        self.sheet.commit()
        if self.readings:
            super().accept()

    def done(self, result: int) -> None:
        self._runner.cancel()
        super().done(result)

    def _hand_over_triangle(self) -> None:
        self.wants_triangle = True
        self.reject()

    def _lay_out(self) -> None:
        tab_row = QHBoxLayout()
        tab_row.addWidget(self.tabs)
        tab_row.addWidget(self._skipped_counts, 1)
        self._skipped_counts.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        table = QVBoxLayout()
        table.setSpacing(theme.XS)
        table.addWidget(self.meaning)
        table.addWidget(self.notice)
        table.addWidget(self.figures)
        table.addLayout(tab_row)
        table.addWidget(self.rows, 1)
        table.addWidget(self.sheet, 1)
        frame(self, self._source.name, table, self.options, _PANEL_WIDTH, (self.progress, self._status, self._buttons))

    def _read(self) -> None:
        work = partial(make_preview, self._source, self._kind, self.options.request)
        self._runner.start(work, self._show, self._show_failure, self._show_progress)
        self._set_busy(True)

    def _set_busy(self, busy: bool) -> None:
        self._status.setText(_("Reading…") if busy else "")
        self.progress.setValue(0)
        self.progress.setVisible(busy)
        self.figures.setEnabled(not busy)
        self.import_button.setEnabled(bool(self.readings))

    def _show_progress(self, fraction: float) -> None:
        self.progress.setValue(round(1000 * fraction))

    def _show(self, preview: Preview) -> None:
        first, self._preview = self._preview is None, preview
        self.options.setEnabled(True)
        self.options.show_preview(preview)
        self.meaning.show_found(preview.found, self.options.request.choices.shape)
        self.meaning.setVisible(self._kind == "claims" and preview.found.layout is not None)
        if preview.readings:
            self.figures.show_readings(preview.readings, preview.found.offers)
        elif preview.found.obstacle and self.options.request.value_columns != ():
            self.notice.show_obstacle(preview.found.obstacle)
        else:
            self.notice.show_obstacle(UserError(_("Tick at least one column of values.")))
        self._show_sheet(preview)
        if first and len(preview.areas) > 1:
            self.tabs.setCurrentIndex(_SHEET_TAB)
        self._show_outcome()
        if first and preview.readings:
            self.import_button.setFocus()

    def _show_sheet(self, preview: Preview) -> None:
        found = preview.found
        whole = found.loaded.tables.get(found.settled.sheet or "") if found.loaded else None
        self.tabs.setTabVisible(_SHEET_TAB, whole is not None)
        if whole is not None:
            taken = [] if found.table is None else [found.table.cells]
            self.sheet.show_sheet(whole, preview.areas, taken, self.options.request.choices.range)

    def _show_failure(self, error: UserError) -> None:
        self._preview = None
        self.options.setEnabled(True)
        self.notice.show_obstacle(error)
        self._show_outcome()

    def _show_outcome(self) -> None:
        readings = self._preview.readings if self._preview else ()
        self.figures.setVisible(bool(readings))
        self.notice.setVisible(not readings)
        self._skipped_counts.setText(";  ".join(wording.skipped_by_reason(readings[0])) if readings else "")
        self._show_rows()
        self._set_busy(False)

    def _show_rows(self) -> None:
        tab = self.tabs.currentIndex()
        self.rows.show_preview(self._preview, only_skipped=tab == _SKIPPED_TAB)
        self.rows.setVisible(tab != _SHEET_TAB)
        self.sheet.setVisible(tab == _SHEET_TAB)
