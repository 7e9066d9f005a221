"""The books of a projection, on flows given by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.company.accounts import Ledger
from core.engines.projection import EconomyPaths, Policy, Projection, Underwritten

HELD = Policy(rebalances=False, invests_opening=False, yearly_tax=False)


def books(results, opening, policy, bond_returns=0.0, stock_returns=0.0):
    results = np.array(results, float).reshape(len(results), -1)
    nothing = np.zeros_like(results)
    economy = EconomyPaths(nothing, nothing, nothing, nothing + 1, nothing + bond_returns, nothing + stock_returns)
    return Projection(economy, Underwritten((), Ledger(premium=results)), policy, opening, 1 / 12)


def test_a_ledger_adds_up_its_legs():
    year = Ledger(100, 25, 10, 50, run_off=np.array([5, 30]), investment=10).appropriated(0.2, 0.5)
    assert year.underwriting_result.tolist() == [10, -15]
    assert (year.tax.tolist(), year.dividends.tolist(), year.change.tolist()) == ([4, 0], [8, 0], [8, -5])
    assert (year * 0.5 + year).change.tolist() == [12, -7.5]


@given(st.integers(0, 99), st.floats(0, 1), st.floats(0, 1), st.floats(0, 0.9), st.tuples(*[st.booleans()] * 3))
def test_what_is_held_equals_the_opening_plus_the_ledger_on_every_path(seed, bonds, part, tax, manner):
    random, shape = np.random.default_rng(seed), (24, 100)
    policy = Policy(bonds, part * (1 - bonds), tax, part, False, *manner)
    returns = random.normal(0.005, 0.01, shape), random.uniform(-0.4, 0.5, shape)
    found = books(random.normal(0, 30, shape), 50, policy, *returns)
    assert np.allclose(found.ledger.tax, tax * np.maximum(found.ledger.profit_before_tax, 0), rtol=0, atol=1e-9)
    assert np.allclose(found.net_assets[1:], 50 + np.cumsum(found.ledger.change, axis=0), rtol=0, atol=1e-9)
    closing, lowest = found.outcome_under(policy)
    assert (closing == found.net_assets[-1] + found.ledger.dividends.sum(axis=0)).all()
    assert (lowest == found.net_assets.min(axis=0)).all()


def test_a_shortfall_takes_cash_then_the_opening_which_is_repaid_before_investing():
    # 100 is split 20/50/30. The shortfall of 50 takes the 20 in cash and 30 from the opening, so of the next 70 only
    # 40 is invested: bonds 50·1.1² + 20, stocks 30·1.2² + 12.
    found = books([100, -50, 70, 0], 1000, HELD._replace(bonds=0.5, stocks=0.3), 0.1, 0.2)
    assert found.ledger.investment[:, 0] == pytest.approx([0, 5 + 6, 5.5 + 7.2, 8.05 + 11.04])


def test_invested_net_assets_are_sold_to_meet_a_shortfall():
    found = books([-65, 0], 100, HELD._replace(bonds=0.8, invests_opening=True), 0.1)
    assert found.ledger.investment[:, 0] == pytest.approx([8, (88 - 45) * 0.1])


@pytest.mark.parametrize(("invests_surplus", "gains"), [(True, [10, 16, 0]), (False, [10, 11, 12.1])])
def test_rebalancing_keeps_the_shares_and_a_debt_earns_nothing(invests_surplus, gains):
    found = books([50, -300, 0], 100, Policy(0.4, 0.3, invests_surplus=invests_surplus), 0.1, 0.2)
    assert found.ledger.investment[:, 0] == pytest.approx(gains)


def test_losses_are_carried_forward_and_never_back():
    results = np.zeros(60)
    results[[0, 5, 14, 25, 40, 50]] = 150, -50, -120, 70, 80, -10
    assert books(results, 0, Policy(tax=0.2)).ledger.tax.reshape(5, 12).sum(axis=1) == pytest.approx([20, 0, 0, 6, 0])


def test_dividends_come_from_a_year_s_profit_after_tax_and_never_from_a_deficit():
    results = np.zeros(36)
    results[[0, 5, 14, 25]] = 150, -50, -200, 160
    dividends = books(results, 10, Policy(tax=0.2, dividend_share=0.5)).ledger.dividends[:, 0]
    assert dividends[11] == pytest.approx(Ledger(100.0).appropriated(0.2, 0.5).dividends)
    assert dividends[[23, 35]] == pytest.approx([0, 10])
    assert np.count_nonzero(dividends) == 2
