"""How far the data can be trusted: the company solved again for resampled claims.

Each claim enters a resample a Poisson(1) number of times, so the count varies as it would between two such periods and
the claim rate follows it. The law is fitted again. Premium income stays, since the company charges what it charges
whatever the true claims are. The band holds the middle 90 % of the resamples at each capital.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.analyses.analysis import INTERNAL
from core.analyses.fit.ranking import Candidate, options_of
from core.analyses.fit.settings import Settings
from core.analyses.shared.drawing import capital_range
from core.base.arrays import Floats
from core.base.columns import Numbers
from core.base.errors import UserError
from core.base.pool import map_chunks
from core.base.task import Task
from core.engines.estimation.laws import Options, fit_law
from core.engines.estimation.likelihood import INFINITE_MEAN, NoFit
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import sketch, solve
from core.kernels.streams import generator
from core.project.model import Project
from core.project.sizes import SizeLaw

LEVEL = 0.9
WIDENING = 5
_POINTS = 301
_FEWEST_SHOWN = 10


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
    capitals: Floats = field(metadata=INTERNAL)
    central: Floats = field(metadata=INTERNAL)
    band: Floats = field(metadata=INTERNAL)
    """Low and high survival at `capitals`."""


def bootstrap(
    project: Project, sample: Numbers, chosen: Candidate, task: Task, whole: Callable[[Uncertainty], object]
) -> Uncertainty | None:
    """`whole` makes a partial result of the band so far. None if hardly any resample could be fitted."""
    settings, company = project.settings(Settings), project.edited(chosen.changes)
    company = company.edited({"premium.rate": company.premium_rate})
    central = solve(RiskProcess.of(company))
    # The band's far end is not known yet, so the capitals reach well beyond the usual range and thin out.
    capitals = WIDENING * capital_range(company, [central]) * np.linspace(0, 1, _POINTS) ** 2
    # What was chosen from the data, such as the degree, stays as chosen.
    parameters = chosen.fitted.parameters
    options = replace(
        options_of(chosen.name, settings),
        tail_start=parameters.get("threshold"),
        components=len(parameters.get("means", ())) or None,
        degree=parameters.get("degree"),
    )

    def resampled(index: int) -> Floats | None:
        repeats = generator(settings.seed, index).poisson(1.0, len(sample))
        if not repeats.any():
            return None
        resample = Numbers(np.repeat(sample.ascending, repeats))
        resample.ascending = resample.array  # The solver keeps recent laws, so a sorted copy of each would add up.
        try:
            size = _refitted(chosen.name, resample, options)
            if size is None:
                return np.append(np.zeros(_POINTS + 1), np.inf)
            claims = {"rate": company.required_claims().rate * repeats.mean(), "size": size}
            curve = sketch(RiskProcess.of(company.edited({"claims": claims})))
        except (NoFit, UserError):
            return None
        return np.append(1 - curve.ruin(np.append(capitals, project.capital)), curve.capital_for(1 - project.target))

    rows: list[Floats] = []

    def so_far(done: int) -> Uncertainty:
        table = np.array(rows)
        outside = int((1 - LEVEL) / 2 * (len(rows) + 1) + 1e-9) or 1
        ends = np.sort(table, axis=0)[[outside - 1, -outside]]
        needed, survival = (tuple(ends[:, column].tolist()) for column in (-1, -2))
        hopeless = float(np.isinf(table[:, -1]).mean())
        curve = 1 - central.ruin(capitals)
        return Uncertainty(
            chosen.name, LEVEL, done, done - len(rows), needed, hopeless, survival, capitals, curve, ends[:, :-2]
        )

    for done, row in enumerate(map_chunks(resampled, range(settings.resamples), task), 1):
        rows += [] if row is None else [row]
        task.progress(done / settings.resamples)
        if len(rows) >= _FEWEST_SHOWN:
            task.partial(partial(lambda count: whole(so_far(count)), done))
    return so_far(settings.resamples) if len(rows) >= _FEWEST_SHOWN else None


def _refitted(name: str, resample: Numbers, options: Options) -> SizeLaw | None:
    """Leaving out the resamples at either extreme would narrow the band, so each is taken at its limit.

    None stands for an infinite mean, under which no premium is enough.
    """
    try:
        return fit_law(name, resample, options)[0]
    except NoFit as failure:
        if str(failure) == INFINITE_MEAN:
            return None
        limit = "empirical" if name in ("pareto_tail", "chebyshev") else "exponential"
        if name in ("gamma", "lognormal", "weibull", limit):
            raise
        return fit_law(limit, resample, options)[0]
