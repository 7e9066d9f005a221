"""One company, tried with other values of its variables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from core.base.task import Task
from core.company.assets import returns_of
from core.engines.outlook import Standing, advised_ratio, payable_today
from core.engines.solver import CertainRuin, Curve, RiskProcess, sketch, solve
from core.engines.year import Year, year_of
from core.project.model import Project
from core.sensitivity.goal import aimed
from core.sensitivity.search import Shortfall
from core.sensitivity.variables import RISKLESS, RISKY, edits, tried

Values = Mapping[str, float]

_RUIN_FLOOR = 1e-30
_LARGEST_SHORTFALL = 100.0
_INVESTED = (RISKY, RISKLESS)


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

    def __init__(
        self, project: Project, task: Task, remainder: str = "unchanged", *, fine: bool = False, keeps: bool = False
    ) -> None:
        """`fine` takes a finer mesh, at several times the cost. `keeps` is for advice: the target ratio counts too."""
        self.given = project
        self.project = project.model_copy(update={"analyses": {}, "scenarios": (), "placeholders": ()})
        self.remainder = remainder
        self.least_ratio = (project.ratio_target or 0.0) if keeps else 0.0
        self._task = task
        self._curve = lru_cache(maxsize=256)(lambda values: sketch(self._process(dict(values)), fine=fine))
        self._underwriting = lru_cache(maxsize=64)(lambda values: RiskProcess.of(self.company(dict(values))))
        self._company = lru_cache(maxsize=64)(lambda values: tried(self.project, dict(values), remainder))
        self._ratio = cache(lambda values: advised_ratio(self.with_rules(dict(values))))

    def _process(self, values: Values) -> RiskProcess:
        """A search tries many investments with each reinsurance, which is far dearer to work out."""
        self._task.check()
        shares = {key: value for key, value in values.items() if key in _INVESTED}
        process = self._underwriting(tuple(item for item in values.items() if item[0] not in shares))
        if not shares:
            return process
        if any(key.startswith(("market.", "balance_sheet.")) for key in values):
            return RiskProcess.of(self.company(values))
        held = {
            key.removeprefix("investment."): share for key, share in edits(self.project, shares, self.remainder).items()
        }
        company = self.project.model_copy(update={"investment": self.project.investment.model_copy(update=held)})
        drift, volatility = returns_of(company, company.time_unit)
        return replace(process, drift=drift, volatility=volatility)

    def company(self, values: Values) -> Project:
        self._task.check()
        return self._company(tuple(values.items()))

    def with_rules(self, values: Values) -> Project:
        """The company with One year's settings, by which one without a balance sheet has its ratio."""
        return self.company(values).model_copy(update={"analyses": self.given.analyses})

    def advised_ratio(self, values: Values) -> float:
        return self._ratio(tuple(sorted(values.items())))

    def assessed(self, values: Values) -> Assessment:
        found = self._assessed(values)
        if self._is_insolvent(values):
            found = replace(found, ruin=1.0, ruin_error=0.0, meets_target=False, exact=True)
        if self.least_ratio and self.advised_ratio(values) < self.least_ratio:
            return replace(found, meets_target=False)
        return found

    def _assessed(self, values: Values) -> Assessment:
        company = self.company(values)
        process, allowed = RiskProcess.of(company), 1 - company.target
        solution = solve(process)
        ruin = solution.ruin_at(company.capital)
        error = max(solution.ruin_error(ruin), solution.error_up_to(company.capital) - solution.error)
        needed = solution.capital_for(company.target), solution.capital_error(company.target)
        slack = (abs(ruin - allowed) + error) / allowed
        return Assessment(ruin, error, ruin <= allowed, *needed, slack, solution.exact, process.certain_ruin)

    def _is_insolvent(self, values: Values) -> bool:
        """Own funds below zero show as a capital of none."""
        return bool(self.project.balance_sheet) and "capital" not in values and self.capital(values) <= 0

    def _shaping(self, values: Values) -> tuple[tuple[str, float], ...]:
        """With a balance sheet the capital is cash, which changes the mix and the risk of the assets."""
        read_off = ("target",) if self.project.balance_sheet else ("capital", "target")
        return tuple(sorted(item for item in values.items() if item[0] not in read_off))

    def curve(self, values: Values) -> Curve:
        """All targets share it, and so do all capitals of a company without a balance sheet."""
        return self._curve(self._shaping(values))

    def capital(self, values: Values) -> float:
        if "capital" in values or not self.project.balance_sheet:
            return values.get("capital", self.project.capital)
        return self.company({key: value for key, value in values.items() if key not in _INVESTED}).capital

    def target(self, values: Values) -> float:
        return values.get("target", self.project.target)

    def ruin(self, values: Values) -> float:
        return 1.0 if self._is_insolvent(values) else self._ruin(values)

    def _ruin(self, values: Values) -> float:
        return float(self.curve(values).ruin(np.array([self.capital(values)], dtype=float))[0])

    def required_capital(self, values: Values) -> float:
        return self.curve(values).capital_for(1 - self.target(values))

    def shortfall(self, values: Values) -> float:
        """At most zero where the goal is met, and the ratio too if it is to be kept."""
        own = self.goal_shortfall(values)
        # Without a balance sheet the ratio costs far more than the goal does.
        if not self.least_ratio or (own > 0 and not self.project.balance_sheet):
            return own
        return max(own, _ratio_shortfall(self.advised_ratio(values), self.least_ratio))

    def goal_shortfall(self, values: Values) -> float:
        """ln ψ − ln ψ*."""
        return math.log(max(self.ruin(values), _RUIN_FLOOR) / (1 - self.target(values)))

    def along(self, key: str, fixed: Values | None = None) -> Shortfall:
        return lambda value: self.shortfall({**(fixed or {}), key: value})


