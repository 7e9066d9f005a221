"""Turns the earlier project into the present one, a kind of change at a time, and notes the capital after each.

Premiums are held in money throughout, so that worse claims show as worse claims and not as a lower loading.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from core.base.i18n import N_
from core.base.task import Task
from core.editing import lines, units
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.engines.year.capital import required_capital
from core.parameters import keys
from core.project.business import Line, Premium
from core.project.model import Project

STEPS = {
    "lines": N_("Lines added or dropped"),
    "volume": N_("Volume of business"),
    "claim_rate": N_("Claim rate"),
    "claim_size": N_("Claim size"),
    "premium": N_("Premium"),
    "expenses": N_("Expenses"),
    "variation": N_("Varying years"),
    "reinsurance": N_("Reinsurance"),
    "reserves": N_("Reserves"),
    "investment": N_("Investment"),
    "target": N_("Target and settings"),
}
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Capitals:
    one_year: float
    unlimited: float
    """Infinite where none is enough."""


@dataclass(frozen=True)
class Step:
    changes: tuple[str, ...]
    """Several where the company between them could not survive at all."""
    after: Capitals


@dataclass(frozen=True)
class Comparison:
    earlier: Capitals
    now: Capitals
    steps: tuple[Step, ...]


def compare(earlier: Project, project: Project, task: Task) -> Comparison:
    """What changed since the earlier project, and what each change did to the figures."""

    def capitals(company: Project) -> Capitals:
        return Capitals(
            required_capital(company, task=task.silent()), solve(RiskProcess.of(company)).capital_for(company.target)
        )

    earlier = aligned(earlier, project)
    before, now = capitals(earlier), capitals(project)
    stages, steps, waiting = list(_stages(_priced(earlier), _priced(project))), [], list[str]()
    for done, (name, company) in enumerate(stages, start=1):
        task.progress(done / (len(stages) + 1))
        after = now if done == len(stages) else capitals(company)
        waiting.append(name)
        if done == len(stages) or math.isfinite(after.unlimited) or math.isinf(before.unlimited + now.unlimited):
            steps.append(Step(tuple(waiting), after))
            waiting.clear()
    return Comparison(before, now, tuple(steps))


def aligned(earlier: Project, project: Project) -> Project:
    """In the project's units of time. Two companies of one line have the same line, whatever it is called."""
    earlier = units.with_market_period(units.with_time_unit(earlier, project.time_unit), project.market.per)
    return (
        earlier
        if earlier.has_several_lines or project.has_several_lines
        else earlier.edited({"line_name": project.line.name})
    )


def _priced(project: Project) -> Project:
    def priced(line: Line) -> Line:
        premium = Premium(rate=line.premium_rate, expenses=line.required_premium().expenses)
        return line.model_copy(update={"premium": premium})

    return _with_book(project, [priced(line) for line in project.lines])


def _with_book(project: Project, book: list[Line]) -> Project:
    return lines.with_lines(project, [(line, ()) for line in book])


def _stages(company: Project, goal: Project) -> Iterator[tuple[str, Project]]:
    """Only those that change something."""
    held = {line.name: line for line in company.lines}
    if list(held) != [line.name for line in goal.lines]:
        company = _with_book(company, [held.get(line.name, line) for line in goal.lines])
        if set(held) != {line.name for line in goal.lines}:
            yield "lines", company
    for name in list(STEPS)[1:]:
        changes = {key: goal.get(key) for key in _COMPANY_KEYS.get(name, ())}
        for index, pair in enumerate(zip(company.lines, goal.lines, strict=True)):
            own = _LINE_CHANGES[name](*pair) if name in _LINE_CHANGES else {}
            changes |= {company.line_key(index, key): value for key, value in own.items()}
        if any(_differs(company.get(key), value) for key, value in changes.items()):
            company = company.edited(changes)
            yield name, company


def _differs(one: Any, other: Any) -> bool:
    return (
        not math.isclose(one, other, rel_tol=_ROUNDING)
        if isinstance(one, float) and isinstance(other, float)
        else one != other
    )


def _volume(line: Line, goal: Line) -> dict[str, Any]:
    """As far as the claim rate and the premium moved together."""
    rate = line.required_claims().rate
    ratios = goal.required_claims().rate / rate, goal.premium_rate / line.premium_rate if line.premium_rate else 1.0
    factor = sorted((*ratios, 1.0))[1]
    return {"claims.rate": factor * rate, "premium.rate": factor * line.premium_rate}


def _reserves(line: Line, goal: Line) -> dict[str, Any]:
    return {} if line.held_reserve == goal.held_reserve else {"reserve": goal.reserve}


def _taking(*names: str) -> Callable[[Line, Line], dict[str, Any]]:
    return lambda _line, goal: {name: keys.lookup(goal, name) for name in names}


_LINE_CHANGES = {
    "volume": _volume,
    "claim_rate": _taking("claims.rate"),
    "claim_size": _taking("claims.size", "claims.largest", "data"),
    "premium": _taking("premium.rate"),
    "expenses": _taking("premium.expenses"),
    "variation": _taking("claims.variation"),
    "reinsurance": _taking("reinsurance"),
    "reserves": _reserves,
}
_COMPANY_KEYS = {
    "variation": ("common_variation",),
    "reserves": ("ruin_counts_reserves",),
    "investment": ("market", "investment"),
    "target": ("target", "analyses.one_year"),
}
