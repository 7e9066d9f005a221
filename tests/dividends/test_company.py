"""Dividends of a company: the advice is safe on the other pages, and its ruin is that of continuous time."""

import math

import numpy as np
import pytest

from core.analyses import analysis
from core.analyses.dividends.dynamics import Rule
from core.analyses.dividends.frontier import Frontier
from core.analyses.dividends.model import model_of
from core.analyses.dividends.recursion import outcome_of
from core.analyses.dividends.settings import KEY
from core.base.task import Task
from core.building.setup import new_company
from core.data.series.reader import read
from core.presentation.answer import Tone
from core.project.model import Project

QUICK = {"periods": 3, "paths": 2000, "capitals": [30], "family": "percent", "keep_regulator": False}
LINES = [
    {
        "name": "fire",
        "claims": {"rate": 30, "variation": 0.2, "size": {"law": "lognormal", "mu": 1.5, "sigma": 1.1}},
        "premium": {"loading": 0.4, "expenses": 0.25},
        "reinsurance": {"loading": 0.5, "layers": [{"attachment": 30, "limit": 100}]},
    },
    {
        "name": "motor",
        "claims": {"rate": 900, "size": {"law": "gamma", "shape": 0.7, "scale": 1}},
        "premium": {"loading": 0.2, "expenses": 0.3},
    },
]


def company(rate=20, loading=0.3, settings=None, **more):
    """Exponential claims of mean 1, unless it has lines."""
    line = {"claims": {"rate": rate, "size": {"law": "exponential", "mean": 1}}, "premium": {"loading": loading}}
    dividends = QUICK | (settings or {})
    return Project.from_dict(({} if "lines" in more else line) | {"analyses": {"dividends": dividends}} | more)


def ruin_ever(capital, loading):
    return np.exp(-loading / (1 + loading) * capital) / (1 + loading)


def answered(project):
    result = analysis.run(project, "dividends")
    return result, analysis.present(project, "dividends", result)


def test_the_advice_leaves_the_survival_that_it_promises():
    project = company(lines=LINES, common_variation=0.08, capital=900, target=0.99, settings={"risk": 0.2})
    result, answer = answered(project)
    before, paid = analysis.run(project, "survival"), project.edited(answer.offers[0].values)
    assert result.floor.capital == result.least_capital == before.required_capital
    assert result.without_dividends.ruin == pytest.approx(1 - before.survival, rel=1e-6)
    assert paid.capital == 900 - result.payable_now < 900 - 0.98 * result.best.first_dividend
    after = analysis.run(paid, "survival")
    assert after.survival == pytest.approx(result.survival_after, abs=1e-9)
    assert after.survival >= 0.99
    capitals = np.linspace(0, 2000, 201)
    for each in result.strategies:
        assert np.all(each.rule.pay(capitals) <= np.maximum(capitals - before.required_capital, 0) + 1e-9)
    assert all(finding.tone is Tone.PLAIN for finding in answer.findings)


@pytest.mark.parametrize(("segment", "measure"), [(None, "fixed_margin"), ("credit", "standard_formula")])
def test_the_advice_leaves_the_regulator_s_figure(segment, measure):
    project = company(1000, capital=1000, segment=segment, settings={"keep_regulator": True, "periods": 1})
    result, needed = analysis.run(project, "dividends"), 3 * 0.19 * 1300 if segment else 0.23 * 1000
    assert (result.floor.measure, result.floor.capital) == (measure, pytest.approx(needed))
    assert 1000 - result.payable_now == pytest.approx(needed + 0.5, abs=0.501)


def test_a_reserve_keeps_what_one_year_requires():
    project = company(
        capital=90, reserve={"amount": 200, "variation": 0.1}, settings={"risk": 0.1}, ruin_counts_reserves=False
    )
    project = project.edited({"analyses.one_year.level": 0.999})
    result, answer = answered(project)
    paid = analysis.run(project.edited(answer.offers[0].values), "one_year")
    assert result.floor.measures["unlimited"] < result.floor.capital == pytest.approx(paid.required_capital)
    assert 0.00095 < paid.insolvency <= 0.001
    assert [each.kind for each in result.strategies].count("barrier") == len(result.strategies) == 1