class YearTrials(Trials):
    """Towards the One year page's capital. Ruin is insolvency at the year's end."""

    averaged = False

    def __init__(
        self, project: Project, task: Task, remainder: str = "unchanged", *, fine: bool = False, keeps: bool = False
    ) -> None:
        super().__init__(aimed(project, True), task, remainder, keeps=keeps)
        self._year = lru_cache(maxsize=64)(
            lambda values: replace(year_of(project, self.company(dict(values)), task.silent()), averaged=self.averaged)
        )

    def year(self, values: Values) -> Year:
        return self._year(self._shaping(values))

    def _assessed(self, values: Values) -> Assessment:
        year, capital = self.year(values), self.capital(values)
        needed, error, ruin = year.required_capital, year.capital_error, year.insolvency(capital)
        ruin_error = abs(year.insolvency(capital + error) - ruin)
        slack = self._as_log_ruin(abs(needed - capital) + error, values)
        return Assessment(ruin, ruin_error, needed <= capital, needed, error, slack)

    def _ruin(self, values: Values) -> float:
        return self.year(values).insolvency(self.capital(values))

    def required_capital(self, values: Values) -> float:
        return self.year(values).required_capital

    def goal_shortfall(self, values: Values) -> float:
        if self._is_insolvent(values):
            return _LARGEST_SHORTFALL
        return self._as_log_ruin(self.required_capital(values) - self.capital(values), values)

    def _as_log_ruin(self, missing: float, values: Values) -> float:
        """Insolvency falls from about a half to the level's over the unexpected loss."""
        scale = max(self.year(values).unexpected_loss, self.capital(values), 1e-9 * self.project.mean_claim)
        return min(-math.log(1 - self.project.target) * missing / scale, _LARGEST_SHORTFALL)


class RoughYearTrials(YearTrials):
    """Yearly terms count at their average, which needs no simulation. Good for ranking differences only."""

    averaged = True


class RatioTrials(Trials):
    """Towards the target ratio, or 100 % without one, today and a year on. It knows nothing of ruin."""

    @property
    def wanted_ratio(self) -> float:
        return self.project.ratio_target or 1.0

    def ratio(self, values: Values) -> float:
        """Today's."""
        return Standing.of(self.with_rules(values)).ratio

    def assessed(self, values: Values) -> Assessment:
        meets = self.shortfall(values) <= 0
        return Assessment(math.nan, 0.0, meets, self.required_capital(values), 0.0, 0.0)

    def required_capital(self, values: Values) -> float:
        company = self.with_rules(values)
        return max(Standing.of(company).own_funds - payable_today(company, self.wanted_ratio), 0.0)

    def goal_shortfall(self, values: Values) -> float:
        return _ratio_shortfall(self.advised_ratio(values), self.wanted_ratio)


def trials_for(goal: str) -> type[Trials]:
    """The way to judge a changed company: by the one-year capital, the ratio, or survival for ever."""
    return {"one_year": YearTrials, "ratio": RatioTrials}.get(goal, Trials)


def _ratio_shortfall(ratio: float, least: float) -> float:
    """Ten points of the ratio weigh about as much as a factor of e in ruin."""
    return min(max(10 * (least - ratio), -_LARGEST_SHORTFALL), _LARGEST_SHORTFALL)
