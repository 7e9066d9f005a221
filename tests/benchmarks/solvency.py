import itertools
import statistics
import time

import numpy as np

from core.analyses import analysis
from core.base.task import Task
from tests.benchmarks.harness import Measurement
from tests.solvency.insurer import STORM, insurer
from tests.solvency.test_formula import random_assets


def slider_step(project, page, key, steps=21):
    """The median, in milliseconds, of the edit, the result and the answer, each time at a value not seen before."""
    times, values = [], (project.get(key) * (1 + step / 1000) for step in itertools.count(1))
    for value in itertools.islice(values, steps):
        started = time.perf_counter()
        edited = project.edited({key: value})
        analysis.present(edited, page, analysis.first_result(edited, page, Task()))
        times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times)


def measure():
    random, reserve = np.random.default_rng(1), "lines.0.reserve.amount"
    for count, goal in ((20, 10), (10_000, 100)):
        project = insurer(**{"balance_sheet.assets": random_assets(random, count)})
        yield Measurement(f"Balance sheet, {count:,} holdings", slider_step(project, "solvency", reserve), "ms", goal)
    project = insurer(perils=[STORM], **{"plan.years": 5, "target_ratio": 1.3})
    yield Measurement(
        "Twelve stresses, their reverse and five years", slider_step(project, "stress", reserve), "ms", 300
    )
    events = {"rates": random.uniform(0, 1e-4, 30_000), "losses": random.lognormal(11, 2, 30_000)}
    for page in ("one_year", "survival"):
        bare, struck = (
            slider_step(insurer(perils=perils), page, "lines.1.claims.rate")
            for perils in ([], [STORM | {"events": events}])
        )
        yield Measurement(f"A step on {page} with 30,000 events, over one without", struck / bare, "times", 2)
