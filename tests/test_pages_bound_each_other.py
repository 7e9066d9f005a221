"""Every page describes one company, so logic ties their figures together.

Seeded random companies get each part of `PARTS` in turn, and then all at once. A new part needs one entry there.
"""

import math
from functools import cache, reduce

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.dividends.model import model_of
from core.analyses.overview.fan import PATHS, fan_of
from core.analyses.portfolio.flows import Flows
from core.analyses.simulation.plan import Plan
from core.base.task import Task
from core.project.model import Project

DRAWS = 8000
ERRORS = 4.0
"""Standard errors by which a simulated figure may miss."""
QUICK = {
    "one_year": {"years": 20_000},
    "simulation": {"horizon": 1, "paths": DRAWS},
    "portfolio": {"period": "year", "stage_length": 1, "stages": 1, "paths": DRAWS, "use_data": False},
    "dfa": {"horizon": 12, "paths": 2000, "tax": 0},
    "dividends": {"periods": 1, "period": "year", "paths": 100, "risk": 0.2},
}


def random_line(random, name):
    size = {"law": "gamma", "shape": random.uniform(0.5, 2), "scale": random.uniform(0.7, 1.5)}
    claims = {"rate": random.uniform(20, 50), "size": size}
    return {"name": name, "claims": claims, "premium": {"loading": random.uniform(0.12, 0.2)}}


def yearly(project):
    return project.lines[0].expected_claims


def claim(project):
    return yearly(project) / project.lines[0].claims.rate


def of_first_line(**keys):
    return {f"lines.0.{key.replace('__', '.')}": value for key, value in keys.items()}


PARTS = {
    "nothing more": lambda project, random: {},
    "second line": lambda project, random: {"lines": [*project.lines, random_line(random, "Second")]},
    "expenses": lambda project, random: of_first_line(premium__expenses=random.uniform(0.1, 0.3)),
    "largest claim": lambda project, random: of_first_line(claims__largest=2.5 * claim(project)),
    "own variation": lambda project, random: of_first_line(claims__variation=random.uniform(0.1, 0.2)),
    "common variation": lambda project, random: {"common_variation": random.uniform(0.05, 0.1)},
    "investment": lambda project, random: {
        "market": {"riskless_rate": 0.03, "risky_return": 0.08, "risky_volatility": random.uniform(0.15, 0.3)},
        "investment": {"riskless_share": 0.5, "risky_share": 0.4},
    },
    "quota share": lambda project, random: of_first_line(reinsurance__ceded_share=random.uniform(0.1, 0.3)),
    "retention": lambda project, random: of_first_line(reinsurance__retention=4 * claim(project)),
    "layer with yearly terms": lambda project, random: of_first_line(
        reinsurance__layers=[
            {"attachment": claim(project), "limit": claim(project), "reinstatements": 5, "reinstatement_rate": 0}
        ]
    ),
    "stop loss": lambda project, random: of_first_line(reinsurance__stop_loss={"attachment": 1.15 * yearly(project)}),
    "reserve": lambda project, random: of_first_line(
        reserve={"amount": 3 * yearly(project), "variation": random.uniform(0.12, 0.2), "payments": [0.6, 0.4]}
    ),
    "peril": lambda project, random: {
        "perils": [
            {
                "name": "Storm",
                "events": {"rates": [0.4, 0.1, 0.03], "losses": yearly(project) * np.array([0.05, 0.3, 0.6])},
                "layers": [{"attachment": 0.2 * yearly(project), "limit": 0.2 * yearly(project)}],
            }
        ],
        "lines.0.premium.loading": 0.3,
    },
    "growth": lambda project, random: of_first_line(growth=random.uniform(0.1, 0.3)),
    "balance sheet": lambda project, random: {
        "balance_sheet": {
            "assets": [
                {"kind": "government_bond", "value": 4 * yearly(project), "duration": random.uniform(1, 3)},
                {"kind": "equity", "value": random.uniform(0.3, 0.6) * yearly(project), "yield": 0.07},
            ],
            "other_liabilities": (0.5 if project.lines[0].held_reserve.amount else 3.5) * yearly(project),
            "curve": 0.01,
        }
    },
}
CASES = [*PARTS, "everything", "everything and a sheet"]


@cache
def company(case):
    random = np.random.default_rng(list(case.encode()))
    project = Project.from_dict({"lines": [random_line(random, "First")], "analyses": QUICK})
    parts = [PARTS[case]] if case in PARTS else list(PARTS.values())[: -1 if case == "everything" else None]
    project = reduce(lambda so_far, part: so_far.edited(part(so_far, random)), parts, project)
    # Thin enough for simulations to see insolvency.
    return project.edited({"capital": 0.5 * analysis.run(project, "one_year").required_capital})


def sampling(chance, paths):
    return ERRORS * math.sqrt(chance * (1 - chance) / paths)


