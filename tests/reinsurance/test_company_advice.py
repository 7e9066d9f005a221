import itertools
import math

import pytest

from core.analyses import analysis
from core.analyses.reinsurance.places import under
from core.analyses.reinsurance.settings import Settings
from core.engines.outlook.plan import advised_ratio
from core.engines.outlook.standing import with_own_funds
from core.engines.year.capital import year_of
from core.project.model import Project
from core.project.treaties import Reinsurance

STORM = {"name": "Storm", "line": "Fire", "events": {"rates": [0.1, 0.02, 0.006], "losses": [10, 30, 80]}}
COVER = {"attachment": 10, "limit": 70}


def line(name, segment, **treaties):
    return {
        "name": name,
        "segment": segment,
        "claims": {"rate": 100, "size": {"law": "lognormal", "mu": -0.7, "sigma": 1.2}, "largest": 30},
        "premium": {"loading": 0.15},
        "reinsurance": {"loading": 0.6} | treaties,
    }


def insurer(cash=None, layers=(COVER,), **changes):
    content = {
        "format": 3,
        "time_unit": "year",
        "target": 0.9,
        "lines": [line("Motor", "other_motor", retention=4), line("Fire", "property", retention=4)],
        "perils": [STORM | {"layers": layers}],
        "analyses": {"one_year": {"years": 20_000}},
    }
    assets = [{"name": "Bonds", "kind": "government_bond", "value": cash, "duration": 1}]
    return Project.from_dict(content | ({"balance_sheet": {"assets": assets}} if cash else {"capital": 500})).edited(
        changes
    )


def reviewed(project):
    result = analysis.run(project, "reinsurance")
    return result, analysis.present(project, "reinsurance", result)


def test_a_cover_per_event_follows_the_lines_layers_and_has_its_closed_form():
    cover = {"attachment": 30, "limit": 50, "reinstatements": 1, "reinstatement_rate": 1}
    result, shown = reviewed(insurer(layers=[cover]))
    assert [(each.line, each.peril) for each in result.layers] == [("Motor", None), ("Fire", None), ("Fire", "Storm")]
    priced, once = result.layers[-1], -math.expm1(-0.006)
    twice = once - 0.006 * math.exp(-0.006)
    assert (priced.attach_probability, priced.exhaust_probability) == pytest.approx((once, twice), rel=1e-3)
    assert priced.premium == pytest.approx(1.6 * 50 * (once + twice) / (1 + once), rel=1e-3)
    assert not result.gross.year.book.lines[1].covers and len(shown.tables[1].rows) >= 3


def test_at_its_break_even_quote_a_cover_per_event_is_worth_as_much_as_none():
    quote = reviewed(insurer())[0].appraisals[-1].break_even
    years = (year_of(insurer(layers=each)) for each in ([COVER | {"premium": quote}], []))
    with_it, without = (each.profit - 0.1 * each.required_capital for each in years)
    assert with_it == pytest.approx(without, rel=1e-3)


@pytest.mark.parametrize("cash", [85, 115])
def test_one_button_applies_all_of_the_advice_which_keeps_the_target_and_then_stands(cash):
    project = insurer(cash)
    result, shown = reviewed(project)
    applied, advice = project.edited(shown.offers[-1].values), result.advice
    assert advice is result.company_advice and len(advice.treaties) > 1
    assert advised_ratio(applied) >= 1.5
    solvency = analysis.run(applied, "solvency")
    assert (advice.ratio, advice.own_funds) == pytest.approx((solvency.ratio, solvency.own_funds))
    assert advice.default_charge == pytest.approx(solvency.default.type_1)
    assert advice.required_capital == pytest.approx(year_of(applied).required_capital, rel=1e-4)
    assert not reviewed(applied)[1].offers


def test_the_advice_beats_every_safe_programme_of_a_grid_whichever_line_is_shown():
    project = insurer(85)
    advice = reviewed(project)[0].advice
    assert reviewed(project.edited({"analyses.reinsurance.line": "Fire"}))[0].advice.treaties == advice.treaties
    lines = [Reinsurance(loading=0.6, retention=each) for each in (None, 4, 10)]
    storms = [Reinsurance(layers=[{"attachment": each, "limit": 80 - each}]) for each in (10, 30)]
    tried = (under(project, dict(enumerate(each))) for each in itertools.product(lines, lines, storms))
    years = [year_of(each) for each in tried if advised_ratio(each) >= 1.5]
    assert 0 < len(years) < 18
    assert advice.worth(0.1) >= max(each.profit - 0.1 * each.required_capital for each in years) - advice.doubt(0.1)


