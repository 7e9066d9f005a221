"""The page of any analysis."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from core.base import formatting
from core.base.errors import UserError
from core.base.i18n import _
from core.presentation.assumptions import assumed_keys
from core.presentation.change import Change
from core.presentation.chart import Chart
from core.presentation.table import Table
from core.project import catalogue
from gui import theme
from gui.answers.assumed import AssumedChip, CapitalPrompt
from gui.answers.placeholder import Placeholder
from gui.answers.run import AnalysisRun, Outcome, State
from gui.answers.summary import Summary
from gui.answers.tabs import NOTES, ViewTabs
from gui.document import Document
from gui.widgets.containers import Filler, Veil, scrolling
from gui.widgets.text import ElidedLabel, icon_button, plain_label, show_message

_GRACE_MS = 150
"""A live answer may trail the slider for this long before it is marked, or the page would flicker."""
_TALL = 800
_LEAST_CHART_HEIGHT = 370
"""With less a chart cannot be read, so the page scrolls instead."""


class AnalysisPage(QWidget):
    """The page of any analysis: it runs it when the project changes, and shows its `Answer`."""

    changed = Signal()
    """Its state, or the tab in sight."""
    example_requested = Signal(str)
    key_requested = Signal(str)
    """The user wants to go to where this value is entered."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self.name, self._document = name, document
        self.run = AnalysisRun(document, name, self)
        self._drawn: Outcome | None = None
        self.badge = plain_label(role="badge")
        self.chip, self.capital = AssumedChip(), CapitalPrompt(document)
        self._run_button = self._button(_("Run"), "primary")
        self.summary, self.tabs, self.placeholder = Summary(), ViewTabs(), Placeholder()
        self._start_button = self._button(_("Run"), "primary")
        self._example_button = QPushButton(_("See this page on an example"))
        self._copy_button = icon_button("content-copy", _("Copy"), self.copy)
        self._save_button = icon_button("tray-arrow-down", _("Save as a file"), self.save)
        self._sheet = QWidget()
        self._content, self._stack = scrolling(self._sheet), QStackedWidget()
        self._arrange()
        self.veil = Veil(self._content, theme.colours().window)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._mark)
        self._example_button.clicked.connect(self._request_example)
        self.summary.change_requested.connect(self._apply)
        self.summary.notes_requested.connect(self._show_notes)
        self.tabs.change_requested.connect(self._apply)
        self.tabs.switched.connect(self._update)
        self.chip.key_requested.connect(self.key_requested)
        self.run.changed.connect(self._update)

    def exportable(self) -> Chart | Table | None:
        """What is in sight, provided that it is whole and matches the inputs."""
        return self.tabs.drawn() if self.run.is_current and self._drawn is self.run.outcome else None

    @property
    def can_export(self) -> bool:
        return not self._stack.currentIndex() and self.badge.isHidden() and self.tabs.view() is not None

    def copy(self) -> None:
        from gui.export import actions

        view = self._view_to_export()
        if isinstance(view, Chart):
            actions.copy_chart(self, view, self._document.project, self.name)
        elif view:
            actions.copy_table(self, view)

    def save(self) -> None:
        from gui.export import actions

        view = self._view_to_export()
        if isinstance(view, Chart):
            actions.save_chart(self, view, self._document.project, self.name)
        elif view:
            actions.save_table(self, view)

    def run_again(self) -> None:
        if self.run.state in (State.STOPPED, State.UNCONFIRMED, State.FAILED):
            self.run.start(confirmed=self.run.estimate > 0)

    def showEvent(self, event: QShowEvent) -> None:
        self.run.set_active(True)
        self._update()
        self._mark()

    def hideEvent(self, event: QHideEvent) -> None:
        self.run.set_active(False)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.summary.set_roomy(self.height() >= _TALL)

    def _view_to_export(self) -> Chart | Table | None:
        view = self.exportable()
        if view is None:
            show_message(self, _("The parameters have just changed. Wait for the new result, then try again."))
        return view

    def _button(self, text: str, role: str) -> QPushButton:
        button = QPushButton(text)
        button.setProperty("role", role)
        button.clicked.connect(self.run_again)
        return button

    def _arrange(self) -> None:
        settings = catalogue.settings_class(self.name)
        header = QHBoxLayout()
        header.setSpacing(theme.M)
        title = plain_label(_(settings.heading), "title")
        title.setMinimumHeight(30)
        header.addWidget(title)
        header.addWidget(ElidedLabel(_(settings.question), "muted"), 1)
        header.addWidget(self.badge, 0, Qt.AlignmentFlag.AlignVCenter)
        for control in (self._run_button, self.chip, self.capital):
            header.addWidget(control, 0, Qt.AlignmentFlag.AlignVCenter)
            control.hide()
        self.tabs.header.addWidget(self._copy_button)
        self.tabs.header.addWidget(self._save_button)
        self.placeholder.buttons.addWidget(self._start_button)
        self.placeholder.buttons.addWidget(self._example_button)
        content = QVBoxLayout(self._sheet)
        content.setContentsMargins(0, 0, 0, 0)
        content.setSpacing(theme.S)
        content.addWidget(self.summary)
        content.addWidget(Filler(self.tabs, _LEAST_CHART_HEIGHT), 1)
        self._stack.addWidget(self._content)
        self._stack.addWidget(self.placeholder)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(theme.S, theme.S, theme.M, theme.M)
        layout.setSpacing(theme.S)
        layout.addLayout(header)
        layout.addWidget(self._stack, 1)

    def _update(self) -> None:
        if not self.isVisible():
            return
        run = self.run
        fresh = run.outcome is not self._drawn
        self._stack.setCurrentWidget(self._content if run.outcome else self.placeholder)
        if run.outcome is None:
            self._explain()
        elif fresh:
            self.summary.show_answer(run.outcome.answer)
            self.tabs.show_answer(run.outcome.answer)
        self._drawn = run.outcome
        self._show_assumed()
        if not (run.live and run.state is State.RUNNING and run.is_stale and self.badge.isHidden()):
            self._mark()
        elif fresh or not self._grace.isActive():
            self._grace.start()

    def _show_assumed(self) -> None:
        findings = self.run.outcome.answer.findings if self.run.outcome else ()
        made_up = [key for finding in findings for key in finding.keys if key in self._document.project.placeholders]
        self.chip.show_keys([key for key in made_up if key != "capital"])
        inputs = self._document.inputs_of(self.name)
        self.capital.setVisible(inputs.balance_sheet is None and "capital" in assumed_keys(inputs))

    def _explain(self) -> None:
        state = self.run.state
        if state is State.FAILED:
            self.placeholder.say(self.run.error, "information-outline")
        elif state is State.UNCONFIRMED:
            forecast = _("This run will take about {time}.").format(time=formatting.duration(self.run.estimate))
            self.placeholder.say(forecast, "timer-sand")
        elif state is State.STOPPED:
            self.placeholder.say(_("The calculation was stopped."), "stop-circle-outline")
        else:
            self.placeholder.say(_("Calculating…"), "chart-bell-curve-cumulative", waiting=True)
        self._start_button.setVisible(state in (State.UNCONFIRMED, State.STOPPED))
        # Where the page has had an answer, the user wants that back, not an example.
        self._example_button.setVisible(state is State.FAILED and not self.tabs.keys)

    def _mark(self) -> None:
        self._grace.stop()
        run = self.run
        if run.outcome is None or run.is_current:
            text = ""
        elif run.state is State.UNCONFIRMED:
            text = _("Out of date. A new run will take about {time}.").format(time=formatting.duration(run.estimate))
        elif run.is_stale:
            text = _("Out of date")
        else:
            text = _("Stopped: partial result") if run.state is State.STOPPED else _("Partial result")
        self.badge.setText(text)
        self.badge.setVisible(bool(text))
        self._run_button.setVisible(bool(text) and run.state in (State.STOPPED, State.UNCONFIRMED))
        self.veil.cover(run.is_stale)
        # This also keeps a table's own Copy, and its buttons, from an answer that is not final.
        self.tabs.stack.setEnabled(not text or not isinstance(self.tabs.drawn(), Table))
        for button, offer in zip(self.summary.offers, run.outcome.answer.offers if run.outcome else (), strict=False):
            button.setEnabled(bool(offer.leads_to or (offer.values and not text)))
        self._copy_button.setEnabled(self.can_export)
        self._save_button.setEnabled(self.can_export)
        self.changed.emit()

    def _apply(self, change: Change) -> None:
        if change.leads_to:
            self.key_requested.emit(change.leads_to)
        elif self.run.is_current:
            try:
                self._document.apply(change)
            except UserError as error:
                show_message(self, str(error))

    def _show_notes(self) -> None:
        self.tabs.select(NOTES)

    def _request_example(self) -> None:
        self.example_requested.emit(catalogue.settings_class(self.name).example)
