import math

import numpy as np
import pytest

from core.analyses import analysis
from core.base.errors import UserError
from core.editing import units
from core.engines.standard_formula.assessment import solvency_of
from core.parameters import keys
from core.presentation.answer import Tone
from core.project import storage
from core.project.balance_sheet import ASSET_KINDS, MOST_ASSETS, credit_step
from core.project.rule_sets import CORRELATIONS, LAYOUTS, standard_factors
from tests.solvency.insurer import CONTENT, FLOOD, STORM, insurer

# Between the points for 100 and 250 years, in the logarithm of the rate.
FLOOD_200 = 2.5e6 + 2e6 * math.log(math.log(0.99) / math.log(0.995)) / math.log(math.log(0.99) / math.log(0.996))
OLD = {"regulator.rules": "2016"}
SHORT = {"balance_sheet.assets.0.duration": 0.5, "balance_sheet.assets.1.duration": 0.25}
GROWN = OLD | {"regulator.absolute_floor": 1e6, "regulator.tax_relief": 0.19, "regulator.premium_year_before": 24e6}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {"own_funds": 25936548.7, "scr": 16485695.9, "mcr": 5802071.24, "market.concentration": 1005322.45}),
        ({}, {"default.total": 879273.039, "market.interest": 2005117.81, "risk_margin": 1493612.71}),
        (GROWN, {"own_funds": 25607482.1, "scr": 12378491.2, "mcr": 5570321.04, "operational": 1206000}),
        (SHORT, {"market.interest": 340933.142, "market.total": 4956798.1}),
        (SHORT | OLD, {"market.interest": 232762.977, "market.total": 4905427.41}),
        ({"perils": [STORM, FLOOD]}, {"non_life.catastrophe": math.hypot(3e6, FLOOD_200)}),
    ],
)
def test_it_agrees_with_an_independent_calculation(changes, expected):
    found = analysis.as_json(analysis.run(insurer(**changes), "solvency"))
    assert {key: keys.lookup(found, key) for key in expected} == pytest.approx(expected, rel=1e-7)


def test_a_published_scr_follows_from_its_published_parts(company):
    given = {"health": 12560, "operational": 2813, "interest": 2950, "equity": 12352, "property": 0, "spread": 5921}
    given |= {"concentration": 14490, "currency": 841, "type_1": 2829, "type_2": 344, "lapse": 531}
    given |= {"premium_and_reserve": 31748, "catastrophe": 22071}
    result = analysis.run(company.edited(OLD | {"regulator.given": given}), "solvency")
    assert (result.market.total, result.scr) == pytest.approx((22927, 60804), abs=1.5)
    assert set(result.overruled) == set(given)


@pytest.mark.parametrize("rules", ["2016", "2027"])
def test_each_table_fits_its_words_and_each_correlation_matrix_is_one(rules):
    factors = standard_factors(rules)
    assert {len(row) - len(LAYOUTS[name].columns) for name, rows in factors.items() for row in rows.values()} == {0}
    for name in CORRELATIONS:
        assert np.linalg.eigvalsh(list(factors[name].values())).min() > 0


def test_the_spread_shock_has_no_step_worth_a_tenth_of_a_point():
    for row in standard_factors("2027")["spread"].values():
        starts, slopes = np.array(row[::2]), np.array(row[1::2])
        assert starts[1:] == pytest.approx(starts[:-1] + 5 * slopes[:-1], abs=1.001e-3)


def random_assets(random, count=12):
    return [
        {
            "kind": str(random.choice(list(ASSET_KINDS))),
            "value": float(random.lognormal(15, 1)),
            "duration": float(random.uniform(0, 30)),
            "rating": [None, *range(7)][random.integers(8)],
            "issuer": str(random.choice(["", "A", "B", "C"])),
            "currency": str(random.choice(["", "", "USD"])),
        }
        for _row in range(count)
    ]


@pytest.mark.parametrize("seed", range(10))
def test_more_of_a_risky_asset_never_lowers_its_charge_and_the_parts_add_up(seed):
    assets = random_assets(np.random.default_rng(seed))
    project = insurer(**{"balance_sheet.assets": assets})
    found = solvency_of(project)
    own = {"bond": "market.spread", "equity": "market.equity", "other_equity": "market.equity"}
    own |= {"property": "market.property", "cash": "default.type_1", "receivable": "default.type_2"}
    for place, row in enumerate(assets):
        if key := own.get(row["kind"]):
            more = solvency_of(project.edited({f"balance_sheet.assets.{place}.value": 1.5 * row["value"]}))
            assert keys.lookup(analysis.as_json(more), key) > keys.lookup(analysis.as_json(found), key)
    owed = found.claims_provision + found.premium_provision + found.risk_margin + found.other_liabilities
    assert found.own_funds == pytest.approx(sum(row["value"] for row in assets) - owed)
    assert math.hypot(*found.modules.values()) <= found.basic_scr <= sum(found.modules.values())
    assert 0.25 * found.scr <= found.mcr <= max(0.45 * found.scr, 4e6)
    shuffled = solvency_of(project.edited({"balance_sheet.assets": assets[::-1]}))
    assert (shuffled.scr, shuffled.own_funds) == pytest.approx((found.scr, found.own_funds), rel=1e-12)


def in_another_currency(node, factor, name=""):
    amounts = ("value", "other_liabilities", "amount", "ceded", "last_year", "provision", "attachment", "limit")
    if isinstance(node, dict):
        scaled = {key: in_another_currency(each, factor, key) for key, each in node.items()}
        return scaled | {"rate": factor * node["rate"]} if name == "premium" else scaled
    if isinstance(node, list):
        return [in_another_currency(each, factor, name) for each in node]
    if name == "mu":
        return node + math.log(factor)
    return node * factor if name in (*amounts, "scale", "absolute_floor", "losses", "premium") else node