def test_a_frontier_point_has_the_capital_of_one_year_with_a_balance_sheet_too():
    shares = {"name": "Shares", "kind": "equity", "value": 60}
    project = insurer(115, **{"balance_sheet.assets": [shares]})
    for point in reviewed(project)[0].frontier[::40]:
        year = year_of(with_own_funds(under(project, {0: point.treaties})))
        assert point.required_capital == pytest.approx(year.required_capital, abs=0.1)


def test_a_company_under_a_target_that_it_cannot_reach_is_not_taken_lower():
    project = insurer(115, target_ratio=20)
    result = reviewed(project)[0]
    assert result.advice.advised_ratio >= result.net.advised_ratio == advised_ratio(project)


def test_a_typed_target_binds_without_a_balance_sheet():
    free, bound = (reviewed(insurer(capital=150, target_ratio=each))[0].advice for each in (None, 3))
    assert advised_ratio(under(insurer(capital=150), free.treaties)) < 3 <= bound.advised_ratio


def test_without_a_target_the_released_advice_is_still_for_the_chosen_line():
    result, shown = reviewed(insurer(perils=[], **{"analyses.reinsurance.line": "Fire"}))
    assert list(result.advice.treaties) == [1] and list(result.company_advice.treaties) == [0, 1]
    assert result.company_advice.worth(0.1) > result.advice.worth(0.1) and len(shown.offers) == 1
    assert math.isnan(result.net.ratio) and len(shown.figures) == 3


def test_a_token_layer_and_an_overpaid_quote_buy_no_room_under_the_target():
    bare = {f"lines.{at}.reinsurance.retention": None for at in (0, 1)}
    token = {f"lines.{at}.reinsurance.layers": [{"attachment": 20, "limit": 1e-3, "premium": 5}] for at in (0, 1)}
    plain, gamed = (reviewed(insurer(115, **each))[0] for each in (bare, bare | token))
    assert gamed.net.ratio > plain.net.ratio and gamed.net.advised_ratio < plain.net.advised_ratio + 1e-4
    assert {0, 1} <= gamed.advice.treaties.keys()
    assert gamed.advice.worth(0.1) <= plain.advice.worth(0.1) + 3 * plain.net.doubt(0.1)


def test_no_cover_is_advised_beyond_the_last_event_nor_cheaper_than_the_quote():
    result, shown = reviewed(insurer(115, layers=[{"attachment": 90, "limit": 50}]))
    assert shown.finding("beyond_events") and result.advice.treaties[2].layers[0].top < 82
    recovery = 0.02 * 20 + 0.006 * 70
    advice = reviewed(insurer(115, layers=[COVER | {"premium": 3 * recovery}]))[0].advice
    price = advice.year.prices[1].peril_layers[0]
    assert price.expected_premium / price.expected_recovery == pytest.approx(3, rel=0.01)


def test_a_kept_programme_holds_the_perils_layers():
    project = insurer()
    project = project.edited(project.settings(Settings).keeping(project, "Covered").values)
    result, shown = reviewed(Project.from_dict(project.model_dump()).edited({"perils.0.layers": []}))
    assert result.programmes["Covered"].required_capital == pytest.approx(year_of(project).required_capital, rel=1e-4)
    assert shown.tables[-2].changes[-1].values == {"perils.0.layers": project.perils[0].layers}


def test_past_years_set_the_file_beside_a_model_without_the_perils():
    file = {"values": [1, 5, 3], "dates": ["2020-01-01", "2020-05-01", "2021-12-31"]}
    project = insurer(**{"lines.1.data.claims": file, "analyses.one_year.estimation_error": False})
    shown = reviewed(project.edited({"analyses.reinsurance.line": "Fire"}))[1]
    _name, gross, ceded, net = next(each for each in shown.tables if each.key == "past_year_table").rows[-1]
    assert gross == pytest.approx(project.lines[1].expected_claims) == ceded + net
