import math

import pytest

from core.analyses import analysis
from core.base.errors import UserError
from core.editing.stress_sets import usual_stresses
from core.engines.outlook.plan import advised_ratio
from core.engines.outlook.standing import Standing
from core.engines.outlook.stresses import breaking_multiples, stressed
from core.narrative.solvency_wording import ratio_text, stress_text
from core.project.outlook import Stress
from tests.companies import three_lines
from tests.solvency.insurer import STORM, insurer

GROWING = {"lines.0.growth": 0.15, "lines.1.growth": 0.25, "lines.2.growth": -0.05}
GROWING |= {"plan": {"years": 3, "tax": 0.2, "dividend_share": 0.3}, "stresses": [{"name": "One", "equity": -0.1}]}


@pytest.fixture
def today():
    return Standing.of(insurer(perils=[STORM]))


@pytest.mark.parametrize(
    ("changes", "own_funds", "scr"),
    [
        ({"equity": -0.3, "property": -0.1}, 23121854.2, 17015010.7),
        ({"rates": 0.02}, 24308796.9, 17342631.8),
        ({"spreads": 0.015}, 25195353.0, 17445565.1),
        ({"reserves": 0.1}, 22975062.2, 18070765.4),
        ({"event": {"peril": "Storm", "years": 500}}, 15821854.2, 17482663.1),
        ({"equity": -0.2, "rates": -0.01, "spreads": 0.01, "reserves": 0.05}, 23342806.9, 17575265.9),
    ],
)
def test_a_stress_agrees_with_an_independent_calculation(today, changes, own_funds, scr):
    after = stressed(today, Stress(name="It", **changes))
    assert (after.own_funds, after.scr) == pytest.approx((own_funds, scr), rel=1e-7)


def test_a_stress_is_the_company_edited_by_hand(today):
    by_hand = today.company.edited(
        {f"lines.{at}.premium.rate": 0.9 * line.premium_rate for at, line in enumerate(today.company.lines)}
        | {"lines.2.premium.last_year": 3.5e6}
    )
    after, cheaper = stressed(today, Stress(name="It", premium=-0.1)), Standing.of(by_hand)
    assert after.own_funds == pytest.approx(cheaper.own_funds - 0.1 * (0.7 * 21e6 + 0.75 * 9e6 + 0.7 * 3.5e6))


def test_a_failing_reinsurer_loses_half_of_its_share_and_never_more_than_all(today):
    stress = Stress(name="It", reinsurer_fails="First", event={"peril": "Storm"})
    owed = 0.6 * (today.solvency.recoverables + 5e6)
    assert today.own_funds - stressed(today, stress).own_funds == pytest.approx(3e6 + owed / 2)
    alone = Stress(name="It", reinsurer_fails="First")
    assert today.own_funds - stressed(today, alone, 7).own_funds == pytest.approx(0.6 * today.solvency.recoverables)
    with pytest.raises(UserError, match="Third"):
        stressed(today, Stress(name="It", reinsurer_fails="Third"))


def test_each_reverse_stress_lands_on_its_ratio_or_never_can(today):
    stresses = usual_stresses(today.company)
    assert len(stresses) == 12
    for stress in stresses:
        at_whole, at_target, already = breaking_multiples(today, stress, 1.0, 1.4, 2.0)
        assert already == 0 and at_target <= at_whole
        for ratio, multiple in ((1.0, at_whole), (1.4, at_target)):
            if math.isfinite(multiple):
                assert stressed(today, stress, multiple).ratio == pytest.approx(ratio, abs=1e-4)
                assert stressed(today, stress, 0.9 * multiple).ratio > ratio
            else:
                assert min(stressed(today, stress, each).ratio for each in (1, 10, 1000)) > ratio
    reserves = Stress(name="It", reserves=0.1)
    (multiple,) = breaking_multiples(today, reserves, 1.0)
    assert multiple == pytest.approx(2.42060646, rel=1e-4)
    assert stress_text(today, reserves, multiple) == "reserves 24\u00a0% higher"


def test_the_plan_agrees_with_an_independent_calculation():
    plan = analysis.run(insurer(**GROWING), "stress").plan
    assert plan.own_funds == pytest.approx([25936548.7, 28139008.5, 30621099.7, 33510922.5], rel=1e-7)
    assert plan.scr == pytest.approx([16485695.9, 17930984.6, 20196503.5, 22881291.6], rel=1e-7)


def test_each_limit_applied_just_keeps_the_target():
    project = insurer(**GROWING)
    result = analysis.run(project, "stress")
    limits = result.limits
    capital = result.own_funds + limits.capital_to_raise
    for changes in ({"growth": limits.growth}, {"plan.dividend_share": limits.dividend_share}, {"capital": capital}):
        assert min(analysis.run(project.edited(changes), "stress").plan.ratio[1:]) == pytest.approx(1.5, abs=1e-4)


def test_a_company_that_loses_everything_is_told_what_to_raise():
    project = insurer(**GROWING | {"lines.0.premium.rate": 1e6, "plan.years": 5})
    result = analysis.run(project, "stress")
    assert result.plan.own_funds[-1] < 0 and math.isnan(result.limits.dividend_share)
    mended = analysis.run(project.edited({"capital": result.own_funds + result.limits.capital_to_raise}), "stress")
    assert min(mended.plan.ratio) == pytest.approx(1.5, abs=1e-3)
    assert analysis.present(project, "stress", result).finding("underwriting_loss")


def test_without_a_balance_sheet_the_loss_leaves_the_capital():
    project = three_lines(stresses=[{"name": "Reserves", "reserves": 0.1}, {"name": "Shares", "equity": -0.5}])
    result, year = analysis.run(project, "stress"), analysis.run(project, "one_year")
    assert result.ratio == pytest.approx(60 / year.unexpected_loss, rel=1e-3)
    larger = analysis.run(project.edited({"lines.0.reserve.amount": 99}), "one_year").unexpected_loss
    assert result.stresses["Reserves"].ratio == pytest.approx(51 / larger, rel=1e-3)
    assert result.stresses["Shares"].own_funds == pytest.approx(54)


def test_advice_cannot_game_the_formula(company):
    honest = advised_ratio(company)
    halved = {
        f"lines.{at}.premium.{key}": line.premium_rate / 2
        for at, line in enumerate(company.lines)
        for key in ("rate", "last_year")
    }
    overpaid = {"lines.1.reinsurance.layers.0.premium": 5e6}
    token = {"lines.0.reinsurance.layers": [{"attachment": 1000, "limit": 1}]}
    for changes in (halved, overpaid, token):
        assert Standing.of(company.edited(changes)).ratio > 1.01 * honest
        assert advised_ratio(company.edited(changes)) < 1.001 * honest


def test_a_ratio_is_never_rounded_up_to_a_target():
    assert [ratio_text(each)[:-2] for each in (1.496, 1.5, 1.477, 0.9999)] == ["149", "150", "148", "99"]
