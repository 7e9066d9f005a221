"""One survival curve, beside R's actuar."""

import math
import shutil
import subprocess

import numpy as np

from core import examples
from core.engines.solver import solver
from core.engines.solver.process import RiskProcess
from core.project.model import Project
from tests.benchmarks.harness import Measurement, Timing, runs, seconds_of, timed

CAPITALS = np.linspace(0, 1000, 201)
LOGNORMAL = Project.from_dict(
    {
        "time_unit": "day",
        "claims": {"rate": 3.82, "size": {"law": "lognormal", "mu": 2.8, "sigma": 1.15}},
        "premium": {"loading": 0.6},
        "market": {"riskless_rate": 0.13, "risky_return": 0.4, "risky_volatility": 0.25},
    }
)

# Beekman's formula: the ladder height's law is discretised, and Panjer's recursion sums a geometric number of them.
ACTUAR = f"""
if (!requireNamespace("actuar", quietly = TRUE)) quit(status = 3)
suppressMessages(library(actuar))
ladder <- function(x) levlnorm(x, 2.8, 1.15) / {math.exp(2.8 + 1.15**2 / 2)!r}
seconds <- system.time({{
  steps <- discretize(ladder, from = 0, to = 1001, step = 0.02, method = "rounding")
  survival <- suppressWarnings(aggregateDist("recursive", model.freq = "geometric", model.sev = steps,
                                             prob = 0.6 / 1.6, x.scale = 0.02, maxit = 50001))
}})[["elapsed"]]
cat(seconds, 1 - survival(seq(0, 1000, 5) + 1e-9))
"""


def curve(project):
    solution = solver.solve(RiskProcess.of(project))
    assert solution.converged
    return solution.ruin(CAPITALS)


def measure():
    ours = timed(lambda: curve(LOGNORMAL), 20)
    yield Measurement("One curve, lognormal claims, nothing cached", 1000 * ours, "ms")
    yield Measurement("  its error estimate", solver.solve(RiskProcess.of(LOGNORMAL)).error, "", at_most=1e-6)
    invested = LOGNORMAL.edited({"investment": {"riskless_share": 0.5, "risky_share": 0.5}})
    yield Measurement("The same with both assets", 1000 * timed(lambda: curve(invested), 20), "ms", 10)
    for size in (10**6, 10**7):
        values = np.random.default_rng(1).lognormal(2.8, 1.15, size)
        sampled = invested.edited({"claims.size": {"law": "empirical", "values": values}})
        seconds = timed(lambda sampled=sampled: curve(sampled), 3)
        yield Measurement(f"The same with a sample of {size:,} claims, sorted beforehand", 1000 * seconds, "ms")
    three = examples.build("three-lines")
    yield Measurement("Three lines with variation and layers", 1000 * timed(lambda: curve(three), 10), "ms")
    yield from beside_actuar()


def beside_actuar():
    """In turns, and as many runs each."""
    ours, theirs = [], []
    for _ in range(runs(5)):
        peer = shutil.which("Rscript") and subprocess.run(
            ["Rscript", "-"], input=ACTUAR, capture_output=True, text=True
        )
        if not peer or peer.returncode == 3:
            yield Measurement("R actuar", None, "not installed")
            return
        peer.check_returncode()
        seconds, *ruin = map(float, peer.stdout.split())
        theirs.append(seconds)
        ours.append(seconds_of(lambda: curve(LOGNORMAL)))
    yield Measurement("R actuar, step 0.02, no investment", 1000 * Timing(theirs), "ms")
    yield Measurement("  its largest difference from our curve", np.abs(ruin - curve(LOGNORMAL)).max(), "")
    yield Measurement("  our speed over its", Timing(theirs) / Timing(ours), "times", at_least=500)
