import numpy as np
import pytest
from scipy import stats

from core.experience import severity
from tests.companies import SIZES, company

AMOUNTS = np.array([0.01, 0.5, 2.0, 7.0, 40.0])


def law(name):
    return company(name).line.claims.size.distribution


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("exponential", stats.expon(scale=1.5)),
        ("gamma", stats.gamma(0.4, scale=4)),
        ("lognormal", stats.lognorm(1)),
        ("weibull", stats.weibull_min(0.7, scale=1.3)),
        ("pareto", stats.lomax(3.5, scale=4)),
    ],
)
def test_parametric_laws_agree_with_scipy(name, peer):
    assert law(name).sf(AMOUNTS) == pytest.approx(peer.sf(AMOUNTS), rel=1e-10, abs=0)
    assert law(name).log_density(AMOUNTS) == pytest.approx(peer.logpdf(AMOUNTS), rel=1e-10)
    assert [law(name).moment(k) for k in (1, 2, 3)] == pytest.approx([peer.moment(k) for k in (1, 2, 3)], rel=1e-8)


@pytest.mark.parametrize("name", SIZES)
def test_moments_are_integrals_of_the_tail(name):
    for start in (0.0, 0.9, 5.0):
        y = start + np.append(0, np.geomspace(1e-9, 1e7, 400_000))
        tail = law(name).sf(y)
        assert law(name).excess(np.array([start]))[0] == pytest.approx(np.trapezoid(tail, y), rel=2e-5)
        second = start**2 * tail[0] + np.trapezoid(2 * y * tail, y)
        assert law(name).moment_above(2, np.array([start]))[0] == pytest.approx(second, rel=5e-5)


@pytest.mark.parametrize("name", SIZES)
def test_quantiles_invert_the_tail(name):
    probabilities = np.array([0.9, 0.5, 0.05, 0.01])
    amounts = law(name).isf(probabilities)
    assert np.all(law(name).sf(amounts * (1 + 1e-9)) <= probabilities + 1e-9)
    assert np.all(law(name).sf(amounts * (1 - 1e-9)) >= probabilities - 1e-9)


def test_a_moment_that_does_not_exist_is_infinite():
    assert law("pareto").moment(4) == np.inf


@pytest.mark.parametrize(
    "kind", [severity.Gamma, severity.Lognormal, severity.Weibull, severity.Pareto, severity.ExponentialMixture]
)
def test_choosing_another_law_keeps_the_mean_and_the_spread(kind):
    matched = kind.matching(120.0, 1.8).distribution
    assert (matched.mean, matched.variation) == pytest.approx((120.0, 1.8))
