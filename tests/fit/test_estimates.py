import math

import numpy as np
import pytest
from scipy import optimize, stats

from core.analyses.fit.ranking import estimated, fitted
from core.base.columns import Numbers
from core.experience.fitting.laws import Options

FAMILIES = {
    "exponential": (lambda mean: stats.expon(scale=mean), {"mean": 30.0}),
    "gamma": (lambda shape, scale: stats.gamma(shape, scale=scale), {"shape": 1.7, "scale": 20.0}),
    "lognormal": (lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)), {"mu": 3.0, "sigma": 1.1}),
    "weibull": (lambda shape, scale: stats.weibull_min(shape, scale=scale), {"shape": 0.8, "scale": 25.0}),
    "pareto": (lambda shape, scale: stats.lomax(shape, scale=scale), {"shape": 2.5, "scale": 50.0}),
}


def fit(name, values, threshold=0.0, **options):
    return fitted(name, Numbers(values[values >= threshold]), Options(threshold, **options))


def drawn(name, size, seed=1):
    family, truth = FAMILIES[name]
    return family(**truth).rvs(size, random_state=np.random.default_rng(seed))


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(("size", "threshold"), [(300, 0.0), (6000, 0.0), (800, 10.0), (6000, 10.0)])
def test_a_fit_agrees_with_a_direct_search_on_scipys_laws(name, size, threshold):
    (family, truth), values = FAMILIES[name], drawn(name, size)
    seen = values[values >= threshold]

    def loss(logs):
        law = family(*np.exp(logs))
        return len(seen) * law.logsf(threshold) - law.logpdf(seen).sum()

    direct = optimize.minimize(loss, np.log(list(truth.values())), method="Nelder-Mead", options={"xatol": 1e-7})
    ours = fit(name, values, threshold)
    assert list(ours.parameters.values()) == pytest.approx(np.exp(direct.x), rel=1e-4)
    assert ours.log_likelihood == pytest.approx(-direct.fun, abs=1e-5)
    assert ours.aic == pytest.approx(2 * len(truth) + 2 * direct.fun, abs=1e-4)

    law = family(**ours.parameters)
    shares = np.sort(1 - law.sf(seen) / law.sf(threshold))
    assert ours.kolmogorov_smirnov == pytest.approx(stats.kstest(shares, "uniform").statistic)
    known = {"loc": 0, "scale": 1}
    darling = stats.goodness_of_fit(stats.uniform, shares, known_params=known, statistic="ad", n_mc_samples=1, rng=0)
    assert ours.anderson_darling == pytest.approx(darling.statistic, rel=1e-6)


@pytest.mark.parametrize("name", [*FAMILIES, "exponential_mixture", "chebyshev", "pareto_tail"])
@pytest.mark.parametrize("threshold", [0.0, 8.0])
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_currency_changes_nothing(name, threshold, unit):
    values, shares = drawn("lognormal", 1500), np.array([0.9, 0.5, 0.01])
    plain, scaled = fit(name, values, threshold), fit(name, values * unit, threshold * unit)
    quantiles = plain.size.distribution.isf(shares)
    assert scaled.size.distribution.isf(shares) / unit == pytest.approx(quantiles, rel=1e-4)


@pytest.mark.parametrize("threshold", [0.0, 0.5])
def test_a_mixture_is_recovered_within_its_errors(threshold):
    random, weights, means = np.random.default_rng(3), (0.7, 0.28, 0.02), (1.0, 10.0, 300.0)
    found = fit("exponential_mixture", random.exponential(random.choice(means, 40_000, p=weights)), threshold)
    for key, truth in (("weights", weights), ("means", means)):
        gaps = np.abs(np.subtract(found.parameters[key], truth))
        assert (gaps < 3.5 * np.array(found.errors[key])).all() and (gaps < 0.1 * np.array(truth)).all()


@pytest.mark.parametrize("shape", [-0.2, 0.0, 0.5])
def test_the_tail_agrees_with_scipy_and_with_the_known_errors(shape):
    values = stats.genpareto(shape, scale=4).rvs(8000, random_state=np.random.default_rng(2))
    found, excesses = fit("pareto_tail", values, tail_start=2.0), values[values > 2] - 2
    index, _start, scale = stats.genpareto.fit(excesses, floc=0)
    assert estimated(found.size) == pytest.approx({"shape": index, "scale": scale}, abs=1e-3)
    assert found.errors["shape"] == pytest.approx((1 + index) / math.sqrt(len(excesses)), rel=0.15)


def test_standard_errors_have_their_closed_forms():
    values = drawn("lognormal", 400)
    sigma = np.log(values).std()
    assert fit("lognormal", values).errors == pytest.approx({"mu": sigma / 20, "sigma": sigma / 800**0.5}, rel=1e-4)
    assert fit("exponential", values).errors["mean"] == pytest.approx(values.mean() / 20, rel=1e-4)


def test_anderson_darling_survives_a_tail_that_underflows():
    values = np.append(np.linspace(0.001, 1, 2999), 1e6)
    scaled = values / values.mean()
    logs = np.log(-np.expm1(-scaled)) - scaled[::-1]
    exact = -3000 - np.sum((2 * np.arange(3000) + 1) * logs) / 3000
    assert fit("exponential", values).anderson_darling == pytest.approx(exact, rel=1e-9)


def test_a_failure_names_its_cause():
    light, wild = np.linspace(1, 2, 200), stats.lomax(0.6).rvs(2000, random_state=np.random.default_rng(1))
    assert "no heavier" in fit("pareto", light).failure
    assert "single exponential" in fit("exponential_mixture", light).failure
    assert "infinite" in fit("pareto", wild).failure and "infinite" in fit("pareto_tail", wild).failure
    assert "at least 10" in fit("pareto_tail", light[:5]).failure
    assert "different amounts" in fit("gamma", np.ones(9)).failure
