import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.reinsurance.charts import point_change
from core.analyses.reinsurance.settings import Settings
from core.base.errors import UserError
from core.engines.year.capital import required_capital, year_of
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
    assert required_capital(applied) == pytest.approx(result.company_advice.required_capital, rel=1e-5)
    assert result.advice.required_capital <= project.capital
    assert analysis.run(applied, "survival").survival == pytest.approx(result.company_advice.survival)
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


def with_file(**changes):
    """400 claims of one year, with a tail; the largest is 54."""
    claims = ((np.arange(400) + 0.5) / 400) ** -0.6 - 1
    own = {"claims": {"rate": 400, "size": {"law": "empirical", "values": claims.tolist()}}}
    return heavy(
        **own | {"data.claims": {"values": claims.tolist()}, "capital": 1500, "premium.loading": 0.3} | changes
    )


def test_a_layer_above_the_largest_claim_has_a_price_and_is_said_to_rest_on_no_claim():
    result, shown = reviewed(with_file(**{"reinsurance.layers": [{"attachment": 60, "premium": 30}]}))
    (cover,) = result.appraisals
    assert result.capital_saved > 0 and cover.claims_seen == 0 and shown.finding("few_claims")
    assert 0 < cover.lowest_premium < cover.model_premium < cover.highest_premium
    assert cover.model_premium == pytest.approx(1.4 * result.layers[0].expected_recovery)
    working, shown = reviewed(with_file(**{"reinsurance.layers": [{"attachment": 3, "limit": 5, "premium": 90}]}))
    assert working.appraisals[0].claims_seen == 40 and shown.finding("quote") and not shown.finding("few_claims")


@pytest.mark.parametrize(
    ("key", "cover"),
    [
        ("layers.0", {"layers": [{"attachment": 10, "premium": 30}]}),
        (
            "layers.0",
            {"layers": [{"attachment": 5, "limit": 90, "reinstatements": 1, "reinstatement_rate": 1, "premium": 1}]},
        ),
        ("stop_loss", {"stop_loss": {"attachment": 26, "premium": 0.1}}),
    ],
)
def test_at_the_break_even_quote_a_cover_is_worth_as_much_as_none(key, cover):
    project = heavy(**{f"reinsurance.{name}": cover[name] for name in cover} | {"analyses.one_year.years": 20_000})
    result = reviewed(project)[0]
    year = year_of(project.edited({f"reinsurance.{key}.premium": result.appraisals[0].break_even}))
    assert year.profit - 0.1 * year.required_capital == pytest.approx(result.gross.worth(0.1), rel=1e-3)


def test_the_advised_layer_is_no_longer_the_better_choice_above_its_break_even_quote():
    result = reviewed(heavy(capital=1e4))[0]
    cover = result.advised_cover
    layer = cover.treaty.model_copy(update={"premium": cover.break_even})
    year = year_of(heavy(**{"reinsurance.layers": [layer]}))
    assert cover.break_even > cover.model_premium
    assert year.profit - 0.1 * year.required_capital == pytest.approx(result.net.worth(0.1), rel=1e-3)


@pytest.mark.parametrize("cover", [{"reinsurance.retention": 10}, {"reinsurance.ceded_share": 0.2}])
def test_the_only_cover_is_not_dropped_without_a_word_on_what_one_claim_could_cost(cover):
    project = with_file(capital=1e4, **cover | {"analyses.reinsurance.cost_of_capital": 0})
    result, shown = reviewed(project)
    assert not result.advice.treaties[0].cedes and shown.findings[0].kind == "open_claim"
    assert "540" in shown.findings[0].text
    assert not reviewed(project.edited({"claims.largest": 100}))[1].finding("open_claim")


def test_a_new_quota_share_does_not_take_the_old_claims_for_free():
    triangle = {"rows": [[500, 800, 1000], [500, 900], [500]]}
    project = heavy(capital=1e4, **{"reserve.triangle": triangle, "reserve.variation": 0.2})
    result = reviewed(project)[0]
    point = next(each for each in result.frontier if each.ceded_share == 0.5 and not each.retention)
    applied = project.edited(point_change(project, point).values)
    assert applied.line.held_reserve == project.line.held_reserve
    assert required_capital(applied) == pytest.approx(point.required_capital)
    assert point.required_capital > 0.9 * result.gross.required_capital


def test_advice_that_is_priced_below_the_quotes_says_so_and_can_be_priced_like_them():
    project = heavy(**{"reinsurance.layers": [{"attachment": 10}]})
    recovery = reviewed(project)[0].layers[0].expected_recovery
    quoted = project.edited({"reinsurance.layers.0.premium": 2.5 * recovery})
    shown = reviewed(quoted)[1]
    assert shown.finding("dearer_quotes") and shown.offers[0].values == {"reinsurance.loading": 1.5}
    assert not reviewed(quoted.edited(shown.offers[0].values))[1].finding("dearer_quotes")
