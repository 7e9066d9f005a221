"""The dialogs that correct a file's observation period, and leave a stretch out of it."""

import datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import N_, _
from core.base.task import Task
from core.building import from_data
from core.editing import adjustments, lines
from core.experience.history import Stretch
from core.experience.observation import observe
from core.experience.registers import Register
from core.project.model import Project
from gui import theme
from gui.document import Document
from gui.jobs import run_with_progress
from gui.widgets.text import plain_label

_FORMS = {
    "day": ("yyyy-MM-dd", "dd.MM.yyyy", "yyyy-M-d", "d.M.yyyy"),
    "month": ("yyyy-MM", "MM.yyyy", "yyyy-M", "M.yyyy"),
    "year": ("yyyy", "yyyy"),
}
"""By the dates' precision. The first two are also how English and Russian write them."""


def _parsed(text: str, precision: str) -> QDate:
    for form in _FORMS[precision]:
        if (day := QDate.fromString(text.strip(), form)).isValid() and 100 <= day.year() < 9999:
            return day
    example = QDate(2024, 12, 31).toString(_FORMS[precision][formatting.decimal_mark() == ","])
    raise UserError(_("“{text}” is not a date. Write it like {example}.").format(text=text.strip(), example=example))


class PeriodDialog(QDialog):
    title = N_("Observation period")
    hint = N_("The time during which every row would have reached the file. Rows outside it are left out.")

    def __init__(self, parent: QWidget, document: Document, which: from_data.Which) -> None:
        super().__init__(parent)
        self._document, self._which = document, which
        self._register: Register = getattr(document.project.lines[document.line].data, which)
        self.setWindowTitle(_(self.title))
        self.setMinimumWidth(400)
        self.start, self.end, self.years = QLineEdit(), QLineEdit(), QLineEdit()
        self.error = plain_label(role="error", wrap=True)
        buttons = QDialogButtonBox()
        buttons.addButton(_("OK"), QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(_("Cancel"), QDialogButtonBox.ButtonRole.RejectRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.setSpacing(theme.S)
        if self._register.dates is None:
            form.addRow(plain_label(_("The file has no dates, so say how long a time it covers."), wrap=True))
            self.years.setText(formatting.editable(self._register.years))
            form.addRow(_("Length in years"), self.years)
        else:
            form.addRow(plain_label(_(self.hint), wrap=True))
            form.addRow(_("Period from"), self.start)
            form.addRow(_("Period to"), self.end)
            self._fill(buttons)
        for field in (self.start, self.end, self.years):
            if label := form.labelForField(field):
                label.setMinimumHeight(field.sizeHint().height())
        form.addRow(self.error)
        form.addRow(buttons)

    def _fill(self, buttons: QDialogButtonBox) -> None:
        suggest = buttons.addButton(_("From the dates"), QDialogButtonBox.ButtonRole.ResetRole)
        suggest.clicked.connect(self._suggest)
        try:
            self._show_period(self._register)
        except UserError:
            self._suggest()

    def _suggest(self) -> None:
        self._show_period(self._register.as_read().model_copy(update={"start": None, "end": None}))

    def _show_period(self, register: Register) -> None:
        observed = observe(register)
        for field, day in ((self.start, observed.start), (self.end, observed.end)):
            assert day
            written = _FORMS[register.precision][formatting.decimal_mark() == ","]
            field.setText(QDate(day.year, day.month, day.day).toString(written))

    def _typed_dates(self) -> tuple[datetime.date, datetime.date]:
        """Widened to whole months or years where the file gives only those."""
        precision = self._register.precision
        start, end = (_parsed(field.text(), precision) for field in (self.start, self.end))
        if precision == "year":
            start, end = QDate(start.year(), 1, 1), QDate(end.year(), 12, 31)
        elif precision == "month":
            start, end = QDate(start.year(), start.month(), 1), QDate(end.year(), end.month(), end.daysInMonth())
        first, last = (datetime.date(day.year(), day.month(), day.day()) for day in (start, end))
        return first, last

    def _with_dates(self, alone: Project, start: datetime.date, end: datetime.date) -> Project:
        return from_data.with_period(alone, self._which, start, end)

    def accept(self) -> None:
        project, line, years = self._document.project, self._document.line, self.years.text()
        try:
            dates = self._typed_dates() if self._register.dates is not None else None
        except UserError as error:
            self.error.setText(str(error))
            return

        def work(task: Task) -> Project | UserError:
            try:
                alone = lines.alone(project, line)
                if dates is None:
                    alone = from_data.with_period(alone, self._which, years=formatting.parse_number(years))
                elif dates[1] < dates[0]:
                    return UserError(_("The observation period must not end before it starts."))
                else:
                    alone = self._with_dates(alone, *dates)
                return lines.with_alone(project, line, alone) if project.has_several_lines else alone
            except UserError as error:
                return error

        outcome = run_with_progress(self, _(self.title), work)
        if isinstance(outcome, UserError):
            self.error.setText(str(outcome))
        elif outcome:
            self._document.replace(outcome, _(self.title))
            super().accept()


class LeaveOutDialog(PeriodDialog):
    title = N_("Leave a stretch out")
    hint = N_("Neither its claims nor its time will count. The rows stay in the project.")

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, document, "claims")

    def _fill(self, buttons: QDialogButtonBox) -> None:
        example = QDate(2024, 12, 31).toString(_FORMS[self._register.precision][formatting.decimal_mark() == ","])
        self.start.setPlaceholderText(example)
        self.end.setPlaceholderText(example)

    def _with_dates(self, alone: Project, start: datetime.date, end: datetime.date) -> Project:
        if not any(start <= each.end and each.start <= end for each in observe(self._register).kept):
            raise UserError(_("No part of this stretch is in the period that counts."))
        return alone.edited(adjustments.leaving_out(self._register, [Stretch(start=start, end=end)]))
