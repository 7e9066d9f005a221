import json

import numpy as np
import pytest

from core.analyses import analysis
from core.base.errors import Cancelled, UserError
from core.base.task import Task
from core.presentation.answer import Tone
from core.project.model import Project

NO_INFLATION = {"inflation": {"start": 0, "mean": 0, "volatility": 0}}
STEADY = {"name": "a", "contracts": 1000, "growth": 0.2, "tariff": 120, "frequency": 0.01, "mean_claim": 500}


def run(project, task=None):
    return analysis.run(project, "dfa", task)


def kinds(project):
    return [finding.kind for finding in analysis.answer(project, "dfa").findings]


def test_the_example_matches_an_independent_simulation(plan):
    result = run(plan(paths=100_000, allocation={"cash": 1, "bonds": 0, "stocks": 0}))
    expected = [
        (result.loss_ratio["osago"], 0.5563915, 0.0320297),
        (result.loss_ratio["kasko"], 0.8076714, 0.0598102),
        (result.loss_ratio["property"], 0.2011667, 0.0775685),
        (result.break_even_tariff["osago"], 3330.370, 190.4804),
        (result.net_assets_change, -134_155_939, 81_429_916),
    ]
    for found, mean, sd in expected:
        assert found.mean == pytest.approx(mean, abs=2 * found.error)
        assert found.sd == pytest.approx(sd, rel=0.012)


def test_the_example_reaches_the_two_conclusions_of_the_thesis(plan):
    result = run(plan())
    assert result.break_even_tariff["osago"].suffices.low > 0.99
    assert max(mix.shares["kasko"] for mix in result.mix_frontier) < 0.25 < 0.85 < result.mix.shares["kasko"]
    tariff, mix = (analysis.answer(plan(), "dfa").finding(kind) for kind in ("tariff", "line_mix"))
    assert ("osago" in tariff.text, "4,099" in tariff.text, tariff.tone) == (True, True, Tone.GOOD)
    assert "kasko" in mix.text


def test_expected_cash_flows_add_up(plan):
    result = run(plan(horizon=30, invest_opening=True))
    flows = result.cash_flows
    assert flows.premium + flows.investment_income - flows.claims - flows.expenses - flows.tax == pytest.approx(
        flows.change
    )
    assert flows.change.sum() == pytest.approx(result.net_assets_change.mean)


def test_later_years_keep_in_force_what_the_last_twelve_months_wrote(plan):
    flows = run(plan(lines=[STEADY], economy=NO_INFLATION, horizon=36, tariff_growth=0.1, paths=1000)).cash_flows
    written = np.repeat(1000 * 1.2 ** np.arange(4) / 12, 12)
    assert flows.premium == pytest.approx(written[12:] * 120 * np.repeat([1, 1.1, 1.21], 12))
    assert flows.claims == pytest.approx(np.convolve(written, np.ones(12), "valid")[1:] * 5)


@pytest.mark.parametrize("tax_rule", ["monthly", "yearly"])
def test_at_the_needed_tariff_a_line_breaks_even_as_often_as_promised(plan, tax_rule):
    osago = plan().get("analyses.dfa.lines.0")
    alone = plan(lines=[osago], allocation={}, opening_net_assets=0, confidence=0.9, tax_rule=tax_rule, horizon=30)
    needed = run(alone).break_even_tariff["osago"].needed.value
    assert run(alone.edited({"analyses.dfa.lines.0.tariff": needed})).closing_insolvency.value == pytest.approx(0.1)


def test_a_point_of_either_frontier_becomes_the_current_one_when_used(plan):
    before = run(plan())
    views = {view.key: view for view in analysis.present(plan(), "dfa", before).views}
    mixed = run(plan().edited(views["mixes"].changes[11].values))
    assert mixed.mix.shares == pytest.approx(before.mix_frontier[10].shares, abs=1e-4)
    assert mixed.cash_flows.premium.sum() == pytest.approx(before.cash_flows.premium.sum(), rel=1e-4)
    assert mixed.loss_ratio == before.loss_ratio
    invested = run(plan().edited(views["allocations"].changes[5].values))
    assert invested.allocation == before.allocation_frontier[4]
    in_cash = run(plan(allocation={})).net_assets_change.mean
    assert invested.net_assets_change.mean - in_cash == pytest.approx(invested.allocation.extra_income.mean)


