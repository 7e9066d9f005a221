import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from core.analyses.dfa.accounts import Flows, Rules, break_even_tariffs, empty_ledger, keep_accounts


def accounts(flows, rules, bonds, stocks):
    ledger = empty_ledger(flows)
    keep_accounts(flows, rules, bonds, stocks, ledger)
    return ledger


def one_scenario(*rows):
    return Flows(*(np.array(row, dtype=float)[:, None].copy() for row in (*rows, [0] * len(rows[0]))))


@given(st.integers(0, 99), st.floats(0, 1), st.floats(0, 1), st.floats(0, 0.9), st.booleans())
def test_what_is_held_equals_opening_plus_profit_on_every_path(seed, bonds, part, tax, invest_opening):
    random, shape = np.random.default_rng(seed), (24, 300)
    returns = random.normal(0.005, 0.01, shape), random.uniform(-0.4, 0.5, shape)
    flows = Flows(random.normal(0, 30, shape), *returns, np.zeros(shape))
    ledger = accounts(flows, Rules(50.0, tax, invest_opening, False), bonds, part * (1 - bonds))
    profit = flows.underwriting + ledger.income
    assert np.allclose(ledger.tax, tax * np.maximum(profit, 0), rtol=0, atol=1e-9)
    assert np.allclose(ledger.net_assets, 50 + np.cumsum(profit - ledger.tax, axis=0), rtol=0, atol=1e-9)


def test_a_shortfall_takes_cash_then_the_reserve_which_is_repaid_before_investing():
    # 100 is split 20/50/30. The shortfall of 50 takes the 20 in cash and 30 from the reserve, so of the next 70 only
    # 40 is invested: bonds 50·1.1² + 20, stocks 30·1.2² + 12.
    flows = one_scenario([100, -50, 70, 0], [0.1] * 4, [0.2] * 4)
    ledger = accounts(flows, Rules(1000.0, 0.0, False, False), 0.5, 0.3)
    assert ledger.income[:, 0] == pytest.approx([0, 5 + 6, 5.5 + 7.2, 8.05 + 11.04])


def test_invested_net_assets_are_sold_to_meet_a_shortfall():
    flows = one_scenario([-65, 0], [0.1, 0.1], [0, 0])
    ledger = accounts(flows, Rules(100.0, 0.0, True, False), 0.8, 0.0)
    assert ledger.income[:, 0] == pytest.approx([8, (88 - 45) * 0.1])


def test_losses_are_carried_forward_and_never_back():
    results = np.zeros(60)
    results[[0, 5, 14, 25, 40, 50]] = 150, -50, -120, 70, 80, -10
    ledger = accounts(one_scenario(results, [0] * 60, [0] * 60), Rules(0.0, 0.2, False, True), 0.0, 0.0)
    assert ledger.tax.reshape(5, 12).sum(axis=1) == pytest.approx([20, 0, 0, 6, 0])


@pytest.mark.parametrize("yearly", [False, True])
@pytest.mark.parametrize("tax", [0.0, 0.24, 0.99])
def test_the_break_even_tariff_matches_a_root_search(tax, yearly):
    claims, earned = np.random.default_rng(1).gamma(0.5, 10, (55, 30)), np.linspace(0.2, 0.05, 55)
    rules = Rules(0.0, tax, False, yearly)

    def change(tariff, path):
        flows = one_scenario(tariff * earned - claims[:, path], [0] * 55, [0] * 55)
        return accounts(flows, rules, 0.0, 0.0).net_assets[-1, 0]

    roots = [brentq(change, 0, 1e5, args=(path,)) for path in range(30)]
    assert break_even_tariffs(claims, earned, rules) == pytest.approx(roots, rel=1e-10)
