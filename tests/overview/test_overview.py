import math

import pytest

from core.analyses import analysis
from core.analyses.overview.ruin import MANY_LINES, equilibrium_of, solution_of, unlimited_trials
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.engines.year.capital import required_capital
from core.presentation.answer import Tone
from core.project.model import Project
from core.sensitivity.crossing import crossing
from tests.companies import SAMPLE, company, three_lines


def plain(text):
    return text.replace("\xa0", " ")


def view(answer, key):
    return next(each for each in answer.views if each.key == key)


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


def test_a_made_up_capital_is_asked_for_first_and_the_rest_by_their_effect():
    made_up = ["common_variation", "premium.expenses", "capital"]
    project = company(premium={"rate": 30, "expenses": 0.3}, common_variation=0.08, placeholders=made_up)
    result = analysis.run(project, "overview")
    assert [each.keys[0] for each in result.assumptions] == ["capital", "common_variation", "premium.expenses"]
    dearer = analysis.run(project.edited({"premium.expenses": 0.4}), "overview").measures
    assert result.assumptions[2].rises == pytest.approx(
        {name: dearer[name].capital - result.measures[name].capital for name in ("one_year", "unlimited")}
    )
    answer = analysis.present(project, "overview", result)
    assert [plain(row[0]) for row in view(answer, "assumed").rows] == [
        "The common variation, 8 %",
        "The expenses, 30 %",
    ]
    (figure,) = answer.figures
    assert (figure.label, figure.tone) == ("Unexpected loss", Tone.PLAIN) and "%" not in answer.sentence
    assert {"stresses", "plan"}.isdisjoint(each.key for each in answer.views)


def test_the_verdict_comes_first_and_the_parts_fill_in():
    shown, project = [], company()
    task = Task(on_partial=lambda so_far: shown.append(analysis.present(project, "overview", so_far)))
    final = analysis.answer(project, "overview", task)
    assert all((each.sentence, each.figures) == (final.sentence, final.figures) for each in shown)
    assert [len(each.views) for each in (*shown, final)] == [3, 6, 7, 8]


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
    answer = analysis.present(project, "overview", result)
    assert f"{round(hanging, -1):.0f} hangs on" in answer.finding("assumed_limit").text
    assert answer.offers[-1].leads_to == "claims.largest"
    assert largest.ratio == pytest.approx(higher.ratio)


def test_a_rise_within_the_methods_error_is_none():
    project = company(common_variation=1e-4, placeholders=["common_variation"])
    assert analysis.run(project, "overview").assumptions[0].rises == {"one_year": 0, "unlimited": 0}


def test_many_lines_get_survivals_capital_from_a_fixed_mesh():
    def line(at):
        claims = {"rate": 20 + at, "variation": 0.1, "size": {"law": "lognormal", "mu": 0.01 * at, "sigma": 1}}
        return {"name": f"L{at}", "claims": claims, "premium": {"loading": 0.15}}

    project = Project.from_dict({"capital": 60, "common_variation": 0.05, "lines": list(map(line, range(MANY_LINES)))})
    process = RiskProcess.of(project)
    exact = solve(process).capital_for(project.target)
    assert solution_of(project, process).capital_for(project.target) == pytest.approx(exact, rel=1e-4)
    assert unlimited_trials(project)(project, Task()).assessed({}).required_capital == pytest.approx(exact, rel=1e-3)
    assert equilibrium_of(project).safer_below is crossing(project).safer_below is None
