"""One company, tried with other values of its variables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from core.base.task import Task
from core.company.assets import returns_of
from core.engines.solver.curves import Curve
from core.engines.solver.process import CertainRuin, RiskProcess
from core.engines.solver.solver import sketch, solve
from core.engines.year.capital import Year, year_of
from core.project.model import Project
from core.sensitivity.goal import aimed
from core.sensitivity.search import Shortfall
from core.sensitivity.variables import RISKLESS, RISKY, edits

Values = Mapping[str, float]

_RUIN_FLOOR = 1e-30
_READ_OFF_THE_CURVE = ("capital", "target")


@dataclass(frozen=True)
class Assessment:
    """A company worked out in full, as its own page would show it."""

    ruin: float
    ruin_error: float
    meets_target: bool
    required_capital: float
    capital_error: float
    shortfall_error: float
    """How far `Trials.shortfall` may be from zero, for a company that it puts on the edge."""
    exact: bool = False
    certain_ruin: CertainRuin | None = None


class Trials:
    """Towards the target of never being ruined. All but `assessed` is quick, smooth and unchecked, for searches."""

    def __init__(self, project: Project, task: Task, remainder: str = "unchanged", *, fine: bool = False) -> None:
        """`fine` takes a finer mesh, at several times the cost."""
        self.project = project.model_copy(update={"analyses": {}, "scenarios": (), "placeholders": ()})
        self.remainder = remainder
        self._task = task
        self._curve = lru_cache(maxsize=256)(lambda values: sketch(self._process(dict(values)), fine=fine))
        self._underwriting = lru_cache(maxsize=64)(lambda values: RiskProcess.of(self.company(dict(values))))

    def _process(self, values: Values) -> RiskProcess:
        """A search tries many investments with each reinsurance, which is far dearer to work out."""
        self._task.check()
        shares = {key: value for key, value in values.items() if key in (RISKY, RISKLESS)}
        process = self._underwriting(tuple(item for item in values.items() if item[0] not in shares))
        if not shares:
            return process
        if any(key.startswith("market.") for key in values):
            return RiskProcess.of(self.company(values))
        held = {
            key.removeprefix("investment."): share for key, share in edits(self.project, shares, self.remainder).items()
        }
        company = self.project.model_copy(update={"investment": self.project.investment.model_copy(update=held)})
        drift, volatility = returns_of(company, company.time_unit)
        return replace(process, drift=drift, volatility=volatility)

    def company(self, values: Values) -> Project:
        self._task.check()
        return self.project.edited(edits(self.project, values, self.remainder))

    def assessed(self, values: Values) -> Assessment:
        company = self.company(values)
        process, allowed = RiskProcess.of(company), 1 - company.target
        solution = solve(process)
        ruin = solution.ruin_at(company.capital)
        error = max(solution.ruin_error(ruin), solution.error_up_to(company.capital) - solution.error)
        needed = solution.capital_for(company.target), solution.capital_error(company.target)
        slack = (abs(ruin - allowed) + error) / allowed
        return Assessment(ruin, error, ruin <= allowed, *needed, slack, solution.exact, process.certain_ruin)

    def curve(self, values: Values) -> Curve:
        """All capitals and targets share it."""
        return self._curve(_shaping(values))

    def capital(self, values: Values) -> float:
        return values.get("capital", self.project.capital)

    def target(self, values: Values) -> float:
        return values.get("target", self.project.target)

    def ruin(self, values: Values) -> float:
        return float(self.curve(values).ruin(np.array([self.capital(values)], dtype=float))[0])

    def required_capital(self, values: Values) -> float:
        return self.curve(values).capital_for(1 - self.target(values))

    def shortfall(self, values: Values) -> float:
        """ln ψ − ln ψ*: at most zero where the target is met."""
        return math.log(max(self.ruin(values), _RUIN_FLOOR) / (1 - self.target(values)))

    def along(self, key: str, fixed: Values | None = None) -> Shortfall:
        return lambda value: self.shortfall({**(fixed or {}), key: value})


class YearTrials(Trials):
    """Towards the One year page's capital. Ruin is insolvency at the year's end."""

    averaged = False

    def __init__(self, project: Project, task: Task, remainder: str = "unchanged", *, fine: bool = False) -> None:
        super().__init__(aimed(project, True), task, remainder)
        self._year = lru_cache(maxsize=64)(
            lambda values: replace(year_of(project, self.company(dict(values)), task.silent()), averaged=self.averaged)
        )

    def year(self, values: Values) -> Year:
        return self._year(_shaping(values))

    def assessed(self, values: Values) -> Assessment:
        year, capital = self.year(values), self.capital(values)
        needed, error, ruin = year.required_capital, year.capital_error, year.insolvency(capital)
        ruin_error = abs(year.insolvency(capital + error) - ruin)
        slack = self._as_log_ruin(abs(needed - capital) + error, values)
        return Assessment(ruin, ruin_error, needed <= capital, needed, error, slack)

    def ruin(self, values: Values) -> float:
        return self.year(values).insolvency(self.capital(values))

    def required_capital(self, values: Values) -> float:
        return self.year(values).required_capital

    def shortfall(self, values: Values) -> float:
        return self._as_log_ruin(self.required_capital(values) - self.capital(values), values)

    def _as_log_ruin(self, missing: float, values: Values) -> float:
        """Insolvency falls from about a half to the level's over the unexpected loss."""
        scale = max(self.year(values).unexpected_loss, self.capital(values), 1e-9 * self.project.mean_claim)
        return min(-math.log(1 - self.project.target) * missing / scale, 100.0)


class RoughYearTrials(YearTrials):
    """Yearly terms count at their average, which needs no simulation. Good for ranking differences only."""

    averaged = True


def trials_for(one_year: bool) -> type[Trials]:
    """The way to judge a changed company: by the one-year capital, or by survival for ever."""
    return YearTrials if one_year else Trials


def _shaping(values: Values) -> tuple[tuple[str, float], ...]:
    return tuple(sorted(item for item in values.items() if item[0] not in _READ_OFF_THE_CURVE))