def test_a_change_of_currency_scales_everything_and_one_of_time_nothing():
    project = insurer(perils=[STORM, FLOOD])
    found = solvency_of(project)
    other = solvency_of(project.from_dict(in_another_currency(CONTENT | {"perils": [STORM, FLOOD]}, 90)))
    assert (other.own_funds, other.scr, other.mcr) == pytest.approx(
        90 * np.array([found.own_funds, found.scr, found.mcr])
    )
    assert solvency_of(units.with_time_unit(project, "day")).ratio == pytest.approx(found.ratio)


def test_a_capital_that_is_set_is_paid_in_once_and_adding_a_sheet_clears_it(company):
    richer = company.edited({"capital": 30e6})
    assert solvency_of(richer).own_funds == pytest.approx(30e6)
    assert solvency_of(storage.loads(storage.dumps(richer).encode())).own_funds == pytest.approx(30e6)
    assert solvency_of(company.from_dict(CONTENT | {"capital": 20e6})).own_funds == pytest.approx(20e6)
    assert solvency_of(company.edited({"capital": 0})).own_funds == pytest.approx(0, abs=1e-6)
    assert richer.edited({"capital": None}) == company
    bare = company.edited({"balance_sheet": None, "capital": 5e6})
    assert solvency_of(bare).own_funds == pytest.approx(5e6) and solvency_of(bare).market.total == 0
    assert bare.edited({"balance_sheet": CONTENT["balance_sheet"]}) == company


def test_an_edited_factor_counts_and_the_rules_are_then_hers(company):
    own = company.edited({"regulator.factors": {"single": {"property": [0.4]}}})
    assert solvency_of(own).market.property == pytest.approx(0.4 * 6e6)
    assert own.regulator.title != company.regulator.title
    assert storage.loads(storage.dumps(own).encode()) == own


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("balance_sheet.assets.0.value", -1, "at least 0"),
        ("balance_sheet.assets.0.duration", 1460, "days"),
        ("balance_sheet.assets.1.rating", "ruAA", "international"),
        ("balance_sheet.reinsurers.0.share", 0.9, "130"),
        ("balance_sheet.curve.rates", [2.1, 2, 2.3, 2.5, 2.6], "below 100"),
        ("balance_sheet.curve.years", [1, 2], "one rate for each"),
        ("balance_sheet.assets", [{"kind": "cash", "value": 1}] * (MOST_ASSETS + 1), "100,000"),
        ("lines.0.reserve.payments", [0.5, 0.3], "80"),
        ("regulator.symmetric_adjustment", 0.2, "13"),
        ("regulator.factors", {"single": {"gold": [0.1]}}, "gold"),
        ("regulator.factors", {"non_life": {"lapse": [0.5, 0, 1]}}, "either way"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_by_its_cause(company, key, value, cause):
    with pytest.raises(UserError, match=cause):
        company.edited({key: value})


def test_ratings():
    assert [credit_step(each) for each in ("AAA", "Aa3", "A−", "Baa2", "bb+", "B1", "CCC-", 4, "", None)] == [
        0,
        1,
        2,
        3,
        4,
        5,
        6,
        4,
        None,
        None,
    ]


def test_own_funds_below_zero_get_an_honest_figure(company):
    answer = analysis.answer(company.edited({"balance_sheet.other_liabilities": 40e6}), "solvency")
    assert (answer.figures[0].value, answer.figures[0].tone) == ("−71\u00a0%", Tone.BAD)
    assert answer.finding("below_mcr") and "11.6" in answer.sentence


def test_every_bar_opens_a_view_that_ends_in_its_charge():
    project = insurer(perils=[STORM])
    result = analysis.run(project, "solvency")
    views = {view.key: view for view in analysis.present(project, "solvency", result).views}
    charges = (
        vars(result.market)
        | vars(result.non_life)
        | {"default": result.default.total, "operational": result.operational}
    )
    opened = [key for name in ("scr", "market", "non_life") for key in views[name].opens if key]
    assert len(opened) == 12
    assert {key: views[key].rows[-1][-1] for key in opened if key in charges} == {
        key: charges[key] for key in opened if key in charges
    }
    assert sum(row[-1] for row in views["spread"].rows[:-1]) == pytest.approx(result.market.spread)


def test_assumptions_are_ranked_by_what_they_do_to_the_ratio(company):
    made_up = ["balance_sheet.assets.0.duration", "balance_sheet.assets.1.rating"]
    result = analysis.run(company.edited({"placeholders": made_up}), "solvency")
    longer = solvency_of(company.edited({"balance_sheet.assets.0.duration": 8})).ratio
    assert [each.ratio for each in result.assumptions] == sorted(each.ratio for each in result.assumptions)
    assert len(result.assumptions) == 3 and result.assumptions[1].ratio == pytest.approx(longer)


@pytest.mark.parametrize("page", ["solvency", "overview"])
def test_a_missing_premium_provision_is_asked_for_and_a_typed_zero_is_not(page):
    missing = insurer(**{"lines.0.premium.provision": None})
    assert analysis.answer(missing, page).finding("no_premium_provision").tone is Tone.WARNING
    assert not analysis.answer(insurer(**{"lines.0.premium.provision": 0}), page).finding("no_premium_provision")
    first = analysis.run(missing, "solvency").assumptions[0]
    assert first.keys == ("lines.0.premium.provision",) and first.ratio < analysis.run(insurer(), "solvency").ratio
