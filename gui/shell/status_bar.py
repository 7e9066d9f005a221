"""What the page in sight is doing: its time and accuracy, or its progress and Stop."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QPushButton, QStatusBar

from core.base import formatting
from core.base.i18n import _
from gui import loading, theme
from gui.answers.run import AnalysisRun, State
from gui.widgets.text import ElidedLabel, plain_label

_INTERVAL_MS = 100
_QUIET_TICKS = 3
"""A run shorter than this many intervals shows no progress."""


class StatusBar(QStatusBar):
    def __init__(self) -> None:
        super().__init__(sizeGripEnabled=False)
        self.setContentsMargins(theme.M, 0, theme.S, 0)
        self.setFixedHeight(28)
        self._run: AnalysisRun | None = None
        self._ticks = 0
        self.text = ElidedLabel(role="muted")
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedWidth(160)
        self._percent = plain_label(role="muted")
        self.stop = QPushButton(_("Stop"))
        self.stop.clicked.connect(self._stop)
        self.addWidget(self.text, 1)
        for widget in (self.bar, self._percent, self.stop):
            self.addPermanentWidget(widget)
        timer = QTimer(self)
        timer.timeout.connect(self._tick)
        timer.start(_INTERVAL_MS)
        self.watch(None)

    def watch(self, run: AnalysisRun | None) -> None:
        self._run = run
        if not run or run.state is not State.RUNNING:
            self._ticks = 0
        self._show()

    def _tick(self) -> None:
        self._ticks = self._ticks + 1 if self._run and self._run.state is State.RUNNING else 0
        self._show()

    def _show(self) -> None:
        run, busy = self._run, self._ticks >= _QUIET_TICKS
        fraction = run.progress if run and busy else None
        self.bar.setMaximum(1000 if fraction is not None or not busy else 0)
        self.bar.setValue(round(1000 * (fraction or 0)))
        self._percent.setText("" if fraction is None else formatting.percent(fraction, 0))
        for widget in (self.bar, self._percent, self.stop):
            widget.setVisible(busy)
        text = self._words(busy)
        if text != self.text.text():
            self.text.setText(text)

    def _words(self, busy: bool) -> str:
        run = self._run
        if (busy or not run) and (notice := loading.compiling_notice()):
            return notice
        if busy:
            return _("Calculating…")
        if run and run.state is State.STOPPED:
            return _("The calculation was stopped.")
        if (
            run
            and run.outcome
            and not run.outcome.partial
            and (run.is_current or (run.live and run.state is State.RUNNING))
        ):
            time = _("Calculated in {time}").format(time=formatting.duration(run.outcome.seconds))
            return " · ".join(filter(None, (time, run.outcome.answer.accuracy)))
        return ""

    def _stop(self) -> None:
        if self._run:
            self._run.stop()
