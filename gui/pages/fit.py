"""The Data page's own controls: the chosen line's two files, their periods and the claims' adjustments."""

from pathlib import Path

from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.analyses.fit.rows import unusual_rows
from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.building import from_data
from core.editing.edits import is_assumed
from core.editing.fields import time_text
from core.experience.observation import observe
from core.experience.registers import Register
from gui import file_dialogs, theme
from gui.document import Document
from gui.pages.history_tools import HistoryTools
from gui.pages.period_dialog import PeriodDialog
from gui.widgets.text import ElidedLabel, icon_button, plain_label, show_message


def tools(document: Document) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(theme.M)
    layout.addWidget(FileTools(document, "claims"))
    layout.addWidget(FileTools(document, "premiums"))
    layout.addWidget(HistoryTools(document))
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
        document.line_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        project, line = self._document.project, self._document.line
        register: Register | None = getattr(project.lines[line].data, self._which)
        self.open_button.setText(_("Replace…") if register else _("Open…"))
        self.period_button.setEnabled(register is not None)
        self.name.setText(register.origin.file if register else "")
        self.name.setVisible(bool(self.name.text()))
        assumed = is_assumed(project, project.line_key(line, f"data.{self._which}.years"))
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
        from gui.company.loading import load_file

        load_file(self, self._document, source, self._which)

    def _correct_period(self) -> None:
        dialog = PeriodDialog(self, self._document, self._which)
        dialog.exec()
        dialog.deleteLater()


def _period_text(register: Register, assumed: bool) -> str:
    if register.simulated:
        return _("Simulated years: {count}").format(count=formatting.count(register.years))
    if register.dates is None:
        text = _("No dates. Assumed period: {length}") if assumed else _("No dates. Period: {length}")
        return text.format(length=time_text(register.years, "year"))
    observed = observe(register)
    return " – ".join(formatting.date(day, register.precision) for day in (observed.start, observed.end) if day)
