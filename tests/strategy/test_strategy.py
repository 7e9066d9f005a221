import json
import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from core.analyses import analysis
from core.base.errors import Cancelled
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.presentation.chart import HeatMap
from core.project.model import Project
from tests.companies import three_lines

COMPANY = Project.from_dict(
    {
        "capital": 20,
        "claims": {"rate": 5, "size": {"law": "gamma", "shape": 2, "scale": 1}},
        "premium": {"loading": 0.15},
        "market": {"riskless_rate": 0.03, "risky_return": 0.12, "risky_volatility": 0.45},
        "reinsurance": {"loading": 0.3},
    }
)


def ruin(project):
    return solve(RiskProcess.of(project)).ruin_at(project.capital)


def mixed(project, risky, ceded):
    shares = {"risky_share": float(risky), "riskless_share": float(1 - risky)}
    return project.edited({"investment": shares, "reinsurance.ceded_share": float(ceded)})


def solved(project, **settings):
    project = project.edited({"analyses.strategy": settings})
    result = analysis.run(project, "strategy")
    json.dumps(analysis.as_json(result), allow_nan=False)
    return result, analysis.present(project, "strategy", result)


@cache
def usual():
    return solved(COMPANY)


@pytest.mark.parametrize("capital", [40, 700])
def test_without_returns_the_best_quota_share_is_that_of_the_closed_form(capital):
    def log_ruin(ceded):
        loading = 0.3 - 0.15 / (1 - ceded)
        return -loading * capital / (1 + loading) / (4 * (1 - ceded)) - math.log1p(loading)

    best = minimize_scalar(log_ruin, bounds=(0, 0.49), method="bounded")
    result, _answer = solved(
        COMPANY.edited({"market": {}, "capital": capital, "claims.size": {"law": "exponential", "mean": 4}})
    )
    assert (result.risky_share, result.ceded_share) == pytest.approx((0, best.x), abs=2e-3)
    assert math.log(result.ruin) == pytest.approx(best.fun, abs=1e-4)


@pytest.mark.parametrize("capital", [20, 90])
def test_no_other_mix_is_safer_even_where_ruin_is_rare(capital):
    project = COMPANY.edited({"capital": capital})
    result, _answer = solved(project)
    random = np.random.default_rng(3)
    near = np.clip(random.normal([result.risky_share, result.ceded_share], 0.01, (40, 2)), 0, 1)
    others = [ruin(mixed(project, *shares)) for shares in (*near, *random.random((40, 2)))]
    assert result.ruin == ruin(project.edited(result.safest.changes)) <= min(others) * (1 + 1e-5)


def test_the_optimum_does_not_depend_on_the_units():
    changes = {"capital": 2e7, "claims.size.scale": 1e6, "time_unit": "month", "claims.rate": 5 / 12}
    result, expected = solved(COMPANY.edited(changes))[0], usual()[0]
    assert (result.risky_share, result.ceded_share) == pytest.approx(
        (expected.risky_share, expected.ceded_share), abs=1e-3
    )
    assert result.survival == pytest.approx(expected.survival, abs=1e-6)


@pytest.mark.parametrize(("risky", "ceded"), [(0.05, 0.2), (0, 0.2), (0, 0)])
def test_limits_hold(risky, ceded):
    result, answer = solved(COMPANY, largest_risky_share=risky, largest_ceded_share=ceded)
    assert (result.risky_share, result.ceded_share) == (risky, ceded)
    for change in filter(None, answer.tables[0].changes):
        company = COMPANY.edited(change.values)
        assert company.investment.risky_share <= risky and company.line.reinsurance.ceded_share <= ceded


def test_at_one_price_excess_of_loss_beats_the_quota_share():
    result, answer = solved(COMPANY, search_retention=True, lowest_retention=0.2)
    assert result.ceded_share == 0 and result.ruin < usual()[0].ruin
    best = COMPANY.edited(result.safest.changes)
    assert all(ruin(best.edited({"reinsurance.retention": k * result.retention})) > result.ruin for k in (0.95, 1.05))
    assert "retention" in answer.figures[2].detail


def test_each_way_just_meets_the_target_at_the_cost_stated(kasko):
    result, answer = solved(kasko)
    assert [key for key, way in result.ways.items() if not way.meets_target] == ["investment"]
    for way, change in zip(result.ways.values(), answer.tables[0].changes[2:], strict=False):
        assert (change is not None) == way.meets_target
        if change:
            assert 0.0499 < ruin(kasko.edited(change.values)) <= 0.05
    quota = result.ways["quota_share"]
    cost = 0.65 * kasko.expected_claims * quota.changes["reinsurance.ceded_share"]
    assert result.current.expected_profit - quota.expected_profit == pytest.approx(cost)
    assert result.ways["combination"].expected_profit > quota.expected_profit


def test_where_no_mix_is_enough_the_combination_adds_capital():
    project = COMPANY.edited({"target": 0.99})
    result, answer = solved(project)
    assert result.advised is None and "It is met with capital" in answer.sentence
    combined = project.edited(result.ways["combination"].changes)
    assert 20 < combined.capital < result.ways["capital"].changes["capital"] and ruin(combined) <= 0.01


