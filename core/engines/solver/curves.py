"""The probability of ruin as a function of capital."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from core.base.arrays import Floats, Integers
from core.engines.solver.cells import Cells, mesh, unmerged
from core.engines.solver.march import LEGENDRE, Equation
from core.kernels import kernel

_FRACTIONS = np.linspace(0, 1, 65)


class Curve:
    """ψ(u), the probability of ever being ruined from a capital u."""

    end = math.inf
    """The capital beyond which the curve is only extrapolated."""

    @property
    def floor(self) -> float:
        """Below this capital ruin is certain."""
        return 0.0

    @property
    def probes(self) -> Floats:
        """Capitals that between them show all that the curve does."""
        raise NotImplementedError

    def ruin(self, capitals: Floats) -> Floats:
        raise NotImplementedError

    def blurred_ruin(self, capitals: Floats, blur: float) -> Floats:
        """For an average over capitals: it may skip detail that is narrower than `blur`."""
        return self.ruin(capitals)

    def capital_for(self, ruin: float) -> float:
        """The least capital with no more than this probability of ruin; infinite if there is none up to `end`."""
        raise NotImplementedError


@dataclass(frozen=True)
class Step(Curve):
    """Ruin is certain below `safe_from` and impossible from there on."""

    safe_from: float

    @property
    def floor(self) -> float:
        return self.safe_from

    @property
    def probes(self) -> Floats:
        return self.safe_from * np.array([0.5, 1 - 1e-9, 1, 2]) if self.safe_from < math.inf else np.zeros(1)

    def ruin(self, capitals: Floats) -> Floats:
        return (capitals < self.safe_from).astype(float)

    def capital_for(self, ruin: float) -> float:
        return self.safe_from


@dataclass(frozen=True)
class Perpetuity(Curve):
    """All claims are ceded at a loss. Ruin comes if the discounted outflow, an inverse gamma, exceeds capital."""

    shape: float
    scale: float

    @property
    def probes(self) -> Floats:
        return self.scale / (1 + self.shape) * np.geomspace(1e-3, 1e9, 1000)

    def ruin(self, capitals: Floats) -> Floats:
        from scipy.special import gammainc

        with np.errstate(divide="ignore", over="ignore"):
            return gammainc(self.shape, self.scale / capitals)

    def capital_for(self, ruin: float) -> float:
        from scipy.special import gammaincinv

        quantile = float(gammaincinv(self.shape, ruin))
        return self.scale / quantile if quantile > 1e-250 else math.inf


@dataclass(frozen=True)
class Exponential(Curve):
    """exp(−rate·u), as in Lundberg's bound."""

    rate: float

    @property
    def probes(self) -> Floats:
        return np.geomspace(1e-6, 100, 200) / self.rate

    def ruin(self, capitals: Floats) -> Floats:
        return np.exp(-self.rate * np.maximum(capitals, 0.0))

    def capital_for(self, ruin: float) -> float:
        return -math.log(ruin) / self.rate


