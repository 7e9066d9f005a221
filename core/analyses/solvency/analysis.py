from dataclasses import dataclass, field, fields, replace

from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.pricing import prices_of
from core.engines.standard_formula import FixedMargin, Solvency, fixed_margin, solvency_of
from core.engines.year import predictive
from core.project.model import Project
from core.sensitivity.assumed_ratio import Assumption, assumptions_by_effect

ALWAYS_REFINES = True


@dataclass(frozen=True)
class BalanceSheetResult(Solvency):
    rules: str
    target_ratio: float | None
    overruled: tuple[str, ...]
    underwriting_result: float
    """Expected for next year."""
    fixed_margin: FixedMargin
    assumptions: tuple[Assumption, ...] = field(default=(), metadata=INTERNAL)


def run(project: Project, task: Task) -> BalanceSheetResult:
    found = solvency_of(project)
    return BalanceSheetResult(
        **{each.name: getattr(found, each.name) for each in fields(found)},
        rules=project.regulator.rules,
        target_ratio=project.ratio_target,
        overruled=tuple(name for name, charge in project.regulator.given if charge is not None),
        underwriting_result=sum(each.profit for each in prices_of(predictive(project, project))),
        fixed_margin=fixed_margin(project),
    )


def refine(project: Project, result: BalanceSheetResult, task: Task) -> BalanceSheetResult:
    return replace(result, assumptions=assumptions_by_effect(project, task))
