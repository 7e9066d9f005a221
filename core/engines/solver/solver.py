"""Solves the survival equation, halving the cells until two meshes agree."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from core.base.arrays import Floats
from core.base.errors import UserError
from core.base.i18n import _
from core.engines.run_off import RunOff
from core.engines.solver.cells import LOWEST_OCTAVE, Cells, cells_of
from core.engines.solver.clusters import Clusters, cluster_cells
from core.engines.solver.curves import Curve, Marched, Perpetuity, Step
from core.engines.solver.march import Equation, march
from core.engines.solver.origin import shifted
from core.engines.solver.process import RiskProcess
from core.engines.solver.settled import Settled


class Tolerance(NamedTuple):
    absolute: float
    relative: float
    smallest_ruin: float
    """The relative tolerance holds down to this probability."""


ONE_LAW = Tolerance(1e-6, 1e-3, 1e-15)
CLUSTERS = Tolerance(1e-5, 5e-3, 1e-9)
SMALLEST_RUIN = ONE_LAW.smallest_ruin

_SETTLED_TOLERANCE = 1e-5
"""Gauss's rule sees the kinks of a sample's ψ₀ only at its own points."""
_MESHES = (16, 32, 64, 128, 256, 512)
_OCTAVES_BELOW_SCALE = 10


@dataclass(frozen=True)
class Solution:
    """The finer of the last two curves. Their difference stands as its error, which overstates it."""

    curve: Curve
    coarser: Curve
    error: float = 0.0
    """The largest over all capitals."""
    relative_error: float = 0.0
    cells_per_octave: int = 0
    """Zero for a closed form."""
    tolerance: Tolerance = ONE_LAW
    reach: float = math.inf

    @property
    def converged(self) -> bool:
        return self.error <= self.tolerance.absolute and self.relative_error <= self.tolerance.relative

    @property
    def exact(self) -> bool:
        """Its zeros and ones are certainties, and not rounding."""
        return isinstance(self.curve, Step)

    def vouches_for(self, ruin: float) -> bool:
        return self.exact or ruin >= self.tolerance.smallest_ruin

    def ruin(self, capitals: Floats) -> Floats:
        return self.curve.ruin(capitals)

    def ruin_at(self, capital: float) -> float:
        return float(self.curve.ruin(np.array([capital]))[0])

    def ruin_error(self, ruin: float) -> float:
        return min(self.error, self.relative_error * ruin + self.tolerance.smallest_ruin * self.tolerance.relative)

    def error_up_to(self, capital: float) -> float:
        """Beyond its mesh the solver knows only that ruin is less likely than at the mesh's end."""
        return max(self.error, self.ruin_at(self.curve.end)) if capital > self.curve.end else self.error

    def capital_for(self, target: float) -> float:
        """Infinite where it is out of reach."""
        capital = self.curve.capital_for(1 - target)
        return capital if capital <= self.reach else math.inf

    def capital_error(self, target: float) -> float:
        capital = self.curve.capital_for(1 - target)
        return min(abs(capital - self.coarser.capital_for(1 - target)), capital) if math.isfinite(capital) else 0.0


@lru_cache(maxsize=64)
def solve(process: RiskProcess) -> Solution:
    """The probability of ever being ruined at every capital, run-off included, with its error."""
    solution = replace(_solve_new_business(process.new_business), reach=process.reach)
    if not process.run_off or process.certain_ruin:
        return solution
    finer = Settled(solution.curve, process.run_off)
    coarser = Settled(solution.coarser, process.run_off, points=5, like=finer)
    # An average of ψ₀ is no further off than ψ₀, so a few capitals serve to show what the averaging adds.
    error, relative = _gaps(finer, coarser, finer.probes[::4], solution.tolerance)
    error, relative = max(error, solution.error), max(relative, solution.relative_error)
    tolerance = solution.tolerance._replace(absolute=_SETTLED_TOLERANCE)
    return Solution(finer, coarser, error, relative, solution.cells_per_octave, tolerance, process.reach)


def settled(curve: Curve, run_off: RunOff) -> Curve:
    """A curve of new business alone, after the run-off if there is any."""
    return Settled(curve, run_off) if run_off and curve.floor < math.inf else curve


def _gaps(finer: Curve, coarser: Curve, capitals: Floats, tolerance: Tolerance) -> tuple[float, float]:
    ruin = finer.ruin(capitals)
    gaps = np.abs(ruin - coarser.ruin(capitals))
    return float(gaps.max()), float(np.max(gaps / np.maximum(ruin, tolerance.smallest_ruin)))


@lru_cache(maxsize=64)
def _solve_new_business(process: RiskProcess) -> Solution:
    exact = _closed_form(process)
    if exact:
        return Solution(exact, exact)
    tolerance = CLUSTERS if isinstance(process.law, Clusters) else ONE_LAW
    solution, coarser = None, _marched(process, _MESHES[0])
    for per_octave in _MESHES[1 : 5 if tolerance is CLUSTERS else None]:
        finer = _marched(process, per_octave)
        if coarser.sound and finer.sound:
            gaps = _gaps(finer, coarser, np.append(coarser.probes, 0.0), tolerance)
            solution = Solution(finer, coarser, *gaps, per_octave, tolerance)
            if solution.converged:
                break
        coarser = finer
    if solution is None:
        raise UserError(_("The survival equation cannot be solved for such extreme parameters. Check their units."))
    return solution


def sketch(process: RiskProcess, *, fine: bool = False) -> Curve:
    """One fixed mesh and no error estimate: quick, and smooth in the parameters, for searches that `solve` confirms."""
    rough, close = (0, 2) if isinstance(process.law, Clusters) else (1, 3)
    curve = _closed_form(process) or _marched(process, _MESHES[close if fine else rough])
    return solve(process).curve if isinstance(curve, Marched) and not curve.sound else settled(curve, process.run_off)


def retained_cells(process: RiskProcess, per_octave: int) -> Cells:
    """The quota share only changes the unit, so one table serves all shares unless claims are capped."""
    if isinstance(process.law, Clusters):
        return cluster_cells(process.law, per_octave)
    return cells_of(process.law, process.retention / process.retained_share, per_octave)


def _closed_form(process: RiskProcess) -> Curve | None:
    if process.certain_ruin:
        return Step(math.inf)
    if process.retained_share > 0:
        return None
    if process.premium >= 0:
        return Step(0.0)
    variance = process.volatility**2
    if variance < 1e-20 * process.drift:
        return Step(-process.premium / process.drift)
    return Perpetuity(2 * process.drift / variance - 1, -2 * process.premium / variance)


def _marched(process: RiskProcess, per_octave: int) -> Marched:
    cells = retained_cells(process, per_octave)
    money, rate = cells.unit * process.retained_share, process.claim_rate
    equation = Equation(process.premium / rate / money, process.drift / rate, process.volatility**2 / 2 / rate)
    if process.margin < 0:
        equation = shifted(equation, retained_cells(process, _MESHES[0]))
    # The shortest distance over which g can change much.
    scale = 1 / equation.slope if equation.origin else equation.premium
    scale = min(1.0, scale / (1 + equation.interest + equation.noise))
    first_level = max(math.floor(math.log2(max(scale, 1e-30))) - _OCTAVES_BELOW_SCALE - LOWEST_OCTAVE, 0)
    with np.errstate(all="ignore"):
        return Marched(cells, equation, first_level, march(cells.moments, first_level, equation), money)