class Marched(Curve):
    """The march's g, summed from the far end so that small probabilities keep their digits."""

    def __init__(self, cells: Cells, equation: Equation, first_level: int, slopes: Floats, money: float) -> None:
        """`money` is the mesh's unit in currency. `slopes` are the coefficients of g."""
        self._cells, self._equation, self._first_level, self._money = cells, equation, first_level, money
        self._capitals: dict[float, float] = {}
        half = cells.per_octave
        self._last_level = first_level + len(slopes) // half - 2
        self._starts, self._widths = mesh(half, first_level, self._last_level)
        self._end = self._starts[-1] + self._widths[-1]
        self.end = float(money * (equation.origin + self._end))
        masses = self._widths * slopes[:, 0]
        last, before = abs(masses[-half:].sum()), abs(masses[-2 * half : -half].sum())
        marched = 1 + masses.sum()
        # Beyond the mesh each octave holds a fixed share of the one before.
        beyond = last**2 / (before - last) if before > last else 0.0 if last < 1e-20 * marched else math.inf
        if equation.interest == 0 and beyond > 1e-9 * marched:
            # Without investment the whole is known, from φ(0) = 1 − E[Y]/premium.
            beyond = max(equation.premium / (equation.premium - cells.mean) - marched, 0.0)
        self.sound = bool(math.isfinite(marched + beyond) and marched >= 1)
        """False where the mesh was too coarse to give anything."""
        self._whole = marched + beyond if self.sound else math.nan
        self._exponent = math.log2(beyond / (beyond + last)) if self.sound and beyond > 0 else 0.0
        self._slopes = slopes / self._whole
        self._at_edges = (np.append(np.cumsum(masses[::-1])[::-1], 0.0) + beyond) / self._whole

    @property
    def probes(self) -> Floats:
        """A capital inside each cell, away from the points at which the scheme is at its best."""
        return self._money * (self._equation.origin + self._starts + 0.3 * self._widths)

    @property
    def floor(self) -> float:
        return self._money * self._equation.origin

    def ruin(self, capitals: Floats) -> Floats:
        return self.blurred_ruin(capitals, 0.0)

    def blurred_ruin(self, capitals: Floats, blur: float) -> Floats:
        x = np.ravel(capitals) / self._money - self._equation.origin
        ruin, cell, t = _evaluated(x, self._starts, self._widths, self._at_edges, self._slopes, self._exponent)
        for share, part in self._cells.parts or ((1.0, self._cells),):
            widest = self._money * part.steps[-1] / part.unit / part.per_octave if len(part.steps) else 0.0
            if widest > blur and not self._equation.origin:
                ruin = np.minimum(np.maximum(ruin + share * self._kinks(part, cell, t), 0.0), 1.0)
        return ruin.reshape(np.shape(capitals))

    def _kinks(self, part: Cells, cell: Integers, t: Floats) -> Floats:
        """A sample's T has steps that g follows and a parabola cannot. This is what the parabola misses."""
        stepped, beyond, parabolas = _steps(part, self._first_level, self._last_level)
        kinks, chosen = np.zeros_like(t), stepped[cell]
        if chosen.any():
            cell, t, equation = cell[chosen], t[chosen], self._equation
            widths = self._widths[cell]
            x = self._starts[cell] + t * widths
            # Volatility smooths each step over a distance of noise·u²/income.
            response = equation.premium + equation.interest * x + 10 * equation.noise * x * x / widths
            missed = part.excess(x) - beyond[cell] - widths * _rest_of_cell(parabolas[cell], t)
            kinks[chosen] = missed / response / self._whole
        return kinks

    def capital_for(self, ruin: float) -> float:
        if ruin not in self._capitals:
            self._capitals[ruin] = self._capital_for(ruin)
        return self._capitals[ruin]

    def _capital_for(self, ruin: float) -> float:
        origin, reached = self._equation.origin, np.flatnonzero(self._at_edges <= ruin)
        if len(reached) == 0:
            return math.inf
        if reached[0] == 0:
            return self._money * origin
        start = self._starts[reached[0] - 1]
        low, high = self._money * (origin + start), self._money * (origin + start + self._widths[reached[0] - 1])
        for _refinement in range(2):
            capitals = low + (high - low) * _FRACTIONS
            values = self.ruin(capitals)
            first = min(max(int(np.argmax(values <= ruin)) if values[-1] <= ruin else 64, 1), 64)
            low, high, above, below = capitals[first - 1], capitals[first], values[first - 1], values[first]
        return float(low + (high - low) * min(max((above - ruin) / (above - below), 0), 1) if above > below else high)


def _rest_of_cell(parabolas: Floats, t: Floats) -> Floats:
    """∫ from t to 1 of each row's Legendre series."""
    return (1 - t) * (parabolas[..., 0] + t * (parabolas[..., 1] + (2 * t - 1) * parabolas[..., 2]))


@lru_cache(maxsize=256)
def _steps(cells: Cells, first_level: int, last_level: int) -> tuple[np.ndarray, Floats, Floats]:
    """For each cell: whether T has a step in it, if so ∫ T beyond it, and the parabola that stands for T."""
    starts, widths = mesh(cells.per_octave, first_level, last_level)
    edges = np.append(starts, starts[-1] + widths[-1])
    stepped = np.diff(np.searchsorted(cells.steps, cells.unit * edges)) > 0
    parabolas = unmerged(cells.moments, first_level, last_level)[:, :3] @ LEGENDRE.T * [1, 3, 5]
    beyond = np.zeros(len(starts))
    beyond[stepped] = cells.excess(edges[1:][stepped])
    return stepped, beyond, parabolas


@kernel
def _evaluated(
    places: Floats, starts: Floats, widths: Floats, at_edges: Floats, slopes: Floats, exponent: float
) -> tuple[Floats, Integers, Floats]:
    """Ruin at each place, with its cell and how far into the cell it lies."""
    ruin, cells, fractions = np.empty(len(places)), np.empty(len(places), np.int64), np.empty(len(places))
    end, cell = starts[-1] + widths[-1], 0
    for index, x in enumerate(places):
        inside, above = min(max(x, 0.0), end), min(cell + 4, len(starts) - 1)
        # Places mostly come in order, so the last one's cell narrows the search.
        if not starts[cell] <= inside < starts[above]:
            cell, above = 0, len(starts)
        while above - cell > 1:
            middle = (cell + above) // 2
            cell, above = (middle, above) if starts[middle] <= inside else (cell, middle)
        t = (inside - starts[cell]) / widths[cell]
        rest = (1 - t) * (slopes[cell, 0] + t * (slopes[cell, 1] + (2 * t - 1) * slopes[cell, 2]))
        value = (at_edges[cell + 1] + widths[cell] * rest) * ((x / end) ** exponent if x > end else 1.0)
        ruin[index] = 1.0 if x < 0 or value > 1 else 0.0 if value < 0 else value
        cells[index], fractions[index] = cell, t
    return ruin, cells, fractions
