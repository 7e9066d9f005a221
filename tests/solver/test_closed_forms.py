"""The solver against answers that are known without it."""

import math

import numpy as np
import pytest
from scipy import linalg, optimize, special, stats

from core.engines.solver import solver
from core.engines.solver.lundberg import adjustment_coefficient
from core.engines.solver.process import CertainRuin, RiskProcess
from tests.companies import SAMPLE, company

UNIT_MEAN = {"law": "exponential", "mean": 1}


def solved(project):
    return solver.solve(RiskProcess.of(project))


def assert_agrees(solution, capitals, expected):
    """Within the tolerance, and within the error that the solver itself reports."""
    assert solution.converged
    for ruin, wanted in zip(solution.ruin(np.array(capitals, float)), expected, strict=True):
        assert abs(ruin - wanted) <= solution.ruin_error(wanted) + 1e-11 * wanted


@pytest.mark.parametrize("loading", [1e-4, 0.05, 0.6, 30])
def test_exponential_claims(loading):
    decay = loading / (1 + loading)
    capitals = np.array([0, 0.01, 1, 7, 30]) / decay
    solution = solved(company(UNIT_MEAN, loading=loading))
    assert_agrees(solution, capitals, np.exp(-decay * capitals) / (1 + loading))
    needed = -math.log(0.005 * (1 + loading)) / decay
    assert solution.capital_for(0.995) == pytest.approx(needed, rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "loading", "interest"),
    [(10, 0.2, 0.08), (10, -0.1, 0.08), (1, 0.1, 3.0), (1000, -0.3, 0.05), (1e6, -0.01, 0.05), (1e6, 0.0, 0.05)],
)
def test_exponential_claims_with_interest(rate, loading, interest):
    """Segerdahl's formula."""
    shape, start = rate / interest, (1 + loading) * rate / interest
    capitals = max(shape - start, 0) + math.sqrt(shape) * np.array([0, 0.3, 1, 3])
    expected = special.gammaincc(shape, start + capitals) / special.gammaincc(shape + 1, start)
    solution = solved(company(UNIT_MEAN, rate=rate, loading=loading, riskless=interest))
    assert solution.converged
    assert solution.ruin(capitals) == pytest.approx(expected, abs=1e-6, rel=0)


@pytest.mark.parametrize(("rate", "ceded"), [(2, 0.8), (0.05, 0.8), (300, 0.95), (2, 1 - 0.4 / 1.5)])
def test_a_net_premium_of_zero_or_less(rate, ceded):
    """Discounted exponential claims are gamma distributed."""
    reinsurance = {"ceded_share": ceded, "loading": 0.5}
    project = company(UNIT_MEAN, rate=rate, loading=0.1, riskless=0.1, reinsurance=reinsurance)
    floor = -RiskProcess.of(project).premium / 0.1
    discounted = stats.gamma(rate / 0.1, loc=floor, scale=1 - ceded)
    capitals = np.append(max(floor, 0) * np.array([0, 0.9]), discounted.isf([0.99, 0.5, 1e-3, 1e-9]))
    assert solved(project).ruin(capitals) == pytest.approx(discounted.sf(capitals), abs=1e-6, rel=0)
    assert solved(project).ruin(capitals)[-1] == pytest.approx(1e-9, rel=1e-3)


def test_a_mixture_by_its_matrix_exponential():
    weights, means, capitals = np.array([0.9, 0.1]), np.array([0.8, 9]), [0, 2, 30, 400]
    ladder = weights * means / (1.2 * weights @ means)
    generator = -np.diag(1 / means) + np.outer(1 / means, ladder)
    expected = [(ladder @ linalg.expm(generator * capital)).sum() for capital in capitals]
    assert_agrees(solved(company("mixture")), capitals, expected)


