import json
import math

import numpy as np
import pytest
from hypothesis import given, settings

from core.analyses import analysis
from core.editing import scenarios
from core.engines.solver import solver
from core.narrative import ruin_wording
from core.presentation.answer import Tone
from core.presentation.chart import Line
from core.project.company import Company
from tests.companies import company, three_lines
from tests.solver.test_properties import companies


def plain(text):
    return text.replace("\xa0", " ")


def test_the_thesis_example(kasko):
    answer = analysis.answer(kasko.edited({"data": {}}), "survival")
    assert [plain(each.value) for each in answer.figures[:3]] == ["91.51 %", "447.5", "97.5"]
    assert plain(answer.sentence) == "Capital of 350 thousand RUB is 97.5 thousand RUB short of the 95 % target."
    current = answer.charts[0].layers[0]
    assert np.interp(350, current.x, current.y) == pytest.approx(1 - 0.0849060764, abs=1e-5)


@pytest.mark.parametrize(
    ("per", "volatility", "capital", "survival"),
    [("day", 0.5, 164.890201, 0.838980242), ("year", 0.25, 2020.73707, 0.999990463)],
)
def test_equilibrium_against_an_independent_solver(kasko, per, volatility, capital, survival):
    project = kasko.edited({"premium.rate": 196.5, "market.per": per, "market.risky_volatility": volatility})
    result = analysis.run(project, "equilibrium")
    assert (result.capital, result.safer_below) == (pytest.approx(capital, rel=1e-4), "risky")
    assert result.survival == pytest.approx(survival, abs=1e-5)


@pytest.mark.parametrize(
    ("market", "safer"),
    [
        ((0.05, 0.04, 0.1), "riskless"),
        ((0.05, 0.1, 0.0), "risky"),
        ((0.05, 0.1, 0.6), "riskless"),
        ((0.05, 0.05, 0.0), None),
    ],
)
def test_no_crossing_says_which_asset_is_safer(market, safer):
    project = company(market=dict(zip(("riskless_rate", "risky_return", "risky_volatility"), market, strict=True)))
    result = analysis.run(project, "equilibrium")
    assert (result.capital, result.survival, result.safer_below) == (None, None, safer)


def test_certain_ruin_is_explained_with_its_figures():
    answer = analysis.answer(company(risky=(0.04, 0.3)), "survival")
    assert "return 4.00 % a year, which is no more than the 4.50 %" in plain(answer.sentence)
    assert [plain(each.value) for each in answer.figures[:2]] == ["0 %", "Out of reach"]


def test_survival_is_never_rounded_to_a_certainty():
    answer = analysis.answer(company(capital=1e6), "survival")
    assert (plain(answer.figures[0].value), plain(answer.figures[0].detail)) == ("> 99.9999 %", "ruin: < 10⁻¹⁵")
    assert "100" not in answer.tables[0].text(len(answer.tables[0].rows) - 1, 1)


def test_a_missed_tolerance_is_a_warning(monkeypatch):
    monkeypatch.setattr(solver, "_MESHES", (2, 4))
    project = company("empirical", loading=0.2345)
    assert not analysis.run(project, "survival").converged
    assert analysis.answer(project, "survival").findings[0].kind == "not_converged"
    solver.solve.cache_clear()


def test_made_up_values_are_called_assumptions_until_edited():
    project = company().edited({"placeholders": ["premium.loading", "capital"]})

    def warnings(of):
        return [each.text for each in analysis.answer(of, "survival").findings if each.tone is Tone.WARNING]

    assert "the capital, the safety loading." in warnings(project)[0]
    assert warnings(project.edited({"capital": 5, "premium.loading": 0.3})) == []