def test_the_result_does_not_depend_on_the_number_of_cores(plan, monkeypatch):
    results = []
    for threads in "13":
        monkeypatch.setenv("SOLVENCY_THREADS", threads)
        results.append(json.dumps(analysis.as_json(run(plan())), allow_nan=False))
    assert results[0] == results[1]


def test_a_change_of_currency_scales_amounts_and_nothing_else(plan):
    lines = [
        dict(line) | {"tariff": line.tariff / 1024, "mean_claim": line.mean_claim / 1024}
        for line in plan().get("analyses.dfa.lines")
    ]
    whole, scaled = run(plan(opening_net_assets=2e8)), run(plan(lines=lines, opening_net_assets=2e8 / 1024))
    assert scaled.insolvency == whole.insolvency
    assert 0 < whole.closing_insolvency.value <= whole.insolvency.value
    assert scaled.tail_value_at_risk.value * 1024 == pytest.approx(whole.tail_value_at_risk.value)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"horizon": 60}, "fixed_tariffs"),
        ({"allocation": {"stocks": 0.9}}, "outside_limits"),
        ({"economy": {}}, "made_up_economy"),
        ({"paths": 1000}, "few_scenarios"),
    ],
)
def test_doubtful_settings_are_warned_of(plan, changes, warning):
    assert warning in kinds(plan(**changes))
    assert warning not in kinds(plan())


@pytest.mark.parametrize(
    "changes",
    [
        {"horizon": 1},
        {"lines": [STEADY], "economy": NO_INFLATION},
        {"lines": [STEADY | {"frequency": 0}, STEADY | {"name": "b", "contracts": 0}]},
        {"lines": [STEADY | {"name": str(place), "claim_variation": 0.1 * place} for place in range(30)]},
        {"limits": {"least_cash": 1}, "allocation": {}},
        {"economy__rate": {"start": 0, "mean": 0, "reversion": 0, "volatility": 1}},
    ],
)
def test_plans_at_the_edge_are_presented(plan, changes):
    answer = analysis.answer(plan(paths=1000, **changes), "dfa")
    assert "—" not in "".join(figure.value for figure in answer.figures) + answer.sentence
    for table in answer.tables:
        assert all(table.text(0, column) not in ("", "—") for column in range(len(table.columns)))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"allocation": {"cash": 0.5, "bonds": 0.2}}, "add up to 100"),
        ({"allocation__stocks": 0.5}, "more than 100"),
        ({"limits__least_bonds": 0.9}, "no allocation"),
        ({"lines": [STEADY, STEADY]}, "name of its own"),
        ({"lines__0__frequency_variation": 0.6}, "uniform"),
        ({"horizon": 61}, "at most 60"),
        ({"lines": []}, "needs a line"),
    ],
)
def test_bad_plans_are_refused_with_the_cause(plan, changes, cause):
    with pytest.raises(UserError, match=cause):
        run(plan(**changes))


def test_a_long_run_stops_when_asked(plan):
    task = Task(on_progress=lambda fraction: task.cancel())
    with pytest.raises(Cancelled):
        run(plan(paths=5_000_000), task)


def test_growth_books_no_unearned_premium_as_profit(plan):
    changes = {"lines": [STEADY], "economy": NO_INFLATION, "horizon": 36, "paths": 1000}
    flows = run(plan(premium_rule="earned", **changes)).cash_flows
    assert flows.claims / flows.premium == pytest.approx(0.5)


@pytest.mark.parametrize(("tax_rule", "premium_rule"), [("monthly", "written"), ("yearly", "earned")])
def test_a_plan_saved_under_the_paper_s_rules_keeps_its_written_premium(tax_rule, premium_rule):
    saved = Project.from_dict({"format": 2, "analyses": {"dfa": {"lines": [STEADY], "tax_rule": tax_rule}}})
    assert saved.get("analyses.dfa.premium_rule") == premium_rule
    assert saved.edited({"analyses.dfa.tax_rule": "monthly"}).get("analyses.dfa.premium_rule") == premium_rule
