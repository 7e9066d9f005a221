"""The own view of a company with a balance sheet, and the steps from it to the SCR."""

import math
from dataclasses import astuple

import pytest

from core.analyses import analysis
from core.base.task import Task
from core.engines.standard_formula.assessment import solvency_of
from core.engines.year.capital import year_of
from tests.companies import three_lines
from tests.one_year.test_page import RULES, answer, run, with_file
from tests.solvency.insurer import STORM, insurer

CASES = {
    "usual": {},
    "tail": {f"{RULES}.measure": "tail_value_at_risk", f"{RULES}.level": 0.99},
    "tax and health": {"regulator.tax_relief": 0.2, "regulator.given.health": 2e6},
    "profit covers it": {"lines.0.premium.rate": 60e6},
    "simulated": {"lines.1.reinsurance.layers.0.reinstatements": 1, f"{RULES}.years": 4000},
}


def bars(shown, key):
    chart = next(each for each in shown.charts if each.key == key)
    steps = [float(each.top[0] - each.base) for each in chart.layers[1:]]
    return dict(zip(chart.y.categories[::-1], steps, strict=True))


@pytest.mark.parametrize("case", CASES)
def test_the_sources_lead_to_the_capital_and_the_bridge_on_to_the_scr(case):
    project = insurer(perils=[STORM], **CASES[case])
    result = run(project)
    shown, signed = analysis.present(project, "one_year", result), result.required_capital or result.year.shortfall
    assert sum(astuple(result.sources)) == pytest.approx(signed) == list(bars(shown, "sources").values())[-1]
    assert result.sources.investment > 0 > result.sources.asset_income
    assert result.bridge.own_view == pytest.approx(signed)
    assert sum(astuple(result.bridge)[:-2]) == pytest.approx(solvency_of(project).scr) == bars(shown, "bridge")["SCR"]
    assert (result.bridge.level != 0) == (case == "tail")


def test_the_formulas_non_life_step_by_hand():
    project = insurer()
    found, solvency = run(project).bridge, solvency_of(project)
    market, default = solvency.market.total, solvency.default.total

    def basic(non_life):
        squares = market**2 + default**2 + non_life**2
        return math.sqrt(squares + 0.5 * market * (default + non_life) + default * non_life)

    assert found.non_life == pytest.approx(solvency.basic_scr - basic(year_of(project).unexpected_loss), rel=1e-3)


def test_catastrophes_are_a_step_of_their_own():
    bare, stormy = run(insurer()).sources, run(insurer(perils=[STORM])).sources
    assert bare.catastrophes == 0
    assert (stormy.chance, stormy.varying_years) == pytest.approx((bare.chance, bare.varying_years))
    line = {"lines": insurer().lines[1:2], "reinsurance": None, "reserve": None}
    alone = insurer(lines=line.pop("lines")).edited(line)
    added = year_of(alone.edited({"perils": [STORM | {"layers": []}]})).unexpected_loss - year_of(alone).unexpected_loss
    assert stormy.catastrophes == pytest.approx(added, rel=1e-3)


@pytest.mark.parametrize("project", [insurer(), three_lines()], ids=["sheet", "none"])
def test_one_company_has_one_ratio(project):
    result, stress = run(project), analysis.first_result(project, "stress", Task())
    card = analysis.present(project, "one_year", result).figures[-1]
    assert card == analysis.present(project, "stress", stress).figures[0]
    assert result.solvency_ratio == pytest.approx(stress.own_funds / result.required_capital)


def test_own_funds_below_zero_count_in_the_chance_of_insolvency():
    project = insurer(**{"balance_sheet.other_liabilities": 60e6})
    assert solvency_of(project).own_funds < -20e6 and run(project).insolvency > 0.999


def test_the_sources_show_the_profit_that_the_sentence_names():
    project = with_file()
    assert bars(answer(project), "sources").popitem()[1] == pytest.approx(run(project).required_capital)
    steps = bars(answer(project), "sources")
    assert steps.get("Expected profit", steps.get("Expected loss")) == pytest.approx(-run(project).expected_profit)