def test_a_pinned_scenario_is_drawn_and_compared(kasko):
    pinned = {name: getattr(kasko, name) for name in Company.model_fields} | {"name": "Before"}
    answer = analysis.answer(kasko.edited({"scenarios": [pinned], "premium.loading": 0.3}), "survival")
    line = next(layer for layer in answer.charts[0].layers if isinstance(layer, Line) and layer.label == "Before")
    assert np.interp(350, line.x, line.y) == pytest.approx(0.9151, abs=1e-4)
    assert [plain(answer.tables[1].text(3, column)) for column in (0, 3, 5)] == ["Before", "91.51 %", "447.5"]


@settings(max_examples=25)
@given(companies)
def test_any_company_gets_a_whole_answer(project):
    project = project.edited({"analyses.simulation": {"paths": 40, "horizon": 20 / project.line.claims.rate}})
    for name in ("survival", "equilibrium", "simulation"):
        result = analysis.run(project, name)
        json.dumps(analysis.as_json(result), allow_nan=False)
        answer = analysis.present(project, name, result)
        texts = [
            answer.sentence,
            *(each.value + each.detail for each in answer.figures),
            *(each.text for each in answer.findings),
        ]
        assert not {"—", "∞", "{"} & set("".join(texts))


def test_the_chart_reaches_the_required_capital_whatever_is_pinned(kasko):
    result = analysis.run(scenarios.pinned(kasko, "before").edited({"premium.loading": 0.01}), "survival")
    assert result.largest_capital > result.required_capital > 20 * result.scenarios["before"].required_capital


def test_files_of_different_periods_are_warned_of(kasko):
    def warned(project):
        return any("different periods" in finding.text for finding in analysis.answer(project, "survival").findings)

    assert warned(kasko.edited({"data.premiums.end": "2007-03-31"})) and not warned(kasko)


def test_a_claims_file_gives_the_headline_a_range_and_fewer_digits(kasko):
    result = analysis.run(kasko, "survival")
    low, high = result.required_capital_range
    assert 300 < low < 447.5 < high < 700
    capital = analysis.present(kasko, "survival", result).figures[1]
    assert capital.value == "450" and capital.detail.startswith("range")


def test_a_made_up_capital_gets_no_verdict():
    answer = analysis.answer(company().edited({"placeholders": ["capital"]}), "survival")
    assert answer.figures[0].label.startswith("Capital for") and "needs a capital" in answer.sentence
    assert {each.tone for each in answer.figures} == {Tone.PLAIN}


def test_the_walk_starts_at_the_closed_form_and_ends_at_the_company():
    changes = {"premium": {"rate": 30, "expenses": 0.3}, "claims.variation": 0.2, "reinsurance.retention": 4}
    result = analysis.run(company(riskless=0.04).edited(changes), "survival")
    steps = {each.step: each.required_capital for each in result.walk}
    assert list(steps) == ["classical", "expenses", "variation", "reinsurance", "investment"]
    for step, loading in (("classical", 1.0), ("expenses", 0.4)):
        assert steps[step] == pytest.approx(1.5 * (1 + loading) / loading * np.log(20 / (1 + loading)), rel=1e-6)
    assert steps["expenses"] < steps["variation"] and steps["investment"] == result.required_capital


def test_the_gains_cross_at_the_equilibrium(kasko):
    project = kasko.edited({"market.per": "day", "market.risky_volatility": 0.5, "data": {}})
    chart = analysis.answer(project, "survival").charts[0]
    _zero, riskless, risky, marker = chart.strip.layers
    below = risky.x < marker.x[0]
    assert np.all((risky.y > riskless.y) == below) and below.any() and not below.all()


@pytest.mark.parametrize(("shape", "loading"), [(1.1, 0.01), (1.01, 0.2), (1.3, 0.01)])
def test_a_capital_that_no_company_could_hold_is_out_of_reach(shape, loading):
    project = company({"law": "pareto", "shape": shape, "scale": 1}, loading=loading)
    assert analysis.answer(project, "survival").figures[1].value == "Out of reach"


