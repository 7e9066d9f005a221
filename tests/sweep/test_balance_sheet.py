import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.sweep import controls
from core.base.errors import UserError
from core.base.task import Task
from core.engines.outlook.plan import advised_ratio
from core.engines.outlook.standing import Standing, with_own_funds
from core.engines.outlook.stresses import stressed
from core.project import storage
from core.project.outlook import Stress
from core.sensitivity.sheet_variables import DURATION, EQUITY, OTHER_LIABILITIES, RATES, RESERVES
from core.sensitivity.tornado import CLAIM_SIZE, tornado
from core.sensitivity.trials import Trials
from core.sensitivity.variables import tried, variables
from tests.solvency.insurer import STORM, insurer


def swept(project, **settings):
    project = project.edited({"analyses.sweep": {"goal": "ratio"} | settings})
    result = analysis.run(project, "sweep")
    return result, analysis.present(project, "sweep", result)


@pytest.mark.parametrize("capital", [{}, {"capital": 20e6}], ids=["as typed", "after a dividend"])
@pytest.mark.parametrize(("key", "stress"), [(RESERVES, {"reserves": 0.1}), (RATES, {"rates": 0.02})])
def test_the_ratio_is_that_of_the_same_stress(key, stress, capital):
    project = insurer(**capital)
    today = Standing.of(project)
    result, _answer = swept(project, vary=key, values=[0, *stress.values()])
    assert result.results == pytest.approx([today.ratio, stressed(today, Stress(name="S", **stress)).ratio])


def test_a_higher_reserve_comes_off_the_capital_under_every_target():
    project = with_own_funds(insurer())
    trials, higher = Trials(project, Task()), {"lines.0.reserve.amount": 29e6}
    assert 9e6 < project.capital - trials.capital(higher) < 11e6
    by_hand = analysis.run(insurer(**higher), "survival")
    assert trials.assessed(higher).ruin == pytest.approx(1 - by_hand.survival, rel=1e-4)
    assert trials.assessed({"lines.0.reserve.amount": 60e6}).ruin == 1


def test_each_lever_gives_the_value_asked_for_and_a_trade_leaves_own_funds_alone():
    project = with_own_funds(insurer())
    for key, value in ((EQUITY, 0.0), (EQUITY, 0.8), (DURATION, 7.0)):
        after = tried(project, {key: value})
        assert variables(after)[key].value == pytest.approx(value)
        assert after.capital == pytest.approx(project.capital)
    assert tried(project, {OTHER_LIABILITIES: 3.5e6}).capital == pytest.approx(project.capital - 1e6)
    with pytest.raises(UserError, match="Share in equity"):
        swept(insurer(), vary=EQUITY, values=[0.99])


def test_what_is_solved_for_just_keeps_the_target():
    project = insurer(perils=[STORM], target_ratio=1.2)
    for key in ("capital", EQUITY):
        result, _answer = swept(project, vary="perils.0.scale", values=[1, 1.2], solve_for=key)
        assert (result.results[1] > result.results[0]) == (key == "capital")
        company = tried(with_own_funds(project), {"perils.0.scale": 1.2, key: result.results[1]})
        assert advised_ratio(company) == pytest.approx(1.2, abs=1e-4)


def test_lower_prices_do_not_pass_for_a_better_ratio():
    project = insurer(**{f"lines.{index}.premium.last_year": None for index in range(3)}, target_ratio=1.5)
    result, answer = swept(project, vary="premium.loading", values=[-0.5, project.loading])
    assert result.results[0] > result.results[1]
    assert result.curves[0].target_met[0].low > -0.45
    assert answer.finding("prices_flatter")
    assert "A year on, where lower" in [layer.label for layer in answer.charts[0].layers]


def test_larger_claims_leave_the_perils_and_the_sheet_as_they_are():
    claims = {"rate": 50, "size": {"law": "exponential", "mean": 3e5}}
    line = {"name": "Property", "claims": claims, "premium": {"rate": 22e6}, "reserve": {"amount": 2e7}}
    project = with_own_funds(insurer(lines=[line], perils=[STORM | {"layers": []}], common_variation=0))
    swing = next(each for each in tornado(project, 0.1, Task()).swings if each.key == CLAIM_SIZE)
    larger = analysis.run(project.edited({"claims.size.mean": 3.3e5}), "survival")
    assert swing.capital_raised == pytest.approx(larger.required_capital, rel=1e-4)


@pytest.mark.parametrize("name", ["three-lines", "kasko", "mutual"])
def test_the_page_opens_on_a_curve_that_is_not_flat(name, request):
    if name == "mutual":
        project = storage.load(request.getfixturevalue("shared_data") / "projects" / "mutual.solvency")
    else:
        project = examples.build(name)
    project = project.edited({"analyses.sweep.points": 5})
    results = analysis.run(project, "sweep").results
    assert np.ptp(results[1:]) > 0.1 * results.max()
    assert sum(each.chosen for each in controls.questions(project)) == 1


def test_every_question_and_target_on_offer_can_be_answered():
    project = insurer(**{"analyses.sweep.points": 2})
    options = [*controls.questions(project)[:4], *controls.goal_options(project)]
    assert len(options) == 7
    for option in options:
        assert np.isfinite(analysis.run(project.edited(option.change.values), "sweep").results).any()
