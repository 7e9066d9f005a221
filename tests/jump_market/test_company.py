import math

import numpy as np
import pytest
from scipy.stats import gamma, nbinom

from core.analyses import analysis
from core.analyses.jump_market.model import JumpModel
from core.presentation.answer import Tone
from core.project.model import Project
from tests.companies import company

UNIT = {"law": "exponential", "mean": 1}
STEADY = {"rate": 1e7, "size": {"law": "empirical", "values": [1.3e-5]}}
LINES = [
    {"name": "A", "claims": {"rate": 60, "size": UNIT, "variation": 0.2}, "premium": {"loading": 0.3, "expenses": 0.3}},
    {"name": "B", "claims": {"rate": 10, "size": {"law": "exponential", "mean": 4}}, "premium": {"loading": 0.3}},
]
TWO_LINES = Project.from_dict(
    {"capital": 25, "common_variation": 0.1, "lines": LINES, "market": {"riskless_rate": 0.1, "risky_return": 0.2}}
)


def run(project, **settings):
    return analysis.run(project.edited({"analyses.jump_market": settings}), "jump_market")


def claims_moment(model, power):
    rate, law, factor = model.premiums
    return math.exp(model.log_moment(power)) - rate * factor**power * law.moment(power)


@pytest.mark.parametrize("power", [2, 4, 8])
def test_the_bound_takes_the_moments_of_the_clusters(power):
    """They come at the rate ln(1 + λv²)/v² and hold a logarithmic number of claims."""
    model, sizes = JumpModel.of(company(UNIT, rate=50, **{"claims.variation": 0.3})), np.arange(1, 400)
    rates = (4.5 / 5.5) ** sizes / sizes / 0.09
    assert claims_moment(model, power) == pytest.approx(rates @ [gamma.moment(power, size) for size in sizes], rel=1e-6)
    assert model.event_rate - model.premiums.rate == pytest.approx(-nbinom.logpmf(0, 1 / 0.09, 1 / 5.5))


def test_a_layer_leaves_the_claims_above_it():
    model = JumpModel.of(company(UNIT, **{"reinsurance.layers": [{"attachment": 1, "limit": 2}]}))
    assert claims_moment(model, 2) == pytest.approx(10 * (2 - 4 / math.e + 4 * math.exp(-3)), rel=1e-5)


def test_with_steady_premiums_and_no_stock_the_company_meets_the_solver():
    project = TWO_LINES.edited({"lines.0.premium": {"loading": 0.3}})
    result = run(project, premiums=STEADY, risky_share=0, horizon=12, paths=5000)
    solved = analysis.run(project.edited({"investment.riskless_share": 1}), "survival")
    assert result.ruin == pytest.approx(1 - solved.survival, abs=2 * result.ruin_error)
    reach = result.simulated_capital_high - result.simulated_capital_low
    assert result.simulated_capital == pytest.approx(solved.required_capital, abs=reach)


def test_expenses_take_their_share_of_every_premium():
    model = JumpModel.of(TWO_LINES)
    assert model.premiums.factor * TWO_LINES.premium_rate == pytest.approx(130)
    assert model.margin == pytest.approx(30)


def test_the_bound_counts_no_recovery_from_a_layer_with_yearly_terms():
    layer = {"attachment": 8, "limit": 8, "reinstatements": 1, "premium": 5}
    model = JumpModel.of(TWO_LINES.edited({"lines.1.reinsurance.layers": [layer]}))
    assert claims_moment(model, 2) == pytest.approx(60 * 2 + 10 * 32 + (0.2 * 60) ** 2 + (0.1 * 100) ** 2)
    assert model.margin == pytest.approx(30 - 5)


def test_the_answer_says_that_it_leaves_out_the_reserves():
    project = TWO_LINES.edited({"capital": 2000, "analyses.jump_market": {"paths": 100, "horizon": 1}})
    plain = analysis.answer(project, "jump_market")
    reserved = analysis.answer(project.edited({"lines.0.reserve": {"amount": 900, "variation": 0.1}}), "jump_market")
    assert reserved.sentence.startswith(plain.sentence)
    assert "reserves" in reserved.sentence.removeprefix(plain.sentence)
    assert [answer.figures[1].tone for answer in (plain, reserved)] == [Tone.GOOD, Tone.PLAIN]


@pytest.mark.parametrize(("capital", "first"), [(25, "Simulated ruin"), (2000, "Optimal share")])
def test_it_leads_with_the_simulation_where_the_bound_says_nothing(capital, first):
    project = TWO_LINES.edited({"capital": capital, "analyses.jump_market": {"paths": 300, "horizon": 2}})
    answer = analysis.answer(project, "jump_market")
    assert answer.figures[0].label == first
    assert ("simulated ruin over 2 years" in answer.sentence) == (capital == 25)
