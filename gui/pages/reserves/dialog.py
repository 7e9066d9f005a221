"""Shows how a file is read as triangles, and gives back the project with them."""

import math
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from core.analyses.reserves.edits import age_names
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.building import from_triangles
from core.data.source import Source
from core.data.table import shown
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.draft import cell_name
from core.data.triangles.reader import Understanding, understand
from core.data.triangles.wording import how_read
from core.experience.triangle import Triangle
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project.model import Project
from gui import theme
from gui.importing.frame import frame
from gui.importing.summary import Notice
from gui.jobs import JobRunner
from gui.pages.reserves.options import TriangleOptions
from gui.views.table_view import TableView
from gui.widgets.text import ElidedLabel, plain_label, show_message

_PANEL_WIDTH = 370
_SHOWN = (1000, 130)
"""The rows and columns of a file that cannot be read."""


@dataclass(frozen=True)
class _Preview:
    found: Understanding
    triangles: dict[str, Triangle]
    tables: list[Table]
    """One for each triangle, or else the file as it is."""


def _preview(source: Source, choices: TriangleChoices, task: Task) -> _Preview:
    found = understand(source, choices, task)
    triangles = {label: Triangle.from_reading(each) for label, each in found.triangles.items()}
    return _Preview(found, triangles, [*map(_as_read, triangles.items())] or _as_written(found))


def _as_read(labelled: tuple[str, Triangle]) -> Table:
    label, triangle = labelled
    total = triangle.latest_total
    decimals = max(formatting.decimals_for(total, 5), 0)
    extras = {_("Premium"): triangle.premiums, _("Case reserves"): triangle.case_reserves}
    extras = {name: amounts for name, amounts in extras.items() if amounts}
    rows = [
        [origin, *("" if math.isnan(cell) else cell for cell in row), *(each[place] for each in extras.values())]
        for place, (origin, row) in enumerate(zip(triangle.origins, triangle.rows.array.tolist(), strict=True))
    ]
    columns = [Column(name, Style.NUMBER, decimals=decimals) for name in (*age_names(triangle), *extras)]
    title = _("Sums to date, by age in months. The latest diagonal adds up to {total}")
    title = title.format(total=formatting.fixed(total, decimals))
    return Table("read", "", f"{label}. {title}" if label else title, [Column(_("Origin")), *columns], rows)


def _as_written(found: Understanding) -> list[Table]:
    if found.table is None:
        return []
    height, width = min(len(found.table), _SHOWN[0]), min(found.table.width, _SHOWN[1])
    columns = [Column(""), *(Column(cell_name(0, column)[:-1]) for column in range(width))]
    rows = [[str(row + 1), *(shown(cell)[:40] for cell in found.table.row(row)[:width])] for row in range(height)]
    return [Table("file", "", _("The file as it is"), columns, rows)]


class TriangleDialog(QDialog):
    def __init__(self, parent: QWidget | None, source: Path | str, project: Project, line: int) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        """With the triangles, once they are accepted."""
        self._source, self._before, self._line = Source(source), project, line
        self._preview: _Preview | None = None
        self._runner = JobRunner(self)
        self.setWindowTitle(_("Open a triangle"))
        self.notice, self.table, self.options = Notice(takes_triangles=False), TableView(), TriangleOptions()
        self.reading, self.warnings = plain_label(wrap=True), plain_label(wrap=True)
        theme.set_role(self.warnings, "warning", "tone")
        self.which, self.destination = QComboBox(), ElidedLabel("", "muted")
        self.which.setAccessibleName(_("Triangles to take"))
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self._buttons = QDialogButtonBox()
        self.import_button = self._buttons.addButton(_("Import"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self._lay_out()
        self.import_button.setDefault(True)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.notice.answers.taken.connect(self.options.choose)
        self.options.changed.connect(self._read)
        self.which.activated.connect(self._show_chosen)
        for part in (self.notice, self.warnings, self.which, self.options, self.table):
            part.hide()
        self._read()

    @property
    def busy(self) -> bool:
        return self._runner.running

    def accept(self) -> None:
        # What is imported must be what was shown, and typing that is taken only now starts a new reading.
        self.options.commit()
        if self.busy or not (self._preview and self._preview.triangles and self.options.valid):
            return
        label, triangles = self.which.currentData(), self._preview.triangles
        try:
            if label is None or from_triangles.is_blank(self._before):
                chosen = triangles if label is None else {label: triangles[label]}
                self.project = from_triangles.with_triangles(self._before, chosen)
            else:
                self.project = from_triangles.with_triangle(self._before, self._line, triangles[label])
        except UserError as error:
            show_message(self, str(error))
        else:
            super().accept()

    def done(self, result: int) -> None:
        self._runner.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        card = QFrame()
        card.setProperty("role", "card")
        QVBoxLayout(card).addWidget(self.table)
        left = QVBoxLayout()
        left.setSpacing(theme.S)
        for part in (self.notice, self.reading, self.warnings):
            left.addWidget(part)
        left.addWidget(card, 1)
        foot = (self.progress, self.which, self.destination, self._buttons)
        frame(self, self._source.name, left, self.options, _PANEL_WIDTH, foot)

    def _read(self) -> None:
        self._runner.start(partial(_preview, self._source, self.options.choices), self._show, self._show_failure)
        self.progress.show()
        self.import_button.setEnabled(False)

    def _show(self, preview: _Preview) -> None:
        first, self._preview, work = self._preview is None, preview, preview.found.work
        self.options.show_found(preview.found)
        self.options.show()
        self.reading.setText("\n".join([how_read(work.settled), *work.notes]))
        self.warnings.setText("\n".join(work.warnings))
        self._offer(list(preview.triangles))
        self._show_outcome(preview.found.obstacle)
        if first and preview.triangles:
            self.import_button.setFocus()

    def _show_failure(self, error: UserError) -> None:
        self._preview = None
        self._offer([])
        self._show_outcome(error)

    def _show_outcome(self, obstacle: UserError | None) -> None:
        if obstacle:
            self.notice.show_obstacle(obstacle)
        self.notice.setVisible(bool(obstacle))
        self.reading.setVisible(not obstacle)
        self.warnings.setVisible(not obstacle and bool(self.warnings.text()))
        self.progress.hide()
        self.import_button.setEnabled(not obstacle and self.options.valid)
        self._show_chosen()

    def _offer(self, labels: list[str]) -> None:
        kept = self.which.currentData()
        self.which.clear()
        if len(labels) > 1 and self._matched(labels):
            self.which.addItem(_("All triangles, each to the line of its name"), None)
        for label in labels:
            self.which.addItem(label, label)
        self.which.setCurrentIndex(self.which.findData(kept) if kept in labels else 0)
        self.which.setVisible(len(labels) > 1)

    def _matched(self, labels: list[str]) -> list[str]:
        blank = from_triangles.is_blank(self._before)
        return labels if blank else list(from_triangles.places_by_name(self._before, dict.fromkeys(labels)))

    def _show_chosen(self) -> None:
        labels, tables = (list(self._preview.triangles), self._preview.tables) if self._preview else ([], [])
        label = self.which.currentData()
        self.table.setVisible(bool(tables))
        if tables:
            self.table.show_table(tables[labels.index(label) if label in labels else 0])
        if label is None and labels:
            text = _("For the lines: {names}.").format(names=", ".join(self._matched(labels)))
        else:
            line = self._before.lines[self._line]
            text = (
                _("For the line “{name}”.").format(name=line.title) if labels and self._before.has_several_lines else ""
            )
        self.destination.setText(text)