@pytest.mark.parametrize("case", CASES)
def test_ruin_ever_bounds_ruin_by_a_horizon_and_that_bounds_insolvency_at_its_end(case):
    project = company(case)
    insolvency, ever = analysis.run(project, "one_year").insolvency, 1 - analysis.run(project, "survival").survival
    within_a_year, plan = analysis.run(project, "simulation").ruin, analysis.run(project, "dfa")
    assert insolvency > 0.01
    assert ever >= insolvency
    assert ever + sampling(ever, DRAWS) >= within_a_year >= insolvency - sampling(insolvency, DRAWS)
    assert ever + sampling(ever, plan.paths) >= plan.insolvency.value >= plan.closing_insolvency.value
    assert plan.closing_insolvency.value == pytest.approx(insolvency, abs=sampling(insolvency, plan.paths))
    overview = analysis.first_result(project, "overview", Task())
    assert (1 - overview.survival, overview.insolvency) == pytest.approx((ever, insolvency), rel=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_more_business_never_has_a_smaller_unexpected_loss(case):
    project = company(case)
    added = project.edited({"lines": [*project.lines, random_line(np.random.default_rng(1), "Added")]})
    assert analysis.run(added, "one_year").unexpected_loss > analysis.run(project, "one_year").unexpected_loss


@pytest.mark.parametrize("case", ["nothing more", "reserve", "everything"])
def test_growth_never_makes_the_plan_safer(case):
    project = company(case).edited({"analyses.dfa.horizon": 24})
    steady, growing = (analysis.run(project.edited({"growth": each}), "dfa").unexpected_loss for each in (0, 0.6))
    assert growing.value > steady.value > analysis.run(company(case), "dfa").unexpected_loss.low


@pytest.mark.parametrize("case", [case for case in CASES if "sheet" not in case])
def test_every_page_has_the_same_mean_and_spread_for_next_years_new_business(case):
    project = company(case).edited({"lines.0.reserve": None, "investment": None, "market": None, "capital": 1000})
    year = analysis.run(project, "one_year")
    law, chances = year.net.distribution, (np.arange(2000) + 0.5) / 2000
    results = year.expected_profit + year.net.mean - np.array([law.var(each) for each in chances])
    mean, sd = year.expected_profit, results.std()

    def agrees(found_mean, found_sd, paths):
        """The deviation of a skewed law is settled about as closely as its mean."""
        error = sd * (ERRORS / math.sqrt(paths) + 0.01)
        return found_mean == pytest.approx(mean, abs=error) and found_sd == pytest.approx(sd, abs=error)

    paths = -Plan.of(project).walk.process.falls(DRAWS, 1)[1]
    assert agrees(paths.mean(), paths.std(), DRAWS), "Simulation"
    flows = Flows(project).draw(DRAWS, 1, 1)[0]
    assert agrees(flows.mean(), flows.std(), DRAWS), "Portfolio"
    plan = analysis.run(project, "dfa")
    assert agrees(plan.net_assets_change.mean, plan.net_assets_change.sd, plan.paths), "Business plan"
    model = model_of(project)
    assert agrees(model.mean.value, model.sd.value, math.inf), "Dividends"
    # Overview shows quantiles: each must leave its share of One year's results beneath it.
    for share, closing in zip((0.05, 0.25, 0.5, 0.75, 0.95), fan_of(project, Task()).quantiles[:, -1], strict=True):
        under, up_to = (np.mean(results < closing - project.capital + side * sd / 100) for side in (-1, 1))
        assert under - sampling(share, PATHS) <= share <= up_to + sampling(share, PATHS), "Overview"


@pytest.mark.parametrize("case", ["nothing more", "reserve", "balance sheet", "everything"])
def test_an_advised_dividend_leaves_the_ruin_that_was_promised(case):
    project = company(case)
    project = project.edited({"capital": 3 * analysis.run(project, "survival").required_capital})
    advice = analysis.run(project, "dividends")
    paid = project.edited({"capital": project.capital - advice.payable_now})
    ever, insolvency = 1 - analysis.run(paid, "survival").survival, analysis.run(paid, "one_year").insolvency
    assert advice.payable_now > 0
    assert 1 - advice.survival_after == pytest.approx(ever, rel=1e-3)
    assert insolvency <= ever <= 1 - project.target
    assert insolvency <= advice.best.outcome.ruin


def test_where_one_year_must_show_more_than_ruin_ever_the_ruin_pages_say_why():
    claims = np.random.default_rng(3).lognormal(0, 1, 120)
    line = {"claims": {"rate": 40, "size": {"law": "empirical", "values": claims}}, "premium": {"loading": 0.6}}
    from_a_file = Project.from_dict(line | {"capital": 70, "data": {"claims": {"values": claims, "years": 3}}})
    linked = {"claims": {"rate": 1e5, "size": {"law": "exponential", "mean": 0.001}}, "premium": {"loading": 0.15}}
    linked |= {"capital": 45, "common_variation": 0.1, "reserve": {"amount": 100, "payments": [1]}}
    for project in (from_a_file, Project.from_dict(linked)):
        insolvency, result = analysis.run(project, "one_year").insolvency, analysis.run(project, "survival")
        said = analysis.present(project, "survival", result).finding("below_one_year")
        assert bool(said) == (insolvency > 1 - result.survival)
    assert analysis.answer(from_a_file, "survival").finding("below_one_year")
    assert not analysis.answer(from_a_file.edited({"capital": 5}), "survival").finding("below_one_year")
