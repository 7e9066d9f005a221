import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from core.analyses.dfa.frontiers import allocation_grid, break_even_tariffs, efficient_mixes, mix_sd, upper_hull
from core.analyses.dfa.settings import Limits
from core.engines.projection import Policy
from tests.projection.test_accounts import books


@pytest.mark.parametrize("lines", [2, 3, 6])
def test_no_random_mix_beats_the_frontier(lines):
    random = np.random.default_rng(lines)
    means, root = random.uniform(0.3, 0.9, lines), random.normal(0, 0.05, (lines, 2 * lines))
    covariance, rivals = root @ root.T, random.dirichlet(np.full(lines, 0.5), 50_000)
    mixes = efficient_mixes(means, covariance)
    assert mixes.min() >= 0
    assert mixes.sum(axis=1) == pytest.approx(1)
    assert mixes[-1] @ means == pytest.approx(means.min())
    for mix in mixes:
        cheaper = rivals[rivals @ means <= mix @ means]
        assert np.all(mix_sd(cheaper, covariance) >= mix_sd(mix, covariance) - 1e-8)


def test_the_steadiest_mix_of_independent_lines_weights_by_inverse_variance():
    variances = np.array([1.0, 4.0, 9.0]) * 1e-4
    steadiest = efficient_mixes(np.array([0.8, 0.6, 0.5]), np.diag(variances))[0]
    assert steadiest == pytest.approx(1 / variances / np.sum(1 / variances), abs=1e-6)


def test_without_any_spread_only_the_cheapest_line_is_efficient():
    assert efficient_mixes(np.array([0.8, 0.6]), np.zeros((2, 2))).tolist() == [[0, 1]]


def test_the_hull_leaves_out_dominated_points_and_dents():
    risks, gains = np.array([(0, 0), (1, 2), (1.9, 2.1), (2, 3), (2.5, 1), (4, 4), (5, 4)]).T
    assert upper_hull(gains, risks) == [0, 1, 3, 5]


@given(st.integers(0, 999))
def test_the_grid_stays_within_the_limits_and_reaches_their_extremes(seed):
    random = np.random.default_rng(seed)
    inside = random.dirichlet(np.ones(3))
    least, most = inside * random.uniform(size=3), inside + (1 - inside) * random.uniform(size=3) ** 3
    names = ("cash", "bonds", "stocks")
    limits = Limits(
        **{f"least_{name}": share for name, share in zip(names, least, strict=True)},
        **{f"most_{name}": share for name, share in zip(names, most, strict=True)},
    )
    grid = allocation_grid(limits)
    assert all(limits.allow(bonds, stocks) for bonds, stocks in grid)
    assert grid[:, 0].max() == pytest.approx(min(most[1], 1 - least[0] - least[2]), abs=1e-8)
    assert grid[:, 1].max() == pytest.approx(min(most[2], 1 - least[0] - least[1]), abs=1e-8)


@pytest.mark.parametrize("yearly", [False, True])
@pytest.mark.parametrize("tax", [0.0, 0.24, 0.99])
def test_the_break_even_tariff_matches_a_root_search(tax, yearly):
    claims, earned = np.random.default_rng(1).gamma(0.5, 10, (55, 30)), np.linspace(0.2, 0.05, 55)
    policy = Policy(tax=tax, yearly_tax=yearly)

    def change(tariff, path):
        return books(tariff * earned - claims[:, path], 0.0, policy).net_assets[-1, 0]

    roots = [brentq(change, 0, 1e5, args=(path,)) for path in range(30)]
    assert break_even_tariffs(claims, earned, policy) == pytest.approx(roots, rel=1e-10)
