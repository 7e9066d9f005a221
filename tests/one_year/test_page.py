import math
from dataclasses import astuple

import pytest
from scipy import stats

from core.analyses import analysis
from core.base.task import Task
from core.editing import lines as lines_of
from core.editing import scenarios, units
from core.engines.aggregate import loss
from core.engines.standard_formula.solvency_one import fixed_margin
from core.engines.standard_formula.underwriting import premium_and_reserve
from core.engines.year.capital import required_capital, year_of
from core.presentation.answer import Tone
from tests.companies import SAMPLE, company, three_lines

RULES = "analyses.one_year"


def run(project):
    return analysis.first_result(project, "one_year", Task())


def answer(project):
    return analysis.present(project, "one_year", run(project))


def with_file(values=SAMPLE, **changes):
    size, file = {"law": "empirical", "values": values}, {"values": values, "years": 5}
    return company(size, rate=len(values) / 5, loading=0.05, **{"data.claims": file} | changes)


def test_three_lines_with_reserves_add_up():
    result = run(three_lines())
    assert sum(astuple(result.sources)) == pytest.approx(result.required_capital)
    lines = [lines_of.alone(three_lines(), index) for index in range(3)]
    gross = [each.edited({"reinsurance": None}) for each in lines]
    new = [each.edited({"reserve": None}) for each in gross]
    net, gross, new = (sum(year_of(each).unexpected_loss for each in group) for group in (lines, gross, new))
    steps = result.sources.reserves, result.sources.reinsurance, result.sources.diversification
    assert steps == pytest.approx((gross - new, net - gross, result.unexpected_loss - net))
    assert sum(each.contribution for each in result.lines.values()) == pytest.approx(result.unexpected_loss)
    assert all(0 < each.contribution < each.alone for each in result.lines.values())
    assert required_capital(three_lines()) == pytest.approx(result.required_capital, rel=1e-6)
    assert run(three_lines(capital=result.required_capital)).insolvency == pytest.approx(0.005, rel=1e-4)


def test_neither_the_currency_nor_the_unit_of_time_matters():
    usual = required_capital(three_lines())
    assert required_capital(three_lines(unit=3.7e6)) == pytest.approx(3.7e6 * usual, rel=1e-4)
    assert required_capital(units.with_time_unit(three_lines(), "day")) == pytest.approx(usual, rel=1e-6)


@pytest.mark.parametrize("measure", ["value_at_risk", "tail_value_at_risk"])
def test_a_sure_loss_needs_what_the_lognormal_law_gives(measure):
    """All is ceded, at 3 more than the premium."""
    changes = {"reinsurance": {"ceded_share": 1, "loading": 0.4}, f"{RULES}.measure": measure}
    score, median = stats.norm.ppf(0.005), 0.05 - 0.2**2 / 2
    growth = (
        math.exp(median + 0.2 * score) if measure[0] == "v" else math.exp(0.05) * stats.norm.cdf(score - 0.2) / 0.005
    )
    assert run(company(risky=(0.05, 0.2), **changes)).required_capital == pytest.approx(3 / growth, rel=1e-3)


def test_capital_premium_and_investment_need_no_new_transform(monkeypatch):
    before = run(three_lines())
    monkeypatch.setattr(loss.AggregateLoss, "tails", None)
    moved = run(three_lines(**{"capital": 70, "lines.0.premium.rate": 190, "investment.risky_share": 0.3}))
    assert (moved.unexpected_loss, moved.solvency_ratio) == (before.unexpected_loss, 70 / moved.required_capital)
    assert moved.expected_profit < before.expected_profit and moved.required_capital > before.required_capital


def test_profit_that_covers_the_bad_year_is_said_in_words():
    project = company(rate=1000, loading=0.5)
    result, shown = run(project), answer(project)
    assert result.required_capital == 0 and shown.figures[0].label == "Unexpected loss"
    assert f"{result.expected_profit - result.unexpected_loss:.0f} to spare" in shown.sentence


def test_a_company_that_makes_a_loss_needs_that_on_top():
    project = company(loading=-0.3)
    result = run(project)
    assert result.required_capital == pytest.approx(result.unexpected_loss + 4.5)
    assert "4.5" in answer(project).finding("expected_loss").text


