"""Keeps one analysis's answer up with the document."""

import time
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from core.analyses import analysis
from core.base.errors import UserError
from core.base.task import Task
from core.presentation.answer import Answer
from core.project import catalogue
from core.project.model import Project
from gui import loading
from gui.document import Document
from gui.jobs import JobRunner

LONG_RUN_SECONDS = 30.0
_DEBOUNCE_MS = 250
_LONGEST_LIVE_RUN = 0.5


class State(Enum):
    """Where a page's calculation stands."""

    IDLE = auto()
    """Out of date, and waiting for its page to be shown."""
    RUNNING = auto()
    DONE = auto()
    FAILED = auto()
    STOPPED = auto()
    UNCONFIRMED = auto()
    """Too long to start unasked."""


@dataclass(frozen=True, eq=False)
class Outcome:
    inputs: Project
    answer: Answer
    seconds: float
    partial: bool = False
    to_refine: Any = None
    """The result, while its second step is still to come."""


class AnalysisRun(QObject):
    """A live analysis finishes the run it is on and then takes the latest inputs; a slow one starts afresh."""

    changed = Signal()

    def __init__(self, document: Document, name: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.name = name
        self.live: bool = catalogue.settings_class(name).live
        self.state = State.IDLE
        self.outcome: Outcome | None = None
        """What there is to show, current or not."""
        self.error = ""
        self.progress: float | None = None
        self.estimate = 0.0
        """The seconds that the user was told the present inputs would take, if she was."""
        self._document = document
        self._inputs = document.inputs_of(name)
        self._finished: Outcome | None = None
        self._active = False
        self._started = 0.0
        self._runner = JobRunner(self)
        self._debounce = QTimer(self, singleShot=True, interval=_DEBOUNCE_MS)
        self._debounce.timeout.connect(self.start)
        self._refiner = JobRunner(self)
        self._rest = QTimer(self, singleShot=True, interval=_DEBOUNCE_MS)
        self._rest.timeout.connect(self._refine)
        document.changed.connect(self._follow)
        document.line_changed.connect(self._follow)

    @property
    def is_stale(self) -> bool:
        return self.outcome is not None and self.outcome.inputs is not self._inputs

    @property
    def is_current(self) -> bool:
        return self.state is State.DONE

    @property
    def is_refining(self) -> bool:
        """The answer is current, and will gain the range that the data allows once the inputs have rested."""
        return self.is_current and self.outcome is not None and self.outcome.to_refine is not None

    def set_active(self, active: bool) -> None:
        """Only the page in sight starts runs. One that is under way goes on for as long as its inputs hold."""
        self._active = active
        if active and self.state is State.IDLE:
            self.start()

    def start(self, *, confirmed: bool = False) -> None:
        self._debounce.stop()
        inputs, name = self._inputs, self.name
        self._started, self.progress = time.perf_counter(), None

        def work(task: Task) -> Outcome | float:
            loading.load(name)
            estimate = 0.0 if confirmed else analysis.estimated_seconds(inputs, name)
            if estimate > LONG_RUN_SECONDS:
                return estimate
            started = time.perf_counter()
            result = analysis.first_result(inputs, name, task)
            answer, more = analysis.present(inputs, name, result), analysis.refines(inputs, name)
            return Outcome(inputs, answer, time.perf_counter() - started, to_refine=result if more else None)

        self._runner.start(
            work,
            lambda outcome: self._end(inputs, outcome),
            lambda error: self._end(inputs, error),
            self._show_progress,
            self._show_partial,
            prepare_partial=lambda result: Outcome(inputs, analysis.present(inputs, name, result), 0.0, partial=True),
        )
        self._enter(State.RUNNING)

    def _refine(self) -> None:
        first, name = self.outcome, self.name
        if first is None or not self.is_refining:
            return

        def work(task: Task) -> Outcome:
            result = analysis.refined(first.inputs, name, first.to_refine, task)
            return Outcome(first.inputs, analysis.present(first.inputs, name, result), first.seconds)

        self._refiner.start(work, partial(self._end, first.inputs), partial(self._end, first.inputs))

    def stop(self) -> None:
        self._refiner.cancel()
        if self.state is State.RUNNING:
            self._halt()
            self._enter(State.STOPPED)

    def _halt(self) -> None:
        self._debounce.stop()
        self._runner.cancel()

    def _follow(self) -> None:
        inputs = self._document.inputs_of(self.name)
        if inputs == self._inputs:
            return
        self._inputs, self.estimate = inputs, 0.0
        self._refiner.cancel()
        if self._finished and self._finished.inputs == inputs:
            self._halt()
            self._inputs, self.outcome = self._finished.inputs, self._finished
            self._enter(State.DONE)
        elif not self._active:
            self._halt()
            self._enter(State.IDLE)
        elif self.live and not self._runner.running and not self._debounce.isActive():
            self.start()
        elif self.live and self._runner.running and time.perf_counter() - self._started < _LONGEST_LIVE_RUN:
            # The run may prove long after all; then the timer replaces it.
            self._debounce.start(round(1000 * _LONGEST_LIVE_RUN))
            self.changed.emit()
        else:
            self._halt()
            self._debounce.start(_DEBOUNCE_MS)
            self.progress = None
            self._enter(State.RUNNING)

    def _end(self, inputs: Project, result: Outcome | float | UserError) -> None:
        if isinstance(result, Outcome):
            self.outcome = self._finished = result
        if inputs is not self._inputs:
            self.start()
        elif isinstance(result, Outcome):
            self._enter(State.DONE)
        elif isinstance(result, UserError):
            self.outcome, self.error = None, str(result)
            self._enter(State.FAILED)
        else:
            self.estimate = result
            self._enter(State.UNCONFIRMED)

    def _show_progress(self, fraction: float) -> None:
        self.progress = fraction

    def _show_partial(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.changed.emit()

    def _enter(self, state: State) -> None:
        self.state = state
        if self.is_refining:
            self._rest.start()
        self.changed.emit()
