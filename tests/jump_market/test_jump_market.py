import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.stats import norm

from core import examples
from core.analyses import analysis
from core.analyses.jump_market import bound, paths
from core.analyses.jump_market.model import JumpModel
from core.analyses.jump_market.premiums import premiums_of
from core.base.errors import UserError
from core.editing.units import with_time_unit
from core.experience.registers import Register

RUNNING = np.zeros(1, np.uint8)


def market(changes=None, **settings):
    own = {f"analyses.jump_market.{name}": value for name, value in {"paths": 2000, **settings}.items()}
    return examples.build("jump-market").edited({**own, **(changes or {})})


def run(project):
    return analysis.run(project, "jump_market")


def simulated(project, shares, times, count):
    model = JumpModel.of(project)
    return paths.simulate(
        model, paths.course_for(model, times[-1]), np.array(shares), np.array(times), count, (1, 0), RUNNING
    )


@pytest.mark.parametrize("order", [1, 3, 8])
def test_the_jump_moment_matches_quadrature_and_its_closed_form(order):
    def integrand(jump):
        return math.exp(2 * order * 0.4 * 0.7 * jump) / (1 + 0.4 * math.expm1(jump)) ** (2 * order) * norm.pdf(jump)

    assert bound.jump_moment(0.4, 0.7, order) == pytest.approx(quad(integrand, -30, 30, points=[-2, 0, 2])[0], rel=1e-8)
    assert bound.jump_moment(1.0, 0.0, order) == pytest.approx(math.exp(2 * order**2), rel=1e-10)


@pytest.mark.parametrize("order", [1, 2])
def test_the_moment_formula_agrees_with_simulation(order):
    project, share, time = market(jump_rate=1.0), 0.3, 1.5
    model = JumpModel.of(project)
    jumps = quad(lambda age: bound.jump_moment(share, -math.expm1(-2 * age), order) - 1, 0, time)[0]
    exact = math.exp(-2 * order * bound.growth(model, share) * time + model.jump_rate * jumps)
    powers = simulated(project, [share], [time], 100_000).discount.ravel() ** (2 * order)
    error = powers.std() / len(powers) ** 0.5
    assert error < 0.005 * exact
    assert powers.mean() == pytest.approx(exact, abs=3.5 * error)
    worst = max(bound.jump_moment(share, faded, order) for faded in np.linspace(0, 1, 11))
    rate = bound.growth(model, share) - model.jump_rate * (worst - 1) / (2 * order)
    assert bound.decay(model, share, order) == pytest.approx(rate)
    assert exact <= math.exp(-2 * order * rate * time)


@pytest.mark.parametrize(("order", "clip"), [(1, None), (2, 0.3)])
def test_the_bound_lies_above_the_simulated_ruin(order, clip):
    # No margin, and many small payments: the case in which the bound comes closest.
    project = market({"claims.rate": 12, "claims.size.mean": 1}, order=order, clip=clip, paths=4000, horizon=40)
    result = run(project)
    capitals = np.linspace(1, 3, 30) * result.chosen.capital_for(1.0)
    ruin = (result.losses[:, None] > capitals).mean(axis=0)
    assert (ruin < result.chosen.at(capitals)).all()
    # From 100 % down the bound is loose, so its constant is held to the formula: λ₁ = λ₂ = 12, both of mean 1.
    scale = 24 * order * (2 * order - 1) / (2 * result.decay)
    constant = math.factorial(2 * order) * scale**order * (1 + scale**-0.5) ** (2 * order * (order - 1))
    assert result.chosen.at(capitals) == pytest.approx(constant / capitals ** (2 * order), rel=1e-5)


def test_with_no_interest_ruin_has_its_closed_form():
    result = run(market({"capital": 15, "market": {}}, jump_rate=0, horizon=400, paths=8000))
    exponent = (12 * 1 - 5 * 2) / (1 * 2 * 17)
    assert result.ruin == pytest.approx((1 - 2 * exponent) * math.exp(-15 * exponent), abs=1.7 * result.ruin_error)


def test_a_large_company_discounted_in_batches_has_the_exact_mean_and_variance():
    project = market({"claims.rate": 500, "market.riskless_rate": 0.3}, **{"premiums.rate": 1200})
    done = simulated(project, [0.0], [2.0], 8000)
    present = (done.reserve * done.discount).ravel()
    assert present.mean() == pytest.approx(200 * -math.expm1(-0.6) / 0.3, rel=0.015)
    assert present.var() == pytest.approx((1200 * 2 + 500 * 8) * -math.expm1(-1.2) / 0.6, rel=0.05)


