"""What if and Strategy, on the KASKO example."""

from core import examples
from core.analyses import analysis
from tests.benchmarks.harness import Measurement, timed

SWEEPS = {
    "survival by loading": {},
    "loading for each capital": {"vary": "capital", "solve_for": "premium.loading"},
    "retained share for each capital": {"vary": "capital", "solve_for": "retained_share"},
    "equilibrium by volatility": {"vary": "market.risky_volatility", "equilibrium": True},
}


def _seconds(name, settings):
    project = examples.build("kasko").edited({f"analyses.{name}": settings})
    return timed(lambda: analysis.answer(project, name))


def measure():
    for name, settings in SWEEPS.items():
        yield Measurement(f"50-point sweep: {name}", _seconds("sweep", {"points": 50, **settings}), "s", at_most=0.5)
    four = {"points": 50, "family": "investment", **SWEEPS["loading for each capital"]}
    yield Measurement("50-point sweep: loading for each capital, four curves", _seconds("sweep", four), "s")
    yield Measurement("Safest mix with its heat map", _seconds("strategy", {}), "s", at_most=5)
    yield Measurement("The same with the retention", _seconds("strategy", {"search_retention": True}), "s", at_most=5)
