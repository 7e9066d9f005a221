import math

import numpy as np
import pytest
from scipy import optimize, stats

from core.company.book import Book
from core.engines.aggregate import choice
from core.engines.aggregate.choice import distribution_of
from core.engines.aggregate.loss import AggregateLoss
from core.engines.generator.periods import Scenarios
from tests.companies import SIZES, company, three_lines


def total_of(project, years=1.0):
    return AggregateLoss.of(Book.of(project), years)


def gamma_mixture(rate, variation, shape):
    """P(S > x) and E[(S − x)₊] for gamma claims of scale 1, summed over the count."""
    count = stats.nbinom(variation**-2, 1 / (1 + rate * variation**2)) if variation else stats.poisson(rate)
    counts = np.arange(max(count.ppf(1e-15), 1), count.isf(1e-14) + 5)
    weights, shapes = count.pmf(counts), shape * counts
    return (
        lambda x: weights @ stats.gamma.sf(x, shapes),
        lambda x: weights @ (shapes * stats.gamma.sf(x, shapes + 1) - x * stats.gamma.sf(x, shapes)),
    )


@pytest.mark.parametrize(("rate", "variation"), [(0.01, 0), (0.3, 1.5), (20, 0.2), (3000, 0.05), (1e7, 0)])
@pytest.mark.parametrize("level", [0.995, 0.99999])
def test_gamma_claims_from_a_hundredth_to_ten_million_a_year(rate, variation, level):
    project = company({"law": "gamma", "shape": 0.5, "scale": 1}, rate=rate, **{"claims.variation": variation})
    found, (tail, excess) = distribution_of(total_of(project), level), gamma_mixture(rate, variation, 0.5)
    amount = found.var(level)
    away = abs(amount - found.mean)
    exact = optimize.brentq(lambda x: tail(x) - (1 - level), amount - away / 50, amount + away / 50, xtol=1e-7 * away)
    assert found.converged
    assert abs(amount - exact) < 1e-4 * away
    assert abs(found.tvar(level) - exact - excess(exact) / (1 - level)) < 2e-4 * away
    for other in (0.5, 0.9, 1 - 1e-7):
        if tail(0) > 1 - other:
            assert tail(found.var(other)) == pytest.approx(1 - other, rel=5e-3)


def test_five_digits_with_nothing_tuned():
    found = distribution_of(total_of(company({"law": "lognormal", "mu": 0, "sigma": 2}, rate=100)), 0.999)
    assert found.var(0.999) == pytest.approx(5853.06012, rel=1e-5)
    assert found.tvar(0.999) == pytest.approx(9470.70688, rel=1e-5)


def test_ten_million_claims_of_infinite_variance_follow_the_stable_law():
    shape, rate = 1.3, 1e7
    found = distribution_of(total_of(company({"law": "pareto", "shape": shape, "scale": 1}, rate=rate)))
    scale = (rate * math.gamma(1 - shape) * math.cos(math.pi * shape / 2)) ** (1 / shape)
    for level in (0.5, 0.9, 0.995):
        standard = (found.var(level) - found.mean) / scale
        assert stats.levy_stable.sf(standard, shape, 1) == pytest.approx(1 - level, rel=3e-3)


def test_a_sample_with_a_few_huge_claims():
    values = np.append(np.full(9998, 1.0), [1e6, 1e6])
    found = distribution_of(total_of(company({"law": "empirical", "values": values}, rate=1000)))
    huge, small = stats.poisson(0.2), stats.poisson(999.8)
    assert found.var(0.995) == pytest.approx(2e6 + small.isf((0.005 - huge.sf(2)) / huge.pmf(2)), rel=1e-4)
    assert found.var(0.5) == pytest.approx(small.ppf(0.5 / huge.pmf(0)), abs=1)


def test_a_year_without_claims_at_the_level_costs_nothing():
    found = distribution_of(total_of(company(rate=0.001)))
    assert found.var(0.995) == 0
    assert found.tvar(0.995) == pytest.approx(found.mean / 0.005)


def test_the_value_at_risk_may_be_the_retention_itself():
    found = distribution_of(total_of(company(rate=0.05, **{"reinsurance.retention": 1.7})))
    assert abs(found.var(0.995) - 1.7) < 3e-4


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("rate", [0.05, 2e5])
def test_every_law_keeps_its_mean_and_variance(size, rate):
    layers = [{"attachment": 2, "limit": 3}]
    total = total_of(company(size, rate=rate, **{"reinsurance.layers": layers, "claims.largest": 40}), 0.25)
    found = distribution_of(total)
    assert found.converged and np.all(np.diff(found.tails) <= 0)
    assert choice.mean_error(total, found) < 1e-4
    start = found.amounts[0]
    assert found.squared_excess(start) - (total.mean - start) ** 2 == pytest.approx(total.variance, rel=5e-3)


def test_lines_clocks_and_reserves_agree_with_the_generator():
    book = Book.of(three_lines())
    year = Scenarios(book, 100_000, 1).advance(run_off=True)
    by_line = year.net + year.run_off
    losses, total = by_line.sum(axis=0), AggregateLoss.of(book)
    found = distribution_of(total, 0.95)
    for level in (0.1, 0.5, 0.95, 0.995):
        assert np.mean(losses > found.var(level)) == pytest.approx(
            1 - level, abs=4 * math.sqrt(level * (1 - level) / len(losses))
        )
    simulated = by_line[:, losses > found.var(0.95)].mean(axis=1) - by_line.mean(axis=1)
    assert choice.contributions(total, 0.95) == pytest.approx(simulated, rel=0.06)
    assert sum(choice.contributions(total, 0.95)) == pytest.approx(found.tvar(0.95) - found.mean, rel=1e-4)


def test_a_lattice_that_is_too_coarse_says_so(monkeypatch):
    monkeypatch.setattr(choice, "_LARGEST_SIZE", 4096)
    found = distribution_of(total_of(company(rate=0.05, **{"reinsurance.retention": 1.9})))
    assert not found.converged
    assert abs(found.var(0.995) - 1.9) < 3 * found.error


def test_a_layer_that_next_to_no_claim_passes_leaves_nothing():
    project = company(reinsurance={"layers": [{"attachment": 0, "limit": 920}]})
    assert distribution_of(total_of(project)).tvar(0.995) == pytest.approx(0, abs=1e-9)
