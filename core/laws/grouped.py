"""Maximum likelihood where single claims are not seen: only sums of them, or their number in bands of size.

A sum of n gamma claims is gamma again. A sum of lognormal ones is taken as lognormal, with the true mean and variance
of its logarithm. Where the total is known, the law is held to its mean. scipy is imported on use.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.base.arrays import Floats
from core.laws.law import Law
from core.laws.parametric import GammaLaw, GeneralisedPareto, LognormalLaw, Truncated, WeibullLaw

SHAPES = {
    "exponential": (1.0, 1.0),
    "gamma": (0.01, 400.0),
    "lognormal": (0.05, 4.0),
    "weibull": (0.12, 25.0),
    "pareto": (1.02, 500.0),
}
"""The range of each family's shape."""
OF_SUMS = ("exponential", "gamma", "lognormal")
_HOPELESS = -1e300
_DRAWS = 8192

Height = Callable[[Law], float]


@dataclass(frozen=True)
class Found:
    """A family's best fit to grouped claims."""

    family: str
    shape: float
    scale: float
    floor: float
    log_likelihood: float
    free: int
    """The number of parameters."""
    shape_error: float = 0.0
    """Of its logarithm; zero where the likelihood has no clear peak."""

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.log_likelihood

    @property
    def at_edge(self) -> bool:
        return self.free > 1 and any(abs(math.log(self.shape / end)) < 1e-3 for end in SHAPES[self.family])

    @property
    def parameters(self) -> dict[str, float]:
        """As a project names them."""
        own = {"exponential": {"mean": self.scale}, "lognormal": {"mu": math.log(self.scale), "sigma": self.shape}}
        return own.get(self.family, {"shape": self.shape, "scale": self.scale}) | {"above": self.floor}


def law_of(family: str, shape: float, scale: float, floor: float = 0.0) -> Law:
    """A family's law by its name, on the condition that a claim exceeds the floor."""
    whole = {
        "exponential": lambda: GeneralisedPareto(0.0, scale),
        "gamma": lambda: GammaLaw(shape, scale),
        "lognormal": lambda: LognormalLaw(math.log(scale), shape),
        "weibull": lambda: WeibullLaw(shape, scale),
        "pareto": lambda: GeneralisedPareto(1 / shape, scale / shape),
    }[family]()
    return Truncated(whole, floor) if floor else whole


def _scale_for(family: str, shape: float, mean: float, floor: float = 0.0) -> float | None:
    from scipy import optimize

    whole = mean / law_of(family, shape, 1.0).mean
    if not floor:
        return whole

    def gap(log_scale: float) -> float:
        law = law_of(family, shape, math.exp(log_scale), floor)
        return (law.mean if isinstance(law, Truncated) and law.kept > 1e-150 else floor) - mean

    low, high = math.log(whole) - 30, math.log(whole) + 0.1
    return math.exp(optimize.brentq(gap, low, high)) if gap(low) < 0 < gap(high) else None


def _finite(height: Height, law: Law) -> float:
    if isinstance(law, Truncated) and law.kept < 1e-150:
        return _HOPELESS
    value = height(law)
    return value if math.isfinite(value) else _HOPELESS


@np.errstate(all="ignore")
def with_mean(family: str, height: Height, mean: float, floor: float = 0.0) -> Found | None:
    """The likeliest law of the family that has this mean."""
    from scipy import optimize

    def profile(log_shape: float) -> float:
        scale = _scale_for(family, math.exp(log_shape), mean, floor)
        return _finite(height, law_of(family, math.exp(log_shape), scale, floor)) if scale else _HOPELESS

    best, free, error = 0.0, 1, 0.0
    if family != "exponential":
        places = np.linspace(math.log(SHAPES[family][0]), math.log(SHAPES[family][1]), 15)
        top = int(np.argmax([profile(place) for place in places]))
        around = places[max(top - 1, 0)], places[min(top + 1, len(places) - 1)]
        best = optimize.minimize_scalar(lambda place: -profile(place), bounds=around, options={"xatol": 1e-7}).x
        bend = (2 * profile(best) - profile(best - 0.01) - profile(best + 0.01)) / 0.01**2
        free, error = 2, bend**-0.5 if bend > 1 else 0.0
    scale = _scale_for(family, math.exp(best), mean, floor)
    if not scale or profile(best) == _HOPELESS:
        return None
    return Found(family, math.exp(best), scale, floor, profile(best), free, float(error))


