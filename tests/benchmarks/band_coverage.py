"""How often the 90 % range of the required capital holds the true one, in made-up files of about 1,000 claims."""

import numpy as np

from core.base.task import Task
from core.engines.estimation.ranges import data_range
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.project.model import Project
from tests.benchmarks.harness import Measurement, runs

FILES, RESAMPLES, CLAIMS, LOADING = runs(150), 99, 1000, 0.4
LAWS = {
    "lognormal (σ 1.5)": {"law": "lognormal", "mu": 0, "sigma": 1.5},
    "Pareto (2.5)": {"law": "pareto", "shape": 2.5, "scale": 1},
    "gamma (0.8)": {"law": "gamma", "shape": 0.8, "scale": 1},
}


def ends(truth, seed):
    random = np.random.default_rng(seed)
    values = truth.line.claims.law.isf(random.uniform(size=random.poisson(CLAIMS)))
    claims = {"rate": len(values), "size": {"law": "empirical", "values": values}}
    content = {"claims": claims, "premium": {"rate": truth.premium_rate}, "data": {"claims": {"values": values}}}
    return data_range(Project.from_dict(content), Task(), RESAMPLES, seed).required_capital


def measure():
    for name, size in LAWS.items():
        truth = Project.from_dict({"claims": {"rate": CLAIMS, "size": size}, "premium": {"loading": LOADING}})
        capital = solve(RiskProcess.of(truth)).capital_for(truth.target)
        low, high = np.array([ends(truth, seed) for seed in range(FILES)]).T
        yield Measurement(
            f"Band holds the true capital, {name}", 100 * np.mean((low <= capital) & (capital <= high)), "%"
        )
        yield Measurement(f"Band lies below the true capital, {name}", 100 * np.mean(high < capital), "%")
