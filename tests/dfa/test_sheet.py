"""The plan of a company with a balance sheet, against One year, Stress tests and the formula itself."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.dfa.settings import own_economy
from core.analyses.overview.fan import PATHS, fan_of
from core.base.task import Task
from core.engines.outlook.standing import Standing
from core.engines.projection import Sheet
from core.engines.standard_formula.assessment import assess, asset_result
from core.engines.year.capital import year_of
from core.project.model import Project

ASSETS = [
    {"kind": "government_bond", "value": 1500, "duration": 6},
    {"kind": "bond", "value": 400, "duration": 3, "rating": "BBB", "yield": 0.045},
    {"kind": "equity", "value": 500, "yield": 0.07},
    {"kind": "cash", "value": 200, "rating": "A"},
]


def company(changes=None, **settings):
    line = {
        "segment": "property",
        "growth": 0.1,
        "claims": {"rate": 60, "variation": 0.1, "size": {"law": "exponential", "mean": 10}},
        "premium": {"rate": 1000, "expenses": 0.3},
        "reserve": {"amount": 1500, "variation": 0.08, "payments": [0.5, 0.3, 0.2]},
    }
    sheet = {"assets": ASSETS, "other_liabilities": 50, "curve": 0.03}
    content = line | {"balance_sheet": sheet, "plan": {"tax": 0}, "analyses": {"dfa": {"paths": 5000} | settings}}
    return Project.from_dict(content).edited(changes or {})


def run(project):
    return analysis.run(project, "dfa")


def test_the_first_year_is_one_year_s_own_view():
    project = company({"capital": 300}, paths=20_000)
    plan, year = run(project), year_of(project)
    margin = plan.cash_flows.risk_margin.sum()
    assert plan.opening_net_assets == pytest.approx(300)
    assert plan.value_at_risk.value - margin == pytest.approx(year.required_capital, abs=2 * plan.value_at_risk.error)
    insolvency = plan.closing_insolvency
    assert insolvency.value == pytest.approx(year.insolvency(300 - margin), abs=2 * insolvency.error)
    assert plan.insolvency.value > insolvency.value > 0.02


def test_overview_s_fan_ends_in_one_year_s_own_view():
    project = company()
    fan, year = fan_of(project, Task()), year_of(project)
    assert fan.quantiles[:, 0] == pytest.approx(Standing.of(project).own_funds)
    for share, (opening, *_months, closing) in zip((0.05, 0.25, 0.5, 0.75, 0.95), fan.quantiles, strict=True):
        error = (share * (1 - share) / PATHS) ** 0.5
        assert year.insolvency(opening - closing) == pytest.approx(share, abs=4 * error)


@pytest.mark.parametrize("changes", [{}, {"premium.rate": 4000, "plan": {"tax": 0.25, "dividend_share": 0.4}}])
def test_the_mean_is_that_of_stress_tests_without_tax_and_dividends_or_without_years_of_loss(changes):
    project = company(changes, horizon=36)
    plan, expected = run(project), analysis.first_result(project, "stress", Task()).plan
    for year, own_funds, scr in zip(plan.solvency.years, expected.own_funds[1:], expected.scr[1:], strict=True):
        assert year.own_funds.mean == pytest.approx(own_funds, abs=2 * year.own_funds.error)
        assert year.scr.mean == pytest.approx(scr, rel=0.01)
        assert year.planned_ratio == pytest.approx(own_funds / scr)
    assert plan.cash_flows.change.sum() == pytest.approx(plan.solvency.years[-1].own_funds.mean - expected.own_funds[0])
    assert not analysis.present(project, "dfa", plan).finding("differs_from_stress_tests")


def test_the_page_says_why_tax_and_dividends_leave_less_than_on_stress_tests():
    project = company({"plan": {"tax": 0.25, "dividend_share": 0.8}})
    plan = run(project)
    (year,) = plan.solvency.years
    assert year.own_funds.mean < year.planned_own_funds - 2 * year.own_funds.error
    assert analysis.present(project, "dfa", plan).finding("differs_from_stress_tests")


def test_the_chance_of_falling_short_has_a_closed_form_where_only_the_assets_vary():
    certain = {"claims": {"rate": 1e-9, "size": {"law": "exponential", "mean": 1}}, "reserve.variation": 0, "growth": 0}
    project = company(certain | {"premium.expenses": 0.99, "regulator.given.market": 400, "capital": 1100})
    (year,), assets, today = run(project).solvency.years, asset_result(project), Standing.of(project)
    closing = NormalDist(1100 + 10 + assets.mean, assets.deviation)
    assert year.below_target.value == pytest.approx(closing.cdf(1.5 * today.scr), abs=2 * year.below_target.error)
    assert year.below_scr.value == pytest.approx(closing.cdf(today.scr), abs=2 * year.below_scr.error)
    assert year.ever_below_target.value > year.below_target.value > year.below_scr.value > 0


@pytest.mark.parametrize(("loss", "in_reserves"), [(300, 0), (-400, 0), (300, 300), (700, 500), (-200, -200)])
def test_a_scenario_s_scr_is_the_formula_s_on_its_own_assets_and_reserves(loss, in_reserves):
    sheet = Sheet.ahead(Standing.of(company()), 1)
    end = sheet.expected[1]
    own_funds = np.array([[0.0], [end.own_funds - loss]])
    # Half of the reserve is paid in a year, and the surprise comes in its middle.
    found = sheet.scr(own_funds, np.array([[in_reserves / 0.5**0.5]]), 1.0)[1, 0]
    (line,), holdings = end.position.lines, end.position.holdings
    holdings = holdings.times(1 + (in_reserves - loss) / holdings.total())
    position = replace(end.position, lines=(replace(line, reserve=line.reserve + in_reserves),), holdings=holdings)
    assert found == pytest.approx(assess(position).scr, rel=0.005)


def test_an_economy_that_starts_as_the_company_s_keeps_its_income_and_risk():
    project = company({"growth": 0})
    before, after = (run(each).net_assets_change for each in (project, project.edited(own_economy(project))))
    assert after.mean == pytest.approx(before.mean, abs=3)
    assert after.sd == pytest.approx(before.sd, rel=0.01)


def test_a_moving_curve_hits_long_bonds_harder_than_matched_ones():
    def spread(duration):
        bonds = [{"kind": "government_bond", "value": 2600, "duration": duration}]
        economy = {"rate": {"start": 0.03, "mean": 0.03, "reversion": 0.005, "volatility": 0.02}}
        return run(company({"balance_sheet.assets": bonds}, economy=economy, paths=2000)).net_assets_change.sd

    assert spread(10) > 1.4 * spread(0.7)


@pytest.mark.parametrize(
    "changes",
    [
        {"balance_sheet.assets": []},
        {"balance_sheet.other_liabilities": 5000},
        {"premium.rate": 1, "claims.rate": 300},
        {"reserve": None, "target_ratio": 1},
        {"analyses.dfa.opening_net_assets": 0},
    ],
)
def test_a_company_in_a_corner_gets_finite_figures(changes):
    project = company(changes, horizon=30, paths=1000)
    plan = run(project)
    assert [year.month for year in plan.solvency.years] == [12, 24, 30]
    assert np.isfinite(plan.solvency.fan).all()
    assert plan.solvency.fan[:, 0] == pytest.approx(plan.solvency.today)
    assert analysis.present(project, "dfa", plan).views[0].key == "ratio"


def test_a_plan_with_its_own_allocation_says_that_it_leaves_out_the_holdings():
    project = company(allocation={"bonds": 0.5}, paths=1000)
    answer = analysis.answer(project, "dfa")
    assert answer.finding("holdings_left_out")
    assert run(project.edited(answer.offers[0].values)).solvency
