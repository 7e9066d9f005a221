import pytest

from core.analyses import analysis
from core.presentation.answer import Tone
from tests.companies import company

QUICK = {
    "analyses.simulation": {"paths": 500, "horizon": 2},
    "analyses.sweep": {"vary": "capital", "values": [50, 60]},
    "analyses.strategy": {"largest_risky_share": 0, "largest_ceded_share": 0},
    "analyses.portfolio": {"paths": 500, "stages": 1},
    "analyses.jump_market": {"paths": 100, "horizon": 2},
}
TURN_ON = {"ruin_counts_reserves": True}


def old_project(reserve=100, **changes):
    reserve = {"amount": reserve, "variation": 0.1}
    return company(capital=80, reserve=reserve, ruin_counts_reserves=False, **QUICK).edited(changes)


def offered(answer):
    return any(each.values == TURN_ON for each in answer.offers)


@pytest.mark.parametrize("name", ["survival", "equilibrium", "simulation", "sweep", "strategy", "portfolio"])
def test_a_large_reserve_that_is_left_out_is_amber_until_the_offer_is_taken(name):
    result = analysis.run(old_project(), name)
    before, after = analysis.present(old_project(), name, result), analysis.answer(old_project(**TURN_ON), name)
    assert before.finding("material_left_out").tone is Tone.WARNING and offered(before)
    assert Tone.GOOD not in [each.tone for each in before.figures]
    assert "reserve" in analysis.published(old_project(), name, result)["left_out"]
    assert not after.finding("material_left_out") and not offered(after)


@pytest.mark.parametrize("name", ["overview", "one_year"])
def test_a_page_that_counts_the_reserves_for_a_year_only_makes_the_offer(name):
    answer = analysis.answer(old_project(), name)
    assert offered(answer) and not answer.finding("material_left_out")
    assert [each.kind for each in answer.findings].count("reserves_left_out") == 1


def test_the_jump_market_warns_but_has_nothing_to_offer():
    answer = analysis.answer(old_project(), "jump_market")
    assert answer.finding("material_left_out") and not offered(answer)


def test_a_tenth_of_the_requirement_takes_away_the_capital_to_spare():
    # The unexpected loss is 21, and the whole run-off's 99.5 % point is 0.35 of the reserve.
    small, large = (analysis.answer(old_project(reserve), "survival") for reserve in (5, 7))
    assert small.finding("left_out").tone is Tone.PLAIN and not small.finding("material_left_out") and offered(small)
    assert large.finding("material_left_out") and not large.finding("left_out")
    assert "to spare" in small.sentence and "to spare" not in large.sentence
    assert len(large.figures) == len(small.figures) - 1


def test_what_cannot_matter_is_not_mentioned_but_scripts_still_get_it():
    project = company(segment="property", growth=0.1)
    result = analysis.run(project, "survival")
    answer = analysis.present(project, "survival", result)
    assert not any(each.omission for each in answer.findings) and not answer.offers
    assert analysis.published(project, "survival", result)["left_out"] == ["segment", "growth"]
