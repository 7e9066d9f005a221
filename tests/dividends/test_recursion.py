"""The numerical methods against closed forms, another quadrature and simulation."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.analyses.dividends.dynamics import NOTHING, Dynamics, Noise, Rule
from core.analyses.dividends.frontier import Frontier, largest_dividend
from core.analyses.dividends.recursion import Recursion, forever, lundberg_exponent, outcome_of
from core.analyses.dividends.simulation import exact_interval, simulate
from core.analyses.dividends.strategies import Study
from core.base.task import Task

PAPER = Dynamics(beta=1.2, shift=-2.0, sd=10.0)
SKEWED = Noise.of_sample(-np.random.default_rng(5).gamma(3.0, size=60))


def sampled(values, **growth):
    values = np.array(values, dtype=float)
    return Dynamics(shift=values.mean(), sd=values.std(), noise=Noise.of_sample(values), **growth)


def by_gauss(dynamics, rule, periods, capital, top=600.0):
    """Nyström's method in √x, which interpolates nothing."""
    points, weights = np.polynomial.legendre.leggauss(300)
    pieces = list(itertools.pairwise(sorted({0.0, math.sqrt(rule.starts_at), math.sqrt(top)})))
    roots = np.concatenate([low + (high - low) * (points + 1) / 2 for low, high in pieces])
    weights = np.concatenate([(high - low) * weights for low, high in pieces]) * roots
    starts = np.append(roots**2, capital)
    means = starts + dynamics.gain(starts) - rule.pay(starts)
    matrix = stats.norm.pdf(roots**2, means[:, None], dynamics.sd) * weights
    source = np.column_stack([stats.norm.cdf(0, means, dynamics.sd), rule.pay(starts)])
    values = np.zeros_like(source)
    for _ in range(periods):
        values = source + matrix @ values[:-1]
    return values[-1]


@pytest.mark.parametrize("rule", [Rule.constant(3.0), Rule.percent(0.05), Rule.barrier(140.0), Rule.barrier(33.3)])
@pytest.mark.parametrize("capital", [0.0, 30.0, 110.0, 170.0])
def test_the_stated_error_covers_the_true_one_also_for_tiny_probabilities(rule, capital):
    ruin, dividends = by_gauss(PAPER, rule, 10, capital)
    outcome = outcome_of(PAPER, rule, 10, capital)
    assert abs(outcome.ruin - ruin) <= outcome.ruin_error
    assert outcome.ruin == pytest.approx(ruin, rel=3e-3, abs=1e-17)
    assert outcome.dividends == pytest.approx(dividends, rel=2e-5, abs=outcome.dividends_error)


def test_a_symmetric_walk_from_zero_follows_sparre_andersen():
    for periods in (1, 2, 10, 100):
        survival = math.comb(2 * periods, periods) / 4**periods
        assert outcome_of(Dynamics(sd=3.0), NOTHING, periods, 0.0).ruin == pytest.approx(1 - survival, abs=2e-6)


def test_a_short_sample_agrees_with_counting_every_path():
    values = [-17.3, -4.1, 2.2, 11.9]
    dynamics, rule = sampled(values, beta=1.2), Rule.percent(0.1)
    capitals, alive, paid = np.full(4**8, 20.0), np.ones(4**8, dtype=bool), 0.0
    for shocks in np.array(list(itertools.product(values, repeat=8))).T:
        paid += np.mean(alive * 0.1 * capitals)
        capitals = 0.9 * capitals + 1.2 * np.sqrt(np.abs(capitals)) + shocks
        alive &= capitals >= 0
    outcome = Study(dynamics, 8, 8, Task()).outcome(rule, 20.0)
    assert abs(outcome.ruin - (1 - alive.mean())) <= min(outcome.ruin_error, 3e-4)
    assert outcome.dividends == pytest.approx(paid, rel=1e-3)


