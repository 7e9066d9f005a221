"""The staged portfolio in the paper's setting and with twenty assets, and the jump market's simulation."""

import numpy as np

from core import examples
from core.analyses import analysis
from core.analyses.portfolio import edits
from core.analyses.portfolio.settings import Settings
from core.data.series.reader import read
from core.project.model import Project
from tests.benchmarks.harness import ROOT, Measurement, timed

PRICES = ROOT.parent / "shared" / "data" / "clean"


def made_up_returns(count):
    """Eleven years of days, with a common factor."""
    random = np.random.default_rng(7)
    shocks = 0.6 * random.standard_normal(4000) + 0.8 * random.standard_normal((count, 4000))
    returns = random.uniform(0.002, 0.006, (count, 1)) + random.uniform(0.02, 0.08, (count, 1)) * shocks
    return {f"Asset {place}": row for place, row in enumerate(returns, start=1)}


def paper_setting(**settings):
    # The paper does not publish its premiums or claim sizes.
    return Project.from_dict(
        {
            "time_unit": "day",
            "capital": 90,
            "claims": {"rate": 2.054, "size": {"law": "exponential", "mean": 25}},
            "premium": {"rate": 72},
            "market": {"per": "day", "riskless_rate": 0.00328},
            "reinsurance": {"ceded_share": 0.3, "loading": 0.6},
            "analyses": {
                "portfolio": {"stage_length": 3, "stages": 6, "paths": 30_000, "any_moment": False, **settings}
            },
        }
    )


def with_real_prices(project):
    for name in ("gazp", "sber", "sngs"):
        reading = read(PRICES / f"prices_{name}.csv", "prices")
        project = project.edited(edits.adding(project.settings(Settings), [reading]).values)
    return project


def survival_on_a_million_paths(project, search):
    weights = analysis.run(project.edited({"analyses.portfolio.search": search}), "portfolio").weights
    typed = project.edited(edits.change("", weights=weights.tolist(), paths=1_000_000).values)
    return analysis.run(typed, "portfolio").survival[-1]


def seconds(project, name="portfolio"):
    return timed(lambda: analysis.answer(project, name), repeats=3)


def measure():
    cases = {"made-up returns": paper_setting(returns=made_up_returns(3))}
    if PRICES.is_dir():
        cases["real prices"] = with_real_prices(paper_setting())
    for name, project in cases.items():
        yield Measurement(f"Portfolio, 3 assets, 6 stages, 30,000 paths, {name}", seconds(project), "s", at_most=1)
        gain = survival_on_a_million_paths(project, "gradient") - survival_on_a_million_paths(project, "best_trial")
        yield Measurement(f"Default search's gain on the paper's, {name}", 100 * gain, "points", at_least=0)
    large = paper_setting(returns=made_up_returns(20), stages=12)
    yield Measurement("Portfolio, 20 assets, 12 stages, 30,000 paths", seconds(large), "s", at_most=20)
    for name in ("portfolio", "jump_market"):
        yield Measurement(
            f"Three lines with variation and layers: {name}", seconds(examples.build("three-lines"), name), "s"
        )
    yield Measurement("Jump market example, 20,000 paths", seconds(examples.build("jump-market"), "jump_market"), "s")
