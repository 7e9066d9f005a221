import numpy as np

from core.analyses import analysis
from core.experience.triangle import Rows
from core.project.model import Project
from tests.benchmarks.harness import Measurement, timed


def measure():
    ages = np.arange(120)
    cells = np.random.default_rng(1).gamma(8, 1000 * np.exp(-ages / 20), (120, 120)).cumsum(axis=1)
    triangle = {
        "rows": Rows(np.where(ages[:, None] + ages < 120, cells, np.nan)),
        "period": "month",
        "start": "2015-01-01",
    }
    project = Project.from_dict({"reserve": {"triangle": triangle}})
    seconds = timed(lambda: analysis.answer(project.edited({"reserve.triangle.left_out": [[3, 4]]}), "reserves"))
    yield Measurement("Reserves from a 120 × 120 triangle, after an edit", 1000 * seconds, "ms", at_most=50)
