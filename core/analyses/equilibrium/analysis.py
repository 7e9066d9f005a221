from dataclasses import dataclass, field

from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.solver import RiskProcess, Solution, solve
from core.project.model import Project
from core.sensitivity.crossing import Crossing, crossing
from core.sensitivity.modes import invested


@dataclass(frozen=True)
class Equilibrium:
    capital: float | None
    survival: float | None
    ruin: float | None
    capital_error: float
    safer_below: str | None
    crossing: Crossing = field(metadata=INTERNAL)
    solutions: dict[str, Solution] = field(metadata=INTERNAL)


def run(project: Project, task: Task) -> Equilibrium:
    found = crossing(project)
    solutions = {mode: solve(RiskProcess.of(invested(project, mode))) for mode in ("riskless", "risky")}
    survival = None if found.ruin is None else 1 - found.ruin
    return Equilibrium(found.capital, survival, found.ruin, found.capital_error, found.safer_below, found, solutions)
