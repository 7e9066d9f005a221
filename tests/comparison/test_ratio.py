"""The bridge of own funds, the SCR and the ratio."""

import json

import pytest

from core.analyses import analysis
from core.base.task import Task
from core.cli.main import main
from core.comparison.presentation import present_change
from core.comparison.steps import compare
from core.engines.outlook.standing import Standing
from core.engines.outlook.stresses import stressed
from core.engines.standard_formula.assessment import solvency_of
from core.presentation.differences import differences
from core.project import storage
from core.project.model import Project
from core.project.outlook import Stress

ASSETS = [
    {"name": "State", "kind": "government_bond", "value": 1500, "duration": 6},
    {"name": "Fund", "kind": "equity", "value": 500},
    {"name": "Bank", "kind": "cash", "value": 600, "rating": "A"},
]
STORM = {
    "name": "Storm",
    "return_periods": {"years": [20, 1000], "losses": [50, 400]},
    "layers": [{"attachment": 100, "limit": 100}],
}


def company(changes=None):
    content = {
        "segment": "property",
        "claims": {"rate": 60, "size": {"law": "exponential", "mean": 10}},
        "premium": {"rate": 1000, "expenses": 0.25, "last_year": 1000},
        "reserve": {"amount": 1500, "variation": 0.08, "payments": [0.5, 0.3, 0.2]},
        "perils": [STORM],
        "balance_sheet": {"assets": ASSETS, "other_liabilities": 50, "curve": 0.03},
    }
    return Project.from_dict(content).edited(changes or {})


CAUSES = {
    "volume": {"premium.last_year": 1200},
    "reinsurance": {"perils.0.layers.0.limit": 250},
    "perils": {"perils.0.scale": 1.5},
    "reserves": {"premium.provision": 80},
    "curve": {"balance_sheet.curve": 0.04},
    "market_values": {"balance_sheet.assets.1.value": 350},
    "holdings": {"balance_sheet.assets.0.duration": 2},
    "other_liabilities": {"balance_sheet.other_liabilities": 90},
    "capital": {"capital": 900},
    "rules": {"regulator.rules": "2016", "segment": "general_liability"},
}


def bridge(earlier, now):
    """The effect of each step on own funds."""
    result = compare(earlier, now, Task())
    levels = [result.earlier.own_funds, *(step.after.own_funds for step in result.steps)]
    return {step.changes[0]: levels[at + 1] - levels[at] for at, step in enumerate(result.steps)}


@pytest.mark.parametrize("cause", CAUSES)
def test_one_change_is_one_step_and_is_listed(cause):
    earlier, now = company(), company(CAUSES[cause])
    assert list(bridge(earlier, now)) == [cause]
    assert 1 <= len(differences(earlier, now)) <= 2


def test_each_step_is_the_company_with_the_changes_so_far():
    changes = {key: value for each in CAUSES.values() for key, value in each.items()}
    earlier, now, so_far = company(), company(changes), {}
    result = compare(earlier, now, Task())
    for step, (cause, own) in zip(result.steps[:8], CAUSES.items(), strict=False):
        found = solvency_of(company(so_far := so_far | own))
        assert step.changes == (cause,)
        assert (step.after.own_funds, step.after.scr) == pytest.approx((found.own_funds, found.scr))
    assert result.now.own_funds == pytest.approx(900)
    assert result.now.unlimited == pytest.approx(analysis.run(now, "survival").required_capital, rel=1e-3)
    answer = present_change(earlier, now, result)
    first, *effects, last = (row[1] for row in answer.tables[0].rows)
    assert (first + sum(effects), last) == pytest.approx((solvency_of(now).ratio,) * 2)
    assert [view.key for view in answer.views[:3]] == ["ratio", "own_funds", "scr"]


def test_the_curve_takes_its_move_of_the_bonds_and_leaves_market_values_the_rest():
    today = Standing.of(company())
    bonds = 1500 * (1.03 / 1.04) ** 6
    now = company(CAUSES["curve"] | CAUSES["market_values"] | {"balance_sheet.assets.0.value": bonds})
    rise = stressed(today, Stress(name="Rates", rates=0.01)).own_funds - today.own_funds
    assert bridge(company(), now) == pytest.approx({"curve": rise, "market_values": -150})


def test_a_purchase_is_no_gain_and_another_order_of_rows_no_change():
    bought = [*ASSETS[:2], ASSETS[2] | {"value": 200}, {"name": "Office", "kind": "property", "value": 400}]
    assert list(bridge(company(), company({"balance_sheet.assets": bought})).values()) == pytest.approx(
        [0, 0], abs=1e-9
    )
    reordered = company({"balance_sheet.assets": ASSETS[::-1]})
    assert not bridge(company(), reordered) and not differences(company(), reordered)


def test_own_funds_that_were_set_still_show_their_causes():
    earlier, now = company({"capital": 900}), company({"capital": 900} | CAUSES["market_values"])
    assert bridge(earlier, now) == pytest.approx({"market_values": -150, "capital": 150})


def test_a_dropped_line_takes_its_peril_along():
    line = company().line
    both = company({"lines": [line.model_copy(update={"name": name}) for name in ("First", "Second", "Third")]})
    now = both.edited({"lines": both.lines[1:], "perils": []})
    assert list(bridge(both, now)) == ["lines"]
    assert list(bridge(now, both)) == ["lines", "perils"]


@pytest.mark.parametrize("order", [1, -1])
def test_one_balance_sheet_leaves_the_capitals_to_compare(order, tmp_path, capsys):
    pair = [company({"balance_sheet": None, "capital": 700}), company()][::order]
    for name, project in zip("ab", pair, strict=True):
        storage.save(project, tmp_path / name)
    assert main(["compare", str(tmp_path / "a"), str(tmp_path / "b"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    ratios = [result["earlier"]["ratio"], result["now"]["ratio"]][::order]
    assert ratios == [None, pytest.approx(solvency_of(company()).ratio)]
    assert [step["changes"] for step in result["steps"]] == [["balance_sheet"]]
    answer = present_change(*pair, compare(*pair, Task()))
    assert answer.finding("one_balance_sheet") and answer.views[0].key == "one_year"


def test_thousands_of_holdings_are_summed_up_beside_those_that_moved_most():
    def holding(factor):
        rows = [{"name": f"B{at}", "kind": "bond", "value": factor * at, "duration": 2} for at in range(1, 3001)]
        curve = {"years": list(range(1, 101)), "rates": [factor / 50] * 100}
        return company({"balance_sheet.assets": rows, "balance_sheet.curve": curve})

    found = differences(holding(1), holding(2))
    assert len(found) == 1 + 10 + 1 + 7
    assert found[0].first.startswith("4,501,500") and found[1].label.endswith("B3000")


def test_the_regulator_and_the_plan_are_listed():
    regulator = {
        "given": {"lapse": 5},
        "segments": {"property": {"np_factor": 0.7}},
        "factors": {"single": {"property": [0.3]}},
    }
    found = differences(company(), company({"regulator": regulator, "plan.tax": 0.3}))
    assert sorted(each.second for each in found) == ["0.3", "30 %", "5", "70 %"]
