"""Where the parameters come from: typed, a history of capital, or the company."""

import math

import numpy as np
import pytest
from scipy import stats

from core.analyses.dividends import history
from core.analyses.dividends.dynamics import Rule
from core.analyses.dividends.model import model_of
from core.analyses.dividends.recursion import outcome_of
from core.base.errors import UserError
from core.engines.pricing.prices import prices_of
from core.project import storage
from core.project.model import Project

STEPS = {
    "linear": (0.01, 1.0, 3.0, lambda x, noise: 1.01 * x + noise),
    "sqrt": (1.2, -2.0, 10.0, lambda x, noise: x + 1.2 * math.sqrt(x) + noise),
    "multiplicative": (2.0, 0.03, 0.02, lambda x, noise: (1 + noise) * x - 2.0),
}


def project(company=None, **settings):
    return Project.from_dict({**(company or {}), "analyses": {"dividends": settings}})


def company(rate, size, **more):
    return {"claims": {"rate": rate, "size": size}, "premium": {"loading": 0.2}, **more}


def chance_above(own, totals):
    """That a year's net claims pass these totals."""
    dynamics = model_of(own.edited({"analyses.dividends.rules": "paper"})).dynamics
    noise, income = dynamics.noise, sum(line.income for line in prices_of(own))
    return np.interp((income - totals - dynamics.shift) / dynamics.sd, noise.knots, noise.cdf), noise


@pytest.mark.parametrize("form", STEPS)
def test_a_fit_recovers_the_parameters_with_honest_errors(form):
    coefficient, mean, sd, step = STEPS[form]
    random, scores = np.random.default_rng(2), []
    for _ in range(60):
        capitals = [200.0]
        for noise in random.normal(mean, sd, 150):
            capitals.append(step(capitals[-1], noise))
        fit = history.fit(np.array(capitals), form, None, None)
        misses = fit.coefficient - coefficient, fit.mean - mean, fit.sd - sd
        scores.append(np.divide(misses, (fit.coefficient_error, fit.mean_error, fit.sd_error)))
    assert np.abs(np.mean(scores, axis=0)).max() < 0.5
    assert np.std(scores, axis=0) == pytest.approx([1, 1, 1], abs=0.3)


def test_typed_parameters_are_held_and_the_history_is_saved():
    capitals = [100, 104, 103, 111, 109, 118, 121]
    typed = project(history={"values": capitals}, growth={"form": "linear", "rate": 0}, noise={"law": "empirical"})
    model = model_of(storage.loads(storage.dumps(typed).encode()))
    assert (model.coefficient.source, model.mean.source, model.law) == ("typed", "history", "sample")
    assert model.mean.value + model.sd.value * model.dynamics.noise.knots[::2] == pytest.approx([-2, -1, 3, 4, 8, 9])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({}, "Choose a noise"),
        ({"history": {"values": [1, 2, 4]}}, "at least 6"),
        ({"history": {"values": [5] * 8}}, "no random variation"),
        ({"history": {"values": list(range(9))}}, "no random variation"),
        ({"history": {"values": [3, -1, 4, 1, 5, 9]}, "growth": {"form": "sqrt"}}, "only the linear"),
        ({"growth": {"form": "multiplicative"}}, "needs a typed noise"),
        ({"growth": {"form": "multiplicative"}, "noise": {"mean": -2, "sd": 10}}, "0.05 means"),
        ({"noise": {"mean": 0, "sd": 0}}, "noise.sd: must be above 0"),
        ({"noise": {"values": [2, 2]}}, "two different"),
        ({"noise": {"mean": 0, "sigma": 1}}, "noise.sigma: there is no such key"),
        ({"strategy": {"kind": "percent", "share": 20}}, "at most 100"),
        ({"periods": 0}, "at least 1"),
    ],
)
def test_refusals_name_the_cause(settings, cause):
    with pytest.raises(UserError, match=cause):
        model_of(project(**settings))


def test_the_formula_letters_serve_as_keys():
    assert project(growth={"form": "multiplicative", "g": 2}) == project(
        growth={"form": "multiplicative", "outflow": 2}
    )
    assert project(growth={"form": "linear", "r": 0.1}) == project(growth={"form": "linear", "rate": 0.1})


def test_the_company_gives_the_moments_of_a_period_in_any_unit_of_time():
    more = {
        "market": {"riskless_rate": 0.04, "risky_return": 0.12, "risky_volatility": 0.2},
        "investment": {"riskless_share": 0.5, "risky_share": 0.5},
        "reinsurance": {"ceded_share": 0.25},
    }
    for unit, rate in (("year", 1200), ("month", 100)):
        model = model_of(
            project(company(rate, {"law": "exponential", "mean": 4}, time_unit=unit, **more), period="quarter")
        )
        assert model.mean.value == pytest.approx(0.2 * 300 * 3)
        assert model.sd.value == pytest.approx(math.sqrt(300 * 2 * 9))
        assert model.skewness == pytest.approx(-6 / 2**1.5 / math.sqrt(300))
        assert model.coefficient.value == pytest.approx(math.exp(0.02) - 1)
        assert model.return_sd == pytest.approx(stats.lognorm.std(0.05, scale=math.exp(0.02 - 0.05**2 / 2)))