@pytest.mark.parametrize("unit", [1.0, 0.1, 7e6])
def test_landing_exactly_on_zero_is_not_ruin(unit):
    walk = sampled([-unit, unit, unit])
    assert outcome_of(walk, NOTHING, 3, unit).ruin == pytest.approx(1 / 9, abs=1e-7)
    assert forever(walk, NOTHING, unit * np.arange(4.0), Task()).ruin == pytest.approx(0.5 ** np.arange(1, 5))
    assert lundberg_exponent(walk) == pytest.approx(math.log(2) / unit)


def test_capital_that_is_only_multiplied_is_ruined_at_the_same_rate_however_small():
    dynamics = Dynamics(rate=0.05, volatility=0.2, typical_capital=10.0)
    each_period = stats.norm.cdf(0, 1.05 - 0.5, 0.2)
    assert outcome_of(dynamics, Rule.percent(0.5), 15, 10.0).ruin == pytest.approx(1 - (1 - each_period) ** 15, 1e-3)
    assert outcome_of(dynamics, Rule.percent(0.5), 15, 0.0).ruin < 1e-15


@pytest.mark.parametrize("noise", [Noise(), SKEWED], ids=["normal", "empirical"])
@pytest.mark.parametrize(
    "form",
    [
        {"rate": 0.05, "shift": 2.0, "sd": 8.0},
        {"beta": 1.2, "shift": -2.0, "sd": 10.0},
        {"rate": 0.15, "shift": -1.5, "volatility": 0.2, "typical_capital": 35.0},
        {"rate": 0.1, "shift": 2.0, "sd": 8.0, "volatility": 0.15, "returns": Noise.lognormal(0.15 / 1.1)},
    ],
    ids=["linear", "sqrt", "multiplicative", "risky company"],
)
def test_recursion_and_simulation_agree_for_every_strategy(form, noise):
    dynamics, paths = Dynamics(noise=noise, **form), 100_000
    study = Study(dynamics, 8, 5, Task())
    strategies = {"constant": 3.0, "stationary": 0.15, "constrained": 0.1, "percent": 0.15, "barrier": 25.0}
    for stream, (kind, setting) in enumerate(strategies.items()):
        rule = study.rule(kind, setting, 35.0)
        outcome, simulated = (
            outcome_of(dynamics, rule, 8, 35.0),
            simulate(dynamics, rule, 8, 35.0, paths, 1, stream, Task()),
        )
        low, high = exact_interval(round(simulated.ruin * paths), paths, 1e-4)
        assert 0.001 < low < outcome.ruin < high, kind
        assert simulated.dividends > 1
        assert outcome.dividends == pytest.approx(simulated.dividends, abs=2 * simulated.dividends_error), kind


@pytest.mark.parametrize(
    "dynamics",
    [PAPER, Dynamics(rate=0.02, shift=400.0, sd=5.0), Dynamics(rate=0.1, shift=-2.0, volatility=0.2)],
    ids=["paper", "large margin", "multiplicative"],
)
def test_the_constrained_rule_pays_the_largest_safe_constant(dynamics):
    frontier = Frontier(dynamics, 10, Task())
    rule = frontier.rule(0.05, 120.0)
    for capital in (0.0, 20.0, 47.0, 120.0):
        direct = largest_dividend(dynamics, 10, capital, 0.05, Task())
        assert rule.pay_at(capital) == pytest.approx(direct, abs=2e-3)
    assert direct > 0
    assert frontier.least_capital(direct, 0.05)[0] == pytest.approx(120.0, abs=0.01)


@pytest.mark.parametrize(
    "dynamics",
    [Dynamics(rate=-0.9, shift=20.0, sd=5.0), Dynamics(rate=-0.1, shift=3.0, volatility=0.3, typical_capital=40.0)],
)
def test_the_constrained_rule_holds_where_capital_shrinks_by_itself(dynamics):
    rule = Frontier(dynamics, 10, Task()).rule(0.05, 50.0)
    for capital in (0.0, 3.0, 20.0, 50.0):
        assert rule.pay_at(capital) == pytest.approx(largest_dividend(dynamics, 10, capital, 0.05, Task()), rel=0.01)


