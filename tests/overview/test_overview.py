import math

import pytest

from core.analyses import analysis
from core.base.task import Task
from core.engines.year.capital import required_capital
from core.presentation.answer import Tone
from tests.companies import SAMPLE, company, three_lines


def plain(text):
    return text.replace("\xa0", " ")


@pytest.fixture(scope="module")
def project():
    return three_lines(**{"lines.2.data.claims": {"values": 2 * SAMPLE, "years": 25}, "analyses.one_year.level": 0.99})


@pytest.fixture(scope="module")
def result(project):
    return analysis.run(project, "overview")


def test_each_measure_is_its_own_pages(project, result):
    year, survival = analysis.run(project, "one_year"), analysis.run(project, "survival")
    assert result.measures["one_year"].capital == pytest.approx(year.required_capital, rel=1e-4)
    assert result.measures["standard_formula"].capital == year.standard_formula.premium_and_reserve
    assert result.measures["unlimited"].capital == survival.required_capital
    assert result.measures["unlimited"].range == survival.required_capital_range
    low, high = result.measures["one_year"].range
    assert low < year.required_capital < high


def test_the_lines_by_hand(result):
    motor = result.lines["Motor"]
    assert (motor.premium, motor.combined_ratio, motor.expected_profit) == pytest.approx((200, 0.9, 20))


def test_the_fan_ends_where_the_years_distribution_does(project):
    cash = project.edited({"investment": None, "analyses.one_year.estimation_error": False})
    result = analysis.run(cash, "overview")
    for share, capital in zip((0.05, 0.25, 0.5, 0.75, 0.95), result.fan.quantiles[:, -1], strict=True):
        # Four standard errors of 2,000 paths.
        assert result.year.insolvency(cash.capital - capital) == pytest.approx(
            share, abs=4 * math.sqrt(share * (1 - share) / 2000)
        )


@pytest.mark.parametrize(
    ("capital", "verdict", "tone"),
    [
        (1, "falls short on every measure", Tone.BAD),
        (10, "falls short on 2 of the 3", Tone.BAD),
        (99, "covers the measures worked out (Solvency II needs a segment)", Tone.GOOD),
    ],
)
def test_the_verdict(capital, verdict, tone):
    answer = analysis.answer(company(capital=capital), "overview")
    assert verdict in answer.sentence and answer.figures[0].tone is tone


def test_certain_ruin_is_never_called_covered():
    answer = analysis.answer(company(loading=-0.1, capital=1e4), "overview")
    assert "no capital meets the target" in answer.sentence and "Ruin is certain" in answer.findings[0].text


def test_a_made_up_capital_is_asked_for_first_and_the_rest_by_their_effect():
    made_up = ["common_variation", "premium.expenses", "capital"]
    project = company(premium={"rate": 30, "expenses": 0.3}, common_variation=0.08, placeholders=made_up)
    result = analysis.run(project, "overview")
    assert [each.keys[0] for each in result.assumptions] == made_up[::-1]
    dearer = analysis.run(project.edited({"premium.expenses": 0.4}), "overview").measures
    assert result.assumptions[1].rises == pytest.approx(
        {name: dearer[name].capital - result.measures[name].capital for name in ("one_year", "unlimited")}
    )
    assert plain(analysis.present(project, "overview", result).tables[-1].rows[1][0]) == "The expenses, 30 %"
    assert plain(analysis.present(project, "overview", result).sentence).startswith("The company needs")


def test_the_parts_fill_in():
    shown, project = [], company()
    analysis.run(
        project,
        "overview",
        Task(on_partial=lambda so_far: shown.append(len(analysis.present(project, "overview", so_far).views))),
    )
    assert shown == [3, 4, 4, 5]


def test_a_capital_that_rests_on_the_assumed_largest_claim_says_so():
    sizes = [(1 - (place + 0.5) / 80) ** -0.9 for place in range(80)]
    claims = {"rate": 40, "size": {"law": "empirical", "values": sizes}}
    project = company().edited({"claims": claims, "premium.rate": 250, "data.claims": {"values": sizes, "years": 2}})
    result = analysis.run(project, "overview")
    needed, (largest,) = result.measures["one_year"].capital, result.assumptions
    higher = analysis.run(project.edited({"claims.largest": 40 / 3 * max(sizes)}), "overview")
    assert largest.keys == ("claims.largest",) and higher.assumptions == ()
    assert largest.rises["one_year"] == pytest.approx(higher.measures["one_year"].capital - needed)
    hanging = needed - required_capital(project.edited({"claims.largest": max(sizes)}))
    assert needed - result.assumed_limit.capital_at_seen == pytest.approx(hanging) and hanging > 0
    assert f"{round(hanging, -1):.0f} hangs on" in analysis.present(project, "overview", result).sentence


def test_a_rise_within_the_methods_error_is_none():
    project = company(common_variation=1e-4, placeholders=["common_variation"])
    assert analysis.answer(project, "overview").tables[-1].rows[0][1:] == ["0", "0"]
