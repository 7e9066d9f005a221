import json
import math

import numpy as np
import pytest
from scipy.optimize import brentq

from core.analyses import analysis
from core.analyses.sweep import controls
from core.analyses.sweep.controls import PRESETS, preset_of
from core.analyses.sweep.settings import Settings
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.engines.solver.process import RiskProcess
from core.engines.solver.solver import solve
from core.presentation.chart import Band
from core.project.model import Project
from core.sensitivity.crossing import crossing
from core.sensitivity.variables import variables

MEAN = 32.15


def exponential(money=1.0):
    claims = {"rate": 3.82, "size": {"law": "exponential", "mean": MEAN * money}}
    content = {"capital": 300 * money, "claims": claims, "premium": {"loading": 0.3}, "reinsurance": {"loading": 0.4}}
    return Project.from_dict(content)


def exact_ruin(capital, loading, mean=MEAN):
    return math.exp(-loading * capital / (1 + loading) / mean) / (1 + loading) if loading > 0 else 1.0


def exact_ruin_keeping(capital, kept):
    return exact_ruin(capital, 0.4 - 0.1 / kept, kept * MEAN)


def swept(project, **settings):
    project = project.edited({"analyses.sweep": settings})
    result = analysis.run(project, "sweep")
    return result, analysis.present(project, "sweep", result)


def said(answer):
    return " ".join([answer.sentence, *(finding.text for finding in answer.findings)])


@pytest.mark.parametrize("target", [0.95, 0.9999, 1 - 1e-9])
@pytest.mark.parametrize("money", [1e-4, 1, 1e7])
def test_loading_and_its_elasticity_match_the_closed_form_in_any_currency(money, target):
    capitals = [900, 800, 2000]
    project = exponential(money).edited({"target": target})
    result, _answer = swept(project, vary="capital", values=[money * u for u in capitals], solve_for="premium.loading")
    for place, u in enumerate(capitals):
        loading = brentq(lambda x, u=u: math.log(exact_ruin(u, x) / (1 - target)), 1e-6, 20, xtol=1e-14)
        assert abs(result.results[place] - loading) <= max(2 * result.curves[0].errors[place], 1e-9)
        assert result.results[place] == pytest.approx(loading, rel=1e-5)
        assert result.elasticities[place] == pytest.approx(-u / (MEAN + u / (1 + loading)), abs=1e-4)


def test_survival_and_required_capital_match_the_closed_form():
    survival, _answer = swept(exponential(), vary="capital", values=[0, 100])
    ruin, decay = exact_ruin(100, 0.3), 0.3 / 1.3 / MEAN
    assert survival.results == pytest.approx([0.3 / 1.3, 1 - ruin], abs=1e-7)
    assert survival.elasticities == pytest.approx([0, 100 * decay * ruin / (1 - ruin)], abs=1e-5)
    capital, _answer = swept(exponential(), vary="target", values=[0.99], solve_for="capital")
    assert capital.results == pytest.approx([-math.log(0.013) / decay], rel=1e-6)
    assert capital.elasticities == pytest.approx([-99 / math.log(0.013)], rel=1e-4)


def test_elasticity_at_the_end_of_a_share_is_one_sided():
    result, _answer = swept(exponential(), vary="retained_share", values=[1])
    slope = (exact_ruin_keeping(300, 1 - 1e-6) - exact_ruin_keeping(300, 1 + 1e-6)) / 2e-6
    assert result.elasticities[0] == pytest.approx(slope / result.results[0], abs=1e-5)


def test_a_target_met_on_an_interval_or_not_at_all_is_shown_and_said():
    result, answer = swept(exponential(), vary="capital", values=[50, 330, 600], solve_for="retained_share")
    none, (middle,), (wide,) = result.curves[0].intervals
    assert none == () and math.isnan(result.results[0])
    assert [exact_ruin_keeping(330, kept) for kept in middle] == pytest.approx([0.05, 0.05], rel=1e-5)
    assert list(result.results[1:]) == [middle.high, wide.high] and wide.high == 1
    assert "cannot be met where “Capital” is 50" in said(answer)
    assert "Both too little and too much" in said(answer)
    assert "The target cannot be met" in [layer.label for layer in answer.charts[0].layers if isinstance(layer, Band)]


