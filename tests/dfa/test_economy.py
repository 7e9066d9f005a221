import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from core.analyses.dfa.settings import Settings
from core.base.errors import UserError
from core.engines.projection.economy import TermStructureEconomy, log_prices, yields
from core.project.economy import ShortRate

YEARS = np.array([1 / 12, 0.5, 1, 5, 10])
THESIS = ShortRate(start=0.0485, mean=0.0425, reversion=0.462, volatility=0.0131, risk_price=-0.181)


def economy(project, paths=40_000):
    settings = project.settings(Settings)
    model = TermStructureEconomy(settings.economy, settings.beta)
    return model.draw(1 / 12, settings.horizon, paths, np.random.default_rng(3))


def textbook_price(rate, years, b=12 * 0.462, mean=0.0425, sigma=12**0.5 * 0.0131, risk=12 * -0.181):
    g = math.sqrt((b + risk) ** 2 + 2 * sigma**2)
    denominator = (b + risk + g) * (np.exp(g * years) - 1) + 2 * g
    a = (2 * g * np.exp((b + risk + g) * years / 2) / denominator) ** (2 * b * mean / sigma**2)
    return a * np.exp(-rate * 2 * (np.exp(g * years) - 1) / denominator)


def test_bond_prices_match_the_closed_form():
    assert np.exp(log_prices(THESIS, 0.0485, YEARS)) == pytest.approx(textbook_price(0.0485, YEARS), rel=1e-10)


@pytest.mark.parametrize(
    "changes",
    [{}, {"volatility": 0}, {"reversion": 0, "risk_price": 0}, {"reversion": 0.01, "risk_price": -0.03}],
)
def test_bond_prices_solve_the_pricing_equation(changes):
    model = THESIS.model_copy(update=changes)
    speed, variance = 12 * (model.reversion + model.risk_price), 12 * model.volatility**2

    def slopes(_time, state):
        return [1 - speed * state[0] - variance * state[0] ** 2 / 2, -12 * model.reversion * model.mean * state[0]]

    b, log_a = solve_ivp(slopes, (0, 10), [0, 0], t_eval=YEARS, rtol=1e-11, atol=1e-13).y
    assert log_prices(model, 0.07, YEARS) == pytest.approx(log_a - 0.07 * b, abs=1e-8)


def test_the_curve_starts_at_the_short_rate():
    assert yields(THESIS, 0.0485, np.array([1e-5]))[0] == pytest.approx(0.0485, rel=1e-3)


def test_a_bond_held_to_the_horizon_earns_what_its_price_promised(plan):
    paths = economy(plan(horizon=30), 200)
    assert np.prod(1 + paths.bond_returns, axis=0) == pytest.approx(1 / textbook_price(0.0485, 2.5))
    first = textbook_price(paths.rate[1], 29 / 12) / textbook_price(0.0485, 2.5) - 1
    assert paths.bond_returns[0] == pytest.approx(first, abs=1e-10)


def test_the_three_series_have_their_exact_moments(plan):
    paths, log_index = economy(plan()), 7.026
    for month in range(12):
        log_index = 1.643 + 0.731 * log_index + 0.00628 * (month + 35)
    laws = [
        (paths.rate[1], 0.0485 + 0.462 * (0.0425 - 0.0485), 0.0131 * 0.0485**0.5),
        (paths.inflation[12], 0.108 - 0.0273 * 0.457**12, 0.027 * ((1 - 0.457**24) / (1 - 0.457**2)) ** 0.5),
        (np.log(paths.index[12]), log_index, 0.218 * ((1 - 0.731**24) / (1 - 0.731**2)) ** 0.5),
    ]
    for sample, mean, sd in laws:
        assert sample.mean() == pytest.approx(mean, abs=4 * sd / 200)
        assert sample.std() == pytest.approx(sd, rel=0.015)


def test_stocks_follow_the_index_by_their_beta(plan):
    following, riskless = economy(plan(beta=1), 100), economy(plan(beta=0), 100)
    assert np.prod(1 + following.stock_returns, axis=0) == pytest.approx(following.index[-1] / following.index[0])
    assert riskless.stock_returns == pytest.approx(riskless.rate[:-1] / 12)


def test_an_exploding_index_is_refused(plan):
    with pytest.raises(UserError, match="off the scale"):
        economy(plan(economy__index__intercept=90), 10)
