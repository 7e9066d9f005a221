"""How far one line's data can be trusted: the company solved again for resamples of that line's claims."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from core.analyses.fit.chosen import Chosen
from core.analyses.fit.ranking import Candidate
from core.analyses.fit.sample import Sample
from core.analyses.fit.settings import Settings
from core.base.arrays import Floats
from core.base.results import INTERNAL
from core.base.task import Task
from core.engines.estimation.ranges import LEVEL, DataRange, range_of
from core.engines.estimation.resamples import Resamples, experience_of
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.experience.loss_experience import LossExperience
from core.narrative.ruin_charts import capital_range

WIDENING = 5
_POINTS = 301


@dataclass(frozen=True)
class Uncertainty:
    law: str
    level: float
    resamples: int
    """Done so far, the failed ones included."""
    failed: int
    required_capital: tuple[float, float]
    """The ends of the band; infinite where no capital is enough."""
    out_of_reach: float
    """The share of resamples in which no capital is enough."""
    survival: tuple[float, float]
    """At the project's capital."""
    assumed_largest: float | None
    """The cap on resampled claims, where the line has none of its own."""
    capitals: Floats = field(metadata=INTERNAL)
    central: Floats = field(metadata=INTERNAL)
    band: Floats = field(metadata=INTERNAL)
    """Low and high survival at `capitals`."""


def bootstrap(
    chosen: Chosen, sample: Sample, law: Candidate, task: Task, whole: Callable[[Uncertainty], object]
) -> Uncertainty | None:
    """`whole` makes a partial result of the band so far. None if hardly any resample could be solved."""
    settings, company = chosen.whole.settings(Settings), chosen.whole.edited(law.changes)
    central, line = solve(RiskProcess.of(company)), company.lines[chosen.index]
    # The band's far end is not known yet, so the capitals reach well beyond the usual range and thin out.
    capitals = WIDENING * capital_range(company, [central]) * np.linspace(0, 1, _POINTS) ** 2
    own = experience_of(line) or LossExperience(line.required_claims().size, sample.fitted)
    experience = tuple(own if place == chosen.index else None for place in range(len(company.lines)))

    def stated(found: DataRange) -> Uncertainty:
        ends = found.required_capital, found.out_of_reach, found.survival, found.assumed_caps[chosen.index]
        curve = 1 - central.ruin(capitals)
        return Uncertainty(law.name, LEVEL, found.resamples, found.failed, *ends, capitals, curve, found.band)

    resamples = Resamples(company, experience, settings.seed)
    found = range_of(resamples, task, settings.resamples, capitals, lambda so_far: whole(stated(so_far)))
    return stated(found) if found else None
