"""The quick tests that a programme must pass before it is worked out in full."""

import math

from core.analyses.reinsurance.places import Treaties, under
from core.base.errors import UserError
from core.base.task import Task
from core.engines.outlook import advised_ratio, with_own_funds
from core.engines.solver import RiskProcess, sketch
from core.project.model import Project


class Limits:
    def __init__(self, project: Project, task: Task) -> None:
        self._project, self._task = project, task
        self._ratios: dict[frozenset[object], float] = {}
        self._lacks: dict[frozenset[object], float] = {}
        self.held = math.inf if "capital" in project.placeholders else project.capital
        """While the capital is made up, it sets no limit."""

    def ratio(self, treaties: Treaties) -> float:
        """The one by which advice is judged."""
        if (key := frozenset(treaties.items())) not in self._ratios:
            self._task.check()
            self._ratios[key] = advised_ratio(under(self._project, treaties))
        return self._ratios[key]

    def survival_lack(self, treaties: Treaties) -> float:
        """The capital that the survival target takes, less what is held."""
        if (key := frozenset(treaties.items())) not in self._lacks:
            self._task.check()
            try:
                company = with_own_funds(under(self._project, treaties))
                process, held = RiskProcess.of(company), company.capital if self.held < math.inf else math.inf
                self._lacks[key] = sketch(process).capital_for(1 - company.target) - min(held, process.reach)
            except UserError:
                self._lacks[key] = math.inf
        return self._lacks[key]