@pytest.mark.parametrize("rate", [0.05, 3, 400, 1e6])
def test_the_law_of_a_period_matches_the_poisson_mixture_of_gammas(rate):
    own = project(company(rate, {"law": "gamma", "shape": 0.4, "scale": 5}))
    totals = 2 * rate + np.array([0.2, 1, 2, 3, 5]) * max(math.sqrt(14 * rate), 5)
    counts = np.arange(max(1, int(rate - 9 * rate**0.5)), int(rate + 9 * rate**0.5) + 40)
    exact = stats.gamma.sf(totals[:, None], 0.4 * counts, scale=5) @ stats.poisson.pmf(counts, rate)
    chances, noise = chance_above(own, totals)
    assert chances == pytest.approx(exact, rel=noise.accuracy)


@pytest.mark.parametrize("retention", [None, 30.0])
def test_the_law_of_a_period_matches_simulated_heavy_claims(retention):
    heavy = company(5, {"law": "pareto", "shape": 1.4, "scale": 1}, reinsurance={"retention": retention})
    random, paths = np.random.default_rng(3), 1_000_000
    owners = np.repeat(np.arange(paths), random.poisson(5, paths))
    totals = np.bincount(owners, np.minimum(random.pareto(1.4, len(owners)), retention or np.inf), paths)
    levels = np.array([0.5, 0.1, 0.01, 0.001, 0.0002])
    chances, _noise = chance_above(project(heavy), np.quantile(totals, 1 - levels))
    assert np.all(np.abs(chances - levels) < 4 * np.sqrt(levels / paths))
    assert model_of(project(heavy, noise={"law": "normal"})).law == ("normal" if retention else "claims")


@pytest.mark.parametrize(
    ("capital", "risky", "size", "draw"),
    [
        (100, 1.0, {"law": "exponential", "mean": 2}, lambda random, count: random.exponential(2, count)),
        (150, 0.3, {"law": "lognormal", "mu": 0, "sigma": 1.5}, lambda random, count: random.lognormal(0, 1.5, count)),
        (20, 0.02, {"law": "exponential", "mean": 2}, lambda random, count: random.exponential(2, count)),
    ],
)
def test_a_company_with_risky_assets_matches_a_simulation_of_its_claims_and_prices(capital, risky, size, draw):
    market = {"risky_return": 0.15, "risky_volatility": 0.3}
    own = project(company(5, size, capital=capital, market=market, investment={"risky_share": risky}), rules="paper")
    random, paths, dividend = np.random.default_rng(2), 200_000, 0.04 * capital
    capitals, ruined = np.full(paths, float(capital)), np.zeros(paths, dtype=bool)
    for _year in range(10):
        owners = np.repeat(np.arange(paths), random.poisson(5, paths))
        growth = random.lognormal(0.15 * risky - (0.3 * risky) ** 2 / 2, 0.3 * risky, paths)
        capitals = (
            capitals * growth + own.premium_rate - np.bincount(owners, draw(random, len(owners)), paths) - dividend
        )
        ruined |= capitals < 0
    outcome = outcome_of(model_of(own).dynamics, Rule.constant(dividend), 10, capital)
    assert outcome.ruin == pytest.approx(ruined.mean(), abs=4 * math.sqrt(ruined.mean() / paths))
    assert outcome.ruin_error < 0.05 * outcome.ruin


@pytest.mark.parametrize(
    ("treaty", "net"),
    [
        ({"stop_loss": {"attachment": 12}}, lambda total, _ceded: np.minimum(total, 12)),
        ({"stop_loss": {"attachment": 12, "limit": 5}}, lambda total, _ceded: total - np.clip(total - 12, 0, 5)),
        (
            {"layers": [{"attachment": 2, "limit": 3, "reinstatements": 0}]},
            lambda total, ceded: total - np.minimum(ceded, 3),
        ),
    ],
)
def test_a_year_honours_the_treaties_yearly_terms(treaty, net):
    own = project(
        company(5, {"law": "exponential", "mean": 2}, reinsurance=treaty, reserve={"amount": 50, "variation": 0.2})
    )
    random, paths = np.random.default_rng(6), 400_000
    owners = np.repeat(np.arange(paths), random.poisson(5, paths))
    claims = random.exponential(2, len(owners))
    totals = net(np.bincount(owners, claims, paths), np.bincount(owners, np.clip(claims - 2, 0, 3), paths))
    model = model_of(own)
    assert model.mean.value == pytest.approx(prices_of(own)[0].income - totals.mean(), abs=0.03)
    assert model.sd.value == pytest.approx(totals.std(), rel=0.01)
    assert model.skewness == pytest.approx(-stats.skew(totals), abs=0.05)
    amounts = np.array([5.0, 11.9, 12.1, 20.0])
    assert chance_above(own, amounts)[0] == pytest.approx((totals[:, None] > amounts).mean(axis=0), abs=0.005)


def test_a_limited_stop_loss_leaves_an_infinite_variance_infinite():
    heavy = company(5, {"law": "pareto", "shape": 1.4, "scale": 1})
    limited, unlimited = (
        model_of(project(heavy | {"reinsurance": {"stop_loss": {"attachment": 20, "limit": limit}}}))
        for limit in (10, None)
    )
    assert (limited.sd.value, limited.skewness) == (math.inf, -math.inf)
    assert 3 < unlimited.sd.value < 10


def test_a_stop_loss_that_takes_every_year_leaves_nothing_random():
    with pytest.raises(UserError, match="nothing is random"):
        model_of(
            project(company(40, {"law": "exponential", "mean": 1}, reinsurance={"stop_loss": {"attachment": 0.001}}))
        )
