"""Whatever a page offers to apply leaves the company at its target ratio, today and a year on."""

import math
from functools import cache

import pytest

from core.analyses import analysis
from core.engines.outlook import holdings
from core.engines.outlook.plan import advised_ratio
from core.engines.outlook.standing import Standing, with_own_funds
from core.project.model import Project

SHEET = {
    "assets": [
        {"kind": "government_bond", "value": 70, "duration": 2},
        {"kind": "equity", "value": 8, "yield": 0.08},
        {"kind": "property", "value": 4, "yield": 0.05},
        {"kind": "cash", "value": 8, "rating": "A"},
    ],
    "curve": 0.03,
    "other_liabilities": 5,
}
COMPANY = {
    "segment": "property",
    "claims": {"rate": 50, "size": {"law": "exponential", "mean": 1}},
    "premium": {"rate": 60},
    "reinsurance": {"loading": 0.3},
    "reserve": {"amount": 30, "variation": 0.1, "payments": [0.6, 0.4]},
    "plan": {"tax": 0.2, "dividend_share": 1},
    "analyses": {
        "dividends": {"periods": 2, "paths": 100},
        "portfolio": {"paths": 2000, "stages": 1},
        "jump_market": {"paths": 100, "horizon": 1},
        "strategy": {"largest_ceded_share": 0, "lowest_retention": 30},
    },
}
CASES = {
    "ample": {},
    "short": {"target_ratio": 2.6},
    "paid out": {"capital": 46, "investment": {"riskless_share": 0.5, "risky_share": 0.5}},
    "no sheet": {"balance_sheet": None, "capital": 60, "target_ratio": 2.5, "market.riskless_rate": 0.03},
}


@cache
def company(case="ample"):
    return Project.from_dict(COMPANY | {"balance_sheet": SHEET}).edited(CASES[case])


@cache
def shown(case, page):
    result = analysis.run(company(case), page)
    return result, analysis.present(company(case), page, result)


def changes_of_the_company(answer):
    offered = [*answer.offers, *(each for table in answer.tables for each in table.changes if each)]
    return [each for each in offered if any(not key.startswith("analyses.") for key in each.values)]


@pytest.mark.parametrize("case", CASES)
def test_every_button_keeps_the_target(case):
    project = company(case)
    buttons = [
        each for page in ("strategy", "dividends", "portfolio") for each in changes_of_the_company(shown(case, page)[1])
    ]
    assert buttons
    for button in buttons:
        after = with_own_funds(project.edited(button.values))
        assert advised_ratio(after) >= project.ratio_target - 1e-6, button.label


@pytest.mark.parametrize("case", ["ample", "paid out"])
def test_the_advice_trades_holdings_at_their_value_and_earns_what_it_promised(case):
    project, (result, answer) = company(case), shown(case, "strategy")
    applied = project.edited(answer.offers[0].values)
    before, after = Standing.of(project), Standing.of(applied)
    assert holdings.equity_share(applied) > holdings.equity_share(project) + 0.01
    assert after.own_funds == pytest.approx(before.own_funds)
    assert after.scr > before.scr
    gain = after.position.investment_result - before.position.investment_result
    assert gain == pytest.approx(-result.advised.cost_a_year)
    assert analysis.run(applied, "survival").survival == pytest.approx(result.advised.survival, abs=1e-7)
    # One more percent would break the target, so there is nothing more to be had by applying it again.
    more = holdings.with_equity_share(
        with_own_funds(applied), applied.balance_sheet.assets, holdings.equity_share(applied) + 0.01
    )
    assert advised_ratio(applied.edited({holdings.ASSETS: more})) < 1.5


def test_the_three_pages_have_one_limit_and_say_what_they_seek():
    results = {page: shown("ample", page) for page in ("strategy", "portfolio", "jump_market")}
    advised = with_own_funds(company().edited(results["strategy"][1].offers[0].values)).investment.risky_share
    for page, (result, answer) in results.items():
        assert answer.finding("aim")
        assert page == "strategy" or result.largest_risky_share == pytest.approx(advised)
    assert not shown("no sheet", "strategy")[1].finding("aim")


def test_a_stock_that_cannot_lose_is_held_only_up_to_the_ratio_unless_the_paper_is_asked():
    sure = {"market.risky_return": 3.0, "market.risky_volatility": 0.01, "analyses.jump_market.jump_rate": 0}
    project = company().edited(sure | {"capital": 8, "target_ratio": 0.33, "plan.dividend_share": 0})
    jump, portfolio = analysis.run(project, "jump_market"), analysis.run(project, "portfolio")
    assert jump.optimal_share == 1
    assert 0 < jump.risky_share == jump.largest_risky_share < 0.9
    assert 1 - portfolio.weights[0, 0] == pytest.approx(jump.risky_share, abs=1e-6)
    assert analysis.run(project.edited({"analyses.portfolio.keep_ratio": False}), "portfolio").weights[0, 0] < 0.05


def test_no_page_finds_more_to_spare_than_stress_tests():
    spare, (dividends, answer) = analysis.run(company(), "stress").limits.capital_to_spare, shown("ample", "dividends")
    released = with_own_funds(company()).capital - shown("ample", "strategy")[0].ways["capital"].changes["capital"]
    assert dividends.floor.measure == "ratio"
    assert 0.95 * spare < dividends.payable_now <= spare
    assert 0.95 * spare < released <= spare
    assert answer.finding("against_stress_tests")
    assert "Capital to spare" not in [each.label for each in analysis.answer(company(), "survival").figures]


def test_nothing_is_paid_today_that_the_plan_will_need():
    growing = company().edited({"growth": 0.25})
    assert advised_ratio(growing) > 1.5
    assert analysis.run(growing, "stress").limits.capital_to_raise > 0
    assert analysis.run(growing, "dividends").payable_now == 0


def test_the_assets_income_is_counted_once_in_dividends():
    result, capital = shown("ample", "dividends")[0], with_own_funds(company()).capital
    rate = (78 * math.log(1.03) + 12 * math.log(1.07)) / 90
    assert result.model.coefficient.value == pytest.approx(math.expm1(rate))
    profit = 10 * math.expm1(rate) / rate
    expected = (capital * math.exp(rate) + profit) * math.exp(rate) + profit
    assert result.without_dividends.capital_left == pytest.approx(expected, rel=3e-3)


def test_an_untyped_market_follows_the_sheet_and_a_typed_one_stays():
    market = with_own_funds(company()).market
    assert (market.riskless_rate, market.risky_return) == pytest.approx((math.log(1.03), math.log(1.07)))
    assert 1 - math.exp(-2.5758 * market.risky_volatility) == pytest.approx((8 * 0.39 + 4 * 0.25) / 12, rel=1e-4)
    typed = company().edited({"market.risky_return": 0.2})
    assert with_own_funds(typed).market.risky_return == 0.2
    assert with_own_funds(typed.edited({"placeholders": ["market.risky_return"]})).market == market


def test_dividends_warns_in_amber_while_ruin_leaves_out_the_reserves():
    project = company("no sheet").edited({"ruin_counts_reserves": False, "target_ratio": None})
    assert analysis.answer(project, "dividends").finding("material_left_out")


def test_own_funds_below_zero_are_not_passed_off_as_a_capital_of_none():
    assert analysis.answer(company().edited({"balance_sheet.other_liabilities": 80}), "survival").finding(
        "no_own_funds"
    )
    assert not analysis.answer(company(), "survival").finding("no_own_funds")
