"""What if and Strategy, on the KASKO example."""

from core import examples
from core.analyses import analysis
from core.engines.solver.cells import cells_of
from core.engines.solver.solver import solve
from tests.benchmarks.harness import Measurement, best_seconds

SWEEPS = {
    "survival by loading": {},
    "loading for each capital": {"vary": "capital", "solve_for": "premium.loading"},
    "retained share for each capital": {"vary": "capital", "solve_for": "retained_share"},
    "equilibrium by volatility": {"vary": "market.risky_volatility", "equilibrium": True},
}


def _forget():
    solve.cache_clear()
    cells_of.cache_clear()


def _seconds(name, settings):
    project = examples.build("kasko").edited({f"analyses.{name}": settings})
    return best_seconds(lambda: analysis.answer(project, name), repeats=3, before=_forget)


def measure():
    for name, settings in SWEEPS.items():
        yield Measurement(f"50-point sweep: {name}", _seconds("sweep", {"points": 50, **settings}), "s", at_most=0.5)
    four = {"points": 50, "family": "investment", **SWEEPS["loading for each capital"]}
    yield Measurement("50-point sweep: loading for each capital, four curves", _seconds("sweep", four), "s")
    yield Measurement("Safest mix with its heat map", _seconds("strategy", {}), "s", at_most=5)
    yield Measurement("The same with the retention", _seconds("strategy", {"search_retention": True}), "s", at_most=5)