def test_a_harmful_parameter_is_solved_for_its_greatest_value():
    project = exponential().edited({"premium.rate": 160})
    result, _answer = swept(project, vary="capital", values=[300], solve_for="claims.rate")
    assert result.curves[0].edge == "greatest"
    assert exact_ruin(300, 160 / result.results[0] / MEAN - 1) == pytest.approx(0.05, rel=1e-5)


def test_sweeps_pass_through_certain_ruin_and_name_its_cause(kasko):
    result, answer = swept(kasko, vary="reinsurance.ceded_share", family="investment", points=21)
    assert all(np.isfinite(curve.results).all() and curve.results[-1] < 0.01 for curve in result.curves)
    assert "No investment. The net premium does not cover the claims" in said(answer)
    result, answer = swept(kasko.edited({"investment.risky_share": 1}), vary="market.risky_volatility", points=21)
    assert list(result.results == 0) == list(result.values**2 >= 0.8)
    assert "Volatility outweighs the return" in said(answer)


def test_the_remainder_and_a_second_parameter_give_the_companies_that_they_name(kasko):
    result, _answer = swept(
        kasko,
        vary="investment.risky_share",
        values=[0.3],
        remainder="riskless",
        family="market.risky_volatility",
        family_values=[0.2, 2.0],
    )
    for curve, volatility in zip(result.curves, (0.2, 2.0), strict=True):
        shares = {"risky_share": 0.3, "riskless_share": 0.7}
        company = kasko.edited({"investment": shares, "market.risky_volatility": volatility})
        assert curve.ruin[0] == pytest.approx(solve(RiskProcess.of(company)).ruin_at(350), rel=1e-12)


def test_equilibrium_follows_the_crossing(kasko):
    result, answer = swept(kasko, vary="market.risky_volatility", values=[0.25, 0.9], equilibrium=True)
    assert (result.results[0], result.curves[0].ruin[0]) == (crossing(kasko).capital, crossing(kasko).ruin)
    assert math.isnan(result.results[1]) and "do not cross" in said(answer)


def test_tornado_matches_the_closed_form_at_the_same_premium():
    def capital(loading, mean=MEAN):
        return -math.log(0.05 * (1 + loading)) * (1 + loading) * mean / loading

    result, _answer = swept(exponential(), points=2)
    found = {each.key: (each.capital_lowered, each.capital_raised) for each in result.tornado.swings}
    assert list(found) == ["claim_size", "claims.rate", "premium.loading"]
    assert found["claim_size"] == pytest.approx([capital(1.3 / k - 1, k * MEAN) for k in (0.9, 1.1)], rel=1e-6)
    assert found["claims.rate"] == pytest.approx([capital(1.3 / k - 1) for k in (0.9, 1.1)], rel=1e-6)
    assert found["premium.loading"] == pytest.approx([capital(0.27), capital(0.33)], rel=1e-6)


def test_tornado_scales_claims_under_a_retention():
    capped = exponential().edited({"reinsurance.retention": 50, "premium.rate": 170})
    result, _answer = swept(capped, points=2)
    larger = solve(RiskProcess.of(capped.edited({"claims.size.mean": 1.1 * MEAN}))).capital_for(0.95)
    assert next(each for each in result.tornado.swings if each.key == "claim_size").capital_raised == pytest.approx(
        larger
    )


@pytest.fixture
def danish(shared_data):
    amounts = np.loadtxt(shared_data / "clean" / "danish_fire.csv", delimiter=",", skiprows=1, usecols=1)
    market = {"riskless_rate": 0.03, "risky_return": 0.08, "risky_volatility": 0.2}
    return exponential().edited(
        {"claims": {"rate": 197, "size": {"law": "empirical", "values": amounts.tolist()}}, "market": market}
    )