def test_the_stated_error_holds_beyond_the_mesh():
    project = company({"law": "pareto", "shape": 1.1, "scale": 1}, loading=0.01, capital=1e30)
    result = analysis.run(project, "survival")
    # So far out, ψ/φ = Γ(1 − a)·u⁻ᵃ/θ to first order in the Laplace transform: a Mittag-Leffler tail, with a = 0.1.
    x = 0.01 * 1e30**0.1 / math.gamma(0.9)
    truth = sum((-1) ** (k + 1) / x**k / math.gamma(1 - 0.1 * k) for k in range(1, 9))
    assert result.required_capital == math.inf
    assert abs(1 - result.survival - truth) <= result.error


def test_the_capitals_that_scripts_read_do_not_follow_the_crossing():
    market = {"riskless_rate": 0.05, "risky_return": 0.1, "risky_volatility": 0.13}
    project = company(rate=3000, loading=1.0, capital=5, market=market, investment=None)
    result = analysis.run(project, "survival")
    assert result.capitals[-1] < result.equilibrium.capital < result.largest_capital


def test_survival_has_no_more_digits_than_the_low_end_of_its_range():
    error, within = ruin_wording.survival_range(0.000098, (0.9617, 0.999902))
    assert ruin_wording.survival_text(0.000098, error) == ">\xa099\xa0%" and within == "range 96\xa0% to 99.99\xa0%"


def test_a_sampling_interval_never_passes_a_certainty():
    texts = [ruin_wording.sampling_text(chance, 0.0003).replace("\xa0", " ") for chance in (0.0001, 0.5, 0.9999)]
    assert texts == ["at most 0.04 %", "± 0.030 %", "at least 99.96 %"]


def test_an_equilibrium_of_made_up_returns_says_so():
    made_up = company().edited({"placeholders": ["market.risky_return"]})
    details = [analysis.answer(each, "survival").figures[-1].detail for each in (made_up, company())]
    assert details[0] == "on assumed returns" != details[1]


def test_curves_that_cannot_be_seen_are_named_and_not_drawn(kasko):
    def pinned(name, **changes):
        other = kasko.edited(changes)
        return {key: getattr(other, key) for key in Company.model_fields} | {"name": name}

    scenarios = [pinned("Same"), pinned("Dearer", **{"premium.loading": 0.3}), pinned("Lost", **{"premium.loading": 0})]
    chart = analysis.answer(kasko.edited({"scenarios": scenarios, "data": {}}), "survival").charts[0]
    assert {"Same", "Dearer", "Lost"} & {layer.label for layer in chart.layers} == {"Dearer"}
    assert "“Same”" in chart.note and "“Lost”" in chart.note


@pytest.mark.parametrize("capital", [10, 100, 3000])
def test_the_strip_stays_on_its_axis_and_its_curves_are_in_the_legend(capital):
    chart = analysis.answer(three_lines(capital=capital), "survival").charts[0]
    lines, (low, high) = [each for each in chart.strip.layers if isinstance(each, Line)], chart.strip.y.limits
    assert len(lines) == 3 and all(low < np.nanmin(each.y) and np.nanmax(each.y) < high for each in lines)
    assert {each.label for each in lines} <= {each.label for each in chart.layers}


def test_the_reserves_are_a_step_of_the_walk_and_move_the_equilibrium():
    project = company(risky=(0.1, 0.1), riskless=0.02, reserve={"amount": 50, "variation": 0.1})
    counted, without = (analysis.run(project.edited({"ruin_counts_reserves": on}), "survival") for on in (True, False))
    assert [each.step for each in counted.walk] == ["classical", "reserves", "investment"]
    assert counted.walk[0] == without.walk[0] and counted.walk[1].required_capital > counted.walk[0].required_capital
    crossing = counted.equilibrium.capital
    risky, riskless = (counted.modes[mode].solution.ruin_at(crossing) for mode in ("risky", "riskless"))
    assert risky == pytest.approx(riskless, rel=1e-5) and crossing != pytest.approx(
        without.equilibrium.capital, rel=0.01
    )
