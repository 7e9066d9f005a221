"""One company, tried with other values of its variables."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from core.analyses.shared.search import Shortfall
from core.analyses.shared.variables import edits
from core.base.task import Task
from core.engines.solver.curves import Curve
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import Solution, sketch, solve
from core.project.model import Project

Values = Mapping[str, float]

_RUIN_FLOOR = 1e-30
_READ_OFF_THE_CURVE = ("capital", "target")


class Trials:
    def __init__(self, project: Project, task: Task, remainder: str = "unchanged", *, fine: bool = False) -> None:
        """`fine` takes a finer mesh, at several times the cost."""
        self.project = project.model_copy(update={"analyses": {}, "scenarios": (), "placeholders": ()})
        self.remainder = remainder
        self._task = task
        self._curve = lru_cache(maxsize=128)(
            lambda values: sketch(RiskProcess.of(self.company(dict(values))), fine=fine)
        )

    def company(self, values: Values) -> Project:
        self._task.check()
        return self.project.edited(edits(self.project, values, self.remainder))

    def solution(self, values: Values) -> Solution:
        return solve(RiskProcess.of(self.company(values)))

    def curve(self, values: Values) -> Curve:
        """All capitals and targets share it."""
        return self._curve(tuple(item for item in values.items() if item[0] not in _READ_OFF_THE_CURVE))

    def capital(self, values: Values) -> float:
        return values.get("capital", self.project.capital)

    def target(self, values: Values) -> float:
        return values.get("target", self.project.target)

    def ruin(self, values: Values) -> float:
        return float(self.curve(values).ruin(np.array([self.capital(values)], dtype=float))[0])

    def shortfall(self, values: Values) -> float:
        """ln ψ − ln ψ*: at most zero where the target is met."""
        return math.log(max(self.ruin(values), _RUIN_FLOOR) / (1 - self.target(values)))

    def along(self, key: str, fixed: Values | None = None) -> Shortfall:
        return lambda value: self.shortfall({**(fixed or {}), key: value})