@pytest.mark.parametrize("company", ["kasko", "danish"])
@pytest.mark.parametrize("name", [name for name, each in PRESETS.items() if not each.of_ratio])
def test_every_preset_draws_a_curve(request, company, name):
    settings = PRESETS[name].applied_to(Settings(points=9))
    result, answer = swept(request.getfixturevalue(company), **dict(settings))
    assert preset_of(settings) == name
    assert all(point.solved for curve in result.curves for point in curve.points)
    assert any(len(set(curve.results[np.isfinite(curve.results)])) > 1 for curve in result.curves)
    assert all(table.text(row, 1) for table in answer.tables for row in range(len(table.rows)))
    json.dumps(analysis.as_json(result), allow_nan=False)


def test_every_choice_of_the_page_runs(kasko):
    project = kasko.edited({"analyses.sweep": {"points": 2}, "investment": {"risky_share": 0.4, "riskless_share": 0.6}})
    assert len(controls.varied_options(project)) == len(variables(project))
    for options in (controls.varied_options, controls.plot_options, controls.family_options):
        for option in options(project):
            chosen = project.edited(option.change.values)
            assert [each.change.label for each in options(chosen) if each.chosen] == [option.change.label]
            assert analysis.answer(chosen, "sweep").sentence


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"vary": "colour"}, "no number “colour”"),
        ({"vary": "capital", "values": [-1]}, "“Capital” cannot be −1"),
        ({"vary": "retained_share", "end": 1.5}, "Must be at most 100"),
        ({"vary": "premium.rate", "solve_for": "premium.loading"}, "must be independent"),
        ({"vary": "capital", "equilibrium": True}, "does not depend on capital"),
        ({"start": 1, "end": 1}, "must differ"),
    ],
)
def test_refusals_name_the_cause(settings, cause):
    with pytest.raises(UserError, match=cause):
        swept(exponential(), **settings)


def test_points_appear_as_they_are_solved_and_the_sweep_can_be_stopped(kasko):
    project = kasko.edited({"analyses.sweep": PRESETS["retained_share_by_capital"].applied_to(Settings())})
    lengths = []

    class Watcher(Task):
        def partial(self, build):
            lengths.append(len(analysis.present(project, "sweep", build()).tables[0].rows))
            if len(lengths) == 3:
                self.cancel()

    with pytest.raises(Cancelled):
        analysis.run(project, "sweep", Watcher())
    assert lengths == [1, 2, 3]


def test_the_ruin_chart_names_its_curve_ruin(kasko):
    charts = {chart.key: chart for chart in analysis.answer(kasko.edited({"analyses.sweep.points": 3}), "sweep").charts}
    assert [charts[key].layers[0].label for key in ("sweep", "ruin")] == ["Survival", "Ruin"]


def test_the_highest_point_is_of_all_curves_and_never_a_tie_of_underflows():
    def highest(answer):
        return [figure.detail for figure in answer.figures if figure.label == "Highest point"]

    shares = {"vary": "reinsurance.ceded_share", "values": [0, 0.2, 0.7]}
    _result, answer = swept(exponential(), **shares, family="capital", family_values=[300, 900])
    assert "900" in highest(answer)[0] and "survival is highest where" in answer.sentence
    assert highest(swept(exponential().edited({"capital": 1e5}), vary="premium.loading", values=[0.1, 0.5, 1])[1]) == []


def test_the_elasticity_stays_exact_beside_a_cliff():
    def capital(ceded):
        return brentq(lambda capital: exact_ruin_keeping(capital, 1 - ceded) - 0.05, 0, 1e9)

    result, _answer = swept(exponential(), vary="reinsurance.ceded_share", values=[0.743], solve_for="capital")
    exact = math.log(capital(0.743 * (1 + 1e-6)) / capital(0.743 * (1 - 1e-6))) / 2e-6
    assert result.elasticities[0] == pytest.approx(exact, rel=2e-4)
