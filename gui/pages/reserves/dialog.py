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
    QGridLayout,
    QProgressBar,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from core.analyses.reserves.edits import age_names
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.building import from_triangles
from core.building.triangle_outcomes import Examined, Outcome, examine
from core.data.areas import Area
from core.data.ranges import column_name
from core.data.source import Source
from core.data.table import shown
from core.data.triangles.choices import TriangleChoices
from core.data.triangles.draft import Work
from core.data.triangles.reader import Understanding
from core.data.triangles.wording import how_read
from core.experience.triangle import Triangle
from core.presentation.styles import Style
from core.presentation.table import Column, Table
from core.project.model import Project
from gui import theme
from gui.importing.frame import frame
from gui.importing.sheet_view import SheetPane
from gui.importing.summary import Notice
from gui.jobs import JobRunner
from gui.pages.reserves.options import TriangleOptions
from gui.views.table_view import TableView
from gui.widgets.text import ElidedLabel, plain_label, show_message

_PANEL_WIDTH = 370
_MOST_FIGURES = 4
_SHEET_TAB = 1
_SHOWN = (1000, 130)
"""The rows and columns of a file that cannot be read."""


@dataclass(frozen=True)
class _Preview:
    examined: Examined
    areas: list[Area]
    tables: list[Table]
    """One for each triangle, or else the cells that could not be read."""

    @property
    def triangles(self) -> dict[str, Triangle]:
        return self.examined.triangles


def _preview(source: Source, choices: TriangleChoices, task: Task) -> _Preview:
    examined = examine(source, choices, task)
    found = examined.found
    areas = found.loaded.areas(found.sheet) if found.loaded and found.sheet is not None else []
    return _Preview(examined, areas, [*map(_as_read, examined.triangles.items())] or _as_written(found))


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
    title = _("Sums to date, by age in months")
    return Table("read", "", f"{label}. {title}" if label else title, [Column(_("Origin")), *columns], rows)


def _as_written(found: Understanding) -> list[Table]:
    if not (found.loaded and found.taken):
        return []
    table = found.loaded.tables[found.sheet or ""].within(found.taken[0])
    height, width = min(len(table), _SHOWN[0]), min(table.width, _SHOWN[1])
    columns = [Column(""), *(Column(column_name(table.left + column)) for column in range(width))]
    rows = [[str(table.top + row + 1), *(shown(cell)[:40] for cell in table.row(row)[:width])] for row in range(height)]
    return [Table("file", "", _("The file as it is"), columns, rows)]