@pytest.mark.parametrize(("memory", "span"), [(2.0, 0.2), (-2.0, 3.0), (0.3, 1.0)])
def test_the_clipped_pull_matches_its_differential_equation(memory, span):
    def slopes(_time, state):
        return [2 * np.clip(state[1], -0.5, 0.5), -2 * state[1]]

    exact = solve_ivp(slopes, (0, span), [0, memory], rtol=1e-10, atol=1e-12).y[:, -1]
    assert paths._pull(paths._Market(0.0, 0.0, 1.0, 2.0, 0.5), memory, span) == pytest.approx(exact, abs=1e-6)


def test_all_in_the_stock_follows_its_price():
    done = simulated(market(), [1.0], [1.0, 9.0], 50)
    assert done.discount[..., 0] == pytest.approx(np.exp(-done.log_price))


def test_the_best_order_rises_with_capital():
    results = [run(market({"capital": capital}, paths=20)) for capital in (45, 2000, 1e5)]
    assert results[0].order == 1 < results[1].order < results[2].order
    assert results[1].bound == pytest.approx(min(float(each.at(2000)) for each in results[1].orders), rel=1e-12, abs=0)
    assert results[0].chosen.at(results[0].required_capital) == pytest.approx(0.05)


def test_the_unit_of_time_does_not_change_the_first_order():
    yearly, daily = run(market(order=1)), run(with_time_unit(market(order=1), "day"))
    assert (daily.bound, daily.risky_share, daily.ruin) == pytest.approx(
        (yearly.bound, yearly.risky_share, yearly.ruin)
    )


def test_reinsurance_cuts_the_moments_and_the_premiums():
    treaty = {"ceded_share": 0.5, "retention": 1, "loading": 0.3}
    model = JumpModel.of(market({"reinsurance": treaty}))
    claims = math.exp(model.log_moment(2)) - 12 * 2 * model.premiums.factor**2
    assert claims == pytest.approx(5 * (2 - 4 / math.e), rel=1e-6)
    assert 12 * model.premiums.factor == pytest.approx(12 - 1.3 * 5 * (1 + 1 / math.e))


@pytest.mark.parametrize(
    ("changes", "obstacle", "words"),
    [
        ({"claims.rate": 7}, "premiums", "claims exceed"),
        ({"claims.size": {"law": "pareto", "shape": 1.8, "scale": 1}}, "moment", "no finite moment of order 2"),
        ({"market.riskless_rate": 0, "market.risky_return": 0}, "decay", "at no share"),
        ({"analyses.jump_market.risky_share": 1}, "decay", "at this share"),
        ({"analyses.jump_market.jump_rate": 200, "analyses.jump_market.risky_share": 1}, "decay", "at this share"),
    ],
)
def test_it_says_why_there_is_no_bound(changes, obstacle, words):
    project = market(changes, paths=100)
    result = run(project)
    assert (result.no_bound, analysis.as_json(result)["bound"]) == (obstacle, None)
    assert words in analysis.present(project, "jump_market", result).sentence


def test_single_premiums_dated_by_their_year_are_still_payments(kasko):
    years = np.repeat(np.array(["2020", "2021"], dtype="datetime64[D]"), 5000)
    register = Register(values=[5, 9] * 5000, dates=years, precision="year")
    premiums, source = premiums_of(kasko.edited({"data.premiums": register}))
    assert (source, premiums.rate) == ("payments", pytest.approx(5000 / 365.25))


def test_premiums_come_from_the_file_at_the_companys_income(kasko):
    months = np.arange("2020-01", "2022-01", dtype="datetime64[M]")
    totals = Register(values=[90, 110] * 12, dates=months, precision="month")
    expected = {
        "payments": (kasko, 6.0),
        "totals": (kasko.edited({"data.premiums": totals}), 2 / (0.01 * 24 / 23) / 30.4375),
        "assumed": (kasko.edited({"data.premiums": None}), 38.2),
    }
    for wanted, (project, rate) in expected.items():
        premiums, source = premiums_of(project)
        assert (source, premiums.rate) == (wanted, pytest.approx(rate, rel=1e-3))
        assert premiums.rate * premiums.size.distribution.mean == pytest.approx(project.premium_rate)


def test_an_endless_path_is_refused():
    with pytest.raises(UserError, match="Shorten the horizon"):
        run(market(jump_rate=1e6, horizon=1e4))