@pytest.mark.parametrize(("rate", "loading", "level"), [(20, 0.3, 16), (5, 0.1, 35), (60, 1.0, 7), (20, 0.3, 6)])
def test_ruin_and_dividends_match_a_simulation_claim_by_claim(rate, loading, level):
    random, paths, start = np.random.default_rng(5), 40_000, 1.3 * level
    capitals, alive, paid = np.full(paths, start), np.ones(paths, bool), np.zeros(paths)
    for _year in range(4):
        paid += alive * np.maximum(capitals - level, 0)
        capitals, times = np.minimum(capitals, level), np.zeros(paths)
        while times.min() < 1:
            later = np.minimum(times + random.exponential(1 / rate, paths), 1)
            capitals += (1 + loading) * rate * (later - times) - (later < 1) * random.exponential(1, paths)
            alive, times = alive & (capitals >= 0), later
    ruin = np.where(alive, ruin_ever(np.maximum(capitals, 0), loading), 1.0)
    outcome = outcome_of(model_of(company(rate, loading)).dynamics, Rule.barrier(level), 4, start)
    assert outcome.ruin == pytest.approx(ruin.mean(), abs=3.5 * ruin.std() / math.sqrt(paths) + outcome.ruin_error)
    assert outcome.dividends == pytest.approx(
        paid.mean(), abs=3.5 * paid.std() / math.sqrt(paths) + outcome.dividends_error
    )


@pytest.mark.parametrize("rate", [0.5, 20, 1e6])
def test_the_least_capital_for_one_dividend_matches_the_closed_form(rate):
    frontier = Frontier(model_of(company(rate)).dynamics, 1, Task())
    capital, error = frontier.least_capital(5.0, 0.01)
    assert capital == pytest.approx(5 + 1.3 / 0.3 * math.log(100 / 1.3), abs=error)
    assert error < 0.01 * capital


def test_the_cards_do_not_depend_on_a_capital_far_beyond_need():
    near, far = (analysis.run(company(capital=each, settings={"capitals": []}), "dividends") for each in (40, 4e3))
    assert far.least_capital == pytest.approx(near.least_capital, rel=1e-3)
    levels = [each.setting for result in (near, far) for each in result.strategies if each.kind == "barrier"]
    assert levels[1] == pytest.approx(levels[0], rel=0.005)
    capitals, ruin = far.pictures.ruin_map
    assert np.interp(-0.1, -ruin[0], capitals) == pytest.approx(1.3 / 0.3 * math.log(10 / 1.3), rel=0.05)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"capital": 5}, "can start from a capital of 11.9"), ({"premium.loading": 0}, "Ruin is certain")],
)
def test_a_company_short_of_capital_is_advised_to_pay_nothing(changes, words):
    result, answer = answered(company(settings={"keep_one_year": False}).edited(changes))
    assert (result.best, result.payable_now, result.largest_dividend) == (None, 0, 0)
    assert words in answer.sentence


def test_the_paper_s_rules_miss_the_dips_and_offer_the_company_s():
    project = company(200, capital=5)
    result, answer = answered(project.edited({f"{KEY}.rules": "paper"}))
    assert result.floor is None
    assert result.without_dividends.ruin < 0.1 * ruin_ever(5, 0.3)
    assert answer.finding("missed_ruin").tone is Tone.WARNING
    assert answer.offers[0].values == {f"{KEY}.rules": "company"}


def test_the_bound_of_a_large_book_comes_from_losses_too_rare_to_tabulate():
    project = company(1e4, capital=10, settings={"rules": "paper", "periods": 1, "capitals": [10]})
    assert analysis.run(project, "dividends").lundberg_exponent == pytest.approx(0.3 / 1.3, rel=1e-6)


def test_the_danish_advice_is_safe_on_one_year(shared_data):
    project = new_company(read(shared_data / "clean" / "danish_fire.csv", "claims"))
    project = project.edited({"capital": 2000, KEY: QUICK, "analyses.one_year.resamples": 32})
    result, answer = answered(project)
    paid = project.edited(answer.offers[0].values)
    assert result.floor.measures["unlimited"] < analysis.run(paid, "one_year").required_capital <= paid.capital < 2000


def test_no_axis_is_drawn_for_a_ruin_too_small_to_trade():
    safe = analysis.answer(company(1000, capital=1000, settings={"keep_regulator": True, "periods": 1}), "dividends")
    assert {"trade_off", "plane"} & {chart.key for chart in safe.charts} == set()
    assert analysis.answer(company(capital=20), "dividends").charts[0].key == "trade_off"
