"""Reads holdings, a curve or a loss table: it puts the reader's questions, and shows what was read."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QProgressBar, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.base.task import Task
from core.building import balance, sheet_edits
from core.data.balance.choices import BalanceChoices
from core.data.balance.curves import read_curve
from core.data.balance.events import read_events
from core.data.balance.holdings import read_holdings
from core.data.balance.opening import Account
from core.data.choices import OpenChoice
from core.data.series.reading import SKIP_REASONS
from core.data.source import Source
from core.presentation.answer import Finding, Tone
from core.project.balance_sheet import ASSET_KINDS
from core.project.model import Project
from gui import file_dialogs, theme
from gui.answers.summary import FindingLine, keep_parts
from gui.company.draft_dialog import DraftDialog, side_button
from gui.company.grid import Cell, Heading, reason_of
from gui.company.rows import LongGrid, button_row
from gui.jobs import JobRunner
from gui.widgets.containers import resize_within_screen, scrolling
from gui.widgets.text import ElidedLabel, plain_label, show_message

_TYPED = ("simulated_years", "exchange_rate", "currency", "valuation_date")
"""The topics whose answer may be one that is not listed."""
_MOST_SKIPPED, _LONGEST_QUOTE = 5, 40
_NO_SUCH_NAME = "\n?"
"""Given as a choice, it makes the reader list what can be chosen."""


class Read(NamedTuple):
    project: Project
    """With what was read."""
    facts: list[tuple[str, str]]
    account: Account
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Subject:
    title: str
    read: Callable[[Project, Source, BalanceChoices, Task], Read]
    """For a worker."""
    has_amounts: bool = True


def _holdings(project: Project, source: Source, choices: BalanceChoices, task: Task) -> Read:
    reading = read_holdings(source, balance.dated_by(project, choices), task)
    edited, guessed = sheet_edits.with_read_assets(project, balance.with_holdings(project, reading))
    amounts = {_(ASSET_KINDS[kind]): value for kind, value in reading.by_kind.items() if value}
    amounts[_("All assets")] = sum(amounts.values())
    amounts |= {} if reading.other_liabilities is None else {_("Other liabilities"): reading.other_liabilities}
    facts = [(label, formatting.money(value, project.currency)) for label, value in amounts.items()]
    notes = (_("Bonds without a duration are assumed to have one of four years."),) * bool(guessed)
    return Read(edited, [(_("Rows read"), formatting.count(len(reading.rows))), *facts], reading.account, notes)


def _curve(project: Project, source: Source, choices: BalanceChoices, task: Task) -> Read:
    reading = read_curve(source, choices, task)
    facts = [(_("Date"), formatting.date(reading.date))] if reading.date else []
    for years, rate in zip(reading.years, reading.rates, strict=True):
        facts.append((_("Term in years: {term}").format(term=formatting.number(years)), formatting.percent(rate, 3)))
    return Read(balance.with_curve(project, reading), facts, reading.account)


def _events(project: Project, source: Source, choices: BalanceChoices, task: Task) -> Read:
    reading = read_events(source, choices, task)
    facts = [
        (_("Events read"), formatting.count(len(reading.losses))),
        *([(_("Simulated years"), formatting.count(reading.years))] if reading.years else []),
        (_("Events a year"), formatting.number(float(reading.rates.sum()))),
        (_("Annual average loss"), formatting.money(reading.annual_loss, project.currency)),
        (_("Largest event"), formatting.money(float(reading.losses.max()), project.currency)),
    ]
    return Read(balance.with_events(Project(), reading, name="-"), facts, reading.account)


def subject_of(kind: str) -> Subject:
    """`assets`, `curve` or `events`. The last gives a project that holds nothing but the peril."""
    return {
        "assets": Subject(_("Read the holdings"), _holdings),
        "curve": Subject(_("Read the curve"), _curve, has_amounts=False),
        "events": Subject(_("Read the loss table"), _events),
    }[kind]


def ask_read(parent: QWidget, project: Project, kind: str, *, pasted: bool) -> Project | None:
    """From the clipboard, or from a file that the user picks. None if she cancels."""
    subject = subject_of(kind)
    origin = QApplication.clipboard().text() if pasted else file_dialogs.ask_open(parent, subject.title)
    if isinstance(origin, str) and not origin.strip():
        show_message(parent, _("Copy the table, with its headings, in your spreadsheet first."))
        return None
    return ReadingDialog(parent, project, subject, origin).ask() if origin else None


class Question(QWidget):
    """Nothing is chosen for her: the answer starts empty."""

    def __init__(self, asked: OpenChoice, text: str, on_answer: Callable[["Question"], None]) -> None:
        super().__init__()
        self.choice, self.given = asked.choice, ""
        self._on_answer = on_answer
        self.text, self.box = plain_label(text, wrap=True), QComboBox(maxVisibleItems=20)
        self.box.setAccessibleName(text)
        self.box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.box.setPlaceholderText(_("Choose…"))
        for value, label in asked.options.items():
            self.box.addItem(label, value)
        self.box.setEditable(not asked.options or asked.choice.partition(":")[0] in _TYPED)
        self.box.setCurrentIndex(-1)
        if entry := self.box.lineEdit():
            self.box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            self.box.setCompleter(None)  # type: ignore[arg-type]
            entry.setPlaceholderText(_("YYYY-MM-DD") if asked.choice == "valuation_date" else _("Choose or type…"))
            entry.editingFinished.connect(self._take)
        self.box.activated.connect(self._take)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        layout.addWidget(self.text)
        layout.addWidget(self.box)

    def answer(self, value: str) -> None:
        """By an option's value, or as typed."""
        place = self.box.findData(value)
        self.box.setCurrentIndex(place)
        if place < 0:
            self.box.setEditText(value)
        self._take()

    def _take(self) -> None:
        box = self.box
        listed = box.currentIndex() >= 0 and box.itemText(box.currentIndex()) == box.currentText()
        value = box.currentData() if listed else box.currentText().strip() if box.isEditable() else ""
        if value != self.given:
            self.given = value
            self._on_answer(self)


