"""The Data page's own controls: the two files and their observation periods."""

import datetime
from pathlib import Path

from PySide6.QtCore import QDate, QLocale
from PySide6.QtWidgets import (
    QApplication,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core import formatting
from core.errors import UserError
from core.fit.rows import unusual_rows
from core.i18n import _, language
from core.project import from_data
from core.project.edits import is_assumed
from core.project.fields import time_text
from core.project.model import Project
from core.project.observation import observe
from core.project.series import Register
from core.task import Task
from gui import file_dialogs, theme
from gui.document import Document
from gui.jobs import run_with_progress
from gui.widgets.text import ElidedLabel, icon_button, plain_label, show_message


def tools(document: Document) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(theme.M)
    layout.addWidget(FileTools(document, "claims"))
    layout.addWidget(FileTools(document, "premiums"))
    return column


class FileTools(QWidget):
    def __init__(self, document: Document, which: from_data.Which) -> None:
        super().__init__()
        self._document, self._which = document, which
        self._heading = _("Claims file") if which == "claims" else _("Premium file")
        self.name, self.period = ElidedLabel(), plain_label(role="muted", wrap=True)
        self.rows = plain_label(role="small", wrap=True)
        self.open_button, self.period_button = QPushButton(), QPushButton(_("Period…"))
        self.open_button.clicked.connect(self._open)
        self.period_button.clicked.connect(self._correct_period)
        buttons = QHBoxLayout()
        buttons.addWidget(self.open_button, 1)
        buttons.addWidget(self.period_button, 1)
        buttons.addWidget(icon_button("content-paste", _("Paste rows copied from a spreadsheet"), self._paste))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.XS)
        for line in (plain_label(self._heading, "heading"), self.name, self.period, self.rows):
            layout.addWidget(line)
        layout.addLayout(buttons)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        project = self._document.project
        register: Register | None = getattr(project.data, self._which)
        self.open_button.setText(_("Replace…") if register else _("Open…"))
        self.period_button.setEnabled(register is not None)
        self.name.setText(register.origin.file if register else "")
        self.name.setVisible(bool(self.name.text()))
        assumed = is_assumed(project, f"data.{self._which}.years")
        try:
            period = _period_text(register, assumed) if register else _("No file is loaded.")
            rows = unusual_rows(register, claims=self._which == "claims") if register else []
        except UserError as error:
            period, rows = str(error), []
        self.period.setText(period)
        self.rows.setText("\n".join(rows))
        self.rows.setVisible(bool(rows))
        theme.set_role(self.period, "warning" if assumed else "", "tone")

    def _open(self) -> None:
        if path := file_dialogs.ask_open(self, self._heading):
            self.load(path)

    def _paste(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self.load(text)
        else:
            show_message(self, _("The clipboard holds no text. Copy the rows in your spreadsheet first."))

    def load(self, source: Path | str) -> None:
        from gui.importing.dialog import ask_reading

        reading, project = ask_reading(self, source, self._which), self._document.project
        if reading is None:
            return

        def work(task: Task) -> Project:
            if self._which == "premiums":
                return from_data.with_premiums(project, reading)
            return from_data.new_project(reading) if project == Project() else from_data.with_claims(project, reading)

        label = _("Open claims") if self._which == "claims" else _("Open premiums")
        if changed := run_with_progress(self, label, work):
            self._document.replace(changed, label)

    def _correct_period(self) -> None:
        dialog = PeriodDialog(self, self._document, self._which)
        dialog.exec()
        dialog.deleteLater()


def _period_text(register: Register, assumed: bool) -> str:
    if register.dates is None:
        text = _("No dates. Assumed period: {length}") if assumed else _("No dates. Period: {length}")
        return text.format(length=time_text(register.years, "year"))
    observed = observe(register)
    return " – ".join(formatting.date(day, register.precision) for day in (observed.start, observed.end) if day)


class PeriodDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, which: from_data.Which) -> None:
        super().__init__(parent)
        self._document, self._which = document, which
        self._register: Register = getattr(document.project.data, which)
        self.setWindowTitle(_("Observation period"))
        self.setMinimumWidth(400)
        self.start, self.end, self.years = self._date_field(), self._date_field(), QLineEdit()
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
            hint = _("The time during which every row would have reached the file. Rows outside it are left out.")
            form.addRow(plain_label(hint, wrap=True))
            form.addRow(_("Period from"), self.start)
            form.addRow(_("Period to"), self.end)
            suggest = buttons.addButton(_("From the dates"), QDialogButtonBox.ButtonRole.ResetRole)
            suggest.clicked.connect(self._suggest)
            try:
                self._show_period(self._register)
            except UserError:
                self._suggest()
        for field in (self.start, self.end, self.years):
            if label := form.labelForField(field):
                label.setMinimumHeight(field.sizeHint().height())
        form.addRow(self.error)
        form.addRow(buttons)

    def _date_field(self) -> QDateEdit:
        field, precision = QDateEdit(), self._register.precision
        field.setLocale(QLocale(language()))
        field.setDateRange(QDate(100, 1, 1), QDate(9998, 12, 31))
        day = "dd.MM.yyyy" if formatting.decimal_mark() == "," else "yyyy-MM-dd"
        field.setDisplayFormat(
            {"day": day, "month": day.replace("dd.", "").replace("-dd", ""), "year": "yyyy"}[precision]
        )
        field.setCalendarPopup(precision == "day")
        return field

    def _suggest(self) -> None:
        self._show_period(self._register.model_copy(update={"start": None, "end": None}))

    def _show_period(self, register: Register) -> None:
        observed = observe(register)
        for field, day in ((self.start, observed.start), (self.end, observed.end)):
            assert day
            field.setDate(QDate(day.year, day.month, day.day))

    def _typed_dates(self) -> tuple[datetime.date, datetime.date]:
        """Widened to whole months or years where the file gives only those."""
        start, end, precision = self.start.date(), self.end.date(), self._register.precision
        if precision == "year":
            start, end = QDate(start.year(), 1, 1), QDate(end.year(), 12, 31)
        elif precision == "month":
            start, end = QDate(start.year(), start.month(), 1), QDate(end.year(), end.month(), end.daysInMonth())
        first, last = (datetime.date(day.year(), day.month(), day.day()) for day in (start, end))
        return first, last

    def accept(self) -> None:
        project, dates, years = self._document.project, self._typed_dates(), self.years.text()

        def work(task: Task) -> Project | UserError:
            try:
                if self._register.dates is None:
                    return from_data.with_period(project, self._which, years=formatting.parse_number(years))
                if dates[1] < dates[0]:
                    return UserError(_("The observation period must not end before it starts."))
                return from_data.with_period(project, self._which, *dates)
            except UserError as error:
                return error

        outcome = run_with_progress(self, _("Observation period"), work)
        if isinstance(outcome, UserError):
            self.error.setText(str(outcome))
        elif outcome:
            self._document.replace(outcome, _("Observation period"))
            super().accept()
