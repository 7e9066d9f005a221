import json

import numpy as np
import pytest
from hypothesis import given, settings

from core.analyses import analysis
from core.engines.solver import solver
from core.presentation.answer import Tone
from core.presentation.chart import Line
from core.project import scenarios
from core.project.company import Company
from tests.companies import company
from tests.solver.test_properties import companies


def plain(text):
    return text.replace("\xa0", " ")


def test_the_thesis_example(kasko):
    answer = analysis.answer(kasko, "survival")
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
    assert "did not reach its tolerance" in analysis.answer(project, "survival").findings[0].text
    solver.solve.cache_clear()


def test_made_up_values_are_called_assumptions_until_edited():
    project = company().edited({"placeholders": ["premium.loading", "capital"]})

    def warnings(of):
        return [each.text for each in analysis.answer(of, "survival").findings if each.tone is Tone.WARNING]

    assert "the safety loading, the capital." in warnings(project)[0]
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
    project = project.edited({"analyses.simulation": {"paths": 40, "horizon": 20 / project.claims.rate}})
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
