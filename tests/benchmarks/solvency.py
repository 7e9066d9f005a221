import numpy as np

from core.analyses import analysis
from core.base.task import Task
from tests.benchmarks.harness import Measurement, timed_steps
from tests.solvency.insurer import STORM, insurer
from tests.solvency.test_formula import random_assets


def slider_step(project, page, key):
    """The milliseconds of the edit, the result and the answer."""

    def step(at):
        edited = project.edited({key: project.get(key) * (1.001 + at / 1000)})
        analysis.present(edited, page, analysis.first_result(edited, page, Task()))

    return 1000 * timed_steps(step)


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