class _Figures(QFrame):
    """What the reading comes to, and what there is to say of it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.cells = [(plain_label("", "muted"), plain_label("", "title")) for _figure in range(_MOST_FIGURES)]
        self.reading, self.warnings = plain_label("", "muted", wrap=True), plain_label(wrap=True)
        theme.set_role(self.warnings, "warning", "tone")
        grid = QGridLayout(self)
        grid.setContentsMargins(theme.L, theme.M, theme.L, theme.M)
        grid.setVerticalSpacing(theme.XS)
        for place, labels in enumerate(self.cells):
            grid.setColumnStretch(place, 1)
            for line, label in enumerate(labels):
                grid.addWidget(label, line, place)
        for line, label in enumerate((self.reading, self.warnings), 2):
            grid.addWidget(label, line, 0, 1, _MOST_FIGURES)

    def show_outcome(self, outcome: Outcome, work: Work) -> None:
        figures = [*outcome.figures().items(), *[("", "")] * _MOST_FIGURES]
        for labels, texts in zip(self.cells, figures, strict=False):
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
        self.reading.setText(" ".join([how_read(work.settled), *work.notes]))
        self.warnings.setText("\n".join(work.warnings))
        self.warnings.setVisible(bool(work.warnings))


class TriangleDialog(QDialog):
    """Shows how a triangle is read and what reserve it gives, before it is accepted."""

    def __init__(self, parent: QWidget | None, source: Path | str, project: Project, line: int) -> None:
        super().__init__(parent)
        self.project: Project | None = None
        """With the triangles, once they are accepted."""
        self._source, self._before, self._line = Source(source), project, line
        self._preview: _Preview | None = None
        self._runner = JobRunner(self)
        self.setWindowTitle(_("Open a triangle"))
        self.notice, self.table, self.options = Notice(takes_triangles=False), TableView(), TriangleOptions()
        self.figures, self.sheet, self._card = _Figures(), SheetPane(), QFrame()
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.addTab(_("Triangle"))
        self.tabs.addTab(_("Sheet"))
        self.tabs.currentChanged.connect(self._show_tab)
        self.sheet.range_chosen.connect(partial(self.options.choose, "range"))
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
        for part in (self.notice, self.figures, self.which, self.options, self.table, self.sheet):
            part.hide()
        self._read()

    @property
    def busy(self) -> bool:
        return self._runner.running

    def accept(self) -> None:
        # What is imported must be what was shown, and typing that is taken only now starts a new reading.
        self.options.commit()
        self.sheet.commit()
        if self.busy or not (self._preview and self.options.valid) or self._preview.examined.obstacle:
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
        self._card.setProperty("role", "card")
        QVBoxLayout(self._card).addWidget(self.table)
        left = QVBoxLayout()
        left.setSpacing(theme.S)
        for part in (self.notice, self.figures, self.tabs):
            left.addWidget(part)
        left.addWidget(self._card, 1)
        left.addWidget(self.sheet, 1)
        foot = (self.progress, self.which, self.destination, self._buttons)
        frame(self, self._source.name, left, self.options, _PANEL_WIDTH, foot)

    def _read(self) -> None:
        self._runner.start(partial(_preview, self._source, self.options.choices), self._show, self._show_failure)
        self.progress.show()
        self.import_button.setEnabled(False)

    def _show(self, preview: _Preview) -> None:
        before, self._preview = self._preview, preview
        found, obstacle = preview.examined.found, preview.examined.obstacle
        self.options.show_found(found)
        self.options.show()
        whole = found.loaded.tables[found.sheet] if found.loaded and found.sheet is not None else None
        self.tabs.setTabVisible(_SHEET_TAB, whole is not None)
        if whole is not None:
            self.sheet.show_sheet(whole, preview.areas, found.taken, self.options.choices.range)
        if before is None or before.examined.found.sheet != found.sheet:
            # The sheet comes first where there is something to point at.
            pointing = whole is not None and (len(preview.areas) > 1 or not preview.triangles)
            self.tabs.setCurrentIndex(_SHEET_TAB if pointing else 0)
        self._offer(list(preview.triangles))
        self._show_outcome(obstacle)
        if before is None and not obstacle:
            self.import_button.setFocus()

    def _show_tab(self, tab: int) -> None:
        self._card.setVisible(tab != _SHEET_TAB)
        self.sheet.setVisible(tab == _SHEET_TAB)

    def _show_failure(self, error: UserError) -> None:
        self._preview = None
        self._offer([])
        self._show_outcome(error)

    def _show_outcome(self, obstacle: UserError | None) -> None:
        if obstacle:
            self.notice.show_obstacle(obstacle)
        self.notice.setVisible(bool(obstacle))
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
        self.figures.setVisible(bool(labels))
        if self._preview and labels:
            outcomes = self._preview.examined.outcomes
            outcome = outcomes[label] if label in labels else Outcome.total(outcomes.values())
            self.figures.show_outcome(outcome, self._preview.examined.found.work)
        if label is None and labels:
            text = _("For the lines: {names}.").format(names=", ".join(self._matched(labels)))
        else:
            line = self._before.lines[self._line]
            text = (
                _("For the line “{name}”.").format(name=line.title) if labels and self._before.has_several_lines else ""
            )
        self.destination.setText(text)