def test_a_scenario_takes_the_files_of_the_project():
    pinned = scenarios.pinned(with_file(), "Before").edited({"premium.loading": 0.1})
    assert run(pinned).scenarios["Before"].required_capital == run(with_file()).required_capital
    now, before = next(view for view in answer(pinned).tables if view.key == "scenarios").rows
    assert before[2] - now[2] == pytest.approx(0.05 * SAMPLE.sum() / 5)


def test_yearly_terms_that_never_bite_change_nothing_beyond_the_sampling_error():
    exact = run(three_lines())
    simulated = run(three_lines(**{"lines.1.reinsurance.layers.0.reinstatements": 50, f"{RULES}.years": 60_000}))
    assert simulated.simulated_years and not exact.simulated_years
    assert abs(simulated.required_capital - exact.required_capital) < 2 * simulated.required_capital_error
    assert simulated.required_capital_error < 0.05 * exact.unexpected_loss
    assert sum(astuple(simulated.sources)) == pytest.approx(simulated.required_capital)


def test_survival_asks_for_more_than_a_year_at_the_same_level():
    found = analysis.run(three_lines(), "one_year").horizons
    bare = three_lines(**{f"lines.{index}.reserve": None for index in range(3)})
    assert found.new_business == pytest.approx(required_capital(bare))
    assert found.at_target == pytest.approx(required_capital(bare.edited({f"{RULES}.level": bare.target})))
    assert found.at_target < found.unlimited == analysis.run(three_lines(), "survival").required_capital


def test_the_standard_formula():
    def line(segment, premium, reserve):
        claims = {"rate": 100, "size": {"law": "exponential", "mean": premium / 160}}
        own = {"premium": {"rate": premium}, "reserve": {"amount": reserve}}
        return {"name": segment, "segment": segment, "claims": claims, **own}

    lines = [line("motor_liability", 100, 150), line("other_motor", 80, 20), line("property", 50, 30)]
    project = three_lines(lines=lines)
    assert premium_and_reserve(project).premium_and_reserve == pytest.approx(81.7303836)
    covered = project.edited({"lines.2.reinsurance.layers": [{"attachment": 1, "limit": 1, "premium": 10}]})
    own = premium_and_reserve(covered).segments["property"]
    assert (own.premium_volume, own.np_factor) == (40, 0.8)
    overruled = covered.edited({f"{RULES}.regulator.segments.property": {"np_factor": 1, "reserve_volume": 0}})
    assert premium_and_reserve(overruled).segments["property"].charge == pytest.approx(3 * 0.08 * 40)


def test_a_line_without_a_segment_has_no_standard_formula():
    formula = run(three_lines(**{"lines.1.segment": None})).standard_formula
    assert formula.premium_and_reserve is None and list(formula.lines_without_segment) == ["Fire"]


def test_the_fixed_margin_credits_at_most_half_for_reinsurance():
    project = company(**{"reinsurance.ceded_share": 0.8})
    assert fixed_margin(project).required == pytest.approx(0.5 * 0.23 * 15)
    assert fixed_margin(company(loading=1)).required == pytest.approx(0.16 * 30)


def test_a_made_up_capital_gets_no_verdict():
    shown = answer(company(placeholders=("capital",)))
    assert [each.value for each in shown.figures[2:]] == ["—", "—"]
    assert all(each.tone is Tone.PLAIN for each in shown.figures)


def test_a_simulated_tail_value_at_risk_keeps_the_tail_that_no_sample_holds():
    size, layer = {"law": "pareto", "shape": 1.4, "scale": 5}, {"attachment": 20, "limit": 30}
    changes = {"claims.variation": 0.1, f"{RULES}.measure": "tail_value_at_risk", "reinsurance.layers": [layer]}
    exact = company(size, rate=30, **changes)
    simulated = year_of(exact.edited({"reinsurance.layers.0.reinstatements": 1000}))
    assert abs(simulated.required_capital - required_capital(exact)) < 1.5 * simulated.capital_error
    assert simulated.capital_error < 0.06 * simulated.required_capital


def test_a_cap_far_below_the_claims_makes_them_all_alike():
    project = company({"law": "lognormal", "mu": 9.2, "sigma": 1.5}, rate=88.5, **{"claims.largest": 1e-9})
    assert run(project).net.value_at_risk == pytest.approx(1e-9 * stats.poisson.ppf(0.995, 88.5), rel=5e-3)