@pytest.mark.parametrize(
    "project",
    [
        company({"law": "empirical", "values": [1.0]}, loading=0.25),
        company({"law": "empirical", "values": [2.0, 3.0, 9.0]}, loading=0.25, reinsurance={"retention": 1}),
    ],
    ids=["one value", "all capped"],
)
def test_claims_of_one_size(project):
    """Erlang's formula for the M/D/1 queue."""
    capitals, load = [0, 0.4, 1, 1.01, 2.7, 6], 0.8
    terms = [
        [(load * (k - u)) ** k / math.factorial(k) * math.exp(load * (u - k)) for k in range(int(u) + 1)]
        for u in capitals
    ]
    assert_agrees(solved(project), capitals, [1 - (1 - load) * sum(each) for each in terms])


def test_all_ceded_with_a_risky_asset_is_the_limit_of_nearly_all():
    def ruin(ceded):
        project = company(loading=0.1, risky=(0.12, 0.3), reinsurance={"ceded_share": ceded, "loading": 0.3})
        return solved(project).ruin(np.array([10.0, 30, 100, 3000]))

    assert 0.1 < ruin(1)[1] < 0.9
    assert ruin(1 - 1e-7) == pytest.approx(ruin(1), abs=2e-6)


def test_a_risky_asset_leaves_a_power_tail():
    ruin = solved(company(risky=(0.06, 0.3))).ruin(np.array([1e9, 1e10, 1e40, 1e41]))
    assert np.log10(ruin[[1, 3]] / ruin[[0, 2]]) == pytest.approx(1 - 2 * 0.06 / 0.09, abs=1e-6)


def test_a_very_heavy_tail_follows_its_asymptote():
    solution = solved(company({"law": "pareto", "shape": 1.05, "scale": 1}, loading=0.5))
    assert solution.ruin_at(0) == pytest.approx(1 / 1.5, abs=1e-6)
    assert solution.ruin_at(1e18) == pytest.approx(1 / (1 + 0.5 * 1e18**0.05), rel=5e-3)


def test_the_error_falls_with_at_least_the_fourth_power_of_the_cell():
    process, capitals = RiskProcess.of(company(UNIT_MEAN, loading=0.25)), np.geomspace(1, 60, 200)
    exact = 0.8 * np.exp(-0.2 * capitals)
    errors = [np.abs(solver._marched(process, cells).ruin(capitals) - exact).max() for cells in (8, 16, 32)]
    assert min(np.log2(np.divide(errors[:-1], errors[1:]))) > 3.7


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (company(loading=0), CertainRuin.PREMIUM),
        (company(reinsurance={"ceded_share": 0.6, "loading": 0.4}), CertainRuin.PREMIUM),
        (company(risky=(0.045, 0.3)), CertainRuin.VOLATILITY),
        (company(riskless=-0.01), CertainRuin.NEGATIVE_RETURN),
        (company(reinsurance={"ceded_share": 1, "loading": 0.3}), CertainRuin.PREMIUM),
    ],
)
def test_certain_ruin_is_named(project, reason):
    assert RiskProcess.of(project).certain_ruin is reason
    assert (solved(project).ruin_at(1e12), solved(project).capital_for(0.01)) == (1, math.inf)


def test_ceding_everything_at_no_loss_is_safe():
    assert solved(company(risky=(0.01, 0.5), reinsurance={"ceded_share": 1})).ruin_at(0) == 0


@pytest.mark.parametrize(
    ("project", "claims"),
    [
        (company("empirical"), SAMPLE),
        (company("empirical", reinsurance={"ceded_share": 0.3, "retention": 2}), np.minimum(0.7 * SAMPLE, 2)),
    ],
)
def test_the_adjustment_coefficient_solves_its_equation(project, claims):
    root = optimize.brentq(lambda r: np.expm1(r * claims).mean() / r - 1.2 * claims.mean(), 1e-6, 5)
    assert adjustment_coefficient(RiskProcess.of(project)) == pytest.approx(root, rel=1e-7)


def test_the_adjustment_coefficient_exists_only_for_light_tails_without_volatility():
    assert adjustment_coefficient(RiskProcess.of(company(loading=50))) == pytest.approx(50 / 51 / 1.5)
    for project in (company("lognormal"), company("weibull"), company(risky=(0.1, 0.1)), company(loading=-0.1)):
        assert adjustment_coefficient(RiskProcess.of(project)) is None