def test_one_period_has_a_closed_form():
    dividend = 40 + 1.2 * math.sqrt(40) - 2 + 10 * stats.norm.ppf(0.01)
    assert largest_dividend(PAPER, 1, 40.0, 0.01, Task()) == pytest.approx(dividend, rel=1e-5)


@pytest.mark.parametrize("drift", [0.02, 0.3, 1.5])
def test_the_infinite_horizon_follows_spitzer_and_stays_under_the_bound(drift):
    dynamics, capitals, steps = Dynamics(shift=drift, sd=1.0), np.array([0.0, 2.0, 6.0]), np.arange(1, 400_000)
    result = forever(dynamics, NOTHING, capitals, Task())
    exact = -math.expm1(-np.sum(stats.norm.cdf(-drift * np.sqrt(steps)) / steps))
    assert abs(result.ruin[0] - exact) <= result.ruin_error[0] < 1e-3
    assert np.all(result.ruin < np.exp(-lundberg_exponent(dynamics) * capitals))


def test_long_horizons_approach_the_infinite_one():
    rule = Rule.constant(3.0)
    ever = forever(PAPER, rule, np.array([30.0]), Task())
    assert not ever.certain
    assert ever.ruin[0] == pytest.approx(outcome_of(PAPER, rule, 200, 30.0).ruin, abs=1e-5)
    ever = forever(PAPER, Rule.barrier(20.0), np.array([30.0]), Task())
    assert ever.dividends[0] == pytest.approx(outcome_of(PAPER, Rule.barrier(20.0), 600, 30.0).dividends, rel=1e-4)


def test_a_barrier_ruins_for_certain_unless_no_period_can_lose():
    assert forever(PAPER, Rule.barrier(500.0), np.array([500.0]), Task()).certain
    safe = forever(sampled([1.0, 4.0]), Rule.barrier(5.0), np.array([5.0]), Task())
    assert not safe.certain
    assert safe.ruin[0] == 0


@pytest.mark.parametrize(
    "dynamics",
    [PAPER, Dynamics(rate=-0.01, shift=1.0, sd=1.0), Dynamics(rate=0.1, shift=1.0, sd=1.0, volatility=0.1)],
)
def test_no_bound_where_the_lemma_fails(dynamics):
    assert lundberg_exponent(dynamics) is None


@settings(max_examples=25)
@given(st.floats(-0.2, 0.3), st.floats(-2, 3), st.floats(0, 2), st.integers(2, 15))
def test_ruin_falls_with_capital_and_rises_with_time_and_dividends(rate, shift, amount, periods):
    dynamics, capitals = Dynamics(rate=rate, shift=shift, sd=1.0), np.linspace(0, 8, 9)
    ruin, paid, _left = Recursion(dynamics, Rule.constant(amount), periods, 8.0).over_time(capitals).transpose(2, 0, 1)
    assert np.all(np.diff(ruin, axis=0) >= -1e-4)
    assert np.all(np.diff(ruin, axis=1) <= 1e-4)
    assert np.all(paid[-1] <= amount * periods * (1 + 1e-4) + 1e-12)
    assert np.all(paid[-1] >= amount * periods * (1 - ruin[-1]) * (1 - 1e-4) - 1e-12)
    assert outcome_of(dynamics, Rule.constant(amount + 0.5), periods, 4.0).ruin >= ruin[-1, 4] - 1e-4


def test_a_noise_of_five_values_matches_the_count_of_all_its_paths():
    values, capitals, alive = [-15, -6, 0, 4, 9], np.zeros(1), 1.0
    for _period in range(9):
        reached = np.add.outer(0.9 * capitals + 1.2 * np.sqrt(capitals), values).ravel()
        capitals, alive = reached[reached >= 0], alive * np.mean(reached >= 0)
    outcome = Study(sampled(values, beta=1.2), 9, 9, Task()).outcome(Rule.percent(0.1), 0.0)
    assert abs(outcome.ruin - (1 - alive)) < max(outcome.ruin_error, 1e-9) < 3e-4