class ReadingDialog(DraftDialog):
    """The answers stay in sight, and any can be changed."""

    def __init__(self, parent: QWidget | None, project: Project, subject: Subject, origin: Path | str) -> None:
        super().__init__(parent, subject.title, project)
        self._project, self._subject, self._source = project, subject, Source(origin)
        self._runner = JobRunner(self)
        self._sheets: int | None = None
        """How many the file has, once it is loaded."""
        self.questions: list[Question] = []
        self.lines: list[FindingLine] = []
        self.scale = QLineEdit("1", alignment=Qt.AlignmentFlag.AlignRight)
        self.scale.setAccessibleName(_("Multiply the amounts by"))
        self.scale.setFixedWidth(110)
        self.scale.editingFinished.connect(self._rescale)
        self.facts = LongGrid([Heading(_("What was read"), words=True), Heading("")], lambda row, column, text: None)
        self.facts.setAccessibleName(_("What was read"))
        self._doubted: dict[str, str] = {}
        """The choices that the reader made and the user wants to make herself, each with its question."""
        self.column_button = side_button(
            "table-column", _("Another column…"), lambda: self._doubt("value_column", _("Which column is to be read?"))
        )
        self.sheet_button = side_button(
            "table-multiple", _("Another sheet…"), lambda: self._doubt("sheet", _("Which sheet is to be read?"))
        )
        self._busy = QProgressBar(textVisible=False, maximum=1000)
        self._asking, self._remarks = QVBoxLayout(), QVBoxLayout()
        self._arrange()
        self._read()

    @property
    def is_reading(self) -> bool:
        return self._runner.running

    def _arrange(self) -> None:
        side = QWidget()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, theme.S, 0)
        column.setSpacing(theme.M)
        column.addLayout(self._asking)
        if self._subject.has_amounts:
            column.addLayout(button_row(plain_label(_("Multiply the amounts by")), self.scale))
        column.addLayout(self._remarks)
        column.addStretch()
        self._area = scrolling(side)
        self.facts.setFixedWidth(380)
        both = button_row(self._area, self.facts)
        both.setStretch(0, 1)
        self.body.addWidget(ElidedLabel(self._source.name, "title"))
        self.body.addLayout(both, 1)
        self.body.addLayout(button_row(self.column_button, self.sheet_button, None, self._busy))
        resize_within_screen(self, 960, 540)

    def _rescale(self) -> None:
        if self.scale.isModified():
            self.scale.setModified(False)
            self._read()

    def _doubt(self, choice: str, question: str) -> None:
        if choice == "sheet":
            self._doubted.clear()
            for each in list(self.questions):
                self._drop(each)
        self._doubted[choice] = question
        self._read()

    def _answered(self, question: Question) -> None:
        """The answers that followed the choice of a sheet or a column belonged to the former one."""
        if question not in self.questions:
            return
        if question.choice in ("sheet", "value_column"):
            while self.questions[-1] is not question:
                self._drop(self.questions[-1])
        self._read()

    def _drop(self, question: Question) -> None:
        self.questions.remove(question)
        question.box.blockSignals(True)
        question.hide()
        question.deleteLater()

    def _choices(self) -> BalanceChoices:
        choices = BalanceChoices()
        if (scale := formatting.parse_number(self.scale.text() or "1")) != 1:
            choices = replace(choices, file=replace(choices.file, scale=scale))
        for choice in self._doubted:
            choices = choices.answered(choice, _NO_SUCH_NAME)
        for question in (each for each in self.questions if each.given):
            value = question.given
            try:
                whole = question.choice == "simulated_years"
                choices = choices.answered(
                    question.choice, f"{formatting.parse_number(value):.15g}" if whole else value
                )
            except ValueError as error:
                raise UserError(_("“{answer}” does not answer the question.").format(answer=value)) from error
        return choices

    def _read(self) -> None:
        self._runner.cancel()
        self._show(None)
        try:
            choices = self._choices()
        except UserError as error:
            self._fail(error)
            return
        read, project, source = self._subject.read, self._project, self._source

        def work(task: Task) -> Read | OpenChoice:
            try:
                self._sheets = len(source.load(choices.file, task.part(0, 0.5)).sheets)
                return read(project, source, choices, task.part(0.5, 1))
            except OpenChoice as question:
                return question

        self._busy.setValue(0)
        self._busy.show()
        self._runner.start(work, self._end, self._fail, lambda share: self._busy.setValue(round(1000 * share)))
        self._offer_others()

    def _end(self, result: Read | OpenChoice) -> None:
        self._busy.hide()
        pending = result.choice if isinstance(result, OpenChoice) else ""
        for unanswered in [each for each in self.questions if not each.given and each.choice != pending]:
            self._drop(unanswered)
        if not isinstance(result, OpenChoice):
            self._show(result)
            self.accept_button.setFocus()
        elif asked := next((each for each in self.questions if each.choice == pending), None):
            self.problem.setText(str(result) if asked.given else "")
        else:
            question = Question(result, self._doubted.get(pending, str(result)), self._answered)
            self.questions.append(question)
            self._asking.addWidget(question)
            question.show()
            question.box.setFocus()
            self._area.verticalScrollBar().rangeChanged.connect(self._show_last, Qt.ConnectionType.SingleShotConnection)
        self._offer_others()

    def _show_last(self) -> None:
        if self.questions:
            self._area.ensureWidgetVisible(self.questions[-1])

    def _fail(self, error: UserError) -> None:
        self._busy.hide()
        self.problem.setText(reason_of(error))
        self._offer_others()

    def _offer_others(self) -> None:
        asked = {each.choice for each in self.questions}
        is_loaded = self._sheets is not None and not self.is_reading
        self.column_button.setVisible(is_loaded and "value_column" not in asked)
        self.sheet_button.setVisible(is_loaded and "sheet" not in asked and (self._sheets or 0) > 1)

    def _show(self, read: Read | None) -> None:
        self.draft = read.project if read else self._project
        self.problem.setText("")
        self.accept_button.setEnabled(read is not None)
        self.facts.show_cells([[Cell(text, editable=False) for text in fact] for fact in read.facts] if read else [])
        remarks = _remarks(read) if read else []
        for line, remark in zip(keep_parts(self.lines, len(remarks), self._remarks, FindingLine), remarks, strict=True):
            line.show_finding(remark)

    def accept(self) -> None:
        self._rescale()
        if self.accept_button.isEnabled():
            super().accept()


def _remarks(read: Read) -> list[Finding]:
    account = read.account
    notes = [_("Columns read: {columns}.").format(columns=", ".join(dict.fromkeys(account.columns.values())))]
    notes = [*(notes if account.columns else []), *account.notes, *read.notes]
    for row in account.skipped[:_MOST_SKIPPED]:
        text = _("Row {row}: {reason}: {text}")
        notes.append(
            text.format(
                row=row.row,
                reason=_(SKIP_REASONS[row.reason]),
                text=textwrap.shorten(row.text, _LONGEST_QUOTE, placeholder="…"),
            )
        )
    if (more := len(account.skipped) - _MOST_SKIPPED) > 0:
        notes.append(_("Further rows left out: {count} or more.").format(count=formatting.count(more)))
    warnings = [Finding(text, Tone.WARNING, kind="reading") for text in account.warnings]
    return [*warnings, *(Finding(text, kind="reading") for text in notes)]
