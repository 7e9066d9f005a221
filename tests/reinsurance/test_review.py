import pytest

from core.analyses import analysis
from core.analyses.reinsurance.settings import Settings
from core.base.errors import UserError
from core.engines.year.capital import required_capital
from tests.companies import company, three_lines

HEAVY = {"law": "pareto", "shape": 1.8, "scale": 1}


def heavy(**changes):
    return company(HEAVY, rate=20, loading=0.15, **{"capital": 400, "reinsurance.loading": 0.4} | changes)


def reviewed(project):
    result = analysis.run(project, "reinsurance")
    return result, analysis.present(project, "reinsurance", result)


@pytest.mark.parametrize(
    "project", [heavy(), heavy(capital=70, **{"analyses.one_year.level": 0.99}), three_lines(capital=150)]
)
def test_the_advice_gives_what_it_promises_and_then_stands(project):
    project = project.edited({"analyses.reinsurance.line": project.lines[-1].name})
    result, shown = reviewed(project)
    applied = project.edited(shown.offers[0].values)
    assert required_capital(applied) == pytest.approx(result.advice.required_capital, rel=1e-5)
    assert result.advice.required_capital <= project.capital
    assert analysis.run(applied, "survival").survival == pytest.approx(result.advice.survival)
    assert result.advice.survival >= project.target
    assert not reviewed(applied)[1].offers


def test_a_click_applies_a_point_of_the_frontier():
    result, shown = reviewed(heavy())
    assert 150 <= len(result.frontier) <= 200
    efficient = [each for each in result.frontier if each.efficient]
    assert [each.expected_profit for each in efficient] == sorted(each.expected_profit for each in efficient)
    point = efficient[len(efficient) // 2]
    applied = heavy().edited(shown.charts[0].on_click(point.required_capital, point.expected_profit).values)
    assert required_capital(applied) == pytest.approx(point.required_capital)
    assert shown.charts[0].on_click(-1000, 1000) is None


def test_free_capital_buys_no_cover_and_too_little_gets_no_advice():
    free = heavy(capital=1e4, **{"reinsurance.retention": 10, "analyses.reinsurance.cost_of_capital": 0})
    assert not reviewed(free)[0].advice.treaties[0].cedes
    result, shown = reviewed(heavy(capital=1))
    assert result.advice is None and not shown.offers


def test_a_quota_share_saves_capital_at_a_price_that_has_a_formula():
    result = reviewed(heavy(**{"reinsurance.ceded_share": 0.3}))[0]
    margin = 0.4 * 0.3 * 25
    assert result.profit_given_up == pytest.approx(margin) == result.quota_shares[0].margin
    assert result.price_of_capital == pytest.approx(
        margin / (0.3 * result.gross.year.unexpected_loss - margin), rel=1e-4
    )


def test_kept_programmes_meet_the_same_years():
    layer = {"attachment": 5, "limit": 20, "reinstatements": 1, "premium": 4}
    project = heavy(**{"reinsurance.layers": [layer], "analyses.one_year.years": 20_000})
    project = project.edited(project.settings(Settings).keeping(project, "Cheap").values)
    result = reviewed(project.edited({"reinsurance.layers.0.premium": 5}))[0]
    assert result.net.required_capital - result.programmes["Cheap"].required_capital == pytest.approx(1)
    assert result.layers[0].premium == 5 != result.layers[0].model_premium
    assert result.layers[0].rate_on_line == 0.25
    with pytest.raises(UserError, match="needs a name"):
        project.settings(Settings).keeping(project, " ")


def test_past_years_follow_the_yearly_terms():
    dates = ["2020-01-01", "2020-05-01", "2020-12-01", "2022-06-30"]
    layer = {"attachment": 10, "limit": 10, "aggregate_deductible": 2, "reinstatements": 1, "reinstatement_rate": 1}
    changes = {
        "data.claims": {"values": [60, 50, 36, 30], "dates": dates, "start": "2020-01-01", "end": "2022-06-30"},
        "reinsurance.ceded_share": 0.5,
        "reinsurance.layers": [layer | {"premium": 4}],
        "reinsurance.stop_loss": {"attachment": 50, "limit": 2},
        "analyses.one_year": {"estimation_error": False, "years": 20_000},
    }
    (years,) = reviewed(heavy(**changes))[0].past_years.values()
    found = [(each.year, each.layers, each.stop_loss, each.net, each.reinstatement_premiums) for each in years]
    assert found == [(2020, (20,), 2, 51, 4), (2021, (0,), 0, 0, 0), (2022, (3,), 0, 12, pytest.approx(1.2))]
    assert years[-1].observed == 181 / 365
