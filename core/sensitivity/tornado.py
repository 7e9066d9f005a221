"""The required capital with each assumption moved down and up, the others held.

Premium income stays as it is when the claims move: the question is what a wrong estimate of them would cost.
"""

import math
from dataclasses import dataclass
from typing import Any

from core.base.i18n import _
from core.base.task import Task
from core.parameters.declaration import Section, Unit, declared
from core.project.model import SHEET_KEYS, Project
from core.project.spelling import FOR_ALL_LINES
from core.sensitivity.trials import Trials, YearTrials
from core.sensitivity.variables import RETAINED, Variable, tried, variables

CLAIM_SIZE = "claim_size"
"""Every claim in proportion, under any law. It stands for the law's own parameters of scale."""

_LEFT_OUT = ("capital", "target", "premium.rate", "claims.size.mu", RETAINED)
_MONEY = (Unit.MONEY, Unit.MONEY_PER_TIME)


@dataclass(frozen=True)
class Swing:
    """The required capital with one assumption lowered and raised."""

    key: str
    lowered: float
    raised: float
    """With several lines, both are averages over those that have the assumption."""
    capital_lowered: float
    capital_raised: float
    """Infinite where no capital is enough."""


@dataclass(frozen=True)
class Tornado:
    """The required capital, and how far each assumption moves it."""

    capital: float
    swings: tuple[Swing, ...]
    """The widest first. Assumptions that change nothing are left out."""


def tornado(project: Project, step: float, task: Task, kind: type[Trials] = Trials) -> Tornado:
    """Lowers and raises each assumption in turn by the relative step."""

    def required(company: Project) -> float:
        task.check()
        return kind(company, task).assessed({}).required_capital

    capital, factors, priced = required(project), (1 - step, 1 + step), _with_prices_held(project)
    lowered, raised = (factor * required(_in_larger_unit(priced, factor)) for factor in factors)
    swings = [Swing(CLAIM_SIZE, project.mean_claim * factors[0], project.mean_claim * factors[1], lowered, raised)]
    for key, group in assumptions_of(project, issubclass(kind, YearTrials)).items():
        company = priced if key.startswith("claims.") else project
        moved = [{each.key: _scaled(each, factor) for each in group} for factor in factors]
        lowered, raised = (required(tried(company, values)) for values in moved)
        low, high = (sum(values.values()) / len(group) for values in moved)
        swings.append(Swing(key, low, high, lowered, raised))

    def reach(swing: Swing) -> tuple[int, float]:
        ends = (swing.capital_lowered, swing.capital_raised, capital)
        finite = [end for end in ends if math.isfinite(end)] or [0.0]
        return int(math.inf in ends and min(ends) < math.inf), max(finite) - min(finite)

    noise = (0, 1e-9 * capital if math.isfinite(capital) else 0.0)
    return Tornado(capital, tuple(sorted((each for each in swings if reach(each) > noise), key=reach, reverse=True)))


def assumptions_of(project: Project, one_year: bool) -> dict[str, list[Variable]]:
    """By the key of a swing. An assumption that several lines have moves in all of them at once."""
    groups: dict[str, list[Variable]] = {}
    for each in variables(project, one_year=one_year).values():
        of_size = each.kind.startswith("claims.size.") and (
            project.has_several_lines or each.parameter.unit is Unit.MONEY
        )
        of_all_lines = project.has_several_lines and each.key in FOR_ALL_LINES
        of_cover = each.kind.startswith(("reinsurance.layers", "reinsurance.stop_loss"))
        of_sheet = each.key.startswith("balance_sheet.")
        if each.value and not (each.kind in _LEFT_OUT or of_size or of_all_lines or of_cover or of_sheet):
            groups.setdefault(each.kind, []).append(each)
    return groups


def swing_names(project: Project, one_year: bool) -> dict[str, str]:
    """The name under which each assumption's swing is shown."""
    names = {
        kind: f"{_(group[0].parameter.label)} {group[0].parameter.symbol}".strip()
        if project.has_several_lines and not kind.startswith("perils.")
        else group[0].name
        for kind, group in assumptions_of(project, one_year).items()
    }
    return names | {CLAIM_SIZE: _("Size of all claims")}


def _scaled(variable: Variable, factor: float) -> float:
    return min(max((variable.value or 0.0) * factor, variable.bounds[0]), variable.bounds[1])


def _with_prices_held(project: Project) -> Project:
    changes = {}
    for index, line in enumerate(project.lines):
        changes[project.line_key(index, "premium.rate")] = line.premium_rate
        changes[project.line_key(index, "reinsurance.loading")] = line.reinsurer_loading
    return project.edited(changes)


def _in_larger_unit(priced: Project, factor: float) -> Project:
    """Larger claims are the same claims in a larger currency unit, in which all other amounts are smaller."""

    def smaller(node: Any) -> Any:
        if isinstance(node, tuple):
            return tuple(map(smaller, node))
        if not isinstance(node, Section):
            return node
        money = {name for name, each in declared(type(node)).items() if each.unit in _MONEY}
        return node.model_copy(
            update={name: value and value / factor if name in money else smaller(value) for name, value in node}
        )

    lines = {
        index: {
            "claims": (claims := line.required_claims()).model_copy(
                update={"largest": claims.largest and claims.largest / factor}
            ),
            "premium": smaller(line.premium),
            "reinsurance": smaller(line.reinsurance),
            "reserve": line.reserve_times(1 / factor),
        }
        for index, line in enumerate(priced.lines)
    }
    perils = tuple(
        each.model_copy(update={"scale": each.scale / factor, "layers": smaller(each.layers)}) for each in priced.perils
    )
    rest = {name: smaller(getattr(priced, name)) for name in SHEET_KEYS}
    return priced.with_changed_lines(lines).model_copy(
        update=rest | {"perils": perils, "capital": priced.capital / factor}
    )