@np.errstate(all="ignore")
def likeliest(family: str, height: Height, rough_mean: float, floor: float = 0.0) -> Found | None:
    """Both parameters are free."""
    from scipy import optimize

    def depth(point: Floats) -> float:
        return -_finite(height, law_of(family, math.exp(point[0]), rough_mean * math.exp(point[1]), floor))

    shapes = np.log(SHAPES[family])
    starts = [
        (place, -math.log(law_of(family, math.exp(place), 1.0).mean) - shift)
        for place in np.linspace(shapes[0], shapes[1], 9)[1:-1]
        for shift in (0, 1)
    ]
    start = np.array(min(starts, key=lambda point: depth(np.array(point))))
    options = {"xatol": 1e-6, "fatol": 1e-8, "maxfev": 1000, "initial_simplex": start + 0.2 * np.eye(3, 2, -1)}
    if family == "exponential":
        line = optimize.minimize_scalar(lambda x: depth(np.array([0, x])), bounds=(-8, 8), options={"xatol": 1e-8})
        return Found(family, 1.0, rough_mean * math.exp(line.x), floor, -float(line.fun), 1)
    found = optimize.minimize(depth, start, method="Nelder-Mead", bounds=[shapes, (-30, 30)], options=options)
    if -found.fun == _HOPELESS:
        return None
    steps = 1e-3 * np.eye(2)
    corners = [(a, b) for a in (1, -1) for b in (1, -1)]
    bends = np.array([[sum(a * b * depth(found.x + a * i + b * j) for a, b in corners) for j in steps] for i in steps])
    bend = (bends[0, 0] - bends[0, 1] ** 2 / bends[1, 1]) / 4e-6
    shape, scale = np.exp(found.x).tolist()
    return Found(family, shape, rough_mean * scale, floor, -float(found.fun), 2, bend**-0.5 if bend > 1 else 0.0)


@cache
def _normals(columns: int) -> Floats:
    """A fixed Latin hypercube, so that what is worked out from it is smooth and the same every time."""
    from scipy.special import ndtri

    points = ndtri((np.arange(_DRAWS) + 0.5) / _DRAWS)
    return np.random.default_rng(0).permuted(np.tile(points / points.std(), (columns, 1)), axis=1)


def _of_log_sums(sigma: float, counts: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of the logarithm of a sum of so many lognormal claims of mean 1."""
    sizes = np.arange(1, math.ceil(counts.max()) + 1)
    logs = np.log(np.cumsum(np.exp(sigma * _normals(len(sizes)) - sigma**2 / 2), axis=0) / sizes[:, None])
    return np.interp(counts, sizes, logs.mean(axis=1)) + np.log(counts), np.interp(counts, sizes, logs.var(axis=1))


def fit_sums(family: str, totals: Floats, counts: Floats, mean: float) -> Found | None:
    """The shape comes from these rows of a few claims each, at their own mean. The law is then scaled to `mean`."""
    from scipy.special import gammaln

    own = float(totals.sum() / counts.sum())
    logs = np.log(totals)

    def height(law: Law) -> float:
        squared = law.variation**2
        if family == "lognormal":
            centre, variance = _of_log_sums(math.sqrt(math.log1p(squared)), counts)
            gaps = logs - math.log(own) - centre
            return float(np.sum(-(gaps**2) / (2 * variance) - logs - np.log(math.tau * variance) / 2))
        shapes, scale = counts / squared, own * squared
        return float(np.sum((shapes - 1) * logs - totals / scale - gammaln(shapes) - shapes * math.log(scale)))

    return with_mean(family, height, mean) if family in OF_SUMS else None


def fit_bands(family: str, lower: Floats, upper: Floats, counts: Floats, mean: float, known: bool) -> Found | None:
    """`mean` is only a start unless it is `known`. No claim lies below the lowest band."""
    bounded = np.isfinite(upper)

    def height(law: Law) -> float:
        chances = law.sf(lower) - np.where(bounded, law.sf(np.where(bounded, upper, lower)), 0.0)
        return float(counts @ np.log(np.maximum(chances, 1e-300)))

    return (with_mean if known else likeliest)(family, height, mean, float(lower.min()))
