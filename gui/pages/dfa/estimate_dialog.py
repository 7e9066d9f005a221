"""A dialog that estimates parameters as its inputs change, and shows them with their tests before they are used."""

import dataclasses
from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QDialog, QLayout, QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from core.analyses.dfa.calibration.outcome import Calibration
from core.analyses.dfa.calibration.wording import checks_table, estimates_table, warnings_of
from core.base.errors import UserError
from core.base.i18n import _, ngettext
from core.experience.registers import Series
from gui import theme
from gui.file_dialogs import ask_open
from gui.jobs import JobRunner
from gui.pages.dfa.entries import closing_buttons
from gui.views.table_view import TableView
from gui.widgets.containers import resize_within_screen
from gui.widgets.text import plain_label

Estimates = tuple[list[Calibration], dict[str, Any]]


class EstimateDialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.edits: dict[str, Any] = {}
        self.status = plain_label(wrap=True)
        self.estimates, self.checks, self.warnings = TableView(), TableView(), QPlainTextEdit(readOnly=True)
        self._tabs = QTabWidget()
        for page, name in ((self.estimates, _("Estimates")), (self.checks, _("Tests")), (self.warnings, _("Warnings"))):
            self._tabs.addTab(page, name)
        policy = self._tabs.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._tabs.setSizePolicy(policy)
        self._buttons, self.use_button = closing_buttons(_("Use these estimates"))
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._runner = JobRunner(self)

    def work(self) -> Callable[[], Estimates]:
        """The estimation of the present inputs, to run in the background. Raises `UserError` if they fall short."""
        raise NotImplementedError

    def arrange(self, inputs: QLayout) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.L, theme.L, theme.L, theme.L)
        layout.setSpacing(theme.S)
        layout.addLayout(inputs)
        layout.addWidget(self.status)
        layout.addWidget(self._tabs, 1)
        layout.addWidget(self._buttons)
        resize_within_screen(self, 1000, 680)
        self.estimate()

    def ask_columns(self) -> list[Series]:
        from gui.importing.dialog import ask_readings

        path = ask_open(self, _("Open monthly series"))
        return [Series.from_reading(each) for each in ask_readings(self, path, "economy")] if path else []

    def estimate(self) -> None:
        self._runner.cancel()
        self._show(([], {}))
        try:
            work = self.work()
        except UserError as error:
            self._say(str(error), "")
            return
        self._say(_("Estimating…"), "muted")
        self._runner.start(lambda task: work(), self._show, lambda error: self._say(str(error), "error"))

    def _show(self, found: Estimates) -> None:
        calibrations, self.edits = found
        self.use_button.setEnabled(bool(self.edits))
        self._tabs.setVisible(bool(calibrations))
        if calibrations:
            self.estimates.show_table(dataclasses.replace(estimates_table(calibrations), title=""))
            self.checks.show_table(dataclasses.replace(checks_table(calibrations), title=""))
        warnings = [text for fitted in calibrations for text in warnings_of(fitted)]
        self.warnings.setPlainText("\n\n".join(warnings))
        if warnings:
            text = ngettext(
                "Read {count} warning before using these estimates.",
                "Read {count} warnings before using these estimates.",
                len(warnings),
            )
            self._say(text.format(count=len(warnings)), "heading")
        else:
            self._say(_("Every test passed.") if calibrations else "", "")

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        theme.set_role(self.status, role)
