"""Own funds as the window shows them outside the Balance sheet page. The figures come from a worker."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from core.base.errors import UserError
from core.base.task import Task
from core.project.model import Project
from gui import loading
from gui.jobs import JobRunner

if TYPE_CHECKING:
    from core.analyses.own_funds import Funds


def funds_of(project: Project) -> "Funds | None":
    """For a worker. None while the company is not complete, for which its pages say why."""
    loading.load("solvency")
    from core.analyses import own_funds

    try:
        return own_funds.funds_of(project)
    except UserError:
        return None


class FundsWatch(QObject):
    """Finishes the company that it is on, and then takes the latest."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.funds: Funds | None = None
        """The last that were worked out."""
        self.taken: dict[str, float] = {}
        """The values that follow the sheet, by key."""
        self._wanted: Project | None = None
        self._runner = JobRunner(self)

    @property
    def is_current(self) -> bool:
        return not self._runner.running

    def follow(self, project: Project) -> None:
        wanted = project.model_copy(update={"analyses": {}, "scenarios": ()}) if project.balance_sheet else None
        if wanted == self._wanted:
            return
        self._wanted = wanted
        if wanted is None:
            self._runner.cancel()
            self.funds, self.taken = None, {}
        elif not self._runner.running:
            self._start(wanted)

    def _start(self, project: Project) -> None:
        def work(task: Task) -> "tuple[Funds | None, dict[str, float]]":
            funds = funds_of(project)
            from core.analyses.own_funds import taken_from_sheet

            return funds, taken_from_sheet(project) if funds else {}

        self._runner.start(work, lambda found: self._end(project, *found), lambda error: self._end(project, None, {}))

    def _end(self, project: Project, funds: "Funds | None", taken: dict[str, float]) -> None:
        self.funds, self.taken = funds, taken
        if self._wanted is not None and self._wanted is not project:
            self._start(self._wanted)
        self.changed.emit()