@pytest.mark.parametrize(("capital", "asset"), [(350, "risky"), (2500, "riskless")])
def test_the_advice_turns_at_the_equilibrium_and_cedes_the_least(kasko, capital, asset):
    project = kasko.edited({"capital": capital, "target": 0.95 if asset == "risky" else 1 - 1e-8})
    advice = solved(project)[0].advice
    assert advice.asset == asset and (capital < advice.equilibrium_capital) == (asset == "risky")
    enough, less = (ruin(mixed(project, asset == "risky", advice.ceded_share - step)) for step in (0, 1e-4))
    assert enough <= 1 - project.target < less


def test_a_click_on_the_map_tries_the_company_that_the_map_shows():
    chart = usual()[1].charts[1]
    heat = next(layer for layer in chart.layers if isinstance(layer, HeatMap))
    tried = COMPANY.edited(chart.on_click(heat.x[4], heat.y[12]).values)
    assert 1 - ruin(tried) == pytest.approx(heat.values[12, 4], abs=1e-6)
    assert COMPANY.edited(chart.on_click(-0.01, 1.01).values) == mixed(COMPANY, 0, 1)


def test_cheap_reinsurance_and_certain_ruin_are_named():
    result, answer = solved(COMPANY.edited({"reinsurance.loading": None}))
    assert (result.ceded_share, result.survival) == (1, 1) and answer.findings[0].kind == "cheap_reinsurance"
    result, answer = solved(COMPANY.edited({"market": {}, "premium.loading": -0.1}))
    assert result.survival == 0 and "certain" in answer.sentence and not answer.offers


def test_the_map_fills_in_and_the_search_can_be_stopped():
    rows = []

    class Watcher(Task):
        def partial(self, build):
            heat = analysis.present(COMPANY, "strategy", build()).charts[1].layers[0]
            rows.append(np.isfinite(heat.values).all(axis=1).sum())
            if len(rows) == 2:
                self.cancel()

    with pytest.raises(Cancelled):
        analysis.run(COMPANY, "strategy", Watcher())
    assert rows == [1, 2]


def profit(project):
    return RiskProcess.of(project).expected_profit(project.capital)


def test_no_choice_that_meets_the_target_earns_clearly_more_than_the_advice():
    result, answer = usual()
    applied = COMPANY.edited(answer.offers[0].values)
    assert ruin(applied) == result.advised.ruin <= 0.05
    assert result.advised.cost_a_year == pytest.approx(profit(COMPANY) - profit(applied))
    random = np.random.default_rng(5)
    for risky, ceded, retention in random.random((300, 3)) * [0.4, 0.3, 4] + [0, 0, 2]:
        other = mixed(COMPANY, risky, ceded).edited({"reinsurance.retention": float(retention)})
        # Round values cost a little of the profit.
        assert ruin(other) > 0.05 or profit(other) < 1.05 * profit(applied)


def test_a_retention_is_advised_where_the_safest_mix_gives_up_most_of_the_profit(kasko):
    result, answer = solved(kasko)
    assert list(result.advised.changes) == ["reinsurance.retention"] and "retention" in answer.sentence
    assert 10 * result.advised.cost_a_year < result.safest.cost_a_year


def test_a_gain_too_small_to_tell_changes_nothing(kasko):
    result, answer = solved(kasko.edited({"capital": 500}))
    assert result.advised.changes == {} and answer.sentence.startswith("Change nothing")


def test_a_point_beside_a_cliff_is_not_advised():
    # Only a cession of 92 to 95 % meets this target, and from 97 % on ruin is certain.
    changes = {"market": {}, "capital": 1.15, "premium.loading": 0.6, "reinsurance.loading": 0.62}
    result, _answer = solved(COMPANY.edited(changes), lowest_retention=100)
    assert result.safest.meets_target and result.advised is None


@pytest.mark.parametrize("goal", ["unlimited", "one_year"])
def test_the_advice_for_several_lines_is_found_on_the_page_of_its_target(goal):
    project = three_lines(capital=33 if goal == "unlimited" else 45, ruin_counts_reserves=False)
    result, answer = solved(project, goal=goal, largest_risky_share=0.3, largest_ceded_share=0.5)
    applied = project.edited(answer.offers[0].values)
    assert (
        not result.current.meets_target and applied.lines[1].reinsurance.layers == project.lines[1].reinsurance.layers
    )
    page = analysis.run(applied, "survival" if goal == "unlimited" else "one_year")
    assert page.required_capital == pytest.approx(result.advised.required_capital, rel=1e-4)
    assert 0.9 * project.capital < page.required_capital <= project.capital


def test_handing_a_loss_to_the_reinsurer_at_the_companys_own_price_is_named():
    answer = solved(COMPANY.edited({"market": {}, "premium.loading": -0.1, "reinsurance.loading": None}))[1]
    assert "cede 100" in answer.sentence
    assert any("no higher than yours" in text for text in analysis.warnings_of(answer))
