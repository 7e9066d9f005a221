"""The one step after a claims file is read: what the file cannot tell."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QLabel, QLineEdit, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.building import by_line, setup
from core.data.series.reading import Reading
from core.editing.edits import is_assumed
from core.presentation import first_look
from core.project.business import SEGMENTS
from core.project.model import Project
from gui import file_dialogs, theme
from gui.answers.summary import FigureCard
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import Cell, Grid, Heading, reason_of
from gui.jobs import run_with_progress
from gui.widgets.text import ElidedLabel, plain_label, set_tooltip

File = tuple[Path | str, Reading]
PREMIUM_COLUMN, LARGEST_COLUMN = 3, 6
_MOST_ROWS = 7


class SetupDialog(DraftDialog):
    def __init__(self, parent: QWidget | None, claims: File, company: Project, begun: Project) -> None:
        """`company` is `setup.new_company` of the claims and of `begun`."""
        super().__init__(parent, _("About the company"), company, _("Show the answer"))
        self._claims, self._begun, self._from_claims, self._from_files = claims, begun, company, company
        self._premiums: File | None = None
        self._total_is_shared = False
        """The premium file names no lines."""
        self._typed: dict[str, float] = {}
        """Premiums a year, by line."""
        self._largest: dict[str, float] = {}
        """The largest possible claims, by line."""
        self._mismatches = {"claims": by_line.mismatches(company, claims[1], "claims"), "premiums": []}
        self.column, self.segment = self._column_box(), self._segment_box()
        self._segment_label = plain_label(_("Solvency II segment"))
        self.years, self.premium, self.expenses, self.capital, self.largest = (self._entry() for _each in range(5))
        largest_hint = _("The highest sum insured or policy limit. Until you enter it, ten times the largest claim.")
        set_tooltip(self.largest, largest_hint)
        self.years.setPlaceholderText("1")
        self.expenses.setText(formatting.editable(100 * setup.EXPENSES))
        self.capital.setPlaceholderText(_("not known yet"))
        self.premium.setPlaceholderText(_("not known yet"))
        self.premium.textEdited.connect(self._forget_premium_file)
        self.file_button = side_button("file-table-outline", _("From a file…"), self._ask_premium_file)
        self._notes = {
            entry: ElidedLabel(role="muted") for entry in (self.years, self.premium, self.expenses, self.largest)
        }
        self._notes[self.largest].setText(_("the highest sum insured or policy limit"))
        self.tail_remark = plain_label(role="muted", wrap=True)
        self.cards = [FigureCard() for _each in range(3)]
        self.remarks = plain_label(wrap=True)
        theme.set_role(self.remarks, "warning", "tone")
        titles = _("Claims a year"), _("Their cost a year"), _("Premium a year"), _("Loss ratio"), _("Combined ratio")
        limit = Heading(_("Highest sum insured or limit"), largest_hint)
        self.grid = Grid([Heading(_("Line"), words=True), *map(Heading, titles), limit], self._enter_for_line)
        self.grid.setAccessibleName(_("Lines of business"))
        self.grid.setTabKeyNavigation(False)
        self.grid.changed.connect(self._refresh)
        self._arrange()
        self._refresh()
        self.premium.setFocus()

    def use_premiums(self, source: Path | str, reading: Reading) -> None:
        if self._rebuild(self._claims[1].choices.line_column, (source, reading)):
            self._typed.clear()
            self._refresh()

    def _column_box(self) -> QComboBox:
        box, reading = QComboBox(), self._claims[1]
        box.addItem(_("Do not split"), None)
        names = [column.name for column in reading.line_columns] if by_line.can_split(self._begun) else []
        for name in dict.fromkeys(filter(None, [*names, reading.columns.get("line_column")])):
            box.addItem(name, name)
        box.setCurrentIndex(max(box.findData(reading.columns.get("line_column")), 0))
        box.currentIndexChanged.connect(self._split)
        return box

    def _segment_box(self) -> QComboBox:
        box = QComboBox()
        box.addItem(_("not chosen"), None)
        for key, name in SEGMENTS.items():
            box.addItem(_(name), key)
        box.setCurrentIndex(box.findData(self.draft.line.segment))
        box.setAccessibleName(_("Solvency II segment"))
        box.currentIndexChanged.connect(self._refresh)
        return box

    def _entry(self) -> QLineEdit:
        entry = QLineEdit(alignment=Qt.AlignmentFlag.AlignRight)
        entry.textEdited.connect(self._refresh, Qt.ConnectionType.QueuedConnection)
        return entry

    def _arrange(self) -> None:
        form = QGridLayout()
        form.setHorizontalSpacing(theme.M)
        form.setColumnStretch(3, 1)
        rows: list[tuple[str, QWidget, bool]] = [
            (_("Years that the file covers"), self.years, any(map(_is_about_years, self.draft.placeholders))),
            (_("Premium a year"), self.premium, True),
            (_("Expenses and commission, %"), self.expenses, True),
            (_("Capital held"), self.capital, True),
            (_("Largest possible claim"), self.largest, True),
            (_("Split into lines by"), self.column, self.column.count() > 1),
        ]
        for row, (text, entry, _asked) in enumerate(each for each in rows if each[2]):
            entry.setAccessibleName(text)
            entry.setFixedWidth(170)
            form.addWidget(plain_label(text), row, 0)
            form.addWidget(entry, row, 1)
            if entry is self.premium:
                form.addWidget(self.file_button, row, 2)
            if isinstance(entry, QLineEdit) and entry in self._notes:
                form.addWidget(self._notes[entry], row, *((3, 1, 1) if entry is self.premium else (2, 1, 2)))
        form.addWidget(self._segment_label, len(rows), 0)
        form.addWidget(self.segment, len(rows), 1, 1, 3, Qt.AlignmentFlag.AlignLeft)
        cards = QHBoxLayout()
        cards.setSpacing(theme.S)
        for card in self.cards:
            cards.addWidget(card)
        self.body.addWidget(plain_label(_("What the claims file cannot tell"), "title"))
        self.body.addWidget(plain_label(_("Fill in what you know. All of it can be changed later."), "muted"))
        self.body.addLayout(form)
        self.body.addWidget(self.grid)
        self.body.addLayout(cards)
        self.body.addWidget(self.tail_remark)
        self.body.addWidget(self.remarks)
        self.body.addStrut(800)
        if layout := self.layout():
            layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)

    def _ask_premium_file(self) -> None:
        from gui.importing.dialog import ask_reading

        path = file_dialogs.ask_open(self, _("Open a premium file"))
        if path and (reading := ask_reading(self, path, "premiums")):
            self.use_premiums(path, reading)

    def _forget_premium_file(self) -> None:
        self._premiums, self._from_files = None, self._from_claims

    def _split(self) -> None:
        if self._rebuild(self.column.currentData(), self._premiums):
            self._typed.clear()
            self._largest.clear()
        self.column.blockSignals(True)
        self.column.setCurrentIndex(max(self.column.findData(self._claims[1].columns.get("line_column")), 0))
        self.column.blockSignals(False)
        self._refresh()

    def _rebuild(self, column: str | None, premiums: File | None) -> bool:
        """All that reads a file, on a worker. False, with nothing changed, if it fails."""
        (source, claims), company, begun = self._claims, self._from_claims, self._begun

        def work(task: Task) -> tuple[Reading, Project, File | None, Project]:
            from core.data.series.reader import read

            reading, alone = claims, company
            if column != claims.choices.line_column:
                reading = read(source, "claims", replace(claims.choices, line_column=column), task)
                alone = setup.new_company(reading, begun)
            if premiums is None:
                return reading, alone, None, alone
            labelled = by_line.labelled_like(alone, *premiums, "premiums")
            return reading, alone, (premiums[0], labelled), by_line.with_premium_file(alone, labelled)

        if not (done := run_with_progress(self, _("Estimating the model…"), work)):
            return False
        reading, self._from_claims, self._premiums, self._from_files = done
        self._claims = source, reading
        self._mismatches["claims"] = by_line.mismatches(self._from_files, reading, "claims")
        if self._premiums:
            self._mismatches["premiums"] = by_line.mismatches(self._from_files, self._premiums[1], "premiums")
            self._total_is_shared = not by_line.names_a_line(self._from_files, self._premiums[1])
            self.premium.setText(formatting.editable(self._yearly_premium(self._from_files)))
        return True

    def _enter_for_line(self, row: int, column: int, text: str) -> None:
        name, typed = self.draft.lines[row].name, self._typed if column == PREMIUM_COLUMN else self._largest
        if not text:
            typed.pop(name, None)
        elif (amount := formatting.parse_number(text)) > 0:
            typed[name] = amount
        elif column == PREMIUM_COLUMN:
            raise UserError(_("The premium must be above zero."))
        else:
            raise UserError(_("The largest possible claim must be above zero."))

    def _limits(self, project: Project) -> dict[int, float]:
        """A line's own, or else the one that was typed for the whole company."""
        common = _number_in(self.largest)
        if common is not None and common <= 0:
            raise UserError(_("The largest possible claim must be above zero."))
        limits = {
            index: self._largest.get(line.name, common) for index, line in enumerate(project.lines) if line.claims
        }
        return {index: limit for index, limit in limits.items() if limit}

    def _yearly_premium(self, project: Project) -> float:
        return project.periods_a_year * sum(line.premium_rate for line in project.lines if line.claims)

    def _answered(self) -> Project:
        project, total = self._from_files, None
        if (years := _number_in(self.years)) is not None:
            project = setup.with_years(project, years)
        if self._premiums is None:
            total = _number_in(self.premium)
        elif project.has_several_lines and self._total_is_shared:
            total = self._yearly_premium(project)
        if total is not None and total <= 0:
            raise UserError(_("The premium must be above zero."))
        if total or self._typed:
            typed = {name: premium / project.periods_a_year for name, premium in self._typed.items()}
            project = by_line.with_shared_premium(project, total and total / project.periods_a_year, typed)
        if self.expenses.isModified() and (expenses := _number_in(self.expenses)) is not None:
            if not 0 <= expenses < 100:
                raise UserError(_("Expenses must be at least 0 % and below 100 %."))
            project = setup.with_expenses(project, float(f"{expenses / 100:.15g}"))
        if not project.has_several_lines:
            project = project.edited({"segment": self.segment.currentData()})
        if (capital := _number_in(self.capital)) is not None and capital < 0:
            raise UserError(_("The capital cannot be negative."))
        return project if capital is None else project.edited({"capital": capital})

    def accept(self) -> None:
        self._refresh()
        super().accept()

    def _refresh(self) -> None:
        try:
            filed, problem = self._answered(), ""
            self.draft = setup.with_tails(filed, self._limits(filed))
        except UserError as error:
            filed, problem = self._from_files, reason_of(error)
            self.draft = setup.with_tails(filed, {})
        # The ratios are the file's own, for her to check against what she knows.
        draft = self.draft
        self._show_lines(filed)
        self.problem.setText(problem or self.grid.problem)
        for card, figure in zip(self.cards, first_look.figures(filed), strict=True):
            card.show_figure(figure)
            card.setEnabled(not self.problem.text())
        remarks = self._mismatches["claims"] + self._mismatches["premiums"] * bool(self._premiums)
        self.remarks.setText(
            " ".join([*remarks, *first_look.limit_warnings(draft), *first_look.warnings(filed, draft)])
        )
        self.tail_remark.setText(first_look.tail_remark(filed, draft))
        self.tail_remark.setVisible(bool(self.tail_remark.text()))
        assumed = [key for key in draft.placeholders if key.endswith("claims.largest")]
        self.largest.setPlaceholderText(formatting.money(draft.get(assumed[0]), digits=3) if assumed else "")
        theme.set_role(self.largest, bool(assumed), "assumed")
        self.remarks.setVisible(bool(self.remarks.text()))
        self._notes[self.premium].setText(self._premiums[1].source if self._premiums else "")
        self._mark(self.expenses, is_assumed(draft, draft.line_key(0, "premium.expenses")))
        self._mark(self.years, any(map(_is_about_years, draft.placeholders)))

    def _mark(self, entry: QLineEdit, assumed: bool) -> None:
        note: QLabel = self._notes[entry]
        note.setText(_("assumed") if assumed else "")
        theme.set_role(note, "warning", "tone")
        theme.set_role(entry, assumed, "assumed")

    def _show_lines(self, filed: Project) -> None:
        draft, rows = self.draft, []
        for index, line in enumerate(filed.lines if draft.has_several_lines else ()):
            figures = first_look.line_figures(line, draft.periods_a_year)
            row = [Cell(text, editable=False) for text in (line.name, *figures)]
            assumed = is_assumed(draft, draft.line_key(index, "premium.rate"))
            row[PREMIUM_COLUMN] = Cell(row[PREMIUM_COLUMN].text, line.claims is not None, assumed=assumed)
            key = draft.line_key(index, "claims.largest")
            largest, assumed = draft.get(key) if line.claims else None, is_assumed(draft, key)
            text = formatting.number(largest) if largest else ""
            rows.append([*row, Cell("" if assumed else text, line.claims is not None, text, assumed)])
        self.grid.show_cells(rows)
        self.grid.setVisible(bool(rows))
        # Lines seldom share a segment, so each takes its own in the side panel.
        for widget in (self._segment_label, self.segment):
            widget.setVisible(not rows)
        height = min(len(rows), _MOST_ROWS) * self.grid.verticalHeader().defaultSectionSize()
        self.grid.setFixedHeight(height + self.grid.horizontalHeader().height() + 4)


def _is_about_years(key: str) -> bool:
    return key.endswith("data.claims.years")


def _number_in(entry: QLineEdit) -> float | None:
    return formatting.parse_number(entry.text()) if entry.text().strip() else None
