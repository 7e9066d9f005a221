"""The analysis as a whole."""

import json

import numpy as np
import pytest

from core import examples
from core.analyses import analysis
from core.analyses.dividends.dynamics import NOTHING, Rule
from core.analyses.dividends.recursion import outcome_of
from core.analyses.dividends.settings import KEY
from core.base.errors import Cancelled
from core.base.task import Task
from core.presentation.answer import Tone


def paper(capital=40.0, **settings):
    changes = {f"{KEY}.{name}": value for name, value in ({"paths": 1000} | settings).items()}
    return examples.build("dividends").edited({"capital": capital, **changes})


def answered(project):
    result = analysis.run(project, "dividends")
    return result, analysis.present(project, "dividends", result)


def warnings(answer):
    return {finding.kind for finding in answer.findings if finding.tone is not Tone.PLAIN}


def test_the_constrained_rule_can_exceed_its_own_risk_and_the_page_says_so():
    result, answer = answered(paper(30.0))
    assert result.examined.outcome.ruin == pytest.approx(0.0625, abs=1e-4)
    assert "examined" in warnings(answer)
    assert result.best is None
    assert f"can start from a capital of {result.capital_to_start:.2f}." in answer.sentence
    enough = outcome_of(result.model.dynamics, NOTHING, 10, result.capital_to_start)
    assert enough.ruin == pytest.approx(0.05, abs=1e-5)
    assert json.loads(json.dumps(analysis.as_json(result), allow_nan=False))["ruin"] == result.ruin.tolist()


@pytest.mark.parametrize("risk", [0.05, 0.9])
def test_no_setting_on_a_grid_beats_the_best_of_its_family(risk):
    result, answer = answered(paper(risk=risk))
    grids = {"constant": (Rule.constant, 20), "percent": (Rule.percent, 1), "barrier": (Rule.barrier, 100)}
    for found in result.strategies:
        assert found.outcome.ruin <= risk
        assert found.outcome.dividends <= result.best.outcome.dividends
        if found.kind in grids:
            make, top = grids[found.kind]
            tried = [outcome_of(result.model.dynamics, make(each), 10, 40.0) for each in np.linspace(0, top, 41)]
            assert max(each.dividends for each in tried if each.ruin <= risk) <= found.outcome.dividends * (1 + 1e-5)
    adopted = analysis.run(paper(risk=risk).edited(answer.tables[0].changes[0].values), "dividends")
    assert adopted.examined.outcome.dividends == pytest.approx(result.best.outcome.dividends, rel=1e-4)


def test_the_stationary_dividend_is_worked_out_for_each_capital():
    result, _answer = answered(paper(strategy={"kind": "stationary", "risk": 0.1}, family="stationary"))
    assert result.dividends[:2].tolist() == [0, 0]
    assert result.ruin[2:] == pytest.approx(0.1, abs=1e-6)
    assert result.pictures.dividends[-1, 10::10] == pytest.approx(result.dividends, abs=0.02)


@pytest.mark.parametrize("form", ["sqrt", "linear", "multiplicative"])
def test_results_do_not_depend_on_the_currency_unit(form):
    def figures(unit):
        growth, noise = {
            "sqrt": ({"beta": 1.2 * unit**0.5}, {"mean": -2 * unit, "sd": 10 * unit}),
            "linear": ({"rate": 0.05}, {"values": [unit * each for each in np.linspace(-15, 17, 60) ** 3 / 250]}),
            "multiplicative": ({"outflow": 2 * unit}, {"mean": 0.12, "sd": 0.2}),
        }[form]
        scaled = {"capitals": [25 * unit], "wanted_dividend": 3 * unit, "periods": 3, "strategy": {"kind": "best"}}
        result = analysis.run(paper(40 * unit, growth={"form": form, **growth}, noise=noise, **scaled), "dividends")
        money = [*(each.outcome.dividends for each in result.strategies), result.least_capital, *result.dividends]
        return [*np.divide(money, unit), *result.ruin, *result.ruin_ever]

    assert figures(3.7e-5) == pytest.approx(figures(9.1e8), rel=1e-4)


def test_a_normal_noise_is_flagged_for_skewed_claims_and_the_offer_mends_it(kasko):
    daily = kasko.with_released_rules().edited(
        {f"{KEY}.noise.law": "normal", f"{KEY}.period": "day", f"{KEY}.capitals": [350]}
    )
    result, answer = answered(daily)
    assert result.under_other_law.outcome.ruin > 0.15
    assert "normal_misleads" in warnings(answer)
    assert "under your skewed claims" in answer.sentence
    assert answer.finding("from_company")
    mended, answer = answered(daily.edited(answer.offers[1].values))
    assert mended.model.law == "claims"
    assert mended.least_capital == pytest.approx(result.under_other_law.least_capital)
    assert "normal_misleads" not in warnings(answer)
    assert mended.under_other_law.least_capital == pytest.approx(result.least_capital)


def test_a_normal_noise_is_accepted_for_a_year_of_many_claims(kasko):
    changes = {f"{KEY}.capitals": [350], f"{KEY}.periods": 3, f"{KEY}.noise.law": "normal"}
    result, answer = answered(kasko.with_released_rules().edited(changes))
    assert result.under_other_law.largest_dividend == pytest.approx(result.largest_dividend, rel=0.01)
    assert warnings(answer) & {"normal_misleads", "missed_ruin"} == {"missed_ruin"}


def test_every_view_of_a_fitted_history_is_in_russian(russian):
    capitals = 100 + np.cumsum(3 - np.random.default_rng(4).exponential(2.5, 80))
    result, answer = answered(
        paper(history={"values": capitals.tolist()}, growth={"form": "linear"}, noise={"law": "automatic"})
    )
    assert result.model.fit.normality_p < 0.01
    assert "Остатки не похожи на нормальные" in answer.finding("residuals_not_normal").text
    assert {"residuals", "normality", "plane", "ruin_map"} < {chart.key for chart in answer.charts}
    residuals = next(chart for chart in answer.charts if chart.key == "residuals").layers[-1].y
    slope, mean = np.polyfit(capitals[:-1], np.diff(capitals), 1)
    assert residuals == pytest.approx(np.diff(capitals) - slope * capitals[:-1] - mean)
    assert [chart.key for chart in answer.charts if chart.title.isascii()] == []


def test_a_run_can_be_stopped():
    task = Task(lambda _fraction: task.cancel())
    with pytest.raises(Cancelled):
        analysis.run(paper(), "dividends", task)
