import pytest

from core.analyses import analysis
from core.analyses.sweep import controls, plan
from core.analyses.sweep.settings import Settings
from core.base.task import Task
from core.engines.year.capital import required_capital
from core.sensitivity.tornado import CLAIM_SIZE, tornado
from core.sensitivity.trials import trials_for
from core.sensitivity.variables import variables
from tests.companies import company, three_lines


def needed(project):
    return analysis.run(project, "survival").required_capital


def swept(project, **settings):
    project = project.edited({"analyses.sweep": settings})
    result = analysis.run(project, "sweep")
    assert "{" not in analysis.present(project, "sweep", result).sentence
    return result


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("common_variation", 0.12),
        ("claims.variation", 0.2),
        ("lines.Fire.claims.variation", 0.3),
        ("lines.1.reinsurance.layers.1.limit", 20),
        ("lines.0.premium.expenses", 0.35),
        ("lines.1.claims.largest", 90),
    ],
)
def test_a_point_is_the_company_with_that_value(key, value):
    result = swept(three_lines(), vary=key, values=[value], solve_for="capital")
    assert result.results[0] == pytest.approx(needed(three_lines(**{key: value})), rel=1e-9)


def test_expenses_come_out_of_the_same_premium():
    result = swept(company(loading=1.0), vary="premium.expenses", values=[0.3], solve_for="capital")
    assert result.results[0] == pytest.approx(needed(company(loading=0.4)), rel=1e-9)


def test_the_loading_of_all_lines_moves_their_premiums_in_proportion():
    project = three_lines()
    result = swept(
        project, vary="premium.loading", values=[project.loading, 1.1 * project.loading + 0.1], solve_for="capital"
    )
    dearer = {f"lines.{index}.premium.rate": 1.1 * line.premium_rate for index, line in enumerate(project.lines)}
    assert result.results == pytest.approx([needed(project), needed(project.edited(dearer))], rel=1e-7)


def test_every_variable_of_several_lines_has_a_range_that_works():
    project = three_lines()
    for key, each in variables(project).items():
        tried = project.edited({"analyses.sweep": {"vary": key, "points": 3}})
        low, _middle, high = plan.values_of(tried, tried.settings(Settings), plan.members(tried, Settings(), Task()))
        assert low < high and (each.value is None or low <= each.value <= high), key


def test_the_one_year_capital_is_plotted_and_solved_for():
    project = three_lines(**{"analyses.one_year.level": 0.99})
    plotted = swept(project, goal="one_year", vary="lines.0.reserve.amount", values=[200], solve_for="capital")
    larger = project.edited({"lines.0.reserve.amount": 200})
    assert plotted.results[0] == pytest.approx(analysis.run(larger, "one_year").required_capital, rel=1e-4)
    solved = swept(project, goal="one_year", vary="capital", values=[20], solve_for="premium.expenses")
    premiums = {f"lines.{index}.premium.rate": line.premium_rate for index, line in enumerate(project.lines)}
    edge = project.edited(premiums | {"premium.expenses": solved.results[0]})
    assert required_capital(edge) == pytest.approx(20, rel=1e-4)


def test_leaving_the_one_year_goal_drops_what_only_it_has():
    project = three_lines(**{"analyses.sweep": {"goal": "one_year", "vary": "lines.0.reserve.amount", "points": 2}})
    project = project.edited({"lines.0.reserve": None})
    back = project.edited(controls.goal_options(project)[0].change.values)
    assert analysis.run(back, "sweep").vary == "premium.loading"


@pytest.mark.parametrize("one_year", [False, True])
def test_the_tornado_scales_claims_and_nothing_else(one_year):
    project = three_lines(**{"lines.2.premium.rate": 60})
    larger = project.edited(
        {
            "lines.0.claims.size.scale": 1.1,
            "lines.1.claims.size.scale": 4.4,
            "lines.2.claims.size.values": 1.1 * project.lines[2].claims.size.values.array,
        }
    )
    swing = next(
        each
        for each in tornado(project, 0.1, Task(), trials_for("one_year" if one_year else "unlimited")).swings
        if each.key == CLAIM_SIZE
    )
    assert swing.capital_raised == pytest.approx(required_capital(larger) if one_year else needed(larger), rel=1e-4)


def test_the_reserve_is_varied_solved_for_and_ranked_for_an_unlimited_horizon():
    project, key = three_lines(), "lines.0.reserve.amount"
    capital = needed(project.edited({key: 400}))
    assert capital > 1.05 * needed(project)
    assert swept(project, vary=key, values=[400], solve_for="capital").results[0] == pytest.approx(capital, rel=1e-4)
    solved = swept(project, vary="capital", values=[capital], solve_for=key)
    assert solved.results[0] == pytest.approx(400, rel=2e-3)
    swing = next(each for each in solved.tornado.swings if each.key == "reserve.amount")
    assert swing.capital_raised == pytest.approx(needed(project.edited({key: 99})))
